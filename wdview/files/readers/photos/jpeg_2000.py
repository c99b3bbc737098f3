"""JPEG 2000, as a JP2 file or a bare codestream. imagecodecs decodes it, at any depth."""

from __future__ import annotations

import io
import struct
from typing import BinaryIO, NamedTuple

import numpy as np

from wdview.core.geometry import Size
from wdview.core.parallel import Cancel
from wdview.files.colour import cmyk_to_rgb
from wdview.files.containers.metadata import exif_tags, finished, per_metre_to_dpi
from wdview.files.errors import Refusal
from wdview.files.limits import check_source
from wdview.files.picture import Picture
from wdview.files.readers.measurements import in_working_range
from wdview.files.readers.photos.boxes import boxes, find
from wdview.files.readers.pillow import opened, picture_of

_CODESTREAM = b"\xffO\xffQ"
_EXIF_ID = b"JpgTiffExif->JP2"
_BY_NUMBER, _CMYK, _SRGB, _GREY = 1, 12, 16, 17


class _Header(NamedTuple):
    size: Size
    bits: list[int]  # of each component
    subsampled: bool


def read(file: BinaryIO, cancel: Cancel | None) -> Picture:
    data = file.read()
    header = _header(data)
    described = b"" if data.startswith(_CODESTREAM) else find(data, b"jp2h")
    colour, palette = find(described, b"colr"), find(described, b"pclr")
    icc = colour[3:] if colour and colour[0] != _BY_NUMBER else None
    if icc:  # or the decoder would convert to sRGB, and clip
        space = _GREY if icc[16:20] == b"GRAY" else _SRGB
        data = data.replace(colour[:64], struct.pack(">B2xI", _BY_NUMBER, space) + colour[7:64], 1)
    if header.subsampled or len(set(header.bits)) > 1:
        picture = picture_of(opened(io.BytesIO(data), "JPEG2000"))
        if max(header.bits) > 8:
            picture = picture.noting(f"Its {max(header.bits)}-bit values were rounded to 8 bits.")
    else:
        from imagecodecs import jpeg2k_decode

        samples = np.atleast_3d(jpeg2k_decode(data, planar=False))
        bits = (palette[3] & 0x7F) + 1 if palette else header.bits[0]
        picture = in_working_range([samples], 3 if samples.shape[2] > 2 else 1, bits)
        inked = icc[16:20] == b"CMYK" if icc else int.from_bytes(colour[3:7]) == _CMYK
        if inked and picture.channels == 4:
            picture = Picture((cmyk_to_rgb(picture.frames[0], icc),))
    exif = (box.body[16:] for box in boxes(data) if box.body[:16] == _EXIF_ID)
    picture = picture.but(icc=icc, dpi=_dpi(find(described, b"res ")))
    return finished(picture, exif_tags(next(exif, None)) if described else {})


def size_of(data: bytes) -> Size:
    return _header(data).size


def _header(data: bytes) -> _Header:
    stream = data if data.startswith(_CODESTREAM) else find(data, b"jp2c")
    if not stream.startswith(_CODESTREAM):
        raise Refusal("its JPEG 2000 header is damaged or cut short")
    right, bottom, left, top, across, down, count = struct.unpack_from(">6I8xH", stream, 8)
    width, height = right - left, bottom - top
    check_source(width, height)
    if count > 4:
        raise Refusal(f"it has {count} channels, and the limit is 4")
    # The decoder sets some kilobytes aside for each tile before it has seen any.
    if -(-width // max(across, 1)) * -(-height // max(down, 1)) > len(stream) // 14:
        raise Refusal("its JPEG 2000 header is damaged or cut short")
    components = list(struct.iter_unpack("3B", stream[42 : 42 + 3 * count]))
    bits = [(depth & 0x7F) + 1 for depth, _, _ in components]
    return _Header((width, height), bits, any((x, y) != (1, 1) for _, x, y in components))


def _dpi(resolutions: bytes) -> tuple[float, float] | None:
    body = find(resolutions, b"resd") or find(resolutions, b"resc")
    if len(body) != 10:
        return None
    y, y_over, x, x_over, y_power, x_power = struct.unpack(">4H2b", body)
    if not (x_over and y_over):
        return None
    return per_metre_to_dpi(x / x_over * 10.0**x_power, y / y_over * 10.0**y_power)
