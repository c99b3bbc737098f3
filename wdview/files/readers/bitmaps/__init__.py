"""Formats that store pixels plainly, as paint programs and games do."""
