"""The manual's commands and code run, and its links and tables are true."""

import re
import shlex
import sys
import types

import numpy as np
import pytest
from PIL import Image

import wdview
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
def test_each_command_runs(files, capsys, line):
    words = shlex.split(line, comments=True)
    words += ["--svg-size", "16"] * (".svg" in line) + ["--rows", "4"] * (
        "convergence" in line
    )  # quick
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


def test_the_example_of_a_new_method_works(monkeypatch):
    code, entry = python_of("architecture.md")
    module = types.ModuleType("wdview.core.methods.darkest")
    exec(code, vars(module))
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setitem(registry._BY_KEY, "darkest", eval(entry, {"Method": registry.Method}))
    result = wdview.upscale(np.uint8([[9, 5, 7]]), (2, 1), method="darkest")
    assert result.tolist() == [[9, 5, 5, 5, 5, 7]]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_link_leads_to_a_file_and_a_heading(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", TEXTS[page.name]):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_every_method_and_every_flag_of_upscale_is_listed(capsys):
    assert [m.id for m in registry.METHODS if f"`{m.id}`" not in TEXTS["methods.md"]] == []
    with pytest.raises(SystemExit):
        main(["upscale", "--help"])
    flags = set(re.findall(r"--[a-z-]+", capsys.readouterr().out)) - {"--help"}
    assert [flag for flag in flags if f"`{flag}`" not in TEXTS["command-line.md"]] == []
