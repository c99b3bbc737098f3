"""Sprite sheets: each cell on its own."""

import numpy as np
import pytest

from wdview import upscale
from wdview.core.catalog.setting_warnings import warnings_about
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Rect
from wdview.core.render import Carry, render
from wdview.core.sheets import Sheet

SOURCE = np.random.default_rng(0).integers(
    0, 256, (2 + 6 + 2 + 6, 2 + 8 + 2 + 8, 4), dtype=np.uint8
)
CELLS = [Rect(left, top, left + 8, top + 6) for top in (1, 9) for left in (1, 11)]


def scaled(rect, scale):
    return Rect(*(edge * scale for edge in rect))


@pytest.mark.parametrize("method", ["wd-weno", "lanczos", "wd-weno-crisp"])
@pytest.mark.parametrize("border", ["edge", "wrap"])
def test_each_cell_equals_its_own_enlargement_and_gutters_stay_blocks(method, border):
    settings = Settings.of(method=method, scale=3, border=border, sheet=Sheet((8, 6), 1, 2))
    expected = SOURCE.repeat(3, 0).repeat(3, 1)
    for cell in CELLS:
        expected[scaled(cell, 3).slices] = upscale(
            SOURCE[cell.slices], 3, method=method, border=border
        )
    np.testing.assert_array_equal(render(SOURCE, settings), expected)


def test_gutters_can_repeat_the_nearest_cells_edge():
    result = render(SOURCE, Settings.of(scale=2, sheet=Sheet((8, 6), 1, 2, fill_gutters=True)))
    for cell in CELLS:
        expected = np.pad(upscale(SOURCE[cell.slices], 2), ((2, 2), (2, 2), (0, 0)), "edge")
        np.testing.assert_array_equal(result[scaled(cell.grown(1), 2).slices], expected)


@pytest.mark.parametrize("fill", [False, True])
@pytest.mark.parametrize(
    "sheet", [((8, 6), 1, 2), ((7, 5), 0, 0), ((50, 50), 0, 0), ((4, 4), 30, 1), ((6, 6), 3, 0)]
)
def test_a_region_equals_the_whole_at_any_scale_and_grid(sheet, fill):
    settings = Settings.of(scale=(2.5, 3.3), sheet=Sheet(*sheet, fill))
    whole = render(SOURCE, settings)
    for region in Rect(0, 0, 2, 2), Rect(21, 20, 50, 31), Rect(49, 0, 50, 53):
        np.testing.assert_array_equal(render(SOURCE, settings, region), whole[region.slices])


def test_indices_are_carried_through_cells_and_gutters():
    settings = Settings.of(method="epx", scale=2, sheet=Sheet((8, 6), 1, 2))
    grey = SOURCE[..., :1] // 100
    np.testing.assert_array_equal(
        render(grey, settings, carry=Carry(grey[..., 0])), render(grey, settings)[..., 0]
    )


@pytest.mark.parametrize(
    ("scale", "cell", "words"), [(2.5, 16, []), (2.3, 16, ["differ"]), (2, 100, ["No whole cell"])]
)
def test_cells_that_do_not_fit_or_come_out_unequal_are_remarked_on(scale, cell, words):
    found = warnings_about(Settings.of(scale=scale, sheet=Sheet(cell)), (64, 64))
    assert len(found) == len(words)
    assert all(word in sentence for word, sentence in zip(words, found, strict=True))


def test_anti_aliasing_is_remarked_on_where_the_method_has_none():
    assert warnings_about(Settings.of(method="epx", antialias=True), (8, 8))[0].endswith(
        "“Anti-alias”, so it is ignored."
    )
    assert not warnings_about(Settings.of(method="wd-weno-crisp", antialias=True), (8, 8))
