"""One filled shape for each colour, stacked so that no seam shows between them.

Two shapes that merely touch let the ground shine through wherever a viewer anti-aliases them. So
the lower one is *tucked* a little under the upper. It also has no hole where all that lies in the
hole is painted later, and the lowest opaque colour fills the whole silhouette.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Axis, Rect
from wdview.core.methods.crisp.vectors.fitting import Sample, Segment, fitted
from wdview.core.methods.crisp.vectors.pieces import (
    CLEAR,
    OUTSIDE,
    Arc,
    Box,
    Numbered,
    Piece,
    cross,
    square_pieces,
    traced_pieces,
)
from wdview.core.sheets import cells_in

_TOLERANCE = 0.03  # of a curve that shows, in source pixels
_TUCK = 0.2  # half of the narrowest stroke, so that it cannot come out on the far side
_TUCK_TOLERANCE = 0.07


class Loop(NamedTuple):
    start: complex
    segments: list[Segment]


class Shape(NamedTuple):
    colour: tuple[int, int, int, int]
    loops: list[Loop]  # to be filled by the nonzero rule


class _Edge(NamedTuple):
    """All of one border between two colours, from one junction to the next."""

    arcs: list[Arc]
    left: int
    right: int

    def turned(self) -> "_Edge":
        return _Edge([arc[::-1] for arc in reversed(self.arcs)], self.right, self.left)


def shapes_of(rgba: NDArray[np.uint8], settings: Settings, box: Box) -> list[Shape]:
    """The shapes of what `box` shows of a picture, from the lowest up. `settings` are Crisp's."""
    words = np.ascontiguousarray(rgba * (rgba[..., 3:] > 0)).view(np.uint32)[..., 0]
    known = np.union1d(words, np.zeros(1, np.uint32))  # so that clear is always number 0
    palette, colours = known.view(np.uint8).reshape(-1, 4), known.searchsorted(words)
    edges = [edge for part in _parts(rgba, colours, settings, box) for edge in _edges(part)]

    is_opaque: list[bool] = [*(palette[:, 3] == 255).tolist(), False]  # the last is for OUTSIDE
    order, base = _stacking(edges, np.bincount(colours.ravel(), minlength=len(palette)), is_opaque)
    # How high each colour lies, or −1 if it hides nothing.
    height = np.full(len(is_opaque), -1)
    height[order] = np.where(np.array(is_opaque)[order], np.arange(len(order)), -1)
    heights = height[colours]

    borders: dict[int, list[_Edge]] = defaultdict(list)
    for edge in edges:
        for side in edge, edge.turned():
            if side.left != base:
                borders[side.left].append(side)
            if is_opaque[side.left] and not is_opaque[side.right]:
                borders[base].append(side)

    def tuck(edge: _Edge, level: int, colour: int) -> float:
        """To the right of an edge. The base keeps back from a rim of another colour."""
        if edge.left != colour:
            return 0.0 if edge.right == OUTSIDE else -_TUCK
        return _TUCK if height[edge.right] > level else 0.0

    shapes = []
    for level, colour in enumerate(order):
        loops = []
        for ring in _rings(borders[colour]):
            tucks = [tuck(edge, level, colour) for edge in ring]
            if min(tucks) <= 0 or not _is_hidden_hole(ring, heights, level):
                loops.append(_loop(ring, tucks, is_opaque[colour]))
        if loops:
            shapes.append(Shape(tuple(palette[colour].tolist()), loops))
    return shapes


def _parts(
    rgba: NDArray[Any], colours: Numbered, settings: Settings, box: Box
) -> Iterator[list[Piece]]:
    """Each cell of a sheet is traced on its own, and what lies between cells stays square."""
    height, width = colours.shape
    cells = [Rect(0, 0, width, height)]
    if settings.sheet is not None:
        axes = Axis(width, width), Axis(height, height)
        cells = [cell.source for cell in cells_in(box.pixels, *axes, settings.sheet)]
        gutters = colours.copy()
        for cell in cells:
            gutters[cell.slices] = CLEAR
        yield square_pieces(gutters, box)
    for cell in cells:
        if not box.within(cell).empty:
            yield traced_pieces(rgba, colours, settings, cell, box.within(cell))


def _edges(pieces: list[Piece]) -> Iterator[_Edge]:
    pieces = [piece if piece.left < piece.right else piece.turned() for piece in pieces]
    meeting: dict[complex, int] = defaultdict(int)
    for piece in pieces:
        meeting[piece.arc[0]] += 1
        meeting[piece.arc[2]] += 1
    onward = {piece.arc[0]: piece for piece in pieces if meeting[piece.arc[0]] == 2}

    def follow(piece: Piece) -> _Edge:
        arcs = [piece.arc]
        while (after := onward.pop(arcs[-1][2], None)) is not None:
            arcs.append(after.arc)
        return _Edge(arcs, piece.left, piece.right)

    yield from (follow(piece) for piece in pieces if meeting[piece.arc[0]] != 2)
    while onward:  # closed ones. Each is to begin where it bends most, not halfway along a line.
        arcs, left, right = follow(onward.popitem()[1])
        first = max(range(len(arcs)), key=lambda n: _bend(arcs[n - 1], arcs[n]))
        yield _Edge(arcs[first:] + arcs[:first], left, right)


