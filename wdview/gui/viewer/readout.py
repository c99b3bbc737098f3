"""The position and the true colours under the pointer."""

from PySide6.QtCore import QObject, Signal

from wdview.core.geometry import Rect
from wdview.files.picture import Pixels
from wdview.gui.model.camera import pixel_at
from wdview.gui.model.source import Source
from wdview.gui.model.state import FILE, ORIGINAL, Pane, Point
from wdview.gui.qt.jobs import Latest
from wdview.gui.rendering.content import Subject, colour_text
from wdview.gui.viewer.canvas import Canvas


class Readout(QObject):
    """Renders the one pixel afresh, so the value is true at any zoom and follows every change."""

    read = Signal(str)

    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self._worker = Latest(self)
        self._worker.done.connect(self._show)
        for signal in canvas.pointed, canvas.document.changed, canvas.document.moved:
            signal.connect(self._ask)

    def _show(self, text: str) -> None:
        self.read.emit(text if self._canvas.pointer else "")

    def _ask(self) -> None:
        document, pointer = self._canvas.document, self._canvas.pointer
        if pointer is None or document.source is None or (view := document.view) is None:
            self.read.emit("")
            return
        area, (x, y) = pointer
        x, y = int(x), int(y)
        if not view.picture.covers(Rect(x, y, x + 1, y + 1)):
            self._worker.submit(str)
            return
        across, down = view.result_at((x + 0.5, y + 0.5))
        at = across % view.x.result, down % view.y.result
        subject = Subject(document.source, document.session.frame, document.comparison)
        shown = document.comparison.shown
        panes = shown[0], shown[min(area, len(shown) - 1) or max(document.session.active, 1)]
        self._worker.submit(lambda: _describe(subject, panes, at))


def _describe(subject: Subject, panes: tuple[Pane, Pane], at: Point) -> str:
    x, y = pixel_at(at[0]), pixel_at(at[1])
    source_x, source_y = _stored_pixel(subject, Pane(ORIGINAL), at)
    first, second = (_colour(subject, pane, at) for pane in panes)
    which = f" ({panes[1].label})" if len(subject.comparison.shown) > 2 else ""
    return f"x {source_x}, y {source_y} → {x}, {y}     {first} → {second}{which}"


def _stored_pixel(subject: Subject, pane: Pane, at: Point) -> tuple[int, int]:
    across, down = subject.stored(pane)[1]
    return pixel_at(across.at(at[0])), pixel_at(down.at(at[1]))


def _colour(subject: Subject, pane: Pane, at: Point) -> str:
    if pane.content not in (ORIGINAL, FILE):
        x, y = pixel_at(at[0]), pixel_at(at[1])
        return _text(subject.source, subject.fetch(pane, Rect(x, y, x + 1, y + 1))[0, 0])
    owner, (x, y) = subject.owner(pane), _stored_pixel(subject, pane, at)
    if not Rect.of_size(owner.size).covers(Rect(x, y, x + 1, y + 1)):
        return "outside"
    return _text(owner, owner.picture.frames[subject.stored(pane)[0]][y, x])


def _text(owner: Source, pixel: Pixels) -> str:
    """A picture of measurements is read out in the file's own numbers."""
    measurements = owner.picture.measurements
    return colour_text(measurements.values(pixel[None, None])[0, 0] if measurements else pixel)
