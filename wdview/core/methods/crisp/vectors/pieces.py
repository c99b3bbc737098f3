"""The borders between a picture's colours, as straight and parabolic pieces within a box."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdview.core.catalog.registry import find_method
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Axis, Rect
from wdview.core.methods.crisp import cells
from wdview.core.methods.crisp.tracing import trace
from wdview.core.tiles import convert
from wdview.core.tiles.tile import Tile

CLEAR = 0  # the number of the colour that is never painted
OUTSIDE = -1  # in place of a colour, beyond the box
_CORNERS = (0, 1), (1, 1), (1, 0), (0, 0)  # of a cell, as rows and columns

Arc = tuple[complex, complex, complex]  # a quadratic Bézier curve: start, control point, end
Numbered = NDArray[np.intp]  # (rows, columns): the number of each pixel's colour


class Piece(NamedTuple):
    arc: Arc
    left: int  # the colour on that side
    right: int

    def turned(self) -> "Piece":
        return Piece(self.arc[::-1], self.right, self.left)


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def within(self, rect: Rect) -> "Box":
        return Box(*map(max, self[:2], rect[:2]), *map(min, self[2:], rect[2:]))

    @property
    def empty(self) -> bool:
        return min(self.right - self.left, self.bottom - self.top) < 0.01

    def holds(self, point: complex) -> bool:
        return self.left < point.real < self.right and self.top < point.imag < self.bottom

    @property
    def pixels(self) -> Rect:
        """Those that it touches."""
        return Rect(*map(math.floor, self[:2]), *map(math.ceil, self[2:]))


def cross(a: complex, b: complex) -> float:
    return a.real * b.imag - a.imag * b.real


def _line(start: complex, end: complex) -> Arc:
    return start, (start + end) / 2, end


def _split(arc: Arc, t: float) -> tuple[Arc, Arc]:
    one, other = arc[0] + t * (arc[1] - arc[0]), arc[1] + t * (arc[2] - arc[1])
    point = one + t * (other - one)
    return (arc[0], one, point), (point, other, arc[2])


def _halves(floats: Sequence[float], node: complex, s: float | None) -> list[list[Arc]]:
    """A cell's curve as its legs and its fillet. With `s`, from −½ to ½, it is cut in two there."""
    start, apex, end = (node + complex(floats[n], floats[n + 1]) for n in (0, 2, 4))
    fillet = floats[6] if abs(cross(apex - start, end - start)) > 1e-6 else 1
    if fillet == 1:
        before, arc, after = [], (start, apex, end), []
    else:
        arc = apex + fillet * (start - apex), apex, apex + fillet * (end - apex)
        before, after = [_line(start, arc[0])], [_line(arc[2], end)]
    if fillet == 0:
        return [before + after] if s is None else [before, after]
    if s is None:
        return [[*before, arc, *after]]
    one, other = _split(arc, 0.5 + s)
    return [[*before, one], [other, *after]]


def _cell_pieces(
    kind: int, floats: Sequence[float], node: complex, parts: Sequence[int]
) -> Iterator[Piece]:
    cut, other, left, right = parts
    first, second, divider = (floats[at:] for at in (cells.FIRST, cells.SECOND, cells.DIVIDER))
    if kind == cells.PLAIN:
        sides = [(_halves(first, node, None)[0], cut, left)]
    elif kind == cells.CROSS:
        arms = _crossing(first, divider, node)
        sides = list(zip(arms, (cut, other, left, cut), (left, right, right, other), strict=True))
    else:
        before, after = _halves(first, node, first[7])
        sides, start = [(before, cut, left), (after, cut, right)], node + complex(*divider[:2])
        if kind == cells.BRIDGE:
            one, two = _halves(second, node, 0.0)
            sides, start = [*sides, (one, other, right), (two, other, left)], two[0][0]
        if start != after[0][0]:
            sides.append(([_line(start, after[0][0])], left, right))
    return (Piece(arc, a, b) for arcs, a, b in sides if a != b for arc in arcs)


def _crossing(first: Sequence[float], other: Sequence[float], node: complex) -> list[list[Arc]]:
    """Cut two curves where their chords cross, and let the four arms meet in one point."""
    a, b, c, d = (complex(*floats[n : n + 2]) for floats in (first, other) for n in (0, 4))
    places = cross(c - a, d - c) / cross(b - a, d - c), cross(c - a, b - a) / cross(b - a, d - c)
    arms = [
        arm
        for floats, place in zip((first, other), places, strict=True)
        for arm in _halves(floats, node, min(max(place, 0.1), 0.9) - 0.5)
    ]
    point = (arms[1][0][0] + arms[3][0][0]) / 2
    for before, after in arms[:2], arms[2:]:
        before[-1], after[0] = (*before[-1][:2], point), (point, *after[0][1:])
    return arms


