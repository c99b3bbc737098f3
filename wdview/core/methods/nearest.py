"""Each result pixel copies the source pixel that it lies in."""

from wdview.core.tiles.tile import Picks, Tile


def pick(tile: Tile) -> Picks:
    rect = tile.rect
    columns = tile.x.nearest(rect.left, rect.right)
    rows = tile.y.nearest(rect.top, rect.bottom)
    return tile.picks(columns[None, :], rows[:, None])
