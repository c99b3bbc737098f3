import numpy as np
import pytest

from wdview.analysis.directions import direction_overlay, legend
from wdview.analysis.explain import explain
from wdview.analysis.patterns import edge
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Rect
from wdview.core.sheets import Sheet

NOISE = np.random.default_rng(0).integers(0, 256, (12, 14, 4), np.uint8)


def whole(source, **values):
    settings = Settings.of(**values)
    size = settings.result_size(source.shape[1::-1])
    return direction_overlay(source, settings, Rect.of_size(size))


def label_of(pixel):
    colour = pixel[:3] * 255.0 / pixel[3]
    return min(legend(), key=lambda row: np.abs(colour - row[1]).sum())[0].split()[0]


@pytest.mark.parametrize("scale", [2, 3, 8])
@pytest.mark.parametrize(
    ("degrees", "label"), [(0, "Level"), (45, "Rising"), (90, "Upright"), (135, "Falling")]
)
def test_the_line_along_an_edge_wins(degrees, label, scale):
    colours = whole(edge(degrees).source(), scale=scale)
    middle = colours[24 * scale, 24 * scale]
    assert label_of(middle) == label
    assert middle[3] > 200
    assert colours[12 * scale, 18 * scale, 3] == 0  # flat


def test_the_map_has_the_references_weights():
    settings = Settings.of(scale=4, align="nodes", beta=1.4, linear=True, border="wrap")
    colours = direction_overlay(NOISE, settings, Rect(0, 0, 53, 45))

    def lead(x, y):
        a, b, c, d = (stencil.weight for stencil in explain(NOISE, settings, x, y).making.stencils)
        return a + b - c - d

    for x, y in np.random.default_rng(1).integers(0, 22, (8, 2)) * 2 + 1:
        slanted = lead(x, y)
        level = np.mean([lead(x - 1, y), lead(x + 1, y), lead(x, y - 1), lead(x, y + 1)])
        leads = {"Falling": slanted, "Rising": -slanted, "Level": level, "Upright": -level}
        assert colours[y, x, 3] == pytest.approx(0.85 * 255 * max(leads.values()), abs=1.1)
        if colours[y, x, 3] > 10:
            assert label_of(colours[y, x]) == max(leads, key=leads.get)


def test_the_map_fades_with_contrast():
    bold = edge(45).source()
    faint, grain = 120 + bold // 5, NOISE[..., :1] // 40
    assert whole(bold).max() > 1.5 * whole(faint).max() > 0
    assert not whole(grain).any()


def test_nothing_wins_at_beta_0_or_without_a_doubling():
    for values in {"beta": 0}, {"scale": 1}, {"method": "lanczos"}:
        assert not whole(NOISE, **values).any()


def test_a_region_equals_the_whole():
    rect = Rect(301, 7, 640, 91)
    part = direction_overlay(NOISE, Settings.of(scale=(50, 9)), rect)
    np.testing.assert_array_equal(part, whole(NOISE, scale=(50, 9))[rect.slices])


def test_each_cell_of_a_sheet_is_on_its_own():
    sheet = whole(NOISE, sheet=Sheet((7, 6)))
    np.testing.assert_array_equal(sheet[24:, 28:], whole(NOISE[6:, 7:]))
