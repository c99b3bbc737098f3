"""The working form of pixels: floating-point planes that know where they lie."""

from __future__ import annotations

import ctypes
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from wdview.core import processor
from wdview.core.geometry import Rect

LANES = processor.LANES  # samples in one vector: 4, 8 or 16
WIDE = 16  # samples in the widest vector. Buffers are laid out for it on every processor.
# Columns that a ring serves: a tile of 1024 with its margins takes two strips, in whole vectors.
# Half as many cost 6 % more, for starting each row. The ring has to fit the second-level cache.
STRIP = 544
PITCH = STRIP + 2 * WIDE  # a pass reads a few columns more, and rounds up to whole vectors
Planes = NDArray[Any]  # (channels, rows, stride), C-contiguous, float32 or float64

# glibc keeps twice the largest block that was ever freed, and hands the rest back to the system.
# After this one, a tile reuses the last tile's pages and faults in no new ones (20 % faster).
np.empty(16 << 20, np.uint8)


def empty_planes(channels: int, rows: int, width: int, dtype: DTypeLike) -> Planes:
    """Allocate rows that start on a cache line and have room for two more vectors at the end."""
    stride = (width + 3 * WIDE - 2) // WIDE * WIDE
    count = channels * rows * stride
    memory = np.empty(count + WIDE, dtype)  # numpy does not align to 64 bytes, so leave slack
    # numpy's own ways to tell an address take several times as long, and every tile asks often.
    start = -ctypes.addressof(ctypes.c_char.from_buffer(memory.data)) % 64 // memory.itemsize
    return memory[start : start + count].reshape(channels, rows, stride)


def empty_ring(rows: int, dtype: DTypeLike) -> Planes:
    """Allocate scratch of shape (rows, 4, `PITCH`), for a kernel that reuses its rows in turn."""
    return empty_planes(rows, 4, STRIP, dtype)


class Patch(NamedTuple):
    """The samples of `rect`, on the source's grid, a finer one or the result's.

    Values run from 0 to 1, colour is premultiplied, and alpha is the last of four planes.
    Columns of `planes` past the rectangle's width hold rubbish that vectors may read and write.
    """

    planes: Planes
    rect: Rect

    @staticmethod
    def empty(channels: int, rect: Rect, dtype: DTypeLike = np.float32) -> Patch:
        return Patch(empty_planes(channels, rect.height, rect.width, dtype), rect)

    @staticmethod
    def of(values: NDArray[Any], rect: Rect) -> Patch:
        """Copy a (channels, rows, columns) array."""
        patch = Patch.empty(len(values), rect, values.dtype)
        patch.values[...] = values
        return patch

    @property
    def values(self) -> NDArray[Any]:
        """A (channels, rows, columns) view."""
        return self.planes[:, :, : self.rect.width]

    def like(self, rect: Rect) -> Patch:
        """An empty patch with the same channels and precision."""
        return Patch.empty(len(self.planes), rect, self.planes.dtype)

    def moved(self, dx: int, dy: int) -> Patch:
        return Patch(self.planes, self.rect.moved(dx, dy))

    def part(self, rect: Rect) -> NDArray[Any]:
        """A (channels, rows, columns) view of `rect`."""
        top, left = self.origin_of(rect)
        return self.planes[:, top : top + rect.height, left : left + rect.width]

    def origin_of(self, rect: Rect) -> tuple[int, int]:
        """The row and column at which `rect` starts. This is the kernels' one bounds check."""
        mine = self.rect
        if not (
            mine.left <= rect.left
            and mine.top <= rect.top
            and rect.right <= mine.right
            and rect.bottom <= mine.bottom
        ):
            raise IndexError(f"{rect} is not inside {mine}")
        return rect.top - mine.top, rect.left - mine.left
