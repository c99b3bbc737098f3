"""What ``wdview rank`` prints: text, CSV or JSON, each saying how its scores were made."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from wdview.analysis import scores
from wdview.analysis.ranking import EXACT_PSNR, Experiment, Score, Standing, standings
from wdview.analysis.tables import to_csv, to_json
from wdview.core.catalog.registry import find_method
from wdview.core.geometry import Size
from wdview.files.errors import printable

_SMALL_IMAGE = {
    "decimate": "decimated",
    "box": "reduced by box means",
    "lanczos": "reduced with Lanczos",
    "drawn": "drawn at both sizes",
    "drawn-aliased": "drawn at both sizes, the small one aliased",
    "given": "held to a given truth",
}


class Trial(NamedTuple):
    """One image's scores and how they were made, without its pixels."""

    file: str
    reduction: str
    scale: str
    align: str
    small_size: Size
    truth_size: Size
    transparent: bool
    scores: list[Score]

    @staticmethod
    def of(path: Path, reduction: str, experiment: Experiment, results: list[Score]) -> "Trial":
        small, truth, settings = experiment.small, experiment.truth, experiment.settings
        size = small.shape[1], small.shape[0]
        x, y = settings.axes(size)
        scale = (x.scale, y.scale) if settings.size else settings.scale
        return Trial(
            file=printable(str(path)),
            reduction=reduction,
            scale="x".join(dict.fromkeys(f"{d:.4g}" for d in scale)),
            align=settings.align,
            small_size=size,
            truth_size=(x.result, y.result),
            transparent=scores.has_transparency(small) or scores.has_transparency(truth),
            scores=results,
        )


def as_text(trials: list[Trial], skipped: list[str], beta: float) -> str:
    """The ranking by PSNR and the ranking by MSSIM, side by side."""
    by_psnr = _standings(trials)
    by_mssim = sorted(by_psnr, key=lambda one: one.mssim_rank)
    width = max(len("by MSSIM"), *(len(one.method) for one in by_psnr))
    count = "1 image" if len(trials) == 1 else f"{len(trials)} images"
    if skipped:
        count += f" ({len(skipped)} skipped)"
    lines = [
        f"{count}, "
        f"{_distinct(_SMALL_IMAGE[trial.reduction] for trial in trials)}; "
        f"scale {_distinct(trial.scale for trial in trials)}, "
        f"{_distinct(trial.align for trial in trials)} alignment, edge border, β = {beta:g}.",
        f"Scores are of the {scores.METHOD}. All figures are means for one image.",
    ]
    if any(trial.transparent for trial in trials):
        lines.append(f"Transparency is {scores.TRANSPARENCY}.")
    if any(one.exact for one in by_psnr):
        lines.append(f"* Has exact results. In a mean, they count as {EXACT_PSNR:g} dB or more.")
    lines += ["", f"    {'by PSNR':{width}} {'dB':>8}  {'ms':>8}      {'by MSSIM':{width}}   MSSIM"]
    for a, b in zip(by_psnr, by_mssim, strict=True):
        lines.append(
            f"{a.psnr_rank:2}  {a.method:{width}} {a.psnr:8.3f}{'*' if a.exact else ' '} "
            f"{a.seconds * 1000:8.1f}  {b.mssim_rank:2}  {b.method:{width}} {b.mssim:7.4f}"
        )
    return "\n".join(lines) + "\n"


def as_csv(trials: list[Trial], skipped: list[str], beta: float) -> str:
    """A row for each method."""
    about = {
        "images": len(trials),
        "skipped": len(skipped),
        "reduction": _distinct(trial.reduction for trial in trials),
        "scale": _distinct(trial.scale for trial in trials),
        "align": _distinct(trial.align for trial in trials),
        "beta": beta,
        "scored": scores.METHOD,
    }
    return to_csv([row | about for row in _rows(trials)])


def as_json(trials: list[Trial], skipped: list[str], beta: float) -> str:
    """An infinite PSNR is null."""
    images = [{**t._asdict(), "scores": [one._asdict() for one in t.scores]} for t in trials]
    return to_json(
        {
            "version": 1,
            "beta": beta,
            "border": "edge",
            "scored": scores.METHOD,
            "transparency": scores.TRANSPARENCY,
            "ranking": _rows(trials),
            "images": images,
            "skipped": skipped,
        }
    )


def _standings(trials: list[Trial]) -> list[Standing]:
    return standings(one for trial in trials for one in trial.scores)


def _rows(trials: list[Trial]) -> list[dict[str, Any]]:
    return [
        {"method": one.method, "name": find_method(one.method).name} | one._asdict()
        for one in _standings(trials)
    ]


def _distinct(words: Iterable[str]) -> str:
    return " or ".join(dict.fromkeys(words))
