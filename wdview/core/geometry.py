"""Sizes, rectangles, and where each result pixel lies in the source."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache
from typing import Literal, NamedTuple

from wdview.core.lazy_numpy import NDArray, np

Align = Literal["pixels", "nodes"]
Border = Literal["edge", "mirror", "wrap", "transparent"]
Size = tuple[int, int]  # (width, height)


class Rect(NamedTuple):
    """A half-open rectangle of whole pixels."""

    left: int
    top: int
    right: int
    bottom: int

    @staticmethod
    def of_size(size: Size) -> Rect:
        return Rect(0, 0, size[0], size[1])

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    @property
    def size(self) -> Size:
        return self.right - self.left, self.bottom - self.top

    @property
    def empty(self) -> bool:
        return self.right <= self.left or self.bottom <= self.top

    @property
    def slices(self) -> tuple[slice, slice]:
        """Rows, then columns."""
        return slice(self.top, self.bottom), slice(self.left, self.right)

    def within(self, outer: Rect) -> tuple[slice, slice]:
        """Rows and columns of this rectangle in an array that holds `outer`."""
        return self.moved(-outer.left, -outer.top).slices

    def moved(self, dx: int, dy: int) -> Rect:
        return Rect(self.left + dx, self.top + dy, self.right + dx, self.bottom + dy)

    def grown(self, before: int, after: int | None = None) -> Rect:
        """Add `before` at the left and top, and `after` (or the same) at the other sides."""
        after = before if after is None else after
        return Rect(self.left - before, self.top - before, self.right + after, self.bottom + after)

    def doubled(self) -> Rect:
        return Rect(2 * self.left, 2 * self.top, 2 * self.right, 2 * self.bottom)

    def clipped(self, to: Rect) -> Rect:
        return Rect(
            max(self.left, to.left),
            max(self.top, to.top),
            min(self.right, to.right),
            min(self.bottom, to.bottom),
        )

    def bands(self, rows: int) -> list[Rect]:
        """Cut it across, into pieces of at most this many rows."""
        tops = range(self.top, self.bottom, rows)
        return [self._replace(top=top, bottom=min(top + rows, self.bottom)) for top in tops]

    def covers(self, other: Rect) -> bool:
        return other.clipped(self) == other


class Axis(NamedTuple):
    """One axis of an enlargement, from `source` pixels to `result` pixels.

    Positions are in source pixels, with 0 at the centre of the first. They are worked out in
    integers from whole-image coordinates, so a tile's origin cannot change a pixel.
    """

    source: int
    result: int
    align: Align = "pixels"

    @property
    def line(self) -> tuple[int, int, int]:
        """(a, b, c) such that result pixel k lies at (a·k + b) / c."""
        # With `pixels` the outer edges meet: (k + ½) · source / result − ½, doubled to stay whole.
        # With `nodes` the outer centres meet: k · (source − 1) / (result − 1).
        if self.align == "pixels":
            return 2 * self.source, self.source - self.result, 2 * self.result
        return self.source - 1, 0, max(self.result - 1, 1)

    @property
    def scale(self) -> float:
        """Result pixels for each source pixel. A lone node has no spacing, and counts as 1."""
        a, _, c = self.line
        return c / a if a else 1.0

    @property
    def unchanged(self) -> bool:
        """Not the same as a scale of 1, which a lone node has at any length."""
        return self.source == self.result

    def positions(self, start: int, stop: int) -> NDArray[np.float64]:
        """Locate result pixels ``start:stop``. Near the border they may lie outside the source.

        >>> Axis(2, 4).positions(0, 4).tolist()
        [-0.25, 0.25, 0.75, 1.25]
        >>> Axis(2, 3, "nodes").positions(0, 3).tolist()
        [0.0, 0.5, 1.0]
        """
        a, b, c = self.line
        return (a * np.arange(start, stop, dtype=np.float64) + b) / c

    def locate(
        self, start: int, stop: int, fineness: int = 1
    ) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """Split each position into the sample before it and a fraction in [0, 1).

        The samples are those of a grid `fineness` times as fine as the source.
        """
        a, b, c = self.line
        index, rest = np.divmod((a * np.arange(start, stop, dtype=np.int64) + b) * fineness, c)
        return index, rest / c

    def span(self, start: int, stop: int, fineness: int = 1) -> tuple[int, int]:
        """The half-open range of samples that lie on either side of pixels ``start:stop``."""
        a, b, c = self.line
        # The 2 takes in the sample after the last pixel, and then makes the range half-open.
        return (a * start + b) * fineness // c, (a * (stop - 1) + b) * fineness // c + 2

    def nearest(self, start: int, stop: int) -> NDArray[np.int64]:
        """The source pixel that holds each result pixel's centre; a tie goes to the later one."""
        a, b, c = self.line
        # ⌊position + ½⌋, over the denominator 2c so that no rounding can move a tie.
        return (2 * (a * np.arange(start, stop, dtype=np.int64) + b) + c) // (2 * c)


@lru_cache(maxsize=256)  # the window asks a dozen times for each frame
def scaled_length(source: int, scale: float, align: Align = "pixels") -> int:
    """The result's length, with the scale taken as the decimal that was typed and halves up.

    >>> scaled_length(100, 1.15), scaled_length(10, 1.15), scaled_length(10, 4, "nodes")
    (115, 12, 37)
    """
    ends = 1 if align == "nodes" else 0  # nodes scale the gaps, of which there is one fewer
    return math.floor((source - ends) * Fraction(str(scale)) + Fraction(1, 2)) + ends


def border_indices(start: int, stop: int, length: int, border: Border) -> NDArray[np.int64]:
    """Say which source pixel stands at each of ``start:stop``, with −1 for a clear one.

    >>> border_indices(-3, 5, 3, "mirror").tolist()
    [2, 1, 0, 0, 1, 2, 2, 1]
    """
    index = np.arange(start, stop, dtype=np.int64)
    if start >= 0 and stop <= length:
        return index
    if border == "edge":
        return np.minimum(np.maximum(index, 0), length - 1)
    if border == "wrap":
        return index % length
    if border == "mirror":
        index %= 2 * length  # the picture and its mirror image repeat as one
        return np.minimum(index, 2 * length - 1 - index)
    return np.where((index >= 0) & (index < length), index, -1)
