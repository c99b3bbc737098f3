"""Crisp, step 4: turn the outlines around one node into curves that share out its cell.

A cell is the unit square between four pixel centres, with its node at (0, 0). It has up to three
curves. The *first* and the *second* each cut a part off, and the *divider* splits what is left
(and the first's part too, where two outlines cross). Each part goes to one corner's pixel.
"""

import numpy as np
from numpy.typing import NDArray

from wdview.core.jit import kernel, step
from wdview.core.methods.crisp_links import END, Floats, Ways, corner_pixel, way_out

Point = tuple[float, float]
Curves = NDArray[np.float64]  # (cells, 3, FIELDS)
Owners = NDArray[np.int32]  # (cells, 8)

FIRST, SECOND, DIVIDER = 0, 1, 2
# A curve is a cubic over its chord. The fields: the chord's middle; half of the chord over its
# squared length; the slopes against the chord at its two ends; its sharpness.
FIELDS = 7
# The fields of `Owners`. A pair is for the divider's left and its right.
NODE, CUT, REST, SECOND_CUT, HAS_SECOND, HAS_DIVIDER = 0, 1, 3, 5, 6, 7


@step
def read_curve(curves: Curves, cell: int, which: int) -> tuple[float, ...]:
    c = curves[cell, which]
    return c[0], c[1], c[2], c[3], c[4], c[5], c[6]


@step
def height(start: float, end: float, sharpness: float, s: float) -> tuple[float, float]:
    """How far a curve is right of its chord at s, from −1 to 1, and its slope there."""
    s = min(max(s, -1.0), 1.0)
    even, odd = (start - end) / 4, (start + end) / -4
    value = (1 - s * s) * (even + odd * s)
    slope = odd * (1 - 3 * (s * s)) - 2 * even * s
    if sharpness > 0:
        one, other = start * (1 + s), end * (s - 1)
        value += sharpness * ((one if abs(one) < abs(other) else other) - value)
        side = start if abs(one) < abs(other) else end if abs(other) < abs(one) else 0.0
        slope += sharpness * (side - slope)
    return value, slope


@step
def leftness(curve: tuple[float, ...], x: float, y: float) -> tuple[float, float]:
    """A value that is positive to the left of a curve, and the curve's slope beside (x, y)."""
    middle_x, middle_y, hx, hy, start, end, sharpness = curve
    dx, dy = x - middle_x, y - middle_y
    value, slope = height(start, end, sharpness, dx * hx + dy * hy)
    return value - (dy * hx - dx * hy), slope


@step
def _gate(offsets: Floats, slopes: Floats, way: int) -> tuple[Point, Point]:
    """Where the outline on a way out of the node leaves the cell, and in which direction."""
    sign = 2.0 * (way & 1) - 1
    offset, rise = offsets[way >> 1], sign * slopes[way >> 1]
    if way & 2:
        return (sign / 2, offset), (sign, rise)
    return (offset, sign / 2), (rise, sign)


@step
def _slope_against(direction: Point, hx: float, hy: float) -> float:
    along = direction[0] * hx + direction[1] * hy
    across = direction[1] * hx - direction[0] * hy
    return across / max(along, abs(across) / 1.5, 1e-9)


@step
def _set_line(curve: Floats, start: Point, end: Point) -> None:
    hx, hy = (end[0] - start[0]) / 2, (end[1] - start[1]) / 2
    squared = max(hx * hx + hy * hy, 1e-12)
    curve[0], curve[1] = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
    curve[2], curve[3] = hx / squared, hy / squared
    curve[4] = curve[5] = curve[6] = 0


@step
def _point_on(curve: Floats, s: float) -> Point:
    squared = curve[2] * curve[2] + curve[3] * curve[3]
    hx, hy, away = (
        curve[2] / squared,
        curve[3] / squared,
        height(curve[4], curve[5], curve[6], s)[0],
    )
    return curve[0] + (s * hx - away * hy), curve[1] + (s * hy + away * hx)


