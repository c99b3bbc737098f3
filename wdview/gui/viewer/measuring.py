"""What is drawn over or instead of a pane's pixels: artifact maps, directions, the difference."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from wdview.core.control import for_each
from wdview.core.geometry import Rect
from wdview.gui.source import Pixels
from wdview.gui.state import Pane
from wdview.gui.viewer.content import Subject, levels
from wdview.gui.viewer.resample import Bytes


class Legend(NamedTuple):
    """A colour ramp between two labels, or a swatch for each label."""

    colours: tuple[tuple[int, ...], ...]
    labels: tuple[str, ...]


class Measured(NamedTuple):
    pixels: Bytes
    title: str
    number: str = ""
    legend: Legend | None = None


def overlay_of(
    subject: Subject, pane: Pane, rect: Rect, fetch: Callable[[Rect], Pixels]
) -> Measured:
    """A pane's map over the result pixels `rect`, as premultiplied RGBA."""
    settings = subject.comparison.settings
    if pane.overlay == "directions":
        from wdview.analysis import directions

        pixels = directions.direction_overlay(
            subject.pixels, settings.but(method="wd-weno", beta=pane.beta), rect
        )
        labels, colours = zip(*directions.legend(), strict=True)
        return Measured(pixels, "WD WENO's direction", legend=Legend(colours, labels))

    from wdview.analysis.artifacts import ARTIFACTS, legend_colours, overlay

    artifact, (x, y) = ARTIFACTS[pane.overlay], subject.axes
    context = rect.grown(artifact.margin(x, y)).clipped(Rect(0, 0, x.result, y.result))
    measure = artifact.measure(subject.pixels, fetch(context), x, y, context, settings.border)
    inner, top = rect.within(context), artifact.full_scale
    number = measure.number(inner)
    labels = (f"−{top:g}", f"+{top:g}") if artifact.signed else ("0", f"{top:g}")
    return Measured(
        overlay(artifact, measure.map[inner]),
        f"{artifact.name} in view",
        "no long edges"
        if math.isnan(number)
        else f"{number:.{artifact.decimals}f} {artifact.unit}",
        Legend(tuple(map(tuple, legend_colours(artifact).tolist())), labels),
    )


def difference_of(first: Pixels, second: Pixels, gain: int) -> Measured:
    """The amplified difference of premultiplied colour; one in alpha shows in all channels."""
    height, width = first.shape[:2]
    out = np.empty((height, width, 3), np.uint8)
    has_alpha = first.shape[2] in (2, 4) or second.shape[2] in (2, 4)
    plain = not has_alpha and first.dtype == second.dtype == np.uint8
    sums: list[tuple[float, float]] = []

    def fill(rows: slice) -> None:
        a, b = first[rows], second[rows]
        if plain:
            gap = (np.maximum(a, b) - np.minimum(a, b)).astype(np.float32)
        else:
            gap = np.abs(levels(a) - levels(b))[..., : 3 + has_alpha]
        sums.append((float(gap.max()), float(np.square(gap).mean(dtype=np.float64)) * len(gap)))
        shown = np.maximum(gap[..., :3], gap[..., 3:]) if has_alpha else gap
        out[rows] = np.minimum(shown * np.float32(gain) + np.float32(0.5), 255)

    step = max(60_000 // width, 1)  # bands that stay in the cache
    for_each(fill, [slice(top, top + step) for top in range(0, height, step)])
    largest, mean_square = max(s[0] for s in sums), sum(s[1] for s in sums) / height
    if largest == 0:
        return Measured(out, "Difference in view", "none")
    psnr = 10 * math.log10(255**2 / mean_square)
    return Measured(out, "Difference in view", f"up to {largest:.3g} levels, PSNR {psnr:.2f} dB")
