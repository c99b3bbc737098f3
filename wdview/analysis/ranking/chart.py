"""The plot of edge width against ringing, laid out once for the window and for the report."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wdview.analysis.artifacts import ARTIFACTS, legend_colours
from wdview.analysis.ranking.rows import Row
from wdview.core.catalog.registry import find_method

Point = tuple[float, float]
Box = tuple[float, float, float, float]  # left, top, right, bottom
RADIUS = 4.5
_MINOR = 3  # the priority of a name that is left out of a crowd
_NO_STAIRCASE = "#8c8c8c"


class Dot(NamedTuple):
    row: Row
    at: Point
    colour: str


class Text(NamedTuple):
    text: str
    at: Point  # its left end, half-way up
    faint: bool = False


@dataclass(frozen=True)
class Chart:
    """All in the units of the size that was asked for, with y downwards."""

    grid: list[tuple[Point, Point]]
    dots: list[Dot]
    path: list[Dot]  # in the order of β
    texts: list[Text]
    pointers: list[tuple[Point, Point]]  # from a dot to its name
    ramp: Box
    ramp_colours: list[str]


def lay_out(
    rows: Sequence[Row],
    path: Sequence[Row],
    size: Point,
    line: float,
    width_of: Callable[[str], float],
    chosen: str = "",
) -> Chart | None:
    """None if no row has both measures. `line` is the text's height, and `chosen` an id to name."""
    rows, path = (
        [row for row in part if not any(map(math.isnan, _place(row)))] for part in (rows, path)
    )
    if not rows:
        return None
    across, up = (round_ticks([_place(row)[k] for row in (*rows, *path)]) for k in (0, 1))
    left = max(width_of(f"{tick:g}") for tick in up) + line / 2
    frame = left, 1.8 * line, size[0] - line, size[1] - 4 * line

    def at(x: float, y: float) -> Point:
        return (
            frame[0] + RADIUS * 2 + (frame[2] - frame[0] - RADIUS * 2) * _share(x, across),
            frame[3] - RADIUS * 2 - (frame[3] - frame[1] - RADIUS * 2) * _share(y, up),
        )

    stairs = [row.numbers["staircase"] for row in rows if not math.isnan(row.numbers["staircase"])]
    # A blocky method or two would otherwise push all the others into one colour.
    low, high = np.percentile(stairs or [0], [0, 85], method="higher").tolist()
    shades = ["#{:02x}{:02x}{:02x}".format(*rgb) for rgb in legend_colours(ARTIFACTS["staircase"])]
    shades = shades[: len(shades) * 7 // 8]  # pure yellow does not show on white

    def dot(row: Row) -> Dot:
        share = (row.numbers["staircase"] - low) / (high - low or 1)
        if math.isnan(share):
            return Dot(row, at(*_place(row)), _NO_STAIRCASE)
        return Dot(row, at(*_place(row)), shades[round(min(max(share, 0), 1) * (len(shades) - 1))])

    width = "Extra edge width" if rows[0].has_truth else "Edge width"
    grid, texts = [], [Text(f"↑ {width}, in source pixels", (0, line / 2))]
    if path:
        texts.append(Text("Line: β from 0 to 4", (0, frame[3] + 1.8 * line), True))
    for tick in across:
        x, label = at(tick, up[0])[0], f"{tick:g}"
        grid.append(((x, frame[1]), (x, frame[3])))
        texts.append(Text(label, (x - width_of(label) / 2, frame[3] + 0.7 * line), True))
    for tick in up:
        y, label = at(across[0], tick)[1], f"{tick:g}"
        grid.append(((frame[0], y), (frame[2], y)))
        texts.append(Text(label, (frame[0] - width_of(label) - line / 3, y), True))
    title = "Mean ringing, in levels →"
    texts.append(Text(title, (frame[2] - width_of(title), frame[3] + 1.8 * line)))
    key, y = f"Staircase  {low:.3f}", size[1] - 0.7 * line
    start = width_of(key) + line / 3
    ramp = start, y - line / 4, start + 5 * line, y + line / 4
    texts += [Text(key, (0, y), True), Text(f"{high:.3f} or more", (ramp[2] + line / 3, y), True)]
    dots, steps = [dot(row) for row in rows], [dot(row) for row in path]
    named = [(dot, _priority(dot.row, chosen)) for dot in dots]
    named += [(dot, 2) for dot in steps[:1] + steps[-1:]]
    named.sort(key=lambda pair: pair[1])
    room = frame[0], frame[1] - line / 2, size[0], frame[3]
    labels, pointers = _labels(named, dots + steps, room, line, width_of)
    return Chart(grid, dots, steps, texts + labels, pointers, ramp, shades[::16])


def _place(row: Row) -> Point:
    return row.numbers["ringing_mean"], row.numbers["edge_width"]


def _share(value: float, ticks: list[float]) -> float:
    return (value - ticks[0]) / (ticks[-1] - ticks[0])


def round_ticks(values: list[float]) -> list[float]:
    """Round numbers that span the values."""
    low, high = min(values), max(max(values), min(values) + 0.05)
    power = 10 ** math.floor(math.log10((high - low) / 6))
    step = next(n * power for n in (1, 2, 5, 10) if (high - low) / (n * power) <= 6)
    return [round(k * step, 9) for k in range(math.floor(low / step), math.ceil(high / step) + 1)]


def _priority(row: Row, chosen: str) -> int:
    entrant = row.entrant
    if entrant.id == chosen:
        return 0
    if entrant.id != entrant.method or entrant.id == "wd-weno":
        return 1
    return 2 if find_method(entrant.method).common else _MINOR


def _labels(
    named: list[tuple[Dot, int]],
    dots: list[Dot],
    room: Box,
    line: float,
    width_of: Callable[[str], float],
) -> tuple[list[Text], list[tuple[Point, Point]]]:
    """Name each dot in turn, where that covers no dot and no other name.

    A name beside its dot needs no more. One that matters may stand further off, with a pointer.
    """
    taken = [(x - RADIUS, y - RADIUS, x + RADIUS, y + RADIUS) for _, (x, y), _ in dots]
    texts, pointers, gap, half = [], [], RADIUS + 3, 0.45 * line
    done: list[Point] = []
    for (row, (x, y), _), priority in named:
        if priority == _MINOR and any(math.dist((x, y), other) < RADIUS for other in done):
            continue
        width = width_of(row.entrant.name)
        offsets = [(gap, 0.0), (-gap, 0.0)]
        if priority < _MINOR:
            ways = (0.6, -0.8), (0.6, 0.8), (-0.6, 0.8), (-0.6, -0.8), (1, 0), (0.2, -1), (0.2, 1)
            offsets += [(n * line * dx, n * line * dy) for n in (1.2, 2, 3) for dx, dy in ways]
        for number, (dx, dy) in enumerate(offsets):
            left = x + dx - (width if dx < 0 else 0)
            box = left, y + dy - half, left + width, y + dy + half
            inside = all(room[k] <= box[k] and box[k + 2] <= room[k + 2] for k in (0, 1))
            if inside and not any(_overlap(box, other) for other in taken):
                taken.append((box[0] - 6, box[1], box[2] + 6, box[3]))
                texts.append(Text(row.entrant.name, (left, y + dy)))
                done.append((x, y))
                if number > 1:
                    end = x + dx - math.copysign(2, dx), y + dy
                    pointers.append(((x, y), end))
                    taken.append((min(x, end[0]), min(y, end[1]), max(x, end[0]), max(y, end[1])))
                break
    return texts, pointers


def _overlap(a: Box, b: Box) -> bool:
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]
