"""The lesson files, as a teacher may edit them."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QDesktopServices, QTextDocumentFragment
from PySide6.QtWidgets import QMessageBox

from wdview.assets import resource
from wdview.files.errors import FileError
from wdview.gui.lessons import LESSON_TITLES, texts

STEP = """
title = "Mine"
[[step]]
picture = "cubic"
heading = "Dips"
text = "It costs $5, or $$d, if a <b and **d** is $d."
question = "Why?"
answer = "Because."
formulas = ['\\frac{$d}{16}']
"""


@pytest.fixture
def write(own_texts, qapp):
    def write(content):
        own_texts.mkdir(parents=True, exist_ok=True)
        data = content if isinstance(content, bytes) else content.encode()
        (own_texts / "ringing.toml").write_bytes(data)

    return write


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (STEP.replace('"Why?"', '"Why?'), r"not valid TOML: .*line 7"),
        (STEP.encode("utf-16"), "not saved as UTF-8"),
        ("", "needs a line such as title"),
        ('title = "Mine"', r"at least one \[\[step\]\]"),
        (STEP.replace("[[step]]", "[step]"), r"at least one \[\[step\]\]"),
        (STEP.replace("[[step]]", "[[steps]]"), "has “steps”"),
        (STEP.replace("answer", "anwser"), "step 1 has “anwser”, which is not one of picture"),
        (STEP.replace('"Because."', "42"), "step 1 needs a line such as answer"),
        (
            STEP.replace('"cubic"', '"cubical"'),
            "picture “cubical”, which is not one of line, cubic",
        ),
        (STEP.replace("['\\frac{$d}{16}']", "'a'"), "formulas as a list"),
        (STEP.replace("'", '"'), "'single quotes' around formula 1"),
        (STEP.replace("{16}", "{16"), "formula 1: a closing } is missing"),
        (STEP.replace("frac", "frak"), r"formula 1: \\frak is not a command"),
    ],
    ids=lambda value: "" if len(value) > 70 or isinstance(value, bytes) else None,
)
def test_a_fault_is_named_with_its_file_and_the_way_out(write, content, message):
    write(content)
    with pytest.raises(
        FileError, match=f"ringing.toml: .*{message}.*delete it to get the original"
    ):
        texts.load("ringing")


def test_an_edit_shows_after_reset_and_stays_text(view, teacher, write):
    teacher.open("ringing", "weights")
    write(b"\xef\xbb\xbf" + STEP.replace("\n", "\r\n").encode())  # as Notepad saves it
    teacher.press(Qt.Key.Key_R)
    assert (view.title.text(), view.place.text()) == ("Lesson 1: Mine", "Step 1 of 1")
    shown = QTextDocumentFragment.fromHtml(view.words.text()).toPlainText()
    assert shown.startswith("It costs $5, or $d, if a <b and d is 80.")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("title = ", "not valid TOML"),
        (STEP.replace("is $d", "is $e"), "uses $e, but its picture's numbers are: $a"),
    ],
    ids=["syntax", "number"],
)
def test_a_faulty_lesson_says_so_and_the_others_go_on(view, teacher, write, content, message):
    write(content)
    view.open_lesson(0)
    for key in Qt.Key.Key_Up, Qt.Key.Key_A, Qt.Key.Key_R:
        teacher.press(key)
    assert view.notice.isVisible()
    assert message in view.notice.text()
    assert not any(action.isEnabled() for action in view.export_actions)
    teacher.press(Qt.Key.Key_Right)
    assert (view.index, view.stage.isVisible()) == (1, True)


def test_the_menu_makes_copies_to_edit_and_keeps_those_that_are_there(
    app, write, own_texts, monkeypatch
):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", opened.append)
    write(STEP)
    app.menu("Learn", "Edit the lesson texts…")
    assert str(own_texts) in app.dialog(QMessageBox).text()
    assert [url.toLocalFile() for url in opened] == [own_texts.as_posix()]
    assert {path.stem for path in own_texts.iterdir()} == set(LESSON_TITLES)
    assert (own_texts / "beta.toml").read_bytes() == resource("lessons/beta.toml").read_bytes()
    assert texts.load("ringing").title == "Mine"
