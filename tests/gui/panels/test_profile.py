"""The line profile."""

import csv
from xml.etree import ElementTree

import numpy as np
import pytest

from tests.gui.driver import WD, blobs
from wdview import upscale


@pytest.mark.usefixtures("opened")
def test_the_profile_plots_exact_values_and_the_source_samples(app):
    app.press("Shift+R", "L")
    app.drag(app.place((4, 10.1)), app.place((14, 10.1)))
    samples, curve = app.window.dock.panels["profile"].curves
    np.testing.assert_allclose(samples.values, blobs()[10, 4:14, 0], atol=1e-4)
    np.testing.assert_allclose(samples.distances, np.arange(10) + 0.5)
    np.testing.assert_allclose(curve.values, WD[40, 16:56, 0], atol=1e-4)
    app.press("Ctrl+Up")
    curve = app.window.dock.panels["profile"].curves[1]
    np.testing.assert_allclose(curve.values, upscale(blobs(), 4, beta=2.1)[40, 16:56, 0], atol=1e-4)


@pytest.mark.usefixtures("opened")
def test_the_profile_exports_as_csv_and_svg(app):
    app.press("Shift+R", "L")
    app.drag(app.place((4, 10.1)), app.place((14, 10.1)))
    for name in "line.csv", "line.svg":
        app.click("Export…", app.window.dock)
        app.choose_file(app.folder / name)
    rows = list(csv.DictReader((app.folder / "line.csv").read_text("utf-8-sig").splitlines()))
    assert len(rows) == 10 + 40
    for row in rows:
        pixels = blobs() if row["curve"] == "Source samples" else WD
        assert float(row["red"]) == pixels[int(row["y"]), int(row["x"]), 0]
    drawing = ElementTree.parse(app.folder / "line.svg")
    heights = [float(p.split(",")[1]) for p in drawing.find("{*}polyline").get("points").split()]
    assert np.corrcoef(heights, WD[40, 16:56, 0])[0, 1] == pytest.approx(-1, abs=1e-5)
    assert {"Red, in levels", "WD WENO, β = 2"} < {t.text for t in drawing.findall("{*}text")}
