"""The bar that plays an animation in every pane."""

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import QHBoxLayout, QSlider, QToolButton, QWidget

from wdview.files.picture import DEFAULT_DURATION
from wdview.gui.model import edits
from wdview.gui.model.document import Document
from wdview.gui.widgets.common import LiveText, describe


class PlaybackBar(QWidget):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        self._timer = QTimer(self, singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._advance)
        self.back, self.play, self.forward = (QToolButton(self) for _ in range(3))
        self.scrubber = QSlider(Qt.Orientation.Horizontal, self)
        self.scrubber.setPageStep(1)
        self._place = LiveText(self, "Frame", "Frame 999 of 999, 9999 ms")
        self.back.setArrowType(Qt.ArrowType.LeftArrow)
        self.forward.setArrowType(Qt.ArrowType.RightArrow)
        self.play.setMinimumWidth(self.fontMetrics().horizontalAdvance("Pause") + 24)
        describe(self.back, "Previous frame", "Previous frame (,)")
        describe(self.play, "Play or pause", "Play or pause (Space)")
        describe(self.forward, "Next frame", "Next frame (.)")
        describe(self.scrubber, "Frame", "Choose a frame")
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 4, 4, 2)
        for widget in self.back, self.play, self.forward, self.scrubber, self._place:
            row.addWidget(widget)
        self.back.clicked.connect(lambda: edits.step_frame(document, -1))
        self.forward.clicked.connect(lambda: edits.step_frame(document, 1))
        self.play.clicked.connect(lambda: document.update(playing=not document.session.playing))
        self.scrubber.valueChanged.connect(
            lambda frame: document.update(frame=frame, playing=False)
        )
        document.changed.connect(self._show_state)
        self.hide()

    def _show_state(self) -> None:
        source, session = self._document.source, self._document.session
        self.setVisible(source is not None and source.picture.animated)
        if not session.playing:
            self._timer.stop()
        if source is None or not source.picture.animated:
            return
        count, durations = len(source.picture.frames), source.picture.durations
        duration = durations[session.frame] if durations else 0
        with QSignalBlocker(self.scrubber):
            self.scrubber.setRange(0, count - 1)
            self.scrubber.setValue(session.frame)
        self.play.setText("Pause" if session.playing else "Play")
        self._place.set_text(f"Frame {session.frame + 1} of {count}, {duration} ms")
        if session.playing and not self._timer.isActive():
            self._timer.start(duration or DEFAULT_DURATION)

    def _advance(self) -> None:
        source, frame = self._document.source, self._document.session.frame
        if source is not None and self.isVisible():
            self._document.update(frame=(frame + 1) % len(source.picture.frames))
        elif self._document.session.playing:
            self._timer.start(DEFAULT_DURATION)
