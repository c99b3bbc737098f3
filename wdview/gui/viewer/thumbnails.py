"""Small pictures of one spot under many methods, made while nothing more urgent is going on."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QBrush, QColor, QImage, QPainter
from PySide6.QtWidgets import QWidget

from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Rect, Size
from wdview.core.parallel import Cancel, compiling
from wdview.gui.model.camera import Camera, Point, View
from wdview.gui.model.detail import detailed_spot
from wdview.gui.model.source import Source
from wdview.gui.model.state import Channel, Comparison, Pane
from wdview.gui.qt.jobs import Latest
from wdview.gui.qt.theme import colours
from wdview.gui.rendering.content import Subject
from wdview.gui.rendering.frames import Renderer, Request
from wdview.gui.viewer.canvas import Canvas
from wdview.gui.viewer.painting import backdrop_brush, paint_picture
from wdview.gui.widgets.thumbnail import Thumbnail

_REST_MS = 120  # without a change, before thumbnails are made
_POLL_MS = 400  # while a method is being compiled
_SOURCE_PIXEL = 4.5  # logical pixels across one, about: close enough to tell methods apart
_BATCH = 8
_COMPILING = "Compiling…"


class Ground(NamedTuple):
    """What lies behind a picture, and around it. Made on the GUI thread, for a worker."""

    backdrop: QBrush
    surround: str

    @staticmethod
    def of(backdrop: str, widget: QWidget) -> "Ground":
        brush = backdrop_brush(backdrop, widget.palette(), widget.devicePixelRatioF())
        return Ground(brush, colours().surround.name())


def draw_thumbnail(subject: Subject, view: View, ground: Ground, cancel: Cancel) -> QImage:
    """The subject's first pane, as a pane of this view would show it. Not on the GUI thread."""
    frame = Renderer().frame(Request(subject, view, resting=True), cancel)
    image = QImage(*view.pane, QImage.Format.Format_RGB32)
    image.fill(QColor(ground.surround))
    with QPainter(image) as painter:
        paint_picture(painter, view, frame.pane_images[0], ground.backdrop, None)
    return image


class _Sight(NamedTuple):
    """All but the method that decides a thumbnail's pixels."""

    source: Source
    frame: int
    settings: Settings
    channel: Channel
    within: Rect  # the part of the source in which the spot is chosen
    size: Size
    ratio: float
    ground: Ground

    def view(self) -> View:
        x, y = self.settings.axes(self.source.size)
        zoom = max(int(_SOURCE_PIXEL * self.ratio / x.scale + 0.5), 1)
        # The spot depends on no thumbnail's size, so the strip and the gallery show the same one.
        window: Point = 132 * self.ratio / zoom / x.scale, 60 * self.ratio / zoom / y.scale
        pyramid = self.source.pyramids[self.frame]
        spot = detailed_spot(pyramid, self.source.size, self.within, window)
        return View.of(
            View.of(Camera(), x, y, self.size).filled_around(spot, zoom), x, y, self.size
        )

    def subject(self, pane: Pane) -> Subject:
        comparison = Comparison(self.settings, (pane,), channel=self.channel)
        return Subject(self.source, self.frame, comparison)


