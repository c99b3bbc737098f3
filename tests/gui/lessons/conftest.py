import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication

from wdview.gui.lessons import LESSON_TITLES, texts
from wdview.gui.lessons.view import LessonView
from wdview.gui.qt.images import to_array
from wdview.gui.qt.jobs import wait_for_all
from wdview.gui.widgets.look import Look

COMPILING = 120_000  # ms: the first picture may have to wait for its kernels
LEFT = Qt.MouseButton.LeftButton


class Teacher:
    """Uses the lessons with real keys and clicks, and reads what they show."""

    def __init__(self, qtbot, view):
        self.qtbot, self.view = qtbot, view

    def settle(self):
        self.qtbot.waitUntil(lambda: not self.view.busy, timeout=COMPILING)
        QApplication.processEvents()

    def open(self, lesson, picture):
        pictures = [step.picture for step in texts.load(lesson).steps]
        self.view.open_lesson(list(LESSON_TITLES).index(lesson), pictures.index(picture))
        self.settle()

    def press(self, key, times=1):
        for _ in range(times):
            self.qtbot.keyClick(QApplication.focusWidget(), key)
        self.settle()

    def click(self, button):
        self.qtbot.mouseClick(button, LEFT)
        self.settle()

    def set(self, name, value):
        """Take a slider to this value with the arrow keys."""
        controls = self.view.step.experiment.controls
        ((control, slider),) = (
            pair
            for pair in zip(controls, self.view.controls.sliders, strict=False)
            if pair[0].name == name
        )
        slider.setFocus()
        steps = round((value - control.read(self.view.state)) / control.step)
        self.press(Qt.Key.Key_Up if steps > 0 else Qt.Key.Key_Down, abs(steps))
        assert control.read(self.view.state) == pytest.approx(value)

    @property
    def scene(self):
        return self.view.stage.slide.scene

    def place(self, x, y):
        return self.scene.place(x, y, *self.view.stage.picture_place()).toPoint()

    def point_at(self, x, y):
        self.qtbot.mouseClick(self.view.stage, LEFT, pos=self.place(x, y))
        self.settle()

    def drag(self, start, end):
        stage, ends = self.view.stage, (self.place(*start), self.place(*end))
        self.qtbot.mousePress(stage, LEFT, pos=ends[0])
        self.qtbot.mouseMove(stage, ends[1])
        self.qtbot.mouseRelease(stage, LEFT, pos=ends[1])
        self.settle()

    def read(self, *names):
        """Live numbers, as they are written."""
        plain = str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789")
        written = (self.view.outcome.numbers[name] for name in names)
        values = [float(text.replace("×10", "e").translate(plain)) for text in written]
        return values if len(names) > 1 else values[0]

    def painted(self):
        return to_array(self.view.stage.grab().toImage())[..., :3].astype(int)

    def painted_in(self, hue, pixels=None):
        """Which pixels have this hue, as the theme shows it."""
        colour = Look.of(self.view.stage).colour(hue) if isinstance(hue, str) else QColor(*hue)
        pixels = self.painted() if pixels is None else pixels
        return np.abs(pixels.astype(int) - colour.getRgb()[:3]).max(-1) < 12


@pytest.fixture(autouse=True)
def own_texts(tmp_path, monkeypatch):
    """The folder for a teacher's copies, which is not there at first."""
    monkeypatch.setenv("WDVIEW_CONFIG_DIR", str(tmp_path / "config"))
    return texts.own_folder()


@pytest.fixture
def view(qtbot):
    view = LessonView()
    qtbot.addWidget(view)
    view.resize(1280, 660)
    with qtbot.waitActive(view):
        view.show()
        view.activateWindow()
    yield view
    view.shutdown()
    assert wait_for_all(COMPILING)


@pytest.fixture
def teacher(qtbot, view):
    return Teacher(qtbot, view)
