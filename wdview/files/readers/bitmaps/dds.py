"""DirectDraw textures. Pillow unpacks the compressed blocks; plain pixels are read here.

Pillow's own reader lacks the sRGB and BGRA kinds, and takes a second for each megapixel of masks.
"""

from __future__ import annotations

import struct
from typing import BinaryIO

import numpy as np
from PIL import Image

from wdview.core.geometry import Size
from wdview.core.parallel import Cancel
from wdview.files.colour import from_linear
from wdview.files.containers.metadata import take
from wdview.files.errors import Refusal
from wdview.files.limits import check_source
from wdview.files.picture import Picture, Pixels, straightened
from wdview.files.readers.bitmaps.bits import masked

_HAS_ALPHA, _ALPHA_ONLY, _CODED, _PALETTE, _GREY = 1, 2, 4, 0x20, 0x20000
_CUBE_OR_VOLUME, _CUBE, _PREMULTIPLIED = 0x200200, 4, 2
_RGBA, _BGRA = (0xFF, 0xFF00, 0xFF0000, 0xFF000000), (0xFF0000, 0xFF00, 0xFF, 0xFF000000)

# Older files name their kind in four letters, or by Direct3D 9's number.
_DXGI_OF_CODE = {
    b"DXT1": 71,
    b"DXT2": 74,
    b"DXT3": 74,
    b"DXT4": 77,
    b"DXT5": 77,
    b"ATI1": 80,
    b"BC4U": 80,
    b"ATI2": 83,
    b"BC5U": 83,
    b"BC5S": 84,
    b"\x24\0\0\0": 11,
    b"\x71\0\0\0": 10,
    b"\x74\0\0\0": 2,
}
# By DXGI number: Pillow's mode, and its number and name for the blocks.
_BLOCKS = {
    **dict.fromkeys((70, 71, 72), ("RGBA", 1, "BC1")),
    **dict.fromkeys((73, 74, 75), ("RGBA", 2, "BC2")),
    **dict.fromkeys((76, 77, 78), ("RGBA", 3, "BC3")),
    **dict.fromkeys((79, 80), ("L", 4, "BC4")),
    **dict.fromkeys((82, 83), ("RGB", 5, "BC5")),
    84: ("RGB", 5, "BC5S"),
    **dict.fromkeys((97, 98, 99), ("RGBA", 7, "BC7")),
}
# The bytes of a pixel, and its masks.
_MASKED: dict[int, tuple[int, tuple[int, ...]]] = {
    **dict.fromkeys((27, 28, 29), (4, _RGBA)),
    **dict.fromkeys((87, 90, 91), (4, _BGRA)),
    **dict.fromkeys((88, 92, 93), (4, _BGRA[:3])),
    **dict.fromkeys((60, 61, 65), (1, (0xFF,))),
    24: (4, (0x3FF, 0xFFC00, 0x3FF00000, 0xC0000000)),
    49: (2, (0xFF, 0xFF00, 0)),
    56: (2, (0xFFFF,)),
    85: (2, (0xF800, 0x7E0, 0x1F)),
    86: (2, (0x7C00, 0x3E0, 0x1F, 0x8000)),
    115: (2, (0xF00, 0xF0, 0xF, 0xF000)),
}
_DEEP = {2: "<f4", 10: "<f2", 11: "<u2"}  # all RGBA


def read(file: BinaryIO, cancel: Cancel | None) -> Picture:
    """The first surface, at full size. The smaller copies that follow it are passed over."""
    height, width, flags, code, depth, *masks, caps = struct.unpack(
        "<12xII60xI4s5I4xI12x", take(file, 128)
    )
    check_source(width, height)
    size, several = (width, height), bool(caps & _CUBE_OR_VOLUME)
    premultiplied = code in (b"DXT2", b"DXT4")
    if flags & _CODED:
        kind = _DXGI_OF_CODE.get(code)
        if code == b"DX10":
            kind, more, count, alpha = struct.unpack("<I4x3I", take(file, 20))
            several |= count > 1 or bool(more & _CUBE)
            premultiplied = alpha & 7 == _PREMULTIPLIED
        pixels = _coded(file, size, kind, code)
        picture = Picture(
            (straightened(pixels) if premultiplied and pixels.shape[2] == 4 else pixels,)
        )
    elif depth not in (8, 16, 24, 32):
        raise Refusal("its DDS header is damaged")
    elif flags & _PALETTE and depth == 8:
        palette = np.frombuffer(take(file, 1024), np.uint8).reshape(256, 4).copy()
        if not palette[:, 3].any():
            palette[:, 3] = 255
        picture = Picture.indexed(palette, [_bytes(file, size, 1)[..., 0]])
    else:
        if flags & _GREY and any(mask >> depth for mask in masks):  # as Pillow writes them
            masks = [0xFF, 0, 0, 0xFF00 if depth == 16 else 0]
        colour = masks[3:] if flags & _ALPHA_ONLY else masks[:1] if flags & _GREY else masks[:3]
        alpha = masks[3:] if flags & _HAS_ALPHA and masks[3] else []
        picture = Picture((masked(_bytes(file, size, depth // 8), colour + alpha),))
    return picture.noting("Only the first of its faces or layers was read.") if several else picture


def _bytes(file: BinaryIO, size: Size, count: int) -> Pixels:
    width, height = size
    return np.frombuffer(take(file, width * height * count), "u1").reshape(height, width, count)


def _coded(file: BinaryIO, size: Size, kind: int | None, code: bytes) -> Pixels:
    if kind in _BLOCKS:
        mode, number, name = _BLOCKS[kind]
        blocks = -(-size[0] // 4) * -(-size[1] // 4)
        data = take(file, blocks * (8 if name in ("BC1", "BC4") else 16))
        return np.atleast_3d(np.array(Image.frombytes(mode, size, data, "bcn", number, name)))
    if kind in _MASKED:
        count, masks = _MASKED[kind]
        return masked(_bytes(file, size, count), masks)
    if kind in _DEEP:
        dtype = np.dtype(_DEEP[kind])
        values = _bytes(file, size, 4 * dtype.itemsize).view(dtype)
        if dtype.kind == "u":
            return values
        values = np.nan_to_num(values, posinf=1, neginf=0).astype(np.float32)
        return np.dstack([from_linear(values[..., :3]), values[..., 3].clip(0, 1)])
    name = "BC6H" if kind in (94, 95, 96) else f"DXGI {kind}" if kind else code.decode("latin-1")
    raise Refusal(f"it is a DDS texture of the kind {name}, which has to be converted to PNG first")
