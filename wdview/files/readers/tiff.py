"""TIFF, by tifffile, which keeps every depth. Pages of one size and kind become frames."""

from __future__ import annotations

import io
import itertools
import math
import struct
from typing import Any, BinaryIO

import numpy as np
import tifffile

from wdview.core.parallel import Cancel, check
from wdview.files.colour import cmyk_to_rgb
from wdview.files.containers import metadata
from wdview.files.errors import CUT_SHORT, Refusal
from wdview.files.limits import MAX_FRAMES, check_source
from wdview.files.picture import Picture, Pixels, opaque_palette, white_of, widened
from wdview.files.readers.pillow import opened, picture_of

_WHITE_IS_ZERO, _GREY, _RGB, _PALETTE, _CMYK, _YCBCR = 0, 1, 2, 3, 5, 6
_COLOUR_CHANNELS = {_WHITE_IS_ZERO: 1, _GREY: 1, _RGB: 3, _PALETTE: 1, _CMYK: 4, _YCBCR: 3}
_FAX_AND_OLD_JPEG, _LZW, _JPEG = (2, 3, 4, 6), 5, 7
_OTHER_COMPRESSIONS = (1, 8, 32946, 32773, 34925, 50000)  # none, Deflate, PackBits, LZMA, Zstandard
_PREMULTIPLIED, _STRAIGHT = 1, 2
_MOST_SAMPLES = 16
_PROFILE = 34675


def read(file: BinaryIO, cancel: Cancel | None) -> Picture:
    length = file.seek(0, 2)
    file.seek(0)
    with tifffile.TiffFile(file, name="picture.tif") as tiff:
        pages = list(itertools.islice(tiff.pages, MAX_FRAMES + 1))
        if not pages:
            raise Refusal(CUT_SHORT)
        pages = [page for page in pages if not page.is_reduced and not page.is_mask] or pages[:1]
        first = pages[0]
        alike = [page for page in pages if _kind(page) == _kind(first)]
        check_source(first.imagewidth, first.imagelength, len(alike))
        pictures = []
        for page in alike:
            check(cancel)
            _check_layout(page, length)
            pictures.append(_page(file, page))
        wanted = (metadata.X_RESOLUTION, metadata.Y_RESOLUTION, metadata.RESOLUTION_UNIT)
        tags = {code: _number(first.tags[code].value) for code in wanted if code in first.tags}
        tags[metadata.ORIENTATION] = first.tags.valueof(metadata.ORIENTATION)
        picture = pictures[0].but(icc=first.tags.valueof(_PROFILE))
    if len(pictures) > 1:
        frames = tuple(page.frames[0] for page in pictures)
        picture = picture.but(frames=frames, palette=None, indices=None)
        if all(p.indices and np.array_equal(p.palette, pictures[0].palette) for p in pictures):  # type: ignore[arg-type]
            indices = tuple(plane for page in pictures for plane in page.indices or ())
            picture = picture.but(palette=pictures[0].palette, indices=indices)
    if len(alike) < len(pages):
        note = (
            f"Only {len(alike)} of its {len(pages)} pages were read: "
            "the others differ in size or kind."
        )
        picture = picture.but(notes=(*picture.notes, note))
    if _needs_pillow(first):  # which has turned it already
        tags[metadata.ORIENTATION] = 1
    x, y = tags.get(metadata.X_RESOLUTION, 1), tags.get(metadata.Y_RESOLUTION, 1)
    return metadata.finished(picture.but(pixel_ratio=metadata.pixel_ratio(y, x)), tags)


def _number(value: Any) -> float:
    if isinstance(value, tuple):
        return value[0] / value[1] if value[1] else 0.0
    return float(value)


def _kind(page: Any) -> tuple[object, ...]:
    return page.shape, page.dtype, page.photometric, page.extrasamples


def _needs_pillow(page: Any) -> bool:
    return (
        page.compression in _FAX_AND_OLD_JPEG
        or page.photometric not in _COLOUR_CHANNELS
        or (page.photometric == _YCBCR and page.compression != _JPEG)
        or isinstance(page.bitspersample, tuple)
    )


def _check_layout(page: Any, length: int) -> None:
    if page.compression not in (*_FAX_AND_OLD_JPEG, _LZW, _JPEG, *_OTHER_COMPRESSIONS):
        name = getattr(page.compression, "name", page.compression)
        raise Refusal(f"it is a TIFF with compression {name}, which wdview does not read")
    if page.is_tiled:
        check_source(page.tilewidth, page.tilelength * page.tiledepth)
    if page.samplesperpixel > _MOST_SAMPLES:
        raise Refusal(f"it has {page.samplesperpixel} channels, and the limit is {_MOST_SAMPLES}")
    if page.imagedepth > 1 or page.dtype is None or page.dtype.kind not in "buif":
        raise Refusal("it holds a volume or a kind of number that wdview does not read")
    # tifffile would fill missing strips with zeros.
    pieces = list(zip(page.dataoffsets, page.databytecounts, strict=False))
    if len(pieces) < np.prod(page.chunked) or any(at + size > length for at, size in pieces):
        raise Refusal(CUT_SHORT)


