import re

import numpy as np
import pytest
import resvg_py
from PIL import Image
from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtGui import QColor, QPalette, QShortcut
from PySide6.QtWidgets import QApplication, QLineEdit, QMessageBox, QPushButton

from wdview.gui.lessons import LESSON_TITLES
from wdview.gui.lessons.exports import SWEEP
from wdview.gui.lessons.window import LESSONS, LessonView
from wdview.gui.qt.images import to_array
from wdview.gui.qt.jobs import wait_for_all
from wdview.gui.widgets.plots import SERIES_COLOURS

Key = Qt.Key
LEFT = Qt.MouseButton.LeftButton
COMPILING = 120_000  # ms: the first picture may have to wait for its kernels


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
def picture(view, qtbot):
    def settled():
        qtbot.waitUntil(lambda: not view.busy, timeout=COMPILING)
        for _ in range(2):
            QApplication.processEvents()
            image = view.stage.grab().toImage()
        return to_array(image)[..., :3].astype(int)

    return settled


@pytest.fixture
def press(qtbot):
    def press(key, times=1):
        for _ in range(times):
            qtbot.keyClick(QApplication.focusWidget(), key)

    return press


def count(pixels, colour):
    return (np.abs(pixels[..., :3].astype(int) - QColor(colour).getRgb()[:3]).max(-1) < 12).sum()


def figures(view):
    return [float(n) for n in re.findall(r"\d+\.\d+", view.stage.accessibleDescription())]


def export(view, qtbot, action, path):
    def answer():
        name = QApplication.activeModalWidget().findChild(QLineEdit, "fileNameEdit")
        name.setText(str(path))
        qtbot.keyClick(name, Key.Key_Return)

    QTimer.singleShot(0, answer)
    with qtbot.waitSignal(view.exporter.ended, timeout=COMPILING):
        view.export_actions[action].trigger()


def test_the_arrow_keys_walk_through_every_step(view, picture, press):
    view.open_lesson(0)
    seen, titles = set(), []
    steps = sum(len(lesson.text.steps) for lesson in LESSONS)
    for _ in range(steps):
        pixels = picture()
        assert pixels.std() > 10
        seen.add(pixels.tobytes())
        titles.append(view.title.text()[3:])
        press(Key.Key_Down, 3)
        assert (picture() != pixels).any(), view.title.text()
        press(Key.Key_Up, 3)
        press(Key.Key_Right)
    assert len(seen) == steps
    assert tuple(dict.fromkeys(titles)) == LESSON_TITLES
    assert not view.next_button.isEnabled()
    press(Key.Key_Left, steps + 2)
    assert (view.index, view.state.step) == (0, 0)


def test_the_keys_win_over_the_windows_shortcuts_and_a_focused_button(view, qtbot, press):
    taken = []
    QShortcut(Key.Key_Right, view).activated.connect(lambda: taken.append(True))
    view.open_lesson(1)
    qtbot.mouseClick(view.next_button, LEFT)
    view.next_button.setFocus()
    press(Key.Key_Right)
    assert (view.state.step, taken) == (2, [])


def test_tab_reaches_every_control_and_each_has_a_name_and_a_tip(view, picture, press):
    view.open_lesson(0, step=1)
    picture()
    reached = set()
    for _ in range(12):
        press(Key.Key_Tab)
        reached.add(QApplication.focusWidget())
    controls = {*view.findChildren(QPushButton), *view.controls.sliders}
    assert controls <= reached
    assert all(control.accessibleName() and control.toolTip() for control in controls)
    view.controls.sliders[1].setFocus()
    press(Key.Key_Up)
    assert (view.state.sample, view.state.samples[3]) == (3, 0.3)


def test_escape_leaves_presenting_and_then_the_lessons(view, qtbot, press):
    events = []
    view.presentRequested.connect(events.append)
    view.closed.connect(lambda: events.append("closed"))
    view.open_lesson(2)
    usual = view.words.fontInfo().pixelSize()
    qtbot.mouseClick(view.present_button, LEFT)
    assert view.words.fontInfo().pixelSize() > usual
    press(Key.Key_Escape)
    assert view.words.fontInfo().pixelSize() == usual
    press(Key.Key_Escape)
    assert events == [True, False, "closed"]


def test_a_sample_is_dragged_and_the_curves_follow(view, qtbot, picture):
    view.open_lesson(0, step=2)
    before = picture()
    cubic, lanczos, weno, left, right = figures(view)
    assert lanczos > cubic > 5 * weno
    assert right == pytest.approx(1 - left) == pytest.approx(0.0001)  # (0.0027 / 0.27)²
    plot = view.stage.plot

    def at(x, y):
        return plot.mapFromScene(plot.plotItem.vb.mapViewToScene(QPointF(x, y)))

    qtbot.mousePress(plot.viewport(), LEFT, pos=at(1, 0.35))
    for height in 0.4, 0.45, 0.5:
        qtbot.wait(25)  # pyqtgraph drops moves that come faster
        qtbot.mouseMove(plot.viewport(), at(1, height))
    qtbot.mouseRelease(plot.viewport(), LEFT, pos=at(1, 0.5))
    after, spot = picture(), at(1, 0.5)
    assert view.state.samples[1] == pytest.approx(0.5, abs=0.011)
    near = np.s_[spot.y() - 12 : spot.y() + 12, spot.x() - 12 : spot.x() + 12]
    assert count(before[near], "black") == 0 < count(after[near], "black")


