"""The colours and the type in which formulas, stencils and the lessons' pictures are drawn."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QGuiApplication, QPainter, QPalette, QPen
from PySide6.QtWidgets import QWidget

# The first four are Okabe and Ito's, in the order of a pixel's stencils.
HUES = {
    "blue": "#1a80c4",
    "orange": "#f08c00",
    "green": "#009e73",
    "pink": "#d86aa7",
    "purple": "#8a6fe0",
    "grey": "#8c8c8c",
}
STENCIL_HUES = ("blue", "orange", "green", "pink")

_LEAST_CONTRAST = 4.6  # WCAG AA asks for 4.5


def _luminance(colour: QColor) -> float:
    red, green, blue = (
        v / 12.92 if v <= 0.04045 else ((v + 0.055) / 1.055) ** 2.4
        for v in (colour.redF(), colour.greenF(), colour.blueF())
    )
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)


def mixed(colour: QColor, other: QColor, share: float) -> QColor:
    """`colour` with this share of `other`."""
    pairs = ((colour.red(), other.red()), (colour.green(), other.green()))
    red, green, blue = (
        round(a + share * (b - a)) for a, b in (*pairs, (colour.blue(), other.blue()))
    )
    return QColor(red, green, blue)


def ink_on(ground: QColor) -> QColor:
    """Black or white, whichever stands out more."""
    return QColor("black" if _luminance(ground) > 0.179 else "white")


@lru_cache(maxsize=64)
def _readable(hue: str, ground_name: str) -> QColor:
    """The hue, made just dark or light enough for lettering on this ground."""
    colour, ground = QColor(HUES[hue]), QColor(ground_name)
    behind = _luminance(ground) + 0.05
    far = ink_on(ground)
    for step in range(21):
        tried = mixed(colour, far, step / 20)
        ratio = (_luminance(tried) + 0.05) / behind
        if max(ratio, 1 / ratio) >= _LEAST_CONTRAST:
            break
    return tried


@dataclass(frozen=True)
class Look:
    """Needs no widget once it is made, so that a worker can draw with it."""

    ground: QColor
    ink: QColor
    family: str
    size: float  # of the type, in pixels

    @staticmethod
    def of(widget: QWidget) -> Look:
        palette, font = widget.palette(), widget.fontInfo()
        ground, ink = palette.color(QPalette.ColorRole.Base), palette.color(QPalette.ColorRole.Text)
        return Look(ground, ink, font.family(), font.pixelSize())

    @staticmethod
    def on_paper(size: float) -> Look:
        return Look(QColor("white"), QColor("black"), QGuiApplication.font().family(), size)

    def scaled(self, share: float) -> Look:
        return replace(self, size=self.size * share)

    def colour(self, hue: str) -> QColor:
        """One of `HUES` as it reads on the ground, or the ink for no hue."""
        return _readable(hue, self.ground.name()) if hue else self.ink

    def tint(self, share: float, hue: str = "") -> QColor:
        return mixed(self.ground, self.colour(hue), share)

    def pen(self, hue: str, width: float, dashed: bool = False) -> QPen:
        """`width` is a share of the type's size, so that lines grow with the letters."""
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        cap, join = Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin
        return QPen(self.colour(hue), width * self.size, style, cap, join)

    def font(self, bold: bool = False) -> QFont:
        font = QFont(self.family)
        font.setPixelSize(max(round(self.size), 1))
        font.setBold(bold)
        # Hinted letters are spaced for the screen, and come out uneven in a PDF or a larger PNG.
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        font.setFeature(QFont.Tag("liga"), 0)  # or a search of the PDF for "fit" misses "ﬁt"
        return font

    def width(self, text: str, bold: bool = False) -> float:
        return QFontMetricsF(self.font(bold)).horizontalAdvance(text)

    def write(
        self,
        painter: QPainter,
        at: QPointF,
        text: str,
        anchor: float = 0.5,
        colour: QColor | None = None,
        bold: bool = False,
    ) -> None:
        """Write one line level with `at`, which is its start for `anchor` 0 and its end for 1."""
        font = self.font(bold)
        painter.setFont(font)
        painter.setPen(self.ink if colour is None else colour)
        offset = QPointF(-anchor * self.width(text, bold), QFontMetricsF(font).capHeight() / 2)
        painter.drawText(at + offset, text)


def centred_square(rect: QRectF) -> QRectF:
    side = min(rect.width(), rect.height())
    return QRectF(rect.center().x() - side / 2, rect.center().y() - side / 2, side, side)


def number(value: float, decimals: int = 1) -> str:
    """With a true minus sign, and never −0."""
    return f"{value:z.{decimals}f}".replace("-", "−")
