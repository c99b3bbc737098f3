"""Draws the pictures of method.md with the app's own lessons and panel."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from wdview.analysis.explain import explain
from wdview.core.catalog.settings import Settings
from wdview.gui.lessons import accuracy, beta, edge, grid, rings
from wdview.gui.lessons.lesson import State
from wdview.gui.widgets.explanation import ExplainPanel

_PICTURES = (
    ("weno", rings.LESSON, State(step=2), (800, 420)),
    ("phase-1", grid.LESSON, State(step=1), (800, 400)),
    ("phase-2", grid.LESSON, State(step=2, point=(2, 1.5)), (800, 400)),
    ("beta", beta.LESSON, State(), (800, 480)),
    ("edge", edge.LESSON, State(step=1), (800, 450)),
    ("accuracy", accuracy.LESSON, State(step=1), (800, 460)),
)


def _save(widget: QWidget, path: Path) -> None:
    widget.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    widget.show()
    for _ in range(3):  # a plot's axes settle after they are first drawn
        QApplication.processEvents()
        picture = widget.grab()
    if not picture.save(str(path)):
        raise OSError(f"Cannot save {path}.")
    widget.close()
    widget.deleteLater()


def _light(widget: QWidget, size: tuple[int, int], points: int) -> None:
    widget.setPalette(QPalette(QColor("#f0f0f0")))
    widget.setFont(QFont(widget.font().family(), points))
    widget.resize(*size)


def make(folder: Path) -> None:
    """Needs a running `QApplication`."""
    for name, lesson, state, size in _PICTURES:
        stage = lesson.stage(None)
        _light(stage, size, 11)
        stage.present(state, lesson.compute(state))
        _save(stage, folder / f"method-{name}.png")
    panel = ExplainPanel()
    _light(panel, (320, 570), 9)
    panel.show_explanation(explain(beta.FACE, Settings.of(scale=4), 17, 11))
    _save(panel, folder / "method-explain.png")
