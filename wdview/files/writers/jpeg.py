"""JPEG, at a quality and a colour resolution that keep an enlargement's edges."""

import io
from typing import Any, BinaryIO

from wdview.files.writers.exif import JPEG_PREFIX, exif_block
from wdview.files.writers.output import Output

QUALITY = 95


def write(file: BinaryIO, output: Output) -> None:
    from PIL import Image

    pixels = output.whole(0)
    options: dict[str, Any] = {"dpi": output.dpi} if output.dpi else {}
    if output.credits and (exif := exif_block(output.credits, output.dpi)):
        options["exif"] = JPEG_PREFIX + exif
    # Given a real file, Pillow writes to its descriptor and misses a write that falls short.
    data = io.BytesIO()
    image = Image.fromarray(pixels[..., 0] if output.channels == 1 else pixels)
    image.save(
        data,
        "JPEG",
        quality=output.quality or QUALITY,
        subsampling=0,
        icc_profile=output.icc,
        **options,
    )
    file.write(data.getbuffer())
