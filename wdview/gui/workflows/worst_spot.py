"""Taking the camera from one of a map's worst spots to the next."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary, ref

from wdview.core.parallel import Cancel, Progress
from wdview.gui.controls.reporting import Reporter
from wdview.gui.model.document import Document
from wdview.gui.model.state import TRUTH, Pane
from wdview.gui.rendering.content import Subject

if TYPE_CHECKING:
    from wdview.analysis.worst_spots import Spot

_CLOSE = 24  # device pixels across a source pixel, at least, once the camera is there


@dataclass
class _Tour:
    """The spots of one map of one result, and how far the user has come."""

    about: object
    spots: list[Spot] | None = None  # None while they are searched for
    place: int = 0


_tours: WeakKeyDictionary[Document, _Tour] = WeakKeyDictionary()


def go_to_worst_spot(document: Document, reporter: Reporter, by: int = 1) -> None:
    """Go to the worst spot in the whole result, or `by` spots on from the last one.

    It follows a pane that shows a map. With no map on, it turns on ringing.
    """
    if document.source is None:
        return
    pane = _mapped_pane(document)
    subject = Subject(document.source, document.session.frame, document.comparison)
    about, tour = _about(document, pane), _tours.get(document)
    if tour is not None and tour.about == about:
        tour.place += by
        _show(document, reporter, pane, tour)
        return
    tour = _tours[document] = _Tour(about)
    document.update(playing=False)

    def search(progress: Progress, cancel: Cancel) -> list[Spot]:
        from wdview.analysis.artifacts import ARTIFACTS
        from wdview.analysis.worst_spots import worst_spots

        return worst_spots(
            ARTIFACTS[pane.overlay],
            subject.pixels,
            *subject.axes,
            subject.comparison.settings.border,
            partial(subject.fetch, pane, cancel=cancel),
            partial(subject.fetch, Pane(TRUTH)) if subject.has_truth else None,
            progress=progress,
            cancel=cancel,
        )

    def arrive(spots: list[Spot]) -> None:
        tour.spots = spots
        if _tours.get(document) is tour and _about(document, pane) == about:
            _show(document, reporter, pane, tour)

    def end() -> None:
        if tour.spots is None:  # cancelled, or failed: the next key searches again
            tour.about = None

    task = reporter.task("Searching", search)
    task.done.connect(arrive)
    task.ended.connect(end)
    task.start()


def _mapped_pane(document: Document) -> Pane:
    shown, fallback = document.comparison.shown, document.result_pane
    order = document.session.active, *range(len(shown))
    index = next((i for i in order if shown[i].overlay not in ("", "directions")), None)
    if index is None:
        index = document.session.active if fallback is None else fallback
        document.change_pane("overlay", index, overlay="ringing")
    return document.comparison.panes[index]


def _about(document: Document, pane: Pane) -> object:
    """All that the spots depend on. It does not keep a closed picture in memory."""
    source = document.source and ref(document.source)
    return source, document.session.frame, document.comparison.settings, pane


def _show(document: Document, reporter: Reporter, pane: Pane, tour: _Tour) -> None:
    view, spots = document.view, tour.spots
    if view is None or spots is None:
        return
    from wdview.analysis.artifacts import ARTIFACTS

    artifact = ARTIFACTS[pane.overlay]
    if not spots:
        reporter.status.tell(
            f"The {artifact.name.lower()} map of {pane.label} has no spot to go to."
        )
        return
    tour.place = min(max(tour.place, 0), len(spots) - 1)
    x, y, value = spots[tour.place]
    reporter.status.tell(
        f"{artifact.name} of {pane.label}, spot {tour.place + 1} of {len(spots)}: "
        f"{value:.{artifact.decimals}f} {artifact.unit}."
    )
    spot = view.source_of_result((x + 0.5, y + 0.5))
    document.look(view.centred_on(spot, max(round(view.zoom), round(_CLOSE / view.x.scale), 1)))
    document.update(spot=spot)
