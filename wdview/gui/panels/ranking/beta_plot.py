"""One of a method's numbers against β, with the best β marked."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from wdview.analysis.ranking.columns import COLUMNS
from wdview.analysis.ranking.order import Ranking
from wdview.analysis.ranking.rows import Row
from wdview.core.catalog.parameters import MAX_BETA
from wdview.core.catalog.registry import find_method
from wdview.gui.widgets.common import button, describe, plain_label
from wdview.gui.widgets.plots import SERIES_COLOURS, make_plot


class BetaPlot(QWidget):
    chosen = Signal(object)  # the `Row` of the best β

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.best: Row | None = None
        self._rows: Sequence[Row] = ()
        self.column = QComboBox(self)
        describe(self.column, "Number to plot", "The score or measure that is plotted against β")
        self.verdict = plain_label(parent=self, wrap=True)
        self.use = button(
            "Show", "Show the method at its best β", lambda: self.chosen.emit(self.best)
        )
        plot = make_plot(self)
        plot.setAccessibleName("The chosen number against β")
        plot.getAxis("bottom").setTicks([[(n, f"β = {n}") for n in range(round(MAX_BETA) + 1)]])
        plot.setXRange(0, MAX_BETA, padding=0.08)
        plot.setMouseEnabled(x=False, y=False)
        plot.setMinimumHeight(100)
        self._curve = plot.plot(pen=pg.mkPen(SERIES_COLOURS[0], width=2))
        self._mark = plot.plot(
            pen=None, symbol="o", symbolSize=11, symbolPen=None, symbolBrush=SERIES_COLOURS[1]
        )
        row, layout = QHBoxLayout(), QVBoxLayout(self)
        row.addWidget(self.column)
        row.addWidget(self.verdict, 1)
        row.addWidget(self.use)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(row)
        layout.addWidget(plot, 1)
        self.column.activated.connect(self._draw)
        self._draw()

    def show_rows(self, rows: Sequence[Row]) -> None:
        if list(rows) == list(self._rows):
            return
        self._rows, key = rows, self.column.currentData()
        if rows:
            self.column.clear()
            for column in Ranking([rows]).columns:
                if column.key != "seconds":
                    self.column.addItem(column.title, column.key)
            self.column.setCurrentIndex(max(self.column.findData(key), 0))
        self._draw()

    def _draw(self) -> None:
        key = self.column.currentData()
        betas = np.array([row.entrant.beta for row in self._rows])
        values = np.array([row.numbers[key] for row in self._rows])
        finite = np.isfinite(values)
        self._curve.setData(betas[finite], values[finite])
        self._mark.setData([], [])
        self.best = None
        self.use.setEnabled(bool(self._rows))
        self.verdict.setText("")
        if self._rows:
            best = int(np.nanargmax(values if COLUMNS[key].higher_is_better else -values))
            self.best = self._rows[best]
            name = find_method(self.best.entrant.method).name
            self.verdict.setText(f"{name} is best at β = {betas[best]:g}.")
            if finite[best]:
                self._mark.setData(betas[best : best + 1], values[best : best + 1])
