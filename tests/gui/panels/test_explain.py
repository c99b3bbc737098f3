"""The panel that explains a pixel."""

import numpy as np
import pytest

from tests.gui.driver import blobs
from wdview import upscale


@pytest.mark.usefixtures("opened")
def test_a_clicked_pixel_is_explained_and_follows_beta(app):
    app.press("E")
    at = app.place((20.1, 10.1))
    for beta in 2.0, 2.1:
        app.drag(at, at) if beta == 2 else app.press("Ctrl+Up")
        explanation = app.document.session.explanation
        assert explanation.result == (80, 40)
        total = 255 * sum(
            stencil.weight * stencil.estimate for stencil in explanation.making.stencils
        )
        np.testing.assert_allclose(total, upscale(blobs(), 4, beta=beta)[40, 80], atol=0.51)
    app.click("Zoom in")
    with_stencils = app.painted()
    app.press("Esc")
    assert (app.painted() != with_stencils).any(axis=2).sum() > 1000


@pytest.mark.usefixtures("opened")
def test_a_method_without_stencils_says_what_it_did_and_offers_wd_weno(app):
    app.choose_method("Nearest")
    app.press("E")
    app.drag(*[app.place((20.1, 10.1))] * 2)
    panel = app.window.dock.panels["explain"].bars
    assert "exactly the colour of source pixel 20, 10" in panel.summary.text()
    app.click("Show WD WENO")
    assert panel.table.isVisible()
    assert panel.summary.text().startswith("Phase 1 of doubling 3 made it. That is one phase more")


@pytest.mark.usefixtures("opened")
def test_the_pane_follows_the_walk_back(app):
    app.choose_method("Fitted WENO")
    app.press("E")
    app.drag(*[app.place((20.1, 10.1))] * 2)
    app.click("Zoom in")
    last = app.painted()
    app.click("Back")
    assert app.window.dock.panels["explain"].bars.summary.text().startswith("Fitted doubling 1")
    assert (app.painted() != last).any(axis=2).sum() > 300
