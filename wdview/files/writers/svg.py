"""Writing Crisp's curves as an SVG drawing, with one path for each colour."""

import re

import numpy as np
from numpy.typing import NDArray

from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Axis, Rect
from wdview.core.methods.crisp.vectors.pieces import Box
from wdview.core.methods.crisp.vectors.shapes import Loop, Shape, shapes_of
from wdview.files.errors import failure
from wdview.files.picture import Picture, as_colour, to_depth, with_alpha

# Pixel art has a small palette, or large flat areas, or both. A photo has neither.
_SMALL_PALETTE = 64
_MOST_COLOURS = 4096
_MOST_CHANGES = 0.6  # the share of neighbouring pixels that differ
_MOST_SIDES = 250_000  # between unequal pixels; these make a file of about 3 MB
_UNITS = 100  # coordinates are written in hundredths of a source pixel


def svg_bytes(picture: Picture, settings: Settings, region: Rect | None = None) -> bytes:
    """Trace the first frame as Crisp does, whichever method `settings` names.

    The drawing has the size of the result, or of its `region`, and its units are source pixels.
    Raises `FileError` for a picture that is not flat art, such as a photo.
    """
    rgba = with_alpha(as_colour(to_depth(picture.frames[0], np.dtype(np.uint8))))
    x, y = settings.axes(picture.size)
    region = region or Rect(0, 0, x.result, y.result)
    if region.empty or not Rect(0, 0, x.result, y.result).covers(region):
        raise ValueError(f"The region must lie within the result, {x.result}×{y.result}.")
    (left, right), (top, bottom) = (
        _span(x, region.left, region.right),
        _span(y, region.top, region.bottom),
    )
    box = Box(left, top, right, bottom)
    if reason := _why_not(rgba[box.pixels.slices]):
        advice = "Vectors suit pixel art and other flat colours, so save this as PNG"
        raise failure("trace", picture.name or "the picture", f"{reason}. {advice}")

    crisp = settings.but(method="wd-weno-crisp", alpha="premultiplied")
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{region.width}" height="{region.height}" '
        f'viewBox="0 0 {right - left:.9g} {bottom - top:.9g}" preserveAspectRatio="none">',
        *(_path(shape, complex(left, top)) for shape in shapes_of(rgba, crisp, box)),
        "</svg>\n",
    ]
    return "\n".join(lines).encode()


def _span(axis: Axis, start: int, stop: int) -> tuple[float, float]:
    """The part of the source that these result pixels cover."""
    a, b, c = axis.line
    first, last = ((a * (2 * k - 1) + 2 * b + c) / (2 * c) for k in (start, stop))
    return (max(first, 0), min(last, axis.source)) if a else (0, 1)


def _why_not(rgba: NDArray[np.uint8]) -> str:
    words = np.ascontiguousarray(rgba * (rgba[..., 3:] > 0)).view(np.uint32)[..., 0]
    pairs = (words[1:], words[:-1]), (words[:, 1:], words[:, :-1])
    sides = sum(np.count_nonzero(a != b) for a, b in pairs)
    painted, colours = sum(np.count_nonzero(a | b) for a, b in pairs), len(np.unique(words))
    if colours > _MOST_COLOURS or (colours > _SMALL_PALETTE and sides > _MOST_CHANGES * painted):
        return f"it looks like a photo, with {colours:,} colours and few flat areas"
    if sides > _MOST_SIDES:
        return (
            f"it has as much detail as a photo, with {sides:,} changes of colour where an editor "
            f"copes with about {_MOST_SIDES:,}"
        )
    return ""


def _path(shape: Shape, origin: complex) -> str:
    red, green, blue, alpha = shape.colour
    opacity = "" if alpha == 255 else f' fill-opacity="{alpha / 255:.4f}"'
    data = "".join(_commands(loop, origin) for loop in shape.loops)
    return f'<path fill="#{red:02x}{green:02x}{blue:02x}"{opacity} d="{data}"/>'


def _commands(loop: Loop, origin: complex) -> str:
    """Relative commands, between points that are rounded first so that no error adds up."""

    def rounded(point: complex) -> complex:
        return complex(round((point - origin).real * _UNITS), round((point - origin).imag * _UNITS))

    here = rounded(loop.start)
    steps: list[list[complex]] = []
    for segment in loop.segments:
        step = [rounded(point) - here for point in segment]
        here += step[-1]
        before = steps[-1] if steps else []
        goes_on = len(step) == len(before) == 1 and (step[0] * before[0].conjugate()).imag == 0
        if goes_on:
            before[0] += step[0]
        elif any(step):
            steps.append(step)
    if steps and len(steps[-1]) == 1:  # closing draws this line
        steps.pop()
    start = rounded(loop.start)
    return f"M{_numbers(start.real, start.imag)}{''.join(map(_command, steps))}z"


def _command(step: list[complex]) -> str:
    if len(step) > 1:
        return "c" + _numbers(*(part for point in step for part in (point.real, point.imag)))
    x, y = step[0].real, step[0].imag
    return "l" + _numbers(x, y) if x and y else "v" + _numbers(y) if y else "h" + _numbers(x)


def _numbers(*units: float) -> str:
    """As short as SVG allows.

    >>> _numbers(50, -25, 0, 1200)
    '.5-.25 0 12'
    """
    text = " ".join(f"{unit / _UNITS + 0:.9g}" for unit in units)
    return re.sub(r"\b0\.", ".", text).replace(" -", "-")
