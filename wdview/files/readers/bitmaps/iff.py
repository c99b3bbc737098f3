"""IFF pictures of the Amiga (ILBM) and of Deluxe Paint for DOS (PBM), after their specification."""

from __future__ import annotations

import struct
from typing import BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdview.core.parallel import Cancel, check
from wdview.files.containers.metadata import ARTIST, COPYRIGHT, finished, pixel_ratio, take
from wdview.files.errors import CUT_SHORT, Refusal
from wdview.files.limits import check_source
from wdview.files.picture import Picture, Pixels, opaque_palette, widened, with_alpha
from wdview.files.readers.bitmaps.bits import from_planes

_MASK_PLANE, _CLEAR_COLOUR = 1, 2
_HALF_BRIGHT, _HOLD_AND_MODIFY = 0x80, 0x800
_CHANGING_PALETTES = (b"SHAM", b"CTBL", b"PCHG")
_KEPT = (b"BMHD", b"CMAP", b"CAMG", b"AUTH", b"(c) ", *_CHANGING_PALETTES)


class _Header(NamedTuple):
    width: int
    height: int
    planes: int
    masking: int
    compression: int
    clear: int
    x_aspect: int
    y_aspect: int


def read(file: BinaryIO, cancel: Cancel | None) -> Picture:
    form = take(file, 12)[8:]
    animated = form == b"ANIM"
    if animated:
        form = take(file, 12)[8:]
    chunks: dict[bytes, bytes] = {}
    while (head := take(file, 8))[:4] != b"BODY":
        check(cancel)
        body = take(file, int.from_bytes(head[4:]))
        file.seek(len(body) % 2, 1)
        if head[:4] in _KEPT:
            chunks[head[:4]] = body
    if len(chunks.get(b"BMHD", b"")) < 20 or form not in (b"ILBM", b"PBM "):
        raise Refusal("its IFF header is damaged")
    header = _Header(*struct.unpack_from(">HH4x3BxHBB", chunks[b"BMHD"]))
    check_source(header.width, header.height)
    if header.planes not in (*range(1, 9), 24, 32) or header.compression > 1:
        raise Refusal("it is a kind of IFF picture that has to be converted to PNG first")
    if any(kind in chunks for kind in _CHANGING_PALETTES):
        raise Refusal("its palette changes from row to row, so it has to be converted to PNG first")
    picture = _picture(file.read(), header, chunks, chunky=form == b"PBM ", cancel=cancel)
    if animated:
        picture = picture.noting("Only the first frame of its animation was read.")
    picture = picture.but(pixel_ratio=pixel_ratio(header.x_aspect, header.y_aspect))
    return finished(picture, {ARTIST: chunks.get(b"AUTH"), COPYRIGHT: chunks.get(b"(c) ")})


def _picture(
    data: bytes, header: _Header, chunks: dict[bytes, bytes], *, chunky: bool, cancel: Cancel | None
) -> Picture:
    width, height, planes = header[:3]
    has_mask = header.masking == _MASK_PLANE and not chunky
    stored = (1, width + width % 2) if chunky else (planes + has_mask, (width + 15) // 16 * 2)
    length = height * stored[0] * stored[1]
    data = _from_runs(data, length, cancel) if header.compression else data
    if len(data) < length:
        raise Refusal(CUT_SHORT)
    rows = np.frombuffer(data, np.uint8, length).reshape(height, *stored)
    if planes > 8 and not chunky:
        channels = [from_planes(rows[:, at : at + 8], width) for at in range(0, planes, 8)]
        picture = Picture((np.dstack(channels),))
    else:
        indices = rows[:, 0, :width] if chunky else from_planes(rows[:, :planes], width)
        picture = _coloured(indices, header, chunks)
    if has_mask and (mask := from_planes(rows[:, planes:], width)).min() == 0:
        pixels = with_alpha(picture.frames[0]).copy()
        pixels[..., -1] *= mask
        return Picture((pixels,))
    return picture


def _coloured(indices: Pixels, header: _Header, chunks: dict[bytes, bytes]) -> Picture:
    planes, mode = min(header.planes, 8), int.from_bytes(chunks.get(b"CAMG", b"")[:4])
    if len(chunks.get(b"CMAP", b"")) < 3:
        return Picture((np.ascontiguousarray(widened(indices, (1 << planes) - 1))[..., None],))
    palette = opaque_palette(chunks[b"CMAP"])[: 1 << planes]
    if planes > 4 and (mode & _HOLD_AND_MODIFY or (planes, len(palette), mode) == (6, 16, 0)):
        return Picture((_held_and_modified(indices, palette, 4 if planes < 7 else 6),))
    if planes == 6 and mode & _HALF_BRIGHT:
        bright = np.resize(palette, (32, 4))
        palette = np.vstack([bright, bright >> np.array((1, 1, 1, 0), np.uint8)])
    if header.masking == _CLEAR_COLOUR:
        palette[header.clear : header.clear + 1, 3] = 0
    return Picture.indexed(palette, [indices])


def _held_and_modified(numbers: Pixels, palette: NDArray[np.uint8], bits: int) -> Pixels:
    """Each pixel is a palette entry, or its left neighbour with one channel replaced."""
    # A row starts from entry 0, which is put in front of it.
    numbers = np.pad(numbers, ((0, 0), (1, 0)))
    control, value = numbers >> bits, numbers & ((1 << bits) - 1)
    entries, level = np.resize(palette, (1 << bits, 4)), widened(value, (1 << bits) - 1)
    columns, channels = np.arange(numbers.shape[1], dtype=np.int32), []
    for channel, modifier in enumerate((2, 3, 1)):
        own = np.where(control == 0, entries[value, channel], level)
        setter = np.where((control == 0) | (control == modifier), columns, 0)
        channels.append(np.take_along_axis(own, np.maximum.accumulate(setter, axis=1), axis=1))
    return np.ascontiguousarray(np.dstack(channels)[:, 1:])


def _from_runs(data: bytes, length: int, cancel: Cancel | None) -> bytes:
    """ByteRun1. imagecodecs' PackBits is the same code, but refuses the padding that follows."""
    unpacked, at = bytearray(), 0
    while len(unpacked) < length and at < len(data):
        check(cancel)
        head = data[at]
        if head < 128:
            unpacked += data[at + 1 : at + head + 2]
            at += head + 1
        elif head > 128:
            unpacked += data[at + 1 : at + 2] * (257 - head)
            at += 1
        at += 1
    return bytes(unpacked)
