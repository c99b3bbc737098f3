"""Saved comparisons."""

import json
from pathlib import Path

import pytest
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QMessageBox

from tests.gui.driver import WD, blobs, same
from wdview.core.geometry import Rect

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
        ({"comparison": {"panes": []}}, "the comparison is damaged"),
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
