"""The experiment behind a ranking, made from what the window holds."""

from dataclasses import dataclass

import numpy as np

from wdview.analysis.ranking import Experiment, reduced
from wdview.core.geometry import Axis, Rect
from wdview.files.picture import Picture
from wdview.files.prepare import Preparation
from wdview.gui.source import Origin, Pixels, Source, source_of
from wdview.gui.state import FILE, TRUTH, Comparison, Pane
from wdview.gui.viewer.camera import Ruler, result_rect_of
from wdview.gui.viewer.content import Subject
from wdview.gui.viewer.resample import averaged, size_of, squares

AGAINST_TRUTH = "truth"  # in place of a reduction
_MOST_PIXELS = 40_000_000


def truth_pane(source: Source, comparison: Comparison) -> Pane | None:
    """A pane that holds the right answer: a pattern's own, or else a file beside the source."""
    if source.truth is not None:
        return Pane(TRUTH)
    return next((pane for pane in comparison.shown if pane.content == FILE), None)


@dataclass(frozen=True)
class Trial:
    experiment: Experiment
    source: Source  # the small picture, which knows its truth
    name: str
    reduction: str

    @staticmethod
    def of(subject: Subject, reduction: str) -> "Trial":
        """Use the selected part, or all. Raises `ValueError`. Call it off the GUI thread."""
        source, comparison = subject.source, subject.comparison
        part = comparison.selection or Rect.of_size(source.size)
        pixels, truth = (
            np.ascontiguousarray(subject.pixels[part.slices]),
            truth_pane(source, comparison),
        )
        if reduction == AGAINST_TRUTH and truth is not None:
            experiment = _against(subject, truth, part, pixels)
        else:
            _check_size(part)
            experiment = reduced(pixels, comparison.settings.scale, reduction)
        name = f"{source.name} (ranking)"
        picture = Picture((experiment.small,), name, icc=source.picture.icc)
        small = source_of(
            picture, Origin("memory", name), lambda *place: _truth(experiment, *place)
        )
        return Trial(experiment, small, source.name, reduction)

    def comparison(self, like: Comparison, method: str, beta: float) -> Comparison:
        """A method beside the truth."""
        overlay = like.panes[1].overlay
        return like.but(
            settings=self.experiment.settings,
            panes=(Pane(TRUTH), Pane(method, beta, overlay=overlay)),
            layout="side" if like.layout == "grid" else like.layout,
            preparation=Preparation(),
            selection=None,
            repeat=False,
        )


def _against(subject: Subject, truth: Pane, part: Rect, pixels: Pixels) -> Experiment:
    x, y = subject.axes
    if truth.file is not None and truth.file.size != (x.result, y.result):
        width, height = truth.file.size
        raise ValueError(f"To score against {truth.file.name}, set the size to {width}×{height}.")
    rect = result_rect_of(part, x, y)
    if x.align == "nodes":  # from the part's first sample to its last
        ends = zip((x, y, x, y), (0.5, 0.5, -0.5, -0.5), part, strict=True)
        left, top, right, bottom = (
            int(Ruler.to_source(a).back(edge + half)) for a, half, edge in ends
        )
        rect = Rect(left, top, right + 1, bottom + 1)
    _check_size(rect)
    if min(rect.size) < 11:
        raise ValueError("The result must be at least 11×11 pixels to be scored.")
    settings = subject.comparison.settings.but(size=rect.size, sheet=None)
    if settings.but(size=None).result_size(part.size) == rect.size:
        settings = settings.but(size=None)
    return Experiment(pixels, np.ascontiguousarray(subject.fetch(truth, rect)), settings)


def _check_size(rect: Rect) -> None:
    if rect.width * rect.height > _MOST_PIXELS:
        raise ValueError(f"{rect.width}×{rect.height} is too large to rank. Select a part first.")


def _truth(experiment: Experiment, x: Axis, y: Axis, rect: Rect) -> Pixels:
    """The truth on the grid of any enlargement of the small picture."""
    own = experiment.settings.axes(size_of(experiment.small))
    across, down = (
        Ruler.to_source(mine).inverse().after(Ruler.to_source(other))
        for mine, other in zip(own, (x, y), strict=True)
    )
    fit = averaged if max(across.gain, down.gain) > 1 + 1e-9 else squares
    return fit(experiment.truth, (across, down), rect)
