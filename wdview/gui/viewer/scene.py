"""What goes where in one picture area, for the window and for exported figures."""

from dataclasses import dataclass, field

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QBrush, QFont, QImage, QPainter, QPalette

from wdview.gui.model.camera import Ruler, View
from wdview.gui.model.state import FILE, ORIGINAL, Comparison, Session
from wdview.gui.rendering.content import Subject
from wdview.gui.rendering.frames import PaneImage
from wdview.gui.viewer import marks
from wdview.gui.viewer.legends import band_height, paint_band
from wdview.gui.viewer.painting import paint_grid, paint_picture, paint_tag

Align = Qt.AlignmentFlag


def grid_shape(comparison: Comparison) -> tuple[int, int]:
    """The columns and rows of picture areas."""
    count = len(comparison.shown)
    if comparison.superimposed:
        return 1, 1
    if comparison.layout == "stacked":
        return 1, 2
    columns = 2 if count in (2, 4) else 3
    return columns, -(-count // columns)


def legend_height(comparison: Comparison, font: QFont) -> int:
    """The logical pixels to keep free under each picture area, for `Scene.paint_legend`."""
    measured = any(_is_measured(comparison, index) for index in range(len(comparison.shown)))
    return band_height(font) if measured else 0


def _is_measured(comparison: Comparison, index: int) -> bool:
    return comparison.layout == "difference" or bool(comparison.shown[index].overlay)


@dataclass(frozen=True)
class Scene:
    subject: Subject
    session: Session
    view: View
    pane_images: dict[int, PaneImage]
    backdrop: QBrush
    ratio: float  # device pixels in one logical pixel
    overview: QImage | None = None
    notes: dict[int, str] = field(default_factory=dict)

    @property
    def areas(self) -> int:
        comparison = self.subject.comparison
        return 1 if comparison.superimposed else len(comparison.shown)

    def paint(self, painter: QPainter, area: int) -> None:
        """Paint one area, in device pixels from its corner."""
        comparison, (width, height) = self.subject.comparison, self.view.pane
        if comparison.layout == "wipe":
            divider = round(self.session.wipe * width)
            for index, part in enumerate(
                (QRect(0, 0, divider, height), QRect(divider, 0, width, height))
            ):
                painter.save()
                painter.setClipRect(part, Qt.ClipOperation.IntersectClip)
                self._paint_pane(painter, index)
                painter.restore()
            marks.paint_wipe(painter, divider, height, self.ratio)
            tagged = [(0, Align.AlignLeft), (1, Align.AlignRight)]
        else:
            index = self.session.flicker_pane if comparison.layout == "flicker" else area
            self._paint_pane(painter, index)
            tagged = [(index, Align.AlignLeft)]
        if self.session.panel == "pixel-art":
            marks.paint_grids(painter, self.view, comparison, self.ratio)
        if comparison.selection is not None:
            marks.paint_selection(painter, self.view, comparison.selection, self.ratio)
        active = comparison.superimposed or area == comparison.result_pane(self.session.active)
        marks.paint_session(painter, self.view, self.session, self.ratio, active)
        self._paint_tags(painter, tagged)

    def paint_legend(self, painter: QPainter, area: int, palette: QPalette) -> None:
        """Paint the band under one area, in device pixels from the area's corner."""
        comparison = self.subject.comparison
        width, top = (length / self.ratio for length in self.view.pane)
        panes = {"wipe": [0, 1], "flicker": [self.session.flicker_pane]}.get(
            comparison.layout, [area]
        )
        panes = [index for index in panes if _is_measured(comparison, index)]
        painter.save()
        painter.scale(self.ratio, self.ratio)
        for place, index in enumerate(panes):
            if index in self.pane_images:
                share = width / len(panes)
                band = QRectF(place * share, top, share, band_height(painter.font()))
                paint_band(painter, band, self.pane_images[index], palette.windowText().color())
        painter.restore()

    def _paint_pane(self, painter: QPainter, index: int) -> None:
        comparison = self.subject.comparison
        pane, is_difference = comparison.shown[index], comparison.layout == "difference"
        overview = None if is_difference or pane.content == FILE else self.overview
        opacity = 0 if self.session.peeking else comparison.map_opacity
        pane_image = self.pane_images.get(index)
        paint_picture(painter, self.view, pane_image, self.backdrop, overview, opacity)
        if comparison.pixel_grid:
            own_pixels = pane.content in (ORIGINAL, FILE) and not is_difference
            rulers = self.subject.stored(pane)[1] if own_pixels else (Ruler(1), Ruler(1))
            paint_grid(painter, self.view, rulers)

    def _paint_tags(self, painter: QPainter, tagged: list[tuple[int, Align]]) -> None:
        comparison, (width, height) = self.subject.comparison, self.view.pane
        area = QRectF(0, 0, width / self.ratio, height / self.ratio)
        painter.save()
        painter.scale(self.ratio, self.ratio)
        for index, side in tagged:
            pane_image = self.pane_images.get(index)
            # The label comes from the pane image, so that it names the pixels that are on screen.
            names = [pane_image.label] if pane_image and comparison.superimposed else []
            if comparison.channel != "all":
                names.append(f"{comparison.channel} only")
            if names:
                paint_tag(painter, area, side | Align.AlignTop, " · ".join(names))
            if index in self.notes:
                paint_tag(painter, area, side | Align.AlignBottom, self.notes[index])
            elif (
                pane_image
                and pane_image.caption
                and not (pane_image.legend or _is_measured(comparison, index))
            ):
                paint_tag(painter, area, side | Align.AlignBottom, pane_image.caption)
        painter.restore()
