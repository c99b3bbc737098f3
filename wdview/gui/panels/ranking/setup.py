"""The experiment behind a ranking, and its rows, made from what the window holds."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from wdview.analysis.ranking.experiments import (
    REDUCTIONS,
    Experiment,
    reduced,
    scale_for_ranking,
)
from wdview.analysis.ranking.rows import Entrant
from wdview.core.geometry import Axis, Rect
from wdview.core.parallel import Cancel
from wdview.files.errors import printable
from wdview.files.picture import Picture, Pixels
from wdview.files.pixel_art.prepare import Preparation
from wdview.files.programs.commands import Program
from wdview.files.programs.running import enlarge_with
from wdview.gui.controls.programs import program_in
from wdview.gui.model.camera import Ruler, result_rect_of
from wdview.gui.model.edits import method_groups
from wdview.gui.model.resample import averaged, is_finer, size_of, squares
from wdview.gui.model.source import Origin, Source, source_of
from wdview.gui.model.state import FILE, ORIGINAL, TRUTH, Comparison, Pane
from wdview.gui.rendering.content import Subject

AS_IT_IS = "none"  # in place of a reduction: enlarge the picture itself, with no truth
Way = str | Pane  # a reduction, `AS_IT_IS`, or the pane that holds the truth
WAYS = {
    "box": "Reduce by box average",
    "decimate": "Reduce by decimating",
    "lanczos": "Reduce by Lanczos",
    AS_IT_IS: "Measure as it is, without a truth",
}
_MOST_PIXELS = 40_000_000


def file_panes(comparison: Comparison) -> list[Pane]:
    """Each file that shows in a pane, once. A program's result is that program's row."""
    files = (pane for pane in comparison.shown if pane.content == FILE and not program_in(pane))
    return list(
        {pane.file: Pane(FILE, file=pane.file, offset=pane.offset) for pane in files}.values()
    )


def truth_panes(source: Source, comparison: Comparison) -> list[Pane]:
    """What may hold the right answer: the source's own truth, and each file beside the source."""
    return ([] if source.truth is None else [Pane(TRUTH)]) + file_panes(comparison)


