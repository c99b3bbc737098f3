"""The small picture of the whole, which shows where the panes are and moves them."""

from PySide6.QtCore import QPoint, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPen, QRegion
from PySide6.QtWidgets import QWidget

from wdview.core.geometry import Rect
from wdview.gui.model.state import ORIGINAL
from wdview.gui.qt.theme import DARK, colours
from wdview.gui.viewer.canvas import Canvas
from wdview.gui.viewer.painting import backdrop_brush
from wdview.gui.widgets.common import describe

_LARGEST = QSize(140, 110)
_INSET = 10
_NEARLY_ALL = 0.94  # with this much in sight, the navigator would hide more than it shows


class Navigator(QWidget):
    """It sits in the first pane, and shows only while some of the picture is out of sight."""

    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self._canvas, self._document = canvas, canvas.document
        self._seen = QRectF()
        self._followed: object = None
        self._small: tuple[object, QImage] = None, QImage()
        describe(self, "Navigator", "Click or drag to move about the picture")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._document.changed.connect(self._show_state)
        self._document.moved.connect(self._show_state)
        self.hide()

    def _show_state(self) -> None:
        document, ratio = self._document, self.devicePixelRatioF()
        view, comparison = document.view, document.comparison
        if view is None or not self._canvas.areas:
            return
        first, wanted = comparison.panes[0].content, document.session.navigator
        followed = document.source, view, self._canvas.areas[0], first, comparison.layout, wanted
        if followed == self._followed:
            return
        self._followed = followed
        area, (width, height) = self._canvas.areas[0], view.extent
        room = _LARGEST.boundedTo(QSize(int(area.width / ratio / 3), int(area.height / ratio / 3)))
        part = view.picture.clipped(Rect.of_size(view.pane))
        fits = min(part.width / width, part.height / height) >= _NEARLY_ALL
        self.setVisible(wanted and not (fits or view.repeat) and room.height() >= 32)
        if self.isHidden():
            return
        size = QSize(width, height).scaled(room, Qt.AspectRatioMode.KeepAspectRatio)
        self.resize(size.expandedTo(QSize(16, 16)))
        # A method's notes are written in this corner too.
        plain = first == ORIGINAL and not comparison.superimposed
        lift = _INSET + (0 if plain else 2 * self.fontMetrics().height())
        self.move(QPoint(_INSET, int(area.bottom / ratio) - self.height() - lift))
        across, down = self.width() / width, self.height() / height
        left, top = -view.origin[0] * across, -view.origin[1] * down
        seen = QRectF(left, top, view.pane[0] * across, view.pane[1] * down)
        if seen != self._seen or self._small[0] != self._shown():
            self._seen = seen
            self.update()

    def _shown(self) -> object:
        return self._document.source, self.size(), self.devicePixelRatioF()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._document.set_dragging(True)
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if (view := self._document.view) is not None:
            at = event.position()
            x = min(max(at.x() / self.width(), 0), 1) * view.x.source
            y = min(max(at.y() / self.height(), 0), 1) * view.y.source
            self._document.look(view.centred_on((x, y), view.zoom))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._document.set_dragging(False)

    def paintEvent(self, event: QPaintEvent) -> None:
        scene, ratio, whole = self._canvas.scene(), self.devicePixelRatioF(), self.rect()
        if scene is None or scene.overview is None:
            return
        if self._small[0] != self._shown():
            smooth = Qt.TransformationMode.SmoothTransformation
            sharp = Qt.TransformationMode.FastTransformation
            mode = smooth if scene.overview.width() > self.width() * ratio else sharp
            stretch = Qt.AspectRatioMode.IgnoreAspectRatio
            self._small = self._shown(), scene.overview.scaled(self.size() * ratio, stretch, mode)
        seen = self._seen.toAlignedRect()
        seen = seen.united(seen.translated(2, 2)) if min(seen.width(), seen.height()) < 4 else seen
        seen = seen.intersected(whole.adjusted(1, 1, -1, -1))
        with QPainter(self) as painter:
            backdrop = self._document.comparison.backdrop
            painter.fillRect(whole, backdrop_brush(backdrop, self.palette(), 0.5))
            painter.drawImage(whole, self._small[1])
            painter.setClipRegion(QRegion(whole) - QRegion(seen))
            painter.fillRect(whole, QColor(0, 0, 0, 90))
            painter.setClipping(False)
            painter.setPen(QPen(DARK.accent, 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(seen)
            painter.setPen(QPen(colours().window, 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(QRectF(whole))
