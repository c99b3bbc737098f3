"""Other enlargers, run from their command lines."""
