"""A picture that shows what a file will hold, with a line that says how it is shown."""

from PySide6.QtCore import QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPaintEvent, QPalette, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from wdview.core.geometry import Size
from wdview.gui.qt.theme import colours

_SQUARE = 8  # of the checkerboard, in logical pixels
_MARGIN = 8


class Preview(QWidget):
    resized = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.image: QImage | None = None
        self.caption = ""
        self._fitted: QImage | None = None
        self.setAccessibleName("Preview")
        self.setMinimumSize(280, 220)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def sizeHint(self) -> QSize:
        return QSize(500, 420)

    @property
    def room(self) -> Size:
        """For the picture, in device pixels."""
        ratio = self.devicePixelRatioF()
        height = self.height() - 2 * _MARGIN - self._line_height()
        return int((self.width() - 2 * _MARGIN) * ratio), int(height * ratio)

    def show_image(self, image: QImage | None, caption: str) -> None:
        """`caption` names the picture, or says why there is none."""
        self.image, self.caption, self._fitted = image, caption, None
        self.update()

    def _line_height(self) -> int:
        return self.fontMetrics().height() + _MARGIN

    def _zoom(self, image: QImage) -> float:
        """Whole when it is over 1, so that pixels stay even squares."""
        zoom = min(self.room[0] / image.width(), self.room[1] / image.height())
        return int(zoom) if zoom >= 1 else zoom

    def place(self) -> QRect:
        """Where the picture lies, in device pixels."""
        if self.image is None:
            return QRect()
        size = (self.image.size() * self._zoom(self.image)).expandedTo(QSize(1, 1))
        margin = round(_MARGIN * self.devicePixelRatioF())
        left, top = (self.room[0] - size.width()) // 2, (self.room[1] - size.height()) // 2
        return QRect(margin + left, margin + top, size.width(), size.height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.resized.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colours(self.palette()).surround)
            painter.setPen(self.palette().color(QPalette.ColorRole.PlaceholderText))
            if self.image is None:
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.caption)
                return
            zoom, place, ratio = self._zoom(self.image), self.place(), self.devicePixelRatioF()
            line = QRect(
                0, self.height() - self._line_height() - 2, self.width(), self._line_height()
            )
            text = f"{self.caption}, at {100 * zoom:.0f} %"
            painter.drawText(line, Qt.AlignmentFlag.AlignCenter, text)
            if self._fitted is None or self._fitted.size() != place.size():
                modes = Qt.TransformationMode
                mode = modes.SmoothTransformation if zoom < 1 else modes.FastTransformation
                self._fitted = self.image.scaled(place.size(), mode=mode)
            painter.scale(1 / ratio, 1 / ratio)
            painter.setBrushOrigin(place.topLeft())
            painter.fillRect(QRectF(place), _checkerboard(round(_SQUARE * ratio)))
            painter.drawImage(place.topLeft(), self._fitted)


def _checkerboard(side: int) -> QBrush:
    tile = QImage(2, 2, QImage.Format.Format_RGB32)
    tile.fill(QColor("#ffffff"))
    for corner in 0, 1:
        tile.setPixelColor(corner, corner, QColor("#d4d4d4"))
    return QBrush(tile.scaled(2 * side, 2 * side))
