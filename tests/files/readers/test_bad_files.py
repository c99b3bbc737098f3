"""Damaged and oversized files: a picture or one sentence, quickly and in little memory."""

import gzip
import io
import re
import struct
import sys
import threading
import tracemalloc
import zipfile
import zlib

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_array_equal
from PIL import Image

from tests.files import fuzzing, making
from tests.files import specimens as built
from tests.files.making import ase_cel, ase_file, ase_layer, noise, png_chunk, png_file
from tests.files.specimens import specimens
from wdview.core.parallel import Cancelled
from wdview.files.errors import FileError
from wdview.files.limits import check_source
from wdview.files.readers.read import decode_picture, read_picture
from wdview.files.readers.sniffing import classify
from wdview.files.writers.export import encode_png

KINDS = ["PNG", "GIF", "JPEG", "WEBP", "AVIF", "BMP", "TIFF", "TGA", "ICO", "QOI", "PPM"]


def sample(kind):
    if kind == "PSD":
        return making.psd_file(noise(3, shape=(4, 30)), layers=b"\xff\xff")
    if kind == "Aseprite":
        return ase_file((13, 9), [[ase_layer(), ase_cel(0, noise(4))]])
    if kind == "APNG":
        return encode_png(making.walker(dpi=(72, 72), stored_settings=making.TWICE))
    file = io.BytesIO()
    Image.fromarray(noise(3, shape=(32, 32))).save(file, kind)
    return file.getvalue()


def refusal(data):
    with pytest.raises(FileError) as caught:
        decode_picture(data, "bad.img")
    assert re.fullmatch(fuzzing.SENTENCE, str(caught.value))
    return str(caught.value)


def frugal_refusal(data):
    tracemalloc.start()
    try:
        message = refusal(data)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()
    return message


@pytest.mark.parametrize(
    ("name", "cause"),
    [("empty", "is empty"), ("folder", "a folder"), ("gone", "no such"), ("text", "not an image")],
)
def test_what_is_no_image_is_named_with_its_cause(tmp_path, name, cause):
    (tmp_path / "empty.png").touch()
    (tmp_path / "folder.png").mkdir()
    (tmp_path / "text.png").write_text("Dear reader, this is no picture.\n")
    with pytest.raises(FileError, match=rf"^Cannot open {name}\.png: .*{cause}"):
        read_picture(tmp_path / f"{name}.png")


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("a\n\x1b[2J\x9b<b>", r"a\n\x1b[2J\x9b<b>"),
        ("caf\udce9\u202egnp.exe", r"caf\xe9\u202egnp.exe"),
        ("é 猫 👩\u200d🎨 שלום", "é 猫 👩\u200d🎨 שלום"),
    ],
    ids=["control", "undecodable and reordering", "ordinary"],
)
def test_a_name_cannot_garble_the_message(name, shown):
    with pytest.raises(FileError) as caught:
        decode_picture(b"", name)
    assert str(caught.value) == f"Cannot open {shown}: the file is empty."


@pytest.mark.parametrize("share", [0.2, 0.5, 0.9])
@pytest.mark.parametrize("kind", [*KINDS, "APNG", "PSD", "Aseprite"])
def test_a_truncated_file_is_refused(kind, share):
    data = sample(kind)
    assert "cut short" in refusal(data[: int(share * len(data))])


def test_a_flipped_bit_in_png_pixels_is_noticed():
    data = bytearray(sample("PNG"))
    data[500] ^= 1
    assert "damaged" in refusal(bytes(data))


def test_a_png_that_ends_cleanly_but_rows_short_is_refused():
    assert "too early" in refusal(png_file(2, 2, png_chunk(b"IDAT", making.png_rows([[1, 2]]))))


