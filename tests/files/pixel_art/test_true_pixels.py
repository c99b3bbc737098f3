"""Art that another program has enlarged comes back at its own size."""

import io

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

from wdview.files.picture import Picture
from wdview.files.pixel_art.prepare import Preparation, prepare
from wdview.files.pixel_art.true_grid import TrueGrid
from wdview.files.pixel_art.true_pixels import find_enlargement

Filter = Image.Resampling
PALETTE = np.uint8(
    [[90, 140, 200], [30, 20, 40], [230, 140, 50], [60, 180, 150], [240, 235, 210], [150, 40, 60]]
)


def drawing(width=48, height=40, seed=0):
    """Overlapping discs of flat colour."""
    random, (y, x) = np.random.default_rng(seed), np.indices((height, width))
    numbers = np.zeros((height, width), int)
    for disc in range(30):
        distance = np.hypot(x - random.uniform(0, width), y - random.uniform(0, height))
        numbers[distance < random.uniform(1, 7)] = disc % 5 + 1
    return PALETTE[numbers]


def resized(pixels, factor, filter=Filter.NEAREST):
    size = np.rint(np.multiply(pixels.shape[1::-1], factor)).astype(int).tolist()
    return np.array(Image.fromarray(pixels).resize(size, filter))


def as_jpeg(pixels, quality):
    Image.fromarray(pixels).save(file := io.BytesIO(), "JPEG", quality=quality)
    return np.array(Image.open(file))


def recovered(pixels, grid=None):
    preparation = Preparation(true_pixels=True, true_grid=grid)
    return prepare(Picture((np.ascontiguousarray(pixels),)), preparation).frames[0]


def errors(found, wanted):
    assert found.shape == wanted.shape
    return np.abs(found - wanted.astype(float))


@pytest.mark.parametrize("factor", [1.5, 2.5, 3.7, 7.3, (2.5, 3)])
def test_a_factor_that_is_not_whole_is_undone_exactly(factor):
    assert_array_equal(recovered(resized(drawing(), factor)), drawing())


