"""Orientation, resolution and profile, treated alike for every format."""

import contextlib
import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, BinaryIO

import numpy as np

from wdview.files.errors import CUT_SHORT, Refusal
from wdview.files.picture import Dpi, Picture, Pixels

ORIENTATION, X_RESOLUTION, Y_RESOLUTION, RESOLUTION_UNIT = 274, 282, 283, 296


def take(file: BinaryIO, count: int) -> bytes:
    """Read exactly `count` bytes, allocating nothing for a length that the file cannot have."""
    if count < 0:
        raise Refusal(CUT_SHORT)
    if count > 1 << 20:
        here = file.tell()
        if file.seek(0, 2) - here < count:
            raise Refusal(CUT_SHORT)
        file.seek(here)
    data = file.read(count)
    if len(data) != count:
        raise Refusal(CUT_SHORT)
    return data


def exif_tags(data: bytes | None) -> dict[int, Any]:
    """The tags that matter here. Damaged EXIF is common, and counts as none."""
    if data:
        from PIL import Image

        with contextlib.suppress(Exception):
            exif = Image.Exif()
            exif.load(data)
            wanted = (ORIENTATION, X_RESOLUTION, Y_RESOLUTION, RESOLUTION_UNIT)
            return {tag: exif[tag] for tag in wanted if tag in exif}
    return {}


def finished(picture: Picture, tags: Mapping[int, Any]) -> Picture:
    """Apply EXIF or TIFF `tags` to a picture as it was stored, and drop unusable metadata."""
    dpi = _sane(picture.dpi) or _dpi_in(tags)
    ratio = picture.pixel_ratio if dpi is None else pixel_ratio(dpi[1], dpi[0])
    icc = picture.icc
    spaces = (b"RGB ", b"GRAY") if picture.channels < 3 else (b"RGB ",)
    if not isinstance(icc, bytes) or icc[36:40] != b"acsp" or icc[16:20] not in spaces:
        icc = None
    picture = picture.but(dpi=dpi, pixel_ratio=ratio, icc=icc)
    orientation = tags.get(ORIENTATION, 1)
    if orientation not in range(2, 9):
        return picture
    if orientation > 4:
        picture = picture.but(dpi=dpi and dpi[::-1], pixel_ratio=ratio[::-1])
    return picture.but(
        frames=tuple(_upright(frame, orientation) for frame in picture.frames),
        indices=picture.indices and tuple(_upright(i, orientation) for i in picture.indices),
    )


def pixel_ratio(width: float, height: float) -> tuple[int, int]:
    """The simplest ratio within 1 %, since resolutions are stored rounded."""
    if min(width, height) > 0 and 1 / 64 <= width / height <= 64:
        for denominator in range(1, 65):
            ratio = Fraction(round(width / height * denominator), denominator)
            if math.isclose(ratio, width / height, rel_tol=0.01):
                return ratio.numerator, ratio.denominator
    return 1, 1


def per_metre_to_dpi(x: float, y: float) -> Dpi:
    """Take 11811 pixels a metre as the 300 DPI that it was rounded from."""
    x, y = (
        float(round(dpi)) if abs(dpi - round(dpi)) < 0.0254 else dpi
        for dpi in (x * 0.0254, y * 0.0254)
    )
    return x, y


def _upright(pixels: Pixels, orientation: int) -> Pixels:
    if orientation > 4:
        pixels = pixels.swapaxes(0, 1)
    if orientation in (2, 3, 6, 7):
        pixels = pixels[:, ::-1]
    if orientation in (3, 4, 7, 8):
        pixels = pixels[::-1]
    return np.ascontiguousarray(pixels)


def _sane(dpi: Dpi | None) -> Dpi | None:
    # For "unknown", some writers store the least number that the field can hold.
    if dpi is None or not all(0.01 < side < 1e9 for side in dpi):
        return None
    return float(dpi[0]), float(dpi[1])


def _dpi_in(tags: Mapping[int, Any]) -> Dpi | None:
    try:
        per_inch = {2: 1.0, 3: 2.54}[tags.get(RESOLUTION_UNIT, 2)]
        x = tags[X_RESOLUTION]
        return _sane((float(x) * per_inch, float(tags.get(Y_RESOLUTION, x)) * per_inch))
    except (KeyError, TypeError, ValueError, ZeroDivisionError):
        return None
