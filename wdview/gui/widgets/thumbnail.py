"""A button that is a small picture above its name."""

import math

from PySide6.QtCore import QEvent, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QEnterEvent, QImage, QPainter, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QWidget

from wdview.core.geometry import Size
from wdview.gui.qt.images import use_device_pixels
from wdview.gui.qt.theme import colours
from wdview.gui.widgets.popup import Choice

MARGIN = 4  # around the picture, for the ring
_RADIUS = 5


class Thumbnail(QAbstractButton):
    """The picture is drawn pixel for pixel. Until there is one, `note` may say why."""

    pointed = Signal(bool)

    def __init__(self, parent: QWidget, choice: Choice) -> None:
        super().__init__(parent)
        self.image: QImage | None = None
        self.note, self.current = "", False
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.stand_for(choice)

    def stand_for(self, choice: Choice) -> None:
        self.choice, self.current = choice, False
        self.setText(choice.name.replace("&", "&&"))
        # No tooltip, which would cover its neighbours: its owner shows the description.
        self.setAccessibleName(choice.name)
        self.setAccessibleDescription(choice.description)
        self.show_image(None)

    def set_picture_size(self, size: QSize) -> None:
        self._picture = size
        self.setFixedSize(size + QSize(2 * MARGIN, 2 * MARGIN + self.fontMetrics().height() + 2))

    @property
    def device_size(self) -> Size:
        ratio = self.devicePixelRatioF()
        return math.floor(self._picture.width() * ratio), math.floor(self._picture.height() * ratio)

    def show_image(self, image: QImage | None, note: str = "") -> None:
        if image is not self.image or note != self.note:
            self.image, self.note = image, note
            self.update()

    def set_current(self, current: bool) -> None:
        if current != self.current:
            self.current = current
            self.setAccessibleName(self.choice.name + (", chosen" if current else ""))
            self.update()

    def enterEvent(self, event: QEnterEvent) -> None:
        self.update()
        self.pointed.emit(True)

    def leaveEvent(self, event: QEvent) -> None:
        self.update()
        self.pointed.emit(False)

    def paintEvent(self, event: QPaintEvent) -> None:
        ours, ratio, align = colours(), self.devicePixelRatioF(), Qt.AlignmentFlag
        lit = self.underMouse() or self.hasFocus()
        corner = round(MARGIN * ratio)
        box = QRectF(corner, corner, *self.device_size)
        with QPainter(self) as painter:
            painter.setPen(ours.accent if self.current else ours.text if lit else ours.muted)
            name = self.fontMetrics().elidedText(
                self.choice.name, Qt.TextElideMode.ElideMiddle, self.width()
            )
            painter.drawText(self.rect(), align.AlignBottom | align.AlignHCenter, name)
            painter.save()
            use_device_pixels(painter, ratio)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setBrushOrigin(corner, corner)
            painter.fillPath(_rounded(box, 0, ratio), self.image or ours.surround)
            if self.current or lit:
                pen = QPen(ours.accent if self.current and not self.hasFocus() else ours.text)
                pen.setWidth(round(2 * ratio))
                painter.strokePath(_rounded(box, pen.width() / 2 + round(1.4 * ratio), ratio), pen)
            painter.restore()
            painter.setPen(ours.muted)
            place = QRect(MARGIN, MARGIN, self._picture.width(), self._picture.height())
            painter.drawText(place, align.AlignCenter | Qt.TextFlag.TextWordWrap, self.note)


def _rounded(box: QRectF, grow: float, ratio: float) -> QPainterPath:
    path, radius = QPainterPath(), _RADIUS * ratio + grow
    path.addRoundedRect(box.adjusted(-grow, -grow, grow, grow), radius, radius)
    return path
