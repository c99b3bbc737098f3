"""What is remembered between runs."""

import json
from pathlib import Path

import pytest

from tests.gui.driver import blobs, same
from wdview import upscale
from wdview.gui.model.preferences import Preferences, preferences_path

RELEASED = Path(__file__).with_name("released")


def test_settings_and_geometry_are_remembered(launch):
    first = launch()
    first.open()
    first.set_scale("3")
    first.menu("Enlarge", "Border", "Mirror")
    first.press("Ctrl+Up", "Shift+A")
    first.window.resize(780, 555)
    first.window.close()
    second = launch(size=None)
    second.open()
    second.press("1")
    assert second.window.size().toTuple() == (780, 555)
    same(second.picture(), upscale(blobs(), 3, beta=2.1, border="mirror"))


@pytest.mark.parametrize(
    "text",
    [
        "",
        "[]",
        "\0\xff",
        '{"version": 1, "comparison": {"panes": [1, 2]}, "recent": 3, "theme": []}',
    ],
)
def test_damaged_preferences_fall_back_to_defaults(launch, text):
    preferences_path().parent.mkdir()
    preferences_path().write_text(text, "utf-8")
    app = launch()
    app.open()
    app.press("1")
    same(app.picture(), upscale(blobs(), 4))


def test_preferences_of_a_newer_version_are_left_untouched(launch):
    preferences_path().parent.mkdir()
    preferences_path().write_text('{"version": 2}')
    launch().window.close()
    assert json.loads(preferences_path().read_text()) == {"version": 2}


def test_version_1_preferences_open_whole(monkeypatch):
    monkeypatch.setenv("WDVIEW_CONFIG_DIR", str(RELEASED))
    preferences = Preferences.load()
    assert (preferences.theme, preferences.recent) == ("dark", ["art/hero.png"])
    assert preferences.comparison.panes[1].label == "Tensor WENO, β = 0.7"
    assert preferences.comparison.settings.align == "nodes"
