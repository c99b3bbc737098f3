"""The ranking panel."""

import csv
import threading

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from skimage.metrics import peak_signal_noise_ratio

from tests.gui.driver import LEFT, WD, blobs, same
from tests.inspecting import (
    check_ringing_and_staircase,
    program_command,
    scales_run,
    slanted_edge,
    table_in,
)
from wdview import upscale
from wdview.analysis.ranking.order import Ranking
from wdview.analysis.ranking.rows import examine
from wdview.core.catalog.registry import METHODS, find_method
from wdview.gui.qt.images import to_array
from wdview.gui.workflows.program_dialog import ProgramDialog

FEW = "wd-weno", "lanczos", "mitchell", "nearest"


@pytest.fixture
def few_methods(monkeypatch):
    groups = {"Few": [find_method(method) for method in FEW]}
    monkeypatch.setattr("wdview.gui.panels.ranking.setup.method_groups", lambda: groups)


def rank(app):
    app.press("Ctrl+R")
    return app.window.dock.panels["ranking"]


def cells(panel):
    """As the table shows them: for each row's name, its texts by their columns' titles."""
    table = panel.table
    heads = (table.horizontalHeaderItem(k).text() for k in range(table.columnCount()))
    titles = [head.replace("-\n", "").replace("\n", " ") for head in heads]
    rows = ([table.item(n, k).text() for k in range(len(titles))] for n in range(table.rowCount()))
    return {row[1]: dict(zip(titles, row, strict=True)) for row in rows}


def click_title(panel, title):
    header, index = panel.table.horizontalHeader(), list(cells(panel)["Nearest"]).index(title)
    QTest.mouseClick(
        header.viewport(), LEFT, pos=QPoint(header.sectionViewportPosition(index) + 9, 9)
    )


def click_row(app, panel, name):
    cell = panel.table.visualItemRect(panel.table.item(list(cells(panel)).index(name), 1))
    QTest.mouseClick(panel.table.viewport(), LEFT, pos=cell.center())
    app.settle()


def export(app, name):
    app.click("Export…", app.window.dock)
    app.choose_file(app.folder / name)
    return (app.folder / name).read_text("utf-8-sig")


def test_three_clicks_find_and_show_the_method_that_rings_least(app):
    app.open(truth := blobs(72, 64), "=1+1.png")
    app.set_scale("2")
    before = app.document.comparison, app.document.camera
    app.click("Rank methods")
    panel = app.window.dock.panels["ranking"]
    assert sorted(cells(panel)) == sorted(method.name for method in METHODS)
    scores = [float(row["PSNR"]) for row in cells(panel).values()]
    assert scores == sorted(scores, reverse=True)
    small = panel.run.setup.experiment.small
    assert np.abs(small - truth.reshape(32, 2, 36, 2, 3).mean(axis=(1, 3))).max() <= 0.5

    def psnr(**settings):
        return peak_signal_noise_ratio(truth, upscale(small, 2, **settings))

    assert cells(panel)["Lanczos"]["PSNR"] == f"{psnr(method='lanczos'):.2f}"
    assert panel.beta_plot.best.entrant.beta == max(np.arange(17) / 4, key=lambda b: psnr(beta=b))

    click_title(panel, "Ringing")
    ringing, best = (
        [float(row["Ringing"]) for row in cells(panel).values()],
        next(iter(cells(panel))),
    )
    assert ringing == sorted(ringing)
    assert ringing[0] == 0 < ringing[-1]
    assert [row[""] for row in cells(panel).values()][:2] == ["1", "≈1"]
    assert f"Rings least: {best} (0.00 levels), tied with" in panel.verdict.text()
    click_row(app, panel, best)
    app.press("Ctrl+1")
    same(app.picture(0), truth)
    same(app.picture(1), upscale(small, 2, method=best))

    rows = list(csv.DictReader(export(app, "ranking.csv").splitlines()))
    assert [row["name"] for row in rows] == list(cells(panel))
    assert rows[0]["image"] == "'=1+1.png"
    app.click("Back to my picture")
    assert (app.document.comparison, app.document.camera) == before


