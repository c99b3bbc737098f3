"""What ``wdview rank`` prints: text, CSV or JSON, each saying how its numbers were made."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from wdview import __version__
from wdview.analysis import scores
from wdview.analysis.ranking import report
from wdview.analysis.ranking.columns import COLUMNS
from wdview.analysis.ranking.experiments import Experiment
from wdview.analysis.ranking.order import TIES, Ranking, scores_in
from wdview.analysis.ranking.rows import Row
from wdview.analysis.ranking.scoring import EXACT_PSNR, Standing, standings
from wdview.analysis.tables import to_csv, to_json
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
_TIED = ("psnr", "mssim", "ringing_mean", "staircase", "edge_width")
_MEASURES = {"ringing_mean": "levels", "staircase": "stairs", "edge_width": "width"}


class ScoredImage(NamedTuple):
    """One image's rows and how they were made, without its pixels."""

    file: str
    reduction: str
    scale: str
    align: str
    small_size: Size
    truth_size: Size
    transparent: bool
    warnings: list[str]
    scores: list[Row]

    @staticmethod
    def of(path: Path, reduction: str, experiment: Experiment, rows: list[Row]) -> "ScoredImage":
        x, y = experiment.axes
        pictures = (pixels for pixels in (experiment.small, experiment.truth) if pixels is not None)
        return ScoredImage(
            file=printable(str(path)),
            reduction=reduction,
            scale=experiment.scale_text,
            align=experiment.settings.align,
            small_size=(x.source, y.source),
            truth_size=(x.result, y.result),
            transparent=any(map(scores.has_transparency, pictures)),
            warnings=experiment.cautions,
            scores=rows,
        )


