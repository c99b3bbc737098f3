"""The documents of image editors, of which the flattened picture is read."""
