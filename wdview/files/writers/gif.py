"""GIF. Pillow packs each frame; the file is put together here, so that repeats stay apart."""

import io
import struct
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from wdview.files.containers.gif_blocks import LOOP_NAME, PROFILE_NAME, parse
from wdview.files.picture import Pixels, opaque_palette, packed
from wdview.files.writers.output import Output

_TO_BACKGROUND = 2


def write(file: BinaryIO, output: Output) -> None:
    for frame, duration in enumerate(output.durations):
        indices, palette = _indexed(output, frame)
        flags, table = _table(palette)
        if frame == 0:
            global_table = table
            file.write(_head(output, flags, table))
        clear = np.flatnonzero(palette[:, 3] < 128)
        if len(clear) > 1:
            indices = np.where(palette[indices, 3] < 128, np.uint8(clear[0]), indices)
        if len(clear) or output.count > 1:
            # The canvas is cleared after each frame, so that nothing of it shows in the next.
            control = _TO_BACKGROUND << 2 | bool(len(clear))
            ticks = duration // 10 if output.count > 1 else 0
            number = clear[0] if len(clear) else 0
            file.write(b"!\xf9\4" + struct.pack("<BHBx", control, ticks, number))
        if table == global_table:
            flags, table = 0, b""
        file.write(b"," + struct.pack("<4xHHB", *output.size, flags) + table + _packed(indices))
    file.write(b";")


def _head(output: Output, flags: int, table: bytes) -> bytes:
    width, height = output.pixel_ratio
    aspect = round(64 * width / height) - 15
    aspect = aspect if width != height and 0 < aspect < 256 else 0
    head = b"GIF89a" + struct.pack("<HHBxB", *output.size, flags | 0x70, aspect) + table
    if output.count > 1 and output.plays != 1:
        repeats = max(output.plays - 1, 0)
        head += _application(LOOP_NAME, struct.pack("<BH", 1, repeats))
    return head + (_application(PROFILE_NAME, output.icc) if output.icc else b"")


def _application(name: bytes, body: bytes) -> bytes:
    blocks = [name, *(body[start : start + 255] for start in range(0, len(body), 255)), b""]
    return b"!\xff" + b"".join(bytes([len(block)]) + block for block in blocks)


def _table(palette: NDArray[np.uint8]) -> tuple[int, bytes]:
    """A colour table's flags and bytes. Its length has to be a power of two."""
    bits = max(1, (len(palette) - 1).bit_length())
    return 0x80 | (bits - 1), palette[:, :3].tobytes().ljust(3 << bits, b"\0")


def _indexed(output: Output, frame: int) -> tuple[Pixels, NDArray[np.uint8]]:
    """The source's palette, or the frame's exact colours if they fit, or the best 256."""
    from PIL import Image

    pixels = output.whole(frame)
    if output.palette is not None:
        return pixels[..., 0], output.palette
    rgba = packed(pixels)[..., None].view(np.uint8)
    clear = rgba[..., 3] < 128
    shown = Image.fromarray(rgba[~clear][None, :, :3]) if not clear.all() else None
    # In an animation every frame needs a clear entry: some players clear to opaque without.
    spare = int(clear.any() or (output.count > 1 and output.channels in (2, 4)))
    indices, palette = np.zeros(clear.shape, np.uint8), np.zeros((0, 4), np.uint8)
    if shown is not None:
        if shown.getcolors(256 - int(clear.any())):
            codes = packed(np.asarray(shown))[0]
            colours = np.unique(codes)
            indices[~clear] = np.searchsorted(colours, codes)
            palette = colours[:, None].view(np.uint8)
        else:
            reduced = shown.quantize(256 - spare, Image.Quantize.MEDIANCUT)
            indices[~clear] = np.asarray(reduced)[0]
            palette = opaque_palette(reduced.getpalette() or [])[: 256 - spare]
    if spare and len(palette) < 256:
        indices[clear] = len(palette)
        palette = np.vstack([palette, np.zeros((1, 4), np.uint8)])
    return indices, palette


def _packed(indices: Pixels) -> bytes:
    from PIL import Image

    alone = io.BytesIO()
    Image.fromarray(indices).save(alone, "GIF", optimize=False, interlace=False)
    alone.seek(0)
    return parse(alone).images[0].data
