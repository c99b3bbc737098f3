"""Moving the camera to where an artifact is largest."""

from wdview.core.parallel import Cancel, Progress
from wdview.gui.controls.reporting import Reporter
from wdview.gui.model.document import Document
from wdview.gui.rendering.content import Subject

_CLOSE = 24  # device pixels across a source pixel, at least, once the camera is there


def go_to_worst_spot(document: Document, reporter: Reporter) -> None:
    """Search the whole result of a pane that shows a map. With no map on, it turns on ringing."""
    if document.source is None:
        return
    shown, fallback = document.comparison.shown, document.result_pane
    order = document.session.active, *range(len(shown))
    index = next((i for i in order if shown[i].overlay in ("ringing", "staircase")), None)
    if index is None:
        index = document.session.active if fallback is None else fallback
        document.change_pane("overlay", index, overlay="ringing")
    subject = Subject(document.source, document.session.frame, document.comparison)
    pane = subject.comparison.panes[index]

    def search(progress: Progress, cancel: Cancel) -> tuple[int, int, str]:
        from wdview.analysis.artifacts import ARTIFACTS, worst_spot

        artifact, border = ARTIFACTS[pane.overlay], subject.comparison.settings.border
        x, y, value = worst_spot(
            artifact,
            subject.pixels,
            *subject.axes,
            border,
            lambda rect: subject.fetch(pane, rect, cancel),
            progress=progress,
            cancel=cancel,
        )
        amount = f"{abs(value):.{artifact.decimals}f} {artifact.unit}"
        return x, y, f"Worst {artifact.name.lower()} of {pane.label}: {amount}." if value else ""

    def go(found: tuple[int, int, str]) -> None:
        (x, y, sentence), view = found, document.view
        if (
            view is None
            or document.source is not subject.source
            or (view.x, view.y) != subject.axes
        ):
            return
        reporter.status.tell(sentence or f"{pane.label} has no {pane.overlay} anywhere.")
        if sentence:
            spot = view.source_of_result((x + 0.5, y + 0.5))
            document.look(
                view.centred_on(spot, max(round(view.zoom), round(_CLOSE / view.x.scale), 1))
            )
            document.update(spot=spot, playing=False)

    reporter.run("Searching", search, go)
