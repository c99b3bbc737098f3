"""The direction map: along which line WD WENO interpolates, and how clearly.

Opposite stencils share a line, and a line's *lead* is its two weights less the other line's two.
Phase 1 chooses between the diagonals and phase 2 between level and upright, so one pixel alone
cannot show all four. The map therefore shows the cells of the last full doubling: the larger of
phase 1's lead at the cell's centre and phase 2's mean lead on its four sides.

WD WENO's weights hardly depend on contrast, so it chooses as firmly in noise as at an edge. The
map fades where the choice makes no visible difference.
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Axis, Rect
from wdview.core.kernels.jit import kernel, step
from wdview.core.kernels.simd import fill, fma, row
from wdview.core.methods.wd_weno import refine
from wdview.core.parallel import for_each
from wdview.core.patch import LANES, Patch, Planes, empty_planes
from wdview.core.sheets import Cell, cells_in
from wdview.core.tiles import convert
from wdview.core.tiles.convert import Image
from wdview.core.tiles.tile import Tile
from wdview.core.weno import doubling
from wdview.core.weno.passes import Channels, Line, weigh
from wdview.core.weno.plan import plan_for
from wdview.core.weno.reference import MARGIN, Offset

Rgb = tuple[int, int, int]
Place = tuple[Planes, int, int]  # planes, and a row and a column in them

# Four of Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
_LEGEND: tuple[tuple[str, Rgb], ...] = (
    ("Level —", (0, 114, 178)),
    ("Upright |", (213, 94, 0)),
    ("Falling \\", (240, 228, 66)),
    ("Rising /", (86, 220, 233)),
)
_STRENGTHS = 256
_TILE = 512
_FAINT, _BOLD = 10 / 255, 64 / 255  # contrasts at which the map starts, and is at full strength


def legend() -> list[tuple[str, Rgb]]:
    """Each direction's label and RGB colour."""
    return list(_LEGEND)


def direction_overlay(source: Image, settings: Settings, rect: Rect) -> NDArray[np.uint8]:
    """The map of the result rectangle `rect`, as H×W×4 premultiplied RGBA.

    It is clear where no line leads, and all over for a method or a scale without a doubling.
    """
    x, y = settings.axes((source.shape[1], source.shape[0]))
    whole = Rect(0, 0, x.result, y.result)
    if rect.empty or not whole.covers(rect):
        raise ValueError(f"The region must lie within the result, {x.result}×{y.result}.")
    out = np.zeros((rect.height, rect.width, 4), np.uint8)
    if settings.method != "wd-weno":
        return out
    image = convert.frozen(source)
    group = convert.channel_groups(image.shape[2], settings, settings.linear)[0]

    def paint(item: tuple[Cell, Rect]) -> None:
        cell, part = item
        u, v = x, y
        if settings.sheet is not None:
            u = Axis(cell.source.width, cell.result.width)
            v = Axis(cell.source.height, cell.result.height)
        level = plan_for(u, v).doublings - 1
        if level < 0:
            return
        own = part.moved(-cell.result.left, -cell.result.top)
        window = _spanned(u, v, own, 1).grown(MARGIN)
        patch = Tile(settings, u, v, own, window, image, cell.source[:2], group).read()
        cells = _spanned(u, v, own, 1 << level).grown(0, -1)
        diagonal, right, below = leads(patch, level, cells, settings.beta)
        columns = u.locate(own.left, own.right, 1 << level)[0] - cells.left
        rows = v.locate(own.top, own.bottom, 1 << level)[0] - cells.top
        target = out.view(np.uint32).reshape(out.shape[:2])
        at = part.top - rect.top, part.left - rect.left
        weights = _contrast(patch, cells, level)
        planes = diagonal.planes, right.planes, below.planes
        _paint(*planes, weights, rows, columns, _shades(), target, *at)

    if settings.sheet is None:
        pieces = [Cell(Rect(0, 0, x.source, y.source), whole, whole)]
    else:
        pieces = list(cells_in(rect, x, y, settings.sheet))
    # Doubling is as fine on both axes, so an axis that grows less takes shorter tiles.
    width, height = (max(round(_TILE * a.scale / max(x.scale, y.scale)), 8) for a in (x, y))
    parts = [
        (cell, Rect(left, top, left + width, top + height).clipped(part))
        for cell in pieces
        if not (part := cell.result.clipped(rect)).empty
        for top in range(part.top, part.bottom, height)
        for left in range(part.left, part.right, width)
    ]
    for_each(paint, parts)
    return out


def _contrast(source: Patch, cells: Rect, level: int) -> NDArray[np.float32]:
    """From 0 to 1 for each cell, by the range of the four source pixels around it."""
    values = source.values
    corners = values[:, :-1, :-1], values[:, :-1, 1:], values[:, 1:, :-1], values[:, 1:, 1:]
    ranges = (np.maximum.reduce(corners) - np.minimum.reduce(corners)).max(axis=0)
    weights = ((ranges - _FAINT) / (_BOLD - _FAINT)).clip(0, 1).astype(np.float32)
    rows = (np.arange(cells.top, cells.bottom) >> level) - source.rect.top
    columns = (np.arange(cells.left, cells.right) >> level) - source.rect.left
    return np.asarray(weights[rows].take(columns, axis=1))


def _spanned(x: Axis, y: Axis, rect: Rect, fineness: int) -> Rect:
    left, right = x.span(rect.left, rect.right, fineness)
    top, bottom = y.span(rect.top, rect.bottom, fineness)
    return Rect(left, top, right, bottom)


