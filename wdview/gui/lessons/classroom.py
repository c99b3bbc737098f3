"""Puts the lessons in place of the panes, and back. The document is never touched."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QStackedWidget

from wdview.gui.qt.importing import Importer

if TYPE_CHECKING:
    from wdview.gui.lessons.view import LessonView


class Classroom(QObject):
    changed = Signal()
    failed = Signal(object)

    def __init__(self, stack: QStackedWidget) -> None:
        super().__init__(stack)
        self.lessons: LessonView | None = None
        self.presenting = False
        self._stack = stack
        self._tell: Callable[[str], None] | None = None
        self._importer = Importer(self)
        self._importer.failed.connect(self.failed)

    @property
    def is_open(self) -> bool:
        return self._stack.currentIndex() != 0

    def open(self, index: int, presenting: bool = False) -> None:
        self._importer.load("wdview.gui.lessons.view", lambda _: self._show(index, presenting))

    def save_handout(self, answers: bool, tell: Callable[[str], None]) -> None:
        """`tell` hears how it is going, since the lessons and their own line may not be on show."""
        self._tell = tell
        self._importer.load(
            "wdview.gui.lessons.view", lambda _: self._view().exporter.handout(answers)
        )

    def edit_texts(self) -> None:
        self._importer.load("wdview.gui.lessons.view", lambda _: self._view().edit_texts())

    def present(self, presenting: bool) -> None:
        if self.lessons is not None and self.is_open:
            self.presenting = presenting
            self.lessons.set_presenting(presenting)
            self.changed.emit()
            self.lessons.setFocus()
        elif presenting:
            self.open(0, presenting=True)

    def leave(self) -> None:
        if self.is_open:
            self.present(False)
            self._stack.setCurrentIndex(0)
            self.changed.emit()

    def shutdown(self) -> None:
        if self.lessons is not None:
            self.lessons.shutdown()

    def _pass_on(self, message: str) -> None:
        if self._tell is not None and not self.is_open:
            self._tell(message)

    def _view(self) -> LessonView:
        from wdview.gui.lessons.view import LessonView

        if self.lessons is None:
            self.lessons = LessonView(self._stack)
            self.lessons.closed.connect(self.leave)
            self.lessons.presentRequested.connect(self.present)
            self._stack.addWidget(self.lessons)
            self.lessons.exporter.told.connect(self._pass_on)
        return self.lessons

    def _show(self, index: int, presenting: bool) -> None:
        self._stack.setCurrentWidget(self._view())
        self._view().open_lesson(index)
        self.present(presenting or self.presenting)