@dataclass(frozen=True)
class Plan:
    """What will be done for the way that was asked for. It is quick to make."""

    subject: Subject
    way: Way
    scale: tuple[float, float]
    why: str = ""  # a sentence, if that is not what was asked for

    @staticmethod
    def of(subject: Subject, way: Way) -> "Plan":
        plan = Plan(subject, way, subject.comparison.settings.scale)
        if not plan.reduces or max(plan.scale) == 1:
            return plan
        size, scale = plan.part.size, scale_for_ranking(plan.part.size, plan.scale)
        if scale is None:
            why = "{}×{} pixels are too few to reduce and score, so there is no PSNR.".format(*size)
            return replace(plan, way=AS_IT_IS, why=why)
        if scale == plan.scale:
            return plan
        left = (int(n // d) for n, d in zip(size, plan.scale, strict=True))
        why = "Ranked at {:g}×: your scale would leave only {}×{} pixels, too few to score."
        return replace(plan, scale=scale, why=why.format(scale[0], *left))

    @property
    def reduces(self) -> bool:
        return self.way in REDUCTIONS

    @property
    def part(self) -> Rect:
        """Of the source."""
        return self.subject.comparison.selection or Rect.of_size(self.subject.source.size)

    @property
    def result_part(self) -> Rect:
        x, y = self.subject.axes
        if x.align == "pixels":
            return result_rect_of(self.part, x, y)
        ends = zip((x, y, x, y), (0.5, 0.5, -0.5, -0.5), self.part, strict=True)
        left, top, right, bottom = (
            int(Ruler.to_source(axis).back(edge + half)) for axis, half, edge in ends
        )
        return Rect(left, top, right + 1, bottom + 1)  # from the part's first sample to its last

    def entrants(self) -> list[Entrant]:
        """Every method, each pane with parameters of its own, and the files that can be judged."""
        methods = (method for group in method_groups().values() for method in group)
        found = [Entrant.of_method(method.id) for method in methods]
        for pane in self.subject.comparison.shown:
            values = tuple((p.name, pane.values[p.name]) for p in pane.parameters)
            if any(pane.values[p.name] != p.default for p in pane.parameters):
                found.append(Entrant(pane.label, pane.label, "method", pane.content, values))
        for pane in self._files():
            if self._why_left_out(pane) == "":
                name = pane.label
                while name in (entrant.id for entrant in found):
                    name += "′"
                make = partial(_file_pixels, self.subject, pane, self.result_part)
                found.append(Entrant(name, name, "file", values=(("pane", pane),), make=make))
        return list(dict.fromkeys(found))

    def cautions(self) -> list[str]:
        return list(filter(None, (self.why, *map(self._why_left_out, self._files()))))

    def _files(self) -> list[Pane]:
        return [pane for pane in file_panes(self.subject.comparison) if pane != self.way]

    def _why_left_out(self, pane: Pane) -> str:
        size, (x, y) = self.subject.owner(pane).size, self.subject.axes
        if self.reduces:
            return f"{pane.label} did not enlarge the reduced copy. Choose “{WAYS[AS_IT_IS]}”."
        if size != (x.result, y.result):
            return "To rank {}, set the size to {}×{}.".format(pane.label, *size)
        return ""


def program_entrant(name: str, command: str) -> Entrant:
    def make(experiment: Experiment, cancel: Cancel | None) -> Pixels:
        program = Program(name, command)
        return enlarge_with(program, experiment.small, experiment.settings, cancel=cancel)

    shown = printable(name)
    return Entrant(f"program {shown}", shown, "program", values=(("command", command),), make=make)


@dataclass(frozen=True)
class Setup:
    """A plan carried out: the experiment, and what it takes to show and to describe it."""

    experiment: Experiment
    source: Source  # the small picture, which knows its truth
    name: str
    reduction: str  # or the truth that stood in for one

    @staticmethod
    def of(plan: Plan) -> "Setup":
        """Raises `ValueError`. Call it off the GUI thread."""
        source, way, asked = plan.subject.source, plan.way, plan.subject.comparison.settings
        rect = plan.part if plan.reduces else plan.result_part
        if rect.width * rect.height > _MOST_PIXELS:
            raise ValueError(
                f"{rect.width}×{rect.height} is too large to rank. Select a part first."
            )
        pixels = np.ascontiguousarray(plan.subject.pixels[plan.part.slices])
        if isinstance(way, str) and plan.reduces:
            experiment = reduced(pixels, plan.scale, way)
            own = experiment.settings
            experiment = replace(
                experiment,
                settings=asked.but(scale=own.scale, size=None, sheet=None, align=own.align),
            )
        else:
            experiment = _unreduced(plan, pixels)
        experiment = replace(experiment, pixel_art=source.traits.pixel_art)
        name = f"{source.name} (ranking)"
        small = in_memory(experiment.small, name, source)
        if experiment.truth is not None:
            stored = Picture((experiment.truth,), "Truth", icc=source.picture.icc)
            fitted = partial(_truth, experiment, experiment.truth)
            small = replace(small, truth=fitted, stored_truth=stored)
        return Setup(experiment, small, source.name, way if isinstance(way, str) else against(way))

    @property
    def how(self) -> str:
        """The experiment, in a sentence."""
        x, y = self.experiment.axes
        made = WAYS.get(self.reduction, "").replace("Reduce", "reduced")
        made = "without a truth" if self.reduction == AS_IT_IS else made or self.reduction
        unusual = Comparison(self.experiment.settings).unusual
        sizes = f"{x.source}×{y.source} → {x.result}×{y.result}"
        return f"{', '.join([sizes, made, *unusual])}."

    def comparison(self, like: Comparison, pane: Pane) -> Comparison:
        """A pane beside the truth, or beside the source where there is none."""
        first = Pane(ORIGINAL if self.experiment.truth is None else TRUTH)
        return like.but(
            settings=self.experiment.settings,
            panes=(first, pane.but(overlay=like.panes[1].overlay)),
            layout="side" if like.layout == "grid" else like.layout,
            preparation=Preparation(),
            selection=None,
            repeat=False,
        )


def against(truth: Pane) -> str:
    shift = " shifted by {}, {}".format(*truth.offset) if any(truth.offset) else ""
    return f"against {truth.label}{shift}" if truth.file else "against the truth"


def in_memory(pixels: Pixels, name: str, like: Source) -> Source:
    return source_of(Picture((pixels,), name, icc=like.picture.icc), Origin("memory", name))


def _unreduced(plan: Plan, pixels: Pixels) -> Experiment:
    subject, rect, (x, y) = plan.subject, plan.result_part, plan.subject.axes
    settings = subject.comparison.settings.but(size=rect.size, sheet=None)
    if settings.but(size=None).result_size(plan.part.size) == rect.size:
        settings = settings.but(size=None)
    if not isinstance(truth := plan.way, Pane):
        return Experiment(pixels, None, settings)
    if truth.file is not None and truth.file.size != (x.result, y.result):
        width, height = truth.file.size
        raise ValueError(f"To score against {truth.file.name}, set the size to {width}×{height}.")
    if min(rect.size) < 11:
        raise ValueError("The result must be at least 11×11 pixels to be scored.")
    return Experiment(pixels, np.ascontiguousarray(subject.fetch(truth, rect)), settings)


def _file_pixels(subject: Subject, pane: Pane, rect: Rect, *_: object) -> Pixels:
    return np.ascontiguousarray(subject.fetch(pane, rect))


def _truth(experiment: Experiment, truth: Pixels, x: Axis, y: Axis, rect: Rect) -> Pixels:
    """The truth on the grid of any enlargement of the small picture."""
    own = experiment.settings.axes(size_of(experiment.small))
    across, down = (
        Ruler.to_source(mine).inverse().after(Ruler.to_source(other))
        for mine, other in zip(own, (x, y), strict=True)
    )
    fit = averaged if is_finer((across, down)) else squares
    return fit(truth, (across, down), rect)
