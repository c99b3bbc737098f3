"""Keeps the panes' pane images up to date with the document."""

from collections.abc import Hashable
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from wdview.core.catalog.settings import Settings
from wdview.core.parallel import Cancel, compiling
from wdview.gui.model.document import Document
from wdview.gui.model.first_look import suited_methods
from wdview.gui.model.source import Source
from wdview.gui.model.state import Pane
from wdview.gui.qt.jobs import Latest
from wdview.gui.rendering.content import Subject
from wdview.gui.rendering.frames import Frame, PaneImage, Renderer, Request
from wdview.warming.warmer import Warmer

_REST_MS = 200  # without a change, before drafts are replaced
_LATE_MS = 150  # without a frame, before the panes say so


def _kernels_of(request: Request, pane: Pane) -> Hashable:
    """Panes that agree in this run the same compiled code."""
    pixels, settings = request.subject.pixels, request.subject.comparison.settings
    switches = tuple(pane.values[p.name] for p in pane.parameters if p.kind != "number")
    return pane.content, pane.overlay, switches, pixels.dtype, pixels.shape[2], settings


def _job(subject: Subject, pane: Pane) -> tuple[Settings, str, int]:
    return subject.comparison.settings_of(pane), subject.pixels.dtype.name, subject.pixels.shape[2]


class Scheduler(QObject):
    """The newest request wins, and the old pane images stay until newer ones arrive."""

    updated = Signal()
    failed = Signal(object)

    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self.pane_images: dict[int, PaneImage] = {}
        self.notes: dict[int, str] = {}  # why a pane is behind, once it has been for a while
        self.seconds = 0.0  # that the last frame took
        self.warmer: Warmer | None = None  # without one, a method compiles when it is first used
        self._document = document
        self._warmed_for: Source | None = None
        self._request: Request | None = None
        self._renderer, self._worker = Renderer(), Latest(self)
        # While that one compiles a kernel, a second keeps the other panes up to date.
        self._stand_in, self._stand_in_worker = Renderer(), Latest(self)
        self._shown_before: set[Hashable] = set()
        self._cancel = Cancel()
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._late = QTimer(self, interval=_LATE_MS)
        self._rest.timeout.connect(self._refine)
        self._late.timeout.connect(self._report_delay)
        self._worker.done.connect(self._receive)
        self._worker.failed.connect(self._fail)
        self._stand_in_worker.done.connect(self._receive_stills)
        document.changed.connect(self._follow)
        document.moved.connect(self._follow)

    @property
    def busy(self) -> bool:
        return self._worker.busy

    @property
    def settled(self) -> bool:
        """Whether the pane images are final for the document as it stands."""
        return not self._worker.busy and not self._rest.isActive()

    def is_compiled(self, subject: Subject, pane: Pane) -> bool:
        """Whether a pane could be rendered without a wait. If not, it is compiled soon."""
        return self.warmer is None or self.warmer.is_ready(*_job(subject, pane))

    def shutdown(self) -> None:
        self._cancel.set()
        self._rest.stop()
        self._late.stop()
        if self.warmer is not None:
            self.warmer.stop()

    def _follow(self) -> None:
        document, last = self._document, self._request
        view = document.view
        if document.source is None or view is None:
            return
        request = Request(
            Subject(document.source, document.session.frame, document.on_screen), view
        )
        if last is not None and replace(last, resting=False) == request:
            return
        if last is not None and last.subject.source.size != document.source.size:
            self.pane_images = {}
        # A live frame is left to finish, so that a drag keeps moving. A slow one is given up.
        if last is not None and (last.resting or last.subject.source is not document.source):
            self._cancel.set()
            self._cancel = Cancel()
        self._submit(request)

    def _submit(self, request: Request) -> None:
        self._request, cancel = request, self._cancel
        self._rest.stop()
        self._worker.submit(lambda: self._renderer.frame(request, cancel))
        if not self._late.isActive() and not request.resting:
            self._late.start()

    def _refine(self) -> None:
        if self._document.dragging or self._document.session.playing:
            self._rest.start()
        elif self._request is not None:
            self._submit(replace(self._request, resting=True))

    def _receive(self, frame: Frame) -> None:
        self._late.stop()
        self.notes = {}
        panes = frame.request.subject.comparison.shown
        self._shown_before.update(_kernels_of(frame.request, pane) for pane in panes)
        if self._worker.busy:
            self._late.start()
        elif (
            any(pane_image.draft for pane_image in frame.pane_images.values())
            and not frame.request.resting
        ):
            self._rest.start()
        if frame.request.subject.source is self._document.source:
            self.pane_images = frame.pane_images
            self.seconds = self.seconds if frame.request.resting else frame.seconds
            self._warm_up(frame.request.subject)
        self.updated.emit()

    def _warm_up(self, subject: Subject) -> None:
        """Once a picture shows, have the methods that suit it compiled, and then the rest."""
        if self.warmer is not None and subject.source is not self._warmed_for:
            self._warmed_for = subject.source
            likely = suited_methods(subject.source)
            self.warmer.request(_job(subject, Pane(method.id)) for method in likely)

    def _fail(self, error: Exception) -> None:
        if self._request is not None and not self._worker.busy:
            blank = PaneImage(self._request.view, caption="This could not be rendered.")
            panes = range(len(self._request.subject.comparison.shown))
            self._receive(Frame(self._request, dict.fromkeys(panes, blank), 0.0))
        self.failed.emit(error)

    def _report_delay(self) -> None:
        if (request := self._request) is None:
            return
        ready = self._shown_before if compiling.is_set() else set()
        comparison = request.subject.comparison
        late = {
            0 if comparison.layout == "difference" else index: self._note(index, pane)
            for index, pane in enumerate(comparison.shown)
            if (pane.method or pane.overlay) and _kernels_of(request, pane) not in ready
        }
        self.notes = late
        self._stand_in_worker.submit(lambda: self._stand_in.frame(request, leave_out=late))
        self.updated.emit()

    def _note(self, index: int, pane: Pane) -> str:
        """Why a pane is behind, and what it shows if that is not what its title says."""
        note = (
            "Compiling for this computer, which happens once…" if compiling.is_set() else "Working…"
        )
        shown = self.pane_images.get(index)
        if self._document.comparison.layout == "difference" or (
            shown and shown.label == pane.label
        ):
            return note
        return f"{note} This is still {shown.label if shown else 'the source'}."

    def _receive_stills(self, frame: Frame) -> None:
        if self._late.isActive() and frame.request is self._request:
            self.pane_images = {**self.pane_images, **frame.pane_images}
            self.updated.emit()
