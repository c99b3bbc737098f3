"""TIFF, by tifffile, which keeps every depth. Pages of one size and kind become frames."""

from __future__ import annotations

import io
from typing import Any, BinaryIO

import numpy as np
import tifffile

from wdview.core.parallel import Cancel, check
from wdview.files.colour import cmyk_to_rgb
from wdview.files.containers import metadata
from wdview.files.errors import Refusal
from wdview.files.limits import check_source
from wdview.files.picture import Picture, Pixels, opaque_palette, straightened, to_depth, white_of
from wdview.files.readers.measurements import in_working_range
from wdview.files.readers.photos import tiff_pages
from wdview.files.readers.photos.tiff_pages import CMYK, GREY, PALETTE, RGB, WHITE_IS_ZERO, YCBCR
from wdview.files.readers.pillow import opened, picture_of

_COLOUR_CHANNELS = {WHITE_IS_ZERO: 1, GREY: 1, RGB: 3, PALETTE: 1, CMYK: 4, YCBCR: 3}
_PREMULTIPLIED, _STRAIGHT = 1, 2
_PROFILE, _NO_VALUE = 34675, 42113


def read(file: BinaryIO, cancel: Cancel | None) -> Picture:
    length = file.seek(0, 2)
    file.seek(0)
    with tifffile.TiffFile(file, name="picture.tif") as tiff:
        pages = tiff_pages.main_pages(tiff)
        first = pages[0]
        alike = [page for page in pages if _kind(page) == _kind(first)]
        check_source(first.imagewidth, first.imagelength, len(alike))
        for page in alike:
            tiff_pages.check_layout(page, length)
        by_pillow = any(map(_needs_pillow, alike))
        picture = (_by_pillow if by_pillow else _by_tifffile)(file, alike, cancel)
        picture = picture.but(icc=first.tags.valueof(_PROFILE))
        tags = _tags(first, tiff.pages.first)
    if len(alike) < len(pages):
        picture = picture.noting(
            f"Only {len(alike)} of its {len(pages)} pages were read: "
            "the others differ in size or kind."
        )
    if first.is_reduced:
        picture = picture.noting("It is marked as a reduced copy of a larger picture.")
    if by_pillow:  # which has turned it already
        tags[metadata.ORIENTATION] = 1
    x, y = tags.get(metadata.X_RESOLUTION, 1), tags.get(metadata.Y_RESOLUTION, 1)
    return metadata.finished(picture.but(pixel_ratio=metadata.pixel_ratio(y, x)), tags)


def _tags(page: Any, front: Any) -> dict[int, Any]:
    """The page's layout, and the credits, which a file keeps with the page at its front."""
    wanted = (metadata.X_RESOLUTION, metadata.Y_RESOLUTION, metadata.RESOLUTION_UNIT)
    tags: dict[int, Any] = {
        code: _number(page.tags[code].value) for code in wanted if code in page.tags
    }
    for code in (metadata.ORIENTATION, metadata.ARTIST, metadata.COPYRIGHT, metadata.DATE_CHANGED):
        tags[code] = page.tags.valueof(code, front.tags.valueof(code))
    if metadata.EXIF_DIRECTORY in front.tags or metadata.GPS_DIRECTORY in front.tags:
        exif = metadata.exif_tags(front.parent.filehandle)
        tags |= {code: exif.get(code) for code in (metadata.DATE_TAKEN, metadata.GPS_DIRECTORY)}
    return tags


def _number(value: Any) -> float:
    if isinstance(value, tuple):
        return value[0] / value[1] if value[1] else 0.0
    return float(value)


def _kind(page: Any) -> tuple[object, ...]:
    return page.shape, page.dtype, page.bitspersample, page.photometric, page.extrasamples


def _needs_pillow(page: Any) -> bool:
    return (
        page.compression in tiff_pages.FAX_AND_OLD_JPEG
        or page.photometric not in _COLOUR_CHANNELS
        or (page.photometric == YCBCR and page.compression != tiff_pages.JPEG)
        or isinstance(page.bitspersample, tuple)
    )


