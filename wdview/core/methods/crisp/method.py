"""WD WENO Crisp: trace the outlines between flat colours, smooth them, and fill them again.

The steps are `links`, `outlines`, `ramps`, `curves`, `cells` and `fill`. `tracing` runs all but
the last.
"""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from wdview.core.geometry import Axis
from wdview.core.methods import nearest
from wdview.core.methods.crisp.fill import Samples, blend_cells, fill_sides, pick_cells
from wdview.core.methods.crisp.tracing import Tracing, trace
from wdview.core.patch import WIDE, Patch, Planes
from wdview.core.tiles.tile import Picks, Tile


def pick(tile: Tile) -> Picks:
    if tile.unscaled:
        return nearest.pick(tile)
    tracing = _trace(tile, tile.read())
    rect, (width, height) = tracing.rect, tile.rect.size
    names = tile.picks(np.arange(rect.left, rect.right), np.arange(rect.top, rect.bottom)[:, None])

    out = np.empty((1, 1, height * width + WIDE), np.float32)  # the last vector may overhang
    picks = out.view(np.int32)[0, 0, :-WIDE].reshape(height, width)
    columns, rows = _nearest(tile, tracing)
    np.bitwise_or(names[rows, 0, None] & ~0xFFFF, names[0, columns] & 0xFFFF, out=picks)
    source = _with_border(names.view(np.float32)[None], tracing)
    x, y = _samples(tile, tracing, width, np.float32)
    pick_cells(tracing.cells, tracing.keys, x, y, source, out, _table(np.float32))
    _fill_sides(tracing, x, y, source, out, blend=False)
    return picks


def enlarge(tile: Tile) -> Patch:
    window = tile.read()
    if tile.unscaled:
        return window
    tracing, result = _trace(tile, window), window.like(tile.rect)
    source = _with_border(window.part(tracing.rect).copy(), tracing)

    channels, _, stride = result.planes.shape
    columns, rows = _nearest(tile, tracing)
    wide = source[:, rows[0] : rows[-1] + 1].take(np.resize(columns, stride), axis=2)
    wide.take(rows - rows[0], axis=1, out=result.planes, mode="clip")  # "raise" would copy twice
    out = result.planes.reshape(channels, 1, -1)
    x, y = _samples(tile, tracing, stride, source.dtype)
    blend_cells(tracing.cells, x, y, source, out, _table(source.dtype))
    _fill_sides(tracing, x, y, source, out, blend=True)
    return result


def _trace(tile: Tile, source: Patch) -> Tracing:
    # At a whole scale no result pixel straddles a crack, so nearest neighbour draws those right.
    is_whole = all(a.align == "pixels" and a.result % a.source == 0 for a in (tile.x, tile.y))
    return trace(tile, source, every=not is_whole)


def _with_border(source: Planes, tracing: Tracing) -> Planes:
    flat = source.reshape(len(source), -1)
    flat[:, tracing.outside] = flat[:, tracing.inside]
    return source


def _nearest(tile: Tile, tracing: Tracing) -> tuple[NDArray[Any], NDArray[Any]]:
    """The traced column that holds each column of the tile, and likewise the rows."""
    return (
        tile.x.nearest(tile.rect.left, tile.rect.right) - tracing.rect.left,
        tile.y.nearest(tile.rect.top, tile.rect.bottom) - tracing.rect.top,
    )


def _table(dtype: DTypeLike) -> Planes:
    return np.arange(3 * WIDE, dtype=dtype).reshape(3, 1, WIDE)


def _samples(
    tile: Tile, tracing: Tracing, stride: int, dtype: DTypeLike
) -> tuple[Samples, Samples]:
    rect, traced = tile.rect, tracing.rect
    return (
        _along(tile.x, range(rect.left, rect.right), range(traced.left, traced.right), 1, dtype),
        _along(
            tile.y, range(rect.top, rect.bottom), range(traced.top, traced.bottom), stride, dtype
        ),
    )


def _along(axis: Axis, pixels: range, cells: range, stride: int, dtype: DTypeLike) -> Samples:
    a, b, c = axis.line
    positions = a * np.arange(pixels.start, pixels.stop + WIDE, dtype=np.int64) + b
    sides, real = c * np.arange(cells.start, cells.stop + 1, dtype=np.int64), positions[:-WIDE]
    starts = real.searchsorted(sides).astype(np.int32)
    inside = real.searchsorted(sides, "right").astype(np.int32)
    # From whole numbers, so that mirrored places are exact opposites.
    places = ((2 * (positions % c) - c) / (2 * c)).astype(dtype)
    return Samples(starts, inside, places[None, None], 1 / axis.scale, stride)


def _fill_sides(
    tracing: Tracing, x: Samples, y: Samples, source: Planes, out: Planes, *, blend: bool
) -> None:
    for axis, (across, along) in enumerate(((x, y), (y, x))):
        if (along.starts != along.inside).any():
            ways, planes, keys = tracing.ways, tracing.planes, tracing.keys
            fill_sides(ways, planes, keys, across, along, axis, blend, source, out)
