"""WD WENO Crisp: trace the outlines between flat colours, smooth them, and fill them again.

The five steps are `crisp_links`, `crisp_ramps`, `crisp_outlines`, `crisp_curves` and `crisp_fill`.
"""

import numpy as np

from wdview.core.catalog.registry import find_method
from wdview.core.geometry import Axis
from wdview.core.methods import nearest
from wdview.core.methods.crisp.curves import Cells, shape_cells
from wdview.core.methods.crisp.fill import Samples, blend_cells, pick_cells
from wdview.core.methods.crisp.links import link
from wdview.core.methods.crisp.outlines import trace
from wdview.core.methods.flat_colours import levels_of
from wdview.core.patch import Patch
from wdview.core.tiles.tile import Picks, Tile


def pick(tile: Tile) -> Picks:
    if tile.unscaled:
        return nearest.pick(tile)
    picks = np.empty((tile.rect.height, tile.rect.width), np.int32)
    pick_cells(_cells(tile, tile.read()), *_samples(tile), picks)
    return picks


def enlarge(tile: Tile) -> Patch:
    source = tile.read()
    if tile.unscaled:
        return source
    out = source.like(tile.rect)
    blend_cells(_cells(tile, source), *_samples(tile), source.planes, out.planes)
    return out


def _cells(tile: Tile, source: Patch) -> Cells:
    margin, beta = find_method(tile.settings.method).reach_under(tile.settings), tile.settings.beta
    links = link(levels_of(source), beta)
    return shape_cells(links, trace(links, margin, beta, tile.settings["roundness"]), margin)


def _samples(tile: Tile) -> tuple[Samples, Samples]:
    rect, window = tile.rect, tile.window
    return (
        _along(tile.x, rect.left, rect.right, window.left, window.right),
        _along(tile.y, rect.top, rect.bottom, window.top, window.bottom),
    )


def _along(axis: Axis, start: int, stop: int, first_cell: int, end_cell: int) -> Samples:
    a, b, c = axis.line
    cells, rest = np.divmod(a * np.arange(start, stop, dtype=np.int64) + b, c)
    starts = np.searchsorted(cells, np.arange(first_cell, end_cell)).astype(np.uintp)
    sources = (cells - first_cell + (2 * rest >= c)).astype(np.uintp)
    # From whole numbers, so that mirrored places are exact opposites.
    return Samples(starts, (2 * rest - c) / (2 * c), sources, 1 / axis.scale)
