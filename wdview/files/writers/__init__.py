"""Saving, and what each format loses. A writer takes a binary file and an `Output`."""