def oversized(kind, side=60000):
    data = bytearray(sample(kind))
    if kind == "TIFF":
        with tifffile.TiffFile(file := io.BytesIO(data)) as tiff:
            for tag in ("ImageWidth", "ImageLength"):
                tiff.pages[0].tags[tag].overwrite(side)
        return file.getvalue()
    layout, at = {
        "GIF": ("<HH", 6),
        "JPEG": (">HH", data.find(b"\xff\xc0") + 5),
        "AVIF": (">II", data.find(b"ispe") + 8),
        "BMP": ("<II", 18),
        "TGA": ("<HH", 12),
        "QOI": (">II", 4),
        "PSD": (">II", 14),
        "Aseprite": ("<HH", 8),
    }[kind]
    struct.pack_into(layout, data, at, side, side)
    return bytes(data)


def patched(name, marker, at, layout, *values):
    data = bytearray(specimens()[name])
    struct.pack_into(layout, data, data.index(marker) + at, *values)
    return bytes(data)


HUGE = {
    "DDS": built.dds_file((60000, 60000), b"", code=b"DXT1"),
    "PCX": patched("indexed.pcx", b"", 8, "<HH", 59999, 59999),
    "IFF": patched("planes.iff", b"BMHD", 8, ">HH", 60000, 60000),
    "JPEG 2000": patched("deep.jp2", b"\xffO\xffQ", 8, ">II", 60000, 60000),
    "12-bit JPEG": patched("12-bit.jpg", b"\xff\xc1", 5, ">HH", 60000, 60000),
    # A height of 18 bits, and the code for a square.
    "JPEG XL": b"\xff\x0a" + (2 << 1 | 59999 << 3 | 1 << 21).to_bytes(8, "little"),
    "EXR": patched("half.exr", b"displayWindow", 32, "<ii", 59999, 59999),
    "OpenRaster": built.zip_file({"mergedimage.png": png_file(60000, 60000)}),
    "PNG in BMP": built.bmp_file((1, 1), 0, png_file(60000, 60000), compression=5),
    "SVG": built.svg_file("", 'viewBox="0 0 60000 60000"'),
    "PNG": png_file(60000, 60000),
    "PNM": b"P6 60000 60000 255\n",
    "WebP": b"RIFF\0\0\0\0WEBPVP8X\n\0\0\0\2\0\0\0" + (59999).to_bytes(3, "little") * 2,
    "ICO": b"\0\0\1\0\1\0" + struct.pack("<8xII", 45, 22) + png_file(60000, 60000),
}


@pytest.mark.parametrize(
    "kind", [*HUGE, "GIF", "JPEG", "AVIF", "BMP", "TIFF", "TGA", "QOI", "PSD", "Aseprite"]
)
def test_too_many_pixels_are_refused_from_the_header(kind):
    message = frugal_refusal(HUGE.get(kind) or oversized(kind))
    assert "60000×60000" in message
    assert "300,000,000" in message


def test_250_million_pixels_are_within_the_limit():
    assert "too early" in frugal_refusal(png_file(20000, 12500))
    with pytest.raises(Exception, match="1,000,000 pixels a side"):
        check_source(2_000_000, 1)


def test_too_many_frames_are_refused():
    frames = png_chunk(b"acTL", struct.pack(">II", 20000, 0))
    assert "20,000 frames, and the limit is 10,000" in frugal_refusal(png_file(1, 1, frames))
    dot = b"," + struct.pack("<4HB", 0, 0, 1, 1, 0) + b"\2\2\x44\1\0"
    gif = b"GIF89a" + struct.pack("<HH3x", 5000, 5000) + dot * 100 + b";"
    assert "5000×5000 in 100 frames" in frugal_refusal(gif)


def test_data_that_unpacks_past_its_size_is_refused():
    zeros = np.zeros((4000, 2500, 4), np.uint8)
    bomb = zlib.compress(zeros, 1)
    png = png_file(2, 2, png_chunk(b"IDAT", bomb))
    ase = ase_file((2, 2), [[ase_layer(), ase_cel(0, zeros, size=(2, 2))]])
    tiff = io.BytesIO()
    tifffile.imwrite(tiff, iter([bomb]), shape=(2, 2), dtype="u1", compression="zlib")
    assert "unpacks past the limit of 6 bytes" in frugal_refusal(png)
    assert "unpacks past the limit of 16 bytes" in frugal_refusal(ase)
    assert "TIFF data" in frugal_refusal(tiff.getvalue())


