"""Crisp's steps from a window of pixels to its curves, for the result and for vectors alike."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdview.core.geometry import Rect
from wdview.core.methods.crisp.border import stand_ins
from wdview.core.methods.crisp.cells import Cells, gather_cells
from wdview.core.methods.crisp.curves import draw_curves
from wdview.core.methods.crisp.grid import FRAME, Numbers
from wdview.core.methods.crisp.links import link
from wdview.core.methods.crisp.outlines import follow
from wdview.core.methods.crisp.style import style_of
from wdview.core.methods.flat_colours import Keys, colours_of
from wdview.core.patch import Patch, Planes
from wdview.core.tiles.tile import Tile


class Tracing(NamedTuple):
    rect: Rect  # the part of the window that was traced; pixels are numbered within it
    keys: Keys
    outside: NDArray[np.int32]  # these pixels past the border stand for
    inside: NDArray[np.int32]  # these
    ways: Numbers
    planes: Planes
    cells: Cells


def trace(tile: Tile, source: Patch, *, least: float) -> Tracing:
    """Trace the cells that hold the tile's result pixels. `least` is that of `gather_cells`."""
    rect, picture = _bounds(tile)
    colours = colours_of(source, rect)
    outside, inside = stand_ins(colours.keys, picture.moved(-rect.left, -rect.top))
    for values in colours.keys.reshape(-1), colours.levels.reshape(-1, 4):
        values[outside] = values[inside]

    left, right = tile.x.span(tile.rect.left, tile.rect.right)
    top, bottom = tile.y.span(tile.rect.top, tile.rect.bottom)
    inner = Rect(left, top, right, bottom).moved(-rect.left, -rect.top)
    beta = tile.settings.beta
    links = link(colours, beta)
    outlines = follow(links, inner)
    planes = draw_curves(outlines, links.marks, style_of(tile.settings["roundness"], beta))
    cells = gather_cells(links.links, outlines, planes, inner, least=least)
    return Tracing(rect, colours.keys, outside, inside, outlines.ways, planes, cells)


def _bounds(tile: Tile) -> tuple[Rect, Rect]:
    """The window without what lies far past an `edge` border, and the picture as those bound it."""
    left, top, right, bottom = tile.window
    if tile.settings.border[0] == "edge":
        left, right = 0, tile.x.source
    if tile.settings.border[1] == "edge":
        top, bottom = 0, tile.y.source
    picture = Rect(left, top, right, bottom)
    return tile.window.clipped(picture.grown(FRAME)), picture
