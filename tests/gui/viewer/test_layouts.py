"""The ways to compare, the artifact maps, the profile, the ranking, and sharing."""

import csv
import json
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox
from skimage.metrics import peak_signal_noise_ratio

from tests.gui.driver import LEFT, blobs, blocks, read
from wdview import upscale
from wdview.core.geometry import Rect
from wdview.core.registry import METHODS
from wdview.gui.figure import draw_figure
from wdview.gui.preferences import Preferences

same = np.testing.assert_array_equal
RELEASED = Path(__file__).with_name("released")
WD, NEAREST = upscale(blobs(), 4), blocks(blobs(), 4)


@pytest.fixture
def app(app):
    app.open()
    app.press("1")
    return app


def step():
    return np.uint8(64 + 128 * (np.indices((30, 40))[1] >= 20))


def test_stacked_and_swapped_panes(app):
    app.press("Shift+S", "X")
    assert app.canvas.areas[0].bottom < app.canvas.areas[1].top
    same(app.picture(0), WD)
    same(app.picture(1), NEAREST)


def test_the_wipe_is_dragged(app):
    app.click("Wipe")
    app.drag(app.place((20, 5), 0), app.place((10, 5), 0))
    picture = app.picture(0)
    same(picture[:, :25], NEAREST[:, :25])
    same(picture[:, 55:], WD[:, 55:])


def test_flicker_shows_the_other_pane_while_a_key_is_held_and_says_which(app):
    app.press("F")
    label = app.painted(0)[:40, :200]
    same(app.picture(0), WD)
    QTest.keyPress(app.canvas, Qt.Key.Key_B)
    same(app.picture(0), NEAREST)
    assert (app.painted(0)[:40, :200] != label).any()
    QTest.keyRelease(app.canvas, Qt.Key.Key_B)
    same(app.picture(0), WD)
    app.click("Let it run")
    app.wait(lambda: (app.picture(0) == NEAREST).all())
    app.wait(lambda: (app.picture(0) == WD).all())


def test_the_difference_is_amplified_by_the_gain(app):
    app.press("D")
    app.type_into(app.window.toolbar.gain, "3")
    gap = np.abs(WD.astype(int) - NEAREST)
    same(app.picture(0), np.minimum(3 * gap, 255))
    psnr = peak_signal_noise_ratio(WD, NEAREST)
    assert app.canvas.scheduler.layers[0].caption.endswith(
        f"{gap.max()} levels, PSNR {psnr:.2f} dB"
    )


def test_a_selection_is_scored_alone(app):
    app.press("D", "A")
    app.drag(app.place((5.5, 4.5), 0), app.place((16.5, 12.5), 0))
    psnr = peak_signal_noise_ratio(WD[16:52, 20:68], NEAREST[16:52, 20:68])
    caption = app.canvas.scheduler.layers[0].caption
    assert caption.startswith("Difference in the selection")
    assert caption.endswith(f"PSNR {psnr:.2f} dB")


def test_the_grid_holds_up_to_nine_panes_on_one_camera(app):
    app.press("G", *["Ctrl+T"] * 6)
    assert app.notice == "There is room for 9 panes. Remove one first."
    panes = app.document.comparison.shown
    assert len({pane.content for pane in panes}) == len(app.canvas.areas) == 9
    for area, pane in enumerate(panes[1:], 1):
        same(app.picture(area), upscale(blobs(), 4, method=pane.content))


def test_one_channel_shows_in_grey(app):
    app.press("Shift+G")
    same(app.picture(), WD[..., [1, 1, 1]])
    app.press("Shift+A")
    assert (app.picture() == 255).all()


def test_a_file_is_lined_up_by_its_size_and_can_be_nudged(app):
    other = upscale(blobs(), 2, method="catrom")
    app.press("Ctrl+Shift+O")
    app.choose_file(app.save(other, "other.png"))
    same(app.picture(2), blocks(other, 2))
    app.click("Match its size")
    app.press("1", "Alt+Right", "Alt+Right", "Alt+Up")
    same(app.picture(2)[:-1, 2:], other[1:, :-2])


def test_a_selection_is_exported_alone(app):
    app.press("A")
    app.drag(app.place((5.5, 4.5)), app.place((16.5, 12.5)))
    assert app.document.comparison.selection == Rect(5, 4, 17, 13)
    same(read(app.export()), WD[16:52, 20:68])


def test_the_ringing_map_marks_the_overshoot_and_gives_its_size(app):
    app.open(step())
    app.choose_method("triangle", pane=0)
    app.choose_method("lanczos")
    app.press("1")
    plain = [app.picture(area) for area in (0, 1)]
    app.press("R")
    result = plain[1][..., 0].astype(int)
    overshoot = max(result.max() - 192, 64 - result.min())
    captions = [layer.caption for layer in app.canvas.scheduler.layers.values()]
    assert captions == [f"Ringing in view: up to {levels:.1f} levels" for levels in (0, overshoot)]
    same(app.picture(0), plain[0])
    marked = (app.picture(1) != plain[1]).any(axis=2)
    assert marked[(result > 193) | (result < 63)].all()
    assert not marked[:, :60].any()


