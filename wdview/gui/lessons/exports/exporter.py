"""Asks where to save a slide or the handout, and saves it off the GUI thread."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from wdview.core.parallel import Cancel, Progress, check
from wdview.files.errors import printable
from wdview.gui.lessons.exports.handout import save_handout
from wdview.gui.lessons.exports.slides import Shot
from wdview.gui.qt.jobs import Task

Count = Callable[[int, int], None]  # told which part is begun, and of how many
Save = Callable[[Path, Count], None]


class Exporter(QObject):
    told = Signal(str)  # progress, and then how it ended
    failed = Signal(object)
    ended = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._view = parent
        self._folder = Path.home()
        self._tasks: list[Task] = []

    @property
    def busy(self) -> bool:
        return bool(self._tasks)

    def picture(self, shot: Shot, name: str) -> None:
        self._ask("Save the picture", name, lambda path, _: shot.save_picture(path), "PNG (*.png)")

    def drawing(self, shot: Shot, name: str) -> None:
        self._ask("Save the drawing", name, lambda path, _: shot.save_drawing(path), "SVG (*.svg)")

    def sweep(self, shot: Shot, name: str) -> None:
        kinds = "GIF (*.gif)", "Animated PNG (*.png)", "WebP (*.webp)"
        self._ask("Save the sweep of β", f"{name}-sweep", shot.save_sweep, *kinds)

    def handout(self, answers: bool) -> None:
        def save(path: Path, count: Count) -> None:
            save_handout(path, answers, overwrite=True, progress=count)

        name = "handout-with-answers" if answers else "handout"
        self._ask("Save the handout", name, save, "PDF (*.pdf)")

    def shutdown(self) -> None:
        for task in self._tasks:
            task.shutdown()

    def _ask(self, title: str, name: str, save: Save, *kinds: str) -> None:
        def suffix(kind: str) -> str:
            return kind.rpartition(".")[2].rstrip(")")

        dialog = QFileDialog(self._view.window(), title, str(self._folder))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilters(list(kinds))
        dialog.setDefaultSuffix(suffix(kinds[0]))
        dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(suffix(kind)))
        dialog.selectFile(f"{name}.{dialog.defaultSuffix()}")
        dialog.accepted.connect(lambda: self._start(save, Path(dialog.selectedFiles()[0])))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _start(self, save: Save, path: Path) -> None:
        name, self._folder = printable(path.name), path.parent

        def work(_: Progress, cancel: Cancel) -> None:
            def count(part: int, parts: int) -> None:
                check(cancel)
                task.tell(partial(self.told.emit, f"Saving {name}: {part} of {parts}…"))

            save(path, count)

        task = Task(self, work)
        task.done.connect(lambda _: self.told.emit(f"Saved {name}."))
        task.failed.connect(self._fail)
        task.ended.connect(lambda: self._end(task))
        self._tasks.append(task)
        self.told.emit(f"Saving {name}…")
        task.start()

    def _fail(self, error: Exception) -> None:
        self.told.emit("")
        self.failed.emit(error)

    def _end(self, task: Task) -> None:
        self._tasks.remove(task)
        task.deleteLater()
        self.ended.emit()
