"""Windows icons."""

import io
import struct
from typing import BinaryIO

from wdview.core.parallel import Cancel
from wdview.files.containers.metadata import take
from wdview.files.containers.png_chunks import SIGNATURE
from wdview.files.picture import Picture, without_unused_alpha
from wdview.files.readers import png
from wdview.files.readers.pillow import opened, picture_of


def read(file: BinaryIO, cancel: Cancel | None) -> Picture:
    """The largest of the icons, and of those the deepest."""
    count = take(file, 6)[4]
    entries = [take(file, 16) for _ in range(count)]
    best = max(entries, key=lambda entry: ((entry[0] or 256) * (entry[1] or 256), entry[6]))
    length, offset = struct.unpack_from("<II", best, 8)
    file.seek(offset)
    data = take(file, length)
    if data.startswith(SIGNATURE):
        picture = png.read(io.BytesIO(data), cancel)
    else:
        opened(io.BytesIO(data), "DIB")  # Pillow decodes an icon before its size can be asked
        alone = b"\0\0\1\0\1\0" + best[:12] + struct.pack("<I", 22) + data
        picture = without_unused_alpha(picture_of(opened(io.BytesIO(alone), "ICO")))
    notes = (f"Only the largest of its {count} icons was read.",) if count > 1 else ()
    return picture.noting(*notes)