def test_the_staircase_figure_ranks_nearest_below_wd_weno(app):
    app.menu("File", "Test patterns", "Slanted edges")
    app.choose_method("nearest", pane=0)
    app.press("T")
    nearest, weno = (
        float(layer.caption.split()[4]) for layer in app.canvas.scheduler.layers.values()
    )
    assert nearest > 3 * weno > 0


def test_the_worst_spot_comes_to_the_middle(app):
    source = np.full((300, 400), 100, np.uint8)
    source[40:50, 50:60], source[250:260, 330:340] = 120, 220
    app.open(source)
    app.choose_method("lanczos")
    app.press("J")
    view = app.document.view
    x, y = view.source_at((view.pane[0] / 2, view.pane[1] / 2))
    assert 328 < x < 342
    assert 248 < y < 262
    assert view.zoom >= 1


def test_the_profile_plots_true_pixels_and_the_source_samples(app):
    app.press("Shift+R", "L")
    app.drag(app.place((4, 10.1)), app.place((14, 10.1)))
    samples, curve = app.window.dock.panels["profile"].curves
    np.testing.assert_allclose(samples.values, blobs()[10, 4:14, 0], atol=1e-4)
    np.testing.assert_allclose(samples.distances, np.arange(10) + 0.5)
    np.testing.assert_allclose(curve.values, WD[40, 16:56, 0], atol=1e-4)
    app.press("Ctrl+Up")
    curve = app.window.dock.panels["profile"].curves[1]
    np.testing.assert_allclose(curve.values, upscale(blobs(), 4, beta=2.1)[40, 16:56, 0], atol=1e-4)


def test_a_clicked_pixel_is_explained_and_follows_beta(app):
    app.press("E")
    at = app.place((20.1, 10.1))
    for beta in 2.0, 2.1:
        app.drag(at, at) if beta == 2 else app.press("Ctrl+Up")
        explanation = app.document.session.explanation
        assert explanation.result == (80, 40)
        total = 255 * sum(stencil.weight * stencil.estimate for stencil in explanation.stencils)
        np.testing.assert_allclose(total, upscale(blobs(), 4, beta=beta)[40, 80], atol=0.51)
    app.click("Zoom in on the stencils")
    with_stencils = app.painted()
    app.press("Esc")
    assert (app.painted() != with_stencils).any(axis=2).sum() > 1000


def test_the_direction_map_follows_an_edge(app):
    from wdview.analysis.directions import legend

    seen = []
    for slope in 1, -1:
        y, x = np.indices((30, 40))
        app.open(np.uint8(128 + 40 * np.sign(x - 20 + slope * (y - 15))))
        app.press("1", *["O"] * (slope == 1))
        colour = app.picture()[58:62, 78:82].mean(axis=(0, 1))
        seen.append(min(legend(), key=lambda entry: np.abs(colour - entry[1]).sum())[0])
    assert seen[0] != seen[1]


def test_the_ranking_scores_every_method_and_shows_one_beside_the_truth(app):
    truth = blobs(48, 40)
    app.open(truth, "=1+1.png")
    app.set_scale("2")
    before = app.document.comparison, app.document.camera
    app.press("Ctrl+R")
    panel = app.window.dock.panels["ranking"]
    order = panel.table.methods()
    assert sorted(order) == sorted(method.id for method in METHODS)
    assert order == sorted(order, key=lambda method: -panel.findings[method].psnr)
    small = panel.trial.experiment.small
    assert np.abs(small - truth.reshape(20, 2, 24, 2, 3).mean(axis=(1, 3))).max() <= 0.5

    def psnr(**settings):
        return peak_signal_noise_ratio(truth, upscale(small, 2, **settings))

    assert panel.findings["lanczos"].psnr == pytest.approx(psnr(method="lanczos"), abs=1e-3)
    assert panel.beta_plot.best == ("wd-weno", max(np.arange(17) / 4, key=lambda b: psnr(beta=b)))

    cell = panel.table.visualItemRect(panel.table.item(2, 0)).center()
    QTest.mouseClick(panel.table.viewport(), LEFT, pos=cell)
    app.press("Ctrl+1")
    same(app.picture(0), truth)
    same(app.picture(1), upscale(small, 2, method=order[2]))

    app.click("Export CSV…")
    app.choose_file(app.folder / "ranking.csv")
    rows = list(csv.DictReader((app.folder / "ranking.csv").read_text("utf-8-sig").splitlines()))
    assert [row["method"] for row in rows] == order
    assert rows[0]["image"] == "'=1+1.png"
    app.click("Back to my picture")
    assert (app.document.comparison, app.document.camera) == before


def test_a_figure_holds_both_pictures_under_their_labels(app):
    app.menu("File", "Export figure…")
    app.choose_file(app.folder / "figure.png")
    figure = read(app.folder / "figure.png")
    windows = np.lib.stride_tricks.sliding_window_view(figure, (1, 160, 3))[:, :, 0]
    for picture in NEAREST, WD:
        top, left = np.argwhere((windows == picture[:1]).all(axis=(2, 3, 4)))[0]
        same(figure[top : top + 120, left : left + 160], picture)
        assert figure[:top, left : left + 160].min() < 100, "a label stands above it"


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


