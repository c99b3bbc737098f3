"""Experiments that hold a method's enlargement to a known truth, and rankings made from them."""

import math
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from statistics import fmean
from typing import NamedTuple

import numpy as np

from wdview.analysis.reduction import shrink
from wdview.analysis.scores import WINDOW, psnr_and_mssim
from wdview.core.catalog.parameters import DEFAULT_BETA
from wdview.core.catalog.settings import MAX_SCALE, Settings
from wdview.core.geometry import Align, Rect, Size, scaled_length
from wdview.core.parallel import Cancel
from wdview.core.render import render
from wdview.core.tiles.convert import Image

REDUCTIONS = ("decimate", "box", "lanczos")
EXACT_PSNR = 100.0  # what an exact result counts as in a mean, in dB
Scale = float | tuple[float, float]


@dataclass(frozen=True, eq=False)
class Experiment:
    """`settings` enlarge `small` to exactly the size of `truth`, and onto its pixels."""

    small: Image
    truth: Image
    settings: Settings


class Score(NamedTuple):
    method: str  # its id
    psnr: float  # dB; infinite if the result is the truth
    mssim: float
    seconds: float  # of the enlargement alone, with its kernels compiled


class Standing(NamedTuple):
    """A method's means over some experiments. Methods with equal scores share a rank."""

    method: str
    psnr: float  # infinite only if every result is exact
    psnr_rank: int
    mssim: float
    mssim_rank: int
    seconds: float
    exact: int  # how many results equal their truth


def settings_for(scale: Scale, reduction: str) -> Settings:
    """The scale and the alignment that undo a reduction. Raises `ValueError`.

    Decimating keeps points, which is the `nodes` alignment; filtering keeps areas, `pixels`.
    """
    if reduction not in REDUCTIONS:
        raise ValueError(f"The reduction must be decimate, box or lanczos, not {reduction!r}.")
    settings = Settings.of(scale=scale, align="nodes" if reduction == "decimate" else "pixels")
    if max(settings.scale) == 1:
        raise ValueError("Ranking needs a scale above 1.")
    if reduction == "decimate" and not all(d.is_integer() for d in settings.scale):
        raise ValueError("Decimating needs a whole scale. Choose the box or Lanczos reduction.")
    return settings


def reduced(image: Image, scale: Scale, reduction: str) -> Experiment:
    """Take `image` as the truth, cropped at the right and the bottom to fit the scale."""
    settings = settings_for(scale, reduction)
    ends = 1 if settings.align == "nodes" else 0
    width, height = (
        math.floor((n - ends) / Fraction(str(d))) + ends
        for n, d in zip(_size(image), settings.scale, strict=True)
    )
    least = [_least_length(d, settings.align) for d in settings.scale]
    if image.shape[1] < least[0] or image.shape[0] < least[1]:
        raise ValueError(
            f"The image is {_named(_size(image))}, too small to score at this scale: "
            f"it must be at least {least[0]}×{least[1]}."
        )
    truth = _checked(image[Rect.of_size(settings.result_size((width, height))).slices])
    if reduction == "decimate":
        small = truth[:: int(settings.scale[1]), :: int(settings.scale[0])].copy()
    else:
        small = shrink(truth, (width, height), "box" if reduction == "box" else "lanczos")
    return Experiment(small, truth, settings)


