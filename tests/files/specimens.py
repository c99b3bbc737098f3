"""One small valid file of every format and codec, and the builders for those that nothing writes.

Every specimen shows `SCENE`. Tests read and damage them, and the bundle's check opens them all.
"""

import base64
import gzip
import io
import itertools
import struct
import zipfile
from functools import cache

import imagecodecs
import numpy as np
import OpenEXR
import tifffile
from PIL import Image

from tests.files import making

COLOURS = np.uint8([[40 + 17 * n, 221 - 34 * (n % 4), 51 + 68 * (n % 3)] for n in range(12)])
INDICES = np.arange(12, dtype=np.uint8).reshape(3, 4).repeat(8, axis=0).repeat(8, axis=1)
SCENE = COLOURS[INDICES]  # 32×24, in blocks that suit the lossy codecs
DEEP = SCENE * np.uint16(257)
BGR = (0xFF0000, 0xFF00, 0xFF)


def write_specimens(folder):
    """Write them all, and return their paths."""
    for name, data in specimens().items():
        (folder / name).write_bytes(data)
    return [folder / name for name in specimens()]


def saved(pixels, kind, **options):
    file = io.BytesIO()
    image = pixels if isinstance(pixels, Image.Image) else Image.fromarray(pixels)
    image.save(file, kind, **options)
    return file.getvalue()


def tiff_file(pixels, **options):
    file = io.BytesIO()
    tifffile.imwrite(file, pixels, **options)
    return file.getvalue()


def linear(levels):
    """The light of sRGB levels from 0 to 1."""
    return np.where(levels <= 0.04045, levels / 12.92, ((levels + 0.055) / 1.055) ** 2.4)


def packed_rows(numbers, depth):
    """H×W numbers of up to 8 bits as H rows of bytes, the highest bit first."""
    bits = np.unpackbits(np.uint8(numbers)[..., None], axis=2)[..., 8 - depth :]
    return np.packbits(bits.reshape(len(numbers), -1), axis=1)


def bit_planes(numbers, count, multiple=2):
    """H × planes × bytes, each row padded to a multiple of bytes."""
    planes = np.stack([packed_rows(numbers >> n & 1, 1) for n in range(count)], axis=1)
    return np.pad(planes, ((0, 0), (0, 0), (0, -planes.shape[2] % multiple)))


def bmp_file(size, depth, pixels, *, header=40, compression=0, masks=(), palette=(), stated=True):
    """`pixels` is the data as stored, or an array of rows from the top."""
    if not isinstance(pixels, bytes):
        rows = np.ascontiguousarray(pixels[::-1]).reshape(len(pixels), -1).view(np.uint8)
        pixels = np.pad(rows, ((0, 0), (0, -rows.shape[1] % 4))).tobytes()
    if header == 12:
        head = struct.pack("<I4H", 12, *size, 1, depth)
    else:
        fields = (header, *size, 1, depth, compression, len(palette) if stated else 0)
        head = struct.pack(f"<I2i2HI12xI4x{len(masks)}I", *fields, *masks)
        head = head if header == 40 else head.ljust(header, b"\0")[:header]
    head += b"".join(
        bytes(colour[::-1]).ljust(3 if header == 12 else 4, b"\0") for colour in palette
    )
    return (
        b"BM" + struct.pack("<I4xI", 14 + len(head) + len(pixels), 14 + len(head)) + head + pixels
    )


def runs(values, longest):
    """(count, value) for each run of equal values."""
    for value, group in itertools.groupby(values):
        count = len(list(group))
        for start in range(0, count, longest):
            yield min(longest, count - start), value


def tga_file(pixels, *, alpha_kind=None, packed=False, author=b""):
    height, width, channels = pixels.shape
    stored = pixels[..., [2, 1, 0, 3][:channels]].reshape(-1, channels)
    data = stored.tobytes()
    if packed:
        data = b"".join(bytes([127 + n]) + pixel for n, pixel in runs(map(bytes, stored), 128))
    fields = (10 if packed else 2, width, height, 8 * channels, 0x20 + 8 * (channels == 4))
    data = struct.pack("<2xB9xHHBB", *fields) + data
    if alpha_kind is None:
        return data
    extension = struct.pack("<H41s451xB", 495, author, alpha_kind)
    return data + extension + struct.pack("<I4x", len(data)) + b"TRUEVISION-XFILE.\0"


