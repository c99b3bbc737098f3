"""Leads through the lessons, in place of the panes. It touches none of the user's own state."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, QUrl, Signal
from PySide6.QtGui import QDesktopServices, QKeyEvent
from PySide6.QtWidgets import QMenu, QMessageBox, QPushButton, QWidget

from wdview.files.errors import FileError
from wdview.gui.lessons import LESSON_TITLES, texts
from wdview.gui.lessons.experiment import BETA, Change, Outcome, State
from wdview.gui.lessons.exports.exporter import Exporter
from wdview.gui.lessons.exports.slides import Shot
from wdview.gui.lessons.page import Page
from wdview.gui.lessons.slide import Slide
from wdview.gui.lessons.texts import Lesson, Step
from wdview.gui.qt.jobs import Latest
from wdview.gui.widgets.look import Look

_NAMES = list(LESSON_TITLES)
_WAITING = "Computing the picture…"


class LessonView(Page):
    closed = Signal()
    presentRequested = Signal(bool)

    def __init__(self, parent: QWidget | None = None) -> None:
        self.lesson: Lesson | None = None  # or its file is at fault
        self.index = self.step_index = 0
        self.answered = False
        self.outcome: Outcome | None = None  # of this step, once it has been computed
        super().__init__(parent)
        self._states: dict[tuple[int, int, str], State] = {}  # each step keeps its own
        self._jobs = Latest(self)
        self._jobs.done.connect(self._arrived)
        self._jobs.failed.connect(self._failed)
        self.exporter = Exporter(self)
        self.exporter.told.connect(self.status.setText)
        self.exporter.failed.connect(self._report)
        self.controls.proposed.connect(self._change)
        self.stage.proposed.connect(self._change)
        self._connect_buttons()
        self._keys: dict[int, Callable[[], None]] = {
            Qt.Key.Key_Left: self.go_back,
            Qt.Key.Key_Right: self.go_on,
            Qt.Key.Key_PageUp: self.go_back,  # what a presenter's clicker sends
            Qt.Key.Key_PageDown: self.go_on,
            Qt.Key.Key_Up: lambda: self.controls.nudge(1),
            Qt.Key.Key_Down: lambda: self.controls.nudge(-1),
            Qt.Key.Key_A: self._toggle_answer,
            Qt.Key.Key_Period: self._toggle_answer,  # a clicker's third button
            Qt.Key.Key_R: self._reset,
            Qt.Key.Key_Escape: self._escape,
        }
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Lessons")
        for widget in self, *self.findChildren(QPushButton), *self.controls.sliders, self.scroller:
            widget.installEventFilter(self)

    def _connect_buttons(self) -> None:
        for button, slot in (
            (self.previous_button, self.go_back),
            (self.next_button, self.go_on),
            (self.answer_button, self._toggle_answer),
            (self.reset_button, self._reset),
            (self.present_button, self._toggle_presenting),
            (self.close_button, self.closed),
        ):
            button.clicked.connect(slot)
        menu, exporter = QMenu(self.export_button), self.exporter
        self.export_actions = [
            menu.addAction("This step as a &picture…", partial(self._export, exporter.picture)),
            menu.addAction(
                "This step as an &SVG drawing…", partial(self._export, exporter.drawing)
            ),
            menu.addAction("A sweep of β as an a&nimation…", partial(self._export, exporter.sweep)),
        ]
        menu.addSeparator()
        menu.addAction("The &handout…", partial(exporter.handout, False))
        menu.addAction("The handout with &answers…", partial(exporter.handout, True))
        self.export_button.setMenu(menu)

    @property
    def step(self) -> Step | None:
        return self.lesson.steps[self.step_index] if self.lesson else None

    @property
    def _where(self) -> tuple[int, int, str]:
        return self.index, self.step_index, self.step.picture if self.step else ""

    @property
    def state(self) -> State:
        return self._states.get(self._where, self.step.experiment.start if self.step else State())

    @property
    def busy(self) -> bool:
        return self._jobs.busy or self.exporter.busy

    def open_lesson(self, index: int, step: int = 0) -> None:
        """Its file is read anew, so that a teacher's edits show. Step −1 is the last."""
        self.index, self.answered, self.outcome = index, False, None
        try:
            self.lesson = texts.load(_NAMES[index])
            count = len(self.lesson.steps)
            self.step_index = count - 1 if step < 0 else min(step, count - 1)
        except FileError as error:
            self.lesson, self.step_index = None, 0
            self.show_notice(str(error))
        else:
            self.show_notice(_WAITING)
        title = self.lesson.title if self.lesson else LESSON_TITLES[_NAMES[index]]
        self.title.setText(f"Lesson {index + 1}: {title}")
        self.place.setText(f"Step {self.step_index + 1} of {count}" if self.lesson else "")
        self._change(lambda state: state)
        self._show_words()
        self.scroller.verticalScrollBar().setValue(0)
        if not any(widget.hasFocus() for widget in self.findChildren(QWidget)):
            self.setFocus()

    def set_presenting(self, presenting: bool) -> None:
        super().set_presenting(presenting)
        self._show_words()

    def edit_texts(self) -> None:
        try:
            folder = texts.copy_for_editing()
        except FileError as error:
            self._report(error)
            return
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(folder)))
        self._tell(
            QMessageBox.Icon.Information,
            f"Your copies of the lesson texts are in {folder}. Edit them in any text editor, and "
            "press Reset in the lesson to see the change. Delete one to get the original back.",
        )

    def shutdown(self) -> None:
        self._jobs.shutdown()
        self.exporter.shutdown()

    @property
    def _at_last_step(self) -> bool:
        return self.lesson is None or self.step_index + 1 == len(self.lesson.steps)

    def go_on(self) -> None:
        if not self._at_last_step:
            self.open_lesson(self.index, self.step_index + 1)
        elif self.index + 1 < len(_NAMES):
            self.open_lesson(self.index + 1)

    def go_back(self) -> None:
        if self.step_index:
            self.open_lesson(self.index, self.step_index - 1)
        elif self.index:
            self.open_lesson(self.index - 1, -1)

    def _reset(self) -> None:
        self._states.pop(self._where, None)
        self.open_lesson(self.index, self.step_index)

    def _toggle_answer(self) -> None:
        self.answered = not self.answered
        self._show_words()
        self.words.adjustSize()
        bar = self.scroller.verticalScrollBar()
        bar.setValue(bar.maximum() if self.answered else 0)

    def _change(self, change: Change) -> None:
        step, where = self.step, self._where
        state = self._states[where] = change(self.state)
        if not self.exporter.busy:
            self.status.clear()
        self.controls.show_state(step.experiment.controls if step else (), state)
        if step is not None:
            self._jobs.submit(lambda: (step, step.experiment.compute(state)))
        self._enable()

    def _arrived(self, arrival: tuple[Step, Outcome]) -> None:
        step, outcome = arrival
        if step is not self.step:
            return
        try:
            formulas = step.words(outcome.numbers).formulas
        except FileError as error:
            self.show_notice(str(error))
            return
        self.stage.present(Slide(outcome.scene, formulas), new_step=self.outcome is None)
        self.outcome = outcome
        self.pictures.setCurrentWidget(self.stage)
        self._show_words()
        self._enable()

    def _failed(self, error: Exception) -> None:
        self.outcome = None
        self.show_notice(f"The picture could not be computed: {error}")
        self._enable()

    def _show_words(self) -> None:
        numbers = self.outcome.numbers if self.outcome else None
        self.show_words(self.step.words(numbers) if self.step else None, self.answered)

    def _enable(self) -> None:
        for button, enabled in (
            (self.previous_button, (self.index, self.step_index) > (0, 0)),
            (self.next_button, self.index + 1 < len(_NAMES) or not self._at_last_step),
            (self.answer_button, self.step is not None),
        ):
            if button.hasFocus() and not enabled:
                self.setFocus()
            button.setEnabled(enabled)
        for action in self.export_actions:
            action.setEnabled(self.outcome is not None)
        if self.step is not None and BETA not in self.step.experiment.controls:
            self.export_actions[-1].setEnabled(False)

    def _toggle_presenting(self) -> None:
        self.set_presenting(not self.presenting)
        self.presentRequested.emit(self.presenting)

    def _escape(self) -> None:
        (self._toggle_presenting if self.presenting else self.closed.emit)()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Take our keys from the sliders and buttons, and from the window's shortcuts."""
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

    def _export(self, export: Callable[[Shot, str], None]) -> None:
        if (step := self.step) is not None:
            shot = Shot(step, self.state, self.stage.size(), Look.of(self.stage))
            export(shot, f"{_NAMES[self.index]}-{step.number}")

    def _report(self, error: Exception) -> None:
        self._tell(QMessageBox.Icon.Warning, str(error))

    def _tell(self, icon: QMessageBox.Icon, text: str) -> None:
        box = QMessageBox(icon, "Lessons", text, parent=self.window())
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()