def against(image: Image, truth: Image, align: Align | None = None) -> Experiment:
    """Hold enlargements of `image` to a larger `truth` of the same picture.

    Without `align`, the sizes decide: d(n − 1) + 1 for a whole d is `nodes`, and any other size of
    the same shape is `pixels`. Under `nodes`, the truth is cropped to the image's last sample.
    """
    small, large = _size(image), _size(truth)
    sizes = f"The truth is {_named(large)} and the image is {_named(small)}"
    if small == large or any(n > m for n, m in zip(small, large, strict=True)):
        raise ValueError(f"{sizes}, but the truth must be the larger.")
    if any(m > n * MAX_SCALE for n, m in zip(small, large, strict=True)):
        raise ValueError(f"{sizes}, but the scale cannot be above {MAX_SCALE}.")

    def whole_scales(wanted: Align) -> list[int]:
        scales = range(2, MAX_SCALE + 1)
        return [d for d in scales if tuple(scaled_length(n, d, wanted) for n in small) == large]

    if align is None:
        align = "nodes" if whole_scales("nodes") and not whole_scales("pixels") else "pixels"
    if align == "nodes":
        scales = [d for d in range(2, MAX_SCALE + 1) if tuple(-(-m // d) for m in large) == small]
        if not scales:
            raise ValueError(f"{sizes}, which no whole scale fits under the nodes alignment.")
        settings = Settings.of(scale=(whole_scales("nodes") or scales)[0], align="nodes")
        truth = truth[Rect.of_size(settings.result_size(small)).slices]
    elif not _same_shape(small, large):
        raise ValueError(f"{sizes}, but they must have the same shape.")
    else:
        settings = Settings.of(size=large)
    if min(_size(truth)) < WINDOW:
        raise ValueError(
            f"The truth is {_named(_size(truth))}, too small to score: "
            f"it must be at least {WINDOW}×{WINDOW}."
        )
    return Experiment(_checked(image), _checked(truth), settings)


def score(
    experiment: Experiment,
    method_id: str,
    *,
    beta: float = DEFAULT_BETA,
    cancel: Cancel | None = None,
) -> tuple[Score, Image]:
    """Enlarge with one method, on any thread. Also returns the result. May raise `Cancelled`."""
    settings = experiment.settings.but(method=method_id, beta=beta)
    render(experiment.small, settings, Rect(0, 0, WINDOW, WINDOW), cancel=cancel)  # compiles
    start = time.perf_counter()
    result = render(experiment.small, settings, cancel=cancel)
    seconds = time.perf_counter() - start
    psnr, mssim = psnr_and_mssim(experiment.truth, result, cancel)
    return Score(settings.method, psnr, mssim, seconds), result


def standings(scores: Iterable[Score]) -> list[Standing]:
    """Average each method's scores and rank the methods, best PSNR first.

    An infinite PSNR would swamp a mean, and one blank image would tie every method. So it counts
    as `EXACT_PSNR`, or as the best finite score if that is higher.
    """
    by_method: dict[str, list[Score]] = {}
    ceiling = EXACT_PSNR
    for one in scores:
        by_method.setdefault(one.method, []).append(one)
        ceiling = max(ceiling, one.psnr) if math.isfinite(one.psnr) else ceiling
    unranked = [_means(group, ceiling) for group in by_method.values()]
    ranked = [
        one._replace(
            psnr_rank=1 + sum(other.psnr > one.psnr for other in unranked),
            mssim_rank=1 + sum(other.mssim > one.mssim for other in unranked),
        )
        for one in unranked
    ]
    return sorted(ranked, key=lambda one: one.psnr_rank)


def _means(scores: Sequence[Score], ceiling: float) -> Standing:
    exact = sum(one.psnr == math.inf for one in scores)
    return Standing(
        method=scores[0].method,
        psnr=fmean(min(one.psnr, ceiling) for one in scores) if exact < len(scores) else math.inf,
        psnr_rank=0,
        mssim=fmean(one.mssim for one in scores),
        mssim_rank=0,
        seconds=fmean(one.seconds for one in scores),
        exact=exact,
    )


def _least_length(scale: float, align: Align) -> int:
    """The shortest side that, once cropped to fit, holds an MSSIM window and two samples."""
    ends = 1 if align == "nodes" else 0
    samples = next(n for n in range(2, WINDOW + 1) if scaled_length(n, scale, align) >= WINDOW)
    return math.ceil((samples - ends) * Fraction(str(scale))) + ends


def _same_shape(small: Size, large: Size) -> bool:
    """Whether one scale takes `large` to `small`, if each side may be rounded by under a pixel."""
    (w, h), (big_w, big_h) = small, large
    return (w - 1) * big_h < (h + 1) * big_w and (h - 1) * big_w < (w + 1) * big_h


def _checked(image: Image) -> Image:
    if image.dtype.kind == "f" and not np.isfinite(image).all():
        raise ValueError("The image holds NaN or infinite values, which cannot be scored.")
    return np.ascontiguousarray(image)


def _size(image: Image) -> Size:
    return image.shape[1], image.shape[0]


def _named(size: Size) -> str:
    return f"{size[0]}×{size[1]}"
