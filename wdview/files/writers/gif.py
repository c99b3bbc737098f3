"""GIF. Pillow packs each frame; the file is put together here, so that repeats stay apart."""

import io
import struct
from collections.abc import Iterable
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from wdview.files.containers.gif_blocks import LOOP_NAME, PROFILE_NAME, parse
from wdview.files.picture import Pixels, opaque_palette, packed
from wdview.files.writers.output import Output

_TO_BACKGROUND = 2
_BAND_PIXELS = 2_000_000


def write(file: BinaryIO, output: Output) -> None:
    for frame, duration in enumerate(output.durations):
        indices, palette = _indexed(output, frame)
        flags, table = _table(palette)
        if frame == 0:
            global_table = table
            file.write(_head(output, flags, table))
        clear = np.flatnonzero(palette[:, 3] < 128)
        if len(clear) > 1:
            merged = np.arange(256, dtype=np.uint8)
            merged[clear] = clear[0]
            for row in indices:
                row[:] = merged[row]
        if len(clear) or output.count > 1:
            # The canvas is cleared after each frame, so that nothing of it shows in the next.
            control = _TO_BACKGROUND << 2 | bool(len(clear))
            ticks = duration // 10 if output.count > 1 else 0
            number = clear[0] if len(clear) else 0
            file.write(b"!\xf9\4" + struct.pack("<BHBx", control, ticks, number))
        if table == global_table:
            flags, table = 0, b""
        file.write(b"," + struct.pack("<4xHHB", *output.size, flags) + table)
        file.write(_packed(indices))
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
    """The source's palette, or the frame's exact colours if they fit, or the best 256.

    It goes band by band, as each step on a whole frame would take several times its memory.
    """
    pixels = output.whole(frame)
    if output.palette is not None:
        return pixels[..., 0], output.palette
    rows = max(1, _BAND_PIXELS // output.size[0])
    bands = [slice(top, top + rows) for top in range(0, len(pixels), rows)]
    has_alpha = output.channels in (2, 4)
    any_clear = has_alpha and int(pixels[..., -1].min()) < 128
    # In an animation every frame needs a clear entry: some players clear to opaque without.
    spare = any_clear or (output.count > 1 and has_alpha)
    colours = _exact_colours((pixels[band] for band in bands), 256 - any_clear)
    if colours is None:
        # A prime step, so that the sample does not fall in step with enlarged pixels.
        step = next(n for n in (1, 2, 3, 5, 7, 11, 13) if n * n >= len(bands) or n == 13)
        reduced = _as_image(_opaque(pixels[::step, ::step])[1]).quantize(256 - spare)
        palette = opaque_palette(reduced.getpalette() or [])[: 256 - spare]
    else:
        palette = colours[:, None].view(np.uint8)
    indices = np.full(pixels.shape[:2], len(palette) % 256, np.uint8)
    for band in bands:
        output.check()
        shown, codes = _opaque(pixels[band])
        if colours is not None:
            indices[band][shown] = np.searchsorted(colours, codes)
        elif len(bands) == 1:  # the sample was the whole frame
            indices[band][shown] = np.asarray(reduced)[0]
        elif len(codes):
            mapped = _as_image(codes).quantize(palette=reduced, dither=Image.Dither.NONE)
            indices[band][shown] = np.asarray(mapped)[0]
    if spare and len(palette) < 256:
        palette = np.vstack([palette, np.zeros((1, 4), np.uint8)])
    return indices, palette


def _opaque(pixels: Pixels) -> tuple[NDArray[np.bool_], NDArray[np.uint32]]:
    """Which pixels show, and their colours in a row."""
    codes = packed(pixels)
    shown = codes >= 0x80000000
    return shown, codes[shown] | np.uint32(0xFF000000)


def _as_image(codes: NDArray[np.uint32]) -> Image.Image:
    return Image.fromarray(codes[None, :, None].view(np.uint8)[..., :3])


def _exact_colours(bands: Iterable[Pixels], most: int) -> NDArray[np.uint32] | None:
    colours = np.zeros(0, np.uint32)
    for band in bands:
        codes = _opaque(band)[1]
        # Only where the colour changes: sorting every pixel would take most of the time.
        colours = np.union1d(colours, np.append(codes[:1], codes[1:][codes[1:] != codes[:-1]]))
        if len(colours) > most:
            return None
    return colours


def _packed(indices: Pixels) -> bytes:
    alone = io.BytesIO()
    Image.fromarray(indices).save(alone, "GIF", optimize=False, interlace=False)
    alone.seek(0)
    return parse(alone).images[0].data
