"""Crisp, step 6: give each result pixel to the source pixel whose part of the cell it lies in.

The kernels start from nearest neighbour, and visit only the cells that differ from that. They
write a vector of result pixels at a time, and put back those that lie past the cell. A result pixel
on the line between two pixel centres belongs to two cells, so only the crack there decides it.

`source` has a plane for each channel. To pick, its one plane holds the pixels' names: whole
numbers, whose bits are moved about as floats but never computed with.
"""

import math
from typing import NamedTuple

from wdview.core.kernels.jit import kernel, step
from wdview.core.kernels.simd import Vector, absolute, fill, maximum, minimum, row, sqrt, where
from wdview.core.methods.crisp.cells import (
    BRIDGE,
    COLUMN,
    CROSS,
    CUT,
    DIVIDER,
    FIRST,
    KIND,
    OTHER,
    PLAIN,
    REST_LEFT,
    REST_RIGHT,
    ROW,
    SECOND,
    Cells,
)
from wdview.core.methods.crisp.curves import DIRECTION_X, DIRECTION_Y
from wdview.core.methods.crisp.grid import Numbers, corner_pixel, crack_at
from wdview.core.methods.crisp.ramps import OFFSET
from wdview.core.methods.flat_colours import Keys
from wdview.core.methods.pointers import Pointer, pointer
from wdview.core.patch import LANES, Planes

_TIE = 1e-6  # a place this near an outline is on it, and goes to the darker side


class Samples(NamedTuple):
    """Where the result pixels of one axis lie in the window."""

    starts: Numbers  # the first pixel of each cell
    inside: Numbers  # the same, or the next if the first lies on the cell's side
    places: Planes  # one row: each pixel's place in its cell, from −½ up to ½
    size: float  # of a pixel
    stride: int  # from one pixel to the next, in a plane of the result


# The apex; half of the chord; the bulge; the fillet's extent, and ±½ for the side it bends to.
_Curve = tuple[float, float, float, float, float, float, float, float]


@step
def _curve(floats: Pointer, at: int) -> _Curve:
    x0, y0, x, y = floats[at], floats[at + 1], floats[at + 2], floats[at + 3]
    x1, y1 = floats[at + 4], floats[at + 5]
    hx, hy, bx, by = (x1 - x0) / 2, (y1 - y0) / 2, 2 * x - (x0 + x1), 2 * y - (y0 + y1)
    bend = hx * by - hy * bx
    side = 0.5 * ((bend > 1e-7) - (bend < -1e-7))  # the rest is rounding, in a straight line
    return x, y, hx, hy, bx, by, max(abs(bend) * floats[at + 6], 1e-9), side


@step
def _leftness(curve: _Curve, px: Vector, py: Vector) -> tuple[Vector, Vector]:
    """A value that is positive to the left of a curve, and a place's distance along the curve.

    Each leg's line gives a value. The nearer leg counts, and the fillet rounds the change-over.
    """
    x, y, hx, hy, bx, by, extent, side = curve
    dx, dy = px - x, py - y
    along = dx * by - dy * bx
    within = maximum(extent - absolute(along), 0)
    return dx * hy - dy * hx - (absolute(along) + within * within * (0.5 / extent)) * side, along


@step
def _choose(leftness: Vector, left: Vector, right: Vector) -> Vector:
    return where(leftness > _TIE, left, where(leftness < -_TIE, right, minimum(left, right)))


