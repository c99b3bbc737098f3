"""Curves and dots on two axes, with a key above them that never covers a curve."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPolygonF

from wdview.gui.lessons.experiment import Change, Scene
from wdview.gui.qt.images import to_qimage
from wdview.gui.widgets.look import Look

Numbers = Any  # a sequence or an array of floats
Point = tuple[float, float]

_KEY_LINE, _SWATCH, _STRIP = 1.35, 1.9, 1.6  # in ems


class Scale(NamedTuple):
    label: str
    least: float
    most: float
    ticks: Sequence[tuple[float, str]]


class Curve(NamedTuple):
    name: str  # its line in the key, if it has one
    hue: str
    xs: Numbers
    ys: Numbers
    width: float = 0.16  # in ems
    dashed: bool = False
    shaded_to: Numbers = None  # other ys; the room between the two is filled


class Dot(NamedTuple):
    x: float
    y: float
    hue: str = ""
    hollow: bool = False
    label: str = ""
    radius: float = 0.36


@dataclass(frozen=True)
class Chart(Scene):
    x: Scale
    y: Scale
    curves: Sequence[Curve]
    dots: Sequence[Dot] = ()
    band: Point | None = None  # a shaded range of x
    strips: Sequence[tuple[str, NDArray[np.uint8]]] = ()  # named rows of greys, as wide as the axis
    drag: Callable[[Point, Point], Change | None] | None = None  # from a press, to the pointer

    def describe(self) -> str:
        return ". ".join(curve.name for curve in self.curves if curve.name)

    def _key(self, rect: QRectF, look: Look) -> list[tuple[Curve, QPointF]]:
        """Columns of one width, which changing digits do not alter."""
        named = [curve for curve in self.curves if curve.name]
        widest = max([0, *(look.width(curve.name, bold=True) for curve in named)])
        column = widest + (_SWATCH + 0.9) * look.size
        across = min(max(int((rect.width() + 0.9 * look.size) // column), 1), max(len(named), 1))
        across = 2 if (len(named), across) == (4, 3) else across
        pitch = rect.width() / across
        corner = rect.topLeft() + QPointF(max(pitch - column, 0) / 2, 0.6 * look.size)
        return [
            (curve, corner + QPointF(n % across * pitch, n // across * _KEY_LINE * look.size))
            for n, curve in enumerate(named)
        ]

    def _plot(self, rect: QRectF, look: Look) -> QRectF:
        top = max([rect.top(), *(at.y() + look.size for _, at in self._key(rect, look))])
        top += len(self.strips) * _STRIP * look.size
        ticks = max(look.width(text) for _, text in self.y.ticks) + 1.4 * look.size
        left = max([ticks, *(look.width(name) for name, _ in self.strips)]) + 0.4 * look.size
        corner = rect.bottomRight() - QPointF(0.6 * look.size, 2.5 * look.size)
        return QRectF(QPointF(rect.left() + left, top), corner)

    def _at(self, plot: QRectF, x: float, y: float) -> QPointF:
        across = (x - self.x.least) / (self.x.most - self.x.least)
        up = (y - self.y.least) / (self.y.most - self.y.least)
        return QPointF(plot.left() + across * plot.width(), plot.bottom() - up * plot.height())

    def place(self, x: float, y: float, rect: QRectF, look: Look) -> QPointF:
        return self._at(self._plot(rect, look), x, y)

    def touched(self, start: QPointF, now: QPointF, rect: QRectF, look: Look) -> Change | None:
        plot = self._plot(rect, look)

        def read(at: QPointF) -> Point:
            across, up = at.x() - plot.left(), plot.bottom() - at.y()
            return (
                self.x.least + across / plot.width() * (self.x.most - self.x.least),
                self.y.least + up / plot.height() * (self.y.most - self.y.least),
            )

        return self.drag(read(start), read(now)) if self.drag and plot.contains(start) else None

    def paint(self, painter: QPainter, rect: QRectF, look: Look) -> None:
        plot, em = self._plot(rect, look), look.size
        for curve, at in self._key(rect, look):
            painter.setPen(look.pen(curve.hue, min(curve.width, 0.3), curve.dashed))
            painter.drawLine(at, at + QPointF((_SWATCH - 0.5) * em, 0))
            words = at + QPointF(_SWATCH * em, 0)
            look.write(painter, words, curve.name, 0, look.colour(curve.hue), bold=True)
        for n, (name, greys) in enumerate(self.strips):
            top = plot.top() - (len(self.strips) - n) * _STRIP * em
            strip = QRectF(plot.left(), top, plot.width(), (_STRIP - 0.25) * em)
            wide = greys.repeat(-(-1024 // len(greys)))  # or a PDF reader blurs the pixels
            painter.drawImage(strip, to_qimage(np.tile(wide[:, None], (8, 1, 1))))
            look.write(painter, QPointF(plot.left() - 0.4 * em, strip.center().y()), name, 1)
        if self.band is not None:
            left, right = (self._at(plot, x, 0).x() for x in self.band)
            painter.fillRect(QRectF(left, plot.top(), right - left, plot.height()), look.tint(0.08))
        self._paint_axes(painter, rect, plot, look)
        for curve in self.curves:
            self._paint_curve(painter, plot, curve, look)
        for dot in self.dots:
            at = self._at(plot, dot.x, dot.y)
            painter.setPen(look.pen(dot.hue, 0.16))
            painter.setBrush(look.ground if dot.hollow else look.colour(dot.hue))
            painter.drawEllipse(at, dot.radius * em, dot.radius * em)
            if dot.label:
                side = 1 if at.y() - 1.6 * em < plot.top() else -1
                beside = at + QPointF(-0.4 * em, 1.05 * side * em)
                look.write(painter, beside, dot.label, 0.5, look.colour(dot.hue), bold=True)

    def _paint_axes(self, painter: QPainter, rect: QRectF, plot: QRectF, look: Look) -> None:
        em = look.size
        for y, text in self.y.ticks:
            level = self._at(plot, 0, y).y()
            painter.fillRect(QRectF(plot.left(), level, plot.width(), em / 20), look.tint(0.16))
            look.write(painter, QPointF(plot.left() - 0.4 * em, level), text, 1)
        for x, text in self.x.ticks:
            foot = QPointF(self._at(plot, x, 0).x(), plot.bottom())
            painter.setPen(look.pen("grey", 0.07))
            painter.drawLine(foot, foot + QPointF(0, 0.25 * em))
            look.write(painter, foot + QPointF(0, 0.85 * em), text)
        painter.setPen(look.pen("grey", 0.07))
        painter.drawLine(QLineF(plot.bottomLeft(), plot.bottomRight()))
        look.write(painter, QPointF(plot.center().x(), plot.bottom() + 2 * em), self.x.label)
        painter.save()
        painter.translate(rect.left() + 0.5 * em, plot.center().y())
        painter.rotate(-90)
        look.write(painter, QPointF(), self.y.label)
        painter.restore()

    def _paint_curve(self, painter: QPainter, plot: QRectF, curve: Curve, look: Look) -> None:
        def points(values: Numbers) -> list[QPointF]:
            return [self._at(plot, x, y) for x, y in zip(curve.xs, values, strict=True)]

        painter.save()
        painter.setClipRect(plot.adjusted(-look.size, 0, look.size, 0))
        if curve.shaded_to is not None:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(look.tint(0.45, curve.hue))
            painter.drawPolygon(QPolygonF(points(curve.ys) + points(curve.shaded_to)[::-1]))
        painter.setPen(look.pen(curve.hue, curve.width, curve.dashed))
        painter.drawPolyline(QPolygonF(points(curve.ys)))
        painter.restore()