def _unit(direction: complex) -> complex:
    return direction / (abs(direction) or 1)


def _bend(before: Arc, after: Arc) -> float:
    return abs(_unit(before[2] - before[1]) - _unit(after[2] - after[1]))


def _stacking(
    edges: list[_Edge], areas: NDArray[Any], is_opaque: list[bool]
) -> tuple[list[int], int]:
    """The colours from the lowest up, and the base: the one that makes most of the silhouette."""
    rim = np.zeros(len(areas))
    for arcs, left, right in edges:
        if is_opaque[left] != is_opaque[right] and left != OUTSIDE:
            rim[left if is_opaque[left] else right] += len(arcs)
    base = max(
        range(len(areas)), key=lambda colour: (is_opaque[colour], rim[colour], areas[colour])
    )
    painted = range(CLEAR + 1, len(areas))
    order = sorted(painted, key=lambda colour: (is_opaque[colour], colour != base, -areas[colour]))
    return order, base if is_opaque[base] else CLEAR


def _rings(edges: list[_Edge]) -> Iterator[list[_Edge]]:
    leaving: dict[complex, list[_Edge]] = defaultdict(list)
    for edge in edges:
        leaving[edge.arcs[0][0]].append(edge)
    for start, waiting in leaving.items():
        while waiting:
            ring = [waiting.pop()]
            while (end := ring[-1].arcs[-1][2]) != start:
                ring.append(leaving[end].pop())
            yield ring


def _is_hidden_hole(ring: list[_Edge], heights: NDArray[Any], level: int) -> bool:
    """Whether a ring is a hole, and holds no pixel that lies lower than `level`."""
    points = np.array([arc[0] for edge in ring for arc in edge.arcs])
    after = np.roll(points, -1)
    if (points.conj() * after).imag.sum() <= 0:
        return False
    rect = Box(points.real.min(), points.imag.min(), points.real.max(), points.imag.max()).pixels
    is_lower = heights[rect.slices] < level
    for y in np.flatnonzero(is_lower.any(axis=1)).tolist():
        # A pixel's centre is inside if an odd number of crossings lie to its left.
        middle = rect.top + y + 0.5
        crosses = (points.imag < middle) != (after.imag < middle)
        a, along = points[crosses], (after - points)[crosses]
        crossings = np.sort(a.real + (middle - a.imag) / along.imag * along.real)
        if (crossings.searchsorted(rect.left + np.flatnonzero(is_lower[y]) + 0.5) % 2).any():
            return False
    return True


def _loop(ring: list[_Edge], tucks: list[float], is_opaque: bool) -> Loop:
    """Fit curves to a ring. They run on across a junction wherever the tuck stays the same."""
    first = next((n for n in range(len(ring)) if tucks[n] != tucks[n - 1]), 0)
    ring, tucks = ring[first:] + ring[:first], tucks[first:] + tucks[:first]
    segments: list[Segment] = []
    for tuck, group in groupby(zip(ring, tucks, strict=True), key=lambda pair: pair[1]):
        edges = [edge for edge, _ in group]
        if tuck or is_opaque:
            samples = _samples([arc for edge in edges for arc in edge.arcs])
            segments += fitted(_tucked(samples, tuck), _TUCK_TOLERANCE if tuck else _TOLERANCE)
        else:
            segments += [segment for edge in edges for segment in _shared(edge)]
    return Loop(ring[0].arcs[0][0], segments)


def _shared(edge: _Edge) -> list[Segment]:
    """Neither of two see-through colours can lie under the other, so both get the same curve."""
    if edge.left < edge.right:
        return fitted(_samples(edge.arcs), _TOLERANCE)
    segments = _shared(edge.turned())
    starts = [edge.arcs[-1][2], *(segment[-1] for segment in segments[:-1])]
    return [(*s[-2::-1], start) for s, start in zip(segments, starts, strict=True)][::-1]


def _samples(arcs: Sequence[Arc]) -> list[Sample]:
    samples: list[Sample] = []
    arriving = _unit(arcs[0][1] - arcs[0][0])
    for start, control, end in arcs:
        out, back = control - start, end - control
        samples.append((start, arriving, _unit(out), True))
        for t in (0.25, 0.5, 0.75) if abs(cross(out, back)) > 1e-3 else (0.5,):
            direction = _unit(out + t * (back - out))
            samples.append((start + t * (2 * out + t * (back - out)), direction, direction, False))
        arriving = _unit(back)
    return [*samples, (arcs[-1][2], arriving, arriving, True)]


def _tucked(samples: list[Sample], tuck: float) -> list[Sample]:
    """Move a curve to its right, but less near its ends, which stay where they are."""
    lengths = [0.0, *accumulate(abs(b[0] - a[0]) for a, b in pairwise(samples))]
    moved = []
    for (point, arriving, leaving, is_knot), length in zip(samples, lengths, strict=True):
        share = min(length, lengths[-1] - length, 0.5) * 2
        moved.append(
            (point + 1j * _unit(arriving + leaving) * tuck * share, arriving, leaving, is_knot)
        )
    return moved
