"""What is drawn over or instead of a pane's pixels: artifact maps, directions, the difference."""

import math
from collections.abc import Callable
from typing import NamedTuple

from wdview.core.geometry import Rect
from wdview.core.lazy_numpy import np
from wdview.core.parallel import for_each
from wdview.files.picture import Pixels
from wdview.gui.model.camera import result_rect_of
from wdview.gui.model.resample import Bytes, Rulers, averaged, is_finer, squares
from wdview.gui.model.state import FILE, ORIGINAL, TRUTH, Pane
from wdview.gui.rendering.content import Subject, levels

_GREYS = tuple((level,) * 3 for level in range(0, 256, 3))


class Legend(NamedTuple):
    """A colour ramp between two labels, or a swatch for each label."""

    colours: tuple[tuple[int, ...], ...]
    labels: tuple[str, ...]
    note: str = ""  # what the numbers can and cannot mean


class Measured(NamedTuple):
    pixels: Bytes
    title: str
    number: str = ""
    legend: Legend | None = None


def _scored(subject: Subject, rect: Rect) -> tuple[Rect, str]:
    """The part of `rect` that a number is about, and what to call it."""
    if subject.comparison.selection is not None:
        selected = result_rect_of(subject.comparison.selection, *subject.axes)
        if not (part := selected.clipped(rect)).empty:
            return part, "in the selection" if part == selected else "in view of the selection"
    return rect, "in view"


def overlay_of(
    subject: Subject,
    pane: Pane,
    rect: Rect,
    fetch: Callable[[Pane, Rect], Pixels],
    rulers: Rulers,
    target: Rect,
) -> Measured:
    """A pane's map of the result pixels `rect`, as premultiplied RGBA on the pixels `target`."""
    settings = subject.comparison.settings
    if pane.overlay == "directions":
        from wdview.analysis import directions

        pixels = directions.direction_overlay(
            subject.pixels, settings.but(method="wd-weno", beta=pane.beta), rect
        )
        if is_finer(rulers):
            pixels = averaged(pixels, rulers, target, premultiplied=True)
        else:
            pixels = squares(pixels, rulers, target)
        labels, colours = zip(*directions.legend(), strict=True)
        return Measured(pixels, "WD WENO's direction", legend=Legend(colours, labels))

    from wdview.analysis.artifacts import ARTIFACTS, legend_colours, overlay
    from wdview.analysis.measures.tracing import mean_of
    from wdview.gui.rendering.shrinking import peaks

    artifact, (x, y) = ARTIFACTS[pane.overlay], subject.axes
    context = rect.grown(artifact.margin(x, y)).clipped(Rect(0, 0, x.result, y.result))
    truth = fetch(Pane(TRUTH), context) if subject.has_truth else None
    pixels = fetch(pane, context)
    measure = artifact.measure(subject.pixels, pixels, x, y, context, settings.border, truth)
    part, where = _scored(subject, rect)
    number, top = measure.number(part.within(context)), artifact.full_scale
    text = f"{artifact.summary} {number:.{artifact.decimals}f} {artifact.unit}"
    if pane.overlay == "ringing":
        mean = mean_of(measure.samples(part.within(context)).values)
        text = text if math.isnan(mean) else f"mean {mean:.2f}, {text}"
    labels = (f"−{top:g}", f"+{top:g}") if artifact.signed else ("0", f"{top:g}")
    note = "Beyond the truth" if subject.has_truth else f"No truth: {artifact.caveat}"
    name = (
        "Extra edge width" if subject.has_truth and pane.overlay == "edge-width" else artifact.name
    )
    fit = peaks if is_finer(rulers) else squares
    return Measured(
        overlay(artifact, fit(measure.map[rect.within(context)], rulers, target)),
        f"{name} {where}" + ("" if subject.comparison.channel == "all" else ", all channels"),
        "no long edge to judge" if math.isnan(number) else text,
        Legend(tuple(map(tuple, legend_colours(artifact).tolist())), labels, note),
    )


def difference_of(subject: Subject, first: Pixels, second: Pixels, rect: Rect) -> Measured:
    """The amplified difference of premultiplied colour; one in alpha shows in all channels.

    A signed one is middle grey where the two agree, and lighter where the first is lighter.
    """
    gain, signed = np.float32(subject.comparison.gain), subject.comparison.signed_difference
    out, zero = np.empty((rect.height, rect.width, 3), np.uint8), np.float32(128 * signed + 0.5)
    has_alpha = first.shape[2] in (2, 4) or second.shape[2] in (2, 4)
    plain = not has_alpha and first.dtype == second.dtype == np.uint8
    (part, where), extremes = _scored(subject, rect), [0.0]

    def fill(band: Rect) -> None:
        a, b = first[band.within(rect)], second[band.within(rect)]
        if plain:
            gap = np.subtract(a, b, dtype=np.int16)
        else:
            gap = levels(a) - levels(b)
            gap = np.where(np.abs(gap[..., :3]) >= np.abs(gap[..., 3:]), gap[..., :3], gap[..., 3:])
        out[band.within(rect)] = ((gap if signed else np.abs(gap)) * gain + zero).clip(0, 255)
        if not (scored := part.clipped(band)).empty:
            extremes.extend(float(end(gap[scored.within(band)])) for end in (np.min, np.max))

    for_each(fill, rect.bands(max(60_000 // rect.width, 1)))  # these stay in the cache
    low, high, reference = abs(min(extremes)), max(extremes), _reference(subject)
    text = f"−{low:.3g} to +{high:.3g} levels" if signed else f"up to {max(low, high):.3g} levels"
    if low == high == 0:
        text = "none"
    elif reference is not None:
        from wdview.analysis.scores import psnr

        score = psnr(first[part.within(rect)], second[part.within(rect)])
        text += f", PSNR {score:.2f} dB against {reference.label}"
    top = f"{(128 if signed else 255) / gain:.3g}"
    note = "" if reference else "A score needs a truth, or a file of the result's size, as one pane"
    legend = Legend(_GREYS, (f"−{top}", f"+{top}") if signed else ("0", top), note)
    return Measured(out, f"Difference {where}", text, legend)


def _reference(subject: Subject) -> Pane | None:
    """The pane that the other can be scored against. The source's squares are never an answer."""
    panes, (x, y) = subject.comparison.shown, subject.axes
    files = [pane for pane in panes if pane.content == FILE]
    if any(pane.content == ORIGINAL for pane in panes):
        return None
    if any(subject.owner(pane).size != (x.result, y.result) for pane in files):
        return None
    truths = [pane for pane in panes if pane.content == TRUTH and subject.has_truth]
    return next(iter(truths + files), None)
