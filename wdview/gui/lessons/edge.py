"""Lesson 4: an edge to rotate, under Tensor WENO and WD WENO."""

from dataclasses import replace

import numpy as np

from wdview.analysis.artifacts import ARTIFACTS
from wdview.analysis.directions import direction_overlay
from wdview.analysis.patterns import DARK, LIGHT, edge
from wdview.core.catalog.registry import find_method
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Rect
from wdview.core.render import render
from wdview.gui.lessons.gallery import Exhibit, Gallery, overlaid
from wdview.gui.lessons.lesson import BETA, Control, Lesson, State

_SHOWN = Rect(19, 19, 29, 29)  # the middle of the source; the figure is for the whole edge, at ×8
_SCALE = 64
_BANDS = 6

_ANGLE = Control(
    "Angle",
    "Rotate the edge",
    0,
    180,
    3,
    "{:.0f}°",
    lambda state: state.angle,
    lambda state, value: replace(state, angle=value),
)


def compute(state: State) -> list[Exhibit]:
    source = edge(state.angle).source()
    close_up = Rect(*(side * _SCALE for side in _SHOWN))
    exhibits = []
    for method in "tensor-weno", "wd-weno":
        settings = Settings.of(method=method, scale=8, beta=state.beta)
        x, y = settings.axes((source.shape[1], source.shape[0]))
        whole = Rect(0, 0, x.result, y.result)
        found = ARTIFACTS["staircase"].measure(
            source, render(source, settings), x, y, whole, "edge"
        )
        pixels = render(source, settings.but(scale=_SCALE), close_up)
        if state.step == 1:
            band = np.rint((pixels.clip(DARK, LIGHT) - DARK) / (LIGHT - DARK) * (_BANDS - 1))
            pixels = (24 + band * (216 / (_BANDS - 1))).astype(np.uint8)
        exhibits.append(
            Exhibit(find_method(method).name, f"Staircase {found.number():.3f} px", pixels)
        )
    if state.step == 0:
        exhibits.insert(0, Exhibit("Source", f"An edge at {state.angle:g}°", source[_SHOWN.slices]))
    elif state.step == 2:
        settings, rect = settings.but(scale=4), Rect(*(side * 4 for side in _SHOWN.grown(5)))
        colours = overlaid(
            render(source, settings, rect), direction_overlay(source, settings, rect)
        )
        exhibits.append(Exhibit("The line that wins", "WD WENO at ×4", colours))
    return exhibits


LESSON = Lesson("directions", lambda _: (_ANGLE, BETA), compute, Gallery)
