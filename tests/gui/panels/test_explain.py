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
        total = 255 * sum(stencil.weight * stencil.estimate for stencil in explanation.stencils)
        np.testing.assert_allclose(total, upscale(blobs(), 4, beta=beta)[40, 80], atol=0.51)
    app.click("Zoom in on the stencils")
    with_stencils = app.painted()
    app.press("Esc")
    assert (app.painted() != with_stencils).any(axis=2).sum() > 1000
