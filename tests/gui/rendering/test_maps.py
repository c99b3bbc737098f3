"""The maps and scores over a pane."""

import numpy as np
import pytest
from skimage.metrics import peak_signal_noise_ratio

from tests.gui.driver import NEAREST, WD, same, step
from wdview.gui.workflows.figure import draw_figure


@pytest.mark.usefixtures("opened")
def test_the_difference_is_amplified_by_the_gain(app):
    app.press("D")
    app.type_into(app.window.toolbar.gain, "3")
    gap = np.abs(WD.astype(int) - NEAREST)
    same(app.picture(0), np.minimum(3 * gap, 255))
    psnr = peak_signal_noise_ratio(WD, NEAREST)
    assert app.canvas.scheduler.pane_images[0].caption.endswith(
        f"{gap.max()} levels, PSNR {psnr:.2f} dB"
    )


@pytest.mark.usefixtures("opened")
def test_a_selection_is_scored_alone(app):
    app.press("D", "A")
    app.drag(app.place((5.5, 4.5), 0), app.place((16.5, 12.5), 0))
    psnr = peak_signal_noise_ratio(WD[16:52, 20:68], NEAREST[16:52, 20:68])
    caption = app.canvas.scheduler.pane_images[0].caption
    assert caption.startswith("Difference in the selection")
    assert caption.endswith(f"PSNR {psnr:.2f} dB")


@pytest.mark.usefixtures("opened")
def test_the_ringing_map_marks_the_overshoot_and_gives_its_size(app):
    app.open(step())
    app.choose_method("triangle", pane=0)
    app.choose_method("lanczos")
    app.press("1")
    plain = [app.picture(area) for area in (0, 1)]
    app.press("R")
    result = plain[1][..., 0].astype(int)
    overshoot = max(result.max() - 192, 64 - result.min())
    captions = [pane_image.caption for pane_image in app.canvas.scheduler.pane_images.values()]
    assert captions == [f"Ringing in view: up to {levels:.1f} levels" for levels in (0, overshoot)]
    same(app.picture(0), plain[0])
    marked = (app.picture(1) != plain[1]).any(axis=2)
    assert marked[(result > 193) | (result < 63)].all()
    assert not marked[:, :60].any()


@pytest.mark.usefixtures("opened")
def test_the_staircase_figure_ranks_nearest_below_wd_weno(app):
    app.menu("File", "Test patterns", "Slanted edges")
    app.choose_method("nearest", pane=0)
    app.press("T")
    nearest, weno = (
        float(pane_image.caption.split()[4])
        for pane_image in app.canvas.scheduler.pane_images.values()
    )
    assert nearest > 3 * weno > 0


@pytest.mark.usefixtures("opened")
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


@pytest.mark.usefixtures("opened")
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


@pytest.mark.usefixtures("opened")
def test_a_figure_of_a_selection_is_scored_as_the_window_scores_it(app, monkeypatch):
    app.press("A", "R")
    app.drag(app.place((5.5, 4.5)), app.place((36.5, 25.5)))
    written = []
    monkeypatch.setattr("wdview.gui.viewer.scene.paint_tag", lambda *a: written.append(a[3]))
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
