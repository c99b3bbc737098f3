"""WD WENO Crisp: trace the outlines between flat colours, smooth them, and fill them again.

The steps are `links`, `outlines`, `turns`, `ramps`, `curves`, `cells` and `fill`. `tracing` runs
all but the last. Most are `scalar` steps, which a thin kernel hands its arguments to.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from wdview.core.geometry import Axis, Rect
from wdview.core.methods import nearest
from wdview.core.methods.crisp.fill import Layers, Samples, blend_cells, fill_sides, pick_cells
from wdview.core.methods.crisp.tracing import Tracing, trace
from wdview.core.patch import Patch
from wdview.core.tiles.tile import Picks, Tile


def pick(tile: Tile) -> Picks:
    if tile.unscaled:
        return nearest.pick(tile)
    (left, top, right, bottom), picks = tile.window, np.empty(tile.rect.size[::-1], np.int32)
    names = tile.picks(np.arange(left, right), np.arange(top, bottom)[:, None])
    paint(tile, names, picks, Rect.of_size(tile.rect.size))
    return picks


def paint(tile: Tile, window: NDArray[np.int32], out: NDArray[np.int32], place: Rect) -> None:
    """Copy into `place` of `out` the word that `window` has for each picked source pixel."""
    tracing, stride = _trace(tile, tile.read()), out.shape[1]
    source = window[tracing.rect.within(tile.window)].copy()
    layers = _layers(
        source[None], out.reshape(1, -1)[:, place.top * stride + place.left :], tracing
    )
    cells, (x, y) = tracing.cells, _samples(tile, tracing, stride)
    traced = cells, len(cells.numbers), tracing.keys, tracing.rect.width
    pick_cells(*traced, x, y, layers, *_nearest(tile, tracing), place.size)
    _fill_sides(tracing, x, y, layers, blend=False)


def enlarge(tile: Tile) -> Patch:
    window = tile.read()
    if tile.unscaled:
        return window
    tracing, result = _trace(tile, window), window.like(tile.rect)
    source, stride = window.part(tracing.rect).copy(), result.planes.shape[2]
    columns, rows = _nearest(tile, tracing)
    wide = source[:, rows[0] : rows[-1] + 1].take(np.resize(columns, stride), axis=2)
    wide.take(rows - rows[0], axis=1, out=result.planes, mode="clip")  # "raise" would copy twice
    layers, (x, y) = _layers(source, result.planes, tracing), _samples(tile, tracing, stride)
    blend_cells(tracing.cells, len(tracing.cells.numbers), tracing.rect.width, x, y, layers)
    _fill_sides(tracing, x, y, layers, blend=True)
    return result


def _trace(tile: Tile, source: Patch) -> Tracing:
    # At a whole scale no result pixel straddles a crack, so nearest neighbour draws a crack right.
    # It also draws a curve right that stays short of the nearest result pixel's centre.
    least = -1.0
    if all(axis.align == "pixels" and axis.result % axis.source == 0 for axis in (tile.x, tile.y)):
        least = 0.0 if tile.settings.antialias else 0.499 / max(tile.x.scale, tile.y.scale)
    return trace(tile, source, least=least)


def _layers(source: NDArray[Any], out: NDArray[Any], tracing: Tracing) -> Layers:
    flat = source.reshape(len(source), -1)
    flat[:, tracing.outside] = flat[:, tracing.inside]
    return Layers(flat, out, len(source), source[0].size, out[0].size)


def _nearest(tile: Tile, tracing: Tracing) -> tuple[NDArray[Any], NDArray[Any]]:
    """The traced column that holds each column of the tile, and likewise the rows."""
    return (
        tile.x.nearest(tile.rect.left, tile.rect.right) - tracing.rect.left,
        tile.y.nearest(tile.rect.top, tile.rect.bottom) - tracing.rect.top,
    )


def _samples(tile: Tile, tracing: Tracing, stride: int) -> tuple[Samples, Samples]:
    rect, traced = tile.rect, tracing.rect
    return (
        _along(tile.x, range(rect.left, rect.right), range(traced.left, traced.right), 1),
        _along(tile.y, range(rect.top, rect.bottom), range(traced.top, traced.bottom), stride),
    )


def _along(axis: Axis, pixels: range, cells: range, stride: int) -> Samples:
    a, b, c = axis.line
    positions = a * np.arange(pixels.start, pixels.stop, dtype=np.int64) + b
    sides = c * np.arange(cells.start, cells.stop + 1, dtype=np.int64)
    # From whole numbers, so that mirrored places are exact opposites.
    places = (2 * (positions % c) - c) / (2 * c)
    starts, inside = positions.searchsorted(sides), positions.searchsorted(sides, "right")
    return Samples(starts, inside, places, 1 / axis.scale, stride)


def _fill_sides(tracing: Tracing, x: Samples, y: Samples, layers: Layers, *, blend: bool) -> None:
    ways, planes = tracing.ways, tracing.planes
    traced = ways, len(ways), planes, planes.shape[2], tracing.keys, tracing.rect.width
    for axis, (across, along) in enumerate(((x, y), (y, x))):
        if (along.starts != along.inside).any():
            fill_sides(*traced, across, along, axis, blend, layers)
