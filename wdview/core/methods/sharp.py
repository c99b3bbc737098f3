"""WD WENO Sharp: one fitted doubling, then WD WENO, and a clamp that rules out overshoot.

Each source pixel gives the range of the 3×3 pixels around it, and a result pixel's bounds are
interpolated between those. They lie within the range of its 4×4 source pixels, and have no jumps.
Bounds that are constant over a cell would print the cell's square into thin lines.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from wdview.core.geometry import Axis, Rect
from wdview.core.kernels.jit import kernel, step
from wdview.core.kernels.simd import Row, Vector, fill, fma, maximum, minimum, row, where
from wdview.core.kernels.transpose import transposed
from wdview.core.methods.fitted.method import follow, route_for
from wdview.core.patch import LANES, Patch, Planes
from wdview.core.tiles.tile import Tile

_UNBOUNDED = 1e30

# For each result pixel of an axis: the row before it, and how far it lies towards the next.
Places = tuple[NDArray[np.int64], NDArray[Any]]


def enlarge(tile: Tile) -> Patch:
    source, rect = tile.read(), tile.rect
    if tile.unscaled:
        return source
    result = follow(route_for(tile.x, tile.y, most=1), source, rect, tile.settings.beta)

    # Interpolating between rows is what vectors do well, so the source is transposed for x.
    left, right = tile.x.span(rect.left, rect.right)
    top, bottom = tile.y.span(rect.top, rect.bottom)
    turned = transposed(source, Rect(left, top, right, bottom).grown(1))
    planes, dtype = len(source.planes), source.planes.dtype
    ranges = Patch.empty(2 * planes, Rect(top, left, bottom, right), dtype)
    _find_ranges(turned.planes, bottom - top, ranges.planes)
    along = ranges.like(Rect(top, rect.left, bottom, rect.right))
    columns = _places(tile.x, rect.left, rect.right, left, dtype)
    _interpolate(ranges.planes, columns, bottom - top, along.planes)
    rows = _places(tile.y, rect.top, rect.bottom, top, dtype)
    bounds = transposed(along, along.rect).planes
    _clamp(bounds, rows, rect.width, result.planes, result.origin_of(rect))
    return result


def _places(axis: Axis, start: int, stop: int, origin: int, dtype: np.dtype[Any]) -> Places:
    index, fraction = axis.locate(start, stop)
    return index - origin, fraction.astype(dtype)


@kernel
def _find_ranges(source: Planes, width: int, out: Planes) -> None:
    """The least and the greatest of each 3×3 pixels, as planes 2c and 2c + 1.

    Colour counts only where it shows. Its range is multiplied by the greatest alpha, so that a
    clear neighbourhood has no say when ranges are interpolated.
    """
    for y in range(out.shape[1]):
        target = row(out, y, 0)
        for channel in range(len(source) - 1, -1, -1):
            premultiplied = len(source) == 4 and channel < 3
            for x in range(0, width, LANES):
                low, high = fill(target, _UNBOUNDED), fill(target, -_UNBOUNDED)
                for n in range(9):
                    near = row(source, y + n // 3, n % 3)
                    value = near[channel, x]
                    if premultiplied:
                        shows, value = near[3, x] > 0, value / near[3, x]
                        low = where(shows, minimum(low, value), low)
                        high = where(shows, maximum(high, value), high)
                    else:
                        low, high = minimum(low, value), maximum(high, value)
                if premultiplied:
                    alpha = maximum(target[7, x], 0)
                    low, high = low * alpha, high * alpha
                target[2 * channel, x], target[2 * channel + 1, x] = low, high


@step
def _between(before: Row, after: Row, t: Vector, plane: int, x: int) -> Vector:
    return fma(after[plane, x] - before[plane, x], t, before[plane, x])


@kernel
def _interpolate(planes: Planes, places: Places, width: int, out: Planes) -> None:
    for y in range(out.shape[1]):
        before, after = row(planes, places[0][y], 0), row(planes, places[0][y] + 1, 0)
        target, t = row(out, y, 0), fill(before, places[1][y])
        for plane in range(len(planes)):
            for x in range(0, width, LANES):
                target[plane, x] = _between(before, after, t, plane, x)


@kernel
def _clamp(bounds: Planes, rows: Places, width: int, out: Planes, origin: tuple[int, int]) -> None:
    """Clamp alpha, and then the colour that is left once alpha is divided out."""
    for y in range(len(rows[0])):
        before, after = row(bounds, rows[0][y], 0), row(bounds, rows[0][y] + 1, 0)
        target, t = row(out, origin[0] + y, origin[1]), fill(before, rows[1][y])
        if len(out) < 4:
            for channel in range(len(out)):
                for x in range(0, width, LANES):
                    low = _between(before, after, t, 2 * channel, x)
                    high = _between(before, after, t, 2 * channel + 1, x)
                    target[channel, x] = minimum(maximum(target[channel, x], low), high)
            continue
        for x in range(0, width, LANES):
            wanted, most = target[3, x], _between(before, after, t, 7, x)
            alpha = minimum(maximum(wanted, _between(before, after, t, 6, x)), most)
            gain, share = where(wanted > 0, alpha / wanted, 0), where(most > 0, alpha / most, 0)
            target[3, x] = alpha
            for channel in range(3):
                low = _between(before, after, t, 2 * channel, x) * share
                high = _between(before, after, t, 2 * channel + 1, x) * share
                target[channel, x] = minimum(maximum(target[channel, x] * gain, low), high)
