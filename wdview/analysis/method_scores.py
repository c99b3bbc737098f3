"""One experiment in depth: every method with its artifacts, and one method at every β."""

from collections.abc import Iterator
from typing import NamedTuple

from wdview.analysis.artifacts import ARTIFACTS
from wdview.analysis.ranking import Experiment, Score, score
from wdview.core.geometry import Rect
from wdview.core.parallel import Cancel

BETAS = tuple(step / 4 for step in range(17))


class MethodScores(NamedTuple):
    method: str  # its id
    psnr: float
    mssim: float
    ringing: float
    staircase: float
    seconds: float


def examine(experiment: Experiment, method: str, cancel: Cancel | None = None) -> MethodScores:
    scored, result = score(experiment, method, cancel=cancel)
    small, settings = experiment.small, experiment.settings
    x, y = settings.axes((small.shape[1], small.shape[0]))
    whole = Rect(0, 0, x.result, y.result)
    ringing, staircase = (
        ARTIFACTS[name].measure(small, result, x, y, whole, settings.border).number()
        for name in ("ringing", "staircase")
    )
    return MethodScores(method, scored.psnr, scored.mssim, ringing, staircase, scored.seconds)


def sweep(
    experiment: Experiment, method: str, cancel: Cancel | None = None
) -> Iterator[tuple[float, Score]]:
    for beta in BETAS:
        yield beta, score(experiment, method, beta=beta, cancel=cancel)[0]
