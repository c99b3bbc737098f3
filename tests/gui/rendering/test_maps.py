"""The maps and scores over a pane."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from skimage.metrics import peak_signal_noise_ratio

from tests.gui.driver import NEAREST, WD, same, step
from wdview.gui.qt.images import to_array
from wdview.gui.workflows.figure import draw_figure


def caption(app, pane=0):
    return app.canvas.scheduler.pane_images[pane].caption


@pytest.mark.usefixtures("opened")
def test_the_difference_is_amplified_and_has_no_score_against_the_original(app):
    app.press("D")
    app.type_into(app.window.toolbar.gain, "3")
    gap = NEAREST.astype(int) - WD
    same(app.picture(0), np.minimum(3 * np.abs(gap), 255))
    assert caption(app) == f"Difference in view: up to {np.abs(gap).max()} levels"
    app.document.change("sign", signed_difference=True)
    app.settle()
    same(app.picture(0), (128 + 3 * gap).clip(0, 255))
    assert caption(app).endswith(f": −{-gap.min()} to +{gap.max()} levels")
    assert app.canvas.scheduler.pane_images[0].legend.labels == ("−42.7", "+42.7")
    app.choose_method("lanczos", pane=0)
    assert "PSNR" not in caption(app)


@pytest.mark.usefixtures("opened")
def test_a_selection_is_scored_alone_against_a_named_file(app):
    app.window.opener.open([app.folder / "picture.png", app.save(NEAREST, "other.png")])
    app.settle()
    app.press("D", "1", "A")
    app.drag(app.place((5.5, 4.5), 0), app.place((16.5, 12.5), 0))
    psnr = peak_signal_noise_ratio(WD[16:52, 20:68], NEAREST[16:52, 20:68])
    assert caption(app).startswith("Difference in the selection")
    assert caption(app).endswith(f"PSNR {psnr:.2f} dB against other.png")


@pytest.mark.usefixtures("opened")
def test_the_ringing_map_marks_the_overshoot_on_a_dimmed_grey_picture(app):
    app.open(np.dstack([step(), step(), np.full_like(step(), 250)]))
    app.choose_method("triangle", pane=0)
    app.choose_method("lanczos")
    app.press("1")
    plain = app.picture(1)
    app.press("R")
    result = plain[..., 0].astype(int)
    overshoot = max(result.max() - 192, 64 - result.min())
    assert [caption(app, pane) for pane in (0, 1)] == [
        f"Ringing in view: mean {levels:.2f}, worst {levels:.1f} levels"
        for levels in (0, overshoot)
    ]
    assert not np.ptp(app.picture(0), axis=2).any()
    assert app.picture(0).max() < 120
    mapped = app.picture(1)
    marked = np.ptp(mapped, axis=2) > 0
    assert marked[(result > 193) | (result < 63)].all()
    assert not marked[:, :60].any()

    QTest.keyPress(app.canvas, Qt.Key.Key_Q)
    same(app.picture(1), plain)
    QTest.keyRelease(app.canvas, Qt.Key.Key_Q)
    app.document.change("opacity", map_opacity=0.5)
    np.testing.assert_allclose(app.picture(1), mapped / 2 + plain / 2, atol=2)


@pytest.mark.parametrize("key", "RTHOD")
def test_a_legend_stands_under_the_picture_and_never_on_it(app, key):
    app.open(np.full((300, 400), 200, np.uint8))
    app.press("1", key)
    area = app.canvas.areas[-1]
    assert len(np.unique(app.painted(-1)[50:])) == 1  # the difference names its panes at the top
    band = to_array(app.canvas.grab().toImage())[area.bottom :, area.left : area.right, :3]
    assert len(np.unique(band.reshape(-1, 3), axis=0)) > 20


def test_a_known_truth_measures_0_and_the_legend_says_which_is_the_case(app):
    app.open()
    app.press("R")
    assert "No truth" in app.canvas.scheduler.pane_images[1].legend.note
    app.menu("File", "Test patterns", "Thin lines")
    app.document.change_pane("method", 1, content="truth", overlay="ringing")
    app.settle()
    assert caption(app, 1).endswith("mean 0.00, worst 0.0 levels")
    assert "Beyond the truth" in app.canvas.scheduler.pane_images[1].legend.note


def test_the_edge_width_map_gives_the_width_of_a_ramp(app):
    app.open(step())
    app.choose_method("triangle")
    app.press("1", "H")
    assert float(caption(app, 1).split()[-3]) == pytest.approx(0.8, abs=0.05)
    assert set(np.nonzero(np.ptp(app.picture(1), axis=2))[1]) == {78, 79, 80, 81}


@pytest.mark.usefixtures("opened")
def test_the_staircase_ranks_nearest_below_wd_weno(app):
    app.menu("File", "Test patterns", "Slanted edges")
    app.choose_method("nearest", pane=0)
    app.press("T")
    nearest, weno = (
        float(pane_image.caption.split()[4])
        for pane_image in app.canvas.scheduler.pane_images.values()
    )
    assert nearest > 3 * weno > 0


@pytest.mark.usefixtures("opened")
def test_the_worst_spots_come_to_the_middle_in_turn(app):
    source = np.full((300, 400), 100, np.uint8)
    source[40:43, 50:53], source[250:253, 330:333], source[100:103, 200:203] = 120, 200, 160
    app.open(source)
    app.choose_method("lanczos")
    worst, second, third = (331.5, 251.5), (201.5, 101.5), (51.5, 41.5)
    for key, spot in zip(
        ("J", "J", "J", "J", "Shift+J"), (worst, second, third, third, second), strict=True
    ):
        app.press(key)
        view = app.document.view
        assert view.source_at((view.pane[0] / 2, view.pane[1] / 2)) == pytest.approx(spot, abs=3)
        assert view.zoom >= 1


@pytest.mark.usefixtures("opened")
def test_the_direction_map_follows_an_edge(app):
    from wdview.analysis.directions import legend

    seen = []
    for slope in 1, -1:
        y, x = np.indices((30, 40))
        app.open(np.uint8(128 + 40 * np.sign(x - 20 + slope * (y - 15))))
        app.press(*(["1", "O"] if slope == 1 else ["1"]))
        colour = app.picture()[58:62, 78:82].mean(axis=(0, 1))
        seen.append(min(legend(), key=lambda entry: np.abs(colour - entry[1]).sum())[0])
    assert seen[0] != seen[1]


@pytest.mark.usefixtures("opened")
def test_a_figure_of_a_selection_is_scored_as_the_window_scores_it(app, monkeypatch):
    app.press("A", "R")
    app.drag(app.place((5.5, 4.5)), app.place((36.5, 25.5)))
    written = []
    band = "wdview.gui.viewer.scene.paint_band"
    monkeypatch.setattr(band, lambda *arguments: written.append(arguments[2].caption))
    draw_figure(app.canvas.scene(), app.canvas.font())
    assert written == [app.canvas.scheduler.pane_images[1].caption]
    assert "in the selection" in written[0]


@pytest.mark.usefixtures("opened")
def test_a_thin_halo_keeps_its_colour_when_the_map_is_shrunk(app):
    app.open(np.uint8(64 + 128 * (np.indices((300, 400))[1] >= 200)))
    app.choose_method("lanczos")
    app.press("R", "1")
    close = app.painted()[100].astype(int)
    app.press("0")
    assert app.document.view.zoom < 0.4
    far = app.picture()[100].astype(int)
    assert (far[:, 0] - far[:, 2]).max() == pytest.approx((close[:, 0] - close[:, 2]).max(), abs=3)
