"""TIFF with Deflate, streamed in strips. Frames become pages."""

from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from wdview.files.limits import fast_zlib
from wdview.files.writers.exif import texts
from wdview.files.writers.output import STRIP_BYTES, Output

_FILE_STRIP_BYTES = 1 << 18


def write(file: BinaryIO, output: Output) -> None:
    import tifffile

    (width, height), channels = output.size, output.channels
    rows = max(1, _FILE_STRIP_BYTES // output.row_bytes)
    differences = output.dtype.kind == "u" and output.palette is None
    options: dict[str, Any] = {"photometric": "rgb" if channels > 2 else "minisblack"}
    if output.palette is not None:
        table = np.zeros((3, 256), np.uint16)
        table[:, : len(output.palette)] = output.palette[:, :3].T * np.uint16(257)
        options = {"photometric": "palette", "colormap": table}
    if output.dpi:
        options |= {"resolution": output.dpi, "resolutionunit": "inch"}
    else:
        options |= {"resolution": output.pixel_ratio[::-1], "resolutionunit": "none"}
    big = output.row_bytes * height * output.count > 3_500_000_000
    with tifffile.TiffWriter(file, bigtiff=big) as tiff:
        for frame in range(output.count):
            tiff.write(
                _strips(output, frame, rows, differences),
                shape=(height, width, channels) if channels > 1 else (height, width),
                dtype=output.dtype,
                planarconfig="contig" if channels > 1 else None,
                extrasamples=["unassalpha"] if channels in (2, 4) else None,
                rowsperstrip=rows,
                compression="adobe_deflate",
                predictor=differences,
                iccprofile=output.icc,
                software="wdview",
                metadata=None,
                extratags=[
                    (tag, "s", 0, text, False) for tag, text in texts(output.credits).items()
                ],
                **options,
            )


def _strips(output: Output, frame: int, rows: int, differences: bool) -> Iterator[bytes]:
    """Render in large strips, and store small ones, which other programs read more easily."""
    for strip in output.strips(frame, rows=rows * (STRIP_BYTES // _FILE_STRIP_BYTES)):
        for top in range(0, len(strip), rows):
            pixels = strip[top : top + rows]
            stored = pixels.copy()
            if differences:
                stored[:, 1:] -= pixels[:, :-1]
            yield fast_zlib().compress(stored.tobytes(), 1)
