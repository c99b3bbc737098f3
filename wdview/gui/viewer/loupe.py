"""A closer look at the spot under the pointer, in every pane at once."""

import math
from dataclasses import replace

from PySide6.QtCore import QObject, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPen

from wdview.gui.model.camera import ZOOM_STEPS, View
from wdview.gui.model.document import Document
from wdview.gui.model.state import Point
from wdview.gui.qt.jobs import Latest
from wdview.gui.qt.theme import colours
from wdview.gui.rendering.content import Subject
from wdview.gui.rendering.frames import Frame, Renderer, Request
from wdview.gui.viewer.painting import paint_tag
from wdview.gui.viewer.scene import Scene

_SIDE = 240  # logical pixels
_POWER = 4


class Loupe(QObject):
    """It renders its own pixels, which are therefore exact even where the pane's are averaged."""

    updated = Signal()
    failed = Signal(object)

    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        self._request: Request | None = None
        self._shown: tuple[Frame, Point] | None = None
        self._renderer, self._worker = Renderer(), Latest(self)
        self._worker.done.connect(self._receive)
        self._worker.failed.connect(self.failed)

    def follow(self, pointer: Point | None, ratio: float) -> None:
        """Look at a device position in the panes, or with None at their middle."""
        document = self._document
        source, view = document.source, document.view
        if not document.session.loupe or source is None or view is None:
            if self._request is not None:
                self._request = self._shown = None
                self.updated.emit()
            return
        at = pointer or (view.pane[0] / 2, view.pane[1] / 2)
        across = view.pane[0] // (2 if document.comparison.layout == "wipe" else 1)
        side = max(min(round(_SIDE * ratio), across * 4 // 5, view.pane[1] * 4 // 5), 1)
        zoom = min(max(math.ceil(view.zoom * _POWER - 1e-9), round(2 * ratio)), 2 * ZOOM_STEPS[-1])
        camera = view.centred_on(view.source_at((int(at[0]) + 0.5, int(at[1]) + 0.5)), zoom)
        close = View.of(camera, view.x, view.y, (side, side), view.repeat)
        request = Request(Subject(source, document.session.frame, document.on_screen), close)
        if request != self._request:
            self._request = request
            self._worker.submit(lambda: (self._renderer.frame(request), at))

    def _receive(self, shown: tuple[Frame, Point]) -> None:
        if self._request is not None:
            self._shown = shown
            self.updated.emit()

    def paint(self, painter: QPainter, scene: Scene, area: int) -> None:
        """In a wipe there are two side by side, so that each shows the whole spot."""
        if self._shown is None:
            return
        (frame, at), layout = self._shown, scene.subject.comparison.layout
        panes = {"wipe": (0, 1), "flicker": (scene.session.flicker_pane,)}.get(layout, (area,))
        view = frame.request.view
        side, ratio = view.pane[0], scene.ratio
        left, top = (
            min(max(int(middle) - length // 2, 0), room - length)
            for middle, length, room in zip(
                at, (side * len(panes), side), scene.view.pane, strict=True
            )
        )
        close = _without_words(scene, frame)
        for place, index in enumerate(panes):
            painter.save()
            painter.translate(left + place * side, top)
            box = QRect(0, 0, side, side)
            for colour, width in (QColor(0, 0, 0, 150), 6), (QColor("white"), 4):
                painter.setPen(QPen(colour, round(width * ratio), j=Qt.PenJoinStyle.RoundJoin))
                painter.drawRect(box)
            painter.setClipRect(box, Qt.ClipOperation.IntersectClip)
            painter.fillRect(box, colours().surround)
            close.paint(painter, index)
            painter.scale(ratio, ratio)
            corner = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom
            paint_tag(
                painter,
                QRectF(0, 0, side / ratio, side / ratio),
                corner,
                f"{100 * view.zoom:.0f} %",
            )
            painter.restore()


def _without_words(scene: Scene, frame: Frame) -> Scene:
    """The scene of the loupe's frame, with each pane alone and none of its labels."""
    comparison = scene.subject.comparison
    layout = "side" if comparison.superimposed else comparison.layout
    return replace(
        scene,
        subject=replace(scene.subject, comparison=comparison.but(layout=layout)),
        view=frame.request.view,
        pane_images={i: replace(image, caption="") for i, image in frame.pane_images.items()},
        overview=None,
        notes={},
    )
