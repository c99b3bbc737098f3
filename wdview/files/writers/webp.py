"""Lossless WebP. Frames are packed one by one, since libwebp's animator merges repeats."""

import io
import struct
from typing import BinaryIO

from wdview.files.containers.metadata import RESOLUTION_UNIT, X_RESOLUTION, Y_RESOLUTION
from wdview.files.errors import Refusal
from wdview.files.picture import Dpi
from wdview.files.writers.output import Output

_REPLACES_CANVAS = b"\x02"


def write(file: BinaryIO, output: Output) -> None:
    animated = output.count > 1
    flags = 0x20 * bool(output.icc) | 0x10 * (output.channels == 4)
    flags |= 0x08 * bool(output.dpi) | 0x02 * animated
    size = b"".join((side - 1).to_bytes(3, "little") for side in output.size)
    file.write(b"RIFF\0\0\0\0WEBP" + _chunk(b"VP8X", struct.pack("<I", flags) + size))
    if output.icc:
        file.write(_chunk(b"ICCP", output.icc))
    if animated:
        file.write(_chunk(b"ANIM", struct.pack("<4xH", output.plays)))
    for frame, duration in enumerate(output.durations):
        data = _packed(output, frame)
        if animated:
            head = bytes(6) + size + duration.to_bytes(3, "little") + _REPLACES_CANVAS
            data = _chunk(b"ANMF", head + data)
        file.write(data)
    if output.dpi:
        file.write(_chunk(b"EXIF", _exif(output.dpi)))
    length = file.tell() - 8
    if length >= 2**32 - 10:
        raise Refusal("the file would pass WebP's limit of 4 GB")
    file.seek(4)
    file.write(struct.pack("<I", length))


def _chunk(kind: bytes, body: bytes) -> bytes:
    return kind + struct.pack("<I", len(body)) + body + bytes(len(body) % 2)


def _packed(output: Output, frame: int) -> bytes:
    """One frame's VP8L chunk. `exact` keeps the colour under clear pixels."""
    from PIL import Image

    still = io.BytesIO()
    image = Image.fromarray(output.whole(frame))
    image.save(still, "WEBP", lossless=True, exact=True, quality=25, method=1)
    data = still.getvalue()
    return data[data.index(b"VP8L", 12) :]


def _exif(dpi: Dpi) -> bytes:
    from PIL import Image

    exif = Image.Exif()
    exif.update({X_RESOLUTION: dpi[0], Y_RESOLUTION: dpi[1], RESOLUTION_UNIT: 2})
    return exif.tobytes().removeprefix(b"Exif\0\0")
