"""How work that runs in the background reports to the user."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from wdview.core.parallel import Cancel, Progress
from wdview.files.errors import FileError
from wdview.gui.controls.status import StatusBar
from wdview.gui.qt.jobs import Task
from wdview.gui.widgets.crash_dialog import show_crash
from wdview.gui.widgets.notice import NoticeBar


class Reporter(QObject):
    def __init__(self, window: QWidget, notice: NoticeBar, status: StatusBar) -> None:
        super().__init__(window)
        self.window, self.notice, self.status = window, notice, status
        self._refusal = ""
        self.tasks: dict[Task, str] = {}  # with what each is doing

    def fail(self, error: BaseException) -> None:
        """Bad input gets its sentence; anything else is a fault of ours, and gets the dialog."""
        if isinstance(error, FileError | ValueError):
            self.notice.error(str(error))
        elif isinstance(error, MemoryError):
            self.notice.error("There is not enough memory for this. Try a smaller scale.")
        else:
            show_crash(self.window, error)

    def task(self, doing: str, work: Callable[[Progress, Cancel], Any]) -> Task:
        """Make a task, with progress and cancel in the status bar. The caller starts it."""
        task = Task(self, work)
        task.failed.connect(self.fail)
        task.cancelled.connect(lambda: self.status.tell(f"{doing} was cancelled."))
        task.ended.connect(lambda: self._forget(task))
        self.status.follow(task, doing)
        self.tasks[task] = doing
        return task

    def run(
        self, doing: str, work: Callable[[Progress, Cancel], Any], done: Callable[[Any], object]
    ) -> None:
        """Start a task whose result goes to `done`."""
        task = self.task(doing, work)
        task.done.connect(done)
        task.start()

    def cancel_all(self) -> bool:
        """Say whether there was anything to cancel."""
        for task in self.tasks:
            task.cancel()
        return bool(self.tasks)

    def refuse(self, sentence: str) -> None:
        """Say why a change was not made, until another one is."""
        self.notice.error(sentence)
        self._refusal = sentence

    def withdraw_refusal(self) -> None:
        if self._refusal and self.notice.label.text() == self._refusal:
            self.notice.dismiss()
        self._refusal = ""

    def _forget(self, task: Task) -> None:
        del self.tasks[task]
        task.deleteLater()