def test_a_click_on_the_grid_explains_that_point(view, qtbot, picture):
    view.open_lesson(1, step=1)
    picture()
    board = view.stage.board
    qtbot.mouseClick(board, LEFT, pos=board.to_widget(1.45, 2.55).toPoint())
    assert count(picture(), SERIES_COLOURS[2]) > 300  # the rising diagonal's arrow and bars
    assert "is 220. Phase 1 of doubling 1" in view.stage.accessibleDescription()


def test_the_live_face_equals_the_strips_at_the_same_beta(view, picture, press):
    view.open_lesson(2)
    press(Key.Key_Down, 10)
    pixels = picture()
    faces = [
        pixels[r.top() + 3 : r.bottom() - 3, r.left() + 3 : r.right() - 3]
        for r in (frame.toRect() for frame in view.stage.frames())
    ]
    assert [np.abs(face - faces[-1]).max() <= 2 for face in faces[1:6]] == [0, 0, 1, 0, 0]


def test_the_staircase_figures_follow_the_angle(view, picture, press):
    view.open_lesson(3)
    picture()
    tensor, wd = figures(view)
    assert tensor > 3 * wd > 0
    press(Key.Key_Down, 10)
    picture()
    assert figures(view) == [0, 0]


def test_the_orders_are_those_of_the_papers_second_table(view, picture, press):
    view.open_lesson(4, step=1)
    picture()
    assert figures(view) == pytest.approx([0, 0.5, 3.73, 4.06], abs=0.15)
    press(Key.Key_Down, 20)
    picture()
    assert figures(view) == pytest.approx([0, 0.5, 0, 0.5], abs=0.05)


def test_a_plot_follows_a_dark_palette(view, picture):
    view.open_lesson(4)
    assert picture().mean() > 200
    view.setPalette(QPalette(QColor("#303030")))
    assert picture().mean() < 60
    assert count(picture(), "white") > 100  # the lettering


def test_a_picture_exports_for_slides(view, qtbot, picture, tmp_path):
    view.open_lesson(3)
    shown = picture()
    assert not view.export_actions[1].isEnabled()
    export(view, qtbot, 0, tmp_path / "edge")
    with Image.open(tmp_path / "edge.png") as image:
        assert image.width == 1920
        small = np.asarray(image.resize(shown.shape[1::-1], Image.Resampling.BOX))
    assert np.abs(small - shown).mean() < 2
    assert view.status.text() == "Saved edge.png."


@pytest.mark.parametrize(("index", "step"), [(0, 2), (4, 1), (4, 2)])
def test_another_program_draws_the_svg_as_it_is_shown(view, qtbot, picture, tmp_path, index, step):
    view.open_lesson(index, step)
    shown = picture()
    export(view, qtbot, 1, tmp_path / "plot.svg")
    drawn = resvg_py.svg_to_bytes(svg_path=str(tmp_path / "plot.svg"))
    (tmp_path / "plot.png").write_bytes(bytes(drawn))
    with Image.open(tmp_path / "plot.png") as image:
        pixels = np.asarray(image.convert("RGB"))
    assert np.abs(pixels - shown).mean() < 4
    for colour in SERIES_COLOURS[:4] * (step != 2 or index == 0):
        assert count(pixels, colour) == pytest.approx(count(shown, colour), rel=0.35)


@pytest.mark.parametrize(("index", "name"), [(0, "sweep.png"), (2, "sweep.gif")])
def test_a_sweep_is_an_animation_and_leaves_the_lesson(view, qtbot, picture, tmp_path, index, name):
    view.open_lesson(index)
    picture()
    state = view.state
    export(view, qtbot, 2, tmp_path / name)
    with Image.open(tmp_path / name) as image:
        assert image.n_frames == len(SWEEP)
        first = np.asarray(image.convert("RGB"), int)
        image.seek(10)
        changed = np.abs(np.asarray(image.convert("RGB")) - first)[60:].max(axis=2) > 24
    assert 0.001 < changed.mean() < 0.2
    assert view.state == state


def test_a_failed_export_says_why(view, qtbot, picture, tmp_path):
    view.open_lesson(0)
    picture()
    export(view, qtbot, 0, tmp_path / "slide.pptx")
    assert view.findChild(QMessageBox).text().startswith("Cannot save slide.pptx: the name must")
    assert view.export_button.isEnabled()
