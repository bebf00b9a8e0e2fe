"""The figures of a results file, and the command that draws them."""
