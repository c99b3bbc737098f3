"""The experiment behind a ranking, made from what the window holds."""

from dataclasses import dataclass, replace

import numpy as np

from wdview.analysis.ranking import Experiment, reduced
from wdview.core.geometry import Axis, Rect
from wdview.files.picture import Picture, Pixels
from wdview.files.pixel_art.prepare import Preparation
from wdview.gui.model.camera import Ruler, result_rect_of
from wdview.gui.model.resample import averaged, is_finer, size_of, squares
from wdview.gui.model.source import Origin, Source, source_of
from wdview.gui.model.state import FILE, TRUTH, Comparison, Pane
from wdview.gui.rendering.content import Subject

_MOST_PIXELS = 40_000_000


def truth_panes(source: Source, comparison: Comparison) -> list[Pane]:
    """What may hold the right answer: a pattern's own truth, and each file beside the source."""
    files = [pane for pane in comparison.shown if pane.content == FILE]
    return files if source.truth is None else [Pane(TRUTH), *files]


@dataclass(frozen=True)
class Trial:
    experiment: Experiment
    source: Source  # the small picture, which knows its truth
    name: str
    reduction: str  # or the truth that stood in for one

    @staticmethod
    def of(subject: Subject, way: str | Pane) -> "Trial":
        """Reduce the selected part or all, or score it against a pane.

        Raises `ValueError`. Call it off the GUI thread.
        """
        source, comparison = subject.source, subject.comparison
        part = comparison.selection or Rect.of_size(source.size)
        pixels = np.ascontiguousarray(subject.pixels[part.slices])
        if isinstance(way, Pane):
            experiment = _against(subject, way, part, pixels)
            shift = " shifted by {}, {}".format(*way.offset) * any(way.offset)
            reduction = f"against {way.label}{shift}" if way.file else "against the truth"
        else:
            _check_size(part)
            experiment, reduction = reduced(pixels, comparison.settings.scale, way), way
        name = f"{source.name} (ranking)"
        picture = Picture((experiment.small,), name, icc=source.picture.icc)
        small = source_of(
            picture, Origin("memory", name), lambda *place: _truth(experiment, *place)
        )
        truth = Picture((experiment.truth,), "Truth", icc=source.picture.icc)
        return Trial(experiment, replace(small, stored_truth=truth), source.name, reduction)

    def comparison(self, like: Comparison, method: str, beta: float) -> Comparison:
        """A method beside the truth."""
        overlay = like.panes[1].overlay
        return like.but(
            settings=self.experiment.settings,
            panes=(Pane(TRUTH), Pane(method, overlay=overlay).but(beta=beta)),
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
    fit = averaged if is_finer((across, down)) else squares
    return fit(experiment.truth, (across, down), rect)
