"""WD WENO Sharp and the area fit behind it."""

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from PIL import Image

from wdview.analysis.scores import psnr_and_mssim
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Rect
from wdview.core.patch import Patch
from wdview.core.render import render
from wdview.core.weno import area_fit


def enlarged(source, scale, method="wd-weno-sharp", **more):
    return render(source, Settings.of(method=method, scale=scale, **more))


def box(image, scale):
    rows, columns, channels = image.shape
    return image.reshape(rows // scale, scale, columns // scale, scale, channels).mean(axis=(1, 3))


def noise(*shape):
    return np.random.default_rng(0).integers(0, 256, shape, dtype=np.uint8)


def around(values, scale):
    """The four source pixels around each result pixel, on two more axes."""
    cells = sliding_window_view(np.pad(values, ((1, 1), (1, 1), (0, 0)), "edge"), (2, 2), (0, 1))
    index = np.floor((np.arange(round(len(values) * scale)) + 0.5) / scale + 0.5).astype(int)
    return cells[index][:, index]


def test_the_fit_follows_its_formula_and_closes_in_on_the_source():
    v = noise(60, 60, 3) / np.float32(255)
    w, errors = v, []
    for passes in 1, 2, 3:
        residue = v - np.float32(box(enlarged(w, 2, "wd-weno"), 2))
        errors.append(residue[20:40, 20:40].std())
        w = w + residue
        inner = Rect(18, 18, 42, 42)
        fitted = area_fit.fit(
            Patch.of(v.transpose(2, 0, 1), Rect(0, 0, 60, 60)), inner, passes, 2.0
        )
        np.testing.assert_allclose(fitted.values.transpose(1, 2, 0), w[inner.slices], atol=1e-4)
    assert errors[2] < errors[1] < errors[0]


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
    source[noise(20, 20) < 80, 3] = 0
    result, near = enlarged(source, scale), around(source, scale)
    counts = (near[:, :, 3:] > 0) | (np.arange(4) == 3)[:, None, None]
    shown = result[..., 3] > 0
    assert (np.where(counts, near, 255).min(axis=(3, 4)) <= result)[shown].all()
    assert (result <= np.where(counts, near, 0).max(axis=(3, 4)))[shown].all()


def test_at_scale_1_it_returns_the_source():
    np.testing.assert_array_equal(enlarged(noise(9, 7, 3), 1), noise(9, 7, 3))


@pytest.mark.parametrize("scale, lead", [(2, 0.25), (4, 0)])
def test_it_beats_the_best_filters_and_gcs_on_box_reduced_photos(shared, scale, lead):
    """A short form of the table in docs/quality.md: a third of the photos, the leading filters."""
    filters = ["lanczos", "lanczos-sharp", "catrom", "welch", "cosine", "hamming", "sinc"]
    scores = {method: [] for method in ["wd-weno-sharp", "gcs", *filters]}
    for path in sorted((shared / "kodak").glob("*.png"))[::3]:
        with Image.open(path) as image:
            truth = np.array(image.convert("RGB"))
        small = np.uint8(np.rint(box(truth, scale)))
        for method, found in scores.items():
            found.append(psnr_and_mssim(truth, enlarged(small, scale, method)))
    sharp, gcs, *others = (np.mean(found, axis=0) for found in scores.values())
    assert sharp[0] > gcs[0]
    assert (sharp > np.max(others, axis=0) + np.array([lead, 0])).all()
