"""BMP of Windows and OS/2, with its file header or without, as on the Windows clipboard.

Read here because Pillow drops alpha, and knows only the commonest headers and masks.
"""

from __future__ import annotations

import io
import struct
from typing import BinaryIO, NamedTuple

import numpy as np

from wdview.core.parallel import Cancel, check
from wdview.files.colour import from_linear
from wdview.files.containers.metadata import finished, per_metre_to_dpi, take
from wdview.files.containers.png_chunks import SIGNATURE
from wdview.files.errors import CUT_SHORT, Refusal
from wdview.files.limits import MAX_PROFILE_BYTES, check_source
from wdview.files.picture import Picture, Pixels, opaque_palette, white_of, without_unused_alpha
from wdview.files.readers import png
from wdview.files.readers.bitmaps.bits import masked, short_numbers

_PLAIN, _RUNS_8, _RUNS_4, _MASKS, _JPEG, _PNG, _ALPHA_MASKS = range(7)
_RUNS = ((_RUNS_8, 8), (_RUNS_4, 4), (_JPEG, 24))  # OS/2 gave that number to runs of 24 bits
_CORE_HEADER, _INFO_HEADER = 12, 40
_HEADERS_WITH_MASKS = (52, 56, 108, 124)
_USUAL_MASKS = {
    16: (0x7C00, 0x3E0, 0x1F),
    24: (0xFF0000, 0xFF00, 0xFF),
    32: (0xFF0000, 0xFF00, 0xFF),
}
_DAMAGED = "its BMP header is damaged"


class _Header(NamedTuple):
    length: int
    width: int
    height: int  # negative if the top row comes first
    depth: int
    compression: int = _PLAIN
    per_metre_x: int = 0
    per_metre_y: int = 0
    colours: int = 0


def read(file: BinaryIO, cancel: Cancel | None) -> Picture:
    lead = file.read(28)
    start = {b"BM": 14, b"BA": 28}.get(lead[:2], 0)
    stated_offset = int.from_bytes(lead[start - 4 : start], "little") if start else 0
    file.seek(start)
    length = int.from_bytes(take(file, 4), "little")
    fields = (bytes(4) + take(file, length - 4)).ljust(124, b"\0")
    layout = "<4xHH2xH" if length == _CORE_HEADER else "<4xii2xHI4xiiI"
    header = _Header(length, *struct.unpack_from(layout, fields))
    check_source(header.width, abs(header.height))
    masks = _masks(file, header, fields)
    table = _table(file, header, stated_offset)
    if stated_offset >= start + length:
        file.seek(stated_offset)
    picture = _embedded(file, header, cancel) or _pixels(file, header, masks, table, cancel)
    offset, size = struct.unpack_from("<II", fields, 112)
    if fields[56:60] == b"DEBM" and size <= MAX_PROFILE_BYTES:
        file.seek(start + offset)
        picture = picture.but(icc=file.read(size))
    if lead[:2] == b"BA" and any(lead[6:10]):
        picture = picture.noting("Only the first of its bitmaps was read.")
    return finished(picture.but(dpi=per_metre_to_dpi(header.per_metre_x, header.per_metre_y)), {})


def _masks(file: BinaryIO, header: _Header, fields: bytes) -> tuple[int, ...]:
    """Red, green and blue, and then alpha (perhaps 0) if the file has a field for it."""
    usual = _USUAL_MASKS.get(header.depth, ())
    stated = header.compression in (_MASKS, _ALPHA_MASKS) and bool(usual)
    if header.length in _HEADERS_WITH_MASKS:
        masks = struct.unpack_from("<4I", fields, 40)
        # The Windows clipboard repeats them after the header.
        if stated and (after := file.read(12)) != fields[40:52]:
            file.seek(-len(after), 1)
        if stated:
            return masks
        return (*usual, 0 if masks[3] & sum(usual) or masks[3] >> header.depth else masks[3])
    if header.compression == _ALPHA_MASKS and stated:
        return struct.unpack("<4I", take(file, 16))
    return (*struct.unpack("<3I", take(file, 12)), 0) if stated else usual


