"""The ranking panel."""

import csv

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from skimage.metrics import peak_signal_noise_ratio

from tests.gui.driver import LEFT, WD, blobs, same
from wdview import upscale
from wdview.core.catalog.registry import METHODS


@pytest.mark.usefixtures("opened")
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


@pytest.mark.usefixtures("opened")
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


@pytest.mark.usefixtures("opened")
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
