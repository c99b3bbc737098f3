"""Saving an enlargement, or a picture as it is."""

from __future__ import annotations

import io
import os
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import BinaryIO

from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Rect
from wdview.core.parallel import Cancel, Progress, check
from wdview.files.errors import Refusal, failure
from wdview.files.picture import Dpi, Picture, Pixels
from wdview.files.writers.atomic import replacing
from wdview.files.writers.formats import FORMATS, Format, format_for
from wdview.files.writers.losses import Fit, fit
from wdview.files.writers.output import DEFAULTS, Output, SaveOptions

__all__ = [
    "FORMATS",
    "encode",
    "encode_png",
    "export",
    "losses",
    "result_dpi",
    "save_picture",
    "suggested_name",
]


def losses(
    picture: Picture,
    settings: Settings | None,
    path: str | os.PathLike[str],
    region: Rect | None = None,
    options: SaveOptions = DEFAULTS,
) -> list[str]:
    """Say what the format of `path` cannot hold, and what `export` will do instead.

    With no `settings`, it answers for `save_picture`. Nothing is rendered. Raises `FileError`
    if the result cannot be written at all, and `ValueError` if `settings` or `region` do not
    suit the picture.
    """
    return _fitted(picture, settings, path, region, options)[0].losses


def result_dpi(picture: Picture, settings: Settings) -> Dpi | None:
    """The resolution at which the result prints as large as the source."""
    if picture.dpi is None:
        return None
    x, y = settings.axes(picture.size)
    return picture.dpi[0] * x.result / x.source, picture.dpi[1] * y.result / y.source


def export(
    picture: Picture,
    settings: Settings,
    path: str | os.PathLike[str],
    *,
    region: Rect | None = None,
    options: SaveOptions = DEFAULTS,
    overwrite: bool = False,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    threads: int | None = None,
) -> None:
    """Enlarge every frame and save it, accepting the `losses`. `region` is of the result.

    Raises as `losses` does, and `Cancelled`. After any failure `path` is as it was.
    """
    write = _writer(picture, settings, path, region, options, progress, cancel, threads)
    with replacing(path, overwrite=overwrite) as file:
        write(file)
        check(cancel)
    if progress:
        progress(1.0)


def save_picture(
    picture: Picture, path: str | os.PathLike[str], *, overwrite: bool = False
) -> None:
    """Save without enlarging, accepting the `losses`."""
    write = _writer(picture, None, path)
    with replacing(path, overwrite=overwrite) as file:
        write(file)


def encode(
    picture: Picture,
    settings: Settings | None,
    name: str,
    region: Rect | None = None,
    options: SaveOptions = DEFAULTS,
    cancel: Cancel | None = None,
) -> bytes:
    """The bytes that `export` would write to a file of this name."""
    file = io.BytesIO()
    _writer(picture, settings, name, region, options, cancel=cancel)(file)
    return file.getvalue()


def encode_png(picture: Picture) -> bytes:
    """The bytes that `save_picture` would write to a PNG file."""
    return encode(picture, None, "picture.png")


def _writer(
    picture: Picture,
    settings: Settings | None,
    path: str | os.PathLike[str],
    region: Rect | None = None,
    options: SaveOptions = DEFAULTS,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    threads: int | None = None,
) -> Callable[[BinaryIO], object]:
    """Check all that can be checked before a file is opened, and return what fills it."""
    fitted, region = _fitted(picture, settings, path, region, options)
    if (write := format_for(path).write) is None:
        from wdview.files.writers.svg import svg_bytes

        curves = svg_bytes(picture, settings or Settings.of(scale=1), region)
        return lambda file: file.write(curves)
    output = _output(picture, settings, fitted, region, options, progress, cancel, threads)
    return lambda file: write(file, output)


def suggested_name(picture: Picture, settings: Settings) -> str:
    """A name such as ``ship-4x-wd-weno.png``: never the source's, and in a format that fits."""
    if settings.size is not None:
        scale = f"{settings.size[0]}x{settings.size[1]}"
    else:
        x, y = settings.scale
        scale = f"{x:g}x" if x == y else f"{x:g}x{y:g}"
    source = Path(picture.name or "picture")
    suffix = ".tif" if picture.frames[0].dtype.kind == "f" else ".png"
    if source.suffix.lower() == ".gif" and picture.palette is not None and settings.keeps_colours:
        suffix = ".gif"
    # A name holds 255 bytes on most disks.
    stem = source.stem.encode(errors="replace")[:200].decode(errors="ignore")
    return f"{stem}-{scale}-{settings.method}{suffix}"


def _fitted(
    picture: Picture,
    settings: Settings | None,
    path: str | os.PathLike[str],
    region: Rect | None,
    options: SaveOptions = DEFAULTS,
) -> tuple[Fit, Rect]:
    to: Format = format_for(path)
    whole = Rect.of_size(settings.result_size(picture.size) if settings else picture.size)
    region = whole if region is None else region
    if region.empty or not whole.covers(region):
        raise ValueError(f"The region must lie inside the result, of {whole.width}×{whole.height}.")
    dpi = result_dpi(picture, settings) if settings else picture.dpi
    try:
        return fit(picture, settings, region.size, dpi, to, options), region
    except Refusal as error:
        raise failure("save", Path(path).name, error) from error


def _output(
    picture: Picture,
    settings: Settings | None,
    fitted: Fit,
    region: Rect,
    options: SaveOptions = DEFAULTS,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    threads: int | None = None,
) -> Output:
    indices = picture.indices if fitted.palette is not None else None
    all_rows, done = region.height * len(fitted.durations), 0

    def rows(number: int, top: int, bottom: int) -> Pixels:
        nonlocal done
        check(cancel)
        frame = fitted.frames[number]
        rect = Rect(region.left, region.top + top, region.right, region.top + bottom)
        if settings is None:
            pixels = (indices or picture.frames)[frame][rect.slices]
        else:
            from wdview.core.render import Carry, render

            carry = Carry(indices[frame], clear=fitted.clear) if indices else None
            source = picture.frames[frame]
            pixels = render(source, settings, rect, carry=carry, cancel=cancel, threads=threads)
        done += bottom - top
        if progress:
            progress(0.99 * done / all_rows)  # the last strip has yet to be written
        return pixels.reshape(*pixels.shape[:2], 1) if indices else fitted.convert(pixels)

    credits = picture.credits
    if credits is not None and not options.location:
        credits = credits._replace(location=())
    return Output(
        size=region.size,
        channels=1 if indices else fitted.channels,
        dtype=fitted.dtype,
        durations=fitted.durations,
        rows=rows,
        plays=fitted.plays,
        palette=fitted.palette,
        icc=fitted.icc,
        dpi=fitted.dpi,
        pixel_ratio=_result_pixel_ratio(picture, settings),
        png_tags=picture.png_tags,
        settings=settings or picture.stored_settings,
        quality=options.quality,
        credits=credits,
        check=lambda: check(cancel),
    )


def _result_pixel_ratio(picture: Picture, settings: Settings | None) -> tuple[int, int]:
    """What is left of the source's ratio. Whoever stretches square pixels means it."""
    if settings is None or picture.pixel_ratio == (1, 1):
        return picture.pixel_ratio
    x, y = settings.scale
    if settings.size is not None:
        x, y = settings.size[0] / picture.size[0], settings.size[1] / picture.size[1]
    ratio = Fraction(picture.pixel_ratio[0] * y / (picture.pixel_ratio[1] * x))
    ratio = ratio.limit_denominator(64)
    return (ratio.numerator, ratio.denominator) if ratio else (1, 1)
