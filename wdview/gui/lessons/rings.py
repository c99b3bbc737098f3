"""Lesson 1: a row of samples to drag, with the cubic, Lanczos and WENO curves through them."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QVBoxLayout, QWidget

from wdview.core.catalog.settings import Settings
from wdview.core.render import render
from wdview.core.weno import reference
from wdview.core.weno.reference import Floats
from wdview.gui.lessons.lesson import BETA, Control, Lesson, Stage, State
from wdview.gui.widgets.plots import SERIES_COLOURS, list_in_legend, make_plot

_COUNT = len(State().samples)
_FINENESS = 32
_CURVES = (
    ("catrom", "Cubic", SERIES_COLOURS[6]),
    ("lanczos", "Lanczos", SERIES_COLOURS[7]),
    ("tensor-weno", "WENO", SERIES_COLOURS[2]),
)
_REACH = np.linspace(-1, 2, 3 * _FINENESS + 1)  # of the two parabolas, from the interval's start


class Curves(NamedTuple):
    curves: list[Floats]  # in the order of `_CURVES`
    start: int  # the interval runs from this sample to the next
    parabolas: Floats
    weights: Floats  # in the middle of the interval


def compute(state: State) -> Curves:
    row = np.array(state.samples, np.float32)[None, :, None]
    settings = Settings.of(scale=(_FINENESS, 1), align="nodes", beta=state.beta)
    curves = [render(row, settings.but(method=method))[0, :, 0] for method, _, _ in _CURVES]
    start = min(state.sample, _COUNT - 2)
    a, b, c, d = np.pad(state.samples, 1, "edge")[start : start + 4, None]
    parabolas = reference.weno_1d(a, b, c, d, _REACH, 0).estimates[..., 0]
    return Curves(curves, start, parabolas, reference.weno_1d(a, b, c, d, 0.5, state.beta).weights)


def _moved(state: State, sample: int, height: float) -> State:
    samples = list(state.samples)
    samples[sample] = min(max(round(height, 2), 0), 1)
    return replace(state, samples=tuple(samples), sample=sample)


_HEIGHT = Control(
    "Height",
    "The value of the chosen sample",
    0,
    1,
    0.05,
    "{:.2f}",
    lambda state: state.samples[state.sample],
    lambda state, value: _moved(state, state.sample, value),
)
_SAMPLE = Control(
    "Sample",
    "Choose a sample, and with it the interval to its right",
    0,
    _COUNT - 1,
    1,
    "{:.0f}",
    lambda state: state.sample,
    lambda state, value: replace(state, sample=round(value)),
)


def controls(state: State) -> tuple[Control, ...]:
    return ((_HEIGHT, _SAMPLE), (_SAMPLE, _HEIGHT, BETA), (BETA, _SAMPLE, _HEIGHT))[state.step]


class _Samples(pg.ScatterPlotItem):  # type: ignore[misc]
    """Dots that are chosen with a click and moved up and down with a drag."""

    def __init__(self, stage: Stage) -> None:
        super().__init__(useCache=False)
        self._stage, self._held = stage, 0
        self.setCursor(Qt.CursorShape.SizeVerCursor)

    def mouseClickEvent(self, event: Any) -> None:
        if len(spots := self.pointsAt(event.pos())):
            event.accept()
            chosen = int(spots[0].index())
            self._stage.proposed.emit(lambda state: replace(state, sample=chosen))

    def mouseDragEvent(self, event: Any) -> None:
        if event.isStart():
            if not len(spots := self.pointsAt(event.buttonDownPos())):
                return
            self._held = int(spots[0].index())
        event.accept()
        self._stage.proposed.emit(lambda state: _moved(state, self._held, event.pos().y()))


class RingsStage(Stage):
    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.plot = make_plot(self)
        self.plot.setAccessibleName("Curves through ten samples")
        self.plot.setMouseEnabled(False, False)
        self.plot.setRange(xRange=(-0.3, _COUNT - 0.7), yRange=(-0.12, 1.12), padding=0)
        self.plot.getAxis("bottom").setTicks([[(n, str(n)) for n in range(_COUNT)]])
        self.plot.getAxis("left").setTicks([[(n / 4, f"{n / 4:g}") for n in range(5)]])
        self.plot.setLabels(bottom="Sample", left="Value")
        self._legend = self.plot.plot_legend(veiled=False)
        self._interval = pg.LinearRegionItem(
            movable=False, brush=(128, 128, 128, 40), pen=pg.mkPen(None)
        )
        self.plot.addItem(self._interval)
        self._curves = [self.plot.plot() for _ in _CURVES]
        self._parabolas = [self.plot.plot() for _ in range(2)]
        self.samples = _Samples(self)
        self.plot.addItem(self.samples)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.plot)

    def draw(self, state: State, data: Curves) -> None:
        line = self.fontMetrics().height()
        entries = []
        for item, (method, name, colour), values in zip(
            self._curves, _CURVES, data.curves, strict=True
        ):
            is_weno = method == "tensor-weno"
            pen = pg.mkPen(colour, width=line / (4.5 if is_weno else 7))
            item.setData(np.arange(len(values)) / _FINENESS, values, pen=pen)
            beyond = max(values.max() - max(state.samples), min(state.samples) - values.min(), 0)
            shown = state.step == 2 or is_weno == (state.step == 1)
            entries.append((item, shown, f"{name}: overshoot {beyond:.3f}"))
        for side, item in enumerate(self._parabolas):
            own = slice(side * _FINENESS, (side + 2) * _FINENESS + 1)
            pen = pg.mkPen(SERIES_COLOURS[side], width=line / 7, style=Qt.PenStyle.DashLine)
            item.setData(data.start + _REACH[own], data.parabolas[side, own], pen=pen)
            name = f"{('Left', 'Right')[side]} parabola: weight {data.weights[side]:.4f}"
            entries.append((item, state.step > 0, name))
        list_in_legend(self._legend, entries)
        self._interval.setRegion((data.start, data.start + 1))
        self._interval.setVisible(state.step > 0)

        palette = self.palette()
        ink, ground = palette.color(QPalette.ColorRole.Text), palette.color(QPalette.ColorRole.Base)
        fills = [QColor(ground if n == state.sample else ink) for n in range(_COUNT)]
        pen = pg.mkPen(ink, width=line / 6)
        self.samples.setData(range(_COUNT), state.samples, size=0.85 * line, brush=fills, pen=pen)
        self.setAccessibleDescription(". ".join(name for _, shown, name in entries if shown))


LESSON = Lesson("ringing", controls, compute, RingsStage, first_step_with_beta=2)