def _by_pillow(file: BinaryIO, pages: list[Any], cancel: Cancel | None) -> Picture:
    pictures = []
    for page in pages:
        check(cancel)
        pictures.append(picture_of(opened(io.BytesIO(tiff_pages.starting_at(file, page)), "TIFF")))
    return _joined(pictures)


def _by_tifffile(file: BinaryIO, pages: list[Any], cancel: Cancel | None) -> Picture:
    first = pages[0]
    colours = _COLOUR_CHANNELS[first.photometric]
    if first.samplesperpixel < colours:
        raise Refusal("its TIFF header is damaged")
    extra = first.extrasamples[0] if first.extrasamples else _STRAIGHT
    has_alpha = first.samplesperpixel > colours and extra in (_PREMULTIPLIED, _STRAIGHT)
    stored = []
    for page in pages:
        check(cancel)
        stored.append(tiff_pages.samples_of(file, page)[..., : colours + has_alpha])
    if first.photometric == PALETTE:
        picture = _joined([_looked_up(*both) for both in zip(stored, pages, strict=True)])
    else:
        picture = in_working_range(stored, colours, first.bitspersample, _no_value(first))
        scale = picture.measurements
        premultiplied = has_alpha and extra == _PREMULTIPLIED and scale is None
        frames = (straightened(frame) if premultiplied else frame for frame in picture.frames)
        picture = picture.but(frames=tuple(_as_light(frame, first) for frame in frames))
        if scale and first.photometric == WHITE_IS_ZERO:
            notes = (note.replace("black to white", "white to black") for note in picture.notes)
            scale = scale._replace(low=scale.high, high=scale.low)
            picture = picture.but(measurements=scale, notes=tuple(notes))
        elif first.photometric == CMYK:
            picture = picture.but(measurements=None)
    if others := first.samplesperpixel - colours - has_alpha:
        return picture.noting(
            f"Channels that are neither colour nor alpha were left out ({others})."
        )
    return picture


def _no_value(page: Any) -> float | None:
    """The number with which maps mark their gaps."""
    try:
        return float(page.tags.valueof(_NO_VALUE))
    except (TypeError, ValueError):
        return None


def _as_light(pixels: Pixels, page: Any) -> Pixels:
    if page.photometric == WHITE_IS_ZERO:
        return np.dstack([white_of(pixels.dtype) - pixels[..., :1], pixels[..., 1:]])
    if page.photometric == CMYK:
        return np.dstack(
            [cmyk_to_rgb(pixels[..., :4], page.tags.valueof(_PROFILE)), pixels[..., 4:]]
        )
    return np.ascontiguousarray(pixels)


def _looked_up(samples: Pixels, page: Any) -> Picture:
    indices, table = samples[..., 0].astype(np.uint16), page.colormap.T
    if len(table) <= 256:
        # Some programs fill the 16-bit table with 8-bit values.
        table = (table >> 8 if table.max() > 255 else table).astype(np.uint8)
        if samples.shape[2] == 1:
            return Picture.indexed(opaque_palette(table.tobytes()), [indices.astype(np.uint8)])
    alpha = in_working_range([samples], 1, page.bitspersample).frames[0][..., 1:]
    return Picture((np.dstack([table[indices], to_depth(alpha, table.dtype)]),))


def _joined(pages: list[Picture]) -> Picture:
    """One picture with a frame for each, which stays indexed if they share their palette."""
    first, frames = pages[0], tuple(page.frames[0] for page in pages)
    if first.palette is not None and all(
        page.palette is not None and np.array_equal(page.palette, first.palette) for page in pages
    ):
        indices = tuple(plane for page in pages for plane in page.indices or ())
        return first.but(frames=frames, indices=indices)
    return Picture(frames)
