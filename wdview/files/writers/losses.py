"""Fitting a result into a format. Each change is decided here, together with its sentence."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Size
from wdview.files.colour import display_transform, png_space, profile_of
from wdview.files.errors import Refusal
from wdview.files.limits import MAX_RESULT_PIXELS, describe
from wdview.files.picture import (
    DEFAULT_DURATION,
    Dpi,
    Measurements,
    Picture,
    Pixels,
    as_colour,
    packed,
    to_depth,
    white_of,
)
from wdview.files.writers.formats import Format, check_quality
from wdview.files.writers.frame_times import on_clock
from wdview.files.writers.output import SaveOptions

_LOSSY_WEBP_PIXELS = 40_000_000
_UINT8 = np.dtype(np.uint8)
# Programs write these when they know no print size, so nothing is lost with them.
_SCREEN_DPI = ((72, 72), (96, 96))


@dataclass
class Fit:
    """How a result is stored in one format, and what is lost by that."""

    channels: int  # before any palette
    dtype: np.dtype[Any]
    frames: tuple[int, ...]  # the source's frames that are saved
    durations: tuple[int, ...]
    plays: int
    icc: bytes | None
    dpi: Dpi | None
    losses: list[str]
    palette: NDArray[np.uint8] | None = None
    clear: int = 0  # the palette entry of a transparent border
    measurements: Measurements | None = None  # if the file is to hold the source's own values

    def convert(self, pixels: Pixels) -> Pixels:
        """Bring rendered pixels to these channels and this depth."""
        if self.measurements is not None:
            values = self.measurements.values(pixels)
            if self.dtype.kind != "f":
                values = np.rint(values).clip(np.iinfo(self.dtype).min, np.iinfo(self.dtype).max)
            return values.astype(self.dtype)
        if self.channels in (1, 3) and pixels.shape[2] in (2, 4):
            white = white_of(pixels.dtype)
            alpha = pixels[..., -1:] / np.float32(white)
            pixels = pixels[..., :-1] / np.float32(white) * alpha + (1 - alpha)
        if self.channels > 2:
            pixels = as_colour(pixels)
        return to_depth(pixels, self.dtype)


def fit(
    picture: Picture,
    settings: Settings | None,
    size: Size,
    dpi: Dpi | None,
    to: Format,
    options: SaveOptions,
) -> Fit:
    """Decide from the source alone. Without `settings`, the picture is saved as it is."""
    count = 1 if to.frames == "one" else len(picture.frames)
    _check_size(size, count, to)
    _check_quality(size, to, options.quality)
    result = Fit(
        channels=settings.result_channels(picture.channels) if settings else picture.channels,
        dtype=picture.frames[0].dtype,
        frames=tuple(range(count)),
        durations=(*picture.durations, *[DEFAULT_DURATION] * count)[:count],
        plays=picture.plays,
        # Only a PNG holds gamma and primaries as tags; elsewhere they become a profile.
        icc=picture.icc if to.name == "PNG" else profile_of(picture),
        dpi=dpi,
        losses=[],
    )
    copies = settings is None or settings.keeps_colours
    clear_border = settings is not None and "transparent" in settings.border
    _fit_frames(result, picture, to)
    _fit_depth(result, picture.measurements, to)
    _fit_alpha(result, picture.frames[:count], to, copies, clear_border)
    if copies and picture.palette is not None and picture.indices is not None:
        _fit_palette(result, picture.palette, to, clear_border)
    if to.alpha == "hard" and result.palette is None:
        _fit_colours(result, picture, to, copies, clear_border)
    _fit_metadata(result, picture, to)
    if options.location and picture.credits and picture.credits.location and not to.location:
        result.losses.append(f"wdview writes no location into a {to.name}: it will be left out.")
    return result


def _check_size(size: Size, count: int, to: Format) -> None:
    width, height = size
    if width * height * count > MAX_RESULT_PIXELS:
        asked = describe(width, height, count)
        raise Refusal(f"the result would have {asked}, and the limit is {MAX_RESULT_PIXELS:,}")
    if max(size) > to.max_side:
        limit = f"the limit for {to.name} is {to.max_side:,} pixels a side"
        raise Refusal(f"the result would be {width}×{height}, and {limit}")
    if width * height > to.max_frame_pixels:
        limit = f"the limit for {to.name} is {to.max_frame_pixels:,} (PNG holds more)"
        raise Refusal(f"the result would have {describe(width, height, 1)}, and {limit}")


def _check_quality(size: Size, to: Format, quality: int | None) -> None:
    check_quality(to, quality)
    if quality is not None and to.name == "WebP" and size[0] * size[1] > _LOSSY_WEBP_PIXELS:
        raise Refusal(
            f"the result would have {describe(*size, 1)}, and lossy WebP takes too much memory "
            f"past {_LOSSY_WEBP_PIXELS:,} (leave out the quality, or choose JPEG)"
        )


def _fit_frames(result: Fit, picture: Picture, to: Format) -> None:
    if not picture.animated:
        return
    say, count = result.losses.append, len(picture.frames)
    if to.frames == "one":
        say(f"{to.name} holds no animation: only the first of the {count} frames will be saved.")
        return
    if to.frames == "pages":
        if picture.durations:
            say(f"{to.name} holds no frame times: the {count} frames will be saved as pages.")
        return
    if max(result.durations) > to.max_duration:
        say(
            f"{to.name} shows a frame for {to.max_duration / 1000:g} s at most: "
            "longer ones will be cut."
        )
        result.durations = tuple(min(time, to.max_duration) for time in result.durations)
    if to.duration_step > 1:
        _fit_clock(result, to)
    if result.plays > to.max_plays:
        say(
            f"{to.name} counts up to {to.max_plays:,} plays: "
            f"the {result.plays:,} will be cut to that."
        )
        result.plays = to.max_plays


def _fit_clock(result: Fit, to: Format) -> None:
    step, before = to.duration_step, result.durations
    times = on_clock(before, step, 2 * step)
    result.frames, result.durations = tuple(times), tuple(times.values())
    total, dropped = sum(result.durations), len(before) - len(times)
    if any(0 < time < 2 * step for time in before):
        leaving = f"{dropped} of the {len(before)} frames will be left out and " if dropped else ""
        result.losses.append(
            f"Browsers slow down {to.name} frames of under {2 * step} ms: "
            f"{leaving}the frame times will be changed, to {total} ms in all."
        )
    elif result.durations != before:
        result.losses.append(
            f"{to.name} counts time in steps of {step} ms: "
            f"the frame times will be rounded, to {total} ms in all."
        )


def _fit_depth(result: Fit, measurements: Measurements | None, to: Format) -> None:
    if measurements is not None and to.bits == 32:
        # A gap, or an alpha channel, needs floating point.
        has_alpha, stored = result.channels in (2, 4), np.dtype(measurements.dtype)
        result.dtype = np.result_type(stored, np.float32) if has_alpha else stored
        result.channels -= has_alpha and measurements.gaps
        result.measurements = measurements
    elif measurements is not None:
        result.losses.append(
            f"{to.name} holds no measurements: the values from {measurements.low:g} to "
            f"{measurements.high:g} will be saved as black to white. A TIFF keeps them."
        )
        result.dtype = np.dtype(f"u{to.bits // 8}")
    elif 8 * result.dtype.itemsize > to.bits:
        values = (
            "floating-point values will be clipped and"
            if result.dtype.kind == "f"
            else "16-bit values will be"
        )
        result.losses.append(f"{to.name} holds {to.bits} bits a channel: the {values} rounded.")
        result.dtype = np.dtype(f"u{to.bits // 8}")


def _fit_alpha(
    result: Fit, frames: tuple[Pixels, ...], to: Format, copies: bool, clear_border: bool
) -> None:
    if result.channels in (1, 3) or to.alpha == "full":
        return
    white = white_of(frames[0].dtype)
    alphas = [frame[..., -1] for frame in frames if frame.shape[2] in (2, 4)]
    if not clear_border and all(alpha.min() >= white for alpha in alphas):
        result.channels -= 1
    elif to.alpha == "none":
        result.losses.append(f"{to.name} has no transparency: the picture will be put on white.")
        result.channels -= 1
    elif not copies or any(((alpha > 0) & (alpha < white)).any() for alpha in alphas):
        result.losses.append(
            f"{to.name} has no partial transparency: "
            "each pixel will be made clear or opaque, whichever is nearer."
        )


def _fit_palette(result: Fit, palette: NDArray[np.uint8], to: Format, clear_border: bool) -> None:
    if clear_border and palette[:, 3].all():
        palette = np.vstack([palette, np.zeros((1, 4), np.uint8)])
    if to.palette == "none":
        why = f"{to.name} has no palette"
    elif to.palette == "opaque" and (palette[:, 3] < 255).any():
        why = f"A {to.name} palette has no transparency"
    elif len(palette) > 256:
        why = "The palette has no room for the clear border"
    else:
        result.palette, result.clear = palette, int(palette[:, 3].argmin())
        if to.alpha == "hard" and (palette[:, 3] < 128).sum() > 1:
            result.losses.append(
                f"A {to.name} palette has one clear entry: all clear pixels will use the same."
            )
        return
    result.losses.append(f"{why}: the colours will be saved without their palette numbers.")


def _fit_colours(
    result: Fit, picture: Picture, to: Format, copies: bool, clear_border: bool
) -> None:
    if result.channels == 1:
        return
    if not copies:
        result.losses.append(
            f"{to.name} holds 256 colours a frame, and this method mixes new ones: "
            "any more will be reduced to 256."
        )
    elif not all(_has_few_colours(frame, clear_border) for frame in picture.frames):
        result.losses.append(
            f"{to.name} holds 256 colours a frame: the colours will be reduced to 256."
        )


def _has_few_colours(frame: Pixels, clear_border: bool) -> bool:
    """Whether 256 entries do, with one for all clear pixels. A photo fails in its first rows."""
    seen = np.zeros(int(clear_border), np.uint32)
    rows = max(1, (1 << 18) // frame.shape[1])
    for top in range(0, len(frame), rows):
        strip = to_depth(frame[top : top + rows], _UINT8)
        if strip.shape[2] in (2, 4):
            shown = strip[..., -1:] >= 128
            strip = np.dstack([strip[..., :-1] * shown, shown * np.uint8(255)])
        seen = np.union1d(seen, packed(strip))
        if len(seen) > 256:
            return False
    return True


def _fit_metadata(result: Fit, picture: Picture, to: Format) -> None:
    say = result.losses.append
    space = result.icc[16:20] if result.icc else None
    # Grey with an RGB profile keeps its look only as RGB.
    needs_colour = space == b"RGB " and to.profile != "none"
    if result.channels < 3 and (needs_colour or result.channels not in to.grey_channels):
        result.channels += 2
    if space and (to.profile == "none" or (space, to.profile) == (b"GRAY", "rgb")):
        which = "colour" if to.profile == "none" else "grey"
        if display_transform(picture) is not None:  # or it is sRGB, as a file without one is
            say(
                f"{to.name} holds no {which} profile: "
                "the values will be saved without it, and may look different."
            )
        result.icc = None
    if to.name != "PNG" and png_space(picture).hdr:
        say(
            f"{to.name} does not hold PNG's HDR tags: "
            "the values will be saved without them, and will look different."
        )
    if result.dpi and not all(1 <= dpi <= to.max_dpi for dpi in result.dpi):
        if picture.dpi not in _SCREEN_DPI:
            say(
                f"{to.name} cannot hold a resolution of {max(result.dpi):g} DPI: "
                "the print size will not be saved."
            )
        result.dpi = None
