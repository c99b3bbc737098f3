"""The widget that holds every pane: it lays out their headers and paints their pictures."""

import math

from PySide6.QtCore import QEvent, QPointF, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QRegion, QResizeEvent
from PySide6.QtWidgets import QWidget

from wdview.core.geometry import Rect
from wdview.gui.model.document import Document
from wdview.gui.model.resample import to_bytes
from wdview.gui.model.source import Source
from wdview.gui.model.state import Point
from wdview.gui.qt.images import to_qimage, use_device_pixels
from wdview.gui.qt.theme import colours
from wdview.gui.rendering.content import Subject
from wdview.gui.rendering.frames import PaneImage
from wdview.gui.rendering.scheduler import Scheduler
from wdview.gui.viewer import marks
from wdview.gui.viewer.header import PaneHeader
from wdview.gui.viewer.loupe import Loupe
from wdview.gui.viewer.painting import backdrop_brush, qrect
from wdview.gui.viewer.scene import Scene, grid_shape, legend_height

_GAP = 4  # logical pixels between panes
_FLICKER_MS = 450


class Canvas(QWidget):
    """All pictures are painted here in device pixels, so panes line up at any display scaling."""

    pointed = Signal()  # `pointer` has changed
    file_wanted = Signal(int)  # for this pane
    program_wanted = Signal(str, int)  # the result of the program of this name, in this pane

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.document = document
        self.scheduler = Scheduler(self, document)
        self.loupe = Loupe(self, document)
        self.headers: list[PaneHeader] = []
        self.areas: list[Rect] = []  # the pictures' places, in device pixels
        self._pointed_at: QPointF | None = None
        self._overview: tuple[Source, QImage] | None = None
        self._arranged: object = None
        self._band = 0  # the height of the legends under each area
        self._painted: tuple[object, dict[int, PaneImage], object] = (None, {}, None)
        self._flicker = QTimer(self, interval=_FLICKER_MS)
        self._flicker.timeout.connect(self.flip)
        self.setAccessibleName("Pictures")
        self.setAccessibleDescription("Arrow keys pan; plus and minus zoom.")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(320, 200)
        document.changed.connect(self._show_state)
        document.moved.connect(self._repaint_changes)
        self.scheduler.updated.connect(self._repaint_changes)
        for signal in document.changed, document.moved, self.pointed:
            signal.connect(self._move_loupe)
        self.loupe.updated.connect(self.update)
        self.loupe.failed.connect(self.scheduler.failed)
        self._show_state()

    def flip(self) -> None:
        self.document.update(flicker_pane=1 - self.document.session.flicker_pane)

    def locate(self, position: QPointF, area: int | None = None) -> tuple[int, Point] | None:
        """The area under a widget position (or the given one), and the device position in it."""
        ratio = self.devicePixelRatioF()
        x, y = position.x() * ratio, position.y() * ratio
        for index, rect in enumerate(self.areas):
            inside = rect.left <= x < rect.right and rect.top <= y < rect.bottom
            if index == area or (area is None and inside):
                return index, (x - rect.left, y - rect.top)
        return None

    @property
    def pointer(self) -> tuple[int, Point] | None:
        """The area under the cursor, and the device position in it."""
        return None if self._pointed_at is None else self.locate(self._pointed_at)

    def point_at(self, position: QPointF | None) -> None:
        before, self._pointed_at = self.pointer, position
        ratio, reach = self.devicePixelRatioF(), 16
        for _, (x, y) in filter(None, (before, self.pointer)):
            for area in self.areas:
                left, top = (
                    int((area.left + x) / ratio) - reach,
                    int((area.top + y) / ratio) - reach,
                )
                self.update(left, top, 2 * reach + 2, 2 * reach + 2)
        self.pointed.emit()

    def _move_loupe(self) -> None:
        pointer = self.pointer
        self.loupe.follow(pointer[1] if pointer else None, self.devicePixelRatioF())

    def scene(self) -> Scene | None:
        document, ratio = self.document, self.devicePixelRatioF()
        source, view = document.source, document.view
        if source is None or view is None:
            return None
        if self._overview is None or self._overview[0] is not source:
            small = to_bytes(source.pyramids[0].overview())
            self._overview = (
                source,
                to_qimage(source.to_screen(small) if source.to_screen else small),
            )
        return Scene(
            Subject(source, document.session.frame, document.on_screen),
            document.session,
            view,
            self.scheduler.pane_images,
            backdrop_brush(document.comparison.backdrop, self.palette(), ratio),
            ratio,
            self._overview[1],
            self.scheduler.notes,
        )

    def _show_state(self) -> None:
        comparison = self.document.comparison
        while len(self.headers) < len(comparison.shown):
            header = PaneHeader(self, self.document, len(self.headers))
            header.file_wanted.connect(self.file_wanted)
            header.program_wanted.connect(self.program_wanted)
            header.join_tab_order(self.headers[-1].last_control if self.headers else self)
            self.headers.append(header)
        self._arrange()
        if comparison.layout != "flicker" or not self.document.session.flickering:
            self._flicker.stop()
        elif not self._flicker.isActive():
            self._flicker.start()
        self._repaint_changes()

    def _arrange(self) -> None:
        comparison, ratio = self.document.comparison, self.devicePixelRatioF()
        (columns, rows), count = grid_shape(comparison), len(comparison.shown)
        band = legend_height(comparison, self.font())
        if self._arranged == (arranged := (columns, rows, count, band, self.size(), ratio)):
            return
        self._arranged, self._band = arranged, band
        bar = self.headers[0].bar_height()
        width, height = (self.width() - _GAP * (columns - 1)) // columns, self.height() // rows
        size = max(math.floor(width * ratio), 1), max(math.floor((height - bar - band) * ratio), 1)
        self.areas = []
        for index, header in enumerate(self.headers):
            left, top = index % columns * (width + _GAP), index // columns * height
            if comparison.superimposed:
                header.setGeometry(index * (width // 2), 0, (width + index) // 2, bar)
            else:
                header.setGeometry(left, top, width, bar)
            header.setVisible(index < count)
            if index < min(count, columns * rows):
                corner = round(left * ratio), round((top + bar) * ratio)
                self.areas.append(Rect.of_size(size).moved(*corner))
        self.update()
        self.document.resize_panes(size)

    def _repaint_changes(self) -> None:
        """While β is dragged only one picture changes, and only when its pane image arrives."""
        document, scheduler = self.document, self.scheduler
        contents = tuple((pane.content, pane.offset) for pane in document.comparison.shown)
        rest = document.comparison.but(panes=()), contents, document.session, document.view
        (old_rest, old_pane_images, old_notes) = self._painted
        self._painted = (document.source, rest), scheduler.pane_images, scheduler.notes
        if old_rest != self._painted[0] or old_notes != scheduler.notes:
            self.update()
            return
        for index, pane_image in scheduler.pane_images.items():
            if pane_image is not old_pane_images.get(index) and self.areas:
                area = self._logical(self.areas[min(index, len(self.areas) - 1)])
                self.update(area.adjusted(0, 0, 0, self._band))

    def _logical(self, area: Rect) -> QRect:
        ratio = self.devicePixelRatioF()
        left, top = math.floor(area.left / ratio), math.floor(area.top / ratio)
        return qrect(Rect(left, top, math.ceil(area.right / ratio), math.ceil(area.bottom / ratio)))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.DevicePixelRatioChange:
            self._arrange()
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        scene, ratio = self.scene(), self.devicePixelRatioF()
        with QPainter(self) as painter:
            use_device_pixels(painter, ratio)
            rest = QRegion(-1, -1, int(self.width() * ratio) + 3, int(self.height() * ratio) + 3)
            for index, area in enumerate(self.areas):
                rest -= QRegion(qrect(area))
                if event.region().intersects(self._logical(area)):
                    self._paint_area(painter, scene, index)
            painter.setClipRegion(rest)
            painter.fillRect(rest.boundingRect(), self.palette().window())
            for index, area in enumerate(self.areas if self._band else ()):
                if scene is not None:
                    painter.translate(area.left, area.top)
                    scene.paint_legend(painter, index, self.palette())
                    painter.translate(-area.left, -area.top)

    def _paint_area(self, painter: QPainter, scene: Scene | None, index: int) -> None:
        area = self.areas[index]
        whole = Rect.of_size(area.size)
        painter.save()
        painter.translate(area.left, area.top)
        painter.setClipRect(qrect(whole))
        if scene is None or not scene.view.picture.covers(whole):
            painter.fillRect(qrect(whole), colours().surround)
        if scene is not None:
            scene.paint(painter, index)
            self.loupe.paint(painter, scene, index)
            pointer = self.pointer
            if pointer is not None and pointer[0] != index and not scene.session.loupe:
                marks.paint_cursor(painter, pointer[1], scene.ratio)
        painter.restore()
