"""Running another enlarger."""

import threading
import time

import numpy as np
import pytest

from tests.inspecting import program_command
from wdview.core.catalog.settings import Settings
from wdview.core.parallel import Cancelled
from wdview.files.errors import FileError
from wdview.files.programs.commands import Program, split
from wdview.files.programs.running import enlarge_with

SOURCE = np.random.default_rng(0).integers(0, 256, (5, 7, 4), np.uint8)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (r"C:\tools\up.exe -i {in}", [r"C:\tools\up.exe", "-i", "{in}"]),
        (
            r'"C:\Program Files\up.exe" "D:\my models\"',
            [r"C:\Program Files\up.exe", "D:\\my models\\"],
        ),
        (
            r"\\server\O'Neil\up.exe \\server\O'Neil",
            [r"\\server\O'Neil\up.exe", r"\\server\O'Neil"],
        ),
        (
            "up --name='a b' --to=\"c d\" '' $HOME *",
            ["up", "--name=a b", "--to=c d", "", "$HOME", "*"],
        ),
        ("python -c 'print(\"a; b\")'", ["python", "-c", 'print("a; b")']),
    ],
)
def test_a_command_is_split_at_spaces_and_keeps_its_backslashes(command, words):
    assert split(command) == words


def test_a_value_stays_one_word_and_other_braces_stay():
    words = Program("a", "up png:{in} {out} {x}").words({"in": "a b {out}", "out": r"c\1"})
    assert words == ["up", "png:a b {out}", r"c\1", "{x}"]


@pytest.mark.parametrize(
    ("text", "name", "start"),
    [
        ("My tool = up {in} {out}", "My tool", "up"),
        (r"C:\bin\up.exe --in={in} {out}", "up", "C:"),
        ("up --mode=fast {in} {out}", "up", "up"),
    ],
)
def test_a_program_is_named_by_the_user_or_after_its_file(text, name, start):
    assert Program.parse(text).name == name
    assert Program.parse(text).command.startswith(start)


@pytest.mark.parametrize(
    ("command", "cause"),
    [("up {in}", "lacks {out}"), ('"up {in} {out}', "never closed"), ("up {in} > {out}", "shell")],
)
def test_a_command_that_cannot_work_is_refused(command, cause):
    with pytest.raises(ValueError, match=cause):
        Program("a", command)


def test_the_result_comes_back_with_its_alpha(tmp_path):
    result = enlarge_with(Program("a", program_command(tmp_path)), SOURCE, Settings.of(scale=3))
    np.testing.assert_array_equal(result, SOURCE.repeat(3, axis=0).repeat(3, axis=1))


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("import sys; sys.exit('no \\x1b[31mmodel')", "ended with status 1, and said “no model”"),
        ("print('usage: up')", "wrote nothing to {out}, and said “usage: up”"),
        ("import sys; open(sys.argv[2], 'w').write('text')", "no picture"),
        ("import shutil, sys; shutil.copy(*sys.argv[1:3])", "made 7×5 pixels, and 28×20 were"),
        ("import time; time.sleep(60)", "did not finish within 0.2 s"),
    ],
)
def test_a_failure_names_the_program_and_gives_its_own_words(tmp_path, script, cause):
    program, limit = (
        Program("Up", program_command(tmp_path, script)),
        0.2 if "sleep" in script else 60,
    )
    with pytest.raises(FileError, match=f"^Cannot run Up: .*{cause}"):
        enlarge_with(program, SOURCE, Settings(), time_limit=limit)


def test_a_missing_program_is_named():
    with pytest.raises(FileError, match="there is no program “no-such-enlarger”"):
        enlarge_with(Program("Up", "no-such-enlarger {in} {out}"), SOURCE, Settings())


def test_progress_follows_the_program_and_a_cancel_ends_what_it_started(tmp_path):
    script = """
import subprocess, sys, time
if len(sys.argv) > 1:
    subprocess.run([sys.executable, __file__])
else:
    for _ in range(3000):
        with open(__file__ + ".alive", "a") as alive:
            alive.write(".")
        print("25.0 %", flush=True)
        time.sleep(0.01)
"""
    program, cancel, shares = (
        Program("Up", program_command(tmp_path, script)),
        threading.Event(),
        [],
    )

    def progress(share):
        shares.append(share)
        cancel.set()

    with pytest.raises(Cancelled):
        enlarge_with(program, SOURCE, Settings(), progress=progress, cancel=cancel)
    assert shares == [0.25]
    signs = []
    for _ in range(2):
        time.sleep(0.15)
        signs.append((tmp_path / "my tool.py.alive").read_text())
    assert signs[0] == signs[1]
