"""Bytes to pictures and back: formats, colour, frames and safe saving."""