@kernel
def pick_cells(
    cells: Cells, all_keys: Keys, x: Samples, y: Samples, source: Planes, out: Planes, table: Planes
) -> None:
    """Corners go by their rank in darkness here. `table` is scratch, and holds 0, 1, 2 … first."""
    keys, names, width = pointer(all_keys, 0), pointer(source, 0), all_keys.shape[1]
    x_starts, x_inside, xs = pointer(x.starts, 0), pointer(x.inside, 0), row(x.places, 0, 0)
    y_starts, y_inside, ys = pointer(y.starts, 0), pointer(y.inside, 0), pointer(y.places, 0)
    target, lanes = row(out, 0, 0), row(table, 0, 0)[0, 0]
    ranks, named = pointer(table, 1), pointer(table, 2)
    for cell in range(len(cells.numbers)):
        own, floats = pointer(cells.numbers, cell), pointer(cells.curves, cell)
        kind, node = own[KIND], own[ROW] * width + own[COLUMN]
        a, b, c, d = keys[node], keys[node + 1], keys[node + width], keys[node + width + 1]
        for corner in range(4):
            pixel = corner_pixel(node, corner, width)
            key = keys[pixel]
            ranks[corner] = rank = (a < key) + (b < key) + (c < key) + (d < key)
            named[rank] = names[pixel]
        cut, other = fill(lanes, ranks[own[CUT]]), fill(lanes, ranks[own[OTHER]])
        left, right = fill(lanes, ranks[own[REST_LEFT]]), fill(lanes, ranks[own[REST_RIGHT]])
        first = second = divider = _curve(floats, FIRST)
        if kind != PLAIN:
            second, divider = _curve(floats, SECOND * (kind == BRIDGE)), _curve(floats, DIVIDER)
        stop = x_starts[own[COLUMN] + 1]
        for i in range(x_inside[own[COLUMN]], stop, LANES):
            px, is_inside = xs[0, i], lanes < stop - i
            upper, lower = where(px < 0, ranks[3], ranks[0]), where(px < 0, ranks[2], ranks[1])
            for j in range(y_inside[own[ROW]], y_starts[own[ROW] + 1]):
                py = fill(px, ys[j])
                one, inner, rest = _leftness(first, px, py)[0], cut, left
                if kind != PLAIN:
                    half = _leftness(divider, px, py)[0]
                    rest = _choose(half, left, right)
                    inner = _choose(half, cut, other) if kind == CROSS else cut
                found = _choose(one, inner, rest)
                if kind == BRIDGE:
                    two = _leftness(second, px, py)[0]
                    found = _choose(one - two, found, _choose(two, other, rest))
                # Of two palette entries with one colour, each keeps its own pixels.
                change = where(is_inside, absolute(found - (upper if ys[j] < 0 else lower)), 0)
                dark = where(found < 0.5, named[0], named[1])
                name = where(found < 1.5, dark, where(found < 2.5, named[2], named[3]))
                at = j * y.stride + i
                target[0, at] = where(change > 0, name, target[0, at])


@step
def _left_share(curve: _Curve, px: Vector, py: Vector, width: float, height: float) -> Vector:
    """The part of a pixel that lies to the left of a curve.

    It comes in 256ths, so that products of shares are exact and a mirrored sprite rounds alike.
    """
    _, _, hx, hy, bx, by, extent, side = curve
    value, along = _leftness(curve, px, py)
    leg = minimum(maximum(along * (1 / extent), -1), 1) * side
    change_x, change_y = (hy - leg * by) * width, (hx - leg * bx) * height
    share = value / sqrt(change_x * change_x + change_y * change_y + 1e-20)
    share = minimum(maximum(share, -0.5), 0.5)
    rounder = fill(px, 1.5 * 2**15)
    return ((share + rounder) - rounder) + 0.5


