"""Every row as a dot: edge width against ringing, with staircase as colour."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFontMetricsF, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QToolTip, QWidget

from wdview.analysis.ranking.chart import RADIUS, Chart, Dot, lay_out
from wdview.analysis.ranking.columns import column_for
from wdview.analysis.ranking.rows import MEASURED, Row
from wdview.gui.qt.theme import colours
from wdview.gui.widgets.common import plain_tip

_REACH = 12  # logical pixels from a dot, within which a click means it


class RankingPlot(QWidget):
    chosen = Signal(object)  # a `Row`

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._rows: Sequence[Row] = ()
        self._path: Sequence[Row] = ()
        self._chosen = ""
        self.setAccessibleName("Edge width against ringing")
        self.setAccessibleDescription("The table holds the same numbers.")
        self.setMouseTracking(True)
        self.setMinimumHeight(180)

    def show_rows(self, rows: Sequence[Row], path: Sequence[Row]) -> None:
        self._rows, self._path = rows, path
        self.update()

    def mark(self, row_id: str) -> None:
        self._chosen = row_id
        self.update()

    def chart(self) -> Chart | None:
        metrics, size = QFontMetricsF(self.font()), (self.width(), self.height())
        return lay_out(
            self._rows, self._path, size, metrics.height(), metrics.horizontalAdvance, self._chosen
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        chart, ours = self.chart(), colours(self.palette())
        with QPainter(self) as painter:
            if chart is None:
                if self._rows:
                    painter.setPen(ours.muted)
                    flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                    text = "There is no long edge to measure, so there is nothing to plot."
                    painter.drawText(self.rect(), flags, text)
                return
            painter.setPen(QPen(ours.line, 0))
            for start, end in chart.grid:
                painter.drawLine(QPointF(*start), QPointF(*end))
            left, top, right, bottom = chart.ramp
            step = (right - left) / len(chart.ramp_colours)
            for k, colour in enumerate(chart.ramp_colours):
                painter.fillRect(
                    QRectF(left + k * step, top, step + 1, bottom - top), QColor(colour)
                )
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(ours.accent, 1.5))
            painter.drawPolyline([QPointF(*dot.at) for dot in chart.path])
            chosen = [
                dot for dot in (*chart.path, *chart.dots) if dot.row.entrant.id == self._chosen
            ]
            plain, ring = QPen(Qt.PenStyle.NoPen), QPen(ours.text, 2)
            for dots, radius, pen in (
                (chart.path, RADIUS / 2, plain),
                (chart.dots, RADIUS, plain),
                (chosen, RADIUS + 1, ring),
            ):
                painter.setPen(pen)
                for _, at, colour in dots:
                    painter.setBrush(QColor(colour))
                    painter.drawEllipse(QPointF(*at), radius, radius)
            # Over the dots, and ending in a pin, or in a crowd it would seem to stop at another.
            painter.setPen(QPen(ours.text, 1))
            painter.setBrush(ours.text)
            for start, end in chart.pointers:
                painter.drawLine(QPointF(*start), QPointF(*end))
                painter.drawEllipse(QPointF(*start), 1.2, 1.2)
            metrics = QFontMetricsF(self.font())
            for text, (x, y), faint in chart.texts:
                painter.setPen(ours.muted if faint else ours.text)
                painter.drawText(QPointF(x, y + (metrics.ascent() - metrics.descent()) / 2), text)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        dot = self._dot_at(event.position())
        self.setCursor(Qt.CursorShape.PointingHandCursor if dot else Qt.CursorShape.ArrowCursor)
        lines = []
        if dot is not None:
            columns = (column_for(key, dot.row.has_truth) for key in MEASURED.values())
            lines = [dot.row.entrant.name]
            lines += [f"{c.title} {c.text(dot.row.numbers[c.key])}" for c in columns]
        QToolTip.showText(event.globalPosition().toPoint(), plain_tip("\n".join(lines)), self)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (dot := self._dot_at(event.position())) is not None:
            self.chosen.emit(dot.row)

    def _dot_at(self, position: QPointF) -> Dot | None:
        def distance(dot: Dot) -> float:
            return math.dist(dot.at, (position.x(), position.y()))

        chart = self.chart()
        near = (
            [dot for dot in (*chart.dots, *chart.path) if distance(dot) < _REACH] if chart else []
        )
        return min(near, key=distance, default=None)
