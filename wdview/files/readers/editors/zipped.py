"""OpenRaster and Krita files: zip archives that hold the merged picture as a PNG."""

import io
import struct
import zipfile
from typing import BinaryIO

from wdview.core.parallel import Cancel
from wdview.files.containers.png_chunks import SIGNATURE
from wdview.files.errors import Refusal
from wdview.files.limits import MAX_PROFILE_BYTES, check_source
from wdview.files.picture import Picture
from wdview.files.readers import png
from wdview.files.readers.sniffing import export_first

_MERGED = "mergedimage.png"
_MOST_BYTES_A_PIXEL = 10  # 16-bit RGBA that does not compress, and the PNG's own bookkeeping


def read(file: BinaryIO, cancel: Cancel | None) -> Picture:
    """Nothing else is unpacked, and the thumbnail never stands in for a missing picture."""
    with zipfile.ZipFile(file) as archive:
        names = set(archive.namelist())
        if _MERGED not in names:
            raise Refusal(_without_merged(names))
        entry = archive.getinfo(_MERGED)
        # zipfile unpacks its other methods with no bound on the size.
        if (
            entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            or entry.flag_bits & 1
        ):
            raise Refusal("its merged picture is encrypted or packed in an unusual way")
        with archive.open(entry) as merged:
            head = merged.read(24)
            if len(head) < 24 or not head.startswith(SIGNATURE):
                raise Refusal("its merged picture is not a PNG")
            width, height = struct.unpack_from(">II", head, 16)
            check_source(width, height)
            most = width * height * _MOST_BYTES_A_PIXEL + MAX_PROFILE_BYTES
            if entry.file_size > most:
                raise Refusal(f"its merged picture unpacks past the limit of {most:,} bytes")
            data = head + merged.read(entry.file_size)
    picture = png.read(io.BytesIO(data), cancel)
    if any(name.endswith(".keyframes.xml") for name in names):
        return picture.noting("Only the frame that was showing when it was saved was read.")
    return picture


def _without_merged(names: set[str]) -> str:
    if "maindoc.xml" in names:
        return export_first("a Krita file with no merged picture", "Krita")
    if "stack.xml" in names:
        return export_first("an OpenRaster file with no merged picture", "its editor")
    return "it is a zip archive, not an image (unpack it, and open the pictures in it)"
