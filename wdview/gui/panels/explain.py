"""Keeps the explanation of the chosen pixel up to date with the document."""

import math

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from wdview.analysis.explain import Explanation, explain
from wdview.gui.controls.reporting import Reporter
from wdview.gui.model.camera import ZOOM_STEPS, pixel_at
from wdview.gui.model.document import Document
from wdview.gui.qt.jobs import Latest
from wdview.gui.widgets.common import button
from wdview.gui.widgets.explanation import ExplainPanel


class Panel(QScrollArea):
    def __init__(self, parent: QWidget, document: Document, reporter: Reporter) -> None:
        super().__init__(parent, widgetResizable=True)
        self._document, self._reporter = document, reporter
        self._asked: object = ()
        self.bars = ExplainPanel(self)
        self.closer = button(
            "Zoom in on the stencils", "Centre the panes on this pixel", self._zoom
        )
        page = QWidget(self)
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 0, 6)
        column.addWidget(self.bars, 1)
        column.addWidget(self.closer, alignment=Qt.AlignmentFlag.AlignHCenter)
        self.setWidget(page)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setMinimumWidth(340)
        self._worker = Latest(self)
        self._worker.done.connect(self._show)
        self._worker.failed.connect(self._fail)
        document.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        document = self._document
        session, source, view = document.session, document.source, document.view
        self.closer.setVisible(session.explanation is not None)
        settings, spot = document.result_settings, session.spot
        wanted = session.panel == "explain" and spot is not None
        asked = (source, session.frame, settings, spot) if wanted else None
        if asked == self._asked:
            return
        self._asked = asked
        if not wanted or spot is None or source is None or view is None or settings is None:
            self._clear("Click a pixel of a WD WENO or Tensor WENO pane to see how it was made.")
            return
        x, y = map(pixel_at, view.result_of_source(spot))
        self._worker.submit(lambda: explain(source.picture.frames[session.frame], settings, x, y))

    def _zoom(self) -> None:
        view, explanation = self._document.view, self._document.session.explanation
        if view is not None and explanation is not None:
            x, y = explanation.result
            centre = view.source_of_result((x + 0.5, y + 0.5))
            stencils = [s for step in (explanation, *explanation.rows) for s in step.stencils]
            places = [math.dist(at, explanation.position) for s in stencils for at in s.positions]
            room = 0.35 * min(view.pane) / (max(places, default=2) * view.x.scale)
            zoom = max((step for step in ZOOM_STEPS if 1 <= step <= room), default=1)
            self._document.look(view.centred_on(centre, zoom))

    def _show(self, explanation: Explanation) -> None:
        if self._asked is not None:
            self.bars.show_explanation(explanation)
            self._document.update(explanation=explanation)

    def _fail(self, error: Exception) -> None:
        if isinstance(error, ValueError):
            self._clear(str(error))
        else:
            self._reporter.fail(error)

    def _clear(self, message: str) -> None:
        self.bars.show_message(message)
        self._document.update(explanation=None)
