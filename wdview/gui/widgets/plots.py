"""Plots in the window's colours, and their export as SVG. Slow to import, so import it late."""

import re
from typing import Any
from xml.dom import minidom

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QEvent, QRectF, Qt
from PySide6.QtGui import QColor, QFontInfo, QPainter, QPalette
from PySide6.QtSvg import QSvgGenerator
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
_NUMBER = re.compile(r"-?[\d.]+(?:e[-+]?\d+)?")
_PAIR = re.compile(f"({_NUMBER.pattern}),({_NUMBER.pattern})")

pg.setConfigOptions(antialias=True)


class _Legend(pg.LegendItem):  # type: ignore[misc]
    """Stays where it is, and leaves the mouse to what lies under it."""

    def hoverEvent(self, event: Any) -> None:
        pass

    def mouseDragEvent(self, event: Any) -> None:
        pass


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

    def plot_legend(self, offset: tuple[int, int] = (12, 4), veiled: bool = True) -> Any:
        """Add a legend. A negative offset counts from the right or the bottom.

        A `veiled` one dims the curves behind it.
        """
        legend = self.plotItem.legend = _Legend(offset=offset)
        legend.veiled = veiled
        legend.setParentItem(self.plotItem.vb)
        self.restyle()
        return legend

    def restyle(self) -> None:
        parent = self.parentWidget()
        palette = (parent or self).palette()
        ground, ink = palette.color(QPalette.ColorRole.Base), palette.color(QPalette.ColorRole.Text)
        faint, veil = QColor(ink), QColor(ground)
        faint.setAlpha(130)
        veil.setAlpha(140)
        self.setBackground(ground)
        for side in _SIDES:
            axis = self.plotItem.getAxis(side)
            axis.setPen(faint)
            axis.setTextPen(ink)
            axis.setTickFont(self.font())
            axis.label.setFont(self.font())
            axis.label.setDefaultTextColor(ink)
        if (legend := self.plotItem.legend) is not None:
            legend.setBrush(veil if getattr(legend, "veiled", True) else None)
            legend.setLabelTextColor(ink)
            legend.setLabelTextSize(f"{self.fontInfo().pointSizeF():g}pt")
            for _, label in legend.items:
                label.setText(label.text, color=ink, size=legend.labelTextSize())
            legend.updateSize()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        changes = QEvent.Type.PaletteChange, QEvent.Type.FontChange
        if event.type() in changes and "plotItem" in vars(self) and self.plotItem is not None:
            self.restyle()


def make_plot(parent: QWidget | None) -> pg.PlotWidget:
    """A plot without pyqtgraph's menu and buttons. Its `plot_legend()` adds a matching legend.

    pyqtgraph reads names and labels as HTML, so escape any text that comes from a user.
    """
    return _Plot(parent)


def list_in_legend(legend: Any, entries: list[tuple[Any, bool, str]]) -> None:
    """Show or hide each (curve, shown, name), and list those that show."""
    listed = [(item, name) for item, shown, name in entries if shown]
    for item, shown, _ in entries:
        item.setVisible(shown)
    if [sample.item for sample, _ in legend.items] != [item for item, _ in listed]:
        legend.clear()
        for item, name in listed:
            legend.addItem(item, name)
    for (sample, label), (_, name) in zip(legend.items, listed, strict=True):
        label.setText(name)
        sample.update()
    legend.updateSize()


def svg_of(plot: pg.PlotWidget) -> bytes:
    """The plot as it is shown, as an SVG file."""
    buffer, generator = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    area = plot.viewport().rect()
    generator.setOutputDevice(buffer)
    generator.setViewBox(area)
    generator.setResolution(plot.logicalDpiX())
    generator.setTitle(plot.accessibleName())
    generator.setDescription("")
    items = [item for item in plot.scene().items() if hasattr(item, "setExportMode")]
    for item in items:
        item.setExportMode(True, {"antialias": True})  # or dots come out as bitmaps
    painter = QPainter(generator)
    try:
        painter.fillRect(area, plot.backgroundBrush())
        plot.scene().render(painter, QRectF(area), plot.mapToScene(area).boundingRect())
    finally:
        painter.end()
        for item in items:
            item.setExportMode(False)
    return _portable(bytes(buffer.data().data()), plot.fontInfo())


def _portable(svg: bytes, font: QFontInfo) -> bytes:
    """Do without what slide programs and many viewers lack: unscaled strokes and Qt's fonts."""
    document = minidom.parseString(svg)
    # Qt leaves a label's clip on for what is drawn next, and another font may not fit in it.
    labels = set()
    for clip in document.getElementsByTagName("clipPath"):
        outline = "".join(path.getAttribute("d") for path in clip.getElementsByTagName("path"))
        xs, ys = ([float(pair[k]) for pair in _PAIR.findall(outline)] or [0] for k in (0, 1))
        if min(max(xs) - min(xs), max(ys) - min(ys)) < 3 * font.pixelSize():
            labels.add(f"url(#{clip.getAttribute('id')})")
    for group in document.getElementsByTagName("g"):
        shapes = [node for node in group.childNodes if isinstance(node, minidom.Element)]
        if not shapes:
            group.parentNode.removeChild(group)  # type: ignore[union-attr]
        elif group.getAttribute("clip-path") in labels:
            group.removeAttribute("clip-path")
        elif matrix := [float(n) for n in _NUMBER.findall(group.getAttribute("transform"))]:
            _move_transform_into(group, shapes, matrix)
    for element in document.getElementsByTagName("*"):
        if element.hasAttribute("font-family"):
            element.setAttribute("font-family", f"'{font.family()}', Arial, sans-serif")
    return document.toxml(encoding="UTF-8")


def _move_transform_into(
    group: minidom.Element, shapes: list[minidom.Element], matrix: list[float]
) -> None:
    """Give shapes with unscaled strokes their final coordinates; the others keep a transform."""
    a, b, c, d, e, f = matrix

    def placed(pair: re.Match[str]) -> str:
        x, y = float(pair[1]), float(pair[2])
        return f"{a * x + c * y + e:.2f},{b * x + d * y + f:.2f}"

    for shape in shapes:
        outline = {"path": "d", "polyline": "points"}.get(shape.tagName)
        if outline and shape.getAttribute("vector-effect") == "non-scaling-stroke":
            shape.setAttribute(outline, _PAIR.sub(placed, shape.getAttribute(outline)))
            shape.removeAttribute("vector-effect")
        else:
            shape.setAttribute("transform", group.getAttribute("transform"))
    group.removeAttribute("transform")
