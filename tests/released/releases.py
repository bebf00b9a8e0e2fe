"""The two promises: what was built against a release, or stored by it, still works.

The releases' headers, examples, tables and Python packages come from the repository's history. What
they wrote is in tests/data.
"""

import netCDF4
import pytest

from support import ROOT, shell

COMMITS = {"1.0": "a8ca98e", "1.1": "b653ecd", "1.2": "b205749", "1.3": "72322a8"}
STORED_BY_1_0 = ROOT / "tests/data/format-1"
STORED_BY_1_1 = ROOT / "tests/data/release-1.1"
STORED_BY_1_2 = ROOT / "tests/data/release-1.2"
STORED_BY_1_3 = ROOT / "tests/data/release-1.3"
each_release = pytest.mark.parametrize("release", COMMITS)


def build(tree, source, output, *flags):
    """Compile against the headers of that tree."""
    strict = "-Werror=implicit-function-declaration"
    shell("cc", "-O2", strict, f"-I{tree}/include", source, "-o", output, *flags, "-lm")
    return output


def variables_in(path):
    """The variables of a results file, read without plunge."""
    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        return {
            name: one[...] for name, one in file.variables.items() if "checksum" in one.ncattrs()
        }
