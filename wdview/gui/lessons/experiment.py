"""What a step of a lesson does: where it starts, its controls, and the picture that it computes."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from wdview.core.catalog.parameters import DEFAULT_BETA, MAX_BETA
from wdview.gui.widgets.look import Look


@dataclass(frozen=True)
class State:
    """All that the user can change in a step. Each experiment reads the fields that it needs."""

    beta: float = DEFAULT_BETA
    angle: float = 30
    samples: tuple[float, ...] = ()  # of a row, from 0 for black to 100 for white
    sample: int = 0  # the chosen one
    position: float = 0  # along that row
    point: tuple[float, float] = (0, 0)  # the marked point of a grid is the one nearest to this
    width: float = 1  # of a line, in source pixels
    level: int = 0  # how often a grid's spacing is halved


Change = Callable[[State], State]


class Control(NamedTuple):
    """A slider from `least` to `most`. An arrow key moves it by `step`."""

    name: str
    tip: str
    least: float
    most: float
    step: float
    text: Callable[[float], str]
    read: Callable[[State], float]
    write: Callable[[State, float], State]


def slider(
    field: str, name: str, tip: str, span: tuple[float, float, float], text: Callable[[float], str]
) -> Control:
    """A control for one field of the state. `span` is its least and greatest value and its step."""

    def write(state: State, value: float) -> State:
        changes: dict[str, Any] = {field: type(span[2])(value)}
        return replace(state, **changes)

    return Control(name, tip, *span, text, lambda state: getattr(state, field), write)


BETA = slider(
    "beta",
    "β",
    "How strongly the smoothest stencil is preferred; 0 is a linear scheme",
    (0, MAX_BETA, 0.1),
    "{:.1f}".format,
)
ANGLE = slider("angle", "Angle", "Turn the edge", (0, 180, 5), "{:.0f}°".format)


class Scene:
    """A picture that needs no widget: the window, a slide and the handout all paint it."""

    def paint(self, painter: QPainter, rect: QRectF, look: Look) -> None:
        raise NotImplementedError

    def describe(self) -> str:
        """What it shows, for a screen reader."""
        raise NotImplementedError

    def touched(self, start: QPointF, now: QPointF, rect: QRectF, look: Look) -> Change | None:
        """What a press at `start` does, once the pointer has been dragged to `now`."""
        return None


class Outcome(NamedTuple):
    scene: Scene
    numbers: Mapping[str, str]  # what a lesson's text can put in with $name


class Experiment(NamedTuple):
    start: State
    controls: tuple[Control, ...]  # the up and down keys move the first
    compute: Callable[[State], Outcome]  # runs off the GUI thread
    solved: State | None = None  # for the handout with answers, where that tells more than `start`
    blank_start: bool = False  # there is nothing to see at first, so paper always shows `solved`
