"""A GIF's blocks, parsed without decoding any pixels. The reader and the writer share this."""

from __future__ import annotations

import io
import re
import struct
from dataclasses import dataclass, field
from typing import BinaryIO

from wdview.core.geometry import Rect, Size
from wdview.files.containers.metadata import take
from wdview.files.errors import Refusal
from wdview.files.limits import check_source

LOOP_NAME, PROFILE_NAME = b"NETSCAPE2.0", b"ICCRGBG1012"
# What may start a control block, an application's block, or an image.
_LIKE_A_BLOCK = re.compile(rb"!\xf9\x04....\0|!\xff\x0b|,(?=(.{8}))", re.DOTALL)


@dataclass
class GifImage:
    rect: Rect
    table: bytes  # R, G, B, ...: its own, or the global one
    interlaced: bool
    data: bytes  # as in the file: the code size, then sub-blocks to the terminator
    duration: int | None = None  # None without a control block
    disposal: int = 0
    transparent: int | None = None


@dataclass
class Gif:
    size: Size
    aspect: int
    images: list[GifImage] = field(default_factory=list)
    plays: int = 1
    icc: bytes | None = None
    stray: int = 0  # how many bytes between the blocks belong to none


def parse(file: BinaryIO) -> Gif:
    whole = file.read()
    file = io.BytesIO(whole)
    width, height, flags, aspect = struct.unpack("<6xHHBxB", take(file, 13))
    check_source(max(width, 1), max(height, 1))
    gif, global_table, control = Gif((width, height), aspect), _table(file, flags), b""
    # Many files that play well lack their trailer.
    while marker := file.read(1) if gif.images and not control else take(file, 1):
        if marker == b";" and gif.images and not control:
            break
        if marker == b"!":
            label, blocks = take(file, 1), _sub_blocks(file)
            if label == b"\xf9" and blocks and len(blocks[0]) >= 4:
                control = blocks[0]
            elif label == b"\xff" and len(blocks) > 1:
                _application(gif, blocks[0], b"".join(blocks[1:]))
        elif marker == b",":
            left, top, width, height, flags = struct.unpack("<4HB", take(file, 9))
            rect = Rect(left, top, left + width, top + height)
            if not gif.images:  # as in browsers, the canvas grows to hold the first image
                gif.size = max(gif.size[0], rect.right), max(gif.size[1], rect.bottom)
            check_source(max(width, 1), max(height, 1), len(gif.images) + 1)
            table, code_size = _table(file, flags) or global_table, take(file, 1)
            data = code_size + b"".join(bytes([len(b)]) + b for b in _sub_blocks(file)) + b"\0"
            image = GifImage(rect, table, bool(flags & 0x40), data)
            if control:
                flags, ticks, index = struct.unpack_from("<BHB", control)
                image.duration, image.disposal = 10 * ticks, flags >> 2 & 7
                image.transparent = index if flags & 1 else None
            gif.images.append(image)
            control = b""
        elif marker != b"\0":
            start = file.tell() - 1
            gif.stray += file.seek(_next_block(whole, start, gif.size)) - start
            if file.tell() == len(whole):
                if control and not gif.images:
                    raise Refusal("its GIF data is damaged")
                break
    check_source(*gif.size, len(gif.images))
    return gif


def _next_block(data: bytes, start: int, screen: Size) -> int:
    """Look past stray bytes, which may themselves look like the first byte of a block."""
    for match in _LIKE_A_BLOCK.finditer(data, start):
        if match[1] is None:
            return match.start()
        left, top, width, height = struct.unpack("<4H", match[1])
        if 0 < width <= screen[0] - left and 0 < height <= screen[1] - top:
            return match.start()
    return len(data)


def _application(gif: Gif, name: bytes, body: bytes) -> None:
    if name in (LOOP_NAME, b"ANIMEXTS1.0") and body[:1] == b"\x01":
        repeats = int.from_bytes(body[1:3], "little")
        gif.plays = repeats + 1 if repeats else 0
    elif name == PROFILE_NAME:
        gif.icc = body


def _table(file: BinaryIO, flags: int) -> bytes:
    return take(file, 3 * (2 << (flags & 7))) if flags & 0x80 else b""


def _sub_blocks(file: BinaryIO) -> list[bytes]:
    blocks = []
    while length := take(file, 1)[0]:
        blocks.append(take(file, length))
    return blocks
