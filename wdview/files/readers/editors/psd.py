"""The flattened image of a PSD or PSB of 8 or 16 bits, after Adobe's file format specification.

Pillow takes a saved selection for transparency, and leaves the white under soft edges in.
"""

from __future__ import annotations

import io
import struct
from typing import Any, BinaryIO

import numpy as np

from wdview.core.parallel import Cancel, check
from wdview.files.colour import cmyk_to_rgb
from wdview.files.containers.metadata import credits_in, exif_tags, finished, take
from wdview.files.errors import Refusal
from wdview.files.limits import check_source
from wdview.files.picture import Picture, Pixels, opaque_palette, white_of

_GREY, _INDEXED, _RGB, _CMYK, _DUOTONE = 1, 2, 3, 4, 8
_COLOUR_CHANNELS = {_GREY: 1, _INDEXED: 1, _RGB: 3, _CMYK: 4, _DUOTONE: 1}
_RESOLUTION, _PROFILE, _CLEAR_INDEX, _VERSION, _EXIF = 1005, 1039, 1047, 1057, 1058
_DEEP_LAYERS = b"Lr16"
_MERGED_ALPHA = (b"Mtrn", b"Mt16")
# In a PSB, these blocks have lengths of eight bytes.
_LONG_BLOCKS = (b"LMsk", b"Lr16", b"Layr", b"Alph", b"FMsk", b"lnk2", b"FEid", b"FXid", b"PxSD")


def read(file: BinaryIO, cancel: Cancel | None) -> Picture:
    version, stored, height, width, depth, mode = struct.unpack(">4xH6xHIIHH", take(file, 26))
    check_source(width, height)
    if version not in (1, 2) or depth not in (1, 8, 16, 32):
        raise Refusal("its PSD header is damaged")
    if depth not in (8, 16) or mode not in _COLOUR_CHANNELS:
        what = "Lab or multichannel" if depth in (8, 16) else f"{depth}-bit"
        raise Refusal(f"it is a {what} PSD, which has to be exported as PNG or TIFF first")
    table, resources = _section(file), _resources(_section(file))
    if resources.get(_VERSION, b"")[4:5] == b"\0":
        raise Refusal("it has no flattened image (save it with Maximize Compatibility)")
    colours = _COLOUR_CHANNELS[mode]
    has_alpha = _says_transparent(file, version) and stored > colours
    if stored < colours or (mode == _INDEXED and depth != 8):
        raise Refusal("its PSD header is damaged")
    shape, dtype = (stored, height, width), np.dtype(f"u{depth // 8}")
    planes = _planes(file, version, shape, dtype, colours + has_alpha, cancel)
    icc = resources.get(_PROFILE)
    if mode == _INDEXED:
        palette = opaque_palette(np.frombuffer(table, np.uint8).reshape(3, 256).T.tobytes())
        clear = int.from_bytes(resources.get(_CLEAR_INDEX, b"\1\0"))
        palette[clear : clear + 1, 3] = 0
        picture = Picture.indexed(palette, planes[:1])
    else:
        if has_alpha and all(_is_on_white(plane, planes[-1]) for plane in planes[:-1]):
            planes[:-1] = [_off_white(plane, planes[-1]) for plane in planes[:-1]]
        if mode == _CMYK:
            planes[:4] = [cmyk_to_rgb(white_of(dtype) - np.dstack(planes[:4]), icc)]
        picture = Picture((np.dstack(planes),))
    if len(resources.get(_RESOLUTION, b"")) == 16:
        x, y = struct.unpack(">I4xI4x", resources[_RESOLUTION])
        picture = picture.but(dpi=(x / 65536, y / 65536))
    # Photoshop has turned the pixels, whatever the EXIF data still says.
    return finished(picture.but(icc=icc, credits=credits_in(exif_tags(resources.get(_EXIF)))), {})


def _says_transparent(file: BinaryIO, version: int) -> bool:
    """Pass over the layers, and say whether the first extra channel is transparency.

    A negative number of layers says so. A 16-bit file keeps its layers in a block further on.
    """
    end = int.from_bytes(take(file, 4 * version)) + file.tell()
    found = False
    if file.tell() + 4 * version + 2 <= end:
        length, start = int.from_bytes(take(file, 4 * version)), file.tell()
        found = length > 0 and take(file, 1) >= b"\x80"
        file.seek(min(start + length, end))
        file.seek(int.from_bytes(file.read(4)), 1)  # the mask
    while not found and file.tell() + 12 <= end:
        signature, key = struct.unpack("4s4s", take(file, 8))
        if signature not in (b"8BIM", b"8B64"):
            break
        length = int.from_bytes(take(file, 4 * version if key in _LONG_BLOCKS else 4))
        start = file.tell()
        found = key in _MERGED_ALPHA or (key == _DEEP_LAYERS and take(file, 1) >= b"\x80")
        file.seek(min(start + length + -length % 4, end))
    file.seek(end)
    return found


def _section(file: BinaryIO) -> bytes:
    return take(file, int.from_bytes(take(file, 4)))


def _resources(data: bytes) -> dict[int, bytes]:
    file, found = io.BytesIO(data), {}
    while len(head := file.read(7)) == 7:
        number, name_length = struct.unpack(">4xHB", head)
        file.seek(name_length | 1, 1)
        found[number] = _section(file)
        file.seek(len(found[number]) % 2, 1)
    return found


def _planes(
    file: BinaryIO,
    version: int,
    shape: tuple[int, int, int],
    dtype: np.dtype[Any],
    wanted: int,
    cancel: Cancel | None,
) -> list[Pixels]:
    from imagecodecs import packbits_decode

    compression = int.from_bytes(take(file, 2))
    if compression > 1:
        raise Refusal("its flattened image is compressed in a way that wdview does not read")
    stored, height, width = shape
    lengths = np.frombuffer(
        take(file, 2 * version * stored * height * compression), f">u{2 * version}"
    )
    planes, size = [], width * height * dtype.itemsize
    for number in range(wanted):
        check(cancel)
        if compression:
            data = take(file, int(lengths[number * height :][:height].sum()))
            data = packbits_decode(data, out=size)
        else:
            data = take(file, size)
        plane = np.frombuffer(data, dtype.newbyteorder(">")).reshape(height, width)
        planes.append(plane.astype(dtype, copy=False))
    return planes


def _is_on_white(plane: Pixels, alpha: Pixels) -> bool:
    """ImageMagick stores straight colour, which can be darker than a blend with white."""
    white = white_of(plane.dtype)
    darkest = white - alpha
    return not ((plane < darkest) & (darkest - plane > white // 50)).any()


def _off_white(plane: Pixels, alpha: Pixels) -> Pixels:
    """Undo the blend with white that the flattened image is stored with."""
    white = white_of(plane.dtype)
    straight = white - (white - plane) * (np.float32(white) / np.maximum(alpha, 1))
    result: Pixels = np.rint(straight.clip(0, white)).astype(plane.dtype)
    return result
