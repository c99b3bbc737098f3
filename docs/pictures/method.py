"""Draws the pictures of method.md, teaching.md and walkthrough-lesson.md with the app's widgets."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QHBoxLayout, QWidget

from wdview.analysis.explain import explain
from wdview.core.catalog.settings import Settings
from wdview.gui.lessons import texts
from wdview.gui.lessons.slide import Slide
from wdview.gui.lessons.topics.beta import FACE
from wdview.gui.lessons.view import LessonView
from wdview.gui.qt.theme import apply_theme
from wdview.gui.widgets.explanation.panel import ExplainPanel
from wdview.gui.widgets.look import Look

# The picture's name, its lesson and step, what is changed from the step's start, and its height.
_SLIDES = (
    ("weno", "ringing", "weights", {}, 440),
    ("phase-1", "doubling", "weights", {}, 480),
    ("phase-2", "doubling", "phase-2", {}, 480),
    ("beta", "beta", "faces", {"beta": 4}, 500),
    ("edge", "directions", "contours", {}, 400),
    ("accuracy", "accuracy", "jump", {"beta": 2}, 440),
)
_WIDTH = 760


def _save(image: QImage, path: Path) -> None:
    if not image.save(str(path)):
        raise OSError(f"Cannot save {path}.")


def _grab(widget: QWidget) -> QImage:
    widget.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    widget.show()
    for _ in range(3):  # the layout settles
        QApplication.processEvents()
    image = widget.grab().toImage()
    widget.close()
    widget.deleteLater()
    return image


def _walk() -> QImage:
    """The Explain panel at a pixel's last pass, at its first doubling, and at the source."""
    row = QWidget()
    layout = QHBoxLayout(row)
    for back in 0, 2, 3:
        panel = ExplainPanel(row)
        layout.addWidget(panel, 1)
        panel.show_explanation(explain(FACE, Settings.of(method="wd-weno", scale=2), 9, 5))
        panel.diagram.glide.setDuration(0)
        for _ in range(back):
            panel.back.click()
    row.resize(1080, 520)
    return _grab(row)


def _lecture() -> QImage:
    view = LessonView()
    view.resize(1024, 768)
    view.set_presenting(True)
    view.open_lesson(0, 1)
    while view.busy:
        QApplication.processEvents()
    view.shutdown()
    return _grab(view)


def make(folder: Path) -> None:
    """Needs a running `QApplication`."""
    apply_theme("light")
    for name, lesson, picture, changes, height in _SLIDES:
        step = next(step for step in texts.load(lesson).steps if step.picture == picture)
        outcome = step.experiment.compute(replace(step.experiment.start, **changes))
        slide = Slide(outcome.scene, step.words(outcome.numbers).formulas)
        image = slide.image(QSize(_WIDTH, height), Look.on_paper(17), _WIDTH)
        _save(image, folder / f"method-{name}.png")
    _save(_walk(), folder / "method-explain.png")
    _save(_lecture(), folder / "method-lecture.png")
