"""The row of thumbnails under the panes, and the gallery of all methods."""

from functools import partial

from PySide6.QtCore import QEvent, QPoint, QSize, Qt, QTimer
from PySide6.QtGui import QHideEvent, QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from wdview.core.catalog.method import Method
from wdview.core.catalog.registry import METHODS
from wdview.gui.controls.method_box import choice_of
from wdview.gui.model import edits
from wdview.gui.model.first_look import suited_methods
from wdview.gui.qt.theme import colours
from wdview.gui.viewer.canvas import Canvas
from wdview.gui.viewer.thumbnails import MethodThumbnails
from wdview.gui.widgets.common import icon_button
from wdview.gui.widgets.gallery import Gallery
from wdview.gui.widgets.thumbnail import MARGIN, Thumbnail

_MOST = 8
_EDGE = 6
_LINGER_MS = 60  # so that crossing the gap between two thumbnails does not flash the old method


class Strip(QWidget):
    """Pointing at a thumbnail previews its method in the result's pane, and a click takes it."""

    def __init__(self, parent: QWidget, canvas: Canvas) -> None:
        super().__init__(parent)
        self._canvas, self._document = canvas, canvas.document
        self._suited: list[Method] = []
        self._guest: Method | None = None  # chosen elsewhere, and given the last place
        self._arranged: object = None
        self._picture_height = 0
        self._slots = [Thumbnail(self, choice_of(METHODS[0])) for _ in range(_MOST)]
        self.thumbnails: list[Thumbnail] = []
        self.all_methods = icon_button(
            self, "dots-grid", "All methods", "See this spot under every method (Ctrl+G)"
        )
        self.all_methods.setText("All methods…")
        self.all_methods.setIconSize(QSize(24, 24))
        self.all_methods.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        self.all_methods.clicked.connect(self.show_gallery)
        self._linger = QTimer(self, singleShot=True, interval=_LINGER_MS)
        self._linger.timeout.connect(lambda: self._document.update(preview=""))
        for slot in self._slots:
            slot.clicked.connect(partial(self._take, slot))
            slot.pointed.connect(partial(self._point, slot))
        self._document.changed.connect(self._show_state)
        self.maker = MethodThumbnails(self, canvas, lambda: self.thumbnails)
        self.set_picture_height(60)

    def set_picture_height(self, height: int) -> None:
        if height != self._picture_height:
            self._picture_height = height
            self.setFixedHeight(height + self.fontMetrics().height() + 2 * MARGIN + 11)
            self._show_state()

    def show_gallery(self) -> None:
        families = list(dict.fromkeys(m.family for m in (*self._suited[1:], *METHODS)))
        methods = sorted(METHODS, key=lambda method: families.index(method.family))
        choices = [choice_of(method) for method in methods]
        gallery = Gallery(self._canvas, "Search the methods", choices, self._chosen())
        maker = MethodThumbnails(gallery, self._canvas, lambda: list(gallery.thumbnails.values()))
        gallery.chosen.connect(partial(edits.show_method, self._document))
        gallery.pointed.connect(lambda method: self._preview(gallery.thumbnails.get(method)))
        gallery.closed.connect(maker.shutdown)
        gallery.closed.connect(partial(self._preview, None))
        gallery.show_at(*self._place_for_gallery())
        maker.follow()

    def _place_for_gallery(self) -> tuple[QPoint, QSize]:
        """Beside the pane that previews, on the side with more room, and no wider than that."""
        window, canvas, ratio = self.window(), self._canvas, self.devicePixelRatioF()
        area = canvas.areas[min(self._document.pane_for_methods, len(canvas.areas) - 1)]
        before, after = area.left / ratio, window.width() - area.right / ratio
        sizes = [Gallery.size_for(n, max(window.height() - 110, 300)) for n in (4, 3, 2)]
        size = next((size for size in sizes if size.width() <= max(before, after)), sizes[-1])
        left = _EDGE if before > after else window.width() - size.width() - _EDGE
        return window.mapToGlobal(QPoint(left, canvas.mapTo(window, QPoint()).y() + 4)), size

    def _chosen(self) -> str:
        return self._document.comparison.panes[self._document.pane_for_methods].content

    def _take(self, thumbnail: Thumbnail) -> None:
        if self._document.source is not None:
            edits.show_method(self._document, thumbnail.choice.id)

    def _point(self, thumbnail: Thumbnail, on: bool) -> None:
        self._preview(thumbnail if on else None)

    def _preview(self, thumbnail: Thumbnail | None) -> None:
        """One with no picture yet is not previewed, as the pane would have to wait for it too."""
        if thumbnail is None or thumbnail.image is None:
            self._linger.start()
        else:
            self._linger.stop()
            self._document.update(preview=thumbnail.choice.id)

    def _show_state(self) -> None:
        document = self._document
        if document.dragging:
            return
        if (suited := suited_methods(document.source)) != self._suited:
            self._suited, self._guest = suited, None
        room = self.width() - self.all_methods.sizeHint().width() - 3 * _EDGE
        least = self.fontMetrics().horizontalAdvance("WD WENO Sharp") + 2 * MARGIN
        methods = suited[: min(max(room // least, 2), _MOST)]
        chosen = document.comparison.panes[document.pane_for_methods].method
        if chosen is not None and chosen not in methods:
            self._guest = chosen
        if self._guest is not None and self._guest not in methods:
            methods = [*methods[:-1], self._guest]
        if self._arranged != (arranged := (methods, self.size())):
            self._arranged = arranged
            self._arrange(methods, room)
        for thumbnail in self.thumbnails:
            thumbnail.set_current(chosen is not None and thumbnail.choice.id == chosen.id)

    def _arrange(self, methods: list[Method], room: int) -> None:
        step = max(min(room // len(methods), 200), 40)
        self.thumbnails = self._slots[: len(methods)]
        for place, (thumbnail, method) in enumerate(zip(self.thumbnails, methods, strict=True)):
            if thumbnail.choice.id != method.id:
                thumbnail.stand_for(choice_of(method))
            thumbnail.set_picture_size(QSize(step - 2 * MARGIN - 2, self._picture_height))
            thumbnail.move(_EDGE + place * step, 5)
        for slot in self._slots:
            slot.setVisible(slot in self.thumbnails)
        size = self.all_methods.sizeHint()
        self.all_methods.resize(size)
        self.all_methods.move(2 * _EDGE + len(methods) * step, (self.height() - size.height()) // 2)
        self.maker.follow()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show_state()

    def showEvent(self, event: QShowEvent) -> None:
        self.maker.follow()

    def hideEvent(self, event: QHideEvent) -> None:
        self._preview(None)

    def event(self, event: QEvent) -> bool:
        changes = QEvent.Type.PaletteChange, QEvent.Type.DevicePixelRatioChange
        if event.type() in changes and self.isVisible():
            QTimer.singleShot(0, self, self.maker.follow)  # once the canvas has heard of it too
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(0, 0, self.width(), 1, colours().line)