def _table(file: BinaryIO, header: _Header, pixels_at: int) -> bytes:
    """The palette as R, G, B, ... It ends where the pixels start, whatever its stated length."""
    entry = 3 if header.length == _CORE_HEADER else 4
    count = header.colours or (1 << header.depth if 0 < header.depth <= 8 else 0)
    if pixels_at >= file.tell():
        count = min(count, (pixels_at - file.tell()) // entry)
    elif pixels_at and header.depth > 8:
        count = 0
    return np.frombuffer(take(file, entry * count), "u1").reshape(-1, entry)[:, 2::-1].tobytes()


def _embedded(file: BinaryIO, header: _Header, cancel: Cancel | None) -> Picture | None:
    """A PNG or a JPEG in place of the pixels, as printers take them."""
    if header.compression not in (_JPEG, _PNG):
        return None
    data = file.read()
    if data.startswith(SIGNATURE):
        return png.read(io.BytesIO(data), cancel)
    if data.startswith(b"\xff\xd8\xff"):
        from wdview.files.readers.photos import jpeg

        return jpeg.read(io.BytesIO(data), cancel)
    file.seek(-len(data), 1)
    return None


def _pixels(
    file: BinaryIO, header: _Header, masks: tuple[int, ...], table: bytes, cancel: Cancel | None
) -> Picture:
    depth = header.depth
    if (header.compression, depth) == (_MASKS, 1):
        raise Refusal("it is an OS/2 BMP with fax compression, which has to be converted first")
    if (header.compression, depth) in _RUNS:
        stored = _from_runs(file.read(), header, cancel)
    elif header.compression in (_PLAIN, _MASKS, _ALPHA_MASKS):
        stored = _from_rows(file, header)
    else:
        raise Refusal(_DAMAGED)
    stored = stored[::-1] if header.height > 0 else stored
    if depth <= 8:
        if not table:
            raise Refusal("its palette is missing")
        palette = opaque_palette(table[: 3 << depth])
        if len(palette) == 256 and (np.arange(256) == palette[:, :3].T).all():
            return Picture((np.ascontiguousarray(stored),))
        return Picture.indexed(palette, [stored[..., 0]])
    if depth == 64:  # linear light, with 13 bits after the point
        values = np.ascontiguousarray(stored).view("<i2") / np.float32(8192)
        return Picture((np.dstack([from_linear(values[..., 2::-1]), values[..., 3].clip(0, 1)]),))
    if depth == 32 and len(masks) == 3:  # the fourth byte is officially unused, and often alpha
        fourth = stored[..., 3]
        is_alpha = fourth.any() and fourth.min() < white_of(fourth.dtype)
        return Picture((masked(stored, (*masks, 0xFF000000) if is_alpha else masks),))
    return without_unused_alpha(Picture((masked(stored, masks if masks[-1] else masks[:3]),)))


def _from_rows(file: BinaryIO, header: _Header) -> Pixels:
    """H×W×bytes, or H×W×1 indices."""
    width, height, depth = header.width, abs(header.height), header.depth
    if depth not in (1, 2, 4, 8, 16, 24, 32, 64):
        raise Refusal(_DAMAGED)
    used = (width * depth + 7) // 8
    stride = used + -used % 4
    data = take(file, stride * (height - 1) + used)  # the last row often lacks its padding
    rows = np.ndarray((height, used), np.uint8, data, strides=(stride, 1))
    return (rows if depth > 8 else short_numbers(rows, depth, width)).reshape(height, width, -1)


def _from_runs(data: bytes, header: _Header, cancel: Cancel | None) -> Pixels:
    """Undo the run-length coding. What it jumps over stays 0; what overruns a row is dropped."""
    width, height, size = header.width, abs(header.height), 3 if header.depth == 24 else 1
    pixels, at, x, y = bytearray(width * height * size), 0, 0, 0
    nibbles = [bytes((byte >> 4, byte & 15)) for byte in range(256)] if header.depth == 4 else None
    while y < height and (x < width or y < height - 1):
        if at + 2 > len(data):
            raise Refusal(CUT_SHORT)
        count, code = data[at], data[at + 1]
        if count:
            run = (nibbles[code] if nibbles else data[at + 1 : at + 1 + size]) * count
            at += 1 + size
        elif code == 0:
            at, x, y = at + 2, 0, y + 1
            check(cancel)
            continue
        elif code == 1:
            break
        elif code == 2:
            across, down = data[at + 2 : at + 4].ljust(2, b"\0")
            at, x, y = at + 4, x + across, y + down
            continue
        else:
            count, length = code, (code + 1) // 2 if nibbles else code * size
            run = data[at + 2 : at + 2 + length]
            run = b"".join(nibbles[byte] for byte in run) if nibbles else run
            at += 2 + length + length % 2
        kept = max(0, min(count, width - x)) * size
        if len(run) < kept:
            raise Refusal(CUT_SHORT)
        first = (y * width + x) * size
        pixels[first : first + kept] = run[:kept]
        x += count
    return np.frombuffer(pixels, np.uint8).reshape(height, width, size)
