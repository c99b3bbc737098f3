"""Lesson 3: one small face at ×16, at the paper's five values of β and at the user's."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from wdview.analysis.artifacts import ARTIFACTS, overlay
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Rect
from wdview.core.render import render
from wdview.gui.lessons.gallery import Exhibit, Gallery, overlaid
from wdview.gui.lessons.lesson import BETA, Lesson, State

STRIP = (0, 0.1, 1, 2, 3)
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


@lru_cache(maxsize=16)
def _enlarged(method: str, beta: float) -> tuple[NDArray[np.uint8], NDArray[np.float32], str]:
    """The face, its ringing map, and a caption."""
    settings = Settings.of(method=method, scale=16, beta=beta)
    result, (x, y) = render(FACE, settings), settings.axes((16, 16))
    whole = Rect(0, 0, x.result, y.result)
    ringing = ARTIFACTS["ringing"].measure(FACE, result, x, y, whole, settings.border)
    return result, ringing.map, f"Mean ringing: {np.abs(ringing.map).mean():.1f} levels"


def compute(state: State) -> list[Exhibit]:
    def exhibit(title: str, method: str, beta: float) -> Exhibit:
        pixels, _, caption = _enlarged(method, beta)
        return Exhibit(title, caption, pixels)

    yours = exhibit(f"Your β = {state.beta:.1f}", "wd-weno", state.beta)
    if state.step == 0:
        return [
            Exhibit("Source", "16×16", FACE),
            *(exhibit(f"β = {beta:g}", "wd-weno", beta) for beta in STRIP),
            exhibit("Lanczos", "lanczos", 0),
            yours._replace(live=True),
        ]
    grey = np.rint(yours.pixels.mean(axis=2, keepdims=True)).astype(np.uint8)
    colours = overlay(ARTIFACTS["ringing"], _enlarged("wd-weno", state.beta)[1])
    return [
        yours,
        Exhibit("Where it rings", "Orange is over, blue is under", overlaid(grey, colours)),
    ]


LESSON = Lesson("beta", lambda _: (BETA,), compute, Gallery)
