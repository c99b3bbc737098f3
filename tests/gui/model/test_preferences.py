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
    assert preferences.chosen_methods == {"pixel-art": "tensor-weno", "smooth": "tensor-weno"}
    assert (preferences.notice, preferences.first_start) == ("", False)


@pytest.fixture
def edited(tmp_path, monkeypatch):
    """Loads the released preferences, one value to a line, with one passage replaced."""
    monkeypatch.setenv("WDVIEW_CONFIG_DIR", str(tmp_path))
    text = json.dumps(json.loads((RELEASED / "preferences.json").read_text()), indent=1)

    def load(old="", new=""):
        assert old in text
        preferences_path().write_text(text.replace(old, new, 1))
        return Preferences.load()

    return load


def essentials(preferences):
    settings, pane = preferences.comparison.settings, preferences.comparison.panes[1]
    kept = preferences.theme, preferences.recent, preferences.export_folder
    return [*kept, settings.scale, settings.align, pane.content, pane.beta]


@pytest.mark.parametrize(
    ("old", "new", "named", "lost"),
    [
        ('"dark"', '"drak"', "“theme”", 1),
        ('"dark"', "dark", "line 25", 1),
        ('"dark"', '"dark', "line 25", 1),
        ('"nodes"', '"node"', "“settings.align” (the alignment must be pixels or nodes", 1),
        ("0.7", '"high"', "“panes[1].beta”", 1),
        ('"tensor-weno"', '"tensor"', "“panes[1].content”", 1),
        ('"version": 1', '"version": "one"', "“version”", 0),
    ],
)
def test_one_bad_value_costs_only_itself_and_is_named(edited, tmp_path, old, new, named, lost):
    whole, damaged = essentials(edited()), edited(old, new)
    assert sum(a != b for a, b in zip(whole, essentials(damaged), strict=True)) == lost
    assert named in damaged.notice
    damaged.save(damaged.comparison)
    assert new in (tmp_path / "preferences-damaged.json").read_text()
    assert (essentials(Preferences.load()), Preferences.load().notice) == (essentials(damaged), "")


@pytest.mark.parametrize(("old", "new"), [('"dark",', '"dark"'), ('"art"\n', '"art",\n')])
def test_a_comma_too_few_or_too_many_costs_nothing(edited, old, new):
    assert essentials(edited(old, new)) == essentials(edited())


def test_wd_weno_in_released_preferences_was_not_a_choice(edited):
    assert edited("tensor-weno", "wd-weno").chosen_methods == {}


def test_a_key_from_a_later_version_gets_a_notice_and_is_kept(edited, tmp_path):
    preferences = edited('"theme"', '"glow": [1], "theme"')
    assert preferences.notice.endswith("does not know were left out: “glow”.")
    preferences.save(preferences.comparison)
    assert json.loads(preferences_path().read_text())["glow"] == [1]
    assert [path.name for path in tmp_path.iterdir()] == ["preferences.json"]


@pytest.mark.parametrize("stored_before", [True, False])
def test_two_windows_keep_each_others_changes(edited, stored_before):
    edited()
    if not stored_before:
        preferences_path().unlink()
    first, second = Preferences.load(), Preferences.load()
    first.theme, first.programs["one"] = "light", "a {in} {out}"
    first.remember(Path("first.png"))
    first.save(first.comparison.but(backdrop="#000000"))
    second.export_folder, second.programs["two"] = "elsewhere", "b {in} {out}"
    second.remember(Path("second.png"))
    second.save(second.comparison.but(pixel_grid=True))
    both = Preferences.load()
    assert (both.theme, both.export_folder, [*both.programs]) == (
        "light",
        "elsewhere",
        ["one", "two"],
    )
    assert (both.comparison.backdrop, both.comparison.pixel_grid) == ("#000000", True)
    assert both.recent[:2] == ["second.png", "first.png"]
    del both.programs["one"]
    both.save(both.comparison)
    first.save(first.comparison)
    assert [*Preferences.load().programs] == ["two"]
