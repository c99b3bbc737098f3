"""The status bar: the read-out, sizes, zoom, and the progress of long work."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QStatusBar, QToolButton, QWidget

from wdview.core.catalog.registry import find_method
from wdview.gui.model.document import Document
from wdview.gui.qt.jobs import Task
from wdview.gui.widgets.common import LiveText, describe, muted, plain_label

_TOOL_HINTS = {
    "select": "Drag a rectangle, or press Enter to select what is in view. Esc stops.",
    "profile": "Drag a line, or press Enter for one across the middle. Esc stops.",
    "key": "Click the colour that should be clear. Esc stops.",
    "explain": "Click a pixel of a WENO pane, or press Enter for the middle one. Esc stops.",
}


class StatusBar(QStatusBar):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        self._reading = self._message = ""
        self._forget = QTimer(self, singleShot=True, interval=5000)
        self._forget.timeout.connect(lambda: self.tell(""))
        self.readout = LiveText(self, "Position and colours")
        self.sizes = plain_label(parent=self)
        self.zoom = LiveText(self, "Zoom", "6400 %")
        self.time = LiveText(self, "Render time", "9999 ms")
        describe(self.sizes, "Sizes", "The source's size, the result's, and any unusual settings")
        describe(self.zoom, "Zoom", "At 100 % one pixel of the result is one pixel of the screen")
        describe(self.time, "Render time", "How long the last frame took")
        self.sizes.setMinimumWidth(1)  # a long list must not widen the window
        self.setSizeGripEnabled(False)
        self.setContentsMargins(6, 0, 4, 0)
        for quiet in self.sizes, self.time:
            muted(quiet)
        self.addPermanentWidget(self.readout, 1)
        for widget in self.sizes, self.zoom, self.time:
            self.addPermanentWidget(widget)
        document.changed.connect(self._show_state)
        document.moved.connect(self._show_state)

    def show_reading(self, text: str) -> None:
        self._reading = text
        said, session = "     ".join(filter(None, (text, self._message))), self._document.session
        muted(self.readout, not (said or session.preview or session.tool != "pan"))
        self.readout.set_text(said or self._hint())

    def _hint(self) -> str:
        session, source = self._document.session, self._document.source
        if session.preview:
            method = find_method(session.preview)
            return f"{method.name}: {method.description}. Click to take it."
        if session.tool in _TOOL_HINTS or source is None:
            return _TOOL_HINTS.get(session.tool, "")
        if source.origin.kind == "sample":
            return "This is a sample. Open, drop or paste a picture of your own."
        return "Drag to move, scroll to zoom, and hold Z for a loupe."

    def tell(self, message: str) -> None:
        """Say for a few seconds that something went well."""
        self._message = message
        self.show_reading(self._reading)
        if message:
            self._forget.start()

    def show_time(self, seconds: float) -> None:
        self.time.set_text(f"{1000 * seconds:.0f} ms" if seconds < 1 else f"{seconds:.1f} s")

    def follow(self, task: Task, doing: str) -> None:
        """Show a task's progress, with a cancel button, until it ends."""
        self.insertPermanentWidget(1, _TaskView(self, task, doing))

    def _show_state(self) -> None:
        source, view = self._document.source, self._document.view
        self.show_reading(self._reading)
        if source is None or view is None:
            return
        text = f"{view.x.source}×{view.y.source} → {view.x.result}×{view.y.result}"
        if source.picture.dpi:
            text += f", {source.picture.dpi[0] * view.x.result / view.x.source:.0f} DPI"
        if selection := self._document.selected_result:
            text += f", {selection.width}×{selection.height} selected"
        self.sizes.setText(", ".join([text, *self._document.comparison.unusual]))
        self.zoom.set_text(
            f"{100 * view.zoom:.0f} %" if view.zoom > 0.1 else f"{100 * view.zoom:.2g} %"
        )


class _TaskView(QWidget):
    def __init__(self, parent: QWidget, task: Task, doing: str) -> None:
        super().__init__(parent)
        self._bar = QProgressBar(self, textVisible=False, maximum=0)
        self._bar.setFixedSize(120, 6)
        self._bar.setAccessibleName(doing)
        cancel = QToolButton(self)
        cancel.setText("Cancel")
        cancel.setStyleSheet("padding: 0 4px")
        cancel.setFixedHeight(self.fontMetrics().height() + 4)
        describe(cancel, "Cancel", "Stop this; nothing is changed")
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 8, 0)
        for widget in plain_label(doing), self._bar, cancel:
            row.addWidget(widget)
        cancel.clicked.connect(task.cancel)
        task.progressed.connect(self._advance)
        task.ended.connect(self.hide)
        task.ended.connect(self.deleteLater)

    def _advance(self, share: float) -> None:
        self._bar.setMaximum(1000)
        self._bar.setValue(round(1000 * share))
