"""WebP and AVIF, the two formats that come from video codecs. Both can be animated."""

from __future__ import annotations

import io
import re
import struct
from typing import BinaryIO

import numpy as np
from PIL import Image

from wdview.core.parallel import Cancel, check
from wdview.files.containers.metadata import exif_tags, finished
from wdview.files.errors import CUT_SHORT, Refusal
from wdview.files.limits import check_source
from wdview.files.picture import Picture, widened
from wdview.files.readers.pillow import opened, picture_of

_ANIMATED, _ALPHA = 0x02, 0x10


def read_webp(file: BinaryIO, cancel: Cancel | None) -> Picture:
    head = file.read(30)
    extended = head[12:16] == b"VP8X" and len(head) == 30
    if extended:
        check_source(*(1 + int.from_bytes(head[at : at + 3], "little") for at in (24, 27)))
    data = bytearray(head + file.read())
    if len(data) < 8 + int.from_bytes(head[4:8], "little"):
        raise Refusal(CUT_SHORT)
    # Opaque frames can leave part of the canvas clear, which Pillow shows only with this flag.
    unflagged = extended and data[20] & (_ANIMATED | _ALPHA) == _ANIMATED
    if unflagged:
        data[20] |= _ALPHA
    image = opened(io.BytesIO(data), "WEBP")
    picture = _frames(image, cancel).but(plays=image.info.get("loop", 0))
    if unflagged and all(frame[..., 3].min() == 255 for frame in picture.frames):
        picture = picture.but(frames=tuple(frame[..., :3].copy() for frame in picture.frames))
    return finished(picture, exif_tags(image.info.get("exif")))


def read_avif(file: BinaryIO, cancel: Cancel | None) -> Picture:
    boxes = file.read(1 << 20).partition(b"mdat")[0]
    for extent in re.finditer(rb"\0\0\0\x14ispe\0{4}(.{8})", boxes, re.DOTALL):
        check_source(*struct.unpack(">II", extent[1]))
    image = opened(file, "AVIF")
    # One for the colour, and perhaps others for alpha, which is always marked as grey.
    configurations = [m[1][0] for m in re.finditer(rb"av1C\x81.(.)", boxes, re.DOTALL)] or [0]
    flags = next((flags for flags in configurations if not flags & 0x10), configurations[0])
    picture = _frames(image, cancel)
    frames = picture.frames
    if flags & 0x40:  # 10 or 12 bits, which Pillow cuts to 8
        from imagecodecs import avif_decode

        file.seek(0)
        deep = avif_decode(file.read()).reshape(len(frames), *frames[0].shape[:2], -1)
        frames = tuple(widened(frame, 4095 if flags & 0x20 else 1023) for frame in deep)
    if flags & 0x10 and frames[0].shape[2] > 2:
        frames = tuple(np.ascontiguousarray(frame[..., ::3]) for frame in frames)
    picture = picture.but(frames=frames, plays=_avif_plays(boxes))
    return finished(picture, exif_tags(image.info.get("exif")))


def _avif_plays(boxes: bytes) -> int:
    """The track's length over that of its edit list, if that is marked to repeat."""
    edits, track = boxes.find(b"elst"), boxes.find(b"tkhd")
    if min(edits, track) < 0:
        return 0
    if not boxes[edits + 7] & 1:
        return 1
    once = int.from_bytes(boxes[edits + 12 :][: 8 if boxes[edits + 4] else 4])
    whole = boxes[track + 32 : track + 40] if boxes[track + 4] else boxes[track + 24 : track + 28]
    endless = not once or whole[0] >= 0x7F
    return 0 if endless else -(-int.from_bytes(whole) // once)


def _frames(image: Image.Image, cancel: Cancel | None) -> Picture:
    count = getattr(image, "n_frames", 1)
    check_source(*image.size, count)
    frames, durations = [], []
    for number in range(count):
        check(cancel)
        image.seek(number)
        frames.append(picture_of(image).frames[0])
        durations.append(round(image.info.get("duration", 0)))
    return Picture(
        tuple(frames),
        durations=tuple(durations) if count > 1 else (),
        icc=image.info.get("icc_profile"),
    )
