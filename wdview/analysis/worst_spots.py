"""The places in a whole result where an artifact stands out most."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdview.analysis.artifacts import Artifact, Borders
from wdview.core.geometry import Axis, Border, Rect
from wdview.core.parallel import Cancel, Progress, check
from wdview.core.tiles.convert import Image

Fetch = Callable[[Rect], Image]
_TILE = 1536
_APART = 8  # source pixels between two spots, at least
_MOST = 50


class Spot(NamedTuple):
    x: int  # a pixel of the result
    y: int
    value: float


def worst_spots(
    artifact: Artifact,
    source: Image,
    x: Axis,
    y: Axis,
    border: Border | Borders,
    fetch: Fetch,
    fetch_truth: Fetch | None = None,
    *,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> list[Spot]:
    """The worst spots, worst first, and none for a flawless result.

    `fetch` gives the result's pixels, one tile at a time. A value counts by how much it shows,
    since the faintest edges wobble most. Of equal spots, the one nearest the middle comes first.
    """
    whole, margin = Rect(0, 0, x.result, y.result), artifact.margin(x, y)
    tiles = [
        Rect(left, top, left + _TILE, top + _TILE).clipped(whole)
        for top in range(0, y.result, _TILE)
        for left in range(0, x.result, _TILE)
    ]
    apart, found = np.array([_APART * x.scale, _APART * y.scale]), []
    for done, tile in enumerate(tiles, 1):
        check(cancel)
        rect = tile.grown(margin).clipped(whole)
        truth = fetch_truth(rect) if fetch_truth else None
        measure = artifact.measure(source, fetch(rect), x, y, rect, border, truth)
        columns, rows, values, weights = measure.spots(tile.within(rect))
        table = np.stack([columns + rect.left, rows + rect.top, values, values * weights], axis=1)
        found.append(_best_of_each_square(table[table[:, 3] > 0], apart))
        if progress is not None:
            progress(done / len(tiles))
    table = np.concatenate(found)
    away = np.hypot(table[:, 0] - x.result / 2, table[:, 1] - y.result / 2)
    table, spots = table[np.lexsort((away, -table[:, 3]))], list[Spot]()
    while len(table) and len(spots) < _MOST:
        spots.append(Spot(int(table[0, 0]), int(table[0, 1]), float(table[0, 2])))
        table = table[(np.abs(table[:, :2] - table[0, :2]) >= apart).any(axis=1)]
    return spots


def _best_of_each_square(
    table: NDArray[np.float64], apart: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Thin out rows of (x, y, value, strength), so that a large result needs little memory."""
    if not len(table):
        return table
    across, down = ((table[:, :2] - table[:, :2].min(axis=0)) // (apart / 2)).astype(np.int64).T
    squares = down * (across.max() + 1) + across
    best = np.zeros(squares.max() + 1)
    np.maximum.at(best, squares, table[:, 3])
    chosen = np.flatnonzero(table[:, 3] == best[squares])
    return table[chosen[np.unique(squares[chosen], return_index=True)[1]]]
