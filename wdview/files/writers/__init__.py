"""One module for each way of encoding. Each writer takes a binary file and an `Output`."""
