"""The flattened image of an 8-bit PSD, after Adobe's file format specification.

Pillow takes a saved selection for transparency, and leaves the white under soft edges in.
"""

from __future__ import annotations

import io
import struct
from typing import BinaryIO

import numpy as np

from wdview.core.parallel import Cancel, check
from wdview.files.colour import cmyk_to_rgb
from wdview.files.containers.metadata import finished, take
from wdview.files.errors import Refusal
from wdview.files.limits import check_source
from wdview.files.picture import Picture, Pixels, opaque_palette

_GREY, _INDEXED, _RGB, _CMYK, _DUOTONE = 1, 2, 3, 4, 8
_COLOUR_CHANNELS = {_GREY: 1, _INDEXED: 1, _RGB: 3, _CMYK: 4, _DUOTONE: 1}
_RESOLUTION, _PROFILE, _CLEAR_INDEX, _VERSION = 1005, 1039, 1047, 1057


def read(file: BinaryIO, cancel: Cancel | None) -> Picture:
    version, stored, height, width, depth, mode = struct.unpack(">4xH6xHIIHH", take(file, 26))
    check_source(width, height)
    if version != 1 or depth != 8 or mode not in _COLOUR_CHANNELS:
        what = (
            "a PSB"
            if version != 1
            else f"a {depth}-bit PSD"
            if depth != 8
            else "a Lab or multichannel PSD"
        )
        raise Refusal(f"it is {what}, which has to be exported as PNG or TIFF first")
    table, resources = _section(file), _resources(_section(file))
    if resources.get(_VERSION, b"")[4:5] == b"\0":
        raise Refusal("it has no flattened image (save it with Maximize Compatibility)")
    length = int.from_bytes(take(file, 4))
    layers = take(file, min(length, 6))
    file.seek(length - len(layers), 1)
    colours = _COLOUR_CHANNELS[mode]
    # A negative number of layers says that the first extra channel is transparency.
    has_alpha = stored > colours and any(layers[:4]) and layers[4:5] >= b"\x80"
    if stored < colours:
        raise Refusal("its PSD header is damaged")
    planes = _planes(file, width, height, stored, colours + has_alpha, cancel)
    icc = resources.get(_PROFILE)
    if mode == _INDEXED:
        palette = opaque_palette(np.frombuffer(table, np.uint8).reshape(3, 256).T.tobytes())
        clear = int.from_bytes(resources.get(_CLEAR_INDEX, b"\1\0"))
        palette[clear : clear + 1, 3] = 0
        picture = Picture.indexed(palette, planes[:1])
    else:
        if has_alpha:
            planes[:-1] = [_off_white(plane, planes[-1]) for plane in planes[:-1]]
        if mode == _CMYK:
            planes[:4] = [cmyk_to_rgb(255 - np.dstack(planes[:4]), icc)]
        picture = Picture((np.dstack(planes),))
    if len(resources.get(_RESOLUTION, b"")) == 16:
        x, y = struct.unpack(">I4xI4x", resources[_RESOLUTION])
        picture = picture.but(dpi=(x / 65536, y / 65536))
    return finished(picture.but(icc=icc), {})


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
    file: BinaryIO, width: int, height: int, stored: int, wanted: int, cancel: Cancel | None
) -> list[Pixels]:
    from imagecodecs import packbits_decode

    compression = int.from_bytes(take(file, 2))
    if compression > 1:
        raise Refusal("its flattened image is compressed in a way that wdview does not read")
    lengths = np.frombuffer(take(file, 2 * stored * height * compression), ">u2")
    planes = []
    for number in range(wanted):
        check(cancel)
        if compression:
            data = take(file, int(lengths[number * height :][:height].sum()))
            data = packbits_decode(data, out=width * height)
        else:
            data = take(file, width * height)
        planes.append(np.frombuffer(data, np.uint8).reshape(height, width))
    return planes


def _off_white(plane: Pixels, alpha: Pixels) -> Pixels:
    """Undo the blend with white that the flattened image is stored with."""
    straight = 255 - (255 - plane) * (np.float32(255) / np.maximum(alpha, 1))
    result: Pixels = np.rint(straight.clip(0, 255)).astype(np.uint8)
    return result
