"""Slides, animations and the handout, as other programs read them."""

import os
import subprocess
import sys

import numpy as np
import pytest
import resvg_py
from PIL import Image
from PySide6.QtWidgets import QFileDialog, QLineEdit, QMessageBox

from tests.support import PROJECT, program
from wdview.cli import main
from wdview.gui.lessons import LESSON_TITLES, texts
from wdview.gui.lessons.exports.slides import SWEEP


def export(teacher, action, path):
    teacher.view.export_actions[action].trigger()
    dialog = teacher.view.findChild(QFileDialog)
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    dialog.accept()
    teacher.settle()


def squeezed(text):
    return "".join(text.replace("*", "").split())


def text_of(pdf):
    command = [program("pdftotext"), "-raw", "-enc", "UTF-8", str(pdf), "-"]
    return subprocess.run(command, capture_output=True, check=True).stdout.decode()


def test_a_step_exports_for_slides(view, teacher, tmp_path):
    teacher.open("directions", "separable")
    shown = teacher.painted()
    assert not view.export_actions[2].isEnabled()  # this step has no β
    export(teacher, 0, tmp_path / "edge")
    with Image.open(tmp_path / "edge.png") as image:
        assert image.width == 1920
        small = np.asarray(image.resize(shown.shape[1::-1], Image.Resampling.BOX))
    assert np.abs(small - shown).mean() < 2
    assert view.status.text() == "Saved edge.png."


@pytest.mark.parametrize("lesson", ["ringing", "doubling"])
def test_another_program_draws_the_svg_as_it_is_shown(teacher, tmp_path, lesson):
    teacher.open(lesson, "weights")
    shown = teacher.painted()
    export(teacher, 1, tmp_path / "plot.svg")
    drawn = resvg_py.svg_to_bytes(svg_path=str(tmp_path / "plot.svg"))
    (tmp_path / "plot.png").write_bytes(bytes(drawn))
    with Image.open(tmp_path / "plot.png") as image:
        pixels = np.asarray(image.convert("RGB"))
    assert np.abs(pixels - shown).mean() < 4
    green = teacher.painted_in("green", shown).sum()
    assert teacher.painted_in("green", pixels).sum() == pytest.approx(green, rel=0.35)


def test_a_sweep_is_an_animation_and_leaves_the_lesson(view, teacher, tmp_path):
    teacher.open("ringing", "weights")
    state = view.state
    export(teacher, 2, tmp_path / "sweep.png")
    with Image.open(tmp_path / "sweep.png") as image:
        assert image.n_frames == len(SWEEP)
        first = np.asarray(image.convert("RGB"), int)
        image.seek(10)
        changed = np.abs(np.asarray(image.convert("RGB")) - first)[60:].max(axis=2) > 24
    assert 0.001 < changed.mean() < 0.2
    assert view.state == state


def test_a_failed_export_says_why(view, teacher, tmp_path):
    teacher.open("ringing", "line")
    export(teacher, 0, tmp_path / "slide.pptx")
    assert view.findChild(QMessageBox).text().startswith("Cannot save slide.pptx")


def test_the_menus_handout_has_every_question_and_no_answer(app, tmp_path):
    app.menu("Learn", "Save the handout…")
    app.choose_file(tmp_path / "handout.pdf")
    app.wait(lambda: not app.window.classroom.lessons.busy)
    assert not app.window.learning
    text = squeezed(text_of(tmp_path / "handout.pdf"))
    assert "Answer." not in text
    assert "(3·80+6·20−20)/8=42.5" in text
    for name, title in LESSON_TITLES.items():
        assert squeezed(title) in text
        assert all(squeezed(step.template.question) in text for step in texts.load(name).steps)


@pytest.mark.usefixtures("qapp")
def test_the_command_needs_no_display_and_keeps_a_long_answer_whole(tmp_path, own_texts):
    long = " ".join(f"word{n}" for n in range(1500))
    texts.copy_for_editing()
    for name in LESSON_TITLES:  # one quick step of each will do
        path = own_texts / f"{name}.toml"
        first = "[[step]]".join(path.read_text("utf-8").split("[[step]]")[:2])
        path.write_text(first.replace("No. Both", f"{long} Both"), "utf-8")
    unset = "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"
    done = subprocess.run(
        [sys.executable, "-m", "wdview", "lessons", "-o", tmp_path / "a.pdf", "--answers"],
        env={name: value for name, value in os.environ.items() if name not in unset},
        cwd=PROJECT,
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")
    text = text_of(tmp_path / "a.pdf")
    assert text.count("Answer.") == len(LESSON_TITLES)
    assert [word for word in text.split() if word.startswith("word")] == long.split()


@pytest.mark.usefixtures("qapp")
@pytest.mark.parametrize(
    ("name", "status", "message"),
    [
        ("old.pdf", 1, "old.pdf: it already exists. Add --overwrite"),
        ("a.docx", 2, "must end in .pdf"),
        ("nowhere/a.pdf", 1, "its folder does not exist"),
    ],
)
def test_the_command_refuses_a_bad_name(tmp_path, capsys, name, status, message):
    (tmp_path / "old.pdf").write_text("mine")
    assert main(["lessons", "-o", str(tmp_path / name)]) == status
    assert message in capsys.readouterr().err
    assert (tmp_path / "old.pdf").read_text() == "mine"
