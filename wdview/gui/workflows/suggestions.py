"""What the window suggests about a picture. Nothing changes until the user accepts."""

from collections.abc import Callable

from wdview.core.catalog.settings import MAX_SCALE
from wdview.files.pixel_art.detection import Traits
from wdview.gui.model import edits
from wdview.gui.model.document import Document
from wdview.gui.model.source import Source
from wdview.gui.model.state import Comparison
from wdview.gui.widgets.notice import NoticeBar, Offer


def on_opening(document: Document, notice: NoticeBar) -> None:
    source = document.source
    notice.dismiss()
    if source is None or source.origin.kind == "pattern":
        return
    traits, picture, facts, offers = source.traits, source.picture, [*source.picture.notes], []

    def offer(
        fact: str,
        text: str,
        tip: str,
        accept: Callable[[Document], None],
        taken: Callable[[Comparison], object] = lambda _: False,
    ) -> None:
        if not taken(document.comparison):
            facts.append(fact)
            offers.append(
                Offer(text, tip, lambda: accept(document), lambda: taken(document.comparison))
            )

    facts += lost_blocks(source)
    if (made_with := picture.stored_settings) is not None:
        offer(
            "This was enlarged by wdview.",
            "Use its settings",
            "Take over the method and the settings that made this file",
            lambda d: edits.use_settings(d, made_with),
        )
    if traits.problem:
        facts.append(traits.problem)
    if traits.true_grid is not None and traits.sidecar is None:
        offer(
            f"It was already enlarged {traits.true_grid.caption}.",
            "Use true pixels",
            "Undo the earlier enlargement first",
            lambda d: edits.change_preparation(d, "true pixels", true_pixels=True),
            lambda now: now.preparation.true_pixels,
        )
    elif (sheet := traits.sheet) is not None:
        stated = "" if traits.sheet_from == "pixels" else f", {traits.sheet_origin}"
        offer(
            f"It has {sheet.caption}{stated}.",
            "Keep cells apart",
            "Enlarge each cell on its own, so that nothing bleeds between them",
            lambda d: edits.use_sheet(d, d.source.traits.sheet if d.source else None),
            lambda now: now.settings.sheet,
        )
    if traits.key is not None:
        offer(
            "#{:02X}{:02X}{:02X} looks like a background.".format(*traits.key),
            "Make it clear",
            "Treat that colour as transparent",
            lambda d: _use_key(d, traits),
            lambda now: now.preparation.key,
        )
    if picture.pixel_ratio[0] != picture.pixel_ratio[1]:
        offer(
            "Its pixels are {}:{}.".format(*picture.pixel_ratio),
            "Scale to match",
            "Give each axis its own scale, so that the result's pixels are square",
            edits.follow_pixel_ratio,
        )
    if facts:
        notice.say(" ".join(facts), offers)


def _use_key(document: Document, traits: Traits) -> None:
    """In a JPEG or a smoothed picture, only the true pixels have exactly that colour."""
    damaged = traits.enlargement is not None and not traits.enlargement.copies
    too = (
        {"true_pixels": True} if damaged and not document.comparison.preparation.true_pixels else {}
    )
    edits.change_preparation(document, "key colour", key=traits.key, **too)


def lost_blocks(source: Source) -> list[str]:
    """A sentence, if true pixels are asked for and this picture shows none."""
    asked = source.preparation.true_pixels and source.preparation.true_grid is None
    if asked and source.traits.true_grid is None:
        return [f"No true pixels were found in {source.name}, so it is enlarged as it is."]
    return []


def can_match(document: Document, file: Source) -> bool:
    """Whether the source could be enlarged to a file's size, and is not already."""
    source = document.source
    if source is None or file.size in (
        source.size,
        document.comparison.settings.result_size(source.size),
    ):
        return False
    return all(n <= m <= n * MAX_SCALE for n, m in zip(source.size, file.size, strict=True))


def on_file_pane(document: Document, notice: NoticeBar, file: Source) -> None:
    if can_match(document, file):
        tip = "Enlarge to the file's size, so that the pixels pair up"
        notice.say(
            "{} is {}×{}, so it is stretched over the result.".format(file.name, *file.size),
            [Offer("Match its size", tip, lambda: edits.match_size(document, file.size))],
        )
