"""What a lesson is made of: its text, its controls, a computation and a stage to show that on."""

from __future__ import annotations

import tomllib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

from PySide6.QtCore import QEvent, QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QImage, QPainter, QPalette
from PySide6.QtWidgets import QWidget

from wdview.assets import resource
from wdview.core.catalog.parameters import DEFAULT_BETA, MAX_BETA


@dataclass(frozen=True)
class State:
    """All that the user can change in a lesson. Each lesson reads the fields that it needs."""

    step: int = 0
    beta: float = DEFAULT_BETA
    angle: float = 30
    samples: tuple[float, ...] = (0.35, 0.35, 0.3, 0.25, 0.25, 0.75, 0.75, 0.7, 0.65, 0.65)
    sample: int = 3  # the chosen one
    point: tuple[float, float] = (2.1, 2.3)  # the chosen grid point is the one nearest to this


class Control(NamedTuple):
    """A slider from `least` to `most`. An arrow key moves it by `step`."""

    name: str
    tip: str
    least: float
    most: float
    step: float
    text: str  # formats the value
    read: Callable[[State], float]
    write: Callable[[State, float], State]


BETA = Control(
    "β",
    "How strongly the smoothest stencil is preferred; 0 is a linear scheme",
    0,
    MAX_BETA,
    0.1,
    "{:.1f}",
    lambda state: state.beta,
    lambda state, value: replace(state, beta=value),
)


class Stage(QWidget):
    """A lesson's picture. It proposes a new state when the user works on it with the mouse."""

    proposed = Signal(object)  # a function from one state to the next

    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self.plot: Any = None  # the plot, if there is one to export as SVG
        self.shown: tuple[State, Any] | None = None

    def present(self, state: State, data: Any) -> None:
        """Show what the lesson's `compute` made of `state`."""
        self.shown = state, data
        self.draw(state, data)

    def draw(self, state: State, data: Any) -> None:
        raise NotImplementedError

    def changeEvent(self, event: QEvent) -> None:
        restyled = event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange)
        if restyled and (shown := getattr(self, "shown", None)):
            self.draw(*shown)

    def picture(self, width: int, heading: str = "") -> QImage:
        """The stage as it is shown, drawn anew at least this many pixels wide."""
        ratio = max(width / self.width(), 1)
        band = 2 * self.fontMetrics().height() if heading else 0
        image = QImage((self.size() + QSize(0, band)) * ratio, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(ratio)
        image.fill(self.palette().color(QPalette.ColorRole.Base))
        self.render(image, QPoint(0, band))
        with QPainter(image) as painter:
            painter.setFont(self.font())
            painter.setPen(self.palette().color(QPalette.ColorRole.Text))
            painter.drawText(QRect(0, 0, self.width(), band), Qt.AlignmentFlag.AlignCenter, heading)
        return image


class Text(NamedTuple):
    steps: tuple[str, ...]
    tasks: tuple[str, ...]  # the thing to try in each step


@cache
def _text(name: str) -> Text:
    values = tomllib.loads(resource(f"lessons/{name}.toml").read_text(encoding="utf-8"))
    return Text(tuple(values["steps"]), tuple(values["try"]))


class Lesson(NamedTuple):
    name: str  # of its text, and of what it exports
    controls: Callable[[State], tuple[Control, ...]]  # the up and down keys move the first
    compute: Callable[[State], Any]  # runs off the GUI thread
    stage: Callable[[QWidget | None], Stage]
    first_step_with_beta: int = 0

    @property
    def text(self) -> Text:
        return _text(self.name)
