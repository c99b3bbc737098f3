"""Opening a file with Pillow, and the step from its images to pictures."""

from __future__ import annotations

from typing import BinaryIO

import numpy as np
from PIL import Image, UnidentifiedImageError

from wdview.core.parallel import Cancel, check
from wdview.files.colour import cmyk_to_rgb
from wdview.files.errors import Refusal
from wdview.files.limits import check_source
from wdview.files.picture import Picture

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


def frames_of(image: Image.Image, cancel: Cancel | None) -> Picture:
    """Every frame in full colour, with its time."""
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
