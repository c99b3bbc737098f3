"""One module for each way of decoding. Each has `read(file, cancel) -> Picture`."""
