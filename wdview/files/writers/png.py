"""PNG and APNG, streamed in strips so that memory does not grow with the result."""

import itertools
import struct
import zlib
from collections.abc import Iterator
from fractions import Fraction
from typing import BinaryIO

import numpy as np

from wdview.files.containers.png_chunks import INCHES_PER_METRE, SIGNATURE, chunk, settings_text
from wdview.files.limits import fast_zlib
from wdview.files.writers.exif import exif_block
from wdview.files.writers.output import Output

_TYPE_OF_CHANNELS = {1: 0, 2: 4, 3: 2, 4: 6}
_UP = 2
# zlib packs flat art about 40 % tighter than isal, and up to here its time goes unnoticed.
_SMALL_BYTES = 1 << 20
_CHUNK_BYTES = 1 << 20


def write(file: BinaryIO, output: Output) -> None:
    file.write(SIGNATURE + b"".join(_head(output)))
    sequence = itertools.count()
    for frame, duration in enumerate(output.durations):
        if output.count > 1:
            # Each frame replaces the whole canvas, so nothing of an earlier one can remain.
            control = (next(sequence), *output.size, 0, 0, *_delay(duration), 0, 0)
            file.write(chunk(b"fcTL", struct.pack(">5I2H2B", *control)))
        for data in _compressed(output, frame):
            for start in range(0, len(data), _CHUNK_BYTES):
                piece = data[start : start + _CHUNK_BYTES]
                if frame == 0:
                    file.write(chunk(b"IDAT", piece))
                else:
                    file.write(chunk(b"fdAT", struct.pack(">I", next(sequence)) + piece))
    file.write(chunk(b"IEND"))


def _head(output: Output) -> Iterator[bytes]:
    colour_type = 3 if output.palette is not None else _TYPE_OF_CHANNELS[output.channels]
    depth = 8 * output.dtype.itemsize
    yield chunk(b"IHDR", struct.pack(">IIBB3x", *output.size, depth, colour_type))
    if output.icc:
        yield chunk(b"iCCP", b"ICC profile\0\0" + zlib.compress(output.icc))
    for kind, body in output.png_tags:
        if not (output.icc and kind == b"sRGB"):  # the two must not stand together
            yield chunk(kind, body)
    if output.palette is not None:
        yield chunk(b"PLTE", output.palette[:, :3].tobytes())
        if alphas := output.palette[:, 3].tobytes().rstrip(b"\xff"):
            yield chunk(b"tRNS", alphas)
    if output.dpi:
        x, y = (round(dpi * INCHES_PER_METRE) for dpi in output.dpi)
        yield chunk(b"pHYs", struct.pack(">IIB", x, y, 1))
    elif output.pixel_ratio != (1, 1):
        yield chunk(b"pHYs", struct.pack(">IIB", *output.pixel_ratio[::-1], 0))
    if exif := exif_block(output.credits):
        yield chunk(b"eXIf", exif)
    if output.settings is not None:
        yield chunk(b"tEXt", settings_text(output.settings))
    if output.count > 1:
        yield chunk(b"acTL", struct.pack(">II", output.count, output.plays))


def _delay(duration: int) -> tuple[int, int]:
    """Seconds as a fraction of two 16-bit numbers."""
    if duration <= 0xFFFF:
        return duration, 1000
    seconds = Fraction(duration, 1000).limit_denominator(max(1, 0xFFFF * 1000 // duration))
    return seconds.numerator, seconds.denominator


def _compressed(output: Output, frame: int) -> Iterator[bytes]:
    small = output.row_bytes * output.size[1] <= _SMALL_BYTES
    stream = zlib.compressobj(6) if small else fast_zlib().compressobj(1)
    above = np.zeros(output.row_bytes, np.uint8)
    for strip in output.strips(frame):
        rows = np.ascontiguousarray(strip, strip.dtype.newbyteorder(">"))
        rows = rows.reshape(len(strip), -1).view(np.uint8)
        filtered = np.empty((len(rows), 1 + output.row_bytes), np.uint8)
        filtered[:, 0] = _UP
        np.subtract(rows[0], above, out=filtered[0, 1:])
        np.subtract(rows[1:], rows[:-1], out=filtered[1:, 1:])
        above = rows[-1].copy()
        for start in range(0, filtered.size, _CHUNK_BYTES):  # isal copies under the GIL
            yield stream.compress(filtered.reshape(-1)[start : start + _CHUNK_BYTES].data)
    yield stream.flush()
