"""TGA. Read here because Pillow refuses runs that cross rows, which many programs write."""

from __future__ import annotations

import struct
from typing import BinaryIO

import numpy as np

from wdview.core.parallel import Cancel, check
from wdview.files.containers.metadata import ARTIST, DATE_TAKEN, finished, pixel_ratio, take
from wdview.files.errors import CUT_SHORT, Refusal
from wdview.files.limits import check_source
from wdview.files.picture import (
    Picture,
    Pixels,
    straightened,
    widened,
    with_alpha,
    without_unused_alpha,
)

_INDEXED, _COLOUR, _GREY = 1, 2, 3
_DEPTHS = {_INDEXED: (8,), _COLOUR: (15, 16, 24, 32), _GREY: (8, 16)}
_RUN_LENGTH, _FROM_RIGHT, _FROM_TOP = 8, 0x10, 0x20
_FOOTER, _EXTENSION_BYTES = b"TRUEVISION-XFILE.\0", 495
_NO_ALPHA, _STRAIGHT, _PREMULTIPLIED = (0, 1, 2), 3, 4


def read(file: BinaryIO, cancel: Cancel | None) -> Picture:
    extension = _extension(file)
    file.seek(0)
    if not extension:
        return _picture(file, None, cancel)
    picture = _picture(file, extension[494], cancel)
    month, day, year, *time = struct.unpack_from("<6H", extension, 367)
    tags = {
        ARTIST: extension[2:43].partition(b"\0")[0],
        DATE_TAKEN: "{:04}:{:02}:{:02} {:02}:{:02}:{:02}".format(year, month, day, *time),
    }
    ratio = pixel_ratio(*struct.unpack_from("<HH", extension, 474))
    return finished(picture.but(pixel_ratio=ratio), tags)


def _extension(file: BinaryIO) -> bytes:
    """The extension area that the footer points to, or nothing."""
    file.seek(max(0, file.seek(0, 2) - 26))
    footer = file.read()
    if footer[8:] != _FOOTER or not any(footer[:4]):
        return b""
    file.seek(int.from_bytes(footer[:4], "little"))
    area = file.read(_EXTENSION_BYTES)
    whole = len(area) == _EXTENSION_BYTES and int.from_bytes(area[:2], "little") >= 494
    return area if whole else b""


def _picture(file: BinaryIO, alpha_kind: int | None, cancel: Cancel | None) -> Picture:
    label, mapped, kind, first, entries, entry_depth, width, height, depth, descriptor = (
        struct.unpack("<3BHHB4xHHBB", take(file, 18))
    )
    check_source(width, height)
    packed, kind = kind & _RUN_LENGTH, kind & 7
    if depth not in _DEPTHS[kind] or (kind == _INDEXED and entry_depth not in _DEPTHS[_COLOUR]):
        raise Refusal("its TGA header is damaged")
    take(file, label)
    table = take(file, mapped * entries * ((entry_depth + 7) // 8))
    count, size = width * height, (depth + 7) // 8
    data = _unpacked(file.read(), count, size, cancel) if packed else take(file, count * size)
    stored = np.frombuffer(data, np.uint8).reshape(height, width, size)
    stored = stored[
        :: 1 if descriptor & _FROM_TOP else -1, :: -1 if descriptor & _FROM_RIGHT else 1
    ]
    declared = alpha_kind in (_STRAIGHT, _PREMULTIPLIED)
    has_alpha_bit = bool(descriptor & 15) or declared
    if kind != _INDEXED:
        pixels = stored if kind == _GREY else _colours(stored, has_alpha_bit)
        picture = Picture((np.ascontiguousarray(_as_declared(pixels, alpha_kind)),))
        return picture if declared else without_unused_alpha(picture)
    if not table or first > 255:
        raise Refusal("its palette is missing")
    row = np.frombuffer(table, np.uint8).reshape(1, entries, -1)
    palette = with_alpha(_as_declared(_colours(row, has_alpha_bit), alpha_kind))[0]
    if not palette[:, 3].any() and not has_alpha_bit:
        palette[:, 3] = 255
    unused = np.full((first, 4), (0, 0, 0, 255), np.uint8)
    return Picture.indexed(np.vstack([unused, palette])[:256], [stored[..., 0]])


def _as_declared(pixels: Pixels, alpha_kind: int | None) -> Pixels:
    if pixels.shape[2] in (1, 3):
        return pixels
    if alpha_kind == _PREMULTIPLIED:
        return straightened(pixels)
    return pixels[..., :-1] if alpha_kind in _NO_ALPHA else pixels


def _colours(stored: Pixels, has_alpha_bit: bool) -> Pixels:
    """RGB or RGBA, from BGR, BGRA or two bytes of ARRRRRGG GGGBBBBB."""
    if stored.shape[2] > 2:
        return stored.take([2, 1, 0, 3][: stored.shape[2]], axis=2)
    words = np.ascontiguousarray(stored).view("<u2")
    rgb = widened(np.dstack([words >> 10, words >> 5, words]) & 31, 31)
    alpha = widened(words >> 15, 1)
    return np.dstack([rgb, alpha]) if has_alpha_bit and alpha.any() else rgb


def _unpacked(data: bytes, count: int, size: int, cancel: Cancel | None) -> bytearray:
    pixels, at, length = bytearray(), 0, count * size
    while len(pixels) < length:
        check(cancel)
        stop = min(length, len(pixels) + (1 << 18))
        while len(pixels) < stop and at < len(data):
            head, start = data[at], at + 1
            at = start + size * (1 if head > 127 else head + 1)
            pixels += data[start:at] * (head - 127 if head > 127 else 1)
        if len(pixels) < stop:
            raise Refusal(CUT_SHORT)
    if len(pixels) > length:
        raise Refusal(f"its compressed data unpacks past the limit of {length:,} bytes")
    return pixels
