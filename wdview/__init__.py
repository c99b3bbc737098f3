"""Edge-adaptive image enlargement with WD WENO, and the methods to compare it with.

Only the names in `__all__` are public. Importing this loads neither Qt nor numba.
"""

from wdview.api import upscale

__version__ = "0.1.0"
__all__ = ["__version__", "upscale"]
