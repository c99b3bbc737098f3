"""The boxes of which HEIF, JPEG 2000 and JPEG XL files are built."""

import struct
from collections.abc import Iterator
from typing import NamedTuple


class Box(NamedTuple):
    kind: bytes
    body: bytes
    start: int  # of the body


def boxes(data: bytes) -> Iterator[Box]:
    """Those that follow each other in `data`, as far as they make sense."""
    at = 0
    while at + 8 <= len(data):
        length, kind = struct.unpack_from(">I4s", data, at)
        head = 16 if length == 1 else 8
        length = int.from_bytes(data[at + 8 : at + 16]) if length == 1 else length or len(data) - at
        if length < head:
            return
        yield Box(kind, data[at + head : at + length], at + head)
        at += length


def find(data: bytes, *path: bytes) -> bytes:
    """The body of the first box of each kind in turn, or nothing."""
    for kind in path:
        data = next((box.body for box in boxes(data) if box.kind == kind), b"")
    return data
