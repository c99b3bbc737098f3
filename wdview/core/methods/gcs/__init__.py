"""Geometric Contour Stencils. `method` runs the steps in order."""
