"""A method's scores in an experiment, and the order that they give over several."""

import math
import time
from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import NamedTuple

from wdview.analysis.ranking.experiments import Experiment
from wdview.analysis.scores import WINDOW, psnr_and_mssim
from wdview.core.catalog.parameters import DEFAULT_BETA
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Rect
from wdview.core.parallel import Cancel
from wdview.core.render import render
from wdview.core.tiles.convert import Image

EXACT_PSNR = 100.0  # what an exact result counts as in a mean, in dB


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


def timed(small: Image, settings: Settings, cancel: Cancel | None) -> tuple[Image, float]:
    """The result, and the seconds that it took once its kernels were compiled."""
    whole = Rect.of_size(settings.result_size((small.shape[1], small.shape[0])))
    render(small, settings, Rect(0, 0, WINDOW, WINDOW).clipped(whole), cancel=cancel)
    start = time.perf_counter()
    return render(small, settings, cancel=cancel), time.perf_counter() - start


def score(
    experiment: Experiment,
    method_id: str,
    *,
    beta: float = DEFAULT_BETA,
    cancel: Cancel | None = None,
) -> tuple[Score, Image]:
    """Enlarge with one method, on any thread. Also returns the result. May raise `Cancelled`."""
    settings = experiment.settings.but(method=method_id, beta=beta)
    if experiment.truth is None:
        raise ValueError("Scores need a truth.")
    result, seconds = timed(experiment.small, settings, cancel)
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
