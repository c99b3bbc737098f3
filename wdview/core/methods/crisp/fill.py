"""Crisp, step 7: give each result pixel to the source pixel whose part of the cell it lies in.

The kernels start from nearest neighbour, and visit only the cells that differ from that. A result
pixel on the line between two pixel centres belongs to two cells, so the crack there decides it.
"""

import math
from typing import Any, NamedTuple

from wdview.core.kernels.jit import kernel
from wdview.core.kernels.scalar import Pointer, scalar
from wdview.core.methods.crisp.cells import (
    BRIDGE,
    COLUMN,
    CROSS,
    CUT,
    DIVIDER,
    FIRST,
    FLOATS,
    KIND,
    NUMBERS,
    OTHER,
    PLAIN,
    REST_LEFT,
    REST_RIGHT,
    ROW,
    SECOND,
    Cells,
)
from wdview.core.methods.crisp.curves import DIRECTION_X, DIRECTION_Y
from wdview.core.methods.crisp.grid import corner_pixel, crack_at
from wdview.core.methods.crisp.ramps import OFFSET

_TIE = 1e-6  # a place this near an outline is on it, and goes to the darker side
_ROUNDER = 1.5 * 2**44  # at this size, a float counts in 256ths


class Samples(NamedTuple):
    """Where the result pixels of one axis lie among the traced pixels."""

    starts: Pointer  # the first result pixel of each cell
    inside: Pointer  # the same, or the next if the first lies on the cell's side
    places: Pointer  # each result pixel's place in its cell, from −½ up to ½
    size: float  # of a result pixel
    stride: int  # from one to the next, in a plane of the result


class Layers(NamedTuple):
    """The traced pixels and the result: a plane for each channel, or one of words to be copied."""

    source: Pointer
    out: Pointer
    channels: int
    source_plane: int  # the length of a plane
    out_plane: int


# The apex; half of the chord; the bulge; the fillet's extent; ±½ for the side that it bends to.
_Curve = tuple[float, float, float, float, float, float, float, float]


@scalar
def _curve(floats: Pointer) -> _Curve:
    x0, y0, x, y, x1, y1 = floats[0], floats[1], floats[2], floats[3], floats[4], floats[5]
    hx, hy, bx, by = (x1 - x0) / 2, (y1 - y0) / 2, 2 * x - (x0 + x1), 2 * y - (y0 + y1)
    bend = hx * by - hy * bx
    side = 0.5 * ((bend > 1e-7) - (bend < -1e-7))  # less is only rounding, in a straight line
    return x, y, hx, hy, bx, by, max(abs(bend) * floats[6], 1e-9), side


@scalar
def _leftness(curve: _Curve, px: float, py: float) -> tuple[float, float]:
    """A value that is positive to the left of a curve, and a place's distance along the curve.

    Each leg's line gives a value. The nearer leg counts, and the fillet rounds the change-over.
    """
    x, y, hx, hy, bx, by, extent, side = curve
    dx, dy = px - x, py - y
    along = dx * by - dy * bx
    within = max(extent - abs(along), 0.0)
    return dx * hy - dy * hx - (abs(along) + within * within * (0.5 / extent)) * side, along


@scalar
def _parts(own: Pointer, width: int) -> tuple[int, int, int, int]:
    node = own[ROW] * width + own[COLUMN]
    return (
        corner_pixel(node, own[CUT], width),
        corner_pixel(node, own[OTHER], width),
        corner_pixel(node, own[REST_LEFT], width),
        corner_pixel(node, own[REST_RIGHT], width),
    )


@scalar
def _choose(keys: Pointer, leftness: float, left: int, right: int) -> int:
    is_left = (leftness > _TIE) | (leftness >= -_TIE) & (keys[left] < keys[right])
    return (right, left)[is_left]


@scalar
def _span(samples: Samples, cell: int, floats: Pointer, pad: float) -> tuple[int, int]:
    """Along one axis, the result pixels that can lie between a curve and the cracks it follows.

    `pad` is how far a result pixel reaches from its centre, as a share of its size.
    """
    low, high = min(floats[0], floats[2], floats[4], 0.0), max(floats[0], floats[2], floats[4], 0.0)
    first, stop, scale = samples.inside[cell], samples.starts[cell + 1], 1 / samples.size
    origin = samples.places[max(min(first, stop - 1), 0)]
    # Adding 1024 makes `int` round down below zero too. The 1e-3 takes in the ties.
    start = first + int((low - origin) * scale + (1025 - 1e-3 - pad)) - 1024
    end = first + int((high - origin) * scale + (1025 + 1e-3 + pad)) - 1024
    return max(start, first), min(end, stop)