def test_nearest_that_rounds_down_is_undone_exactly():
    rows, columns = (np.arange(round(n * 3.3)) * n // round(n * 3.3) for n in (40, 48))
    assert_array_equal(recovered(drawing()[rows][:, columns]), drawing())


@pytest.mark.parametrize(("filter", "most"), [(Filter.NEAREST, 0), (Filter.BILINEAR, 0.2)])
def test_a_crop_through_true_pixels_keeps_them(filter, most):
    assert errors(recovered(resized(drawing(), 5.5, filter)[2:, 1:-1]), drawing()).mean() <= most


@pytest.mark.parametrize("factor", [2, 3, 4.5])
def test_strays_are_dropped_and_the_rest_is_exact(factor):
    large, random = resized(drawing(), factor), np.random.default_rng(1)
    large[3::17, 5::13] = random.integers(0, 256, large[3::17, 5::13].shape)
    assert_array_equal(recovered(large), drawing())


@pytest.mark.parametrize("factor", [2, 2.5, 3, 4, 6.2])
def test_bilinear_is_undone_but_for_its_rounding(factor):
    assert errors(recovered(resized(drawing(), factor, Filter.BILINEAR)), drawing()).max() <= 2


@pytest.mark.parametrize("filter", [Filter.BICUBIC, Filter.LANCZOS])
def test_sharper_filters_are_undone_too(filter):
    muted = drawing() // 2 + 64  # so that no overshoot is clipped
    assert errors(recovered(resized(muted, 4, filter)), muted).max() <= 2


@pytest.mark.parametrize("factor", [2.5, 3.25])
def test_edges_that_were_averaged_over_their_area_are_undone(factor):
    large = resized(resized(drawing(), 4 * factor), 1 / 4, Filter.BOX)
    assert errors(recovered(large), drawing()).max() <= 1


@pytest.mark.parametrize("factor", [2, 4])
@pytest.mark.parametrize("straight", [False, True])
def test_smoothed_transparency_comes_back_clean(straight, factor):
    opaque = (drawing() != PALETTE[0]).any(axis=2, keepdims=True)
    art = np.uint8(np.dstack([drawing(), np.full((40, 48), 255)]) * opaque)
    art[(art[..., 3] > 0) & (np.roll(art[..., 3], 1, 0) == 0), :3] = 20  # a dark outline
    planes = [art[..., n] for n in range(4)] if straight else [art]
    found = recovered(np.dstack([resized(plane, factor, Filter.BILINEAR) for plane in planes]))
    assert_array_equal(found[..., 3], art[..., 3])
    assert errors(found, art).max() <= 3


@pytest.mark.parametrize(("factor", "quality"), [(2, 92), (3, 90), (4, 75), (5.5, 75)])
def test_jpeg_comes_back_within_a_few_levels_and_in_few_colours(factor, quality):
    found = recovered(as_jpeg(resized(drawing(), factor), quality))
    assert errors(found, drawing()).mean() < 3
    counts = np.sort(np.unique(found.reshape(-1, 3), axis=0, return_counts=True)[1])
    assert counts[-len(PALETTE) :].sum() > 0.9 * counts.sum()


def test_depth_frames_and_palette_numbers_are_kept():
    deep = resized(drawing(), 3, Filter.BILINEAR) * np.uint16(257)
    assert errors(recovered(deep), drawing() * np.uint16(257)).max() <= 2 * 257
    numbers = [drawing(seed=seed)[..., 0] for seed in (1, 2)]
    palette = np.uint8([[n, 255 - n, n, 255] for n in range(256)])
    large = Picture.indexed(palette, [resized(plane, 2.5) for plane in numbers])
    assert_array_equal(prepare(large, Preparation(true_pixels=True)).indices, numbers)


@pytest.mark.parametrize("seed", range(4))
def test_art_at_its_own_size_is_left_alone_also_as_jpeg(seed):
    for pixels in drawing(seed=seed), as_jpeg(drawing(96, 64, seed), 60):
        assert find_enlargement(Picture((pixels,))) is None


@pytest.mark.parametrize("number", ["02", "20"])
def test_a_photo_is_left_alone_however_it_was_saved(shared, number):
    photo = np.array(Image.open(shared / f"kodak/{number}.png"))[150:400, 200:500]
    for pixels in photo, as_jpeg(photo, 10), resized(photo, 3, Filter.BILINEAR):
        assert find_enlargement(Picture((pixels,))) is None


def test_a_grid_by_hand_recovers_what_is_too_small_to_be_found():
    art = drawing()[8:11, 20:24]
    large = resized(art, 2.5)[1:]
    assert find_enlargement(Picture((large,))) is None
    assert_array_equal(recovered(large, TrueGrid((2.5, 8 / 3), (0, 5 / 3))), art)


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (9, 1), (2, 2), (13, 17), (40, 31)])
@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
def test_any_grid_by_hand_gives_a_picture(shape, dtype):
    random = np.random.default_rng(0)
    for channels, factor, offset in (1, 1, 0), (2, 1.2, 0.5), (3, 2.5, 64), (4, 64, 3), (3, 3, 0.4):
        pixels = random.random((*shape, channels)).cumsum(axis=0) / shape[0]
        found = recovered(
            (pixels * (255 if dtype == np.uint8 else 1)).astype(dtype), TrueGrid(factor, offset)
        )
        assert (found.dtype, found.shape[2]) == (dtype, channels)
        assert 0 < found.shape[0] <= shape[0] / factor + 2
        assert np.isfinite(found).all()


def test_strays_that_are_hardly_seen_are_not_taken_for_noise():
    large = resized(drawing(), 4)
    large[2::17, 1:3] += 5  # in pairs, which are not cleaned away as single ones are
    assert_array_equal(recovered(large), drawing())
    assert find_enlargement(Picture((large,))).copies
