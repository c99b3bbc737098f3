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
from wdview.gui.model.state import Pane
from wdview.gui.rendering.content import Subject, levels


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
    """The part of `rect` that a figure is about, and what to call it."""
    if subject.comparison.selection is not None:
        selected = result_rect_of(subject.comparison.selection, *subject.axes)
        if not (part := selected.clipped(rect)).empty:
            return part, "in the selection" if part == selected else "in view of the selection"
    return rect, "in view"


def overlay_of(
    subject: Subject,
    pane: Pane,
    rect: Rect,
    fetch: Callable[[Rect], Pixels],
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
    from wdview.gui.rendering.shrinking import peaks

    artifact, (x, y) = ARTIFACTS[pane.overlay], subject.axes
    context = rect.grown(artifact.margin(x, y)).clipped(Rect(0, 0, x.result, y.result))
    measure = artifact.measure(subject.pixels, fetch(context), x, y, context, settings.border)
    inner, top = rect.within(context), artifact.full_scale
    part, where = _scored(subject, rect)
    number = measure.number(part.within(context))
    labels = (f"−{top:g}", f"+{top:g}") if artifact.signed else ("0", f"{top:g}")
    fit = peaks if is_finer(rulers) else squares
    return Measured(
        overlay(artifact, fit(measure.map[inner], rulers, target)),
        f"{artifact.name} {where}"
        + ("" if subject.comparison.channel == "all" else ", all channels"),
        "no long edges"
        if math.isnan(number)
        else f"{artifact.summary} {number:.{artifact.decimals}f} {artifact.unit}",
        Legend(tuple(map(tuple, legend_colours(artifact).tolist())), labels),
    )


def difference_of(subject: Subject, first: Pixels, second: Pixels, rect: Rect) -> Measured:
    """The amplified difference of premultiplied colour; one in alpha shows in all channels.

    Its PSNR is the ranking's: with transparency, over black and over white.
    """
    out, gain = (
        np.empty((rect.height, rect.width, 3), np.uint8),
        np.float32(subject.comparison.gain),
    )
    has_alpha = first.shape[2] in (2, 4) or second.shape[2] in (2, 4)
    plain = not has_alpha and first.dtype == second.dtype == np.uint8
    (part, where), largest = _scored(subject, rect), [0.0]

    def fill(band: Rect) -> None:
        a, b = first[band.within(rect)], second[band.within(rect)]
        if plain:
            gap = np.maximum(a, b) - np.minimum(a, b)
        else:
            gap = np.abs(levels(a) - levels(b))
            gap = np.maximum(gap[..., :3], gap[..., 3:])
        out[band.within(rect)] = np.minimum(gap * gain + np.float32(0.5), 255)
        if not (scored := part.clipped(band)).empty:
            largest.append(float(gap[scored.within(band)].max()))

    for_each(fill, rect.bands(max(60_000 // rect.width, 1)))  # these stay in the cache
    if max(largest) == 0:
        return Measured(out, f"Difference {where}", "none")
    from wdview.analysis.scores import psnr

    score = psnr(first[part.within(rect)], second[part.within(rect)])
    return Measured(
        out, f"Difference {where}", f"up to {max(largest):.3g} levels, PSNR {score:.2f} dB"
    )