def test_reading_can_be_cancelled(tmp_path):
    (tmp_path / "a.png").write_bytes(sample("PNG"))
    cancel = threading.Event()
    cancel.set()
    with pytest.raises(Cancelled):
        read_picture(tmp_path / "a.png", cancel=cancel)


@pytest.mark.parametrize("name", fuzzing.seeds())
def test_any_damage_gives_a_picture_or_a_sentence(name):
    # The codecs have fuzzers of their own, so most rounds go to the parsers that we wrote.
    ours = not name.endswith((".tif", ".avif", ".webp", ".jxl", ".jp2", ".j2k", ".exr"))
    rounds = 40 if ours else 10
    assert fuzzing.fuzz(name, seed=0, rounds=rounds) < rounds


@pytest.mark.parametrize("share", [0.3, 0.6, 0.8])
@pytest.mark.parametrize("name", specimens())
def test_a_specimen_that_is_cut_short_is_refused_or_whole(name, share):
    """Whole, because some files end in metadata."""
    data = specimens()[name]
    try:
        picture = decode_picture(data[: int(share * len(data))], "bad.img")
    except FileError as error:
        assert re.fullmatch(fuzzing.SENTENCE, str(error))
    else:
        assert_array_equal(picture.frames, decode_picture(data, name).frames)


def test_an_lzw_code_that_is_not_in_the_table_is_refused(shared):
    data = bytearray((shared / "formats/tiff/hpredict.tiff").read_bytes())
    data[9], data[29] = 91, 127
    assert "TIFF data is damaged" in refusal(bytes(data))


def test_a_jpeg_inside_a_tiff_cannot_claim_more_than_its_strip():
    file = io.BytesIO()
    strips = iter([oversized("JPEG", 15000)])
    tifffile.imwrite(file, strips, shape=(32, 32, 3), dtype="u1", compression="jpeg")
    assert "unpacks past" in frugal_refusal(file.getvalue())


def test_a_zip_cannot_unpack_past_what_its_picture_needs(monkeypatch):
    monkeypatch.setattr("wdview.files.readers.editors.zipped.MAX_PROFILE_BYTES", 1000)
    padded = built.saved(noise(3, shape=(2, 2)), "PNG") + bytes(25_000_000)
    data = built.zip_file({"mergedimage.png": padded})
    assert "unpacks past the limit of 1,040 bytes" in frugal_refusal(data)
    # If the archive understates the size, no more than that is unpacked.
    honest, lying = (struct.pack("<I", size) for size in (len(padded), 900))
    assert "damaged" in frugal_refusal(data.replace(honest, lying))


@pytest.mark.parametrize(
    ("members", "compression", "cause"),
    [
        (
            {"stack.xml": "", "Thumbnails/thumbnail.png": sample("PNG")},
            0,
            "OpenRaster file with no",
        ),
        ({"maindoc.xml": "", "preview.png": sample("PNG")}, 0, "exported as PNG from Krita"),
        ({"cat.png": sample("PNG")}, 0, "zip archive"),
        ({"mergedimage.png": specimens()["layers.ora"]}, 0, "not a PNG"),
        ({"mergedimage.png": sample("PNG")}, zipfile.ZIP_BZIP2, "unusual way"),
    ],
)
def test_only_a_zips_merged_picture_is_ever_read(members, compression, cause):
    assert cause in refusal(built.zip_file(members, compression))


def raw_tiff(front_tags=(), **sensor):
    """A preview, with the sensor's data below it."""
    file = io.BytesIO()
    with tifffile.TiffWriter(file) as writer:
        writer.write(noise(3), photometric="rgb", subfiletype=1, subifds=1, extratags=front_tags)
        writer.write(noise(1, np.uint16, (18, 26))[..., 0], **sensor)
    return file.getvalue()


