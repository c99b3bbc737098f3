"""Keeps the explanation of the chosen pixel up to date with the document."""

from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from wdview.analysis.explain import Explanation, explain
from wdview.gui.document import Document
from wdview.gui.jobs import Latest
from wdview.gui.panels.explain import ExplainPanel
from wdview.gui.reporting import Reporter
from wdview.gui.viewer.camera import pixel_at


class Panel(QScrollArea):
    def __init__(self, parent: QWidget, document: Document, reporter: Reporter) -> None:
        super().__init__(parent, widgetResizable=True)
        self._document, self._reporter = document, reporter
        self._asked: object = ()
        self.bars = ExplainPanel(self)
        self.setWidget(self.bars)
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
