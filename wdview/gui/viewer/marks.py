"""What is drawn on top of a picture: cells, the selection, the profile's line and the cursor."""

import math
from collections.abc import Iterable

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from wdview.core.geometry import Rect
from wdview.core.sheets import Sheet, scaled_box, spans
from wdview.files.pixel_art.true_grid import TrueGrid
from wdview.gui.model.camera import View, result_rect_of
from wdview.gui.model.state import Comparison, Point, Session

_ACCENT = QColor("#ffd23f")
_CELLS = QColor(0, 170, 255, 200)
_TRUE_PIXELS = QColor(255, 60, 130, 190)
_LEAST_GAP = 6  # device pixels between two lines of a grid


def _stroke(painter: QPainter, path: QPainterPath, ratio: float, colour: QColor = _ACCENT) -> None:
    """A light line with a dark edge shows on any picture."""
    width = 2 if colour == _ACCENT else 1  # the cursor and the wipe must hide little
    for pen in QPen(QColor(0, 0, 0, 190), (width + 2) * ratio), QPen(colour, width * ratio):
        painter.strokePath(path, pen)


def _lines(lines: Iterable[QLineF]) -> QPainterPath:
    path = QPainterPath()
    for line in lines:
        path.moveTo(line.p1())
        path.lineTo(line.p2())
    return path


def paint_grids(painter: QPainter, view: View, comparison: Comparison, ratio: float) -> None:
    """The true pixels while they are being set by hand, and a sprite sheet's cells."""
    preparation, sheet = comparison.preparation, comparison.settings.sheet
    if preparation.true_grid is not None and not preparation.true_pixels:
        _paint_true_grid(painter, view, preparation.true_grid, ratio)
    if sheet is not None:
        _paint_cells(painter, view, sheet, ratio)


def _paint_true_grid(painter: QPainter, view: View, grid: TrueGrid, ratio: float) -> None:
    for number, axis in enumerate((view.x, view.y)):
        # Lines that are too close would hide the picture, so only every so many are drawn.
        step = math.ceil(_LEAST_GAP / (grid.factor[number] * axis.scale * view.zoom))
        edges = grid.edges(number, axis.source)[::step].tolist()
        _rule(
            painter,
            view,
            number,
            (view.device_of_source((e, e)) for e in edges),
            _TRUE_PIXELS,
            ratio,
        )


def _paint_cells(painter: QPainter, view: View, sheet: Sheet, ratio: float) -> None:
    """Outline a sprite sheet's cells."""
    if min(sheet.cell) * view.x.scale * view.zoom < _LEAST_GAP:
        return
    painter.setPen(QPen(_CELLS, int(ratio)))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for box in sheet.boxes:
        rect = scaled_box(box, view.x, view.y)
        corners = (*view.device_of_result(rect[:2]), *view.device_of_result(rect[2:]))
        seen = Rect(*map(round, corners)).clipped(Rect.of_size(view.pane).grown(1))
        if not seen.empty:
            painter.drawRect(seen.left, seen.top, seen.width, seen.height)
    for number, axis in enumerate(() if sheet.boxes else (view.x, view.y)):
        results = [span.result for span in spans(axis, sheet.cell[number], sheet)]
        edges = {edge for result in results for edge in (result.start, result.stop)}
        _rule(painter, view, number, (view.device_of_result((e, e)) for e in edges), _CELLS, ratio)


def _rule(
    painter: QPainter, view: View, axis: int, points: Iterable[Point], colour: QColor, ratio: float
) -> None:
    """Draw a line across the picture through each point: upright for axis 0, level for 1."""
    seen = view.picture.clipped(Rect.of_size(view.pane))
    painter.setPen(QPen(colour, int(ratio)))
    for point in points:
        at = round(point[axis])
        if axis == 0 and seen.left <= at <= seen.right:
            painter.drawLine(at, seen.top, at, seen.bottom)
        elif axis == 1 and seen.top <= at <= seen.bottom:
            painter.drawLine(seen.left, at, seen.right, at)


def paint_selection(painter: QPainter, view: View, selection: Rect, ratio: float) -> None:
    rect = result_rect_of(selection, view.x, view.y)
    corners = view.device_of_result(rect[:2]), view.device_of_result(rect[2:])
    box = QRectF(QPointF(*corners[0]), QPointF(*corners[1]))
    box = box.adjusted(-2 * ratio, -2 * ratio, 2 * ratio, 2 * ratio)  # around, not over it
    path = QPainterPath()
    path.addRect(box.intersected(QRectF(-20, -20, view.pane[0] + 40, view.pane[1] + 40)))
    _stroke(painter, path, ratio)


def paint_session(
    painter: QPainter, view: View, session: Session, ratio: float, active: bool
) -> None:
    """The profile's line, and the explained pixel's stencils or a ring around the spot."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if session.line is not None and session.panel == "profile":
        start, end = (QPointF(*view.device_of_source(point)) for point in session.line)
        path = _lines([QLineF(start, end)])
        path.addEllipse(start, 4 * ratio, 4 * ratio)
        _stroke(painter, path, ratio)
    if session.explanation is not None and active:
        from wdview.gui.widgets.stencils import draw_stencils

        painter.scale(ratio, ratio)
        draw_stencils(
            painter,
            session.explanation,
            lambda x, y: QPointF(*view.device_of_source((x + 0.5, y + 0.5))) / ratio,
        )
    elif session.spot is not None:
        path = QPainterPath()
        path.addEllipse(QPointF(*view.device_of_source(session.spot)), 22 * ratio, 22 * ratio)
        _stroke(painter, path, ratio)
    painter.restore()


def paint_cursor(painter: QPainter, at: Point, ratio: float) -> None:
    """The twin of the pointer, open in the middle so that its pixel can be seen."""
    x, y = int(at[0]), int(at[1])
    near, far = round(4 * ratio), round(11 * ratio)
    sides = (1, 0), (-1, 0), (0, 1), (0, -1)
    arms = (QLineF(x + near * i, y + near * j, x + far * i, y + far * j) for i, j in sides)
    _stroke(painter, _lines(arms), ratio, QColor("white"))


def paint_wipe(painter: QPainter, x: int, height: int, ratio: float) -> None:
    _stroke(painter, _lines([QLineF(x, 0, x, height)]), ratio, QColor("white"))
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(x + 0.5, height / 2)
    painter.scale(ratio, ratio)
    painter.setPen(QPen(QColor(0, 0, 0, 190), 1))
    painter.setBrush(QColor("white"))
    painter.drawEllipse(QPointF(), 12, 12)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor("#303030"))
    for side in -1, 1:
        painter.drawPolygon([QPointF(8 * side, 0), QPointF(2 * side, -4), QPointF(2 * side, 4)])
    painter.restore()