@scalar
def _pick_plain(
    own: Pointer, floats: Pointer, keys: Pointer, width: int, x: Samples, y: Samples, to: Layers
) -> None:
    """Six cells in seven have one outline, so they have a loop of their own."""
    (cut, _, rest, _), column, row = _parts(own, width), own[COLUMN], own[ROW]
    first, tie = _curve(floats), (_TIE, -_TIE)[keys[cut] < keys[rest]]
    (left, right), (top, bottom) = _span(x, column, floats, 0), _span(y, row, floats + 1, 0)
    i, j = left, top
    for _ in range(max(right - left, 0) * (bottom - top)):  # one loop's end is guessed wrong once
        px, py = x.places[i], y.places[j]
        found = (rest, cut)[_leftness(first, px, py)[0] > tie]
        near = (row + (py >= 0)) * width + column + (px >= 0)
        to.out[j * y.stride + i] = to.source[_unless_alike(keys, found, near)]
        i, j = (i + 1, left)[i + 1 == right], j + (i + 1 == right)


@scalar
def _unless_alike(keys: Pointer, found: int, near: int) -> int:
    """Of two palette entries with one colour, each keeps its own pixels."""
    return (near, found)[keys[found] != keys[near]]


@scalar
def _pick_junction(
    own: Pointer, floats: Pointer, keys: Pointer, width: int, x: Samples, y: Samples, to: Layers
) -> None:
    (cut, other, left, right), kind, column, row = (
        _parts(own, width),
        own[KIND],
        own[COLUMN],
        own[ROW],
    )
    first, divider = _curve(floats + FIRST), _curve(floats + DIVIDER)
    second = _curve(floats + SECOND * (kind == BRIDGE))
    for at in range(FIRST, FLOATS, SECOND if kind == BRIDGE else DIVIDER):
        (start, stop), (top, bottom) = (
            _span(x, column, floats + at, 0),
            _span(y, row, floats + at + 1, 0),
        )
        for j in range(top, bottom):
            py, line = y.places[j], to.out + j * y.stride
            for i in range(start, stop):
                px = x.places[i]
                one, half = _leftness(first, px, py)[0], _leftness(divider, px, py)[0]
                rest = _choose(keys, half, left, right)
                inner = _choose(keys, half, cut, other) if kind == CROSS else cut
                found = _choose(keys, one, inner, rest)
                if kind == BRIDGE:
                    two = _leftness(second, px, py)[0]
                    found = _choose(keys, one - two, found, _choose(keys, two, other, rest))
                near = (row + (py >= 0)) * width + column + (px >= 0)
                line[i] = to.source[_unless_alike(keys, found, near)]


@scalar
def _left_share(curve: _Curve, px: float, py: float, width: float, height: float) -> float:
    """The part of a pixel that lies to the left of a curve."""
    _, _, hx, hy, bx, by, extent, side = curve
    value, along = _leftness(curve, px, py)
    leg = min(max(along * (1 / extent), -1.0), 1.0) * side
    return _share(value, (hy - leg * by) * width, (hx - leg * bx) * height)


@scalar
def _share(value: float, change_x: float, change_y: float) -> float:
    """The part of a pixel in which a value is positive, given its change across the pixel.

    It comes in 256ths, so that products of shares are exact and a mirrored sprite rounds alike.
    """
    share = value / math.sqrt(change_x * change_x + change_y * change_y + 1e-20)
    return (min(max(share, -0.5), 0.5) + _ROUNDER) - _ROUNDER + 0.5


