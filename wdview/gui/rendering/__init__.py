"""From a request to a frame, on the worker thread."""
