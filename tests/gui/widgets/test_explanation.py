import re

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from wdview.analysis.explain import explain
from wdview.core.catalog.settings import Settings
from wdview.gui.lessons.topics.beta import FACE
from wdview.gui.qt.images import to_array
from wdview.gui.widgets.explanation.panel import ExplainPanel
from wdview.gui.widgets.stencils import STENCIL_COLOURS, draw_stencils

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def panel(qtbot):
    panel = ExplainPanel()
    qtbot.addWidget(panel)
    panel.resize(340, 620)
    panel.show()
    return panel


def total(panel):
    return float(re.search("<b>(.*)</b>", panel.sum.text())[1])


@pytest.mark.parametrize("beta", [0, 0.5, 2])
def test_the_bars_are_as_long_as_the_weights(panel, qtbot, beta):
    explanation = explain(FACE, Settings.of(beta=beta), 17, 11)
    panel.show_explanation(explanation)
    qtbot.waitUntil(lambda: panel.table.height() >= panel.table.sizeHint().height())
    image = panel.table.grab().toImage()
    for row, stencil in enumerate(explanation.making.stencils):
        bar = panel.table.bar_rect(row, 3).toRect()
        colours = [
            image.pixelColor(x, bar.center().y()).name() for x in range(bar.left(), bar.right() + 1)
        ]
        assert colours.count(STENCIL_COLOURS[row]) == pytest.approx(
            stencil.weight * bar.width(), abs=2
        )


def test_each_channels_sum_is_the_pixels_value(panel, qtbot):
    explanation = explain(FACE, Settings.of(method="wd-weno"), 17, 11)
    panel.show_explanation(explanation)
    for value in explanation.pixel:
        assert total(panel) == pytest.approx(value, abs=0.55)
        qtbot.keyClick(panel.channel, Qt.Key.Key_Down)
    panel.show_explanation(explain(FACE, Settings.of(beta=1), 17, 11))
    assert panel.channel.currentText() == "Blue"


def test_back_walks_through_every_pass_to_the_source(panel, qtbot):
    explanation = explain(FACE, Settings.of(scale=3), 12, 8)
    panel.show_explanation(explanation)
    told, pictures = [panel.summary.text()], set()
    while panel.back.isEnabled():
        qtbot.mouseClick(panel.back, LEFT)
        told.append(panel.summary.text())
        pictures.add(to_array(panel.diagram.grab().toImage()).tobytes())
    assert [text.split(" made")[0] for text in told[:-1]] == [
        "Tensor WENO down the column",
        "Tensor WENO along the rows",
        *(f"Phase {phase} of doubling {n}" for n in (2, 1) for phase in (2, 1)),
    ]
    assert len(pictures) == 6
    assert "source pixels" in told[-1]
    assert total(panel) == pytest.approx(explanation.pixel[0], abs=0.55)


def test_play_goes_from_the_source_to_the_result_and_stops(panel, qtbot):
    panel.show_explanation(explain(FACE, Settings.of(scale=2), 9, 5))
    places = []
    panel.moved.connect(lambda _: places.append(panel.place.text()))
    panel.timer.setInterval(1)
    qtbot.mouseClick(panel.play, LEFT)
    assert panel.play.text() == "Pause"
    qtbot.waitUntil(lambda: panel.play.text() == "Play")
    assert places == ["1 of 4", "2 of 4", "3 of 4", "4 of 4"]


def test_a_click_on_a_sample_shows_how_that_one_was_made(panel, qtbot):
    explanation = explain(FACE, Settings.of(scale=2), 9, 5)
    panel.show_explanation(explanation)
    qtbot.mouseClick(panel.back, LEFT)
    stop = explanation.stops[1]
    other = next(n for n in np.flatnonzero(stop.made) if n != stop.leader)
    with qtbot.waitSignal(panel.moved) as moved:
        qtbot.mouseClick(panel.diagram, LEFT, pos=panel.diagram.place(*stop.point(other)).toPoint())
    assert moved.args[0].making.position == stop.point(other)
    assert total(panel) == pytest.approx(255 * stop.values[other, 0], abs=0.006)


def test_fitted_weno_shows_its_leading_stencils(panel):
    explanation = explain(FACE, Settings.of(method="weno-fitted", scale=2), 9, 5)
    panel.show_explanation(explanation)
    assert (panel.leaders.isVisible(), panel.table.isVisible()) == (True, False)
    weights = [
        float(w) for w in re.findall(r"weight ([\d.]+)", panel.leaders.accessibleDescription())
    ]
    assert len(weights) == 4
    assert weights == sorted(weights, reverse=True)
    # Where the sum is then kept within range, that value follows it.
    last = re.findall(r"\d+\.\d+", panel.sum.text())[-1]
    assert float(last) == pytest.approx(explanation.pixel[0], abs=0.55)


def test_separate_alpha_has_its_own_weights(panel):
    source = np.random.default_rng(0).integers(0, 256, (8, 8, 4), np.uint8)
    explanation = explain(source, Settings.of(alpha="separate"), 15, 14)
    panel.show_explanation(explanation)
    colour = panel.table.accessibleDescription()
    panel.channel.setCurrentText("Alpha")
    assert total(panel) == pytest.approx(explanation.pixel[3], abs=0.55)
    assert panel.table.accessibleDescription().split("SI")[1] != colour.split("SI")[1]


def test_a_kept_sample_and_a_message_have_no_bars(panel):
    panel.show_explanation(explain(FACE, Settings.of(align="nodes"), 32, 32))
    assert "source pixel" in panel.summary.text()
    assert not panel.table.isVisible()
    panel.show_explanation(explain(FACE, Settings.of(method="wd-weno"), 17, 11))
    panel.show_message("<b>cat</b>.png")
    assert panel.summary.textFormat() == Qt.TextFormat.PlainText
    assert not panel.table.isVisible()


@pytest.mark.usefixtures("qapp")
def test_stencils_are_drawn_on_their_samples_in_the_bars_colours():
    explanation = explain(FACE, Settings.of(scale=2, align="nodes", beta=0), 9, 7)
    image = QImage(600, 600, QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    with QPainter(image) as painter:
        draw_stencils(painter, explanation, lambda x, y: QPointF(x, y) * 70)
    for stencil, colour in zip(explanation.making.stencils, STENCIL_COLOURS, strict=True):
        for x, y in stencil.positions:
            dot = image.pixelColor(round(x * 70), round(y * 70))
            assert dot.getRgb()[:3] == tuple(FACE[int(y), int(x)])
        x, y = (np.mean(stencil.positions[1:], axis=0) * 70).astype(int).tolist()
        assert colour in {image.pixelColor(x + k, y).name() for k in range(-15, 16)}
