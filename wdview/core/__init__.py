"""Geometry, settings, the methods and tiled rendering."""
