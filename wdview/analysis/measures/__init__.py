"""Ringing, staircase and edge width, and the edges along which they are measured."""
