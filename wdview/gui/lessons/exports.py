"""Saving a lesson's picture, its plot, or a sweep of β."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from wdview.core.catalog.parameters import MAX_BETA
from wdview.files.picture import Picture
from wdview.files.writers.atomic import replacing
from wdview.files.writers.export import save_picture
from wdview.gui.lessons.lesson import Lesson, Stage, State
from wdview.gui.qt.images import to_array
from wdview.gui.qt.jobs import Latest
from wdview.gui.widgets.plots import svg_of

SWEEP = tuple(round(float(beta), 1) for beta in np.linspace(0, MAX_BETA, 21))
_SLIDE_WIDTH = 1920
_FRAME_MS, _END_MS = 200, 1000


def _write(data: bytes, path: Path) -> None:
    with replacing(path, overwrite=True) as file:
        file.write(data)


class Exporter(QObject):
    """Does one export at a time. Pictures are drawn on the GUI thread, and the rest off it."""

    told = Signal(str)  # progress, and then how it ended
    failed = Signal(object)
    ended = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._view = parent
        self._jobs = Latest(self)
        self._jobs.done.connect(self._continue)
        self._jobs.failed.connect(self._fail)
        self._spare: Stage | None = None
        self.busy = False

    def picture(self, stage: Stage, path: Path) -> None:
        picture = Picture((to_array(stage.picture(_SLIDE_WIDTH)),))
        self._save(partial(save_picture, picture, path, overwrite=True), path)

    def plot(self, stage: Stage, path: Path) -> None:
        self._save(partial(_write, svg_of(stage.plot), path), path)

    def sweep(self, lesson: Lesson, state: State, like: Stage, path: Path) -> None:
        """Animate β on a hidden stage of the same size, so that the lesson stays in use."""
        state = replace(state, step=max(state.step, lesson.first_step_with_beta))
        stage = self._spare = lesson.stage(self._view)
        stage.hide()
        stage.setFont(like.font())
        stage.resize(like.size())
        frames: list[NDArray[np.uint8]] = []

        def ask() -> None:
            self.told.emit(f"Drawing frame {len(frames) + 1} of {len(SWEEP)}…")
            wanted = replace(state, beta=SWEEP[len(frames)])
            self._run(partial(lesson.compute, wanted), partial(draw, wanted))

        def draw(shown: State, data: Any) -> None:
            stage.present(shown, data)
            frames.append(to_array(stage.picture(_SLIDE_WIDTH // 2, f"β = {shown.beta:.1f}")))
            if len(frames) < len(SWEEP):
                ask()
                return
            durations = (_END_MS, *[_FRAME_MS] * (len(frames) - 2), _END_MS)
            picture = Picture(tuple(frames), durations=durations)
            self._save(partial(save_picture, picture, path, overwrite=True), path)

        def settle(data: Any) -> None:
            stage.present(state, data)
            stage.grab()  # a plot's axes find their size when they are first drawn
            ask()

        self._run(partial(lesson.compute, state), settle)

    def shutdown(self) -> None:
        self._jobs.shutdown()

    def _run(self, work: Callable[[], Any], then: Callable[[Any], None]) -> None:
        self.busy = True
        self._jobs.submit(lambda: partial(then, work()))

    def _continue(self, then: Callable[[], None]) -> None:
        then()

    def _save(self, write: Callable[[], None], path: Path) -> None:
        self.told.emit(f"Saving {path.name}…")
        self._run(write, lambda _: self._end(f"Saved {path.name}."))

    def _fail(self, error: Exception) -> None:
        self._end("")
        self.failed.emit(error)

    def _end(self, message: str) -> None:
        if self._spare is not None:
            self._spare.deleteLater()
        self._spare, self.busy = None, False
        self.told.emit(message)
        self.ended.emit()
