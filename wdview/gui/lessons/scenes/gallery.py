"""Square pictures, each with a title and a caption."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from wdview.gui.lessons.experiment import Scene
from wdview.gui.qt.images import to_qimage
from wdview.gui.widgets.look import Look

Rgb = tuple[int, int, int]

_LEAST_PIXELS = 512  # a PDF reader smooths what it enlarges, so small pictures go in as blocks
_GAP, _LINE = 0.6, 1.35  # in ems


class Exhibit(NamedTuple):
    title: str
    caption: str
    pixels: NDArray[np.uint8]  # H×W×1 or H×W×3, shown as a square
    live: bool = False  # framed, among others that do not follow the control


def overlaid(pixels: NDArray[np.uint8], overlay: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Put premultiplied RGBA over an opaque picture."""
    return np.asarray(np.rint(overlay[..., :3] + pixels * (1 - overlay[..., 3:] / 255)), np.uint8)


@dataclass(frozen=True)
class Gallery(Scene):
    exhibits: Sequence[Exhibit]
    key: Sequence[tuple[str, Rgb]] = ()  # what the colours in the pictures mean

    def describe(self) -> str:
        return ". ".join(f"{each.title}: {each.caption}" for each in self.exhibits)

    def frames(self, rect: QRectF, look: Look) -> list[QRectF]:
        """Where the pictures go, in as many columns as makes them largest."""
        count, gap, words = len(self.exhibits), _GAP * look.size, 2 * _LINE * look.size
        height = rect.height() - (1.2 * _LINE * look.size if self.key else 0)

        def side_with(columns: int) -> float:
            rows = math.ceil(count / columns)
            return min((rect.width() + gap) / columns - gap, (height + gap) / rows - gap - words)

        columns = max((n for n in range(1, count + 1) if count % n == 0), key=side_with)
        side = max(int(side_with(columns)), 1)
        pitch = min(rect.width() + gap, columns * (side + 4 * gap)) / columns
        left = rect.center().x() - (columns - 1) * pitch / 2 - side / 2
        top = rect.top() + (height - count // columns * (side + gap + words) + gap + words) / 2
        return [
            QRectF(
                round(left + n % columns * pitch),
                round(top + n // columns * (side + gap + words)),
                side,
                side,
            )
            for n in range(count)
        ]

    def paint(self, painter: QPainter, rect: QRectF, look: Look) -> None:
        frames, half = self.frames(rect, look), QPointF(0, _LINE * look.size / 2)
        # One size for all, at which the longest text fits between its neighbours.
        room = rect.width() / len({frame.left() for frame in frames}) - 0.3 * look.size
        widest = max(max(look.width(e.title, True), look.width(e.caption)) for e in self.exhibits)
        words = look.scaled(min(room / widest, 1))
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        for exhibit, frame in zip(self.exhibits, frames, strict=True):
            rows, columns = (-(-_LEAST_PIXELS // n) for n in exhibit.pixels.shape[:2])
            painter.drawImage(frame, to_qimage(exhibit.pixels.repeat(rows, 0).repeat(columns, 1)))
            if exhibit.live:
                painter.setPen(look.pen("blue", 0.2))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(frame)
            x = frame.center().x()
            words.write(painter, QPointF(x, frame.top()) - half, exhibit.title, bold=True)
            words.write(painter, QPointF(x, frame.bottom()) + half, exhibit.caption)
        if self.key:
            self._paint_key(painter, rect, frames[-1].bottom() + 1.7 * _LINE * look.size, look)

    def _paint_key(self, painter: QPainter, rect: QRectF, y: float, look: Look) -> None:
        def widths(look: Look) -> list[float]:
            return [look.width(name) + 2.2 * look.size for name, _ in self.key]

        look = look.scaled(min(rect.width() / sum(widths(look)), 1))
        em = look.size
        x = rect.center().x() - sum(widths(look)) / 2 + 0.5 * em
        for (name, rgb), width in zip(self.key, widths(look), strict=True):
            painter.setPen(look.pen("", 0.05))
            painter.setBrush(QColor(*rgb))
            painter.drawRect(QRectF(x, y - 0.45 * em, 0.9 * em, 0.9 * em))
            look.write(painter, QPointF(x + 1.25 * em, y), name, 0)
            x += width