def traced_pieces(
    image: NDArray[Any], colours: Numbered, settings: Settings, cell: Rect, box: Box
) -> list[Piece]:
    """Crisp's curves for `cell` of the image, taken as a picture of its own, cut to `box`."""
    pixels = box.pixels.moved(-cell.left, -cell.top)
    window = pixels.grown(find_method(settings.method).reach_under(settings) + 1)
    # The curves are the same at every scale, and ×2 is the least that visits the border's cells.
    x, y = Axis(cell.width, 2 * cell.width), Axis(cell.height, 2 * cell.height)
    group = convert.channel_groups(image.shape[2], settings, linear=False)[0]
    doubled = Rect(*(2 * side for side in pixels))
    tile = Tile(settings, x, y, doubled, window, convert.frozen(image), cell[:2], group)
    tracing = trace(tile, tile.read(), least=-1.0)

    rows, columns = (
        i[part] for i, part in zip(tile.indices(), tracing.rect.within(window), strict=True)
    )
    near = np.where((rows < 0)[:, None] | (columns < 0), CLEAR, colours[rows[:, None], columns])
    near.flat[tracing.outside] = near.flat[tracing.inside]
    numbers, curves = tracing.cells
    down, across = np.array(_CORNERS).T[:, numbers[:, cells.CUT :]]
    column, row = numbers[:, cells.COLUMN], numbers[:, cells.ROW]
    parts = near[row[:, None] + down, column[:, None] + across]
    nodes = (column + tracing.rect.left + cell.left + 1) + 1j * (
        row + tracing.rect.top + cell.top + 1
    )
    each = zip(
        numbers[:, cells.KIND].tolist(),
        curves.tolist(),
        nodes.tolist(),
        parts.tolist(),
        strict=True,
    )
    return _boxed([piece for one in each for piece in _cell_pieces(*one)], colours, box)


def square_pieces(colours: Numbered, box: Box) -> list[Piece]:
    """The pixels' own sides, cut to `box`."""
    rect = box.pixels
    part, pieces = colours[rect.slices], []
    for left, right, start, along in (
        (part[:, 1:], part[:, :-1], 1, 1j),
        (part[:-1], part[1:], 1j, 1),
    ):
        for y, x in np.argwhere(left != right).tolist():
            corner = complex(rect.left + x, rect.top + y) + start
            pieces.append(Piece(_line(corner, corner + along), int(left[y, x]), int(right[y, x])))
    return _boxed(pieces, colours, box)


def _roots(a: float, b: float, c: float) -> list[float]:
    """Where a Bézier curve with these three values is zero, from 0 to 1."""
    square, linear = a - 2 * b + c, 2 * (b - a)
    discriminant = linear * linear - 4 * square * a
    if discriminant <= 0:
        return []
    q = -(linear + math.copysign(math.sqrt(discriminant), linear)) / 2
    return [t for t in (a / q, q / square if square else -1) if 0 < t < 1]


def _boxed(pieces: list[Piece], colours: Numbered, box: Box) -> list[Piece]:
    """Cut off what lies outside a box, and close every colour along the box's sides."""
    # A hair smaller, so that no piece lies along a side, or ends on one before it is cut.
    hair = math.sqrt(2) * 1e-5
    box = Box(box.left + hair, box.top + hair, box.right - hair, box.bottom - hair)
    corners = [
        complex(x, y)
        for x, y in (
            (box.left, box.top),
            (box.right, box.top),
            (box.right, box.bottom),
            (box.left, box.bottom),
        )
    ]
    sides = list(pairwise([*corners, corners[0]]))
    kept: list[Piece] = []
    stops: list[list[tuple[complex, int]]] = [[] for _ in sides]  # and the colour clockwise of each
    for piece in pieces:
        if all(map(box.holds, piece.arc)):
            kept.append(piece)
            continue
        cuts = sorted(
            (t, n)
            for n, (a, b) in enumerate(sides)
            for t in _roots(*(cross(b - a, p - a) for p in piece.arc))
        )
        rest, done, entered = piece.arc, 0.0, -1
        for t, side in [*cuts, (1.0, -1)]:
            arc, rest = _split(rest, (t - done) / (1 - done)) if side >= 0 else (rest, rest)
            if t > done and box.holds(_split(arc, 0.5)[0][2]):
                kept.append(piece._replace(arc=arc))
                if entered >= 0:
                    stops[entered].append((arc[0], piece.left))
                if side >= 0:
                    stops[side].append((arc[2], piece.right))
            done, entered = t, side

    around: list[tuple[complex, int | None]] = []
    for (corner, _), found in zip(sides, stops, strict=True):
        around += [(corner, None), *sorted(found, key=lambda stop: abs(stop[0] - corner))]
    known = [colour for _, colour in around if colour is not None]
    colour = known[-1] if known else int(np.median(colours[box.pixels.slices][0]))
    for (start, changed), (end, _) in pairwise([*around, around[0]]):
        colour = colour if changed is None else changed
        kept.append(Piece(_line(start, end), OUTSIDE, colour))
    return kept
