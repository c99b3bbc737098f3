"""Files built byte by byte or by other programs, and what those programs see in ours."""

import struct
import subprocess
import zlib

import imagecodecs
import numpy as np
from PIL import Image, ImageSequence

from tests.support import program
from wdview.core.catalog.settings import Settings
from wdview.files.picture import Picture, as_colour, with_alpha

TWICE = Settings.of(method="nearest", scale=2)
# Entry 2 is clear but has a colour, entries 1 and 3 are twins, and entry 5 is unused.
PALETTE = np.array(
    [
        [9, 9, 9, 255],
        [200, 0, 0, 255],
        [1, 2, 3, 0],
        [200, 0, 0, 255],
        [0, 90, 0, 255],
        [7, 7, 70, 255],
    ],
    np.uint8,
)


def noise(channels, dtype=np.uint8, shape=(9, 13), seed=0):
    random = np.random.default_rng(seed)
    return random.integers(0, np.iinfo(dtype).max, (*shape, channels), dtype, endpoint=True)


def sprite(palette=PALETTE):
    return Picture.indexed(palette, [noise(1)[..., 0] % 5])


def walker(**changes):
    """A block that moves over a clear ground, and rests for one frame."""
    planes = np.full((4, 6, 10), 2, np.uint8)
    for plane, left in zip(planes, (0, 3, 3, 6), strict=True):
        plane[2:5, left : left + 3] = 1
    return Picture.indexed(PALETTE, planes).but(**{"durations": (50, 100, 100, 250), **changes})


def twice(pixels):
    return pixels.repeat(2, axis=0).repeat(2, axis=1)


def rgba(pixels):
    return with_alpha(as_colour(pixels))


def seen(pixels):
    """RGBA with nothing under the clear pixels."""
    pixels = rgba(np.asarray(pixels))
    return pixels * (pixels[..., 3:] > 0)


def magick(*arguments):
    command = [program("imagemagick"), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, check=True).stdout


def magick_rgba16(path, shape):
    """The first frame's stored values, with no colour conversion."""
    raw = ("-set", "colorspace", "sRGB", "-depth", "16", "-endian", "LSB", "rgba:-")
    return np.frombuffer(magick(f"{path}[0]", "-auto-orient", *raw), "<u2").reshape(*shape[:2], 4)


def rgba16(pixels):
    return rgba(pixels) * np.uint16(257 if pixels.dtype == np.uint8 else 1)


def ffmpeg(*arguments):
    command = [program("ffmpeg"), "-v", "error", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, check=True).stdout


def ffmpeg_frames(path, shape, deep=False):
    layout = "rgba64le" if deep else "rgba"
    data = ffmpeg("-i", path, "-vsync", "0", "-f", "rawvideo", "-pix_fmt", layout, "-")
    return np.frombuffer(data, "<u2" if deep else "u1").reshape(-1, *shape[:2], 4)


def pillow_frames(path):
    with Image.open(path) as image:
        frames = [
            (np.array(frame.convert("RGBA")), frame.info.get("duration"))
            for frame in ImageSequence.Iterator(image)
        ]
    return [pixels for pixels, _ in frames], [duration for _, duration in frames]


def png_chunk(kind, body=b""):
    return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))


def png_file(width, height, *chunks, depth=8, colour_type=0):
    header = png_chunk(b"IHDR", struct.pack(">IIBB3x", width, height, depth, colour_type))
    return b"\x89PNG\r\n\x1a\n" + header + b"".join(chunks) + png_chunk(b"IEND")


def png_rows(pixels):
    return zlib.compress(b"".join(b"\0" + row.tobytes() for row in np.array(pixels, np.uint8)))


def psd_file(planes, *, mode=3, depth=8, layers=b"", blocks=b"", version=1, packed=False):
    """`blocks` follow the layers and their mask. Version 2 is a PSB, whose lengths are longer."""
    count, height, width = planes.shape
    header = b"8BPS" + struct.pack(">H6xHIIHH", version, count, height, width, depth, mode)
    section = len(layers).to_bytes(4 * version) + layers + bytes(4) + blocks
    section = section if layers or blocks else b""
    sections = bytes(8) + len(section).to_bytes(4 * version) + section
    rows = [row.tobytes() for row in planes.astype(f">u{planes.itemsize}").reshape(-1, width)]
    if packed:
        rows = [imagecodecs.packbits_encode(row) for row in rows]
        rows = [len(row).to_bytes(2 * version) for row in rows] + rows
    return header + sections + int(packed).to_bytes(2) + b"".join(rows)


def ase_file(size, frames, *, depth=32, flags=1, ratio=(1, 1), clear=0):
    """`frames` is a list of lists of (type, body). Frame n lasts 10·(n + 1) ms."""
    body = b""
    for number, chunks in enumerate(frames):
        data = b"".join(struct.pack("<IH", len(c) + 6, kind) + c for kind, c in chunks)
        head = (len(data) + 16, 0xF1FA, len(chunks), 10 * (number + 1), len(chunks))
        body += struct.pack("<I3H2xI", *head) + data
    head = (128 + len(body), 0xA5E0, len(frames), *size, depth, flags, 100, clear, *ratio, 8, 4)
    return struct.pack("<I5HIH8xB5x2B4x2H84x", *head) + body


def ase_layer(*, flags=1, kind=0, level=0, mode=0, opacity=255):
    body = struct.pack("<3H4xHB3xH", flags, kind, level, mode, opacity, 3) + b"<b>"
    return 0x2004, body + bytes(4 * (kind == 2))


def ase_cel(layer, pixels, *, at=(0, 0), z_index=0, size=None):
    pixels = np.array(pixels, np.uint8)
    head = struct.pack("<HhhBHh5xHH", layer, *at, 255, 2, z_index, *(size or pixels.shape[1::-1]))
    return 0x2005, head + zlib.compress(pixels.tobytes())


def icc_profile(space, kind, connection, tags):
    table, data, start = b"", b"", 132 + 12 * len(tags)
    for name, body in tags.items():
        table += name + struct.pack(">II", start + len(data), len(body))
        data += body + bytes(-len(body) % 4)
    header = struct.pack(">I4xI", start + len(data), 0x02100000) + kind + space + connection
    header = (header + bytes(12) + b"acsp").ljust(68, b"\0") + struct.pack(
        ">3I", 63190, 65536, 54061
    )
    return header.ljust(128, b"\0") + struct.pack(">I", len(tags)) + table + data


def linear_grey_profile():
    return icc_profile(b"GRAY", b"mntr", b"XYZ ", {b"kTRC": b"curv" + struct.pack(">4xIH", 1, 256)})


def black_only_profile():
    """A press on which only black ink shows, and lightness falls in step with it."""
    identity = struct.pack(">9I", *(65536 * np.eye(3, dtype=int)).ravel())
    line = struct.pack(">2H", 0, 65535)
    corners = struct.pack(">6H", 0xFF00, 0x8000, 0x8000, 0, 0x8000, 0x8000) * 8
    table = b"mft2" + bytes([0, 0, 0, 0, 4, 3, 2, 0]) + identity + struct.pack(">2H", 2, 2)
    return icc_profile(b"CMYK", b"prtr", b"Lab ", {b"A2B0": table + line * 4 + corners + line * 3})


def photo_with_location(path):
    exif = Image.Exif()
    exif.get_ifd(34853)[1] = "N"
    Image.fromarray(noise(3)).save(path, exif=exif)
    return path


def location_in(path):
    with Image.open(path) as image:
        return dict(image.getexif().get_ifd(34853))
