"""The view that shows the lessons, in place of the panes. It touches none of the user's state."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QAction, QFont, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import (
    QFileDialog,
    QFrame,
    QHBoxLayout,
    QLabel,
    QMenu,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from wdview.gui.lessons import LESSON_TITLES, accuracy, beta, edge, grid, rings
from wdview.gui.lessons.exports import Exporter
from wdview.gui.lessons.lesson import Stage, State
from wdview.gui.lessons.sliders import Sliders
from wdview.gui.qt.jobs import Latest

LESSONS = (rings.LESSON, grid.LESSON, beta.LESSON, edge.LESSON, accuracy.LESSON)
_WAITING = "Computing the picture…"


class LessonView(QWidget):
    closed = Signal()
    presentRequested = Signal(bool)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.index, self.presenting = 0, False
        self._states = [State() for _ in LESSONS]
        self._stages: dict[int, Stage] = {}
        self._folder = Path.home()
        self._jobs = Latest(self)
        self._jobs.done.connect(self._arrived)
        self._jobs.failed.connect(self._failed)
        self.exporter = Exporter(self)
        self._build()
        self.exporter.told.connect(self.status.setText)
        self.exporter.failed.connect(self._report)
        self.exporter.ended.connect(self._enable)
        self._keys: dict[int, Callable[[], None]] = {
            Qt.Key.Key_Left: self.go_back,
            Qt.Key.Key_Right: self.go_on,
            Qt.Key.Key_PageUp: self.go_back,  # what a presenter's clicker sends
            Qt.Key.Key_PageDown: self.go_on,
            Qt.Key.Key_Up: lambda: self.controls.nudge(1),
            Qt.Key.Key_Down: lambda: self.controls.nudge(-1),
            Qt.Key.Key_Escape: self._escape,
        }
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Lessons")
        for widget in self, *self.findChildren(QPushButton), *self.controls.sliders, self._scroll:
            widget.installEventFilter(self)
        self._fit_type()

    def _build(self) -> None:
        plain = Qt.TextFormat.PlainText
        self.title, self.place, self.status = (QLabel(self, textFormat=plain) for _ in range(3))
        for label in self.title, self.status:
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._scroll = QScrollArea(self, widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.words = QLabel(self._scroll, wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.words.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._scroll.setWidget(self.words)
        self.controls = Sliders(self)
        self.controls.proposed.connect(self._change)
        self._pictures = QStackedWidget(self)
        self._pictures.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._notice = QLabel(self, wordWrap=True, textFormat=plain)
        self._notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pictures.addWidget(self._notice)

        self.previous_button = self._button("Previous", "Go back a step (Left)", self.go_back)
        self.next_button = self._button("Next", "Go on a step (Right)", self.go_on)
        self.export_button = self._button("Export", "Save this picture for your slides", None)
        self.present_button = self._button("Present", "", self._toggle_presenting)
        self.close_button = self._button("Close", "Return to your image (Esc)", self._close)
        menu = QMenu(self.export_button)
        self.export_actions: list[QAction] = []
        for text, slot in (
            ("&Picture as PNG…", self._export_picture),
            ("Plot as &SVG…", self._export_plot),
            ("β sweep as an &animation…", self._export_sweep),
        ):
            self.export_actions.append(menu.addAction(text))
            self.export_actions[-1].triggered.connect(slot)
        self.export_button.setMenu(menu)

        top, side, middle, bottom = QHBoxLayout(), QVBoxLayout(), QHBoxLayout(), QHBoxLayout()
        top.addWidget(self.title, 1)
        top.addWidget(self.place)
        side.addWidget(self._scroll, 1)
        side.addWidget(self.controls)
        middle.addLayout(side, 3)
        middle.addSpacing(10)
        middle.addWidget(self._pictures, 7)
        bottom.addWidget(self.previous_button)
        bottom.addWidget(self.next_button)
        bottom.addSpacing(10)
        bottom.addWidget(self.status, 1)
        for button in self.export_button, self.present_button, self.close_button:
            bottom.addWidget(button)
        whole = QVBoxLayout(self)
        whole.setContentsMargins(18, 12, 18, 12)
        whole.setSpacing(10)
        whole.addLayout(top)
        whole.addLayout(middle, 1)
        whole.addLayout(bottom)

    def _button(self, text: str, tip: str, slot: Callable[[], None] | None) -> QPushButton:
        button = QPushButton(text, self)
        button.setAccessibleName(text)
        button.setToolTip(tip)
        if slot is not None:
            button.clicked.connect(slot)
        return button

    @property
    def state(self) -> State:
        return self._states[self.index]

    @property
    def stage(self) -> Stage | None:
        """The picture on show, if this lesson's first has been computed."""
        return shown if isinstance(shown := self._pictures.currentWidget(), Stage) else None

    @property
    def busy(self) -> bool:
        return self._jobs.busy or self.exporter.busy

    def open_lesson(self, index: int, step: int = 0) -> None:
        self.index = index
        self._notice.setText(_WAITING)
        self._pictures.setCurrentWidget(self._notice)
        self._change(lambda state: replace(state, step=step))
        if not any(widget.hasFocus() for widget in self.findChildren(QWidget)):
            self.setFocus()

    def set_presenting(self, presenting: bool) -> None:
        self.presenting = presenting
        self._fit_type()

    def shutdown(self) -> None:
        self._jobs.shutdown()
        self.exporter.shutdown()

    def go_on(self) -> None:
        if self.state.step + 1 < len(LESSONS[self.index].text.steps):
            self._change(lambda state: replace(state, step=state.step + 1))
        elif self.index + 1 < len(LESSONS):
            self.open_lesson(self.index + 1)

    def go_back(self) -> None:
        if self.state.step:
            self._change(lambda state: replace(state, step=state.step - 1))
        elif self.index:
            self.open_lesson(self.index - 1, len(LESSONS[self.index - 1].text.steps) - 1)

    def _change(self, change: Callable[[State], State]) -> None:
        index, lesson = self.index, LESSONS[self.index]
        state = self._states[index] = change(self.state)
        steps, tasks = lesson.text
        self.title.setText(f"{index + 1}. {LESSON_TITLES[index]}")
        self.place.setText(f"Step {state.step + 1} of {len(steps)}")
        self.words.setText(f"<p>{steps[state.step]}</p><p><b>Try it.</b> {tasks[state.step]}</p>")
        if not self.exporter.busy:
            self.status.clear()
        self.controls.show_state(lesson.controls(state), state)
        self._jobs.submit(lambda: (index, state, lesson.compute(state)))
        self._enable()

    def _arrived(self, outcome: tuple[int, State, Any]) -> None:
        index, state, data = outcome
        if index != self.index:
            return
        if index not in self._stages:
            stage = self._stages[index] = LESSONS[index].stage(self._pictures)
            stage.setAccessibleName(f"Picture: {LESSON_TITLES[index]}")
            stage.proposed.connect(self._change)
            self._pictures.addWidget(stage)
        self._stages[index].present(state, data)
        self._pictures.setCurrentWidget(self._stages[index])
        self._enable()

    def _failed(self, error: Exception) -> None:
        self._notice.setText(f"The picture could not be computed: {error}")
        self._pictures.setCurrentWidget(self._notice)
        self._enable()

    def _enable(self) -> None:
        last = len(LESSONS) - 1, len(LESSONS[-1].text.steps) - 1
        for button, enabled in (
            (self.previous_button, (self.index, self.state.step) > (0, 0)),
            (self.next_button, (self.index, self.state.step) < last),
            (self.export_button, self.stage is not None and not self.exporter.busy),
        ):
            if button.hasFocus() and not enabled:
                self.setFocus()
            button.setEnabled(enabled)
        self.export_actions[1].setEnabled(self.stage is not None and self.stage.plot is not None)

    def _toggle_presenting(self) -> None:
        self.set_presenting(not self.presenting)
        self.presentRequested.emit(self.presenting)

    def _escape(self) -> None:
        (self._toggle_presenting if self.presenting else self._close)()

    def _close(self) -> None:
        if self.presenting:
            self._toggle_presenting()
        self.closed.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Take the arrow keys from the sliders and buttons, and from the window's shortcuts."""
        if event.type() not in (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress):
            return False
        if not isinstance(event, QKeyEvent) or event.key() not in self._keys:
            return False
        if event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier:
            return False
        event.accept()
        if event.type() == QEvent.Type.KeyPress:
            self._keys[event.key()]()
        return True

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_type()

    def _fit_type(self) -> None:
        """Set the type by the room there is: at 1280×720, presenting has letters of 22 pixels."""
        usual = self.fontInfo().pixelSize()
        room = min(self.height(), self.width() * 9 / 16)
        size = max(room / 32, usual) if self.presenting else min(max(room / 38, usual), 1.5 * usual)
        for widget, share in (
            (self.title, 1.5),
            (self.place, 0.85),
            (self.words, 1),
            (self.controls, 0.9),
            (self._pictures, 0.85),
        ):
            font = QFont(self.font())
            font.setPointSizeF(max(size * share, usual) * 72 / self.logicalDpiY())
            font.setBold(widget is self.title)
            widget.setFont(font)
        text, tip = (
            ("Stop presenting", "Leave full screen (Esc)")
            if self.presenting
            else ("Present", "Full screen with large type; the arrow keys drive it")
        )
        self.present_button.setText(text)
        self.present_button.setAccessibleName(text)
        self.present_button.setToolTip(tip)

    def _ask_path(self, name: str, *kinds: tuple[str, str]) -> Path | None:
        """Ask where to save. Each kind is a format's name and its suffix."""
        dialog = QFileDialog(self, "Export", str(self._folder))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        suffixes = {f"{label} (*.{suffix})": suffix for label, suffix in kinds}
        dialog.setNameFilters(list(suffixes))
        dialog.setDefaultSuffix(kinds[0][1])
        dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes[chosen]))
        dialog.selectFile(f"{LESSONS[self.index].name}-{name}.{kinds[0][1]}")
        path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
        dialog.deleteLater()
        self._folder = path.parent if path else self._folder
        return path

    def _export_picture(self) -> None:
        if (path := self._ask_path(str(self.state.step + 1), ("PNG", "png"))) and self.stage:
            self.exporter.picture(self.stage, path)
        self._enable()

    def _export_plot(self) -> None:
        if (path := self._ask_path(str(self.state.step + 1), ("SVG", "svg"))) and self.stage:
            self.exporter.plot(self.stage, path)
        self._enable()

    def _export_sweep(self) -> None:
        kinds = ("GIF", "gif"), ("Animated PNG", "png"), ("WebP", "webp")
        if (path := self._ask_path("sweep", *kinds)) and self.stage:
            self.exporter.sweep(LESSONS[self.index], self.state, self.stage, path)
        self._enable()

    def _report(self, error: Exception) -> None:
        box = QMessageBox(QMessageBox.Icon.Warning, "Export", str(error), parent=self)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()
