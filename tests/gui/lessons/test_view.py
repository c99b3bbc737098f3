"""Going through the lessons: keys, answers, resetting, large type and the themes."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette, QShortcut
from PySide6.QtWidgets import QApplication, QPushButton

from wdview.gui.lessons import LESSON_TITLES, texts
from wdview.gui.widgets.look import Look

Key = Qt.Key


@pytest.mark.parametrize(("screen", "letters"), [((1024, 768), 24), ((1920, 1080), 40)])
def test_a_lecture_in_large_type_fits_the_projector(view, teacher, screen, letters):
    view.resize(*screen)
    view.set_presenting(True)
    view.open_lesson(0)
    teacher.settle()
    seen, titles = set(), []
    steps = sum(len(texts.load(name).steps) for name in LESSON_TITLES)
    for _ in range(steps):
        where = view.heading.text()
        seen.add(hash(teacher.painted().tobytes()))
        titles.append(view.title.text().partition(": ")[2])
        assert view.heading.fontMetrics().horizontalAdvance(where) <= view.heading.width()
        rect, look = view.stage.rect().toRectF(), Look.of(view.stage)
        assert view.stage.slide.typeset(rect, look).look.size >= 0.8 * letters, where
        for _ in "question", "answer":
            assert view.words.fontInfo().pixelSize() >= 0.9 * letters, where
            assert view.scroller.verticalScrollBar().maximum() == 0, where
            assert not {"$", "…", "*"} & set(view.words.text()), where
            teacher.press(Key.Key_A)
        teacher.press(Key.Key_PageDown)
    assert view.size().toTuple() == screen
    assert len(seen) == steps
    assert list(dict.fromkeys(titles)) == list(LESSON_TITLES.values())
    assert not view.next_button.isEnabled()
    teacher.press(Key.Key_Left, steps + 2)
    assert (view.index, view.step_index) == (0, 0)


def test_the_answer_is_hidden_until_it_is_asked_for(view, teacher):
    teacher.open("ringing", "cubic")
    assert "Which way" in view.words.text()
    assert "opposite way" not in view.words.text()
    teacher.click(view.answer_button)
    assert "opposite way" in view.words.text()
    teacher.press(Key.Key_Right)
    assert "Answer" not in view.words.text()


def test_each_step_keeps_its_own_changes_until_it_is_reset(view, teacher):
    teacher.open("ringing", "cubic")
    fresh = teacher.painted()
    teacher.drag((4, 80), (4, 40))
    changed = teacher.painted()
    assert (changed != fresh).any()
    teacher.press(Key.Key_Right)
    assert view.state == view.step.experiment.start
    teacher.press(Key.Key_Left)
    assert (teacher.painted() == changed).all()
    teacher.press(Key.Key_A)
    teacher.click(view.reset_button)
    assert (teacher.painted() == fresh).all()
    assert not view.answered


def test_the_formulas_hold_live_numbers_in_their_stencils_colours(view, teacher):
    teacher.open("doubling", "estimates")
    assert "(3·80 + 6·20 - 20) / 8 = 42.5" in view.stage.accessibleDescription()
    below = teacher.painted()[round(view.stage.picture_place()[0].bottom()) :]
    lines = [
        teacher.painted_in(hue, below).nonzero()[0] for hue in ("blue", "orange", "green", "pink")
    ]
    assert all(len(rows) > 50 for rows in lines)
    assert [rows.mean() for rows in lines] == sorted(rows.mean() for rows in lines)
    teacher.point_at(0.5, 0.5)
    assert "(3·80 + 6·80 - 20) / 8 = 87.5" in view.stage.accessibleDescription()


def test_the_keys_win_over_the_windows_shortcuts_and_a_focused_button(view, teacher):
    taken = []
    for key in Key.Key_Right, Key.Key_R:
        QShortcut(key, view).activated.connect(lambda: taken.append(True))
    view.open_lesson(1)
    teacher.click(view.next_button)
    view.next_button.setFocus()
    teacher.press(Key.Key_Right)
    teacher.press(Key.Key_R)
    assert (view.step_index, taken) == (2, [])


def test_tab_reaches_every_control_and_each_has_a_name_and_a_tip(view, teacher):
    teacher.open("ringing", "cubic")
    reached = set()
    for _ in range(12):
        teacher.press(Key.Key_Tab)
        reached.add(QApplication.focusWidget())
    controls = {*view.findChildren(QPushButton), *view.controls.sliders}
    assert controls <= reached
    assert all(control.accessibleName() and control.toolTip() for control in controls)


def test_escape_leaves_presenting_and_then_the_lessons(view, teacher):
    events = []
    view.presentRequested.connect(events.append)
    view.closed.connect(lambda: events.append("closed"))
    view.open_lesson(2)
    usual = view.words.fontInfo().pixelSize()
    teacher.click(view.present_button)
    assert view.words.fontInfo().pixelSize() > usual
    teacher.press(Key.Key_Escape)
    assert view.words.fontInfo().pixelSize() == usual
    teacher.press(Key.Key_Escape)
    assert events == [True, False, "closed"]


@pytest.mark.parametrize("picture", ["weights", "spike"])
def test_a_picture_follows_a_dark_palette(view, teacher, picture):
    teacher.open("ringing", picture)
    assert teacher.painted().mean() > 180
    view.stage.setPalette(QPalette(QColor("#303030")))
    assert teacher.painted().mean() < 70
    assert teacher.painted_in((255, 255, 255)).sum() > 100  # the lettering
