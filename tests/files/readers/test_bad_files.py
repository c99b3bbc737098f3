"""Damaged and oversized files: a picture or one sentence, quickly and in little memory."""

import io
import random
import re
import struct
import threading
import tracemalloc
import zlib

import numpy as np
import pytest
import tifffile
from PIL import Image

from tests.files import making
from tests.files.making import ase_cel, ase_file, ase_layer, noise, png_chunk, png_file
from wdview.core.parallel import Cancelled
from wdview.files.errors import FileError
from wdview.files.limits import check_source
from wdview.files.readers.read import decode_picture, read_picture
from wdview.files.writers.export import encode_png

SENTENCE = r"Cannot open bad\.img: [^\n]*[^.]\."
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
    assert re.fullmatch(SENTENCE, str(caught.value))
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


HUGE = {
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


def with_good_checksums(data):
    """Let a PNG's damage get past the checksums, and so into the parser."""
    at = 8
    while (
        at + 12 <= len(data) and (end := at + 8 + int.from_bytes(data[at : at + 4])) < len(data) - 3
    ):
        data[end : end + 4] = zlib.crc32(data[at + 4 : end]).to_bytes(4)
        at = end + 4
    return data


@pytest.mark.parametrize(
    "source",
    [
        *KINDS,
        *("APNG", "PSD", "Aseprite", "png/basi3p02.png", "png/tbbn0g04.png", "tga/ccm8.tga"),
        *("gif/dispose-restore-previous.gif", "gif/transparent.gif", "bmp/pal4rle.bmp"),
        *("aseprite/tilemap_indexed.aseprite", "aseprite/linked_cels.aseprite"),
        *("aseprite/layers_and_tags.aseprite", "tiff/hpredict.tiff"),
    ],
)
def test_any_damage_gives_a_picture_or_a_sentence(source, shared, monkeypatch):
    monkeypatch.setattr("wdview.files.limits.MAX_PIXELS", 200_000)  # only to keep this quick
    good = (shared / "formats" / source).read_bytes() if "/" in source else sample(source)
    chance, refused = random.Random(source), 0
    for _ in range(120):
        data = bytearray(good)
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(min(len(data), chance.choice([32, 256, len(data)])))
            new = chance.choice([b"\0", b"\xff", b"\xff\xff", b"", chance.randbytes(1)])
            data[at : at + max(1, len(new))] = new
        if data.startswith(b"\x89PNG"):
            data = with_good_checksums(data)
        try:
            picture = decode_picture(bytes(data), "bad.img")
        except FileError as error:
            refused += 1
            assert re.fullmatch(SENTENCE, str(error))
            continue
        (shape,) = {frame.shape for frame in picture.frames}
        assert min(shape) > 0
        assert len(shape) == 3 and shape[2] <= 4
        assert all(frame.flags.c_contiguous for frame in picture.frames)
        assert decode_picture(encode_png(picture), "again").size == picture.size
    assert refused


def test_an_lzw_code_that_is_not_in_the_table_is_refused(shared):
    data = bytearray((shared / "formats/tiff/hpredict.tiff").read_bytes())
    data[9], data[29] = 91, 127
    assert "TIFF data is damaged" in refusal(bytes(data))


def test_a_jpeg_inside_a_tiff_cannot_claim_more_than_its_strip():
    file = io.BytesIO()
    strips = iter([oversized("JPEG", 15000)])
    tifffile.imwrite(file, strips, shape=(32, 32, 3), dtype="u1", compression="jpeg")
    assert "unpacks past" in frugal_refusal(file.getvalue())
