"""Where the true pixels lie in art that was already enlarged."""

from __future__ import annotations

import math
from dataclasses import dataclass

from wdview.core.catalog.settings import MAX_SCALE
from wdview.core.checks import number, pair
from wdview.core.geometry import Size
from wdview.core.lazy_numpy import NDArray, np


@dataclass(frozen=True)
class TrueGrid:
    """Each true pixel covers `factor` source pixels, and one of them starts at `offset`.

    Both are (x, y), and need not be whole. One number stands for both axes.
    """

    factor: tuple[float, float]
    offset: tuple[float, float] = (0.0, 0.0)

    def __post_init__(self) -> None:
        for name, least in ("factor", 1), ("offset", 0):
            what = f"The {name} of the true pixels"
            both = (number(what, n, least, MAX_SCALE) for n in pair(what, getattr(self, name)))
            object.__setattr__(self, name, tuple(both))

    @property
    def caption(self) -> str:
        """The factor, such as ``3×``, ``2.5×`` or ``2× by 4×``."""
        x, y = self.factor
        if abs(x - y) < 0.015 * x:  # each side of an enlargement is rounded to whole pixels
            return f"{round((x + y) / 2, 2):g}×"
        return f"{round(x, 2):g}× by {round(y, 2):g}×"

    def count(self, size: Size) -> Size:
        """How many true pixels a picture of this size has, with those that its edge cuts."""
        return len(self.edges(0, size[0])) - 1, len(self.edges(1, size[1])) - 1

    def true_size(self, size: Size) -> Size | None:
        """A cell's size in true pixels, or None if its edges would cut through them."""
        x, y = (length / factor for length, factor in zip(size, self.factor, strict=True))
        whole = max(abs(x - round(x)), abs(y - round(y))) < 0.02 and min(x, y) > 0.5
        return (round(x), round(y)) if whole and max(self.offset) < 0.5 else None

    def edges(self, axis: int, length: int) -> NDArray[np.float64]:
        """The edges of all true pixels that hold the centre of one of `length` source pixels.

        >>> TrueGrid(3, 1).edges(0, 8).tolist()
        [-2.0, 1.0, 4.0, 7.0, 10.0]
        """
        factor, offset = self.factor[axis], self.offset[axis]
        first, last = (math.floor((at - offset) / factor) for at in (0.5, length - 0.5))
        return offset + factor * np.arange(first, last + 2, dtype=np.float64)
