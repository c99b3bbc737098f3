"""A method's score against β, with the best β marked."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from wdview.analysis.ranking import Score
from wdview.core.catalog.parameters import MAX_BETA
from wdview.core.catalog.registry import find_method
from wdview.gui.widgets.common import LiveText, button, describe
from wdview.gui.widgets.plots import SERIES_COLOURS, make_plot


class BetaPlot(QWidget):
    chosen = Signal(str, float)  # a method, and its best β

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.best: tuple[str, float] | None = None
        self._points: list[tuple[float, Score]] = []
        self.measure = QComboBox(self)
        self.measure.addItems(["PSNR", "MSSIM"])
        describe(self.measure, "Score to plot", "The score that is plotted against β")
        self.verdict = LiveText(self, "Best β")
        self.use = button("Show", "Show the method at its best β, beside the truth", self._choose)
        plot = make_plot(self)
        plot.setAccessibleName("Score against β")
        plot.getAxis("bottom").setTicks([[(n, f"β = {n}") for n in range(round(MAX_BETA) + 1)]])
        plot.setXRange(0, MAX_BETA, padding=0.07)
        plot.setMouseEnabled(x=False, y=False)
        plot.setFixedHeight(min(140, self.screen().availableSize().height() // 5))
        self._curve = plot.plot(pen=pg.mkPen(SERIES_COLOURS[0], width=2))
        self._mark = plot.plot(
            pen=None, symbol="o", symbolSize=11, symbolPen=None, symbolBrush=SERIES_COLOURS[1]
        )
        row, column = QHBoxLayout(), QVBoxLayout(self)
        for widget in self.measure, self.verdict, self.use:
            row.addWidget(widget)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(row)
        column.addWidget(plot)
        self.measure.currentIndexChanged.connect(self._draw)
        self._draw()

    def show_points(self, points: list[tuple[float, Score]]) -> None:
        self._points = points
        self._draw()

    def _draw(self) -> None:
        betas = np.array([beta for beta, _ in self._points])
        name = self.measure.currentText().lower()
        values = np.array([getattr(score, name) for _, score in self._points])
        finite = np.isfinite(values)
        self._curve.setData(betas[finite], values[finite])
        self._mark.setData([], [])
        self.best = None
        self.use.setEnabled(bool(self._points))
        self.verdict.set_text("")
        if self._points:
            best = int(values.argmax())
            self.best = self._points[best][1].method, float(betas[best])
            self.verdict.set_text(
                f"{find_method(self.best[0]).name} is best at β = {betas[best]:g}"
            )
            if finite[best]:
                self._mark.setData(betas[best : best + 1], values[best : best + 1])

    def _choose(self) -> None:
        if self.best is not None:
            self.chosen.emit(*self.best)
