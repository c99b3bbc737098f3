"""The resampler behind every kernel in `filters`: along each row, then down each column."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wdview.core.filters import FILTERS, Kernel
from wdview.core.geometry import Axis, Rect
from wdview.core.jit import kernel
from wdview.core.patch import LANES, Patch, Planes
from wdview.core.simd import fma, row
from wdview.core.tile import Tile
from wdview.core.transpose import transposed


def enlarge(tile: Tile) -> Patch:
    curve = FILTERS[tile.settings.method].kernel
    assert curve is not None  # the registry sends the filters without one to `nearest`
    source, rect = tile.read(), tile.rect
    window, dtype = source.rect, source.planes.dtype

    columns = transposed(source, window)
    along = source.like(Rect(window.top, rect.left, window.bottom, rect.right))
    first, weights = _taps(curve, tile.x, rect.left, rect.right, dtype)
    _filter_down(columns.planes, window.left, first, weights, window.height, along.planes)

    rows = transposed(along, along.rect)
    out = source.like(rect)
    first, weights = _taps(curve, tile.y, rect.top, rect.bottom, dtype)
    _filter_down(rows.planes, window.top, first, weights, rect.width, out.planes)
    return out


@lru_cache(maxsize=256)  # a row or a column of tiles shares one table
def _taps(
    curve: Kernel, axis: Axis, start: int, stop: int, dtype: np.dtype[Any]
) -> tuple[NDArray[np.int64], NDArray[Any]]:
    """For each of the result pixels ``start:stop``, its first sample and its weights."""
    index, fractions = axis.locate(start, stop)
    return index + 1 - curve.radius, curve.weights(fractions).astype(dtype)


@kernel
def _filter_down(
    planes: Planes,
    top: int,
    first: NDArray[np.int64],
    weights: NDArray[Any],
    width: int,
    out: Planes,
) -> None:
    """Row y of `out` is the weighted sum of the rows from `first[y]` on. `planes` starts at `top`.

    Two vectors at a time share each weight, and keep two chains of additions in flight.
    """
    stride = planes.shape[2]
    for channel in range(len(planes)):
        for y in range(len(first)):
            source, target = row(planes, first[y] - top, 0), row(out, y, 0)
            for x in range(0, width, 2 * LANES):
                a = source[channel, x] * weights[y, 0]
                b = source[channel, x + LANES] * weights[y, 0]
                for tap in range(1, weights.shape[1]):
                    at = x + tap * stride
                    a = fma(source[channel, at], weights[y, tap], a)
                    b = fma(source[channel, at + LANES], weights[y, tap], b)
                target[channel, x], target[channel, x + LANES] = a, b
