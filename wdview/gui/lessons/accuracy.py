"""Lesson 5: the paper's convergence tests, computed as β moves."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QStackedLayout, QWidget

from wdview.analysis import convergence
from wdview.analysis.convergence import Case, GridErrors
from wdview.core.weno.reference import Floats
from wdview.gui.lessons.lesson import BETA, Lesson, Stage, State
from wdview.gui.widgets.plots import SERIES_COLOURS, list_in_legend, make_plot

_FIRST, _LAST = 2, 7  # levels: from h = 1/4 to 1/128
_PICTURE_LEVEL = 5
_DECADES = (-7, 0)


class Series(NamedTuple):
    name: str
    errors: list[float]
    order: float  # between the last two grids


@lru_cache(maxsize=128)
def _rows(case: Case) -> list[GridErrors]:
    return list(convergence.table(case, _LAST + 1))[_FIRST:]


def _largest(name: str, case: Case) -> Series:
    rows = _rows(case)
    return Series(name, [row.linf for row in rows], rows[-1].linf_order or 0)


def _mean(name: str, case: Case) -> Series:
    rows = _rows(case)
    return Series(name, [row.l2 for row in rows], rows[-1].l2_order or 0)


def compute(state: State) -> list[Series] | Floats:
    if state.step == 0:
        return [_largest("Largest error", Case(state.beta)), _mean("RMS error", Case(state.beta))]
    if state.step == 1:
        whole, side = Case(state.beta, jump=True), Case(state.beta, jump=True, smooth_side=True)
        return [
            _largest("Largest error", whole),
            _mean("RMS error", whole),
            _largest("Largest, x ≥ 0", side),
            _mean("RMS, x ≥ 0", side),
        ]
    sizes = np.abs(convergence.error_picture(_PICTURE_LEVEL, state.beta))
    cells = 2**_PICTURE_LEVEL  # each has a sample, whose error is 0, and three new points
    sizes = sizes[:-1, :-1].reshape(cells, 2, cells, 2).max(axis=(1, 3))
    return np.asarray(np.log10(np.maximum(sizes, 10.0 ** _DECADES[0])))


def _decades() -> list[list[tuple[float, str]]]:
    raised = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
    return [[(k, f"10{str(k).translate(raised)}" if k else "1") for k in range(0, -10, -2)]]


class AccuracyStage(Stage):
    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        self._log_h = -np.log10(2) * np.arange(_FIRST, _LAST + 1)
        self._lines, self._map = make_plot(self), make_plot(self)
        self._layout = QStackedLayout(self)
        for plot in self._lines, self._map:
            plot.setMouseEnabled(False, False)
            self._layout.addWidget(plot)

        lines = self._lines
        lines.setAccessibleName("Error against grid spacing")
        lines.setLabels(bottom="Grid spacing h", left="Error")
        lines.setRange(
            xRange=(self._log_h[-1] - 0.1, self._log_h[0] + 0.1), yRange=(-9, 0.4), padding=0
        )
        spacings = [(x, f"1/{2**level}") for level, x in enumerate(self._log_h, _FIRST)]
        lines.getAxis("bottom").setTicks([spacings])
        lines.getAxis("left").setTicks(_decades())
        lines.showGrid(x=True, y=True, alpha=0.12)
        self._legend = lines.plot_legend(offset=(-8, -8))
        self._guide = lines.plot()
        self._series = [lines.plot() for _ in range(4)]

        self._map.setAccessibleName("The size of the error around the jump")
        self._map.setLabels(bottom="x", left="y")
        self._image = pg.ImageItem(axisOrder="row-major")
        self._map.addItem(self._image)
        self._map.setRange(xRange=(-1, 1), yRange=(-1, 1), padding=0.03)
        for side in "left", "bottom":
            self._map.getAxis(side).setTicks([[(k / 2, f"{k / 2:g}") for k in range(-2, 3)]])
        self._bar = pg.ColorBarItem(values=_DECADES, colorMap="inferno", interactive=False)
        self._bar.setImageItem(self._image, insert_in=self._map.plotItem)
        self._bar.axis.setTicks(_decades())

    def draw(self, state: State, data: list[Series] | Floats) -> None:
        line = self.fontMetrics().height()
        self.plot = self._lines if isinstance(data, list) else self._map
        self._layout.setCurrentWidget(self.plot)
        if not isinstance(data, list):
            self._image.setImage(data, autoLevels=False)
            self._image.setRect(QRectF(-1, -1, 2, 2))
            self._bar.axis.setTextPen(self.palette().color(QPalette.ColorRole.Text))
            self._bar.axis.setTickFont(self.font())
            self._bar.axis.setWidth(3 * line)
            self.setAccessibleDescription(self._map.accessibleName())
            return
        entries = [(item, False, "") for item in self._series]
        for n, series in enumerate(data):
            colour = SERIES_COLOURS[n]
            self._series[n].setData(
                self._log_h,
                np.log10(series.errors),
                pen=pg.mkPen(colour, width=line / 7),
                symbol="osdt"[n],
                symbolSize=0.55 * line,
                symbolBrush=colour,
                symbolPen=None,
            )
            entries[n] = self._series[n], True, f"{series.name}: order {series.order:z.1f}"
        dashes = pg.mkPen(SERIES_COLOURS[-1], width=line / 10, style=Qt.PenStyle.DashLine)
        self._guide.setData(self._log_h, 4 * self._log_h, pen=dashes)
        list_in_legend(self._legend, [*entries, (self._guide, True, "Slope 4")])
        self.setAccessibleDescription(". ".join(name for _, shown, name in entries if shown))


LESSON = Lesson("accuracy", lambda _: (BETA,), compute, AccuracyStage)
