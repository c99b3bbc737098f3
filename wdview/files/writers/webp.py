"""WebP, lossless unless a quality is given. Frames are packed one by one, since libwebp's
animator merges repeats."""

import io
import struct
from typing import BinaryIO

from wdview.files.errors import Refusal
from wdview.files.writers.exif import exif_block
from wdview.files.writers.output import Output

_REPLACES_CANVAS = b"\x02"
_PROFILE, _ALPHA, _EXIF, _ANIMATED = 0x20, 0x10, 0x08, 0x02
# libwebp works in about 30 bytes for each pixel, so larger frames go to our own encoder.
LIBWEBP_PIXELS = 8_000_000


def write(file: BinaryIO, output: Output) -> None:
    animated, exif = output.count > 1, exif_block(output.credits, output.dpi)
    has = {_PROFILE: output.icc, _ALPHA: output.channels == 4, _EXIF: exif, _ANIMATED: animated}
    flags = sum(flag for flag, present in has.items() if present)
    size = b"".join((side - 1).to_bytes(3, "little") for side in output.size)
    file.write(b"RIFF\0\0\0\0WEBP" + _chunk(b"VP8X", struct.pack("<I", flags) + size))
    if output.icc:
        file.write(_chunk(b"ICCP", output.icc))
    if animated:
        file.write(_chunk(b"ANIM", struct.pack("<4xH", output.plays)))
    for frame, duration in enumerate(output.durations):
        start = file.tell()
        if animated:
            file.write(b"ANMF" + bytes(10) + size + duration.to_bytes(3, "little"))
            file.write(_REPLACES_CANVAS)
        _write_pixels(file, output, frame)
        if animated:
            _close_chunk(file, start)
    if exif:
        file.write(_chunk(b"EXIF", exif))
    _close_chunk(file, 0)


def _chunk(kind: bytes, body: bytes) -> bytes:
    return kind + struct.pack("<I", len(body)) + body + bytes(len(body) % 2)


def _close_chunk(file: BinaryIO, start: int) -> None:
    """Fill in the length of the chunk that began at `start` and ends here."""
    length = file.tell() - start - 8
    if length >= 2**32 - 10:
        raise Refusal("the file would pass WebP's limit of 4 GB")
    file.seek(start + 4)
    file.write(struct.pack("<I", length))
    file.seek(0, io.SEEK_END)
    file.write(bytes(length % 2))


def _write_pixels(file: BinaryIO, output: Output, frame: int) -> None:
    from PIL import Image

    if output.quality is None and output.size[0] * output.size[1] > LIBWEBP_PIXELS:
        from wdview.files.writers.webp_large import encoded

        start = file.tell()
        file.write(b"VP8L" + bytes(4))
        for piece in encoded(output.whole(frame), output.check):
            file.write(piece)
        _close_chunk(file, start)
        return
    still, image = io.BytesIO(), Image.fromarray(output.whole(frame))
    if output.quality is None:
        # Here `quality` is the effort, and `exact` keeps the colour under clear pixels.
        image.save(still, "WEBP", lossless=True, exact=True, quality=25, method=1)
    else:
        image.save(still, "WEBP", quality=output.quality, method=3)
    data = still.getbuffer()[12:]
    file.write(data[18:] if bytes(data[:4]) == b"VP8X" else data)  # without its own header
