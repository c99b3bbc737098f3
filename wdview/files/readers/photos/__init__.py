"""Formats of cameras and instruments, whose pixels a codec unpacks."""
