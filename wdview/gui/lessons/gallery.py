"""A stage of square pictures, each with a title and a caption."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QImage, QPainter, QPaintEvent, QPalette, QPen
from PySide6.QtWidgets import QWidget

from wdview.gui.lessons.lesson import Stage, State


class Exhibit(NamedTuple):
    title: str
    caption: str
    pixels: NDArray[np.uint8]  # H×W×1 or H×W×3
    live: bool = False  # framed, among others that do not follow the control


def overlaid(pixels: NDArray[np.uint8], overlay: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Put premultiplied RGBA over an opaque picture."""
    return np.asarray(np.rint(overlay[..., :3] + pixels * (1 - overlay[..., 3:] / 255)), np.uint8)


def image_of(pixels: NDArray[np.uint8]) -> QImage:
    height, width, channels = pixels.shape
    form = QImage.Format.Format_RGB888 if channels == 3 else QImage.Format.Format_Grayscale8
    return QImage(np.ascontiguousarray(pixels).data, width, height, width * channels, form).copy()


class Gallery(Stage):
    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.exhibits: Sequence[Exhibit] = ()
        self._images: list[QImage] = []

    def draw(self, state: State, data: Sequence[Exhibit]) -> None:
        self.exhibits = data
        self._images = [image_of(exhibit.pixels) for exhibit in data]
        self.setAccessibleDescription(". ".join(f"{e.title}: {e.caption}" for e in data))
        self.update()

    def frames(self) -> list[QRectF]:
        """Where the pictures go, in as many columns as makes them largest."""
        count, line = len(self.exhibits), self.fontMetrics().height()
        gap, words = 0.6 * line, 2.7 * line

        def side_with(columns: int) -> float:
            rows = math.ceil(count / columns)
            across = (self.width() - gap) / columns - gap
            return min(across, (self.height() - gap) / rows - gap - words)

        columns = max((n for n in range(1, count + 1) if count % n == 0), key=side_with)
        side = max(int(side_with(columns)), 1)
        left = (self.width() - columns * (side + gap) + gap) / 2
        top = (self.height() - count // columns * (side + gap + words) + gap) / 2 + words / 2
        return [
            QRectF(
                round(left + n % columns * (side + gap)),
                round(top + n // columns * (side + gap + words)),
                side,
                side,
            )
            for n in range(count)
        ]

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.exhibits:
            return
        frames, line = self.frames(), self.fontMetrics().height()
        plain, bold = self.font(), self.font()
        bold.setBold(True)
        # One size for all, at which the longest text fits under its picture.
        texts = [text for exhibit in self.exhibits for text in exhibit[:2]]
        widest = 1.12 * max(self.fontMetrics().horizontalAdvance(str(text)) for text in texts)
        for font in plain, bold:
            font.setPixelSize(
                max(int(self.fontInfo().pixelSize() * min(frames[0].width() / widest, 1)), 6)
            )
        with QPainter(self) as painter:
            for exhibit, image, frame in zip(self.exhibits, self._images, frames, strict=True):
                # Smoothing is only for making smaller: a picture's own pixels stay square.
                shrunk = frame.width() * painter.deviceTransform().m11() < 2 * image.width()
                painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, shrunk)
                painter.drawImage(frame, image)
                if exhibit.live:
                    painter.setPen(QPen(self.palette().color(QPalette.ColorRole.Highlight), 3))
                    painter.drawRect(frame.adjusted(-1, -1, 1, 1))
                self._write(painter, bold, frame, frame.top() - 1.3 * line, exhibit.title)
                self._write(painter, plain, frame, frame.bottom() + 0.1 * line, exhibit.caption)

    def _write(self, painter: QPainter, font: QFont, frame: QRectF, top: float, text: str) -> None:
        painter.setFont(font)
        painter.setPen(self.palette().color(QPalette.ColorRole.Text))
        place = QRectF(frame.left(), top, frame.width(), 1.2 * self.fontMetrics().height())
        painter.drawText(place, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
