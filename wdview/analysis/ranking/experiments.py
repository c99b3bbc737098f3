"""Experiments: a small picture, how to enlarge it, and the truth that results are held to."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from wdview.analysis.reduction import shrink
from wdview.analysis.scores import WINDOW
from wdview.core.catalog.settings import MAX_SCALE, Settings
from wdview.core.geometry import Align, Axis, Rect, Size, scaled_length
from wdview.core.tiles.convert import Image, full_scale

REDUCTIONS = ("decimate", "box", "lanczos")
ENOUGH_SIDE = 32  # with fewer pixels than this squared, a few edges and the border decide a score
Scale = float | tuple[float, float]


@dataclass(frozen=True, eq=False)
class Experiment:
    """`settings` enlarge `small` to exactly the size of `truth`, and onto its pixels.

    Without a truth, results can be measured but not scored.
    """

    small: Image
    truth: Image | None
    settings: Settings
    pixel_art: bool = False

    @property
    def axes(self) -> tuple[Axis, Axis]:
        return self.settings.axes(_size(self.small))

    @property
    def scale_text(self) -> str:
        """Such as 4, or 2x3."""
        scale = [axis.scale for axis in self.axes] if self.settings.size else self.settings.scale
        return "x".join(dict.fromkeys(f"{d:.4g}" for d in scale))

    @property
    def cautions(self) -> list[str]:
        """A sentence for each reason not to trust the scores."""
        sentences, (width, height) = [], _size(self.small)
        if self.truth is not None and width * height < ENOUGH_SIDE**2:
            sentences.append(
                f"Only {width}×{height} pixels are enlarged, which is too few for a reliable "
                "order. Use a larger picture or a smaller scale."
            )
        if self.truth is not None and self.pixel_art:
            sentences.append(
                "This looks like pixel art. PSNR and MSSIM do not see what matters there: crisp "
                "outlines and the palette. Compare edge width, staircase and new colours."
            )
        return sentences

    @cached_property
    def detail(self) -> Rect:
        """A small square of the result where the picture changes most, for showing crops."""
        x, y = self.axes
        side = min(max(round(24 * x.scale), 96), 192)
        width, height = min(side, x.result), min(side, y.result)
        pixels = self.small.astype(np.float32) / full_scale(self.small)
        if pixels.shape[2] in (2, 4):
            pixels[..., :-1] *= pixels[..., -1:]
        change = np.zeros((y.source + 1, x.source + 1))
        change[2:, 2:] = ((pixels[1:, 1:] - pixels[:-1, 1:]) ** 2).sum(axis=2)
        change[2:, 2:] += ((pixels[1:, 1:] - pixels[1:, :-1]) ** 2).sum(axis=2)
        sums = change.cumsum(axis=0).cumsum(axis=1)
        w, h = (min(max(int(n / a.scale), 1), a.source) for n, a in ((width, x), (height, y)))
        boxes = sums[h:, w:] - sums[:-h, w:] - sums[h:, :-w] + sums[:-h, :-w]
        row, column = divmod(int(boxes.argmax()), boxes.shape[1])
        left = min(round(column * x.scale), x.result - width)
        top = min(round(row * y.scale), y.result - height)
        return Rect(left, top, left + width, top + height)


def settings_for(scale: Scale, reduction: str) -> Settings:
    """The scale and the alignment that undo a reduction. Raises `ValueError`.

    Decimating keeps points, which is the `nodes` alignment; filtering keeps areas, `pixels`.
    """
    if reduction not in REDUCTIONS:
        raise ValueError(f"The reduction must be decimate, box or lanczos, not {reduction!r}.")
    settings = Settings.of(scale=scale, align="nodes" if reduction == "decimate" else "pixels")
    if max(settings.scale) == 1:
        raise ValueError("Ranking needs a scale above 1.")
    if reduction == "decimate" and not all(d.is_integer() for d in settings.scale):
        raise ValueError("Decimating needs a whole scale. Choose the box or Lanczos reduction.")
    return settings


def reduced(image: Image, scale: Scale, reduction: str) -> Experiment:
    """Take `image` as the truth, cropped at the right and the bottom to fit the scale."""
    settings = settings_for(scale, reduction)
    ends = 1 if settings.align == "nodes" else 0
    width, height = (
        math.floor((n - ends) / Fraction(str(d))) + ends
        for n, d in zip(_size(image), settings.scale, strict=True)
    )
    least = [_least_length(d, settings.align) for d in settings.scale]
    if image.shape[1] < least[0] or image.shape[0] < least[1]:
        raise ValueError(
            f"The image is {_named(_size(image))}, too small to score at this scale: "
            f"it must be at least {least[0]}×{least[1]}."
        )
    truth = _checked(image[Rect.of_size(settings.result_size((width, height))).slices])
    if reduction == "decimate":
        small = truth[:: int(settings.scale[1]), :: int(settings.scale[0])].copy()
    else:
        small = shrink(truth, (width, height), "box" if reduction == "box" else "lanczos")
    return Experiment(small, truth, settings)


def against(image: Image, truth: Image, align: Align | None = None) -> Experiment:
    """Hold enlargements of `image` to a larger `truth` of the same picture.

    Without `align`, the sizes decide: d(n − 1) + 1 for a whole d is `nodes`, and any other size of
    the same shape is `pixels`. Under `nodes`, the truth is cropped to the image's last sample.
    """
    small, large = _size(image), _size(truth)
    sizes = f"The truth is {_named(large)} and the image is {_named(small)}"
    if small == large or any(n > m for n, m in zip(small, large, strict=True)):
        raise ValueError(f"{sizes}, but the truth must be the larger.")
    if any(m > n * MAX_SCALE for n, m in zip(small, large, strict=True)):
        raise ValueError(f"{sizes}, but the scale cannot be above {MAX_SCALE}.")

    def whole_scales(wanted: Align) -> list[int]:
        scales = range(2, MAX_SCALE + 1)
        return [d for d in scales if tuple(scaled_length(n, d, wanted) for n in small) == large]

    if align is None:
        align = "nodes" if whole_scales("nodes") and not whole_scales("pixels") else "pixels"
    if align == "nodes":
        scales = [d for d in range(2, MAX_SCALE + 1) if tuple(-(-m // d) for m in large) == small]
        if not scales:
            raise ValueError(f"{sizes}, which no whole scale fits under the nodes alignment.")
        settings = Settings.of(scale=(whole_scales("nodes") or scales)[0], align="nodes")
        truth = truth[Rect.of_size(settings.result_size(small)).slices]
    elif not _same_shape(small, large):
        raise ValueError(f"{sizes}, but they must have the same shape.")
    else:
        settings = Settings.of(size=large)
    if min(_size(truth)) < WINDOW:
        raise ValueError(
            f"The truth is {_named(_size(truth))}, too small to score: "
            f"it must be at least {WINDOW}×{WINDOW}."
        )
    return Experiment(_checked(image), _checked(truth), settings)


def scale_for_ranking(size: Size, scale: tuple[float, float]) -> tuple[float, float] | None:
    """`scale`, or the largest whole one below it that leaves enough of a picture to score."""
    smaller = ((float(d), float(d)) for d in range(math.ceil(min(scale)) - 1, 1, -1))
    enough = (
        (x, y)
        for x, y in (scale, *smaller)
        if (size[0] // x) * (size[1] // y) >= ENOUGH_SIDE**2 and min(size[0] / x, size[1] / y) >= 8
    )
    return next(enough, None)


def _least_length(scale: float, align: Align) -> int:
    """The shortest side that, once cropped to fit, holds an MSSIM window and two samples."""
    ends = 1 if align == "nodes" else 0
    samples = next(n for n in range(2, WINDOW + 1) if scaled_length(n, scale, align) >= WINDOW)
    return math.ceil((samples - ends) * Fraction(str(scale))) + ends


def _same_shape(small: Size, large: Size) -> bool:
    """Whether one scale takes `large` to `small`, if each side may be rounded by under a pixel."""
    (w, h), (big_w, big_h) = small, large
    return (w - 1) * big_h < (h + 1) * big_w and (h - 1) * big_w < (w + 1) * big_h


def _checked(image: Image) -> Image:
    if image.dtype.kind == "f" and not np.isfinite(image).all():
        raise ValueError("The image holds NaN or infinite values, which cannot be scored.")
    return np.ascontiguousarray(image)


def _size(image: Image) -> Size:
    return image.shape[1], image.shape[0]


def _named(size: Size) -> str:
    return f"{size[0]}×{size[1]}"
