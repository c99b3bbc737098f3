"""xBR level 2, by Hyllian's rules, with each cut blended by the exact area that it covers."""

import numpy as np
from numpy.typing import NDArray

from wdview.core.geometry import Axis
from wdview.core.kernels.jit import kernel, step
from wdview.core.methods.flat_colours import colours_of
from wdview.core.patch import Patch, Planes
from wdview.core.tiles.tile import Tile

Cuts = NDArray[np.uint8]  # (rows, columns, 4 corners), of these flags:
DIAGONAL, SHALLOW, STEEP, FROM_BELOW = 1, 2, 4, 8
Box = tuple[float, float, float, float]  # left, top, right, bottom
Spans = tuple[NDArray[np.int64], NDArray[np.float64], NDArray[np.float64]]

_YUVA = np.array(
    [[299, 587, 114, 0], [-169, -331, 500, 0], [500, -419, -81, 0], [0, 0, 0, 1000]], np.float64
)
_ALIKE = 155 * 1000 * 257 / 65536  # 155 of 255, in the units of `_YUVA` and `Colours.levels`


def enlarge(tile: Tile) -> Patch:
    source, rect, window = tile.read(), tile.rect, tile.window
    if tile.unscaled:
        return source
    yuva = colours_of(source).levels.astype(np.float64) @ _YUVA.T
    cuts = np.zeros((window.height, window.width, 4), np.uint8)
    _find_cuts(yuva, cuts)
    out = source.like(rect)
    columns = _spans(tile.x, rect.left, rect.right, window.left)
    rows = _spans(tile.y, rect.top, rect.bottom, window.top)
    _paint(source.planes, cuts, columns, rows, out.planes)
    return out


def _spans(axis: Axis, start: int, stop: int, origin: int) -> Spans:
    """The source pixel in which each result pixel begins, and where in it it begins and ends."""
    a, b, c = axis.line
    index, begin = np.divmod(2 * (a * np.arange(start, stop, dtype=np.int64) + b) + c - a, 2 * c)
    return index - origin, begin / (2 * c), (begin + max(2 * a, 1)) / (2 * c)


@kernel
def _distance(yuva: Planes, y0: int, x0: int, y1: int, x1: int) -> float:
    total = 0.0
    for channel in range(4):
        total += abs(yuva[y0, x0, channel] - yuva[y1, x1, channel])
    return total


@step
def _cut(yuva: Planes, y: int, x: int, dy: int, dx: int) -> int:
    """The flags of the corner of pixel (x, y) that points along (dx, dy)."""

    def d(p: tuple[int, int], q: tuple[int, int]) -> float:
        return _distance(yuva, y + dy * p[1], x + dx * p[0], y + dy * q[1], x + dx * q[0])

    c, r, b, far = (0, 0), (1, 0), (0, 1), (1, 1)
    to_right, to_below = d(c, r), d(c, b)
    if to_right == 0 or to_below == 0:
        return 0
    rising, falling, through = d(c, (1, -1)), d(c, (-1, 1)), d(c, far)
    r_back, b_back, r_on, b_on = d(r, (0, -1)), d(b, (-1, 0)), d(r, (2, 1)), d(b, (1, 2))
    along = 4 * d(r, b) + rising + falling + d(far, (2, 0)) + d(far, (0, 2))
    across = 4 * through + r_back + b_back + r_on + b_on
    if along >= across or not (
        min(r_back, b_back) >= _ALIKE
        or through < _ALIKE <= min(r_on, b_on)
        or min(rising, falling) < _ALIKE
    ):
        return 0
    s, t = d(r, (-1, 1)), d(b, (1, -1))
    shallow = 2 * s <= t and falling > 0 and d((-1, 1), (-1, 0)) > 0
    steep = 2 * t <= s and rising > 0 and d((1, -1), (0, -1)) > 0
    return DIAGONAL + SHALLOW * shallow + STEEP * steep + FROM_BELOW * (to_below < to_right)


@kernel
def _find_cuts(yuva: Planes, cuts: Cuts) -> None:
    for y in range(2, cuts.shape[0] - 2):
        for x in range(2, cuts.shape[1] - 2):
            for corner in range(4):
                cuts[y, x, corner] = _cut(yuva, y, x, (corner & 2) - 1, 2 * (corner & 1) - 1)


@step
def _area_past(a: float, b: float, c: float, box: Box) -> float:
    """The area of the part of `box` where ``a·x + b·y > c``."""
    left, top, right, bottom = box
    whole = max(a * right + b * bottom - c, 0) ** 2 + max(a * left + b * top - c, 0) ** 2
    sides = max(a * left + b * bottom - c, 0) ** 2 + max(a * right + b * top - c, 0) ** 2
    return (whole - sides) / (2 * a * b)


@step
def _area_cut(flags: int, box: Box) -> float:
    """The area that a cut of the lower right corner takes from `box`."""
    if not flags & (SHALLOW | STEEP):
        return _area_past(1, 1, 1.5, box)
    left, top, right, bottom = box
    split = right if not flags & STEEP else left if not flags & SHALLOW else 2 / 3
    split = min(max(split, left), right)
    shallow = _area_past(0.5, 1, 1, (left, top, split, bottom))
    return shallow + _area_past(1, 0.5, 1, (split, top, right, bottom))


@step
def _add_part(source: Planes, cuts: Cuts, y: int, x: int, box: Box, total: Planes) -> None:
    """Add the colour of a part of one source pixel, times its area, to `total`'s first row."""
    left, top, right, bottom = box
    area, colour = (right - left) * (bottom - top), total[1]
    for channel in range(len(source)):
        colour[channel] = source[channel, y, x]
    for corner in range(4):
        flags = cuts[y, x, corner]
        if flags:
            dy, dx = (corner & 2) - 1, 2 * (corner & 1) - 1
            x0, x1 = (left, right) if dx > 0 else (1 - right, 1 - left)
            y0, y1 = (top, bottom) if dy > 0 else (1 - bottom, 1 - top)
            share = _area_cut(flags, (x0, y0, x1, y1)) / area
            from_y, from_x = (y + dy, x) if flags & FROM_BELOW else (y, x + dx)
            for channel in range(len(source)):
                colour[channel] += (source[channel, from_y, from_x] - colour[channel]) * share
    for channel in range(len(source)):
        total[0, channel] += colour[channel] * area


@kernel
def _paint(source: Planes, cuts: Cuts, columns: Spans, rows: Spans, out: Planes) -> None:
    total = np.empty((2, 4))
    for j in range(len(rows[0])):
        y, top, bottom = rows[0][j], rows[1][j], rows[2][j]
        for i in range(len(columns[0])):
            x, left, right = columns[0][i], columns[1][i], columns[2][i]
            is_cut = cuts[y, x, 0] | cuts[y, x, 1] | cuts[y, x, 2] | cuts[y, x, 3]
            if right <= 1 and bottom <= 1 and not is_cut:
                for channel in range(len(source)):
                    out[channel, j, i] = source[channel, y, x]
                continue
            total[0] = 0
            for dy in range(1 + (bottom > 1)):
                for dx in range(1 + (right > 1)):
                    x0, x1 = max(left - dx, 0.0), min(right - dx, 1.0)
                    y0, y1 = max(top - dy, 0.0), min(bottom - dy, 1.0)
                    _add_part(source, cuts, y + dy, x + dx, (x0, y0, x1, y1), total)
            for channel in range(len(source)):
                out[channel, j, i] = total[0, channel] / ((right - left) * (bottom - top))
