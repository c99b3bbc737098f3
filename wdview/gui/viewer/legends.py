"""The band under a picture area, which gives a map's numbers and the key to its colours."""

import math

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter

from wdview.gui.rendering.frames import PaneImage
from wdview.gui.rendering.measuring import Legend

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_PAD = 4  # logical pixels above and below the two lines


def band_height(font: QFont) -> int:
    """In logical pixels."""
    return math.ceil(2 * QFontMetricsF(font).height()) + 2 * _PAD


def paint_band(painter: QPainter, band: QRectF, pane_image: PaneImage, ink: QColor) -> None:
    """The caption, and under it the legend and the note on what the numbers can mean."""
    metrics = QFontMetricsF(painter.font())
    line = QRectF(band.left() + 8, band.top() + _PAD, band.width() - 16, metrics.height())
    painter.setPen(ink)
    caption = pane_image.caption
    if pane_image.legend is not None and metrics.horizontalAdvance(caption) > line.width():
        caption = caption.partition(": ")[2] or caption  # the numbers matter more than the title
    _write(painter, line, caption)
    if (legend := pane_image.legend) is None:
        return
    line.translate(0, line.height())
    paint = _paint_swatches if len(legend.colours) == len(legend.labels) else _paint_ramp
    line.setLeft(paint(painter, line, legend) + line.height())
    faint = QColor(ink)
    faint.setAlpha(175)
    painter.setPen(faint)
    _write(painter, line, legend.note)


def _write(painter: QPainter, box: QRectF, text: str) -> None:
    metrics = QFontMetricsF(painter.font())
    if box.width() > 0:
        painter.drawText(
            box, _LEFT, metrics.elidedText(text, Qt.TextElideMode.ElideRight, box.width())
        )


def _paint_swatches(painter: QPainter, box: QRectF, legend: Legend) -> float:
    """Returns where it ends. Where room is short, each label keeps only its last word."""
    metrics, side, left = QFontMetricsF(painter.font()), box.height(), box.left()
    labels = legend.labels
    if sum(metrics.horizontalAdvance(label) + 1.6 * side for label in labels) > box.width():
        labels = tuple(label.split()[-1] for label in labels)
    for colour, label in zip(legend.colours, labels, strict=True):
        swatch = QRectF(left, box.top() + side * 0.15, side * 0.7, side * 0.7)
        painter.fillRect(swatch, QColor(*colour))
        painter.drawText(QRectF(left + side, box.top(), box.width(), side), _LEFT, label)
        left += 1.6 * side + metrics.horizontalAdvance(label)
    return left


def _paint_ramp(painter: QPainter, box: QRectF, legend: Legend) -> float:
    """Returns where it ends."""
    metrics, side = QFontMetricsF(painter.font()), box.height()
    low, high = (metrics.horizontalAdvance(label) + side / 3 for label in legend.labels)
    length = max(min(4.5 * side, box.width() - low - high), side)
    place = QRectF(box.left() + low, box.top() + side / 4, length, side / 2)
    ramp = QImage(len(legend.colours), 1, QImage.Format.Format_RGB32)
    for x, colour in enumerate(legend.colours):
        ramp.setPixelColor(x, 0, QColor(*colour))
    painter.drawImage(place, ramp)
    painter.drawText(box, _LEFT, legend.labels[0])
    painter.drawText(box.translated(low + length + side / 3, 0), _LEFT, legend.labels[1])
    return place.right() + high
