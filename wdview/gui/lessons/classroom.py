"""Puts the lessons in place of the panes, and back. The document is never touched."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QStackedWidget

from wdview.gui.qt.importing import Importer

if TYPE_CHECKING:
    from wdview.gui.lessons.window import LessonView


class Classroom(QObject):
    changed = Signal()
    failed = Signal(object)

    def __init__(self, stack: QStackedWidget) -> None:
        super().__init__(stack)
        self.lessons: LessonView | None = None
        self.presenting = False
        self._stack = stack
        self._importer = Importer(self)  # the plotting library takes a third of a second to load
        self._importer.failed.connect(self.failed)

    @property
    def is_open(self) -> bool:
        return self._stack.currentIndex() != 0

    def open(self, index: int, presenting: bool = False) -> None:
        self._importer.load("wdview.gui.lessons.window", lambda _: self._show(index, presenting))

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

    def _show(self, index: int, presenting: bool) -> None:
        from wdview.gui.lessons.window import LessonView

        if self.lessons is None:
            self.lessons = LessonView(self._stack)
            self.lessons.closed.connect(self.leave)
            self.lessons.presentRequested.connect(self.present)
            self._stack.addWidget(self.lessons)
        self._stack.setCurrentWidget(self.lessons)
        self.lessons.open_lesson(index)
        self.present(presenting or self.presenting)
