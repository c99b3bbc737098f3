"""WD WENO Sharp: the area fit, WD WENO, and a clamp to the four source pixels around."""

import numpy as np
from numpy.typing import NDArray

from wdview.core.geometry import Axis, Rect
from wdview.core.kernels.jit import kernel, step
from wdview.core.kernels.simd import fill, maximum, minimum, row, where
from wdview.core.methods.wd_weno import interpolate, needed
from wdview.core.patch import LANES, Patch, Planes, empty_planes
from wdview.core.tiles.tile import Tile
from wdview.core.weno import area_fit

PASSES = 3
_UNBOUNDED = 1e30

Cells = NDArray[np.uint32]  # (2, pixels): the first and the last cell that each pixel touches


def enlarge(tile: Tile) -> Patch:
    source, beta = tile.read(), tile.settings.beta
    if tile.unscaled:
        return source
    left, right = tile.x.span(tile.rect.left, tile.rect.right)
    top, bottom = tile.y.span(tile.rect.top, tile.rect.bottom)
    around = Rect(left, top, right, bottom)
    fitted = area_fit.fit(source, needed(tile.x, tile.y, tile.rect), PASSES, beta)
    result = interpolate(fitted, tile.x, tile.y, tile.rect, beta)

    cells = around.grown(1, 0)
    channels, dtype = len(source.planes), source.planes.dtype
    _clamp(
        source.planes,
        source.origin_of(cells),
        _cells(tile.x, tile.rect.left, tile.rect.right, cells.left),
        _cells(tile.y, tile.rect.top, tile.rect.bottom, cells.top),
        empty_planes(channels, 2, cells.width, dtype),
        empty_planes(channels, 4, tile.rect.width, dtype),
        result.planes,
        result.origin_of(tile.rect),
    )
    return result


def _cells(axis: Axis, start: int, stop: int, origin: int) -> Cells:
    """A pixel on the line between two cells obeys both, so that neither side is preferred."""
    index, fraction = axis.locate(start, stop)
    return (np.stack([index - (fraction == 0), index]) - origin).astype(np.uint32)


@step
def _bound_cells(source: Planes, y: int, left: int, width: int, bounds: Planes) -> None:
    """The least and the greatest value of each cell in a row. Colour counts where it shows."""
    corners = (
        row(source, y, left),
        row(source, y, left + 1),
        row(source, y + 1, left),
        row(source, y + 1, left + 1),
    )
    lows, highs = row(bounds, 0, 0), row(bounds, 1, 0)
    for channel in range(len(source)):
        for x in range(0, width, LANES):
            low, high = fill(lows, _UNBOUNDED), fill(lows, -_UNBOUNDED)
            for corner in corners:
                value = corner[channel, x]
                if len(source) == 4 and channel < 3:
                    shows, value = corner[3, x] > 0, value / corner[3, x]
                    low = where(shows, minimum(low, value), low)
                    high = where(shows, maximum(high, value), high)
                else:
                    low, high = minimum(low, value), maximum(high, value)
            lows[channel, x], highs[channel, x] = low, high


@step
def _spread(bounds: Planes, columns: Cells, ring: Planes, slot: int) -> None:
    """Give each result column the bounds of its cells, in rows `slot` and ``slot + 1``."""
    for channel in range(len(bounds)):
        lows, highs = bounds[channel, 0], bounds[channel, 1]
        low, high = ring[channel, slot], ring[channel, slot + 1]
        for x in range(columns.shape[1]):
            first, last = columns[0, x], columns[1, x]
            low[x] = lows[first] if lows[first] > lows[last] else lows[last]
            high[x] = highs[first] if highs[first] < highs[last] else highs[last]


@kernel
def _clamp(
    source: Planes,
    origin: tuple[int, int],
    columns: Cells,
    rows: Cells,
    bounds: Planes,
    ring: Planes,
    out: Planes,
    out_origin: tuple[int, int],
) -> None:
    """Clamp alpha, and then the colour that is left once alpha is divided out."""
    ready, cells = 0, columns[1, -1] + 1
    for y in range(rows.shape[1]):
        first, last = np.intp(rows[0, y]), np.intp(rows[1, y])
        while ready <= last:
            _bound_cells(source, origin[0] + ready, origin[1], cells, bounds)
            _spread(bounds, columns, ring, ready % 2 * 2)
            ready += 1
        lows = row(ring, first % 2 * 2, 0), row(ring, last % 2 * 2, 0)
        highs = row(ring, first % 2 * 2 + 1, 0), row(ring, last % 2 * 2 + 1, 0)
        target = row(out, out_origin[0] + y, out_origin[1])
        for channel in range(len(out) - 1, -1, -1):
            for x in range(0, columns.shape[1], LANES):
                low = maximum(lows[0][channel, x], lows[1][channel, x])
                high = minimum(highs[0][channel, x], highs[1][channel, x])
                if len(out) == 4 and channel < 3:
                    low, high = low * target[3, x], high * target[3, x]
                target[channel, x] = minimum(maximum(target[channel, x], low), high)
