"""Pixels as a PNG in memory, for another program or a web page."""

import io

import numpy as np

from wdview.files.picture import Pixels, to_depth
from wdview.files.writers import png
from wdview.files.writers.output import Output


def png_of(pixels: Pixels, icc: bytes | None = None) -> bytes:
    """Floats become 16 bits."""
    stored = to_depth(pixels, np.dtype(np.uint8 if pixels.dtype == np.uint8 else np.uint16))
    height, width, channels = stored.shape
    output = Output(
        (width, height), channels, stored.dtype, (0,), lambda _, top, end: stored[top:end], icc=icc
    )
    file = io.BytesIO()
    png.write(file, output)
    return file.getvalue()