class MethodThumbnails(QObject):
    """Keeps the thumbnails that `listed` gives up to date, for as long as `owner` shows.

    They sit out every drag, and start only when the panes have their frame.
    """

    def __init__(
        self, owner: QWidget, canvas: Canvas, listed: Callable[[], Sequence[Thumbnail]]
    ) -> None:
        super().__init__(owner)
        self._owner, self._canvas, self._listed = owner, canvas, listed
        self._document = canvas.document
        self._made: dict[str, tuple[_Sight, Pane, QImage]] = {}
        self._wanted: object = None
        self._cancel = Cancel()
        self._rest = QTimer(self, singleShot=True)
        self._rest.timeout.connect(self._make_next)
        self._worker = Latest(self)
        self._worker.done.connect(self._receive)
        self._worker.failed.connect(canvas.scheduler.failed)
        self._document.changed.connect(self.follow)
        self._document.moved.connect(self.follow)

    @property
    def settled(self) -> bool:
        return not self._rest.isActive() and not self._worker.busy

    def shutdown(self) -> None:
        self._cancel.set()
        self._rest.stop()
        self._worker.shutdown()

    def follow(self) -> None:
        """Call this too when the list, or the thumbnails' size, has changed."""
        if self._document.dragging or not self._owner.isVisible():
            self._cancel.set()
            self._wanted = None
            return
        sight, listed = self._sight(), self._listed()
        wanted = sight, [self._pane(thumbnail) for thumbnail in listed]
        if wanted != self._wanted:
            self._wanted = wanted
            self._cancel.set()
            self._show(sight)
            self._rest.start(_REST_MS)

    def _sight(self) -> _Sight | None:
        document, ratio, listed = self._document, self._canvas.devicePixelRatioF(), self._listed()
        source, view, comparison = document.source, document.view, document.comparison
        if source is None or view is None or not listed:
            return None
        whole, (width, height) = Rect.of_size(source.size), view.pane
        corners = (
            view.source_at((width / 8, height / 8)),
            view.source_at((width * 7 / 8, height * 7 / 8)),
        )
        within = Rect(*(round(edge) for corner in corners for edge in corner)).clipped(whole)
        return _Sight(
            source,
            0 if document.session.playing else document.session.frame,
            comparison.settings,
            comparison.channel,
            whole if within.empty else within,
            listed[0].device_size,
            ratio,
            Ground.of(comparison.backdrop, self._canvas),
        )

    def _pane(self, thumbnail: Thumbnail) -> Pane:
        """What a click on it would show."""
        values = self._document.comparison.panes[self._document.pane_for_methods].values
        return Pane(thumbnail.choice.id, values)

    def _show(self, sight: _Sight | None) -> None:
        """An outdated one stays for the moment, unless it is of another picture or size."""
        for thumbnail in self._listed():
            old, _, image = self._made.get(thumbnail.choice.id, (None, None, None))
            fits = old and sight and (old.source, old.size) == (sight.source, sight.size)
            thumbnail.show_image(image if fits else None, "" if fits else thumbnail.note)

    def _make_next(self) -> None:
        if self._wanted is None or (sight := self._sight()) is None:
            return
        if self._canvas.scheduler.busy or self._worker.busy:
            self._rest.start(_REST_MS)
            for thumbnail in self._listed():
                if thumbnail.image is None and compiling.is_set():
                    thumbnail.show_image(None, _COMPILING)
            return
        panes = []
        # Those that are scrolled out of sight come last.
        for thumbnail in sorted(self._listed(), key=lambda t: t.visibleRegion().isEmpty()):
            pane = self._pane(thumbnail)
            if self._made.get(pane.content, ())[:2] == (sight, pane):
                continue
            if self._canvas.scheduler.is_compiled(sight.subject(pane), pane):
                panes.append(pane)
            else:
                self._made.pop(pane.content, None)
                thumbnail.show_image(None, _COMPILING)
                self._rest.start(_POLL_MS)
        if panes:
            cancel = self._cancel = Cancel()
            self._worker.submit(lambda: _make(sight, panes[:_BATCH], cancel))

    def _receive(self, made: dict[str, tuple[_Sight, Pane, QImage]]) -> None:
        sight = self._sight()
        self._made = {
            name: entry
            for name, entry in (self._made | made).items()
            if sight and entry[0].source is sight.source
        }
        self._show(sight)
        if not self._cancel.is_set():
            self._rest.start(0)


def _make(
    sight: _Sight, panes: Sequence[Pane], cancel: Cancel
) -> dict[str, tuple[_Sight, Pane, QImage]]:
    view = sight.view()
    return {
        pane.content: (
            sight,
            pane,
            draw_thumbnail(sight.subject(pane), view, sight.ground, cancel),
        )
        for pane in panes
    }
