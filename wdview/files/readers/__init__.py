"""Opening. A reader takes (file, cancel) and returns a `Picture`."""
