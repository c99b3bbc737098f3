"""PCX. Read here because Pillow lacks several depths, and guesses the length of a row."""

from __future__ import annotations

import struct
from typing import BinaryIO

import numpy as np

from wdview.core.parallel import Cancel, check
from wdview.files.containers.metadata import take
from wdview.files.errors import CUT_SHORT, Refusal
from wdview.files.limits import check_source
from wdview.files.picture import Picture, Pixels, opaque_palette
from wdview.files.readers.bitmaps.bits import from_planes, short_numbers

_RUN, _PALETTE_MARK, _WITHOUT_PALETTE = 0xC0, 12, (0, 3)
_PIECE = 1 << 18
_EGA = bytes.fromhex(
    "000000 0000aa 00aa00 00aaaa aa0000 aa00aa aa5500 aaaaaa "
    "555555 5555ff 55ff55 55ffff ff5555 ff55ff ffff55 ffffff"
)


def read(file: BinaryIO, cancel: Cancel | None) -> Picture:
    """Its resolution is passed over: most programs put the screen's size there."""
    version, packed, depth, left, top, right, bottom, table, planes, stride = struct.unpack(
        "<x3B4H4x48sxBH60x", take(file, 128)
    )
    width, height = right - left + 1, bottom - top + 1
    check_source(width, height)
    used = (width * depth + 7) // 8
    if not used <= stride <= 2 * used + 64 or (planes > 1 and depth not in (1, 8)):
        raise Refusal("its PCX header is damaged")
    data, length = file.read(), height * planes * stride
    stored, end = _from_runs(data, length, cancel) if packed else (data[:length], length)
    if len(stored) < length:
        raise Refusal(CUT_SHORT)
    rows = np.frombuffer(stored, np.uint8, length).reshape(height, planes, stride)
    if depth == 8:
        table = data[-768:] if len(data) - end >= 769 and data[-769] == _PALETTE_MARK else b""
        if planes == 1 and not table and data[end : end + 1] == bytes([_PALETTE_MARK]):
            table = data[end + 1 : end + 769]  # with padding after it, or cut off
            if len(table) < 768:
                raise Refusal(CUT_SHORT)
        if planes > 1 or table in (b"", np.arange(256, dtype=np.uint8).repeat(3).tobytes()):
            return Picture((np.ascontiguousarray(rows[..., :width].swapaxes(1, 2)),))
    elif depth * planes == 1 and (version in _WITHOUT_PALETTE or table[:3] == table[3:6]):
        table = b"\0\0\0\xff\xff\xff"
    elif version in _WITHOUT_PALETTE or not any(table):
        table = _EGA
    indices = from_planes(rows, width) if depth == 1 else short_numbers(rows[:, 0], depth, width)
    return Picture.indexed(opaque_palette(table[: 3 << (depth * planes)]), [indices])


def _from_runs(data: bytes, length: int, cancel: Cancel | None) -> tuple[bytes, int]:
    """Unpack `length` bytes, or as many as there are. Also give the number of bytes used."""
    pieces, total, at = [], 0, 0
    while total < length and at < len(data):
        check(cancel)
        piece = np.frombuffer(data[at : at + _PIECE], np.uint8)
        counts = _repeats(piece)
        # End on a whole run, and with the last pixel.
        last = min(int(np.searchsorted(counts.cumsum(), length - total)), len(piece) - 1)
        used = last + 1 - int(_is_count(piece)[last])
        if not used:
            break
        pieces.append(piece[:used].repeat(counts[:used]).tobytes())
        total, at = total + len(pieces[-1]), at + used
    return b"".join(pieces), at


def _is_count(piece: Pixels) -> Pixels:
    """Among high bytes that follow each other, counts and values take turns."""
    high, places = piece >= _RUN, np.arange(len(piece))
    last_low = np.maximum.accumulate(np.where(high, -1, places))
    found: Pixels = high & ((places - last_low) % 2 == 1)
    return found


def _repeats(piece: Pixels) -> Pixels:
    """How often each byte appears in the unpacked data."""
    is_count = _is_count(piece)
    repeats = np.where(is_count, 0, 1)
    repeats[1:][is_count[:-1]] = piece[:-1][is_count[:-1]] - _RUN
    return repeats
