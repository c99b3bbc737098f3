"""Saving one step for a teacher's own slides: as a picture, a drawing, or a sweep of β."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QBuffer, QPoint, QRect, QRectF, QSize
from PySide6.QtGui import QPainter
from PySide6.QtSvg import QSvgGenerator

from wdview.core.catalog.parameters import MAX_BETA
from wdview.files.errors import failure
from wdview.files.picture import Picture
from wdview.files.writers.atomic import replacing
from wdview.files.writers.export import save_picture
from wdview.gui.lessons.experiment import State
from wdview.gui.lessons.slide import Slide
from wdview.gui.lessons.texts import Step
from wdview.gui.qt.images import to_array
from wdview.gui.widgets.look import Look

SWEEP = tuple(round(float(beta), 1) for beta in np.linspace(0, MAX_BETA, 21))
_WIDTH = 1920
_FRAME_MS, _END_MS = 200, 1000


class Shot(NamedTuple):
    """A step as it is on show. Any thread may save it."""

    step: Step
    state: State
    size: QSize
    look: Look

    def _slide(self, state: State) -> Slide:
        outcome = self.step.experiment.compute(state)
        return Slide(outcome.scene, self.step.words(outcome.numbers).formulas)

    def save_picture(self, path: Path) -> None:
        image = self._slide(self.state).image(self.size, self.look, max(_WIDTH, self.size.width()))
        save_picture(Picture((to_array(image),)), path, overwrite=True)

    def save_drawing(self, path: Path) -> None:
        if path.suffix.lower() != ".svg":
            raise failure("save", path.name, "the name of a drawing must end in .svg")
        buffer, generator = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        rect = QRect(QPoint(), self.size)
        generator.setOutputDevice(buffer)
        generator.setViewBox(rect)
        generator.setTitle(self.step.words(None).heading)
        generator.setDescription("")
        with QPainter(generator) as painter:
            painter.fillRect(rect, self.look.ground)
            self._slide(self.state).paint(painter, QRectF(rect), self.look)
        with replacing(path, overwrite=True) as file:
            file.write(bytes(buffer.data().data()))

    def save_sweep(self, path: Path, progress: Callable[[int, int], None]) -> None:
        frames = []
        for count, beta in enumerate(SWEEP, 1):
            progress(count, len(SWEEP))
            slide = self._slide(replace(self.state, beta=beta))
            frames.append(
                to_array(slide.image(self.size, self.look, _WIDTH // 2, f"β = {beta:.1f}"))
            )
        durations = (_END_MS, *[_FRAME_MS] * (len(frames) - 2), _END_MS)
        save_picture(Picture(tuple(frames), durations=durations), path, overwrite=True)
