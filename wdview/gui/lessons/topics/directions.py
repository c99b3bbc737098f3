"""Lesson 4: an edge to turn, under a separable filter, Tensor WENO and WD WENO."""

import numpy as np
from numpy.typing import NDArray

from wdview.analysis.artifacts import ARTIFACTS
from wdview.analysis.directions import direction_overlay, legend
from wdview.analysis.patterns import DARK, LIGHT, edge
from wdview.core.catalog.registry import find_method
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Rect
from wdview.core.render import render
from wdview.gui.lessons.experiment import ANGLE, BETA, Experiment, Outcome, State
from wdview.gui.lessons.scenes.gallery import Exhibit, Gallery, overlaid
from wdview.gui.widgets.look import number

Pixels = NDArray[np.uint8]

_SHOWN = Rect(20, 20, 28, 28)  # the middle of the source; the measure is of the whole edge, at ×8
_SCALE = 64
_BANDS = 6


def _close_up(
    source: Pixels, settings: Settings, across: int = _SCALE, down: int = _SCALE
) -> Pixels:
    left, top, right, bottom = _SHOWN
    rect = Rect(left * across, top * down, right * across, bottom * down)
    return render(source, settings.but(scale=(across, down)), rect)


def _banded(pixels: Pixels) -> Pixels:
    """A few greys, whose borders are the picture's contours."""
    band = np.rint((pixels.clip(DARK, LIGHT) - DARK) / (LIGHT - DARK) * (_BANDS - 1))
    return np.asarray(40 + band * (190 / (_BANDS - 1)), np.uint8)


def _staircase(source: Pixels, settings: Settings) -> str:
    settings = settings.but(scale=8)
    x, y = settings.axes((source.shape[1], source.shape[0]))
    whole, result = Rect(0, 0, x.result, y.result), render(source, settings)
    return number(ARTIFACTS["staircase"].measure(source, result, x, y, whole, "edge").number(), 3)


def _separable(state: State) -> Outcome:
    source, cubic = edge(state.angle).source(), Settings.of(method="catrom")
    staircase, result = _staircase(source, cubic), _close_up(source, cubic)
    exhibits = [
        Exhibit("Source", f"An edge at {state.angle:g}°", source[_SHOWN.slices]),
        Exhibit("1. Along rows", "Each row alone", _close_up(source, cubic, down=1)),
        Exhibit("2. Down columns", "The result", result),
        Exhibit("Its contours", f"Staircase {staircase}", _banded(result)),
    ]
    return Outcome(Gallery(exhibits), {"staircase": staircase})


def _contours(state: State) -> Outcome:
    source, exhibits, numbers = edge(state.angle).source(), [], {}
    for name in "tensor", "wd":
        settings = Settings.of(method=f"{name}-weno", beta=state.beta)
        numbers[name] = _staircase(source, settings)
        pixels = _banded(_close_up(source, settings))
        title = find_method(settings.method).name
        exhibits.append(Exhibit(title, f"Staircase {numbers[name]}", pixels))
    return Outcome(Gallery(exhibits), numbers)


def _winner(state: State) -> Outcome:
    source, shown = edge(state.angle).source(), _SHOWN.grown(3)
    settings = Settings.of(method="wd-weno", scale=4, beta=state.beta)
    rect = Rect(*(4 * side for side in shown))
    colours = overlaid(render(source, settings, rect), direction_overlay(source, settings, rect))
    exhibits = [
        Exhibit("Source", f"An edge at {state.angle:g}°", source[shown.slices]),
        Exhibit("The line that wins", "WD WENO at ×4", colours),
    ]
    return Outcome(Gallery(exhibits, legend()), {})


EXPERIMENTS = {
    "separable": Experiment(State(angle=20), (ANGLE,), _separable),
    "contours": Experiment(State(), (ANGLE, BETA), _contours, State(angle=25)),
    "winner": Experiment(State(angle=45), (ANGLE, BETA), _winner),
}
