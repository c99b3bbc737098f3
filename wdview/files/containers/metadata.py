"""Orientation, resolution, profile and credits, treated alike for every format."""

import contextlib
import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, BinaryIO

import numpy as np

from wdview.files.errors import CUT_SHORT, Refusal
from wdview.files.picture import Credits, Dpi, Picture, Pixels

ORIENTATION, X_RESOLUTION, Y_RESOLUTION, RESOLUTION_UNIT = 274, 282, 283, 296
ARTIST, COPYRIGHT, DATE_CHANGED, DATE_TAKEN = 315, 33432, 306, 36867
EXIF_DIRECTORY, GPS_DIRECTORY = 34665, 34853
_LONGEST_CREDIT = 2000  # characters; a JPEG has 64 kB for all of its EXIF data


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


def exif_tags(data: bytes | BinaryIO | None) -> dict[int, Any]:
    """The tags that matter here, from EXIF data or a TIFF file.

    Damaged EXIF is common, and counts as far as it can be read.
    """
    tags: dict[int, Any] = {}
    if data:
        from PIL import Image

        with contextlib.suppress(Exception):
            exif = Image.Exif()
            if isinstance(data, bytes):
                exif.load(data)
            else:
                data.seek(0)
                exif.load_from_fp(data)
            layout = (ORIENTATION, X_RESOLUTION, Y_RESOLUTION, RESOLUTION_UNIT)
            for tag in exif.keys() & {*layout, ARTIST, COPYRIGHT, DATE_CHANGED}:
                tags[tag] = exif[tag]
            tags[DATE_TAKEN] = exif.get_ifd(EXIF_DIRECTORY).get(DATE_TAKEN)
            tags[GPS_DIRECTORY] = dict(exif.get_ifd(GPS_DIRECTORY))
    return tags


def credits_in(tags: Mapping[int, Any]) -> Credits | None:
    dates = (_text(tags.get(tag)) for tag in (DATE_TAKEN, DATE_CHANGED))
    location = tags.get(GPS_DIRECTORY)
    found = Credits(
        author=_text(tags.get(ARTIST)),
        copyright=_text(tags.get(COPYRIGHT)),
        date=next((date for date in dates if date.strip("0: ")), ""),  # blanks mean unknown
        location=tuple(sorted(location.items())) if isinstance(location, dict) else (),
    )
    return found if any(found) else None


def _text(value: object) -> str:
    """EXIF asks for ASCII, and programs write UTF-8 or Latin-1. A zero byte parts two names."""
    if isinstance(value, bytes):
        value = value.decode("latin-1")
    if not isinstance(value, str):
        return ""
    with contextlib.suppress(UnicodeError):
        value = value.encode("latin-1").decode()
    return "; ".join(filter(None, map(str.strip, value.split("\0"))))[:_LONGEST_CREDIT]


def finished(picture: Picture, tags: Mapping[int, Any]) -> Picture:
    """Apply EXIF or TIFF `tags` to a picture as it was stored, and drop unusable metadata."""
    dpi = _sane(picture.dpi) or _dpi_in(tags)
    ratio = picture.pixel_ratio if dpi is None else pixel_ratio(dpi[1], dpi[0])
    icc = picture.icc
    spaces = (b"RGB ", b"GRAY") if picture.channels < 3 else (b"RGB ",)
    if not isinstance(icc, bytes) or icc[36:40] != b"acsp" or icc[16:20] not in spaces:
        icc = None
    picture = picture.but(dpi=dpi, pixel_ratio=ratio, icc=icc)
    picture = picture.but(credits=picture.credits or credits_in(tags))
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
