"""Crisp's curves as filled shapes: `pieces` cuts, `shapes` joins, and `fitting` simplifies them.

A point here is a complex number, x + iy, in source pixels from the picture's upper left corner.
"""
