"""The command line's front door."""

import io
import json
import os
import subprocess
import sys

import pytest
from PIL import Image

import wdview
from tests.support import PROJECT
from wdview.cli import COMMANDS, main
from wdview.cli.window import advice
from wdview.core.catalog.registry import METHODS


def without_display(*arguments, **more):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    env = {name: value for name, value in os.environ.items() if name not in hidden} | more
    command = [sys.executable, "-m", "wdview", *arguments]
    return subprocess.run(
        command, cwd=PROJECT, env=env, capture_output=True, text=True, check=False
    )


def test_version_and_help_need_no_display():
    assert without_display("--version").stdout.strip() == f"wdview {wdview.__version__}"
    assert all(name in without_display("--help").stdout for name in ["IMAGE", *COMMANDS])


def test_help_survives_a_console_that_has_no_greek():
    done = without_display("upscale", "--help", PYTHONIOENCODING="ascii")
    assert (done.returncode, done.stderr) == (0, "")


def test_methods_lists_each_method_once(capsys):
    assert main(["methods", "--json"]) == 0
    ids = [method["id"] for method in json.loads(capsys.readouterr().out)]
    assert len(set(ids)) == len(ids) == len(METHODS)
    assert main(["methods"]) == 0
    assert set(ids) <= set(capsys.readouterr().out.split())


def test_bad_usage_exits_with_2(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["methods", "--what"])
    assert "--what" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_the_window_says_when_there_is_no_display():
    done = without_display()
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "no display" in done.stderr


@pytest.mark.parametrize(
    ("library", "package"),
    [
        ("libxcb-cursor.so.0", "libxcb-cursor0"),
        ("libEGL.so.1", "libegl1"),
        ("libglib-2.0.so.0", "libglib2.0-0"),
        ("libX11.so.6", "libx11-6"),
    ],
)
def test_a_missing_library_is_named_with_its_package(library, package):
    sentence = advice(f"{library}: cannot open shared object file: No such file or directory")
    assert library in sentence
    assert sentence.endswith(f"sudo apt install {package}")


def test_a_launcher_without_a_console_runs_commands(monkeypatch):
    monkeypatch.setattr("sys.stdout", None)
    monkeypatch.setattr("sys.stderr", None)
    assert main(["methods"]) == 0
    assert main(["upscale", "missing.png", "-o", "out.png"]) == 1


def test_a_mistyped_command_ends_with_a_suggestion(capsys):
    assert main(["upscal", "a.png", "-o", "b.png"]) == 2
    assert "Did you mean upscale?" in capsys.readouterr().err


def test_info_takes_a_folder_and_standard_input(tmp_path, monkeypatch, capsys):
    Image.new("RGB", (3, 2)).save(tmp_path / "a.png")
    monkeypatch.setattr(
        sys, "stdin", io.TextIOWrapper(io.BytesIO((tmp_path / "a.png").read_bytes()))
    )
    assert main(["info", str(tmp_path), "-", "--json"]) == 0
    found = [(entry["file"], entry["size"]) for entry in json.loads(capsys.readouterr().out)]
    assert found == [(str(tmp_path / "a.png"), [3, 2]), ("-", [3, 2])]


def test_a_reader_that_closes_the_pipe_gets_no_traceback():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(
        [sys.executable, "-m", "wdview", "methods"], cwd=PROJECT, **pipes
    ) as child:
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 0)
