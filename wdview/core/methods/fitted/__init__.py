"""Fitted WENO: stencils, indicators and weights whose coefficients were fitted to pictures."""
