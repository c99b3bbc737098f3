"""Recognising art that was already enlarged by a whole number."""

from __future__ import annotations

import math
from typing import NamedTuple

from wdview.core.catalog.settings import MAX_SCALE
from wdview.core.lazy_numpy import NDArray, np
from wdview.files.picture import Picture, Pixels

_STRIP_PIXELS = 1 << 18
_LEAST_GAPS = 6  # fewer could be chance, as with one rectangle on a plain ground


class Blocks(NamedTuple):
    """Squares of one colour. The first whole one starts at (left, top), both below `side`."""

    side: int = 1
    left: int = 0
    top: int = 0


def find_blocks(picture: Picture) -> Blocks:
    """Find the largest blocks that fit all frames exactly. A photo fails in its first strip."""
    width, height = picture.size
    across, down = np.zeros(width, bool), np.zeros(height, bool)  # differs from the one before
    rows = max(2, _STRIP_PIXELS // width)
    side = 0
    for frame in picture.frames:
        for top in sorted(range(0, height, rows), key=lambda top: abs(top - height // 2)):
            strip = frame[top : top + rows + 1]
            # Repeated rows say nothing new, and are quick to pass over.
            new = np.flatnonzero(np.concatenate([[True], _differs_from_above(strip)]))
            strip = visible(strip[new])
            across[1:] |= (strip[:, 1:] != strip[:, :-1]).any(axis=0).any(axis=1)
            down[top + new[1:]] |= _differs_from_above(strip)
            side = math.gcd(_common_gap(across), _common_gap(down))
            if side == 1:
                return Blocks()
    if not 1 < side <= MAX_SCALE:
        return Blocks()
    gaps, starts = 0, []
    for changes in (across, down):
        places = np.flatnonzero(changes)
        starts.append(int(places[0]) % side if len(places) else 0)
        fits_edges = starts[-1] == 0 and len(changes) % side == 0
        gaps += len(places) + 1 if fits_edges else max(len(places) - 1, 0)
    return Blocks(side, *starts) if gaps >= _LEAST_GAPS else Blocks()


def visible(pixels: Pixels) -> Pixels:
    """Make all clear pixels equal, whatever colour they hide."""
    return pixels * (pixels[..., -1:] > 0) if pixels.shape[-1] in (2, 4) else pixels


def _differs_from_above(strip: Pixels) -> NDArray[np.bool_]:
    return np.asarray((strip[1:] != strip[:-1]).any(axis=(1, 2)))


def _common_gap(changes: NDArray[np.bool_]) -> int:
    return int(np.gcd.reduce(np.diff(np.flatnonzero(changes))))
