"""BMP and TGA: a header, then uncompressed rows. Written here to stream, and to keep alpha."""

import struct
from typing import BinaryIO

import numpy as np

from wdview.files.containers.png_chunks import INCHES_PER_METRE
from wdview.files.picture import Pixels, opaque_palette
from wdview.files.writers.output import Output

_MASKS = (0xFF0000, 0xFF00, 0xFF, 0xFF000000)


def write_bmp(file: BinaryIO, output: Output) -> None:
    table, icc = b"", output.icc or b""
    if output.channels == 1:
        greys = opaque_palette([level for level in range(256) for _ in range(3)])
        colours = greys if output.palette is None else output.palette
        table = np.pad(colours[:, 2::-1], ((0, 0), (0, 1))).tobytes()
    has_alpha, padding = output.channels == 4, -output.row_bytes % 4
    length = (output.row_bytes + padding) * output.size[1]
    x, y = (round(dpi * INCHES_PER_METRE) for dpi in output.dpi or (0, 0))
    # The oldest header that will do is the one that most programs read.
    header_length = 124 if has_alpha or icc else 40
    start = 14 + header_length + len(table)
    layout = (1, 8 * output.channels, 3 if has_alpha else 0, length, x, y, len(table) // 4)
    header = struct.pack("<IiiHHIIiiI4x", header_length, *output.size, *layout)
    if header_length == 124:
        profile = (start - 14 + length, len(icc)) if icc else (0, 0)
        masks = _MASKS if has_alpha else (0, 0, 0, 0)
        header += struct.pack("<4I4s48x3I4x", *masks, b"DEBM" if icc else b"BGRs", 4, *profile)
    file.write(b"BM" + struct.pack("<I4xI", start + length + len(icc), start) + header + table)
    for strip in output.strips(0, upwards=True):
        rows = _blue_first(strip).reshape(len(strip), -1)
        file.write(np.pad(rows, ((0, 0), (0, padding))).tobytes())
    file.write(icc)


def write_tga(file: BinaryIO, output: Output) -> None:
    kind, table, table_channels = 2 if output.channels > 2 else 3, b"", 0
    if output.palette is not None:
        kind, table_channels = 1, 4 if output.palette[:, 3].min() < 255 else 3
        table = _blue_first(output.palette[:, :table_channels]).tobytes()
    alpha_bits = 8 if 4 in (output.channels, table_channels) else 0
    colour_map = (len(table) // max(table_channels, 1), 8 * table_channels)
    image = (*output.size, 8 * output.channels, alpha_bits)
    file.write(struct.pack("<xBB2xHB4xHHBB", kind == 1, kind, *colour_map, *image) + table)
    for strip in output.strips(0, upwards=True):
        file.write(_blue_first(strip).tobytes())
    file.write(bytes(8) + b"TRUEVISION-XFILE.\0")


def _blue_first(pixels: Pixels) -> Pixels:
    channels = pixels.shape[-1]
    return pixels if channels == 1 else pixels.take([2, 1, 0, 3][:channels], axis=-1)