def test_version_1_preferences_open_whole(monkeypatch):
    monkeypatch.setenv("WDVIEW_CONFIG_DIR", str(RELEASED))
    preferences = Preferences.load()
    assert (preferences.theme, preferences.recent) == ("dark", ["art/hero.png"])
    assert preferences.comparison.panes[1].label == "Tensor WENO, β = 0.7"
    assert preferences.comparison.settings.align == "nodes"


def test_a_figure_of_a_selection_is_scored_as_the_window_scores_it(app, monkeypatch):
    app.press("A", "R")
    app.drag(app.place((5.5, 4.5)), app.place((36.5, 25.5)))
    written = []
    monkeypatch.setattr("wdview.gui.viewer.scene.paint_tag", lambda *a: written.append(a[3]))
    draw_figure(app.canvas.scene(), app.canvas.font())
    assert written == [app.canvas.scheduler.layers[1].caption]
    assert "in the selection" in written[0]


def test_a_thin_halo_keeps_its_colour_when_the_map_is_shrunk(app):
    app.open(np.uint8(64 + 128 * (np.indices((300, 400))[1] >= 200)))
    app.choose_method("lanczos")
    app.press("R", "1")
    close = app.painted()[100].astype(int)
    app.press("0")
    assert app.document.view.zoom < 0.4
    far = app.picture()[100].astype(int)
    assert (far[:, 0] - far[:, 2]).max() == pytest.approx((close[:, 0] - close[:, 2]).max(), abs=3)


def test_a_wipe_takes_the_active_pane_of_the_grid(app):
    app.press("G", "N", "W")
    assert [pane.content for pane in app.document.comparison.shown] == ["original", "lanczos"]
    assert app.document.session.active == 1


def test_files_that_are_opened_together_come_before_remembered_panes(app):
    app.press("G", *["Ctrl+T"] * 5)
    app.window.opener.open([app.folder / "picture.png", app.save(WD, "other.png")])
    app.settle()
    same(app.picture(8), WD)
    assert app.document.comparison.shown[8].label == "other.png"


def test_the_ranking_names_the_file_it_scores_against_and_says_when_it_is_outdated(app):
    truth = upscale(blobs(), 4, method="mitchell")
    files = [app.folder / "picture.png", app.save(WD, "rival.png"), app.save(truth, "truth.png")]
    app.window.opener.open(files)
    app.settle()
    app.press("Ctrl+R")
    panel = app.window.dock.panels["ranking"]
    QTest.keyClick(panel.reduction, Qt.Key.Key_End)
    app.settle()
    assert panel.reduction.currentText() == "Against truth.png"
    assert "against truth.png" in panel.about.text()
    assert panel.table.methods()[0] == "mitchell"
    assert not panel.outdated.isVisible()
    app.set_scale("2")
    assert panel.outdated.isVisible()


def test_a_narrow_pane_keeps_the_word_that_tells_methods_apart(app):
    app.choose_method("sharp")
    box = app.canvas.headers[1].method
    assert box.shortened(300) == "WD WENO Sharp"
    assert box.shortened(60) == "Sharp"


def test_a_saved_ranking_keeps_its_truth(app):
    app.open(truth := blobs(48, 40))
    app.set_scale("2")
    app.press("Ctrl+R")
    app.click("Show")
    app.press("Ctrl+1", "Ctrl+S")
    app.choose_file(app.folder / "saved.wdview")
    app.open()
    app.open(app.folder / "saved.wdview")
    same(app.picture(0), truth)


def test_a_file_joins_the_panes_that_are_out_of_sight_and_is_compared_with_a_method(app):
    app.press("G", "S", "Ctrl+Shift+O")
    app.choose_file(app.save(WD, "other.png"))
    assert len(app.canvas.areas) == 5
    app.press("D")
    assert app.canvas.scheduler.layers[0].label == "WD WENO, β = 2 − other.png"
    assert not app.picture(0)[:60].any()


@pytest.mark.parametrize("width", [480, 640, 853, 1280])
def test_the_controls_of_narrow_panes_never_overlap(app, width):
    app.press("G", "Ctrl+T", "Ctrl+Shift+O")
    app.choose_file(app.save(WD, "other.png"))
    app.window.resize(width, 600)
    app.settle()
    for header in app.canvas.headers:
        parts = header.method, header.beta, header.antialias, *header.offsets, header.last_control
        boxes = [part.geometry() for part in parts if part.isVisible()]
        assert all(a.right() < b.left() for a, b in pairwise(boxes))
        assert boxes[-1].right() < header.width()


@pytest.mark.parametrize(("size", "expected"), [((120, 90), (120, 90)), ((64, 112), (160, 120))])
def test_a_second_file_sets_the_size_only_if_it_has_the_same_shape(app, size, expected):
    app.window.opener.open([app.folder / "picture.png", app.save(blobs(*size), "other.png")])
    app.settle()
    assert app.document.comparison.settings.result_size((40, 30)) == expected
    assert app.document.camera.magnification is None
