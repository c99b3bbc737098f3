"""The line profile."""

import numpy as np
import pytest

from tests.gui.driver import WD, blobs
from wdview import upscale


@pytest.mark.usefixtures("opened")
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
