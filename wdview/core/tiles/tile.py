"""One piece of work, as a method sees it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Axis, Border, Rect, border_indices
from wdview.core.patch import Patch
from wdview.core.tiles import convert

# (rows, columns) of the tile. Each names a pixel of the tile's window as ``row << 16 | column``.
Picks = NDArray[np.int32]


@dataclass(frozen=True)
class Tile:
    """The result pixels `rect`, and the source `window` that they may depend on.

    The window reaches past the source wherever the method does; the border fills that part.
    """

    settings: Settings
    x: Axis
    y: Axis
    rect: Rect
    window: Rect
    _image: NDArray[Any]
    _origin: tuple[int, int]  # of the source within `_image`, which may be a whole sheet
    _group: convert.ChannelGroup

    @property
    def unscaled(self) -> bool:
        """Whether the result has the source's size."""
        return self.x.unchanged and self.y.unchanged

    def read(self) -> Patch:
        """The window in the working form."""
        patch = Patch.empty(len(self._group.planes), self.window, convert.precision(self._image))
        convert.read(self._image, *self.indices(), self._group, patch)
        return patch

    def picks(self, source_x: NDArray[Any], source_y: NDArray[Any]) -> Picks:
        """Name the source pixels at these coordinates, which broadcast to the tile's shape."""
        rows = (source_y - self.window.top).astype(np.int32) << 16
        picks: Picks = rows | (source_x - self.window.left).astype(np.int32)
        return picks

    def indices(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The image row of each window row, and likewise the columns; −1 is clear."""
        left, top, right, bottom = self.window
        border_x, border_y = self._group.border
        return (
            _indices(top, bottom, self.y.source, border_y, self._origin[1]),
            _indices(left, right, self.x.source, border_x, self._origin[0]),
        )


def _indices(start: int, stop: int, length: int, border: Border, origin: int) -> NDArray[np.int64]:
    index = border_indices(start, stop, length, border)
    return np.where(index < 0, -1, index + origin) if origin else index
