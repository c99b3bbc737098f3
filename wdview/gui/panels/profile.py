"""The plot of every pane along a line."""

import html
from functools import partial
from pathlib import Path

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from wdview.gui.controls.reporting import Reporter
from wdview.gui.controls.saving import save_as
from wdview.gui.model.document import Document
from wdview.gui.panels import profile_export
from wdview.gui.qt.jobs import Latest
from wdview.gui.rendering.content import Subject
from wdview.gui.rendering.profiles import Curve, profiles
from wdview.gui.widgets.common import button, plain_label
from wdview.gui.widgets.plots import SERIES_COLOURS, make_plot


class Panel(QWidget):
    def __init__(self, parent: QWidget, document: Document, reporter: Reporter) -> None:
        super().__init__(parent)
        self.curves: list[Curve] = []
        self._document, self._reporter = document, reporter
        self._asked: object = ()
        self._channel = "Luma"
        self._items: list[pg.PlotDataItem] = []
        self.hint = plain_label("Drag a line across an edge in any pane.", self, wrap=True)
        self.plot = make_plot(self)
        self.plot.setAccessibleName("Values along the line")
        self.plot.setLabel("bottom", profile_export.DISTANCE)
        self.plot.showGrid(x=True, y=True, alpha=0.15)
        self.plot.setMouseEnabled(x=False, y=False)
        self.legend = plain_label(parent=self, wrap=True)
        self.legend.setTextFormat(Qt.TextFormat.RichText)  # its names are escaped
        self.export = button("Export…", "Save the values as CSV, or the plot as SVG", self._export)
        self.export.setEnabled(False)
        row, column = QHBoxLayout(), QVBoxLayout(self)
        row.addWidget(self.hint, 1)
        row.addWidget(self.export)
        column.addLayout(row)
        column.addWidget(self.plot, 1)
        column.addWidget(self.legend)
        self._worker = Latest(self)
        self._worker.done.connect(self._show)
        self._worker.failed.connect(reporter.fail)
        document.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        document, line = self._document, self._document.session.line
        if document.source is None or document.session.panel != "profile":
            return
        subject = Subject(document.source, document.session.frame, document.comparison)
        if (subject, line) != self._asked:
            self._asked = subject, line
            channel = subject.comparison.channel
            self._channel = "Luma" if channel == "all" else channel.title()
            self.plot.setLabel("left", f"{self._channel}, in levels")
            self._worker.submit(lambda: profiles(subject, line) if line else [])

    def _show(self, curves: list[Curve]) -> None:
        if [curve.pane for curve in curves] != [curve.pane for curve in self.curves]:
            self.plot.clear()
            self._items = [self._item(curve) for curve in curves]
        self.curves = curves
        for item, curve in zip(self._items, curves, strict=True):
            item.setData(curve.distances, curve.values)
        self.export.setEnabled(bool(curves))
        self.legend.setText("<br>".join(map(self._legend_line, curves)))

    def _export(self) -> None:
        if (source := self._document.source) is not None:
            name, kinds = f"{Path(source.name).stem}-profile.csv", profile_export.KINDS
            encode = partial(profile_export.encoded, self.curves, self._channel)
            save_as(self._reporter, "Export the profile", source, name, kinds, encode)

    def _colour(self, curve: Curve) -> str:
        return (
            self.palette().text().color().name()
            if curve.pane < 0
            else SERIES_COLOURS[curve.pane - 1]
        )

    def _item(self, curve: Curve) -> pg.PlotDataItem:
        colour = self._colour(curve)
        if curve.pane >= 0:
            return self.plot.plot(pen=pg.mkPen(colour, width=2))
        dots = self.plot.plot(
            pen=None, symbol="o", symbolSize=6, symbolPen=None, symbolBrush=colour
        )
        dots.setZValue(1)
        return dots

    def _legend_line(self, curve: Curve) -> str:
        mark = f"<span style='color:{self._colour(curve)}'>{'●' if curve.pane < 0 else '■'}</span>"
        span = (
            f": {curve.values.min():.4g} to {curve.values.max():.4g}" if len(curve.values) else ""
        )
        return f"{mark} {html.escape(curve.label)}{span}"