@pytest.mark.usefixtures("few_methods")
def test_ringing_and_staircase_stand_in_their_own_columns_everywhere(app):
    app.open(slanted_edge(128))
    panel = rank(app)
    in_csv = {row["name"]: row for row in csv.DictReader(export(app, "a.csv").splitlines())}
    for table, keys in (
        (cells(panel), ("Ringing", "Staircase")),
        (table_in(export(app, "a.html")), ("Ringing", "Staircase")),
        (in_csv, ("ringing_mean", "staircase")),
    ):
        check_ringing_and_staircase(*([table[n][k] for k in keys] for n in ("Nearest", "Lanczos")))
    assert (in_csv["WD WENO"]["beta"], in_csv["Lanczos"]["beta"]) == ("2.0", "")


@pytest.mark.usefixtures("few_methods")
def test_ties_are_resampled_off_the_windows_thread(app, monkeypatch):
    threads, draws = set(), Ranking._draws

    def noted(ranking, key):
        threads.add(threading.current_thread())
        return draws(ranking, key)

    monkeypatch.setattr(Ranking, "_draws", noted)
    app.open(slanted_edge(128))
    assert "Rings least" in rank(app).verdict.text()
    assert threads
    assert threading.main_thread() not in threads


@pytest.mark.usefixtures("few_methods")
def test_a_click_on_a_dot_shows_that_method_or_that_beta(app):
    app.open(slanted_edge(128))
    panel = rank(app)
    QTest.mouseClick(panel.tabs, LEFT, pos=panel.tabs.tabRect(1).center())
    app.settle()
    for pick, label in (
        (lambda chart: chart.dots[FEW.index("lanczos")], "Lanczos"),
        (lambda chart: chart.path[0], "WD WENO, β = 0"),
    ):
        dot = pick(panel.plot.chart())
        x, y = (int(at * panel.devicePixelRatioF()) for at in dot.at)
        assert (
            "#{:02x}{:02x}{:02x}".format(*to_array(panel.plot.grab().toImage())[y, x]) == dot.colour
        )
        QTest.mouseClick(panel.plot, LEFT, pos=QPointF(*dot.at).toPoint())
        app.settle()
        assert [pane.label for pane in app.document.comparison.shown] == ["Truth", label]


@pytest.mark.usefixtures("few_methods")
def test_it_follows_the_picture_and_says_why_a_small_one_is_treated_otherwise(app):
    app.open(blobs(72, 64))
    panel = rank(app)
    assert "36×32 → 72×64" in panel.about.text()
    assert "would leave only 18×16 pixels" in panel.about.text()
    first = cells(panel)
    app.press("Ctrl+Up")
    assert set(cells(panel)) - set(first) == {"WD WENO, β = 2.1"}
    app.document.change_settings("light", linear=True)
    app.settle()
    assert cells(panel)["Lanczos"]["PSNR"] != first["Lanczos"]["PSNR"]
    app.open(blobs())
    assert "40×30 pixels are too few" in panel.about.text()
    assert "PSNR" not in cells(panel)["Lanczos"]
    app.open(np.uint8(slanted_edge(128) > 128) * 200)
    assert "PSNR and MSSIM do not see" in panel.about.text()
    assert cells(panel)["Nearest"]["New colours"] == "0"


