"""WD WENO Crisp on patterns whose right answer is known."""

import numba
import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from PIL import Image
from scipy import ndimage
from skimage.measure import label

from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Rect
from wdview.core.methods.crisp.border import stand_ins
from wdview.core.methods.crisp.junctions import lean_at
from wdview.core.render import Carry, render
from wdview.core.weno import reference

PALETTE = np.uint8(
    [[255, 255, 255, 255], [0, 0, 0, 255], [220, 60, 40, 255], [130, 130, 130, 255], [0, 0, 0, 0]]
)
SLOPES = [0, 0.1, 1 / 6, 0.25, 0.3, 1 / 3, 0.4, 0.5, 0.6, 2 / 3, 0.75, 0.8, 0.9, 1]


def crisp(source, scale, region=None, **more):
    return render(source, Settings.of(method="wd-weno-crisp", scale=scale, **more), region)


def indexed(indices, scale, palette=PALETTE, **more):
    """Enlarge a picture of palette indices."""
    indices, settings = np.uint8(indices), Settings.of(method="wd-weno-crisp", scale=scale, **more)
    return render(palette[indices], settings, carry=Carry(indices))


def cover(mask, scale, **more):
    """How much of each result pixel a shape covers, with anti-aliased edges."""
    return crisp(np.float32(mask)[..., None], scale, antialias=True, **more)[..., 0]


def confetti(colours, side=48, seed=0):
    return np.random.default_rng(seed).integers(0, colours, (side, side))


def line(slope):
    mask, x = np.zeros((60, 52), bool), np.arange(52)
    mask[np.floor(3.51 + slope * x).astype(int), x] = True
    return mask


def art(shared, name):
    with Image.open(shared / "pixel-art" / name) as image:
        rgba = np.array(image.convert("RGBA"))
    return rgba * (rgba[..., 3:] > 0)


def words(rgba):
    return rgba.view(np.uint32)[..., 0]


@pytest.mark.parametrize("scale", [2, 3, 5.5, (1, 4), (7, 1.3)])
def test_it_makes_no_new_colour_and_alpha_stays_hard(shared, scale):
    source = art(shared, "ship.png")
    np.testing.assert_array_equal(np.unique(words(crisp(source, scale))), np.unique(words(source)))


