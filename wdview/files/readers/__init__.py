"""One module for each way of decoding. A reader takes (file, cancel) and gives a `Picture`."""
