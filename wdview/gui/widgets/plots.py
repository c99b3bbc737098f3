"""Plots in the window's colours. Slow to import, so import it late."""

import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QWidget

# After Okabe and Ito, and Paul Tol. The order puts the most distinct first, and all are of middle
# lightness, to show on a light and on a dark ground.
SERIES_COLOURS = (
    "#1a80c4",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#d55e00",
    "#56b4e9",
    "#8a6fe0",
    "#999933",
    "#8c8c8c",
)
_SIDES = ("left", "bottom", "right", "top")

pg.setConfigOptions(antialias=True)


class _Plot(pg.PlotWidget):  # type: ignore[misc]
    """Follows the palette and the font when they change."""

    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent, enableMenu=False)
        self.setAntialiasing(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plotItem.hideButtons()
        self.plotItem.setContentsMargins(6, 10, 14, 6)
        for side in _SIDES:
            self.plotItem.getAxis(side).enableAutoSIPrefix(False)
        self.restyle()

    def restyle(self) -> None:
        parent = self.parentWidget()
        palette = (parent or self).palette()
        ground, ink = palette.color(QPalette.ColorRole.Base), palette.color(QPalette.ColorRole.Text)
        faint = QColor(ink)
        faint.setAlpha(130)
        self.setBackground(ground)
        for side in _SIDES:
            axis = self.plotItem.getAxis(side)
            axis.setPen(faint)
            axis.setTextPen(ink)
            axis.setTickFont(self.font())
            axis.label.setFont(self.font())
            axis.label.setDefaultTextColor(ink)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        changes = QEvent.Type.PaletteChange, QEvent.Type.FontChange
        if event.type() in changes and "plotItem" in vars(self) and self.plotItem is not None:
            self.restyle()


def make_plot(parent: QWidget | None) -> pg.PlotWidget:
    """A plot without pyqtgraph's menu and buttons.

    pyqtgraph reads names and labels as HTML, so escape any text that comes from a user.
    """
    return _Plot(parent)
