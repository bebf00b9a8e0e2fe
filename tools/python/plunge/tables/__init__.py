"""Results files: reading them, and their variables at any radius. It uses the binding."""
