"""The resampler behind every kernel in `filters`: along each row, then down each column."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wdview.core.catalog.filters import FILTERS, Kernel
from wdview.core.geometry import Axis, Rect
from wdview.core.kernels.jit import kernel
from wdview.core.kernels.simd import fma, row
from wdview.core.kernels.transpose import transposed
from wdview.core.patch import LANES, Patch, Planes
from wdview.core.tiles.tile import Tile

# For each result pixel of an axis: its first sample, and the weights from that sample on.
Taps = tuple[NDArray[np.int64], NDArray[Any]]


def enlarge(tile: Tile) -> Patch:
    curve = FILTERS[tile.settings.method].kernel
    assert curve is not None  # the registry sends the filters without one to `nearest`
    source, rect = tile.read(), tile.rect
    columns = _taps(curve, tile.x, rect.left, rect.right, source.planes.dtype)
    rows = _taps(curve, tile.y, rect.top, rect.bottom, source.planes.dtype)
    return resample(source, columns, rows, rect)


def resample(source: Patch, columns: Taps, rows: Taps, rect: Rect) -> Patch:
    """Fill `rect` with weighted sums of the samples of `source`."""
    (first_x, weights_x), (first_y, weights_y) = columns, rows
    right, bottom = int(first_x[-1]) + weights_x.shape[1], int(first_y[-1]) + weights_y.shape[1]
    needed = Rect(int(first_x[0]), int(first_y[0]), right, bottom)

    along = source.like(Rect(needed.top, rect.left, needed.bottom, rect.right))
    _filter_down(transposed(source, needed).planes, *columns, needed.height, along.planes)
    out = source.like(rect)
    _filter_down(transposed(along, along.rect).planes, *rows, rect.width, out.planes)
    return out


@lru_cache(maxsize=256)  # a row or a column of tiles shares one table
def _taps(curve: Kernel, axis: Axis, start: int, stop: int, dtype: np.dtype[Any]) -> Taps:
    index, fractions = axis.locate(start, stop)
    return index + 1 - curve.radius, curve.weights(fractions).astype(dtype)


@kernel
def _filter_down(
    planes: Planes, first: NDArray[np.int64], weights: NDArray[Any], width: int, out: Planes
) -> None:
    """Row y of `out` is the weighted sum of the rows from `first[y] − first[0]` on.

    Two vectors at a time share each weight, and keep two chains of additions in flight.
    """
    stride = planes.shape[2]
    for channel in range(len(planes)):
        for y in range(len(first)):
            source, target = row(planes, first[y] - first[0], 0), row(out, y, 0)
            for x in range(0, width, 2 * LANES):
                a = source[channel, x] * weights[y, 0]
                b = source[channel, x + LANES] * weights[y, 0]
                for tap in range(1, weights.shape[1]):
                    at = x + tap * stride
                    a = fma(source[channel, at], weights[y, tap], a)
                    b = fma(source[channel, at + LANES], weights[y, tap], b)
                target[channel, x], target[channel, x + LANES] = a, b
