"""WD WENO Sharp: straight edges, even lines, and no overshoot."""

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from PIL import Image

from wdview.analysis.scores import psnr_and_mssim
from wdview.core.catalog.settings import Settings
from wdview.core.render import render


def enlarged(source, scale, method="wd-weno-sharp", **more):
    return render(source, Settings.of(method=method, scale=scale, **more))


def box(image, scale):
    rows, columns, channels = image.shape
    return image.reshape(rows // scale, scale, columns // scale, scale, channels).mean(axis=(1, 3))


def noise(*shape):
    return np.random.default_rng(0).integers(0, 256, shape, dtype=np.uint8)


def around(values, scale):
    """The 4×4 source pixels around each result pixel, on two more axes."""
    cells = sliding_window_view(np.pad(values, ((2, 2), (2, 2), (0, 0)), "edge"), (4, 4), (0, 1))
    index = np.floor((np.arange(round(len(values) * scale)) + 0.5) / scale + 0.5).astype(int)
    return cells[index][:, index]


def slanted(degrees, thickness):
    """A dark band on a light ground, with the mean over each pixel. Its top edge is centred."""
    y, x = (np.mgrid[: 40 * 16, : 40 * 16] + 0.5) / 16 - 20
    depth = y * np.cos(np.radians(degrees)) - x * np.sin(np.radians(degrees))
    return np.float32(box(np.where((depth > 0) & (depth < thickness), 0.2, 0.8)[..., None], 16))


@pytest.mark.parametrize("degrees", [9, 22])
def test_a_thin_line_has_no_square_patches(degrees):
    """A clamp that is constant over each cell makes the line's core jump by 0.2 between cells."""
    core = enlarged(slanted(degrees, 1), 8)[:, 48:-48, 0].min(axis=0)
    assert np.abs(np.diff(core)).max() < 0.04


@pytest.mark.parametrize("degrees", [5, 15, 40])
def test_a_straight_edge_waves_less_than_with_wd_weno(degrees):
    def wobble(method):
        result = enlarged(slanted(degrees, 99), 8, method)[:, 80:-80, 0]
        x, y = np.arange(result.shape[1]), (result < 0.5).argmax(axis=0)
        crossing = y - (0.5 - result[y, x]) / (result[y - 1, x] - result[y, x])
        return np.std(crossing - x * np.tan(np.radians(degrees)))

    assert wobble("wd-weno-sharp") < 0.7 * wobble("wd-weno")


@pytest.mark.parametrize("align", ["pixels", "nodes"])
@pytest.mark.parametrize("beta", [0, 2])
def test_a_step_keeps_its_two_levels(align, beta):
    source = np.uint8([[64] * 8 + [100] + [192] * 8] * 3)[..., None]
    result = enlarged(source, 8, beta=beta, align=align)
    assert (result.min(), result.max()) == (64, 192)


@pytest.mark.parametrize("scale", [2, 3, 4, 2.5])
@pytest.mark.parametrize("beta, linear", [(0, False), (2, False), (2, True)])
def test_it_never_overshoots(scale, beta, linear):
    source = noise(20, 20, 3) // 2 + 64
    result, near = enlarged(source, scale, beta=beta, linear=linear), around(source, scale)
    assert (near.min(axis=(3, 4)) <= result).all()
    assert (result <= near.max(axis=(3, 4))).all()


@pytest.mark.parametrize("scale", [2, 2.5, 4])
def test_colour_does_not_overshoot_once_alpha_is_divided_out(scale):
    source = noise(20, 20, 4) // 2 + 64
    source[noise(20, 20) < 180, 3] = 0
    result, near = enlarged(source, scale), around(source, scale)
    counts = (near[:, :, 3:] > 0) | (np.arange(4) == 3)[:, None, None]
    shown = result[..., 3] > 0
    assert (np.where(counts, near, 255).min(axis=(3, 4)) <= result)[shown].all()
    assert (result <= np.where(counts, near, 0).max(axis=(3, 4)))[shown].all()


def test_at_scale_1_it_returns_the_source():
    np.testing.assert_array_equal(enlarged(noise(9, 7, 3), 1), noise(9, 7, 3))


@pytest.mark.parametrize("scale, lead", [(2, 0.5), (4, 0.2)])
def test_it_beats_the_best_filters_and_gcs_on_box_reduced_photos(shared, scale, lead):
    """A short form of the table in docs/quality.md: four of the photos, the leading filters."""
    filters = ["lanczos", "lanczos-sharp", "hamming"]
    scores = {method: [] for method in ["wd-weno-sharp", "gcs", *filters]}
    for path in sorted((shared / "kodak").glob("*.png"))[::6]:
        with Image.open(path) as image:
            truth = np.array(image.convert("RGB"))
        small = np.uint8(np.rint(box(truth, scale)))
        for method, found in scores.items():
            found.append(psnr_and_mssim(truth, enlarged(small, scale, method)))
    sharp, gcs, *others = (np.mean(found, axis=0) for found in scores.values())
    assert sharp[0] > gcs[0]
    assert (sharp > np.max(others, axis=0) + np.array([lead, 0])).all()
