"""Edge-adaptive image enlargement with WD WENO, and the methods to compare it with."""

__version__ = "0.1.0"
