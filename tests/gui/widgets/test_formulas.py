import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from wdview.gui.qt.images import to_array
from wdview.gui.widgets.formulas import FormulaError, Formulas, check
from wdview.gui.widgets.look import HUES, Look

pytestmark = pytest.mark.usefixtures("qapp")


def inked(source, *hues, width=600):
    """The box (top, bottom, left, right) of what is painted in each hue."""
    look, image = Look.on_paper(40), QImage(600, 300, QImage.Format.Format_RGB32)
    image.fill(look.ground)
    with QPainter(image) as painter:
        Formulas([source], look, width).paint(painter, QRectF(image.rect()))
    pixels = to_array(image).astype(int)
    found = (np.abs(pixels - look.colour(hue).getRgb()[:3]).max(-1) < 10 for hue in hues)
    return [(y.min(), y.max(), x.min(), x.max()) for y, x in map(np.nonzero, found)]


def test_a_fraction_has_its_parts_above_and_below_a_bar():
    top, bar, bottom = inked(r"\frac{\blue{13}}{\orange{1200}}", "blue", "", "orange")
    assert top[1] < bar[0] <= bar[1] < bottom[0]
    assert bar[2] < bottom[2] < top[2] < top[3] < bottom[3] < bar[3]


def test_scripts_are_smaller_and_sit_high_and_low():
    base, high, low = inked(r"8^\blue{8}_\orange{8}", "", "blue", "orange")
    assert high[0] < base[0] < low[0] < base[1] < low[1]
    assert high[1] - high[0] < 0.8 * (base[1] - base[0])
    assert min(high[2], low[2]) > base[3]


def test_a_long_formula_breaks_before_a_relation():
    source = r"\blue{1111} + 22 = \orange{3333} + 44"
    left, right = inked(source, "blue", "orange")
    assert abs(left[0] - right[0]) <= 1
    left, right = inked(source, "blue", "orange", width=330)
    assert right[0] > left[1]


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(
        st.sampled_from(
            [*"{}^_()a1-=$\\", r"\frac", r"\left", r"\right", r"\blue", r"\text", r"\quad"]
        )
    )
)
def test_any_source_is_either_typeset_or_refused_with_a_reason(tokens):
    try:
        check(source := "".join(tokens))
    except FormulaError as error:
        assert len(str(error)) > 10
    else:
        assert Formulas([source], Look.on_paper(16), 100).height > 0


def test_deep_nesting_is_refused():
    with pytest.raises(FormulaError, match="too deeply"):
        check("{" * 2000)


@pytest.mark.parametrize("ground", ["#ffffff", "#efefef", "#393a3e", "#1b1c1e"])
def test_every_hue_has_the_contrast_of_wcag_aa(ground):
    def luminance(colour):
        v = np.array(colour.getRgb()[:3]) / 255
        return np.where(v <= 0.04045, v / 12.92, ((v + 0.055) / 1.055) ** 2.4) @ (
            0.2126,
            0.7152,
            0.0722,
        )

    look = Look(QColor(ground), QColor(), "", 16)
    for hue in HUES:
        dark, light = sorted(map(luminance, (look.ground, look.colour(hue))))
        assert (light + 0.05) / (dark + 0.05) >= 4.5
