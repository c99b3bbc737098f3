import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from wdview.analysis.explain import explain
from wdview.core.catalog.settings import Settings
from wdview.gui.lessons.beta import FACE
from wdview.gui.widgets.explanation import ExplainPanel, draw_stencils
from wdview.gui.widgets.stencils import STENCIL_COLOURS


@pytest.fixture
def panel(qtbot):
    panel = ExplainPanel()
    qtbot.addWidget(panel)
    panel.resize(320, 620)
    panel.show()
    return panel


def total(panel):
    return float(panel.sum.text().split("=")[-1].strip())


@pytest.mark.parametrize("beta", [0, 0.5, 2])
def test_the_bars_are_as_long_as_the_weights(panel, qtbot, beta):
    explanation = explain(FACE, Settings.of(beta=beta), 17, 11)
    panel.show_explanation(explanation)
    qtbot.waitUntil(lambda: panel.table.height() >= panel.table.sizeHint().height())
    image = panel.table.grab().toImage()
    for row, stencil in enumerate(explanation.stencils):
        bar = panel.table.bar_rect(row, 3).toRect()
        colours = [
            image.pixelColor(x, bar.center().y()).name() for x in range(bar.left(), bar.right() + 1)
        ]
        assert colours.count(STENCIL_COLOURS[row]) == pytest.approx(
            stencil.weight * bar.width(), abs=2
        )


def test_each_channels_sum_is_the_pixels_value(panel, qtbot):
    explanation = explain(FACE, Settings(), 17, 11)
    panel.show_explanation(explanation)
    for value in explanation.pixel:
        assert total(panel) == pytest.approx(value, abs=0.55)
        qtbot.keyClick(panel.channel, Qt.Key.Key_Down)
    panel.show_explanation(explain(FACE, Settings.of(beta=1), 17, 11))
    assert panel.channel.currentText() == "Blue"


def test_a_tensor_step_offers_its_four_rows(panel, qtbot):
    explanation = explain(FACE, Settings.of(scale=3), 12, 8)
    panel.show_explanation(explanation)
    for step in explanation, *explanation.rows:
        assert total(panel) == pytest.approx(step.value[0] * 255, abs=0.06)
        qtbot.keyClick(panel.step, Qt.Key.Key_Down)
    panel.show_explanation(explain(FACE, Settings(), 17, 11))
    assert not panel.step.isVisible()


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
    assert "source sample" in panel.summary.text()
    assert not panel.table.isVisible()
    panel.show_explanation(explain(FACE, Settings(), 17, 11))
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
    for stencil, colour in zip(explanation.stencils, STENCIL_COLOURS, strict=True):
        for x, y in stencil.positions:
            dot = image.pixelColor(round(x * 70), round(y * 70))
            assert dot.getRgb()[:3] == tuple(FACE[int(y), int(x)])
        x, y = (np.mean(stencil.positions[1:], axis=0) * 70).astype(int).tolist()
        assert colour in {image.pixelColor(x + k, y).name() for k in range(-15, 16)}
