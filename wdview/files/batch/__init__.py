"""Enlarging many files."""
