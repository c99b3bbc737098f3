"""One stop of the walk from a result pixel to the source, drawn large over the source's pixels."""

import math

import numpy as np
from PySide6.QtCore import QEasingCurve, QPointF, QRectF, QVariantAnimation, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from wdview.analysis.explain import Explanation, Stop
from wdview.gui.widgets.common import describe
from wdview.gui.widgets.look import Look, ink_on, mixed, number
from wdview.gui.widgets.stencils import draw_diamond, draw_dot, draw_stencils, shown_colour

_SMALLEST_SHARE = 0.005  # that is drawn
_GLIDE_MS = 350
_MARGIN = 28


class Diagram(QWidget):
    chosen = Signal(int)  # one of the stop's points

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._explanation: Explanation | None = None
        self._stop: Stop | None = None
        self._reach = 1.0  # how many source pixels are in view on each side
        self.glide = QVariantAnimation(self)
        self.glide.setDuration(_GLIDE_MS)
        self.glide.setEasingCurve(QEasingCurve.Type.InOutQuad)
        self.glide.valueChanged.connect(self._zoom)
        self.setMinimumHeight(170)
        self.setMaximumHeight(340)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        describe(
            self,
            "The samples that the pixel is made of",
            "The squares are source pixels, and the cross is the result pixel. The diamond is the "
            "point being made. Larger dots have a larger share; click one to see how it was made.",
        )

    def show_stop(self, explanation: Explanation, stop: Stop | None, glide: bool) -> None:
        self._explanation, self._stop = explanation, stop
        making, points = explanation.making, [explanation.position]
        points += [at for stencil in making.stencils for at in stencil.positions]
        if making.window is not None:
            points += [making.window.place(k, k) for k in (0.2, len(making.window.values) - 1.2)]
        if stop is not None:
            points += stop.positions[np.abs(stop.shares) >= 4 * _SMALLEST_SHARE].tolist()
        reach = float(np.abs(np.subtract(points, explanation.position)).max())
        reach = reach if stop is not None and stop.name else max(reach, 1.7)
        self.glide.stop()
        if glide:
            self.glide.setStartValue(self._reach)
            self.glide.setEndValue(reach)
            self.glide.start()
        else:
            self._zoom(reach)
        self.update()

    def _zoom(self, reach: float) -> None:
        self._reach = reach
        self.update()

    @property
    def _pitch(self) -> float:
        return (min(self.width(), self.height()) / 2 - _MARGIN) / self._reach

    def place(self, x: float, y: float) -> QPointF:
        middle = QPointF(*self._explanation.position) if self._explanation else QPointF()
        return QRectF(self.rect()).center() + (QPointF(x, y) - middle) * self._pitch

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (stop := self._stop) is not None and stop.name:
            away = {
                int(n): (self.place(*stop.point(n)) - event.position()).manhattanLength()
                for n in np.flatnonzero(stop.made)
            }
            self.chosen.emit(min(away, key=away.__getitem__))

    def paintEvent(self, event: QPaintEvent) -> None:
        if (explanation := self._explanation) is None:
            return
        look, stop = Look.of(self), self._stop
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), look.ground)
            self._paint_source(painter, explanation, look, veil=0.6 if stop and stop.name else 0)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            middle = self.place(*explanation.position)
            if stop is None:
                draw_diamond(painter, middle, 10, shown_colour(explanation.making.value))
                return
            if stop.name:
                self._paint_points(painter, stop, explanation.linear)
                draw_stencils(painter, explanation, self.place)
            else:
                self._paint_shares(painter, stop, explanation.linear, look)
            if len(stop.shares) > 1:
                for ink, width in (look.ground, 4.0), (look.ink, 1.6):
                    for arm in QPointF(4.5, width / 2), QPointF(width / 2, 4.5):
                        painter.fillRect(QRectF(middle - arm, middle + arm), ink)

    def _paint_source(
        self, painter: QPainter, explanation: Explanation, look: Look, veil: float
    ) -> None:
        source, half = explanation.source, QPointF(self._pitch - 1, self._pitch - 1) / 2
        middle, reach = len(source.values) // 2, math.ceil(self.width() / self._pitch / 2) + 1
        line = range(max(middle - reach, 0), min(middle + reach + 1, len(source.values)))
        for row in line:
            for column in line:
                at = self.place(*source.place(column, row))
                colour = shown_colour(source.values[row, column], explanation.linear)
                painter.fillRect(QRectF(at - half, at + half), mixed(colour, look.ground, veil))

    def _paint_points(self, painter: QPainter, stop: Stop, linear: bool) -> None:
        """Those that are older than this pass are paler."""
        largest = min(0.6 * stop.spacing * self._pitch, 13)
        for n in np.flatnonzero(np.abs(stop.shares) >= _SMALLEST_SHARE):
            painter.setOpacity(1 if stop.made[n] else 0.45)
            radius = max(largest * min(math.sqrt(2 * abs(stop.shares[n])), 1), 1.5)
            if len(stop.shares) > 1:
                draw_dot(
                    painter,
                    self.place(*stop.point(n)),
                    radius,
                    shown_colour(stop.values[n], linear),
                )
        painter.setOpacity(1)

    def _paint_shares(self, painter: QPainter, stop: Stop, linear: bool, look: Look) -> None:
        for n in np.flatnonzero(np.abs(stop.shares) >= _SMALLEST_SHARE):
            text = number(100 * stop.shares[n], 0)
            text += "%" if look.width("−00%", bold=True) < self._pitch - 4 else ""
            at = self.place(*stop.point(n))
            if (at - QRectF(self.rect()).center()).manhattanLength() < 20 and len(stop.shares) > 1:
                at -= QPointF(0, math.copysign(0.28 * self._pitch, self.height() / 2 - at.y()))
            ink = ink_on(shown_colour(stop.values[n], linear))
            look.write(painter, at, text, colour=ink, bold=True)
