"""Crisp, step 4: turn the outlines around one node into curves that share out its cell.

A cell is the unit square between four pixel centres, with its node at (0, 0). It has up to three
curves. The *first* and the *second* each cut a part off, and the *divider* splits what is left
(and the first's part too, where two outlines cross). Each part goes to one corner's pixel.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdview.core.kernels.jit import kernel, step
from wdview.core.methods.crisp.links import END, Floats, Links, Ways, as_int, corner_pixel, way_out
from wdview.core.methods.crisp.outlines import Outlines

Point = tuple[float, float]
# A cubic over its chord: the chord's middle; half of the chord, divided by that half's squared
# length; the slopes against the chord at the two ends; and how far it is drawn out to a corner.
Curve = tuple[float, float, float, float, float, float, float]
FIRST, SECOND, DIVIDER = 0, 1, 2

# A cell's node, a bit for each curve that it has, and the corner that gets each part. `CUT` and
# `REST` are pairs, for the divider's left and its right.
Owners = NDArray[np.int32]
NODE, CURVES, CUT, REST, SECOND_CUT = 0, 1, 2, 4, 6


class Cells(NamedTuple):
    """The cells that have outlines, and what they share with the cells beside them."""

    owners: Owners  # (cells, 7)
    curves: Floats  # (cells, 3, 7)
    width: int
    keys: Floats
    offsets: Floats
    slopes: Floats


def shape_cells(links: Links, outlines: Outlines, margin: int) -> Cells:
    """Shape the cells between the pixels that lie `margin` or more inside the window."""
    nodes = _busy_nodes(links.keys, links.width, margin)
    owners, curves = np.empty((len(nodes), 7), np.int32), np.empty((len(nodes), 3, 7))
    _shape(nodes, links, outlines, owners, curves)
    return Cells(owners, curves, links.width, links.keys, outlines.offsets, outlines.slopes)


@kernel
def _busy_nodes(keys: Floats, width: int, margin: int) -> Ways:
    """The nodes whose four pixels are not all of one colour."""
    found, count = np.empty(len(keys), np.int32), 0
    for y in range(margin, len(keys) // width - margin - 1):
        for n in range(y * width + margin, (y + 1) * width - margin - 1):
            found[count], key = n, keys[n]
            count += (key != keys[n + 1]) | (key != keys[n + width]) | (key != keys[n + width + 1])
    return found[:count]


@step
def curve_of(fields: Floats) -> Curve:
    return fields[0], fields[1], fields[2], fields[3], fields[4], fields[5], fields[6]


@step
def _height(start: float, end: float, sharpness: float, s: float) -> tuple[float, float]:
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
def leftness(curve: Curve, x: float, y: float) -> tuple[float, float]:
    """A value that is positive to the left of a curve, and the curve's slope beside (x, y)."""
    middle_x, middle_y, hx, hy, start, end, sharpness = curve
    dx, dy = x - middle_x, y - middle_y
    value, slope = _height(start, end, sharpness, dx * hx + dy * hy)
    return value - (dy * hx - dx * hy), slope


@step
def _gate(outlines: Outlines, way: int) -> tuple[Point, Point]:
    """Where the outline on a way out of the node leaves the cell, and in which direction."""
    sign = 2.0 * (way & 1) - 1
    offset, rise = outlines.offsets[way >> 1], sign * outlines.slopes[way >> 1]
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
def _point_beside(curve: Floats, s: float, away: float) -> Point:
    squared = curve[2] * curve[2] + curve[3] * curve[3]
    hx, hy = curve[2] / squared, curve[3] / squared
    return curve[0] + (s * hx - away * hy), curve[1] + (s * hy + away * hx)


@step
def _point_on(curve: Floats, s: float) -> Point:
    return _point_beside(curve, s, _height(curve[4], curve[5], curve[6], s)[0])


