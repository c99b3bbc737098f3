"""Lesson 3: what β does to one point's weights, and to a small face at ×16."""

from dataclasses import replace
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from wdview.core.catalog.parameters import MAX_BETA
from wdview.core.catalog.settings import Settings
from wdview.core.render import render
from wdview.gui.lessons.experiment import BETA, Change, Experiment, Outcome, State
from wdview.gui.lessons.scenes.chart import Chart, Curve, Dot, Point, Scale
from wdview.gui.lessons.scenes.gallery import Exhibit, Gallery
from wdview.gui.lessons.topics.doubling import stencil_numbers, stencils_at
from wdview.gui.widgets.look import STENCIL_HUES, number
from wdview.gui.widgets.stencils import ARROWS

_POINT = (0.5, 2.5)  # of lesson 2's grid; no two of its stencils are equally rough
_BETAS = np.linspace(0, MAX_BETA, 41)
_SCALE = 16
_OVER, _UNDER = (255, 140, 0), (0, 110, 255)
_FULL_COLOUR = 12  # levels of overshoot
_ROWS = """
................
.....######.....
....#oooooo#....
...#oooooooo#...
..#oooooooooo#..
.#ooo##oo##ooo#.
.#ooo##oo##ooo#.
.#oooooooooooo#.
.#oooooooooooo#.
.#oo#oooooo#oo#.
.#ooo#oooo#ooo#.
..#ooo####ooo#..
...#oooooooo#...
....#oooooo#....
.....######.....
................
"""
# None is near black or white, where clipping would hide the ringing.
_INKS = {".": (132, 170, 204), "#": (58, 46, 62), "o": (222, 184, 70)}
FACE = np.array([[_INKS[mark] for mark in row] for row in _ROWS.split()], np.uint8)


@cache
def _weights() -> NDArray[np.float64]:
    """One row for each stencil, and one column for each of `_BETAS`."""
    return np.array([[s.weight for s in stencils_at(_POINT, beta)] for beta in _BETAS]).T


def _drag(start: Point, now: Point) -> Change:
    return lambda state: replace(state, beta=min(max(round(now[0], 1), 0), MAX_BETA))


def _shares(state: State) -> Outcome:
    stencils = stencils_at(_POINT, state.beta)
    numbers = stencil_numbers(stencils)
    curves, dots = [], []
    for n, (stencil, hue) in enumerate(zip(stencils, STENCIL_HUES, strict=True)):
        name = f"{ARROWS[stencil.direction]} D = {numbers[f'd{n + 1}']}"
        curves.append(Curve(name, hue, _BETAS, _weights()[n]))
        dots.append(Dot(state.beta, stencil.weight, hue, radius=0.28))
    across = Scale("β", -0.1, MAX_BETA + 0.1, [(n, str(n)) for n in range(int(MAX_BETA) + 1)])
    up = Scale("Weight", -0.04, 1.04, [(n / 4, f"{n / 4:g}") for n in range(5)])
    chart = Chart(across, up, curves, dots, (state.beta - 0.05, state.beta + 0.05), drag=_drag)
    ratio = number(stencils[3].weight / stencils[0].weight)
    return Outcome(chart, {**numbers, "beta": number(state.beta), "ratio": ratio})


@lru_cache(maxsize=16)
def _enlarged(method: str, beta: float) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
    """The face, and by how much each pixel leaves the range of the four samples around it."""
    result = render(FACE, Settings.of(method=method, scale=_SCALE, beta=beta))
    padded = np.pad(FACE, ((1, 1), (1, 1), (0, 0)), "edge")
    corners = np.stack([padded[:-1, :-1], padded[:-1, 1:], padded[1:, :-1], padded[1:, 1:]])
    cells = (np.arange(len(result)) + _SCALE // 2) // _SCALE
    low, high = (bound[np.ix_(cells, cells)] for bound in (corners.min(0), corners.max(0)))
    beyond = result.astype(np.int64) - result.clip(low, high)
    worst = np.abs(beyond).argmax(axis=2)[..., None]
    return result, np.take_along_axis(beyond, worst, axis=2)


def _overshoot(method: str, beta: float) -> str:
    return number(np.abs(_enlarged(method, beta)[1]).mean())


def _exhibit(title: str, method: str, beta: float) -> Exhibit:
    return Exhibit(title, f"Overshoot {_overshoot(method, beta)}", _enlarged(method, beta)[0])


def _numbers(state: State) -> dict[str, str]:
    return {"beta": number(state.beta), "overshoot": _overshoot("wd-weno", state.beta)}


def _faces(state: State) -> Outcome:
    exhibits = [
        Exhibit("Source", "16×16 pixels", FACE),
        _exhibit("Lanczos", "lanczos", 0),
        _exhibit(f"Your β = {state.beta:.1f}", "wd-weno", state.beta)._replace(live=True),
        *(_exhibit(f"β = {beta}", "wd-weno", beta) for beta in (0, 1, 2)),
    ]
    return Outcome(Gallery(exhibits), _numbers(state))


def _halos(state: State) -> Outcome:
    pixels, beyond = _enlarged("wd-weno", state.beta)
    pale = 130 + 0.5 * pixels.mean(axis=2, keepdims=True)
    share = np.minimum(np.abs(beyond) / _FULL_COLOUR, 1)
    marked = np.rint(pale + share * (np.where(beyond > 0, _OVER, _UNDER) - pale)).astype(np.uint8)
    exhibits = [
        _exhibit(f"β = {state.beta:.1f}", "wd-weno", state.beta),
        Exhibit("Where it rings", f"At worst {np.abs(beyond).max()} levels", marked),
    ]
    return Outcome(Gallery(exhibits, [("Too high", _OVER), ("Too low", _UNDER)]), _numbers(state))


EXPERIMENTS = {
    "shares": Experiment(State(beta=1), (BETA,), _shares),
    "faces": Experiment(State(beta=0), (BETA,), _faces),
    "halos": Experiment(State(beta=0), (BETA,), _halos, State(beta=4)),
}
