"""Lesson 2: two doublings of a small grid, one phase at a time."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from wdview.analysis.explain import Grid, Point, Stencil
from wdview.analysis.explain.blends import doubled_at
from wdview.core.weno import reference
from wdview.core.weno.reference import Floats
from wdview.gui.lessons.experiment import BETA, Control, Experiment, Outcome, State, slider
from wdview.gui.lessons.scenes.board import Board, roughness
from wdview.gui.widgets.look import number

SOURCE = np.array([[80, 80, 80, 80], [80, 80, 80, 20], [80, 80, 20, 20], [80, 20, 20, 20]]) / 100
ON_THE_EDGE = (1.5, 1.5)

_SPAN = len(SOURCE) - 1
_REACH = max(reference.STENCIL)  # in points of the fine grid


def _grid(doublings: int, beta: float, phases: int = 2) -> tuple[Floats, int]:
    """The padded grid, with `phases` of its last doubling done, and where the source starts."""
    grid = reference.pad(SOURCE[..., None], reference.MARGIN, ("edge", "edge"))
    for done in range(1, doublings + 1):
        grid = reference.double(grid, beta, phases=phases if done == doublings else 2)
    return grid, reference.MARGIN << doublings


def _shown(grid: Floats, origin: int, fineness: int, margin: int) -> Floats:
    part = slice(origin - margin, origin + _SPAN * fineness + margin + 1)
    return grid[part, part, 0]


def _points(doublings: int, phase: int) -> list[Point]:
    """Those that a phase of the last doubling fills, row by row. Phase 0 stands for all points."""
    fineness = 1 << doublings
    line, odd = range(_SPAN * fineness + 1), {0: (0, 1, 2), 1: (2,), 2: (1,)}[phase]
    return [(i / fineness, j / fineness) for j in line for i in line if i % 2 + j % 2 in odd]


def _nearest(points: list[Point], state: State) -> int:
    return min(range(len(points)), key=lambda n: math.dist(points[n], state.point))


def _point_control(doublings: int, phase: int) -> Control:
    points = _points(doublings, phase)
    return Control(
        "Point",
        "Choose the marked point; a click on the grid does so too",
        1,
        len(points),
        1,
        "{:.0f}".format,
        lambda state: _nearest(points, state) + 1,
        lambda state, value: replace(state, point=points[round(value) - 1]),
    )


def stencils_at(point: Point, beta: float) -> tuple[Stencil, ...]:
    """Those of a point that the first doubling makes."""
    grid, origin = _grid(1, beta)
    phase = 2 if any(at.is_integer() for at in point) else 1
    return doubled_at(Grid(grid, (-origin / 2, -origin / 2), 1 / 2), point, phase, beta).stencils


def stencil_numbers(stencils: tuple[Stencil, ...]) -> dict[str, str]:
    """For brightness from 0 to 100, so that the formulas can be worked by hand."""
    numbers = {}
    for n, stencil in enumerate(stencils, 1):
        for name, sample in zip("abc", stencil.samples[:, 0], strict=True):
            numbers[f"{name}{n}"] = f"{round(100 * sample, 1):g}"
        numbers[f"p{n}"] = number(100 * stencil.estimate[0])
        numbers[f"si{n}"] = number(100**2 * stencil.si, 0)
        numbers[f"d{n}"] = roughness(stencil)
        numbers[f"w{n}"] = number(stencil.weight, 3)
    return numbers


def _gaps(state: State) -> Outcome:
    fineness = 1 << state.level
    side = _SPAN * fineness + 1
    values = np.full((side, side), np.nan)
    values[::fineness, ::fineness] = SOURCE
    numbers = {"k": state.level, "side": side, "points": side**2, "gaps": side**2 - SOURCE.size}
    return Outcome(Board(values, fineness, 0), {name: str(n) for name, n in numbers.items()})


def _phase(phase: int, weighed: bool, state: State) -> Outcome:
    points = _points(1, phase)
    marked = points[_nearest(points, state)]
    stencils = stencils_at(marked, state.beta)
    # The margin holds every stencil of a point on the source's border.
    margin = _REACH - 1 if phase == 1 else _REACH
    values = _shown(*_grid(1, state.beta, phase), 2, margin)
    board = Board(values, 2, margin, marked, stencils, weighed)
    value = 100 * sum(stencil.weight * stencil.estimate[0] for stencil in stencils)
    numbers = {**stencil_numbers(stencils), "v": number(value), "beta": number(state.beta)}
    return Outcome(board, numbers)


def _again(state: State) -> Outcome:
    """The finished ×4 grid. It is too fine for stencils to be read from afar."""
    points = _points(2, 0)
    x, y = marked = points[_nearest(points, state)]
    values = _shown(*_grid(2, state.beta), 4, 0)
    i, j = round(4 * x), round(4 * y)
    if i % 4 == j % 4 == 0:
        maker = "a source sample"
    else:
        doubling, odd = (2, i % 2 + j % 2) if i % 2 or j % 2 else (1, i // 2 % 2 + j // 2 % 2)
        maker = f"phase {3 - odd} of doubling {doubling}"
    numbers = {"v": number(100 * values[j, i]), "maker": maker, "beta": number(state.beta)}
    return Outcome(Board(values, 4, 0, marked), numbers)


_DOUBLINGS = slider(
    "level", "Doublings", "How often the grid is doubled", (0, 2, 1), "{:.0f}".format
)
_START = State(point=ON_THE_EDGE)
EXPERIMENTS = {
    "gaps": Experiment(State(level=1), (_DOUBLINGS,), _gaps),
    "estimates": Experiment(_START, (_point_control(1, 1),), partial(_phase, 1, False)),
    "weights": Experiment(_START, (BETA, _point_control(1, 1)), partial(_phase, 1, True)),
    "phase-2": Experiment(
        State(point=(1.5, 1)), (_point_control(1, 2), BETA), partial(_phase, 2, True)
    ),
    "again": Experiment(State(point=(1.75, 1.5)), (BETA, _point_control(2, 0)), _again),
}