@kernel
def blend_cells(
    cells: Cells, x: Samples, y: Samples, source: Planes, out: Planes, table: Planes
) -> None:
    """Mix the four pixels around each cell by how much of a result pixel each one covers."""
    x_starts, x_inside, xs = pointer(x.starts, 0), pointer(x.inside, 0), row(x.places, 0, 0)
    y_starts, y_inside, ys = pointer(y.starts, 0), pointer(y.inside, 0), pointer(y.places, 0)
    target, lanes, width = row(out, 0, 0), row(table, 0, 0)[0, 0], source.shape[2]
    for cell in range(len(cells.numbers)):
        own, floats = pointer(cells.numbers, cell), pointer(cells.curves, cell)
        kind, node = own[KIND], own[ROW] * width + own[COLUMN]
        a, b = corner_pixel(node, own[CUT], width), corner_pixel(node, own[OTHER], width)
        c, d = corner_pixel(node, own[REST_LEFT], width), corner_pixel(node, own[REST_RIGHT], width)
        if kind == CROSS:  # opposite corners are summed first, in whichever way the cell is turned
            b, d = d, b
        first = second = divider = _curve(floats, FIRST)
        if kind != PLAIN:
            second, divider = _curve(floats, SECOND * (kind == BRIDGE)), _curve(floats, DIVIDER)
        stop = x_starts[own[COLUMN] + 1]
        for i in range(x_inside[own[COLUMN]], stop, LANES):
            px, is_inside = xs[0, i], lanes < stop - i
            for j in range(y_inside[own[ROW]], y_starts[own[ROW] + 1]):
                py, two, half = fill(px, ys[j]), fill(px, 0), fill(px, 1)
                one = _left_share(first, px, py, x.size, y.size)
                if kind != PLAIN:
                    half = _left_share(divider, px, py, x.size, y.size)
                if kind == BRIDGE:
                    two = _left_share(second, px, py, x.size, y.size)
                    excess = maximum(one + two - 1, 0) * 0.5
                    one, two = one - excess, two - excess
                rest = 1 - (one + two)
                left, right = rest * half, rest * (1 - half)
                if kind == CROSS:
                    one, two, right = one * half, right, one * (1 - half)
                at = j * y.stride + i
                for channel in range(len(source)):
                    v = pointer(source, channel)
                    mixed = (one * v[a] + two * v[b]) + (left * v[c] + right * v[d])
                    target[channel, at] = where(is_inside, mixed, target[channel, at])


@kernel
def fill_sides(
    all_ways: Numbers,
    planes: Planes,
    all_keys: Keys,
    across: Samples,
    along: Samples,
    axis: int,
    blend: bool,
    source: Planes,
    out: Planes,
) -> None:
    """Fill the result pixels that lie between two pixel centres, side by side if `axis` is 0."""
    ways, keys, width = pointer(all_ways, 0), pointer(all_keys, 0), all_keys.shape[1]
    offsets, places = pointer(planes, OFFSET), pointer(across.places, 0)
    runs, rises = pointer(planes, DIRECTION_Y - axis), pointer(planes, DIRECTION_X + axis)
    starts, inside = pointer(across.starts, 0), pointer(across.inside, 0)
    lines, past_lines = pointer(along.starts, 0), pointer(along.inside, 0)
    for slot in range(len(all_ways)):
        heading = ways[slot] & 3
        if ways[slot] < 0 or heading & 1 != axis:
            continue
        near = crack_at(ways[slot] >> 2, heading ^ 2, width) >> 1
        far, pixel_y = near + (width if axis else 1), near // width
        cell, line = (
            (pixel_y, near - pixel_y * width) if axis else (near - pixel_y * width, pixel_y)
        )
        if lines[line] == past_lines[line]:
            continue
        offset = offsets[slot] if heading >= 2 else -offsets[slot]  # to the right, or down
        tilt = rises[slot] / max(abs(runs[slot]), 1e-9) * along.size
        change = math.sqrt(across.size * across.size + tilt * tilt)
        for i in range(inside[cell], starts[cell + 1]):
            beyond, at = places[i] - offset, i * across.stride + lines[line] * along.stride
            is_far = beyond > (-_TIE if keys[far] < keys[near] else _TIE)
            share = 0.5 + int(min(max(beyond / change, -0.5), 0.5) * 256) / 256
            for channel in range(len(source)):
                v, target = pointer(source, channel), pointer(out, channel)
                if blend:
                    target[at] = share * v[far] + (1 - share) * v[near]
                else:
                    target[at] = v[far if is_far else near]
