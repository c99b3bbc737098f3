"""One row of a ranking: a method, a file or another program, scored and measured."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from wdview.analysis.artifacts import ARTIFACTS
from wdview.analysis.measures.tracing import mean_of
from wdview.analysis.ranking.columns import COLUMNS
from wdview.analysis.ranking.experiments import Experiment
from wdview.analysis.ranking.scoring import timed
from wdview.analysis.scores import WINDOW, block_sums, scores_of
from wdview.core.catalog.parameters import DEFAULT_BETA
from wdview.core.catalog.registry import find_method
from wdview.core.geometry import Rect
from wdview.core.parallel import Cancel, check
from wdview.core.tiles.convert import Image, full_scale

BETAS = tuple(step / 4 for step in range(17))
MEASURED = {"ringing": "ringing_mean", "staircase": "staircase", "edge-width": "edge_width"}
Blocks = NDArray[np.float64]  # a row for each block of the result: a sum, and how many it sums


@dataclass(frozen=True)
class Entrant:
    """What makes a row's result. A method has `method`, and the others have `make`."""

    id: str
    name: str
    kind: Literal["method", "file", "program"] = "method"
    method: str = ""
    values: tuple[tuple[str, Any], ...] = ()  # of the method's parameters
    make: Callable[[Experiment, Cancel | None], Image] | None = field(default=None, compare=False)

    @staticmethod
    def of_method(method_id: str, beta: float = DEFAULT_BETA) -> "Entrant":
        method = find_method(method_id)
        values = (("beta", beta),) if method.has("beta") else ()
        return Entrant(method.id, method.name, "method", method.id, values)

    @property
    def beta(self) -> float | None:
        return dict(self.values).get("beta")


@dataclass(frozen=True, eq=False)
class Row:
    entrant: Entrant
    numbers: dict[str, float]  # for each of `COLUMNS`; NaN where it cannot be told
    blocks: dict[str, Blocks] = field(default_factory=dict)  # for those that can be resampled
    crop: Image | None = None  # of `Experiment.detail`

    @property
    def has_truth(self) -> bool:
        return not math.isnan(self.numbers["psnr"])

    def plain(self) -> dict[str, Any]:
        """For CSV and JSON."""
        entrant = self.entrant
        about = {"method": entrant.id, "name": entrant.name, "kind": entrant.kind}
        return about | {"beta": entrant.beta} | self.numbers


def examine(
    experiment: Experiment, entrant: Entrant, cancel: Cancel | None = None
) -> tuple[Row, Image]:
    """Make, score and measure one result, on any thread. May raise `Cancelled`."""
    if entrant.make is None:
        settings = experiment.settings.but(method=entrant.method, **dict(entrant.values))
        result, seconds = timed(experiment.small, settings, cancel)
    else:
        start = time.perf_counter()
        result = entrant.make(experiment, cancel)
        seconds = time.perf_counter() - start if entrant.kind == "program" else math.nan
    numbers, blocks = assess(experiment, result, cancel)
    crop = result[experiment.detail.slices].copy()
    return Row(entrant, numbers | {"seconds": seconds}, blocks, crop), result


def assess(
    experiment: Experiment, result: Image, cancel: Cancel | None = None
) -> tuple[dict[str, float], dict[str, Blocks]]:
    """All that can be told from a result's pixels, in whole and block by block."""
    small, truth, (x, y) = experiment.small, experiment.truth, experiment.axes
    numbers, blocks = dict.fromkeys(COLUMNS, math.nan), {}
    # Some 64 blocks, each wide enough to be nearly independent of its neighbours.
    side = min(max(math.isqrt(x.result * y.result // 64), 16, round(4 * x.scale)), 256)
    across, down = -(-x.result // side), -(-y.result // side)
    if truth is not None and min(x.result, y.result) >= WINDOW:
        sums = block_sums(truth, result, side, cancel)
        numbers["psnr"], numbers["mssim"] = scores_of(sums)
        blocks["psnr"], blocks["mssim"] = sums[:, :2], sums[:, 2:]
    whole, border = Rect(0, 0, x.result, y.result), experiment.settings.border
    for name, key in MEASURED.items():
        check(cancel)
        measure = ARTIFACTS[name].measure(small, result, x, y, whole, border, truth)
        columns, rows, values, _ = measure.samples()
        numbers[key] = mean_of(values, measure.power)
        block = (rows // side * across + columns // side).astype(np.int64)
        totals = [np.bincount(block, w, across * down) for w in (values**measure.power, None)]
        blocks[key] = np.stack(totals, axis=1).astype(np.float64)
        if name == "ringing":
            numbers["ringing_worst"] = measure.number()
    if experiment.pixel_art:
        numbers["new_colours"] = len(np.setdiff1d(_colours(result), _colours(small), True))
    return numbers, blocks


def sweep(experiment: Experiment, method: str, cancel: Cancel | None = None) -> Iterator[Row]:
    """One method at each β."""
    for beta in BETAS:
        entrant = Entrant(
            f"{method} β={beta:g}", f"β = {beta:g}", "method", method, (("beta", beta),)
        )
        yield examine(experiment, entrant, cancel)[0]


def _colours(image: Image) -> NDArray[np.uint32]:
    """The distinct visible colours, as 8-bit RGBA."""
    channels = image.shape[2]
    if image.dtype != np.uint8:
        image = np.rint(image * np.float32(255 / full_scale(image))).clip(0, 255).astype(np.uint8)
    rgba = np.full((*image.shape[:2], 4), 255, np.uint8)
    rgba[..., :3] = image[..., : 3 if channels > 2 else 1]
    if channels in (2, 4):
        rgba[..., 3] = image[..., -1]
    return np.unique(rgba.view(np.uint32)[..., 0][rgba[..., 3] > 0])
