"""Fits the coefficients of Fitted WENO. Run ``python -m fitting --help``."""