@step
def _meeting(curve: Floats, start: Point, direction: Point) -> Point:
    """The point of a curve that a stem heads for, kept away from the curve's ends."""
    dx, dy, hx, hy = start[0] - curve[0], start[1] - curve[1], curve[2], curve[3]
    gap, closing = dy * hx - dx * hy, direction[1] * hx - direction[0] * hy
    s = dx * hx + dy * hy
    if gap * closing > 0:
        s -= gap / closing * (direction[0] * hx + direction[1] * hy)
    return _point_on(curve, min(max(s, -0.7), 0.7))


@kernel
def _set_curve(
    curve: Floats,
    offsets: Floats,
    slopes: Floats,
    corners: Floats,
    node: int,
    width: int,
    entry: int,
    leave: int,
) -> None:
    """The curve from side `entry` to side `leave`. Corners `entry` to `leave` − 1 are left of it."""
    way = way_out(node, entry, width)
    start, backward = _gate(offsets, slopes, way)
    end, forward = _gate(offsets, slopes, way_out(node, leave, width))
    _set_line(curve, start, end)
    curve[4] = _slope_against(backward, -curve[2], -curve[3])
    curve[5] = _slope_against(forward, curve[2], curve[3])
    curve[6] = corners[way ^ 1] if curve[4] * curve[5] < 0 else 0


@kernel
def shape_cells(
    nodes: Ways,
    keys: Floats,
    following: Ways,
    offsets: Floats,
    slopes: Floats,
    corners: Floats,
    width: int,
    curves: Curves,
    owners: Owners,
) -> None:
    for cell in range(len(nodes)):
        node, own = int(nodes[cell]), owners[cell]
        first, second, divider = curves[cell, FIRST], curves[cell, SECOND], curves[cell, DIVIDER]
        entry, span, stem, linked = -1, 0, -1, 0
        for side in range(4):
            after = following[way_out(node, side, width) ^ 1]
            if after == END:
                if (
                    keys[corner_pixel(node, side, width)]
                    != keys[corner_pixel(node, side + 3, width)]
                ):
                    stem = side
                continue
            linked += 1
            if after == way_out(node, side + 1, width):
                entry, span = side, 1
            elif after == way_out(node, side + 2, width):
                entry, span = side, 2
        if span == 2 and stem == (entry + 1) & 3:
            entry += 2  # so that the stem is on the right
        own[NODE], own[HAS_SECOND], own[HAS_DIVIDER] = node, 0, 0
        own[CUT] = own[CUT + 1] = own[SECOND_CUT] = entry & 3
        own[REST] = own[REST + 1] = (entry + 3) & 3
        _set_curve(first, offsets, slopes, corners, node, width, entry, entry + span)
        if stem >= 0:
            left, right = stem, (stem + 3) & 3
            start, direction = _gate(offsets, slopes, way_out(node, stem, width))
            end = _meeting(first, start, direction)
        elif linked == 4 and span == 1:
            _set_curve(second, offsets, slopes, corners, node, width, entry + 2, entry + 3)
            own[HAS_SECOND], own[SECOND_CUT] = 1, (entry + 2) & 3
            left, right = (entry + 1) & 3, (entry + 3) & 3
            start, end = _point_on(first, 0.0), _point_on(second, 0.0)
        else:
            if linked == 4:
                _set_curve(divider, offsets, slopes, corners, node, width, entry + 1, entry + 3)
                own[HAS_DIVIDER], own[CUT], own[REST] = 1, (entry + 1) & 3, (entry + 2) & 3
            continue
        left_key, right_key = (
            keys[corner_pixel(node, left, width)],
            keys[corner_pixel(node, right, width)],
        )
        _set_line(divider, start, end)
        own[HAS_DIVIDER], own[REST], own[REST + 1] = left_key != right_key, left, right