def pcx_file(size, depth, rows, *, palette=b"", version=5):
    """`rows` is H × planes × bytes. Runs cross the rows, as some programs write them."""
    fields = (version, depth, size[0] - 1, size[1] - 1, palette[:48], *rows.shape[1:])
    head = struct.pack("<BBBB4xHH4x48sxBH60x", 10, fields[0], 1, *fields[1:])
    data = b"".join(
        bytes([value] if n == 1 and value < 192 else [192 + n, value])
        for n, value in runs(rows.tobytes(), 63)
    )
    return head + data + (b"\x0c" + palette.ljust(768, b"\0") if depth == 8 and palette else b"")


def iff_file(numbers, planes, *, palette=b"", packed=False, mode=0, masking=0, form=b"ILBM"):
    def chunk(kind, body):
        return kind + struct.pack(">I", len(body)) + body + bytes(len(body) % 2)

    height, width = numbers.shape
    if form == b"ILBM":
        rows = bit_planes(numbers, planes + (masking == 1))
    else:
        rows = np.pad(numbers, ((0, 0), (0, width % 2)))
    pack = imagecodecs.packbits_encode if packed else bytes
    body = b"".join(pack(row.tobytes()) for row in rows.reshape(-1, rows.shape[-1]))
    header = struct.pack(">HH4x3BxH2B2H", width, height, planes, masking, packed, 1, 1, 1, 320, 200)
    chunks = chunk(b"BMHD", header) + chunk(b"ANNO", b"odd") + chunk(b"CMAP", palette)
    return chunk(b"FORM", form + chunks + chunk(b"CAMG", mode.to_bytes(4)) + chunk(b"BODY", body))


def dds_file(size, data, *, flags=4, code=b"DX10", depth=0, masks=(0, 0, 0, 0), kind=0, count=1):
    fields = (124, 0x1007, size[1], size[0], 32, flags, code, depth, *masks, 0x1000)
    head = b"DDS " + struct.pack("<4I56x2I4s6I16x", *fields)
    return head + (struct.pack("<5I", kind, 3, 0, count, 0) if kind else b"") + data


def exr_file(channels, **header):
    file = io.BytesIO()
    header = {"compression": OpenEXR.ZIP_COMPRESSION, "type": OpenEXR.scanlineimage, **header}
    planes = {name: np.ascontiguousarray(plane) for name, plane in channels.items()}
    OpenEXR.File(header, planes).write(file)
    return file.getvalue()


def zip_file(members, compression=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, compression)
    return file.getvalue()


def svg_file(body, attributes='width="32" height="24"'):
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    return f"<svg {spaces} {attributes}>{body}</svg>".encode()


def data_link(data, kind="png"):
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"


def box(kind, body):
    return struct.pack(">I", 8 + len(body)) + kind + body


def exif_of(tags):
    exif = Image.Exif()
    exif.update(tags)
    return exif.tobytes()


