"""Tensor WENO, straight from the source to the result."""

from wdview.core.patch import Patch
from wdview.core.tiles.tile import Tile
from wdview.core.weno import tensor


def enlarge(tile: Tile) -> Patch:
    return tensor.sample(tile.read(), tile.x, tile.y, tile.rect, 1, tile.settings.beta)
