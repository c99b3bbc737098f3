"""Lesson 2: two doublings of a small grid, one phase at a time."""

import math
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPalette, QPen
from PySide6.QtWidgets import QHBoxLayout, QLabel, QVBoxLayout, QWidget

from wdview.analysis.explain import Explanation, explain
from wdview.core.catalog.settings import Settings
from wdview.core.render import render
from wdview.gui.lessons.lesson import BETA, Control, Lesson, Stage, State
from wdview.gui.widgets.explanation import weighted_sum
from wdview.gui.widgets.stencils import StencilTable, draw_stencils

_SOURCE = np.array(
    [
        [220, 220, 220, 220, 220],
        [220, 220, 220, 220, 70],
        [220, 220, 220, 70, 70],
        [220, 220, 70, 70, 70],
        [220, 70, 70, 70, 70],
    ],
    np.uint8,
)[..., None]
_SPAN = len(_SOURCE) - 1


def _fineness(step: int) -> int:
    return 2 if step < 3 else 4


def _born(step: int, i: int, j: int) -> int:
    """The step that fills point (i, j) of the grid that `step` shows."""
    if i % 2 or j % 2:
        return _fineness(step) - (i % 2 and j % 2)
    return _born(2, i // 2, j // 2) if step >= 3 else 0


@cache
def _new_points(step: int) -> list[tuple[float, float]]:
    fineness = _fineness(step)
    line = range(_SPAN * fineness + 1)
    return [(i / fineness, j / fineness) for j in line for i in line if _born(step, i, j) == step]


def _chosen(state: State) -> int:
    points = _new_points(state.step)
    return min(range(len(points)), key=lambda n: math.dist(points[n], state.point))


def controls(state: State) -> tuple[Control, ...]:
    point = Control(
        "Point",
        "Choose one of this step's points",
        1,
        len(_new_points(state.step)),
        1,
        "{:.0f}",
        lambda state: _chosen(state) + 1,
        lambda state, value: replace(state, point=_new_points(state.step)[round(value) - 1]),
    )
    return (BETA, point) if state.step else (point,)


class Grid(NamedTuple):
    values: NDArray[np.uint8]
    explanation: Explanation


def compute(state: State) -> Grid:
    fineness = _fineness(state.step)
    settings = Settings.of(scale=fineness, align="nodes", beta=state.beta)
    x, y = (round(fineness * at) for at in _new_points(state.step)[_chosen(state)])
    return Grid(render(_SOURCE, settings)[..., 0], explain(_SOURCE, settings, x, y))


class _Board(QWidget):
    """The grid: a tile for each known value, and a small ring for each that is still missing."""

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._stage = stage
        self.shown: tuple[int, Grid] | None = None
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    @property
    def _zoom(self) -> float:
        return min(self.width(), self.height()) / (_SPAN + 1)

    def to_widget(self, x: float, y: float) -> QPointF:
        centre = QPointF(self.width(), self.height()) / 2
        return centre + QPointF(x - _SPAN / 2, y - _SPAN / 2) * self._zoom

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at = (event.position() - self.to_widget(0, 0)) / self._zoom
        self._stage.proposed.emit(lambda state: replace(state, point=(at.x(), at.y())))

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.shown is None:
            return
        step, (values, explanation) = self.shown
        fineness = _fineness(step)
        pitch = self._zoom / fineness
        faint = self.palette().color(QPalette.ColorRole.Text)
        faint.setAlpha(110)
        font = self.font()
        font.setPixelSize(max(round(pitch * 0.33), 1))
        x, y = explanation.position
        under = {
            (x + k * stencil.direction[0] / fineness, y + k * stencil.direction[1] / fineness)
            for stencil in explanation.stencils
            for k in range(5)
        }
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(font)
            for (j, i), value in np.ndenumerate(values):
                point, born = (i / fineness, j / fineness), _born(step, i, j)
                centre, half = self.to_widget(*point), QPointF(pitch, pitch) * 0.45
                painter.setPen(QPen(faint, 1))
                if born > step:
                    painter.setBrush(Qt.BrushStyle.NoBrush)
                    painter.drawEllipse(centre, pitch / 12, pitch / 12)
                    continue
                # The source's samples are squares, and the points that were made are round.
                tile, bend = QRectF(centre - half, centre + half), pitch * (0.45 if born else 0.05)
                painter.setBrush(QColor(int(value), int(value), int(value)))
                painter.drawRoundedRect(tile, bend, bend)
                if fineness == 2 and point not in under:
                    painter.setPen(QColor("black" if value > 120 else "white"))
                    painter.drawText(tile, Qt.AlignmentFlag.AlignCenter, str(value))
            if step:
                draw_stencils(painter, explanation, self.to_widget, numbers=fineness == 2)
            else:
                centre, half = self.to_widget(*explanation.position), QPointF(pitch, pitch) / 2
                painter.setPen(QPen(self.palette().color(QPalette.ColorRole.Highlight), 3))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(QRectF(centre - half, centre + half))


class GridStage(Stage):
    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.board, self.table = _Board(self), StencilTable(self)
        self._summary, self._sum = (
            QLabel(self, wordWrap=True, textFormat=Qt.TextFormat.PlainText) for _ in range(2)
        )
        side = QVBoxLayout()
        side.setSpacing(14)
        side.addStretch()
        for widget in self._summary, self.table, self._sum:
            widget.setForegroundRole(QPalette.ColorRole.Text)
            side.addWidget(widget)
        side.addStretch()
        layout = QHBoxLayout(self)
        layout.addWidget(self.board, 3)
        layout.addLayout(side, 2)

    def draw(self, state: State, data: Grid) -> None:
        explanation = data.explanation
        self.board.shown = state.step, data
        self.board.update()
        self.table.show_stencils(explanation.stencils, 0, 255)
        self._summary.setText(f"The marked point is {explanation.pixel[0]}. {explanation.summary}")
        self._sum.setText(weighted_sum(explanation, 0, 255) if explanation.stencils else "")
        self.setAccessibleDescription(self._summary.text())


LESSON = Lesson("doubling", controls, compute, GridStage, first_step_with_beta=1)
