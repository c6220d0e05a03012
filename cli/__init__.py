"""The `lconvex` command. Its Python names are not public."""