@pytest.mark.usefixtures("few_methods", "opened")
def test_a_file_in_a_pane_is_a_row_or_the_truth(app):
    truth = upscale(blobs(), 4, method="mitchell")
    files = [app.folder / "picture.png", app.save(WD, "rival.png"), app.save(truth, "truth.png")]
    app.window.opener.open(files)
    app.settle()
    panel = rank(app)
    assert cells(panel)["rival.png"]["Ringing"] == cells(panel)["WD WENO"]["Ringing"]
    QTest.keyClick(panel.way, Qt.Key.Key_End)
    app.settle()
    assert "against truth.png" in panel.about.text()
    assert next(iter(cells(panel))) == "Mitchell"
    assert cells(panel)["rival.png"]["PSNR"] == f"{peak_signal_noise_ratio(truth, WD):.2f}"
    click_row(app, panel, "rival.png")
    app.press("Ctrl+1")
    same(app.picture(1), WD)
    app.click("Back to my picture")
    app.set_scale("2")
    assert cells(panel) == {}
    assert "set the size to 160×120" in panel.about.text()


@pytest.mark.usefixtures("few_methods")
def test_a_saved_ranking_keeps_its_truth(app):
    app.open(truth := blobs(72, 64))
    click_row(app, rank(app), "Lanczos")
    app.press("Ctrl+1", "Ctrl+S")
    app.choose_file(app.folder / "saved.wdview")
    app.open()
    app.open(app.folder / "saved.wdview")
    same(app.picture(0), truth)


@pytest.mark.usefixtures("few_methods", "opened")
def test_a_cancelled_ranking_gives_no_verdict_until_the_rest_is_ranked(app, monkeypatch):
    reached = threading.Event()

    def held(experiment, entrant, cancel):
        if entrant.id == FEW[2] and not reached.is_set():
            reached.set()
            cancel.wait(60)
        return examine(experiment, entrant, cancel)

    monkeypatch.setattr("wdview.gui.panels.ranking.run.examine", held)
    app.press("Ctrl+R", settle=False)
    app.wait(reached.is_set)
    app.click("Cancel")
    panel = app.window.dock.panels["ranking"]
    assert (len(cells(panel)), panel.verdict.text()) == (2, "")
    assert "2 rows still missing" in panel.about.text()
    app.click("Rank the rest")
    assert len(cells(panel)) == 4
    assert panel.verdict.text().startswith("Rings least")


def add_program(app, name, command):
    app.menu("Inspect", "Other programs", "Add a program…")
    dialog = app.dialog(ProgramDialog)
    QTest.keyClicks(dialog.name, name)
    QTest.keyClick(dialog.command, Qt.Key.Key_Return)
    assert "lacks {in} and {out}" in dialog.problem.text()
    dialog.command.setText(command)
    app.click("Save and show", dialog)


@pytest.mark.usefixtures("few_methods", "opened")
def test_another_program_is_viewed_and_ranked_but_no_file_can_start_it(app, launch):
    add_program(app, "Up", program_command(app.folder))
    steps = len(app.document.undo_steps)
    app.set_scale("3")
    app.press("Ctrl+1")
    same(app.picture(2), upscale(blobs(), 3, method="nearest"))
    assert len(app.document.undo_steps) == steps + 1
    panel = rank(app)
    assert cells(panel)["Up"]["Staircase"] == cells(panel)["Nearest"]["Staircase"]
    assert scales_run(app.folder) == ["4", "3", "3"]

    app.press("Ctrl+S")
    app.choose_file(saved := app.folder / "saved.wdview")
    assert b"tool" not in saved.read_bytes()
    app.open(saved)
    app.set_scale("2")
    assert len(scales_run(app.folder)) == 3
    app.click("Run programs")
    assert scales_run(app.folder)[3:] == ["2"]
    assert list(launch().document.preferences.programs) == ["Up"]


@pytest.mark.usefixtures("few_methods", "opened")
def test_a_program_that_fails_is_quoted_and_the_methods_are_still_ranked(app):
    add_program(app, "Up", program_command(app.folder, "raise SystemExit('<b>out of ink')"))
    assert "<b>out of ink" in app.notice
    assert len(app.document.comparison.panes) == 2
    panel = rank(app)
    assert len(cells(panel)) == len(FEW)
    assert "<b>out of ink" in panel.about.text()
