"""Scale2x, Scale3x and Scale4x (EPX), by the rules of Eric Johnston and Andrea Mazzoleni."""

import numpy as np
from numpy.typing import NDArray

from wdview.core.geometry import Axis
from wdview.core.methods.flat_colours import Keys, colours_of
from wdview.core.tiles.tile import Picks, Tile


def native_scale(x: Axis, y: Axis) -> int:
    """The scale whose result is sampled: one that divides the wanted one, or the next above.

    >>> [native_scale(Axis(10, n), Axis(10, n)) for n in (10, 15, 25, 50, 60, 80, 100)]
    [1, 2, 3, 4, 3, 4, 2]
    """
    for scale in (4, 3, 2):
        if x.scale % scale == y.scale % scale == 0:
            return scale
    return min(int(np.ceil(max(x.scale, y.scale))), 4)


def pick(tile: Tile) -> Picks:
    window, scale = tile.window, native_scale(tile.x, tile.y)
    keys = colours_of(tile.read()).keys
    picks = tile.picks(
        np.arange(window.left, window.right), np.arange(window.top, window.bottom)[:, None]
    )
    lost = 0  # samples, at the left and at the top
    for factor in {1: (), 2: (2,), 3: (3,), 4: (2, 2)}[scale]:
        picks = _expand(keys[picks >> 16, picks & 0xFFFF] if lost else keys, picks, factor)
        lost = (lost + 1) * factor
    columns = _samples(tile.x, tile.rect.left, tile.rect.right, scale) - window.left * scale
    rows = _samples(tile.y, tile.rect.top, tile.rect.bottom, scale) - window.top * scale
    return picks.take(rows - lost, axis=0).take(columns - lost, axis=1)


def _samples(axis: Axis, start: int, stop: int, scale: int) -> NDArray[np.int64]:
    """Which of the `scale` parts of the source pixels holds each result pixel's centre."""
    a, b, c = axis.line
    return (2 * (a * np.arange(start, stop, dtype=np.int64) + b) + c) * scale // (2 * c)


def _expand(keys: Keys, picks: Picks, factor: int) -> Picks:
    """One pass of Scale2x or Scale3x over all but the outermost pixels."""
    rows, columns = keys.shape

    def at(dx: int, dy: int) -> tuple[slice, slice]:
        return slice(1 + dy, rows - 1 + dy), slice(1 + dx, columns - 1 + dx)

    centre = keys[at(0, 0)]
    out = picks[at(0, 0)].repeat(factor, axis=0).repeat(factor, axis=1)
    uneven = (keys[at(1, 0)] != keys[at(-1, 0)]) & (keys[at(0, 1)] != keys[at(0, -1)])
    for dy, y in (-1, 0), (1, factor - 1):
        for dx, x in (-1, 0), (1, factor - 1):
            cut = uneven & (keys[at(dx, 0)] == keys[at(0, dy)])
            np.copyto(out[y::factor, x::factor], picks[at(dx, 0)], where=cut)
            if factor == 3:
                side, end = centre != keys[at(dx, -dy)], centre != keys[at(-dx, dy)]
                np.copyto(out[1::3, x::3], picks[at(dx, 0)], where=cut & side)
                np.copyto(out[y::3, 1::3], picks[at(0, dy)], where=cut & end)
    return out
