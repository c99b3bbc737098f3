"""The bar that plays an animation, or one of its tags, in every pane."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSlider, QWidget

from wdview.files.errors import printable
from wdview.files.picture import DEFAULT_DURATION, Picture, Tag
from wdview.files.pixel_art.animations import tag_playing
from wdview.gui.model import edits
from wdview.gui.model.document import Document
from wdview.gui.qt.icons import icon
from wdview.gui.widgets.common import LiveText, describe, icon_button


class PlaybackBar(QWidget):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        self._listed: tuple[Tag, ...] = ()
        self._tag_name: str | None = None  # of the tag that plays, to find it after a reload
        self._place_in_loop = 0  # a ping-pong tag shows most frames twice
        self._timer = QTimer(self, singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._advance)
        self.back = icon_button(self, "skip-previous", "Previous frame", "Previous frame (,)")
        self.play = icon_button(self, "play", "Play or pause", "Play or pause (Space)")
        self.forward = icon_button(self, "skip-next", "Next frame", "Next frame (.)")
        self.tags = QComboBox(self)
        self.tags.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.tags.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        describe(self.tags, "Tag", "Play only the frames of one tag")
        self.scrubber = QSlider(Qt.Orientation.Horizontal, self)
        self.scrubber.setPageStep(1)
        describe(self.scrubber, "Frame", "Choose a frame")
        self._place = LiveText(self, "Frame", "Frame 999 of 999, 9999 ms")
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 2, 4, 2)
        for widget in self.back, self.play, self.forward, self.tags, self.scrubber, self._place:
            row.addWidget(widget)
        self.back.clicked.connect(lambda: edits.step_frame(document, -1))
        self.forward.clicked.connect(lambda: edits.step_frame(document, 1))
        self.play.clicked.connect(lambda: document.update(playing=not document.session.playing))
        self.tags.activated.connect(self._choose_tag)
        self.scrubber.valueChanged.connect(
            lambda frame: document.update(frame=frame, playing=False)
        )
        document.changed.connect(self._show_state)
        self.hide()

    def _loop(self, picture: Picture) -> Sequence[int]:
        return self._document.session.played_frames or range(len(picture.frames))

    def _show_state(self) -> None:
        source, session = self._document.source, self._document.session
        self.setVisible(source is not None and source.picture.animated)
        if not session.playing:
            self._timer.stop()
        if source is None or not source.picture.animated:
            return
        picture, loop = source.picture, self._loop(source.picture)
        duration = picture.durations[session.frame] if picture.durations else 0
        with QSignalBlocker(self.scrubber):
            self.scrubber.setRange(min(loop), max(loop))
            self.scrubber.setValue(session.frame)
        self.play.setIcon(icon("pause" if session.playing else "play"))
        self._place.set_text(f"Frame {session.frame + 1} of {len(picture.frames)}, {duration} ms")
        if session.playing and not self._timer.isActive():
            self._timer.start(duration or DEFAULT_DURATION)
        self._show_tags(picture)

    def _show_tags(self, picture: Picture) -> None:
        played, renewed = self._document.session.played_frames, picture.tags != self._listed
        if renewed:
            self._listed = picture.tags
            self.tags.clear()
            self.tags.addItems(["All frames", *(printable(tag.name[:30]) for tag in picture.tags)])
        self.tags.setVisible(bool(picture.tags))
        tag = tag_playing(picture, played)
        if played is not None and tag is None:  # the file has changed under it
            names = [None, *(other.name for other in picture.tags)]
            self._choose_tag(names.index(self._tag_name) if self._tag_name in names else 0)
            return
        self._tag_name = tag.name if tag else None
        if not self.tags.view().isVisible():
            self.tags.setCurrentIndex(picture.tags.index(tag) + 1 if tag else 0)

    def _choose_tag(self, index: int) -> None:
        frames = self._listed[index - 1].frames if index else None
        self._place_in_loop = 0
        self._timer.stop()
        self._document.update(played_frames=frames, frame=frames[0] if frames else 0)
        self._show_state()  # which starts the timer, also if nothing has changed

    def _advance(self) -> None:
        source, frame = self._document.source, self._document.session.frame
        if source is not None and self.isVisible():
            loop, place = self._loop(source.picture), self._place_in_loop
            if place >= len(loop) or loop[place] != frame:
                place = loop.index(frame) if frame in loop else -1
            self._place_in_loop = (place + 1) % len(loop)
            self._document.update(frame=loop[self._place_in_loop])
        if self._document.session.playing and not self._timer.isActive():
            self._timer.start(DEFAULT_DURATION)
