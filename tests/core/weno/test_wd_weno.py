"""WD WENO and Tensor WENO, against closed forms and the float64 reference."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wdview import upscale
from wdview.core.catalog.settings import BORDERS, Settings
from wdview.core.geometry import Rect
from wdview.core.render import render
from wdview.core.weno import reference

BETAS = [0, 0.1, 0.5, 1, 1.3, 2, 2.7, 4]


def picture(rows=19, columns=23, channels=3):
    """Noise, flat areas and hard edges, where the weights are at their most delicate."""
    pixels = np.random.default_rng(0).integers(0, 256, (rows, columns, channels), dtype=np.uint8)
    y, x = np.indices((rows, columns))
    pixels[x + 2 * y < 20] = 255
    pixels[3 * x - y > 40] = 0
    return pixels


def by_the_formulas(values, **options):
    chosen = Settings.of(**options)
    axes = chosen.axes(values.shape[1::-1])
    return reference.wd_weno(values, *axes, chosen.beta, chosen.border)


def test_the_reference_gives_a_point_worked_by_hand():
    fine = np.zeros((11, 11, 1))
    fine[6, 6] = 1  # b of the direction (1, 1), and a of the opposite one
    blend = reference.wd_weno_at(fine, 5, 5, phase=1, beta=1)
    np.testing.assert_allclose(blend.estimates[:, 0], [6 / 8, 3 / 8, 0, 0])
    np.testing.assert_allclose(blend.si, [1 + 13 / 3, 1 + 13 / 12, 0, 0])
    # On the other diagonal the sample is a of one neighbour, twice, and b of another, twice.
    other = (2 * (1 + 13 / 12) + 2 * (1 + 13 / 3)) / 4 / 2
    np.testing.assert_allclose(blend.d, [1 + 13 / 3, 1 + 13 / 12, other, other])
    np.testing.assert_allclose(blend.weights, (1 / blend.d) / (1 / blend.d).sum(), rtol=1e-7)


@pytest.mark.parametrize("beta", BETAS)
@pytest.mark.parametrize(
    ("scale", "align"), [(2, "pixels"), (8, "pixels"), (4, "nodes"), ((3, 1.7), "pixels")]
)
def test_the_tuned_path_is_within_one_level_of_the_reference(beta, scale, align):
    expected = by_the_formulas(picture() / 255, scale=scale, align=align, beta=beta).clip(0, 1)
    result = upscale(picture(), scale, align=align, beta=beta)
    assert np.abs(result - 255 * expected).max() < 0.55  # rounding takes 0.5


@pytest.mark.parametrize("beta", [0.3, 2, 4])
def test_so_it_is_on_a_photo_wider_than_a_tile(shared, beta):
    from PIL import Image

    with Image.open(shared / "kodak/05.png") as image:
        photo = np.asarray(image)[200:240, :400]
    expected = by_the_formulas(photo / 255, scale=4, beta=beta).clip(0, 1)
    assert np.abs(upscale(photo, 4, beta=beta) - 255 * expected).max() < 0.55


@pytest.mark.parametrize("beta", [0.7, 2, 3.9])
def test_so_it_is_with_transparency(beta):
    source = picture(channels=4) / 255
    premultiplied = source * np.dstack([source[..., [3, 3, 3]], np.ones(source.shape[:2])])
    expected = by_the_formulas(premultiplied, scale=4, beta=beta)
    result = upscale(picture(channels=4), 4, beta=beta)
    visible = result[..., 3] > 0
    expected[visible, :3] /= expected[visible, 3:]
    assert np.abs(result - 255 * expected.clip(0, 1))[visible].max() <= 1


@settings(derandomize=True, deadline=None, max_examples=40, database=None)
@given(
    shape=st.tuples(st.integers(1, 9), st.integers(1, 9)),
    scale=st.tuples(st.floats(1, 6), st.floats(1, 6)),
    align=st.sampled_from(["pixels", "nodes"]),
    border=st.tuples(st.sampled_from(BORDERS[:3]), st.sampled_from(BORDERS[:3])),
    beta=st.floats(0, 4),
)
def test_in_float64_they_agree_at_any_size_and_border(shape, scale, align, border, beta):
    source = np.random.default_rng(0).random((*shape, 3))
    options = {"scale": scale, "align": align, "border": border, "beta": beta}
    np.testing.assert_allclose(
        upscale(source, **options), by_the_formulas(source, **options), atol=1e-10
    )
    x, y = Settings.of(**options).axes(shape[::-1])
    xs, ys = x.positions(0, x.result) + 3, y.positions(0, y.result) + 3
    expected = reference.tensor_weno(reference.pad(source, 3, border), xs, ys, beta)
    np.testing.assert_allclose(
        upscale(source, method="tensor-weno", **options), expected, atol=1e-10
    )


@pytest.mark.parametrize("method", ["wd-weno", "tensor-weno"])
@pytest.mark.parametrize(("scale", "align"), [(4, "pixels"), (2, "nodes"), (2.5, "pixels")])
def test_ramps_and_parabolas_are_reproduced(method, scale, align):
    def f(x, y):
        return 0.1 + 0.02 * x - 0.013 * y + 0.0004 * x * y + 0.0003 * x**2

    y, x = np.indices((30, 30))
    result = upscale(f(x, y), scale, method=method, align=align)
    k = np.arange(len(result))
    at = k / scale if align == "nodes" else (k + 0.5) / scale - 0.5
    inside = (at > 9) & (at < 20)
    expected = f(at[inside], at[inside, None])
    np.testing.assert_allclose(result[np.ix_(inside, inside)], expected, atol=1e-12)


@pytest.mark.parametrize("method", ["wd-weno", "tensor-weno", "nearest"])
@pytest.mark.parametrize("scale", [1, 2, 3, 8])
def test_source_samples_are_kept_under_nodes(method, scale):
    result = upscale(picture(), scale, method=method, align="nodes", beta=1.3)
    np.testing.assert_array_equal(result[::scale, ::scale], picture())


@pytest.mark.parametrize("turn", [np.fliplr, np.flipud, lambda a: a.swapaxes(0, 1)])
@pytest.mark.parametrize("align", ["pixels", "nodes"])
@pytest.mark.parametrize("beta", [1.3, 2])
def test_flips_and_transposes_commute_with_doubling_to_the_bit(turn, align, beta):
    source = picture() / np.float32(255)
    np.testing.assert_array_equal(
        upscale(turn(source), 4, align=align, beta=beta),
        turn(upscale(source, 4, align=align, beta=beta)),
    )


def test_tiles_and_strips_leave_no_seam():
    source = picture(150, 420) / np.float32(255)
    chosen = Settings.of(scale=4, beta=1.3)
    whole = render(source, chosen, threads=1)
    for left in range(0, 1600, 211):
        region = Rect(left, 233, left + 77, 300)
        np.testing.assert_array_equal(render(source, chosen, region), whole[region.slices])
    np.testing.assert_array_equal(render(source, chosen, threads=5), whole)


@pytest.mark.parametrize("scale", [64, (1, 64), (63.5, 2)])
def test_the_largest_scales_work(scale):
    source = picture(3, 4, 1) / 255
    source[1, 1] = 0.25
    expected = by_the_formulas(source, scale=scale)
    assert np.abs(upscale(source.astype(np.float32), scale) - expected).max() < 1e-4


def test_linear_light_blends_amounts_of_light():
    ramp = np.linspace(0.1, 0.9, 30)[None].repeat(3, 0)
    result = upscale(1.055 * ramp ** (1 / 2.4) - 0.055, 2, align="nodes", linear=True)
    light = ((result[2, 20:40] + 0.055) / 1.055) ** 2.4
    np.testing.assert_allclose(light, np.linspace(0.1, 0.9, 59)[20:40], atol=1e-12)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_overshoot_is_clipped_for_integers_and_kept_for_floats(dtype):
    step = np.float64(np.arange(12) >= 6)[None].repeat(4, 0)
    floats, top = upscale(step, 4, beta=0), np.iinfo(dtype).max
    assert floats.max() > 1.02
    result = upscale((step * top).astype(dtype), 4, beta=0)
    assert np.abs(result - floats.clip(0, 1) * top).max() < 0.52


def test_nearest_makes_equal_blocks_far_along_a_row():
    row = np.arange(10, dtype=np.uint8)[None].repeat(30, 1)
    np.testing.assert_array_equal(upscale(row, (63, 1), method="nearest"), row.repeat(63, 1))