def leads(source: Patch, level: int, cells: Rect, beta: float) -> tuple[Patch, Patch, Patch]:
    """The leads when the grid that `level` doublings made is doubled again.

    They are those of the falling line at each cell's centre, and of the level line at the points
    right of and below its first sample. The last two reach one cell further.
    """
    sides = cells.grown(0, 1)
    around = sides.grown(1)
    middles = around.grown(2, 1)
    grid = refine(source, level, doubling.needed_for_centres(middles), beta)
    centres = doubling.centres(grid, middles, beta)
    channels = (0,) * len(grid.planes)

    def place(patch: Patch, rect: Rect, offset: Offset) -> Place:
        return patch.planes, *patch.origin_of(rect.moved(*offset))

    def si(*lines: tuple[Patch, Offset, Offset]) -> Patch:
        """SI on two lines, each given by its patch, its first sample and its step."""
        out = Patch.empty(4, around, grid.planes.dtype)
        first, second = ((*place(patch, around, start), *by) for patch, start, by in lines)
        _smoothness(first, second, channels, around.width, out.planes)
        return out

    def lead(own: Patch, others: Patch, *offsets: Offset) -> Patch:
        out = Patch.empty(1, sides, grid.planes.dtype)
        near = tuple(place(others, sides, offset) for offset in offsets)
        weights = empty_planes(4, 1, sides.width, grid.planes.dtype)
        here = place(own, sides, (0, 0))
        _lead(here, near, channels, sides.width, float(beta), weights, out.planes)
        return out

    centre = si((grid, (-1, -1), (1, 1)), (grid, (2, -1), (-1, 1)))
    right = si((grid, (-1, 0), (1, 0)), (centres, (0, -2), (0, 1)))
    below = si((centres, (-2, 0), (1, 0)), (grid, (0, -1), (0, 1)))
    return (
        lead(centre, centre, (0, -1), (0, 1), (-1, 0), (1, 0)),
        lead(right, below, (0, -1), (1, 0), (1, -1), (0, 0)),
        lead(below, right, (-1, 0), (0, 1), (0, 0), (-1, 1)),
    )


@step
def _line(line: Any, y: int) -> Line:
    planes, top, x, dx, dy = line
    y += top
    return (
        row(planes, y, x),
        row(planes, y + dy, x + dx),
        row(planes, y + 2 * dy, x + 2 * dx),
        row(planes, y + 3 * dy, x + 3 * dx),
    )


@step
def _add_differences(line: Line, channel: int, x: int, sums: Any) -> Any:
    """Add one channel's (b − a)² and its two squared second differences."""
    a, b = line[1][channel, x], line[2][channel, x]
    slope = b - a
    back = (line[0][channel, x] - a) + slope
    ahead = (line[3][channel, x] - b) - slope
    return fma(slope, slope, sums[0]), fma(back, back, sums[1]), fma(ahead, ahead, sums[2])


@kernel
def _smoothness(first: Any, second: Any, channels: Channels, width: int, out: Planes) -> None:
    """The planes of `out` are the directions: back and ahead on each of the two lines."""
    for y in range(out.shape[1]):
        lines, si = (_line(first, y), _line(second, y)), row(out, y, 0)
        zero = fill(si, 0)
        for x in range(0, width, LANES):
            one = two = (zero, zero, zero)
            for channel in range(len(channels)):
                one = _add_differences(lines[0], channel, x, one)
                two = _add_differences(lines[1], channel, x, two)
            si[0, x], si[1, x] = fma(one[1], 13 / 12, one[0]), fma(one[2], 13 / 12, one[0])
            si[2, x], si[3, x] = fma(two[1], 13 / 12, two[0]), fma(two[2], 13 / 12, two[0])


@step
def _row_of(place: Place, y: int) -> Any:
    return row(place[0], place[1] + y, place[2])


@kernel
def _lead(
    si: Place, near: Any, channels: Channels, width: int, beta: float, weights: Planes, out: Planes
) -> None:
    w = row(weights, 0, 0)
    for y in range(out.shape[1]):
        rows = _row_of(near[0], y), _row_of(near[1], y), _row_of(near[2], y), _row_of(near[3], y)
        weigh(_row_of(si, y), rows, channels, width, beta, w)
        target = row(out, y, 0)
        for x in range(0, width, LANES):
            first, second = w[0, x] + w[1, x], w[2, x] + w[3, x]
            target[0, x] = (first - second) / (first + second)


@cache
def _shades() -> NDArray[np.uint32]:
    """A premultiplied pixel for each direction and strength."""
    colours = np.array([(*colour, 255) for _, colour in _LEGEND])
    alpha = 0.85 * np.linspace(0, 1, _STRENGTHS)[:, None]
    return np.asarray(np.rint(colours[:, None] * alpha), np.uint8).view(np.uint32).reshape(-1)


@kernel
def _paint(
    diagonal: Planes,
    right: Planes,
    below: Planes,
    weights: Any,
    rows: Any,
    columns: Any,
    shades: Any,
    out: Any,
    top: int,
    left: int,
) -> None:
    cells = np.empty(columns[-1] + 1, np.uint32)
    for y in range(len(rows)):
        j = rows[y]
        if y == 0 or j != rows[y - 1]:
            for i in range(len(cells)):
                level = (right[0, j, i] + right[0, j + 1, i]) + (
                    below[0, j, i] + below[0, j, i + 1]
                )
                slanted = abs(diagonal[0, j, i]) > abs(level) / 4
                lead = (diagonal[0, j, i] if slanted else level / 4) * weights[j, i]
                strength = abs(lead) * (_STRENGTHS - 1) + 0.5 if abs(lead) <= 1 else 0.0
                cells[i] = shades[np.uintp((2 * slanted + (lead < 0)) * _STRENGTHS + int(strength))]
        target = out[top + y, left:]
        for x in range(len(columns)):
            target[x] = cells[np.uintp(columns[x])]
