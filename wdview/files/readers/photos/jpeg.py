"""JPEG. The markers are walked here; Pillow decodes 8 bits, and imagecodecs the other depths."""

from __future__ import annotations

import io
import random
import re
import struct
from dataclasses import dataclass, field
from typing import BinaryIO

import numpy as np

from wdview.core.geometry import Size
from wdview.core.parallel import Cancel, check
from wdview.files.containers.metadata import exif_tags, finished, pixel_ratio
from wdview.files.errors import CUT_SHORT, Refusal
from wdview.files.limits import check_source
from wdview.files.picture import Picture, widened
from wdview.files.readers.pillow import opened, picture_of

_MARKER = re.compile(rb"\xff[^\0\x01\xd0-\xd8\xff]")  # one that has a body, or the end
_END, _SCAN, _JFIF, _EXIF, _PROFILE, _JPEG_LS = 0xD9, 0xDA, 0xE0, 0xE1, 0xE2, 0xF7
_FRAMES = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
_PROGRESSIVE, _LOSSLESS = (0xC2, 0xCA), (0xC3, 0xCB)
_MOST_SCANS = 1000  # each is a pass over the whole picture; encoders write about ten
_DAMAGED = "its JPEG header is damaged or cut short"


@dataclass
class _Outline:
    kind: int = 0
    bits: int = 0
    size: Size = (0, 0)
    awaited: set[tuple[int, int]] = field(default_factory=set)  # (component, coefficient)
    scans: int = 0
    ended: bool = False
    length: int = 0  # up to the last whole segment, or to the end of a scan's data
    density: tuple[int, int, int] = (0, 1, 1)  # the unit, x and y
    exif: bytes | None = None
    profile: dict[int, bytes] = field(default_factory=dict)  # its parts, by number


def read(file: BinaryIO, cancel: Cancel | None) -> Picture:
    """Any further pictures in the file are a camera's previews, and are passed over."""
    data = file.read()
    outline = _outline(data, cancel)
    check_source(*outline.size)
    picture = _decode(data, outline) if outline.ended else _without_end(data, outline)
    unit, x, y = outline.density
    per_inch = {1: 1.0, 2: 2.54}.get(unit)
    picture = picture.but(
        icc=b"".join(part for _, part in sorted(outline.profile.items())),
        dpi=(x * per_inch, y * per_inch) if per_inch and max(x, y) > 1 else None,
        pixel_ratio=pixel_ratio(y, x),
    )
    return finished(picture, exif_tags(outline.exif))


def size_of(data: bytes) -> Size:
    return _outline(data, None).size


def _outline(data: bytes, cancel: Cancel | None) -> _Outline:
    outline, at = _Outline(length=len(data)), 2
    while match := _MARKER.search(data, at):
        check(cancel)
        marker, start = data[match.end() - 1], match.end() + 2
        if marker == _END:
            outline.ended = True
            break
        at = match.end() + max(2, int.from_bytes(data[match.end() : start]))
        if at > len(data):
            outline.length = match.start()
            break
        _note(outline, marker, data[start:at])
    if not outline.scans:
        raise Refusal(_DAMAGED)
    return outline


def _note(outline: _Outline, marker: int, body: bytes) -> None:
    if marker in _FRAMES and not outline.kind:
        outline.kind = marker
        outline.bits, height, width = struct.unpack_from(">BHH", body)
        outline.size = width, height
        outline.awaited = {(component, k) for component in body[6::3][:4] for k in range(64)}
        # ffmpeg's, whose ninth bit belongs to a colour transform that the decoder does not know.
        if marker in _LOSSLESS and outline.bits == 9 and body[5] > 1:
            raise Refusal("it is a kind of lossless JPEG that has to be converted to PNG first")
    elif marker == _JPEG_LS and not outline.kind:
        raise Refusal("it is a JPEG-LS picture, which has to be converted to PNG first")
    elif marker == _SCAN:
        outline.scans += 1
        if outline.scans > _MOST_SCANS:
            raise Refusal(f"it has more than {_MOST_SCANS:,} scans, which is the limit")
        first, last, precision = body[-3:] if outline.kind in _PROGRESSIVE else (0, 63, 0)
        if not precision & 15:  # these coefficients get their last bit
            outline.awaited -= {(c, k) for c in body[1:-3:2][:4] for k in range(first, last + 1)}
    elif outline.scans:
        return
    elif marker == _JFIF and body.startswith(b"JFIF\0") and len(body) >= 12:
        outline.density = struct.unpack_from(">BHH", body, 7)
    elif marker == _EXIF and body.startswith(b"Exif\0"):
        outline.exif = outline.exif or body[6:]
    elif marker == _PROFILE and body.startswith(b"ICC_PROFILE\0") and len(body) > 14:
        outline.profile[body[12]] = body[14:]


def _decode(data: bytes, outline: _Outline) -> Picture:
    if outline.bits == 8 and outline.kind not in _LOSSLESS:
        return picture_of(opened(io.BytesIO(data), "JPEG"))
    from imagecodecs import jpeg8_decode

    pixels = np.atleast_3d(jpeg8_decode(data))
    if pixels.shape[2] not in (1, 3):
        raise Refusal(f"it is a {outline.bits}-bit CMYK JPEG, which has to be converted first")
    return Picture((widened(pixels, (1 << outline.bits) - 1),))


def _without_end(data: bytes, outline: _Outline) -> Picture:
    """Decode a file that lacks its end marker, if all its pixels are there.

    The decoder makes up what is missing, in silence. So the file is given different endings,
    and is whole if none of them changes a pixel.
    """
    if outline.awaited:
        raise Refusal(CUT_SHORT)
    data, end = data[: outline.length].rstrip(b"\xff"), bytes([0xFF, _END])
    noise = random.Random(0).randbytes(512).replace(b"\xff", b"")
    restarts = b"".join(bytes([0xFF, marker]) + noise for marker in range(0xD0, 0xD8))
    picture = _decode(data + end, outline)
    for filler in (noise + restarts, b"\xff\0" * 8):
        if not np.array_equal(picture.frames[0], _decode(data + filler + end, outline).frames[0]):
            raise Refusal(CUT_SHORT)
    return picture
