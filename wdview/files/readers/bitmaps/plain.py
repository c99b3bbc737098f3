"""PNM and QOI, which hold pixels and nothing else."""

from __future__ import annotations

import re
import struct
from typing import BinaryIO

import numpy as np

from wdview.core.parallel import Cancel
from wdview.files.containers.metadata import take
from wdview.files.errors import CUT_SHORT, Refusal
from wdview.files.limits import check_source
from wdview.files.picture import Picture, Pixels, widened

_FIELD = rb"(?:\s|#[^\r\n]*+)++(\d{1,12}+)"
_QOI_END = bytes(7) + b"\1"


def read_pnm(file: BinaryIO, cancel: Cancel | None) -> Picture:
    """Parsed here because Pillow cuts 16-bit colour to 8 bits."""
    head = file.read(1 << 16)
    kind = int(head[1:2])
    bilevel = kind in (1, 4)
    match = re.match(rb"P." + _FIELD * (2 if bilevel else 3) + rb"(?:#[^\r\n]*+)?\s", head)
    top = 0 if match is None else 1 if bilevel else int(match[3])
    if match is None or not 0 < top < 65536:
        raise Refusal("its PNM header is damaged")
    width, height = int(match[1]), int(match[2])
    check_source(width, height)
    file.seek(match.end())
    count = width * height * (3 if kind in (3, 6) else 1)
    values: Pixels
    if kind == 4:
        rows = np.frombuffer(take(file, (width + 7) // 8 * height), np.uint8).reshape(height, -1)
        values = np.unpackbits(rows, axis=1, count=width)
    elif kind > 4:
        dtype = np.dtype(">u2" if top > 255 else "u1")
        values = np.frombuffer(take(file, count * dtype.itemsize), dtype)
    else:
        text = re.sub(rb"#[^\r\n]*", b"", file.read())
        numbers = re.finditer(rb"\S" if bilevel else rb"\S+", text)
        if len(text) < count:
            raise Refusal(CUT_SHORT)
        values = np.fromiter((int(number[0]) for number in numbers), np.uint16, count)
    if values.max() > top:
        raise Refusal(f"it has values above its stated maximum of {top}")
    pixels = widened(1 - values if bilevel else values, top)
    return Picture((pixels.reshape(height, width, -1),))


def read_qoi(file: BinaryIO, cancel: Cancel | None) -> Picture:
    from imagecodecs import qoi_decode

    head = take(file, 14)
    width, height = struct.unpack_from(">II", head, 4)
    check_source(width, height)
    data = head + file.read()
    # The decoder would fill what is missing with the last colour. A byte holds 62 pixels at most.
    if _QOI_END not in data[-4096:] or 62 * (len(data) - 22) < width * height:
        raise Refusal(CUT_SHORT)
    return Picture((qoi_decode(data),))