@step
def _aim(curve: Floats, start: Point, backward: Point, limit: float) -> float:
    """Where on a curve's chord a ray lands, kept within ±`limit`."""
    dx, dy, hx, hy = start[0] - curve[0], start[1] - curve[1], curve[2], curve[3]
    gap, closing = dy * hx - dx * hy, backward[1] * hx - backward[0] * hy
    s = dx * hx + dy * hy
    if gap * closing > 0:
        s -= gap / closing * (backward[0] * hx + backward[1] * hy)
    return float(min(max(s, -limit), limit))


@step
def _meeting(curve: Floats, start: Point, backward: Point) -> Point:
    """The point that a stem heads for.

    It meets the curve well away from the ends, which avoids a thin wedge. Its line then crosses
    the chord too; otherwise it would come out of the curve again and cut off a sliver.
    """
    x, y = _point_on(curve, _aim(curve, start, backward, 0.5))
    return _point_beside(curve, _aim(curve, start, (start[0] - x, start[1] - y), 0.75), 0.0)


@step
def _set_curve(
    curve: Floats, outlines: Outlines, node: int, width: int, entry: int, leave: int
) -> None:
    """Join side `entry` to side `leave`. Corners `entry` to ``leave − 1`` lie to the left."""
    way = way_out(node, entry, width)
    start, backward = _gate(outlines, way)
    end, forward = _gate(outlines, way_out(node, leave, width))
    _set_line(curve, start, end)
    curve[4] = _slope_against(backward, -curve[2], -curve[3])
    curve[5] = _slope_against(forward, curve[2], curve[3])
    curve[6] = outlines.corners[way ^ 1] if curve[4] * curve[5] < 0 else 0


@step
def _differ(links: Links, node: int, one: int, other: int) -> bool:
    keys, width = links.keys, links.width
    return bool(keys[corner_pixel(node, one, width)] != keys[corner_pixel(node, other, width)])


@step
def _layout(links: Links, node: int) -> tuple[int, int, int, int]:
    """The first outline's entry side and span of corners; the count of linked sides; any stem."""
    entry, span, linked, stem = 0, 0, 0, -1
    for side in range(4):
        after = links.following[way_out(node, side, links.width) ^ 1]
        if after == END:
            stem = side if _differ(links, node, side, side + 3) else stem
            continue
        linked += 1
        for turn in 1, 2:
            if after == way_out(node, side + turn, links.width):
                entry, span = side, turn
    if span == 2 and stem == (entry + 1) & 3:
        entry ^= 2  # so that the stem is on the right
    return entry, span, linked, stem


@kernel
def _shape(nodes: Ways, links: Links, outlines: Outlines, owners: Owners, curves: Floats) -> None:
    for cell in range(len(nodes)):
        _shape_cell(as_int(nodes[cell]), links, outlines, owners[cell], curves[cell])


@step
def _shape_cell(node: int, links: Links, outlines: Outlines, own: Owners, curves: Floats) -> None:
    entry, span, linked, stem = _layout(links, node)
    own[NODE], own[CURVES] = node, 0
    own[CUT] = own[CUT + 1] = own[SECOND_CUT] = entry
    own[REST] = own[REST + 1] = (entry + 3) & 3
    for number in range(linked // 2):
        # A second outline is opposite the first if both turn, and across it if neither does.
        which, side = number * span, entry + number * (3 - span)
        _set_curve(curves[which], outlines, node, links.width, side, side + span)
        own[CURVES] |= 1 << which
    if linked == 4 and span == 2:
        own[CUT], own[REST] = (entry + 1) & 3, (entry + 2) & 3
    elif linked == 4:
        own[SECOND_CUT], own[REST] = entry ^ 2, (entry + 1) & 3
        if _differ(links, node, entry + 1, entry + 3):
            _set_line(
                curves[DIVIDER], _point_on(curves[FIRST], 0.0), _point_on(curves[SECOND], 0.0)
            )
            own[CURVES] |= 1 << DIVIDER
    elif stem >= 0:
        start, direction = _gate(outlines, way_out(node, stem, links.width))
        _set_line(curves[DIVIDER], start, _meeting(curves[FIRST], start, direction))
        own[CURVES] |= 1 << DIVIDER
        own[REST], own[REST + 1] = stem, (stem + 3) & 3
