"""WebP, still or animated."""

import io
from typing import BinaryIO

from wdview.core.parallel import Cancel
from wdview.files.containers.metadata import exif_tags, finished
from wdview.files.errors import CUT_SHORT, Refusal
from wdview.files.limits import check_source
from wdview.files.picture import Picture
from wdview.files.readers.pillow import frames_of, opened

_ANIMATED, _ALPHA = 0x02, 0x10


def read(file: BinaryIO, cancel: Cancel | None) -> Picture:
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
    picture = frames_of(image, cancel).but(plays=image.info.get("loop", 0))
    if unflagged and all(frame[..., 3].min() == 255 for frame in picture.frames):
        picture = picture.but(frames=tuple(frame[..., :3].copy() for frame in picture.frames))
    return finished(picture, exif_tags(image.info.get("exif")))