@pytest.mark.parametrize(
    ("data", "what", "way_out"),
    [
        (raw_tiff([(50706, "B", 4, (1, 4, 0, 0))]), "camera raw file (DNG)", "darktable"),
        (raw_tiff(photometric="cfa"), "camera raw", "darktable"),
        (b"II*\0\x10\0\0\0CR\2\0", "camera raw", "darktable"),
        (b"\0\0\0\x18ftypcrx \0\0\0\1crx isom", "camera raw", "darktable"),
        (b"FUJIFILMCCD-RAW " + sample("JPEG"), "camera raw", "darktable"),
        (b"gimp xcf v011\0" + bytes(30), "GIMP (XCF)", "exported as PNG from GIMP"),
        (b"\n<!DOCTYPE html><html><svg/>", "web page", "save the picture itself"),
        (b"\xff\xd8\xff\xf7\0\2", "JPEG-LS", "converted to PNG"),
        (b"%PDF-1.7", "PDF", "converted to PNG"),
        (gzip.compress(b"some notes"), "not an image", "format that wdview reads"),
        (making.psd_file(noise(3, shape=(3, 3)), mode=9), "Lab", "exported as PNG or TIFF"),
        (built.dds_file((4, 4), bytes(16), kind=95), "BC6H", "converted to PNG"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_opened_is_named_with_the_way_out(data, what, way_out):
    message = refusal(data)
    assert what in message
    assert way_out in message


def test_a_tiff_with_a_raw_files_suffix_is_not_taken_for_the_picture():
    with pytest.raises(FileError, match=r"camera raw file \(NEF\)"):
        decode_picture(sample("TIFF"), "DSC_0001.NEF")
    assert decode_picture(sample("JPEG"), "misnamed.nef").size == (32, 32)


def test_heic_without_its_package_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pi_heif", None)
    assert "optional package pi-heif" in refusal(b"\0\0\0\x18ftypheic\0\0\0\0mif1heic")


@pytest.mark.parametrize(
    ("name", "data", "role", "cause"),
    [
        ("a.PNG", b"", "picture", ""),
        ("a.kra", b"", "picture", ""),
        ("a.CR2", b"", "unopened", "camera raw file (CR2)"),
        ("a.xcf", b"", "unopened", "GIMP"),
        ("backup", b"gimp xcf file", "unopened", "GIMP"),
        ("a.jpg_large", sample("JPEG"), "unopened", "JPEG data under another suffix"),
        ("notes.txt", b"Dear reader", "other", ""),
        ("a.pdf", b"%PDF-1.7", "other", ""),
        ("a.docx", built.zip_file({"a": ""}), "other", ""),
        ("Thumbs.db", b"\xd0\xcf\x11\xe0", "other", ""),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_folders_files_are_sorted_into_three_kinds(tmp_path, name, data, role, cause):
    (tmp_path / name).write_bytes(data)
    found, why = classify(tmp_path / name)
    assert (found, bool(why)) == (role, bool(cause))
    assert cause in why


def test_a_tiff_with_several_widths_is_refused():
    data = bytearray(built.tiff_file(noise(3), photometric="rgb"))
    struct.pack_into("<II", data, 14, 16, 32)  # how many widths, and where
    struct.pack_into("<I", data, 30, 16_000_000)  # the height
    assert "damaged" in frugal_refusal(bytes(data))


def test_a_jpeg_cannot_ask_for_endless_passes():
    data = sample("JPEG")
    scan = data[data.index(b"\xff\xda") :][:20]
    assert "more than 1,000 scans" in refusal(data[:-2] + scan * 1000 + data[-2:])


def test_all_of_an_exrs_channels_count_towards_the_limit(monkeypatch):
    monkeypatch.setattr("wdview.files.limits.MAX_PIXELS", 100)
    channels = {name: np.zeros((10, 10), np.float16) for name in "RGBAZ"}
    assert "500 values, and the limit is 400" in refusal(built.exr_file(channels))
