"""numpy, imported on first use, for the modules that the window needs before it shows.

It is a fifth of the start. Those modules must not touch `np` at their top level.
"""

from typing import TYPE_CHECKING, Any, Generic, TypeVar

__all__ = ["NDArray", "np"]

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
else:

    class _Numpy:
        """importlib's `LazyLoader` is not safe across threads before Python 3.12."""

        def __getattr__(self, name: str) -> Any:
            import numpy

            value = vars(self)[name] = getattr(numpy, name)
            return value

    class NDArray(Generic[TypeVar("Sample")]):
        """Stands in annotations only."""

    np = _Numpy()
