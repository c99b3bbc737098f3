"""PSNR and MSSIM of a result against the truth.

Images are (rows, columns, 1 to 4) with straight alpha, and may differ in type and channels. Scores
are of the stored values, over all colour channels, with white at 1. Where either image has
transparency, both are scored on black and on white and the two count equally: so hidden colour
does not count, a wrong alpha does, and an opaque RGBA image scores as its RGB does.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wdview.core.kernels.jit import kernel, step
from wdview.core.kernels.simd import Row, Vector, fma, row
from wdview.core.parallel import Cancel, for_each
from wdview.core.patch import LANES, Planes, empty_planes
from wdview.core.tiles.convert import Image, full_scale

WINDOW = 11  # MSSIM's Gaussian window, with σ = 1.5; also the least size that has an MSSIM
METHOD = "stored values of all colour channels, border included"
TRANSPARENCY = "scored on black and on white, counted equally"

_BELL = np.exp(-((np.arange(WINDOW) - WINDOW // 2) ** 2) / (2 * 1.5**2))
_C1, _C2 = 0.01**2, 0.03**2
_TILE_ROWS, _TILE_COLUMNS = 128, 384


def psnr(truth: Image, result: Image) -> float:
    """The peak signal-to-noise ratio in dB; infinite for equal images."""
    return _scores(truth, result, structure=False)[0]


def mssim(truth: Image, result: Image) -> float:
    """The mean structural similarity of Wang et al. (2004), over every whole window."""
    return _scores(truth, result, structure=True)[1]


def psnr_and_mssim(
    truth: Image, result: Image, cancel: Cancel | None = None
) -> tuple[float, float]:
    """Both scores from one pass over the images."""
    return _scores(truth, result, structure=True, cancel=cancel)


def block_sums(
    truth: Image, result: Image, side: int, cancel: Cancel | None = None
) -> NDArray[np.float64]:
    """For each square block, row after row: its squared error, pixels, SSIM sum and windows."""
    return _sums(truth, result, True, (side, side), cancel)


def scores_of(sums: NDArray[np.float64]) -> tuple[float, float]:
    """The PSNR and the MSSIM, from `block_sums`."""
    squared_error, pixels, similarity, windows = sums.sum(axis=0).tolist()
    decibels = -10 * math.log10(squared_error / pixels) if squared_error else math.inf
    return decibels, similarity / windows if windows else math.nan


def has_transparency(image: Image) -> bool:
    return image.shape[2] in (2, 4) and bool(image[..., -1].min() < full_scale(image))


def _scores(
    truth: Image, result: Image, structure: bool, cancel: Cancel | None = None
) -> tuple[float, float]:
    return scores_of(_sums(truth, result, structure, (_TILE_ROWS, _TILE_COLUMNS), cancel))


def _sums(
    truth: Image, result: Image, structure: bool, tile: tuple[int, int], cancel: Cancel | None
) -> NDArray[np.float64]:
    truth, result = np.atleast_3d(truth), np.atleast_3d(result)
    height, width = truth.shape[:2]
    if result.shape[:2] != (height, width):
        raise ValueError(
            f"The truth is {width}×{height} and the result is {result.shape[1]}×{result.shape[0]}, "
            "but scores need one size."
        )
    if structure and min(height, width) < WINDOW:
        raise ValueError(f"An MSSIM needs at least {WINDOW}×{WINDOW} pixels, not {width}×{height}.")
    dtype = np.float64 if np.float64 in (truth.dtype, result.dtype) else np.float32
    colours = 3 if max(truth.shape[2], result.shape[2]) > 2 else 1
    grounds = 2 if has_transparency(truth) or has_transparency(result) else 1
    bell = (_BELL / _BELL.sum()).astype(dtype)

    tiles = [(y, x) for y in range(0, height, tile[0]) for x in range(0, width, tile[1])]
    sums = np.zeros((len(tiles), 4))  # a row for each tile, so that threads cannot reorder the sum

    def score_tile(number: int) -> None:
        y, x = tiles[number]
        part = np.s_[y : y + tile[0] + WINDOW - 1, x : x + tile[1] + WINDOW - 1]
        a, b = (_planes(image[part], colours, grounds, dtype) for image in (truth, result))
        rows, columns = truth[part].shape[:2]
        own = min(rows, tile[0]), min(columns, tile[1])
        sums[number, :2] = _squared_error(a, b, *own), own[0] * own[1] * len(a)
        if structure and min(rows, columns) >= WINDOW:
            moments, recent, scores = (
                np.zeros((*shape, a.shape[2]), dtype) for shape in ((4, 1), (4, 2 * WINDOW), (1, 1))
            )
            totals = np.zeros(columns - WINDOW + 1)
            _similarity(a, b, bell, moments, recent, scores, totals)
            sums[number, 2:] = totals.sum(), (rows - WINDOW + 1) * len(totals) * len(a)

    for_each(score_tile, range(len(tiles)), cancel=cancel)
    return sums


def _planes(image: Image, colours: int, grounds: int, dtype: Any) -> Planes:
    """The colour planes on black, and then, if there are two grounds, on white."""
    rows, columns, channels = image.shape
    planes = empty_planes(colours * grounds, rows, columns, dtype)
    planes[..., columns:] = 0
    on_black, on_white = planes[:colours, :, :columns], planes[colours:, :, :columns]
    white = dtype(full_scale(image))
    on_black[...] = image[..., : 3 if channels > 2 else 1].transpose(2, 0, 1)
    planes[:colours] /= white  # a division gives one value for 8 and 16 bits alike
    if grounds == 2:
        alpha = image[..., -1] / white if channels in (2, 4) else 1
        on_black *= alpha
        np.add(on_black, 1 - alpha, out=on_white)
    return planes


@kernel
def _squared_error(a: Planes, b: Planes, height: int, width: int) -> float:
    totals = np.zeros(width)  # one for each column, so that the loop vectorizes in a fixed order
    for plane in range(len(a)):
        for y in range(height):
            for x in range(width):
                totals[x] += np.float64(a[plane, y, x] - b[plane, y, x]) ** 2
    return float(totals.sum())


@step
def _blurred(line: Row, plane: int, x: int, bell: NDArray[Any], stride: int) -> Vector:
    total = line[plane, x] * bell[0]
    for tap in range(1, WINDOW):
        total = fma(line[plane, x + tap * stride], bell[tap], total)
    return total


@kernel
def _similarity(
    a: Planes, b: Planes, bell: Any, moments: Planes, recent: Planes, scores: Planes, totals: Any
) -> None:
    """Sum SSIM down each column of windows, from the moments of s = a + b − 1 and d = a − b.

    In these terms it takes four blurs instead of five, equal images give exactly 1, and float32
    loses nothing that matters to cancellation.
    """
    stride, inner = a.shape[2], len(totals)
    width = inner + WINDOW - 1
    line, out = row(moments, 0, 0), row(scores, 0, 0)
    for plane in range(len(a)):
        for y in range(a.shape[1]):
            first, second = row(a, y, 0), row(b, y, 0)
            for x in range(0, width, LANES):
                s, d = first[plane, x] + second[plane, x] - 1, first[plane, x] - second[plane, x]
                line[0, x], line[1, x], line[2, x], line[3, x] = s, d, s * s, d * d
            # Each row, once blurred along itself, is stored twice, so any window is in one piece.
            slot, twin = row(recent, y % WINDOW, 0), row(recent, y % WINDOW + WINDOW, 0)
            for moment in range(4):
                for x in range(0, inner, LANES):
                    slot[moment, x] = twin[moment, x] = _blurred(line, moment, x, bell, 1)
            if y < WINDOW - 1:
                continue
            top = row(recent, y % WINDOW + 1, 0)
            for x in range(0, inner, LANES):
                s, d = _blurred(top, 0, x, bell, stride), _blurred(top, 1, x, bell, stride)
                s_variance = _blurred(top, 2, x, bell, stride) - s * s
                d_variance = _blurred(top, 3, x, bell, stride) - d * d
                luminance = 1 - 2 * d * d / ((s + 1) * (s + 1) + d * d + 2 * _C1)
                out[0, x] = luminance * (1 - 2 * d_variance / (s_variance + d_variance + 2 * _C2))
            for x in range(inner):
                totals[x] += scores[0, 0, x]