@dataclass
class Outcome:
    """All that one run found. Fill it first, and then print it."""

    beta: float
    skipped: list[str]  # a sentence for each file that gave no scores
    failed_programs: dict[str, str] = field(default_factory=dict)  # likewise, by the row's id
    images: list[ScoredImage] = field(default_factory=list)
    sweeps: list[list[Row]] = field(default_factory=list)  # these two only for the report
    crops: list[report.Crops] = field(default_factory=list)

    def as_text(self) -> str:
        """The order by PSNR, by MSSIM and by ringing, side by side."""
        ranking, standing = self._ranking, self._standings
        lines = [
            self._how(),
            f"Scores are of the {scores.METHOD}. All numbers are means for one image.",
            f"{report.WITH_TRUTH} The last two are in source pixels.",
            f"{TIES}.",
        ]
        if any(image.transparent for image in self.images):
            lines.append(f"Transparency is {scores.TRANSPARENCY}.")
        if any(one.exact for one in standing.values()):
            lines.append(
                f"* Has exact results. In a mean, they count as {EXACT_PSNR:g} dB or more."
            )
        width = max(len("by ringing"), *map(len, standing))
        measures = dict(_MEASURES)
        if COLUMNS["new_colours"] in ranking.columns:
            measures["new_colours"] = "colours"
        titles = "".join(f"{title:>8}" for title in measures.values())
        lines += [
            "",
            f"    {'by PSNR':{width}} {'dB':>8}  {'ms':>8}      {'by MSSIM':{width}}   MSSIM"
            f"      {'by ringing':{width}}{titles}",
        ]
        by_psnr = list(standing.values())
        by_mssim = sorted(by_psnr, key=lambda one: one.mssim_rank)
        by_ringing = ranking.marked("ringing_mean")
        for n, (a, b, (c, tied)) in enumerate(zip(by_psnr, by_mssim, by_ringing, strict=True)):
            psnr_mark, mssim_mark = (
                "≈" if n and order[n - 1].method in ranking.ties(key)[order[n].method] else " "
                for key, order in (("psnr", by_psnr), ("mssim", by_mssim))
            )
            numbers = "".join(f"{COLUMNS[key].text(c.numbers[key]):>8}" for key in measures)
            lines.append(
                f"{a.psnr_rank:2}{psnr_mark} {a.method:{width}} {a.psnr:8.3f}"
                f"{'*' if a.exact else ' '} {a.seconds * 1000:8.1f}  "
                f"{b.mssim_rank:2}{mssim_mark} {b.method:{width}} {b.mssim:7.4f}  "
                f"{n + 1:2}{'≈' if tied else ' '} {c.entrant.id:{width}}{numbers}"
            )
        return "\n".join(lines) + "\n"

    def as_csv(self) -> str:
        """A line for each method or program. Later versions only add columns at the end."""
        about = {
            "images": len(self.images),
            "skipped": len(self.skipped),
            "reduction": _distinct(image.reduction for image in self.images),
            "scale": _distinct(image.scale for image in self.images),
            "align": _distinct(image.align for image in self.images),
            "beta": self.beta,
            "scored": scores.METHOD,
        }
        lines = []
        for scored, measured in self._lines():
            flat = {k: " ".join(v) if isinstance(v, list) else v for k, v in measured.items()}
            lines.append(scored | about | flat)
        return to_csv(lines)

    def as_json(self) -> str:
        """An infinite PSNR is null, and so is a measure that cannot be told."""
        images = [
            image._asdict() | {"scores": [{"method": r.entrant.id} | r.numbers for r in rows]}
            for image, rows in zip(self.images, self._kept_rows(), strict=True)
        ]
        return to_json(
            {
                "version": 1,
                "beta": self.beta,
                "border": "edge",
                "scored": scores.METHOD,
                "transparency": scores.TRANSPARENCY,
                "ranking": [scored | measured for scored, measured in self._lines()],
                "images": images,
                "skipped": self.skipped,
                "failed_programs": list(self.failed_programs.values()),
                "warnings": self._warnings(),
            }
        )

    def as_html(self) -> str:
        title = (
            Path(self.images[0].file).name
            if len(self.images) == 1
            else f"{len(self.images)} images"
        )
        cautions = [*self._warnings(), *self.skipped, *self.failed_programs.values()]
        path = Ranking(self.sweeps).rows
        return report.as_html(
            title, self._how(), cautions, self._ranking, "psnr", path, self.crops, __version__
        )

    def _kept_rows(self) -> list[list[Row]]:
        """Means over different images cannot be compared, so a program that ever failed is out."""
        return [
            [row for row in image.scores if row.entrant.id not in self.failed_programs]
            for image in self.images
        ]

    @cached_property
    def _ranking(self) -> Ranking:
        return Ranking(self._kept_rows())

    @cached_property
    def _standings(self) -> dict[str, Standing]:
        found = standings(scores_in(row) for rows in self._kept_rows() for row in rows)
        return {one.method: one for one in found}

    def _lines(self) -> Iterable[tuple[dict[str, Any], dict[str, Any]]]:
        """For each row, best PSNR first: its scores, and its measures and ties."""
        rows = {row.entrant.id: row for row in self._ranking.rows}
        for method, standing in self._standings.items():
            row = rows[method]
            scored = {"method": method, "name": row.entrant.name} | standing._asdict()
            measured = {key: value for key, value in row.numbers.items() if key not in scored}
            ties = {f"{key}_ties": self._ranking.ties(key)[method] for key in _TIED}
            yield scored, {"kind": row.entrant.kind, **measured, **ties}

    def _how(self) -> str:
        images = self.images
        count = "1 image" if len(images) == 1 else f"{len(images)} images"
        if self.skipped:
            count += f" ({len(self.skipped)} skipped)"
        return (
            f"{count}, {_distinct(_SMALL_IMAGE[image.reduction] for image in images)}; "
            f"scale {_distinct(image.scale for image in images)}, "
            f"{_distinct(image.align for image in images)} alignment, edge border, "
            f"β = {self.beta:g}."
        )

    def _warnings(self) -> list[str]:
        return [f"{image.file}: {warning}" for image in self.images for warning in image.warnings]


def _distinct(words: Iterable[str]) -> str:
    return " or ".join(dict.fromkeys(words))
