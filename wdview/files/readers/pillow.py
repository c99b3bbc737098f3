"""JPEG, BMP and ICO, which Pillow decodes, and the step from its images to pictures."""

from __future__ import annotations

import io
import struct
from typing import BinaryIO

import numpy as np
from PIL import Image, UnidentifiedImageError

from wdview.core.parallel import Cancel
from wdview.files.colour import cmyk_to_rgb
from wdview.files.containers.metadata import (
    exif_tags,
    finished,
    per_metre_to_dpi,
    pixel_ratio,
    take,
)
from wdview.files.containers.png_chunks import SIGNATURE
from wdview.files.errors import Refusal
from wdview.files.limits import MAX_PROFILE_BYTES, check_source
from wdview.files.picture import Picture, opaque_palette, without_unused_alpha
from wdview.files.readers import png

Image.MAX_IMAGE_PIXELS = None  # `opened` applies the program's own limit instead


def opened(file: BinaryIO, kind: str) -> Image.Image:
    """Read a header as one format only, and check its size."""
    file.seek(0)
    try:
        image = Image.open(file, formats=[kind])
    except UnidentifiedImageError as error:
        cause = f"its {kind} header is damaged, cut short or of a kind that wdview does not read"
        raise Refusal(cause) from error
    check_source(*image.size)
    return image


def picture_of(image: Image.Image) -> Picture:
    """The current frame's pixels and profile, as stored."""
    image.load()
    icc = image.info.get("icc_profile")
    if image.mode == "P":
        palette = np.array(image.getpalette("RGBA"), np.uint8).reshape(-1, 4)
        return Picture.indexed(palette, [np.array(image)]).but(icc=icc)
    if image.mode == "CMYK":
        return Picture((cmyk_to_rgb(np.asarray(image), icc),))
    if image.mode not in ("L", "LA", "RGB", "RGBA"):
        image = image.convert({"1": "L", "PA": "RGBA"}.get(image.mode, "RGB"))
    return Picture((np.array(image).reshape(image.height, image.width, -1),), icc=icc)


def read_jpeg(file: BinaryIO, cancel: Cancel | None) -> Picture:
    """Any further pictures in the file are a camera's previews, and are passed over."""
    image = opened(file, "JPEG")
    picture = picture_of(image)
    # Not info["dpi"], where Pillow invents 72.
    x, y = image.info.get("jfif_density", (1, 1))
    per_inch = {1: 1.0, 2: 2.54}.get(image.info.get("jfif_unit", 0))
    dpi = (x * per_inch, y * per_inch) if per_inch and max(x, y) > 1 else None
    picture = picture.but(dpi=dpi, pixel_ratio=pixel_ratio(y, x))
    return finished(picture, exif_tags(image.info.get("exif")))


def read_bmp(file: BinaryIO, cancel: Cancel | None) -> Picture:
    """With its file header, or without, as on the Windows clipboard."""
    start = 14 if file.read(2) == b"BM" else 0
    kind = "BMP" if start else "DIB"
    image = opened(file, kind)
    file.seek(start)
    length = int.from_bytes(take(file, 4), "little")
    header = (bytes(4) + take(file, length - 4)).ljust(124, b"\0")
    old = length == 12
    depth, x, y, colours = struct.unpack_from("<H8xiiI", header, 14)
    if old:
        depth = header[10]
    if depth <= 8:
        entry = 3 if old else 4
        table = take(file, entry * min(colours or 256, 1 << depth))
        palette = opaque_palette(np.frombuffer(table, "u1").reshape(-1, entry)[:, 2::-1].tobytes())
        # Pillow takes a palette of greys as a sign of grey pixels, and then misreads their depth.
        file.seek(0)
        data = bytearray(file.read())
        data[start + length : start + length + 3] = b"\1\2\3"
        indices = np.array(opened(io.BytesIO(data), kind))
        is_ramp = len(palette) == 256 and (np.arange(256) == palette[:, :3].T).all()
        picture = Picture((indices[..., None],)) if is_ramp else Picture.indexed(palette, [indices])
    else:
        picture = without_unused_alpha(picture_of(image))
    offset, size = struct.unpack_from("<II", header, 112)
    if header[56:60] == b"DEBM" and size <= MAX_PROFILE_BYTES:
        file.seek(start + offset)
        picture = picture.but(icc=file.read(size))
    return finished(picture.but(dpi=per_metre_to_dpi(x, y)), {})


def read_ico(file: BinaryIO, cancel: Cancel | None) -> Picture:
    """The largest of the icons, and of those the deepest."""
    count = take(file, 6)[4]
    entries = [take(file, 16) for _ in range(count)]
    best = max(entries, key=lambda entry: ((entry[0] or 256) * (entry[1] or 256), entry[6]))
    length, offset = struct.unpack_from("<II", best, 8)
    file.seek(offset)
    data = take(file, length)
    if data.startswith(SIGNATURE):
        picture = png.read(io.BytesIO(data), cancel)
    else:
        opened(io.BytesIO(data), "DIB")  # Pillow decodes an icon before its size can be asked
        alone = b"\0\0\1\0\1\0" + best[:12] + struct.pack("<I", 22) + data
        picture = without_unused_alpha(picture_of(opened(io.BytesIO(alone), "ICO")))
    notes = (f"Only the largest of its {count} icons was read.",) if count > 1 else ()
    return picture.but(notes=notes)