@scalar
def _blend(own: Pointer, floats: Pointer, width: int, x: Samples, y: Samples, to: Layers) -> None:
    """Mix the four pixels around a cell by how much of each result pixel they cover."""
    (a, b, c, d), kind, column, row = _parts(own, width), own[KIND], own[COLUMN], own[ROW]
    if kind == CROSS:  # opposite corners are summed first, in whichever way the cell is turned
        b, d = d, b
    first, divider = _curve(floats + FIRST), _curve(floats + DIVIDER * (kind != PLAIN))
    second = _curve(floats + SECOND * (kind == BRIDGE))
    start, stop, top, bottom = (
        x.inside[column],
        x.starts[column + 1],
        y.inside[row],
        y.starts[row + 1],
    )
    if kind == PLAIN:
        (start, stop), (top, bottom) = (
            _span(x, column, floats, 0.49),
            _span(y, row, floats + 1, 0.49),
        )
    for j in range(top, bottom):
        for i in range(start, stop):
            px, py, two, half = x.places[i], y.places[j], 0.0, 1.0
            one = _left_share(first, px, py, x.size, y.size)
            if kind != PLAIN:
                half = _left_share(divider, px, py, x.size, y.size)
            if kind == BRIDGE:
                two = _left_share(second, px, py, x.size, y.size)
                excess = max(one + two - 1, 0.0) / 2
                one, two = one - excess, two - excess
            rest = 1 - (one + two)
            left, right = rest * half, rest * (1 - half)
            if kind == CROSS:
                one, two, right = one * half, right, one * (1 - half)
            for channel in range(to.channels):
                v = to.source + channel * to.source_plane
                mixed = (one * v[a] + two * v[b]) + (left * v[c] + right * v[d])
                to.out[channel * to.out_plane + j * y.stride + i] = mixed


@scalar
def _pick_all(
    cells: Cells,
    count: int,
    keys: Pointer,
    width: int,
    x: Samples,
    y: Samples,
    to: Layers,
    columns: Pointer,
    rows: Pointer,
    size: tuple[int, int],
) -> None:
    done = 0
    for cell in range(count + 1):
        own, floats = cells.numbers + NUMBERS * cell, cells.curves + FLOATS * cell
        # Nearest neighbour keeps just ahead of the cells, which then find its rows in the cache.
        needed = y.starts[own[ROW] + 1] if cell < count else size[1]
        while done < needed:
            line, names = to.out + done * y.stride, to.source + rows[done] * width
            for i in range(size[0]):
                line[i] = names[columns[i]]
            done += 1
            while done < size[1] and rows[done] == rows[done - 1]:
                for i in range(size[0]):
                    to.out[done * y.stride + i] = line[i]
                done += 1
        if cell == count:
            break
        if own[KIND] == PLAIN:
            _pick_plain(own, floats, keys, width, x, y, to)
        else:
            _pick_junction(own, floats, keys, width, x, y, to)


@scalar
def _blend_all(cells: Cells, count: int, width: int, x: Samples, y: Samples, to: Layers) -> None:
    for cell in range(count):
        _blend(cells.numbers + NUMBERS * cell, cells.curves + FLOATS * cell, width, x, y, to)


@scalar
def _fill_sides(
    ways: Pointer,
    count: int,
    planes: Pointer,
    plane: int,
    keys: Pointer,
    width: int,
    across: Samples,
    along: Samples,
    axis: int,
    blend: bool,
    to: Layers,
) -> None:
    """Fill the result pixels that lie between two pixel centres, side by side if `axis` is 0."""
    runs, rises = planes + (DIRECTION_Y - axis) * plane, planes + (DIRECTION_X + axis) * plane
    for slot in range(count):
        heading = ways[slot] & 3
        if ways[slot] < 0 or heading & 1 != axis:
            continue
        near = crack_at(ways[slot] >> 2, heading ^ 2, width) >> 1
        far, row = near + (width if axis else 1), near // width
        cell, line = (row, near - row * width) if axis else (near - row * width, row)
        if along.starts[line] == along.inside[line]:
            continue
        offset = planes[OFFSET * plane + slot] * (1 if heading >= 2 else -1)  # right, or down
        tilt = rises[slot] / max(abs(runs[slot]), 1e-9) * along.size
        for i in range(across.inside[cell], across.starts[cell + 1]):
            beyond = across.places[i] - offset
            out = to.out + (i * across.stride + along.starts[line] * along.stride)
            share = (
                _share(beyond, across.size, tilt)
                if blend
                else _choose(keys, beyond, far, near) == far
            )
            for channel in range(to.channels):
                v = to.source + channel * to.source_plane
                out[channel * to.out_plane] = share * v[far] + (1 - share) * v[near]


@kernel
def pick_cells(*arguments: Any) -> None:
    _pick_all(*arguments)


@kernel
def blend_cells(*arguments: Any) -> None:
    _blend_all(*arguments)


@kernel
def fill_sides(*arguments: Any) -> None:
    _fill_sides(*arguments)
