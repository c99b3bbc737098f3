"""Saved comparisons."""

import dataclasses
import json
import re
from pathlib import Path

import pytest
from PIL import Image
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QMessageBox

from tests.gui.driver import WD, blobs, same
from wdview.core.geometry import Rect
from wdview.files.errors import FileError
from wdview.gui.model import comparison_file
from wdview.gui.model.state import Comparison

RELEASED = Path(__file__).with_name("released")


@pytest.mark.usefixtures("opened")
def test_a_saved_comparison_reopens_and_asks_for_a_source_that_has_moved(app):
    app.choose_method("lanczos", pane=0)
    app.press("W", "R", "+", "Left", "Ctrl+S")
    app.choose_file(saved := app.folder / "saved.wdview")
    comparison, painted = app.document.comparison, app.painted(0)
    app.open(blobs(seed=3), "another.png")
    app.press("G")
    (app.folder / "picture.png").rename(app.folder / "moved.png")
    app.open(saved)
    assert "picture.png" in app.dialog(QMessageBox).text()
    app.click("Locate…")
    app.choose_file(app.folder / "moved.png")
    app.hover(QPointF(-5, -5))
    assert app.document.comparison == comparison
    same(app.painted(0), painted)


@pytest.mark.usefixtures("opened")
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 2}, "it has format version 2, and this wdview reads up to 1"),
        ({"comparison": {"panes": []}}, "its field “panes” is damaged (there must be 2 to 9"),
        ({"frame": -1}, "its field “frame” is damaged (it must be a whole number"),
        ({"source": {"kind": "file"}}, "its field “source” is damaged (it lacks 'where')"),
        ({"format": "other"}, "it is not a wdview comparison"),
    ],
)
def test_a_comparison_that_cannot_be_read_is_refused_by_name_and_left_alone(app, change, cause):
    text = json.dumps(json.loads((RELEASED / "version-1.wdview").read_text()) | change)
    (path := app.folder / "later.wdview").write_text(text)
    app.open(path)
    assert app.notice.startswith(f"Cannot open later.wdview: {cause}")
    assert path.read_text() == text
    same(app.picture(), WD)


@pytest.mark.usefixtures("opened")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_version_1_comparison_opens_whole(app, encoding):
    text = (RELEASED / "version-1.wdview").read_text()
    (path := app.folder / "old.wdview").write_text(text, encoding, newline="\r\n")
    app.open(path)
    comparison = app.document.comparison
    labels = ["picture.png", "WD WENO Crisp, β = 1.5, anti-aliased", "Lanczos"]
    assert [pane.label for pane in comparison.shown] == labels
    assert (comparison.panes[0].offset, comparison.panes[2].overlay) == ((1, -2), "ringing")
    assert (comparison.settings.scale, comparison.settings.border) == ((3, 2), ("wrap", "mirror"))
    assert (comparison.settings.sheet.cell, comparison.preparation.key) == ((16, 8), (44, 46, 66))
    assert (comparison.selection, comparison.backdrop) == (Rect(1, 2, 20, 21), "#102030")
    assert (app.document.source.name, app.document.view.zoom) == ("Tile", 4)


@pytest.fixture
def read_edited(tmp_path):
    """Reads the released comparison with one passage replaced."""

    def read(old, new):
        text = (RELEASED / "version-1.wdview").read_text()
        assert old in text
        (tmp_path / "a.wdview").write_text(text.replace(old, new, 1))
        return comparison_file.read(tmp_path / "a.wdview", {})

    (tmp_path / "art").mkdir()
    for name in "picture.png", "art/inner.png":
        Image.fromarray(blobs()).save(tmp_path / name)
    return read


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"beta": 1.5', '"beta": 9', "“panes[1].beta” is damaged (β must be a number from 0 to 4"),
        ('"mirror"', '"zero"', "“settings.border” is damaged (the border must be edge"),
        ('"lanczos"', '"lanczo"', "“panes[2].content” is damaged (there is no method “lanczo”"),
        ("#102030", "blue", "“backdrop” is damaged"),
        ("[44, 46, 66]", "[44, 46]", "“key” is damaged"),
        ('"frame": 0,', '"frame": 0', "line 6 is damaged"),
    ],
)
def test_damage_is_named_by_its_field_or_line(read_edited, old, new, cause):
    with pytest.raises(FileError, match=re.escape(cause)):
        read_edited(old, new)


def test_a_colour_in_capitals_and_a_path_from_windows_open(read_edited, tmp_path):
    assert read_edited("#102030", "#A0B0FF").comparison.backdrop == "#a0b0ff"
    saved = read_edited('"relative": "picture.png"', r'"relative": "art\\inner.png"')
    assert saved.comparison.panes[0].file.path == tmp_path / "art" / "inner.png"
    comparison_file.save(saved, tmp_path / "b.wdview")
    assert '"relative": "art/inner.png"' in (tmp_path / "b.wdview").read_text()


@pytest.mark.parametrize("before", ['"frame"', '"method"', '"margin"', '"overlay"', '"layout"'])
def test_a_key_from_a_later_version_is_passed_over_with_a_notice(read_edited, before):
    saved, plain = read_edited(before, f'"glow": 3, {before}'), read_edited(before, before)
    assert (plain.notice, saved.comparison.settings) == ("", plain.comparison.settings)
    assert saved.notice.endswith("does not know were left out: “glow”.")


def test_every_field_of_a_comparison_is_saved(read_edited, tmp_path):
    saved = read_edited("#102030", "#102030")
    changes = {"layout": "wipe", "gain": 3, "signed_difference": True, "map_opacity": 0.4}
    changes |= {"channel": "alpha", "pixel_grid": True, "repeat": True, "grid_places": (2, 0, 1)}
    comparison = dataclasses.replace(saved.comparison, **changes)
    for field in dataclasses.fields(Comparison):
        assert getattr(comparison, field.name) != getattr(Comparison(), field.name), field.name
    comparison_file.save(saved._replace(comparison=comparison), tmp_path / "b.wdview")
    again = comparison_file.read(tmp_path / "b.wdview", {}).comparison
    # A pane's file is opened anew, and so is another object.
    assert [pane.label for pane in again.panes] == [pane.label for pane in comparison.panes]
    assert dataclasses.replace(again, panes=comparison.panes) == comparison
