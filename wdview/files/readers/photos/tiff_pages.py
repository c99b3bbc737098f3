"""Finding the picture among a TIFF's pages, and getting one page's samples out safely."""

from __future__ import annotations

import io
import itertools
import math
import struct
from collections.abc import Iterable
from typing import Any, BinaryIO

import numpy as np

from wdview.core.geometry import Size
from wdview.files.errors import CUT_SHORT, Refusal
from wdview.files.limits import MAX_FRAMES, check_source
from wdview.files.picture import Pixels
from wdview.files.readers.photos import jpeg, jpeg_2000, jpeg_xl
from wdview.files.readers.pillow import opened
from wdview.files.readers.sniffing import camera_raw

WHITE_IS_ZERO, GREY, RGB, PALETTE, CMYK, YCBCR = 0, 1, 2, 3, 5, 6
FAX_AND_OLD_JPEG, JPEG = (2, 3, 4, 6), 7
_LZW = 5
_PLAIN_COMPRESSIONS = (1, 8, 32946, 32773, 34925, 50000)  # none, Deflate, PackBits, LZMA, Zstandard
# Each strip or tile of these is a file with a size of its own, which its decoder would believe.
_SIZE_OF_PIECE = {
    JPEG: jpeg.size_of,
    **dict.fromkeys((34927, 50001), lambda data: _webp_size(data)),
    **dict.fromkeys((33003, 33005, 34712), jpeg_2000.size_of),
    **dict.fromkeys((50002, 52546), jpeg_xl.size_of),
}
_DNG_VERSION, _MOSAIC_PATTERN, _SENSOR_DATA = 50706, 33422, (32803, 34892)
_RAW_COMPRESSIONS = (32767, 32769, 32770, 34713, 65000, 65535)
_MOST_SAMPLES = 16
_MOST_SUBPAGES = 16
_THUMBNAIL_SIDE = 256


def main_pages(tiff: Any) -> list[Any]:
    """The pages that are neither previews nor masks, wherever the file keeps them."""
    pages = _chain(tiff.pages, MAX_FRAMES + 1)
    if not pages:
        raise Refusal(CUT_SHORT)
    if _DNG_VERSION in pages[0].tags:
        raise Refusal(camera_raw("DNG"))
    below = _chain(pages[0].pages or (), _MOST_SUBPAGES)
    if any(_is_raw(page) for page in (*pages[:4], *below)):
        raise Refusal(camera_raw())
    largest = max(below, key=_area, default=pages[0])
    if _area(largest) > _area(pages[0]):
        pages[0] = largest
    elif pages[0].subifds and not below and pages[0].is_reduced:
        raise Refusal("only its preview is there, so the file is damaged or cut short")
    pages = [page for page in pages if not page.is_reduced and not page.is_mask] or [
        max(pages, key=_area)
    ]
    return pages[1:] if len(pages) > 1 and _is_thumbnail(pages[0], pages[1]) else pages


def _chain(pages: Iterable[Any], most: int) -> list[Any]:
    """The pages up to where a damaged file leads back to one of them."""
    found: dict[int, Any] = {}
    for page in itertools.islice(pages, most):
        if page.offset in found:
            break
        sizes = (page.imagewidth, page.imagelength, page.imagedepth, page.samplesperpixel)
        pieces = (page.tilewidth, page.tilelength, page.tiledepth, page.rowsperstrip)
        # A tag with too many values comes as a tuple, which multiplying would repeat.
        if not all(isinstance(number, int) for number in (*sizes, *pieces)):
            if found:
                break
            raise Refusal("its TIFF header is damaged")
        found[page.offset] = page
    return list(found.values())


def _area(page: Any) -> int:
    return int(page.imagewidth * page.imagelength)


def _is_raw(page: Any) -> bool:
    return (
        page.photometric in _SENSOR_DATA
        or page.compression in _RAW_COMPRESSIONS
        or _MOSAIC_PATTERN in page.tags
    )


def _is_thumbnail(page: Any, of: Any) -> bool:
    """For one that is not marked: small, at most half as wide as the next, and of its shape."""
    if max(page.imagewidth, page.imagelength) > _THUMBNAIL_SIDE:
        return False
    if not 0 < 2 * page.imagewidth <= of.imagewidth:
        return False
    return bool(abs(of.imagelength * page.imagewidth / of.imagewidth - page.imagelength) <= 1)


def check_layout(page: Any, length: int) -> None:
    if page.compression not in (*FAX_AND_OLD_JPEG, _LZW, *_PLAIN_COMPRESSIONS, *_SIZE_OF_PIECE):
        name = getattr(page.compression, "name", page.compression)
        raise Refusal(f"it is a TIFF with compression {name}, which has to be saved with another")
    if page.is_tiled:
        check_source(page.tilewidth, page.tilelength * page.tiledepth)
    if page.samplesperpixel > _MOST_SAMPLES:
        raise Refusal(f"it has {page.samplesperpixel} channels, and the limit is {_MOST_SAMPLES}")
    if page.imagedepth > 1 or page.dtype is None or page.dtype.kind not in "buif":
        raise Refusal("it holds a volume or a kind of number that wdview does not read")
    # tifffile would fill missing strips with zeros.
    pieces = list(zip(page.dataoffsets, page.databytecounts, strict=False))
    if len(pieces) < np.prod(page.chunked) or any(at + size > length for at, size in pieces):
        raise Refusal(CUT_SHORT)


def samples_of(file: BinaryIO, page: Any) -> Pixels:
    """H × W × samples, as they are stored."""
    if page.compression in _SIZE_OF_PIECE:
        _check_pieces(file, page)
    planes = _by_libtiff(file, page) if page.compression == _LZW else page.asarray(squeeze=False)
    samples: Pixels = np.moveaxis(planes[:, 0], 0, 2)
    return samples.reshape(page.imagelength, page.imagewidth, -1)


def starting_at(file: BinaryIO, page: Any) -> bytearray:
    """The file with `page` as its first, for decoders that do not look below a page."""
    file.seek(0)
    data, order = bytearray(file.read()), page.parent.byteorder
    layout, at = ("Q", 8) if page.parent.is_bigtiff else ("I", 4)
    struct.pack_into(order + layout, data, at, page.offset)
    return data


def _by_libtiff(file: BinaryIO, page: Any) -> Any:
    """The LZW decoder that tifffile uses crashes the process on a code that is not in its table."""
    from imagecodecs import tiff_decode

    data = starting_at(file, page)
    if page.photometric == CMYK:  # or libtiff would turn it into RGB, without the profile
        at = page.tags["PhotometricInterpretation"].valueoffset
        struct.pack_into(f"{page.parent.byteorder}H", data, at, GREY)
    return tiff_decode(data, index=0).reshape(page.shaped)


def _webp_size(data: bytes) -> Size:
    return opened(io.BytesIO(data), "WEBP").size


def _check_pieces(file: BinaryIO, page: Any) -> None:
    width = page.tilewidth or page.imagewidth
    most = (width + 16) * ((page.tilelength or page.rowsperstrip) + 16)  # padded to whole blocks
    for at, length in zip(page.dataoffsets, page.databytecounts, strict=False):
        file.seek(at)
        if length and math.prod(_SIZE_OF_PIECE[page.compression](file.read(length))) > most:
            raise Refusal(f"its compressed data unpacks past the limit of {most:,} pixels")
