"""The manual's commands and code run, and its links and tables are true."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from tests.support import PROJECT
from wdview.cli import COMMANDS, main
from wdview.core.catalog import registry

PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]
TEXTS = {page.name: page.read_text("utf-8") for page in PAGES}
COMMAND = re.compile(rf"^(?: {{4}})?wdview ((?:{'|'.join(COMMANDS)})\b.*)$", re.MULTILINE)
DRAWING = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><circle cx="4" cy="4" r="3"/></svg>'
)


def python_of(page):
    return re.findall(r"^```python\n(.*?)^```", TEXTS[page], re.MULTILINE | re.DOTALL)


@pytest.fixture
def files(tmp_path, monkeypatch):
    """A small stand-in for each file that the pages name."""
    monkeypatch.chdir(tmp_path)
    image = Image.fromarray(np.random.default_rng(0).integers(0, 256, (32, 32, 3), dtype=np.uint8))
    for name in "in.png", "a.png", "b.jpg", "small.png", "sheet.png", "photos/a.png", "kodak/a.png":
        (tmp_path / name).parent.mkdir(exist_ok=True)
        image.save(name)
    image.resize((64, 64)).save("big.png")
    for name in "drawing.svg", "tiger.svg":
        (tmp_path / name).write_text(DRAWING)
    return tmp_path


@pytest.mark.parametrize(
    "line", sorted({line for text in TEXTS.values() for line in COMMAND.findall(text)})
)
def test_each_command_runs(files, qapp, capsys, line):
    words = shlex.split(line, comments=True)
    if words[0] == "rank" and ".svg" in line:
        words += ["--svg-size", "16"]  # to be quick, as below
    if words[0] == "convergence":
        words += ["--rows", "4"]
    assert main(words) == 0
    assert (
        (files / words[words.index("-o") + 1]).exists()
        if "-o" in words
        else capsys.readouterr().out
    )


@pytest.mark.parametrize(
    "page", [name for name in TEXTS if python_of(name) and name != "architecture.md"]
)
def test_each_pages_code_runs(files, page):
    for code in python_of(page):
        exec(code, {})
    with Image.open("out.png") as result:
        assert result.size == (128, 128)


def add_the_example_method(project):
    """Follow "Adding a method" in a copy of the project."""
    code, entry = python_of("architecture.md")
    (project / "wdview/core/methods/darkest.py").write_text(code, "utf-8")
    registry = project / "wdview/core/catalog/registry.py"
    text = registry.read_text("utf-8").replace(")\nPARAMETERS", f"{entry})\nPARAMETERS")
    registry.write_text(text, "utf-8")


def test_the_example_of_a_new_method_passes_the_tests_that_read_the_registry(tmp_path):
    for name in "wdview", "tests", "resources":
        shutil.copytree(PROJECT / name, tmp_path / name)
    shutil.copy(PROJECT / "pyproject.toml", tmp_path)
    if not (tmp_path / "wdview/core/methods/darkest.py").exists():  # a reader may have added it
        add_the_example_method(tmp_path)
    files = "tests/core/methods/test_every_method.py", "tests/gui/test_every_parameter.py"
    command = [sys.executable, "-m", "pytest", "-q", *files, "-k", "dark"]
    env = {**os.environ, "PYTHONPATH": str(tmp_path), "PYTEST_ADDOPTS": ""}
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    assert int(re.search(r"(\d+) passed", done.stdout)[1]) > 30


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_link_leads_to_a_file_and_a_heading(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", TEXTS[page.name]):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_in_the_manual(capsys, command):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    flags = set(re.findall(r"(?m)^  (?:-\w[^,]*, )?(--[a-z-]+)", capsys.readouterr().out))
    flags -= {"--help", *(parameter.flag for parameter in registry.PARAMETERS.values())}
    assert [flag for flag in flags if f"`{flag}`" not in TEXTS["command-line.md"]] == []


def test_the_tables_of_methods_follow_the_registry():
    with_tables = runpy.run_path(str(PROJECT / "docs" / "tables.py"))["with_tables"]
    page = with_tables(TEXTS["methods.md"])
    assert all(f"| `{m.id}` | {m.name} | {m.description}." in page for m in registry.METHODS)
    assert "| β | `beta` | `--beta` | 0 to 4 | 2 |" in page