@pytest.mark.parametrize("scale", [1, 3, 7])
def test_every_source_pixel_keeps_its_centre(scale):
    source = confetti(5)
    result = indexed(source, scale)
    np.testing.assert_array_equal(result[scale // 2 :: scale, scale // 2 :: scale], source)


@pytest.mark.parametrize("beta", [0, 2, 4])
@pytest.mark.parametrize("ground, dot", [(0, 1), (1, 0), (4, 2), (2, 4)])
def test_a_lone_pixel_becomes_a_round_dot(beta, ground, dot):
    source = np.pad([[dot]], 2, constant_values=ground)
    area = (indexed(source, 64, beta=beta) == dot).sum() / 64**2
    assert area == pytest.approx(5 / 6, abs=0.01)  # four parabolas between the sides' middles


@pytest.mark.parametrize("scale", [2, 3, 4, 8])
@pytest.mark.parametrize("colours", [3, 5])
def test_a_lone_pixel_keeps_half_of_its_area_whatever_is_around_it(scale, colours):
    source = confetti(colours)
    result, half = indexed(source, scale), scale // 2
    alike = sliding_window_view(source, (3, 3)) == source[1:-1, 1:-1, None, None]
    lone = np.argwhere(alike.sum(axis=(2, 3)) == 1) + 1
    assert len(lone) > 50
    for y, x in lone:
        near = Rect(x * scale, y * scale, (x + 1) * scale, (y + 1) * scale).grown(half)
        assert (result[near.slices] == source[y, x]).sum() >= scale**2 / 2


@pytest.mark.parametrize("slope", SLOPES)
@pytest.mark.parametrize("ground, ink", [(0, 1), (1, 0), (4, 3)])
def test_a_one_pixel_line_stays_unbroken(slope, ground, ink):
    source = np.where(line(slope), ink, ground)
    for scale, beta in (1.5, 2), (2, 0), (2, 2), (3, 2), (4, 4), (5.3, 1):
        result = indexed(source, scale, beta=beta)
        assert label(result == ink, connectivity=2).max() == 1
        assert label(result == ground, connectivity=1).max() == 2


@pytest.mark.parametrize("slope", SLOPES)
def test_a_one_pixel_line_is_straight_and_of_even_width(slope):
    ink = cover(line(slope), 8)[:, 80:-80]
    widths = ink.sum(axis=0) / 8 / np.hypot(1, slope)
    assert 0.8 < widths.mean() < 1.05
    assert np.ptp(widths) < 0.15  # source pixels
    x, middles = np.arange(ink.shape[1]), np.arange(len(ink)) @ ink / ink.sum(axis=0)
    wobble = (middles - np.polyval(np.polyfit(x, middles, 1), x)) / 8 / np.hypot(1, slope)
    assert wobble.std() < 0.06  # the staircase itself has 0.2 to 0.29


@pytest.mark.parametrize("beta, run", [(0, 2), (4, 2), (4, 1), *((2, run) for run in range(1, 9))])
def test_a_regular_staircase_becomes_the_line_through_its_steps(beta, run):
    y, x = np.mgrid[:50, :45]
    heights = cover(y <= x // run + 2, 8, beta=beta).sum(axis=0) / 8
    exact = (np.arange(45 * 8) + 0.5) / 8 / run + 2.5
    assert np.abs(heights - exact)[120:-120].max() < 0.02


@pytest.mark.parametrize("scale", [2, 4, 6])
def test_a_two_to_one_slope_has_steps_of_two_result_pixels(scale):
    y, x = np.mgrid[:30, :44]
    heights = indexed(y <= x // 2 + 2, scale).sum(axis=0, dtype=int)[10 * scale : -10 * scale]
    np.testing.assert_array_equal(heights[2:] - heights[:-2], 1)


@pytest.mark.parametrize("radius", [3.3, 5.6, 9.2])
def test_a_disc_comes_out_round(radius):
    y, x = np.mgrid[-12:13, -12:13]
    disc = np.hypot(x, y) < radius
    y, x = (np.mgrid[:200, :200] + 0.5) / 8 - 12.5
    ink = cover(disc, 8)
    rim = np.hypot(x, y)[(ink > 0.3) & (ink < 0.7)]
    assert np.abs(rim - np.sqrt(disc.sum() / np.pi)).max() < 0.33


@pytest.mark.parametrize("rows, columns", [(8, 9), (2, 8), (7, 2)])
@pytest.mark.parametrize("scale", [2, 3, 8])
def test_a_patch_of_checkerboard_stays_squares(rows, columns, scale):
    source = np.pad(np.indices((rows, columns)).sum(axis=0) % 2 * 2, 3)
    np.testing.assert_array_equal(indexed(source, scale), source.repeat(scale, 0).repeat(scale, 1))


@pytest.mark.parametrize("level", range(1, 16))
def test_ordered_dither_keeps_its_period_and_its_tone(level):
    bayer = np.array([[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]])
    result = indexed(np.tile(bayer < level, (3, 3)), 8, border="wrap")
    np.testing.assert_array_equal(result, np.tile(result[:32, :32], (3, 3)))
    assert result.mean() == pytest.approx(level / 16, abs=0.06)  # five round dots lose most


def test_crossing_lines_are_not_taken_for_dither():
    cross = np.pad(np.eye(11) + np.eye(11)[::-1] > 0, 2)
    assert label(indexed(cross, 8), connectivity=1).max() == 1


@pytest.mark.parametrize("turn", np.arange(8) * 0.37)
def test_where_three_colours_meet_none_runs_between_the_other_two(turn):
    """Grey lies between white and black, so rounding a blend would put it on their border."""
    y, x = np.mgrid[-10:10, -10:10] + 0.5
    sector = ((np.arctan2(y, x) + turn) % (2 * np.pi) * 3 // (2 * np.pi)).astype(int)
    source = np.array([0, 1, 3])[sector]
    result = indexed(source, 16)
    assert label(result + 1, connectivity=2).max() == 3
    for colour in 0, 1, 3:
        own = source == colour
        near = sliding_window_view(np.pad(own, 1), (3, 3)).any(axis=(2, 3))
        assert not ((result == colour) & ~near.repeat(16, 0).repeat(16, 1)).any()


@pytest.mark.parametrize("name", ["ship.png", "wizard.png", "ninja-sheet-16px.png"])
def test_real_art_gains_no_specks(shared, name):
    source = art(shared, name)
    regions = label(words(crisp(source, 9)).astype(np.int64) + 1, connectivity=2)
    assert len(np.unique(regions[4::9, 4::9])) == regions.max()


@pytest.mark.parametrize("antialias", [False, True])
@pytest.mark.parametrize(
    "scale, align", [*((s, "pixels") for s in (2, 3, 4, 7, 2.5, 1.3)), (4, "nodes")]
)
def test_a_mirrored_or_turned_sprite_gives_exactly_that_result(shared, scale, align, antialias):
    for source in art(shared, "ship.png"), PALETTE[confetti(2, 30)], PALETTE[confetti(5, 30)]:
        more = {"align": align, "antialias": antialias, "beta": 1.3}
        result = crisp(source, scale, **more)
        for change in np.fliplr, np.flipud, np.rot90:
            np.testing.assert_array_equal(crisp(change(source), scale, **more), change(result))


def test_beta_takes_a_corner_from_round_to_square():
    box = np.pad(np.ones((3, 3)), 2)
    lost = [9 - indexed(box, 64, beta=beta).sum() / 64**2 for beta in (0, 0.5, 1, 2, 4)]
    assert lost[0] == pytest.approx(1 / 6, abs=0.01)
    assert (np.diff(lost) < 0).all()
    assert lost[-1] < 0.03


def test_roundness_takes_corners_and_dots_from_square_to_round():
    for side, fully_round in (
        (1, 5 / 6),
        (2, np.pi),
        (3, np.pi * 1.5**2),
        (9, 81 - (4 - np.pi) * 1.5**2),
    ):
        box = np.pad(np.ones((side, side)), 2)
        areas = [indexed(box, 64, roundness=r).sum() / 64**2 for r in (0, 0.25, 0.5, 0.75, 1)]
        assert areas[0] == side**2
        assert (np.diff(areas)[: 2 if side == 1 else 4] < 0).all()
        assert areas[-1] == pytest.approx(fully_round, abs=0.1)  # parabolas stand in for arcs


def test_with_no_roundness_an_octagon_has_straight_sides_and_sharp_corners():
    y, x = np.mgrid[-5:6, -5:6]
    octagon = (np.maximum(abs(x), abs(y)) < 5) & (abs(x) + abs(y) < 7)
    y, x = (np.mgrid[:99, :99] - 49) / 9
    exact = (np.maximum(abs(x), abs(y)) < 4.5) & (abs(x) + abs(y) < 6.5)
    np.testing.assert_array_equal(indexed(octagon, 9, roundness=0), exact)


@pytest.mark.parametrize("name", ["ninja-sheet-16px.png", "font-8px.png"])
def test_every_quarter_of_the_roundness_slider_moves_real_art(shared, name):
    results = [words(crisp(art(shared, name), 8, roundness=n / 4)) for n in range(5)]
    assert (np.diff(results, axis=0) != 0).mean(axis=(1, 2)).min() > 0.003
    assert (results[0] != results[-1]).mean() > 0.03


def test_a_high_beta_keeps_a_step_between_long_runs_short():
    y, x = np.mgrid[:6, :40]
    heights = [cover(y < 2 + (x >= 20), 8, beta=beta).sum(axis=0) / 8 for beta in (2, 3, 4)]
    ramps = [(np.abs(height - 2.5) < 0.4).sum() / 8 for height in heights]
    assert ramps[0] > 1.5 * ramps[1] > 2 * ramps[2]


def test_beta_moves_the_outlines_of_real_art(shared):
    source = art(shared, "ninja-sheet-16px.png")
    low, middle, high = (words(crisp(source, 8, beta=beta)) for beta in (0, 2, 4))
    assert (low != middle).mean() > 0.02
    assert (middle != high).mean() > 0.01


@numba.njit
def lean(levels, node, beta):
    return lean_at(levels, node, levels.shape[1], beta)


@pytest.mark.parametrize("beta", [0.0, 1.3, 2.0])
def test_junctions_lean_as_the_reference_weights_do(beta):
    rgb = np.random.default_rng(0).random((3, 12, 14))
    rgba = np.float32([*rgb, np.ones((12, 14))]).transpose(1, 2, 0).copy()
    fine = np.zeros((23, 27, 3))
    fine[::2, ::2] = rgb.transpose(1, 2, 0)
    y, x = np.mgrid[2:9, 2:11]
    weights = reference.wd_weno_at(fine, 2 * x + 1, 2 * y + 1, 1, beta).weights
    falls = np.prod(reference.DIRECTIONS[1], axis=1)
    found = np.vectorize(lambda node: lean(rgba, node, beta))(14 * y + x)
    np.testing.assert_allclose(found, np.tensordot(falls, weights, 1), atol=1e-3)


def test_anti_aliased_edges_are_the_mean_of_a_finer_result(shared):
    source = art(shared, "ninja-face.png")
    fine = crisp(source, 64).reshape(152, 16, 152, 16, 4).mean(axis=(1, 3))
    error = np.abs(crisp(source, 4, antialias=True) - fine)
    assert error.mean() < 0.25
    assert np.abs(crisp(source, 4) - fine).mean() > 3 * error.mean()


def test_two_palette_entries_of_one_colour_keep_their_own_pixels():
    source = confetti(2, 12)
    result = indexed(source, 4, palette=PALETTE[[2, 2]])
    np.testing.assert_array_equal(result, source.repeat(4, 0).repeat(4, 1))


def test_the_reach_covers_the_longest_ramps():
    rng = np.random.default_rng(0)
    heights = np.repeat(np.cumsum(rng.choice([-1, 1], 60)), rng.integers(1, 16, 60))[:400]
    source = np.float32(np.arange(40)[:, None] < heights - heights.min() + 3)[..., None]
    whole = crisp(source, 2, antialias=True, beta=0.5)
    for x in range(0, whole.shape[1] - 1, 3):
        strip = Rect(x, 0, x + 1, 80)
        part = crisp(source, 2, strip, antialias=True, beta=0.5)
        np.testing.assert_array_equal(part, whole[strip.slices])


@pytest.mark.parametrize("roundness, border", [(0, "edge"), (0.5, "edge"), (1, "wrap")])
def test_any_small_region_of_busy_art_equals_the_whole(roundness, border):
    rng = np.random.default_rng(3)
    blobs = ndimage.gaussian_filter(rng.random((100, 110)), (1.5, 5)) * 60 // 1 % 5
    source = PALETTE[np.where(rng.random(blobs.shape) < 0.03, 1, blobs).astype(int)]
    more = {"antialias": True, "roundness": roundness, "border": border}
    whole = crisp(source, 3, **more)
    for x, y in rng.integers(-20, 320, (60, 2)).clip(0, (323, 293)).tolist():
        region = Rect(x, y, x + 7, y + 7)
        np.testing.assert_array_equal(crisp(source, 3, region, **more), whole[region.slices])


@pytest.mark.parametrize("roundness", [0, 0.5, 1])
@pytest.mark.parametrize("scale", [2, 3, 4])
def test_the_cells_that_a_whole_scale_skips_would_not_have_changed(scale, roundness):
    """Fifteen times the scale has a pixel at each of the same places, and skips far fewer cells."""
    source = confetti(3, 20).repeat(2, axis=1)
    finer = indexed(source, 15 * scale, roundness=roundness)
    np.testing.assert_array_equal(indexed(source, scale, roundness=roundness), finer[7::15, 7::15])


def test_a_block_that_lies_along_the_border_keeps_its_width():
    source = np.zeros((6, 12))
    source[0, 4:8] = 1
    np.testing.assert_array_equal(np.flatnonzero(indexed(source, 8)[0]), np.arange(32, 64))


def test_squares_that_touch_by_their_corners_stay_squares():
    flag = (np.indices((4, 5)).sum(axis=0) % 2).repeat(3, 0).repeat(3, 1)
    np.testing.assert_array_equal(indexed(flag, 8), flag.repeat(8, 0).repeat(8, 1))


@pytest.mark.parametrize("seed", range(10))
def test_the_border_reads_nothing_outside_a_window_that_starts_inside_the_picture(seed):
    memory, picture = np.float64(confetti(3, 30, seed)), Rect(5, -20, 25, 50)
    found = []
    for stray in range(3):
        memory[:10] = memory[20:] = stray
        found.append(stand_ins(memory[10:20], picture))
    np.testing.assert_array_equal(found[0], found[1])
    np.testing.assert_array_equal(found[0], found[2])