@cache
def specimens():
    """The files' contents, by name."""
    indexed = Image.fromarray(INDICES)
    indexed.putpalette(COLOURS.tobytes())
    png, jpeg = saved(SCENE, "PNG"), saved(SCENE, "JPEG", quality=98, subsampling=0)
    exif = exif_of({274: 1, 315: "Author"})
    later = {"save_all": True, "append_images": [indexed.rotate(180)], "duration": 40}
    size, rgba, table = (32, 24), making.rgba(SCENE), COLOURS.tobytes()
    light = linear(SCENE / 255).astype(np.float16)
    blocks = "".join(
        f'<rect x="{n % 4 * 8}" y="{n // 4 * 8}" width="8" height="8" fill="#{bytes(c).hex()}"/>'
        for n, c in enumerate(COLOURS)
    )
    bmp_runs = b"".join(
        b"".join(bytes([n, 17 * index]) for n, index in runs(row.tolist(), 255)) + b"\0\0"
        for row in INDICES[::-1]
    )
    words = (DEEP >> 6).astype("<u4") @ np.array([1 << 20, 1 << 10, 1], "<u4")
    boxed_jxl = imagecodecs.jpegxl_encode(DEEP, lossless=True, usecontainer=True)
    packed_exif = box(b"brob", b"Exif" + imagecodecs.brotli_encode(bytes(4) + exif[6:]))
    cel = making.ase_cel(0, rgba)
    tiffs = {
        f"{name}.tif": tiff_file(SCENE, photometric="rgb", compression=name)
        for name in (
            "none",
            "lzw",
            "zlib",
            "packbits",
            "lzma",
            "zstd",
            "jpeg",
            "webp",
            "jpegxl",
            "jpeg2000",
        )
    }
    return tiffs | {
        "float.tif": tiff_file(
            np.float32(SCENE / 255), photometric="rgb", compression="zlib", predictor=True
        ),
        "ycbcr.tif": saved(Image.fromarray(SCENE).convert("YCbCr"), "TIFF"),
        "plain.png": png,
        "deep.png": imagecodecs.png_encode(DEEP),
        "animated.png": saved(indexed, "PNG", exif=exif, dpi=(300, 300), **later),
        "animated.gif": saved(indexed, "GIF", loop=0, **later),
        "baseline.jpg": jpeg,
        "progressive.jpg": saved(
            SCENE, "JPEG", quality=98, subsampling=0, progressive=True, exif=exif
        ),
        "12-bit.jpg": imagecodecs.jpeg8_encode(DEEP >> 4, 98, bitspersample=12, subsampling="444"),
        "lossless.webp": saved(SCENE, "WEBP", lossless=True),
        "plain.avif": saved(SCENE, "AVIF", quality=100, subsampling="4:4:4", speed=10),
        # Its tags need a profile, which is how the colour engine gets to run.
        "deep.avif": imagecodecs.avif_encode(
            DEEP >> 6, 100, bitspersample=10, speed=10, primaries=5, transfer=13
        ),
        "bare.jxl": imagecodecs.jpegxl_encode(rgba, lossless=True),
        "boxed.jxl": boxed_jxl + packed_exif,
        "repacked.jxl": imagecodecs.jpegxl_encode_jpeg(jpeg),
        "deep.jp2": imagecodecs.jpeg2k_encode(DEEP, reversible=True, codecformat="jp2"),
        "bare.j2k": saved(SCENE, "JPEG2000", no_jp2=True),
        "half.exr": exr_file({name: light[..., n] for n, name in enumerate("RGB")}),
        "plain.qoi": saved(SCENE, "QOI"),
        "plain.ppm": saved(SCENE, "PPM"),
        "plain.bmp": saved(SCENE, "BMP"),
        "runs.bmp": bmp_file(size, 4, bmp_runs + b"\0\1", compression=2, palette=COLOURS),
        "masks.bmp": bmp_file(
            size, 32, words, header=124, compression=3, masks=(0x3FF00000, 0xFFC00, 0x3FF)
        ),
        "os2.bmp": bmp_file(size, 8, INDICES, header=12, palette=COLOURS),
        "png-inside.bmp": bmp_file(size, 0, png, compression=5),
        "bitmap.ico": saved(rgba, "ICO", sizes=[size], bitmap_format="bmp"),
        "runs.tga": tga_file(rgba, alpha_kind=4, packed=True),
        "indexed.tga": saved(indexed, "TGA"),
        "blocks.dds": saved(rgba, "DDS", pixel_format="DXT5"),
        "masks.dds": saved(rgba, "DDS"),
        "indexed.pcx": saved(indexed, "PCX"),
        "planes.pcx": pcx_file(size, 1, bit_planes(INDICES, 4), palette=table),
        "planes.iff": iff_file(INDICES, 4, palette=table, packed=True),
        "chunky.lbm": iff_file(INDICES, 8, palette=table, form=b"PBM "),
        "plain.psd": making.psd_file(np.moveaxis(rgba, 2, 0), layers=b"\xff\xff"),
        "deep.psb": making.psd_file(np.moveaxis(DEEP, 2, 0), depth=16, version=2, packed=True),
        "layers.aseprite": making.ase_file(size, [[making.ase_layer(), cel], [cel]]),
        "layers.ora": zip_file({"mimetype": "image/openraster", "mergedimage.png": png}),
        "layers.kra": zip_file({"mimetype": "application/x-krita", "mergedimage.png": png}, 0),
        "shapes.svg": svg_file(blocks),
        "embedded.svgz": gzip.compress(
            svg_file(f'<image width="32" height="24" href="{data_link(png)}"/>'), mtime=0
        ),
    }
