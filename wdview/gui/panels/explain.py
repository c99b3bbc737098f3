"""Keeps the explanation of the chosen pixel up to date with the document."""

import math

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from wdview.analysis.explain import Explanation, explain
from wdview.gui.controls.reporting import Reporter
from wdview.gui.model import edits
from wdview.gui.model.camera import ZOOM_STEPS, pixel_at
from wdview.gui.model.document import Document
from wdview.gui.qt.jobs import Latest
from wdview.gui.widgets.common import button, plain_label
from wdview.gui.widgets.explanation.panel import ExplainPanel


class Panel(QScrollArea):
    def __init__(self, parent: QWidget, document: Document, reporter: Reporter) -> None:
        super().__init__(parent, widgetResizable=True)
        self._document, self._reporter = document, reporter
        self._asked: object = ()
        self.bars = ExplainPanel(self)
        self.bars.moved.connect(lambda shown: document.update(explanation=shown))
        self.picker = button(
            "Choose a pixel",
            "Then click a pixel of the result",
            lambda: edits.use_tool(document, "explain"),
        )
        self.switch = button(
            "Show WD WENO",
            "Put WD WENO in this pane, and see every step by which it makes this pixel",
            lambda: edits.show_method(document, "wd-weno"),
        )
        self.bars.zoom_wanted.connect(self._zoom)
        self._offer = plain_label(
            "WD WENO and Fitted WENO can also show each step that leads to a pixel.",
            wrap=True,
        )
        self._offer.setContentsMargins(10, 0, 10, 0)
        page = QWidget(self)
        column = self._column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 0, 6)
        column.setSpacing(4)
        column.addWidget(self.bars, 100)
        column.addWidget(self._offer)
        for each in self.picker, self.switch:
            column.addWidget(each, alignment=Qt.AlignmentFlag.AlignHCenter)
        column.addStretch(1)
        self.setWidget(page)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(340)
        self._worker = Latest(self)
        self._worker.done.connect(self._show)
        self._worker.failed.connect(self._fail)
        document.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        document = self._document
        session, source, view = document.session, document.source, document.view
        shown = session.explanation
        self.picker.setVisible(session.tool != "explain" and shown is None)
        for widget in self._offer, self.switch:
            widget.setVisible(
                shown.kind == "other" if shown is not None else document.result_settings is None
            )
        self._column.setStretchFactor(self.bars, 100 if shown and shown.kind == "weno" else 0)
        settings, spot = document.result_settings, session.spot
        wanted = session.panel == "explain" and spot is not None
        asked = (source, session.frame, settings, spot) if wanted else None
        if asked == self._asked:
            return
        self._asked = asked
        if not wanted or spot is None or source is None or view is None or settings is None:
            self._clear(
                "Click a pixel of the result to see how it was made. Those on an edge tell most."
            )
            return
        x, y = map(pixel_at, view.result_of_source(spot))
        self._worker.submit(lambda: explain(source.picture.frames[session.frame], settings, x, y))

    def _zoom(self) -> None:
        view, explanation = self._document.view, self._document.session.explanation
        if view is not None and explanation is not None:
            x, y = explanation.result
            centre = view.source_of_result((x + 0.5, y + 0.5))
            points = [at for stencil in explanation.making.stencils for at in stencil.positions]
            places = [math.dist(at, explanation.position) for at in points]
            room = 0.35 * min(view.pane) / (max(places, default=3) * view.x.scale)
            zoom = max((step for step in ZOOM_STEPS if 1 <= step <= room), default=1)
            self._document.look(view.centred_on(centre, zoom))

    def _show(self, explanation: Explanation) -> None:
        if self._asked is not None:
            self.bars.show_explanation(explanation)

    def _fail(self, error: Exception) -> None:
        if isinstance(error, ValueError):
            self._clear(str(error))
        else:
            self._reporter.fail(error)

    def _clear(self, message: str) -> None:
        self.bars.show_message(message)
        self._document.update(explanation=None)
