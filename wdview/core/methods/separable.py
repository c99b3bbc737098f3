"""The resampler behind the separable filters: along each row, then down each column."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wdview.core.catalog.filters import FILTERS, Kernel
from wdview.core.catalog.linear_methods import ANTIRING, CUBIC_B, CUBIC_C
from wdview.core.catalog.modern_filters import SEPARABLE, bicubic, sharp_bilinear
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Axis, Rect
from wdview.core.kernels.jit import kernel, step
from wdview.core.kernels.simd import Vector, fma, maximum, minimum, row
from wdview.core.kernels.transpose import transposed
from wdview.core.patch import LANES, Patch, Planes
from wdview.core.tiles.tile import Tile

# For each result pixel of an axis: its first sample, and the weights from that sample on.
Taps = tuple[NDArray[np.int64], NDArray[Any]]
# Changes what a pass made, given the planes that it read, their width, and those that it wrote.
Finish = Callable[[Planes, int, Planes], None]


def enlarge(tile: Tile) -> Patch:
    source, rect, settings = tile.read(), tile.rect, tile.settings
    curve_x, curve_y = _kernel_of(settings, tile.x), _kernel_of(settings, tile.y)
    columns = _taps(curve_x, tile.x, rect.left, rect.right, source.planes.dtype)
    rows = _taps(curve_y, tile.y, rect.top, rect.bottom, source.planes.dtype)
    amount = settings[ANTIRING.name]
    if not amount or curve_x.radius == 1:
        return resample(source, columns, rows, rect)
    return resample(
        *(source, columns, rows, rect),
        partial(_pull_down, *tile.x.locate(rect.left, rect.right), curve_x.radius, amount),
        partial(_pull_down, *tile.y.locate(rect.top, rect.bottom), curve_y.radius, amount),
    )


def _kernel_of(settings: Settings, axis: Axis) -> Kernel:
    if settings.method == "bicubic":
        return bicubic(settings[CUBIC_B.name], settings[CUBIC_C.name])
    if settings.method == "sharp-bilinear":
        return sharp_bilinear(axis.scale)
    curve = (SEPARABLE.get(settings.method) or FILTERS[settings.method]).kernel
    assert curve is not None  # the registry sends the filters without one to `nearest`
    return curve


def resample(
    source: Patch,
    columns: Taps,
    rows: Taps,
    rect: Rect,
    after_x: Finish | None = None,
    after_y: Finish | None = None,
) -> Patch:
    """Fill `rect` with weighted sums of the samples of `source`."""
    (first_x, weights_x), (first_y, weights_y) = columns, rows
    right, bottom = int(first_x[-1]) + weights_x.shape[1], int(first_y[-1]) + weights_y.shape[1]
    needed = Rect(int(first_x[0]), int(first_y[0]), right, bottom)

    def along_rows(patch: Patch, part: Rect, taps: Taps, finish: Finish | None, to: Rect) -> Patch:
        turned, out = transposed(patch, part).planes, source.like(to)
        _filter_down(turned, *taps, to.width, out.planes)
        if finish is not None:
            finish(turned, to.width, out.planes)
        return out

    halfway = Rect(needed.top, rect.left, needed.bottom, rect.right)  # with x and y swapped
    along = along_rows(source, needed, columns, after_x, halfway)
    return along_rows(along, halfway, rows, after_y, rect)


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


@step
def pulled(value: Vector, low: Vector, high: Vector, amount: float) -> Vector:
    """Anti-ringing: `value`, moved `amount` of the way into the range. At 1 it is exactly in it."""
    inside = minimum(maximum(value, low), high)
    return fma(value - inside, 1 - amount, inside)


@kernel
def _pull_down(
    index: NDArray[np.int64],
    fractions: NDArray[np.float64],
    radius: int,
    amount: float,
    planes: Planes,
    width: int,
    out: Planes,
) -> None:
    """Pull each row of `out` towards the two rows of `planes` that it lies between.

    One that lies on a row takes in both neighbours, so that a mirrored source gives the same.
    """
    for y in range(len(index)):
        i = index[y] - index[0] + radius - 1
        before = row(planes, i - (fractions[y] == 0), 0)
        here, after, target = row(planes, i, 0), row(planes, i + 1, 0), row(out, y, 0)
        for channel in range(len(planes)):
            for x in range(0, width, LANES):
                a, b, c = before[channel, x], here[channel, x], after[channel, x]
                low, high = minimum(minimum(a, b), c), maximum(maximum(a, b), c)
                target[channel, x] = pulled(target[channel, x], low, high, amount)