def _page(file: BinaryIO, page: Any) -> Picture:
    if _needs_pillow(page):
        image = opened(file, "TIFF")
        image.seek(page.index)
        return picture_of(image)
    samples = _samples(file, page)[:, 0]  # planes × H × W × samples of each plane
    samples = np.moveaxis(samples, 0, 2).reshape(page.imagelength, page.imagewidth, -1)
    colours = _COLOUR_CHANNELS[page.photometric]
    if samples.shape[2] < colours:
        raise Refusal("its TIFF header is damaged")
    extra = page.extrasamples[0] if page.extrasamples else _STRAIGHT
    has_alpha = samples.shape[2] > colours and extra in (_PREMULTIPLIED, _STRAIGHT)
    notes = []
    if others := samples.shape[2] - colours - has_alpha:
        notes.append(f"Channels that are neither colour nor alpha were left out ({others}).")
    samples = samples[..., : colours + has_alpha]
    pixels = _in_range(samples, page.bitspersample, notes)
    colour, alpha = pixels[..., :colours], pixels[..., colours:]
    if page.photometric == _PALETTE:
        indices, table = samples[..., 0].astype(np.uint16), page.colormap.T
        if len(table) <= 256:
            # Some programs fill the 16-bit table with 8-bit values.
            table = (table >> 8 if table.max() > 255 else table).astype(np.uint8)
            if not has_alpha:
                return Picture.indexed(opaque_palette(table.tobytes()), [indices.astype(np.uint8)])
        colour = table[indices]
    elif has_alpha and extra == _PREMULTIPLIED:
        colour = _straight(colour, alpha)
    if page.photometric == _WHITE_IS_ZERO:
        colour = white_of(colour.dtype) - colour
    elif page.photometric == _CMYK:
        colour = cmyk_to_rgb(colour, page.tags.valueof(_PROFILE))
    frame = np.dstack([colour, alpha]) if has_alpha else colour
    return Picture((np.ascontiguousarray(frame),), notes=tuple(notes))


def _samples(file: BinaryIO, page: Any) -> Pixels:
    if page.compression == _JPEG:
        _check_jpeg_sizes(file, page)
    samples: Pixels = (
        _by_libtiff(file, page) if page.compression == _LZW else page.asarray(squeeze=False)
    )
    return samples


def _by_libtiff(file: BinaryIO, page: Any) -> Any:
    """The LZW decoder that tifffile uses crashes the process on a code that is not in its table."""
    from imagecodecs import tiff_decode

    file.seek(0)
    data = bytearray(file.read())
    if page.photometric == _CMYK:  # or libtiff would turn it into RGB, without the profile
        at = page.tags["PhotometricInterpretation"].valueoffset
        struct.pack_into(f"{page.parent.byteorder}H", data, at, _GREY)
    return tiff_decode(data, index=page.index).reshape(page.shaped)


def _check_jpeg_sizes(file: BinaryIO, page: Any) -> None:
    """Each strip or tile is a JPEG with a size of its own, which its decoder would believe."""
    width = page.tilewidth or page.imagewidth
    most = (width + 16) * ((page.tilelength or page.rowsperstrip) + 16)  # padded to whole blocks
    for at, length in zip(page.dataoffsets, page.databytecounts, strict=False):
        if length and page.bitspersample == 8:
            file.seek(at)
            if math.prod(opened(io.BytesIO(file.read(length)), "JPEG").size) > most:
                raise Refusal(f"its compressed data unpacks past the limit of {most:,} pixels")


def _in_range(samples: Pixels, bits: int, notes: list[str]) -> Pixels:
    """Bring any kind of number to uint8, uint16 or float32."""
    if samples.dtype.kind == "f":
        if samples.dtype.itemsize > 4:
            notes.append("Its 64-bit values were rounded to 32 bits.")
            samples = samples.clip(-3e38, 3e38)
        if not np.isfinite(samples).all():
            notes.append("Values that are not finite were replaced by 0 or 1.")
            samples = np.nan_to_num(samples, posinf=1, neginf=0)
        return samples.astype(np.float32, copy=False)
    if samples.dtype.kind == "i":
        notes.append(f"Its signed values were raised by {1 << (bits - 1)}.")
        samples = samples.view(f"u{samples.dtype.itemsize}") ^ (1 << (bits - 1))
    if bits > 16:
        notes.append(f"Its {bits}-bit values were rounded to floating point.")
        return (samples / float(2**bits - 1)).astype(np.float32)
    return widened(samples.astype(np.uint8) if bits == 1 else samples, 2**bits - 1)


def _straight(colour: Pixels, alpha: Pixels) -> Pixels:
    white = white_of(colour.dtype)
    straight: Pixels = colour * (np.float32(white) / np.where(alpha > 0, alpha, white))
    if colour.dtype.kind == "u":
        straight = np.rint(straight.clip(0, white))
    return straight.astype(colour.dtype)
