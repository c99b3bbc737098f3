"""The numbers behind one point: a table of WD WENO's stencils, or Fitted WENO's leading ones."""

import math

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QSizePolicy, QWidget

from wdview.analysis.explain import FittedStencil, Stencil
from wdview.gui.widgets.common import describe
from wdview.gui.widgets.look import STENCIL_HUES, Look
from wdview.gui.widgets.stencils import STENCIL_COLOURS, draw_arrow, draw_taps

_HEADINGS = ("Estimate", "SI", "D", "Weight")
_WIDTHS = (1.2, 1.15, 1.15, 1)


def _estimate(value: float, white: int) -> str:
    digits = {1: 4, 255: 1}.get(white, 0)
    return f"{value * white:z.{digits}f}"


def _small(value: float) -> str:
    """Three significant digits, so that the weights can be worked out from them."""
    if value < 1e-12:
        return "0"
    return f"{value:#.3g}" if value >= 0.01 else f"{value:.2e}".replace("e-0", "e-")


class StencilTable(QWidget):
    """A row for each stencil, with a number and a bar under each heading."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.setAccessibleName("Estimate, SI, D and weight of each direction")
        self.setToolTip(
            "Estimate: the value of the direction's parabola at this pixel.\n"
            "SI: how rough its three samples are.\n"
            "D: SI, and a quarter of the same direction's SI at each of four neighbours.\n"
            "Weight: its share of the pixel, which goes as 1 / D^β."
        )
        self._stencils: tuple[Stencil, ...] = ()
        self._cells: list[list[tuple[str, float]]] = []  # a text and a share of the bar's length

    def show_stencils(self, stencils: tuple[Stencil, ...], plane: int, white: int) -> None:
        """Show the estimates of one plane, on a scale up to `white`. SI and D share one scale."""
        roughest = max([1e-12, *(stencil.d for stencil in stencils)])
        self._stencils = stencils
        self._cells = [
            [
                (_estimate(s.estimate[plane], white), float(s.estimate[plane])),
                (_small(s.si), s.si / roughest),
                (_small(s.d), s.d / roughest),
                (f"{s.weight:.3f}", s.weight),
            ]
            for s in stencils
        ]
        rows = (
            f"{stencil.name}: "
            + ", ".join(f"{name} {text}" for name, (text, _) in zip(_HEADINGS, cells, strict=True))
            for stencil, cells in zip(stencils, self._cells, strict=True)
        )
        self.setAccessibleDescription(". ".join(rows))
        self.updateGeometry()
        self.update()

    def sizeHint(self) -> QSize:
        line = self.fontMetrics().height()
        return QSize(18 * line, round(line * (1.3 + 1.8 * len(self._stencils))))

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def bar_rect(self, row: int, column: int) -> QRectF:
        """The track of one bar."""
        line = self.fontMetrics().height()
        unit = (self.width() - 1.3 * line) / sum(_WIDTHS)
        left, top = 1.8 * line + sum(_WIDTHS[:column]) * unit, line * (2.35 + 1.8 * row)
        return QRectF(left, top, _WIDTHS[column] * unit - 0.5 * line, 0.4 * line)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._stencils:
            return
        line, ink = self.fontMetrics().height(), self.palette().color(QPalette.ColorRole.Text)
        track = QColor(ink)
        track.setAlpha(35)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(ink)
            for column, heading in enumerate(_HEADINGS):
                left = self.bar_rect(0, column).left()
                painter.drawText(QPointF(left, self.fontMetrics().ascent()), heading)
            for row, (stencil, cells) in enumerate(zip(self._stencils, self._cells, strict=True)):
                for column, (text, share) in enumerate(cells):
                    bar = self.bar_rect(row, column)
                    painter.setPen(ink)
                    painter.drawText(bar.topLeft() - QPointF(0, 0.25 * line), text)
                    painter.fillRect(bar, track)
                    bar.setWidth(bar.width() * min(max(share, 0), 1))
                    painter.fillRect(bar, QColor(STENCIL_COLOURS[row]))
                middle = QPointF(0.7 * line, bar.top() - 0.25 * line)
                half = QPointF(*stencil.direction) * (0.62 * line / math.hypot(*stencil.direction))
                arrow = QLineF(middle - half, middle + half)
                draw_arrow(painter, arrow, STENCIL_COLOURS[row], line / 6, 0)


class LeaderTable(QWidget):
    """Fitted WENO's leading stencils side by side, each over its weight and its estimate."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        describe(
            self,
            "The leading fitted stencils, with their weights and estimates",
            "Each disc is what one pixel of the window counts for; a hollow one counts negatively.",
        )
        self._columns: list[tuple[FittedStencil, str]] = []

    def show_leaders(self, leaders: tuple[FittedStencil, ...], plane: int, white: int) -> None:
        self._columns = [(each, _estimate(each.estimate[plane], white)) for each in leaders]
        rows = (
            f"Stencil {s.number}: weight {s.weight:.3f}, estimate {e}" for s, e in self._columns
        )
        self.setAccessibleDescription(". ".join(rows))
        self.update()

    def sizeHint(self) -> QSize:
        line = self.fontMetrics().height()
        return QSize(18 * line, round(7.2 * line))

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        look, line = Look.of(self), self.fontMetrics().height()
        left = look.width("Estimate") + 0.4 * line
        pitch = (self.width() - left) / len(STENCIL_HUES)
        side = min(pitch - 4, 4.6 * line)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for name, y in (
                ("Stencil", side / 2),
                ("Weight", side + 0.8 * line),
                ("Estimate", side + 1.9 * line),
            ):
                look.write(painter, QPointF(0, y), name, 0)
            for n, ((stencil, estimate), hue) in enumerate(
                zip(self._columns, STENCIL_HUES, strict=False)
            ):
                x = left + (n + 0.5) * pitch
                draw_taps(painter, QRectF(x - side / 2, 0, side, side), stencil.taps, hue, look)
                look.write(
                    painter, QPointF(x, side + 0.8 * line), f"{stencil.weight:.3f}", bold=True
                )
                look.write(painter, QPointF(x, side + 1.9 * line), estimate)
