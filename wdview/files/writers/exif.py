"""The EXIF data that an export carries: credits, date, resolution and, on request, location."""

from typing import Any

from wdview.files.containers.metadata import RESOLUTION_UNIT, X_RESOLUTION, Y_RESOLUTION
from wdview.files.picture import Credits, Dpi

_ORIENTATION, _DATE, _ARTIST, _COPYRIGHT, _DATE_TAKEN = 274, 306, 315, 33432, 36867
_PHOTO_TAGS, _GPS_TAGS = 34665, 34853
_MOST_BYTES = 8000  # of one text, so that all fit in a JPEG segment of 64 KB
JPEG_PREFIX = b"Exif\0\0"


def texts(credits: Credits | None) -> dict[int, bytes]:
    """The credits by their TIFF tags. They are UTF-8, which Pillow would turn into "?"."""
    if credits is None:
        return {}
    named = {_ARTIST: credits.author, _COPYRIGHT: credits.copyright, _DATE: credits.date}
    return {tag: text.encode(errors="replace")[:_MOST_BYTES] for tag, text in named.items() if text}


def exif_block(credits: Credits | None, dpi: Dpi | None = None) -> bytes:
    """A TIFF structure without JPEG's prefix, or nothing if there is nothing to say."""
    tags: dict[int, Any] = {**texts(credits)}
    if _DATE in tags:
        tags[_PHOTO_TAGS] = {_DATE_TAKEN: tags[_DATE].decode(errors="replace")}  # as text
    if credits is not None and credits.location:
        tags[_GPS_TAGS] = dict(credits.location)
    if tags:
        tags[_ORIENTATION] = 1  # the pixels were turned upright on opening
    if dpi:
        tags |= {X_RESOLUTION: dpi[0], Y_RESOLUTION: dpi[1], RESOLUTION_UNIT: 2}
    if not tags:
        return b""
    from PIL import Image

    exif = Image.Exif()
    exif.update(tags)
    return exif.tobytes().removeprefix(JPEG_PREFIX)
