"""Reading what the public files leave out: other depths, metadata, odd but ordinary files."""

import io
import struct
import subprocess
import sys

import imagecodecs
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageOps

from tests.files import making
from tests.files.making import magick, noise, png_chunk, png_file, png_rows, seen
from tests.files.specimens import SCENE, saved, specimens, tiff_file, write_specimens
from wdview.files.picture import white_of
from wdview.files.readers.read import decode_picture, read_picture
from wdview.files.readers.sniffing import FORMATS, format_of


def tiff(pixels, **options):
    return decode_picture(tiff_file(pixels, **options), "a.tif")


def exif(tags):
    data = Image.Exif()
    data.update(tags)
    return data


def test_importing_the_reader_loads_no_codec():
    code = "import sys, wdview.files.readers.read, wdview.cli.upscale; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert not {b"numba", b"PIL", b"imagecodecs", b"tifffile", b"isal"} & set(loaded.split())


@pytest.mark.parametrize("name", specimens())
def test_every_specimen_shows_the_scene(name):
    picture = decode_picture(specimens()[name], name)
    pixels = making.rgba(picture.frames[0]) * (255 / white_of(picture.frames[0].dtype))
    lossy = name.endswith((".jpg", ".avif")) or name in (
        *("jpeg.tif", "ycbcr.tif", "repacked.jxl", "blocks.dds"),
    )
    where = np.s_[4::8, 4::8] if lossy else np.s_[:]
    # The coarsest is a DDS block's colour, of 5 bits. Half floats and 10 bits round a little.
    assert_allclose(pixels[where], making.rgba(SCENE)[where], atol=8 if lossy else 0.3)
    assert picture.notes == ()


def test_there_is_a_specimen_of_every_format_that_needs_no_optional_package(tmp_path):
    kinds = {format_of(path.read_bytes()) for path in write_specimens(tmp_path)}
    assert kinds == FORMATS.keys() - {"HEIC"}


@pytest.mark.parametrize("kind", ["PNG", "TIFF", "BMP", "DIB", "TGA", "QOI", "PPM"])
@pytest.mark.parametrize("name", ["-é 猫 🐈 &amp; %s {0}.JPG", "no suffix"])
def test_the_content_decides_whatever_the_name(tmp_path, kind, name):
    (tmp_path / name).write_bytes(saved(noise(3), kind))
    picture = read_picture(tmp_path / name)
    assert picture.name == name
    assert_array_equal(picture.frames[0], noise(3))


@pytest.mark.parametrize(
    ("kind", "channels", "options"),
    [
        *(("ppm", 3, ("-compress", how)) for how in ("none", "zip")),
        ("pgm", 1, ()),
        *(("tiff", n, ("-compress", "lzw")) for n in (1, 2, 3, 4)),
        ("tiff", 4, ("-define", "tiff:endian=msb", "-interlace", "plane")),
        ("tiff", 3, ("-define", "tiff:tile-geometry=16x16")),
    ],
)
def test_sixteen_bits_stay(tmp_path, kind, channels, options):
    pixels = noise(channels, np.uint16)
    (tmp_path / "a.png").write_bytes(imagecodecs.png_encode(pixels))
    picture = decode_picture(magick(tmp_path / "a.png", *options, f"{kind}:-"), "a")
    assert_array_equal(picture.frames[0], pixels, strict=True)


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b"P1 # by hand\n3 1\n010", [255, 0, 255]),
        (b"P4\n3 1\n\x40", [255, 0, 255]),
        (b"P2\r\n3 1\r\n15\r\n0 # half\r\n5 15", [0, 85, 255]),
        (b"P5 2 1 255\n\n ", [10, 32]),
        (b"P5 2 1 1023\n\x03\xff\x01\x55", [65535, 21845]),
    ],
)
def test_pnm_values_are_stretched_from_their_maximum(data, expected):
    assert decode_picture(data, "a").frames[0].ravel().tolist() == expected


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
@pytest.mark.parametrize("bits", [8, 10, 12])
def test_avif_keeps_its_depth_and_its_grey(channels, bits):
    pixels = noise(channels, np.uint16, (16, 24)) >> (16 - bits)
    stored = pixels.astype(np.uint8) if bits == 8 else pixels
    data = imagecodecs.avif_encode(stored, level=100, bitspersample=bits, speed=10)
    frame = decode_picture(data, "a").frames[0]
    assert frame.shape == pixels.shape
    assert_allclose(frame / np.iinfo(stored.dtype).max, pixels / (2**bits - 1), atol=1e-5)


def test_an_animated_avif_has_its_frames_and_times():
    first, second = (Image.new("RGB", (16, 16), colour) for colour in ("red", "blue"))
    data = saved(first, "AVIF", save_all=True, append_images=[second], duration=[40, 120])
    picture = decode_picture(data, "a")
    assert (picture.durations, picture.plays) == ((40, 120), 0)
    assert_allclose([frame[8, 8] for frame in picture.frames], [[255, 0, 0], [0, 0, 255]], atol=3)


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("kind", ["PNG", "TIFF", "WEBP", "AVIF", "fax"])
def test_orientation_is_applied_once(tmp_path, kind, orientation):
    image = Image.fromarray(noise(1)[..., 0] // 128 * 255)
    image.info["exif"] = exif({274: orientation}).tobytes()
    options = {"exif": image.info["exif"], "lossless": True, "quality": 100}
    if kind == "fax":
        data = saved(image.convert("1"), "TIFF", compression="group4", tiffinfo={274: orientation})
    else:
        data = saved(image, kind, **({"exif": image.getexif()} if kind == "TIFF" else options))
    (tmp_path / "a").write_bytes(data)
    expected = np.array(ImageOps.exif_transpose(image))
    assert_array_equal(read_picture(tmp_path / "a").frames[0][..., 0], expected)


def test_a_cameras_preview_is_not_a_frame():
    photo, preview = Image.new("RGB", (32, 16)), Image.new("RGB", (32, 16), "red")
    picture = decode_picture(saved(photo, "MPO", save_all=True, append_images=[preview]), "a.jpg")
    assert not picture.animated
    assert picture.frames[0].max() == 0


@pytest.mark.parametrize("kind", ["JPEG", "TIFF", "deep"])
def test_cmyk_is_converted_through_its_profile(kind):
    profile = making.black_only_profile()
    image = Image.new("CMYK", (8, 8), (255, 0, 0, 128))
    if kind == "deep":
        picture = tiff(
            np.array(image) * np.uint16(257),
            photometric="separated",
            iccprofile=profile,
            compression="lzw",
            predictor=True,
        )
        assert picture.frames[0].dtype == np.uint16
    else:
        picture = decode_picture(saved(image, kind, icc_profile=profile), "a")
    # L* = 49.8 is sRGB 118. Without the profile it would be (0, 127, 127).
    assert_allclose(picture.frames[0] / (257 if kind == "deep" else 1), 118, atol=2)
    assert picture.icc is None


def test_cmyk_without_a_profile_is_converted_plainly():
    data = saved(Image.new("CMYK", (1, 1), (255, 0, 51, 0)), "TIFF")
    assert decode_picture(data, "a").frames[0].ravel().tolist() == [0, 255, 204]


@pytest.mark.parametrize(
    "profile", [making.black_only_profile(), making.linear_grey_profile(), b"x"]
)
def test_a_profile_of_another_colour_space_is_dropped(profile):
    assert decode_picture(saved(noise(3), "JPEG", icc_profile=profile), "a").icc is None


@pytest.mark.parametrize(
    ("kind", "options", "dpi"),
    [
        ("JPEG", {"exif": exif({282: 300, 283: 300, 296: 2})}, (300, 300)),
        ("JPEG", {"exif": exif({282: 100, 283: 100, 296: 3})}, (254, 254)),
        ("JPEG", {"exif": exif({274: 1})}, None),
        ("JPEG", {"exif": b"Exif\0\0damaged"}, None),
        ("JPEG", {"dpi": (100, 200), "exif": exif({274: 6})}, (200, 100)),
        ("PNG", {"exif": exif({282: 150, 283: 150})}, (150, 150)),
        ("PNG", {"dpi": (300, 300)}, (300, 300)),
        *((kind, {}, None) for kind in ("PNG", "JPEG", "TIFF", "WEBP", "GIF", "TGA")),
    ],
)
def test_dpi_is_read_from_exif_too_and_never_invented(kind, options, dpi):
    assert decode_picture(saved(noise(3), kind, **options), "a").dpi == dpi


@pytest.mark.parametrize(("name", "ratio"), [("cdfn", (4, 1)), ("cdhn", (1, 4)), ("cdsn", (1, 1))])
def test_a_pngs_pixel_ratio_makes_the_picture_square(shared, name, ratio):
    picture = read_picture(shared / f"formats/png/{name}2c08.png")
    assert picture.pixel_ratio == ratio
    assert picture.size[0] * ratio[0] == picture.size[1] * ratio[1]


@pytest.mark.parametrize("kind", ["PNG", "DIB", "TGA", "masked"])
def test_a_pasted_screenshot_with_a_fourth_byte_of_zero_is_opaque(kind):
    pixels = noise(4) * np.uint8([1, 1, 1, 0])
    masks = (0xFF0000, 0xFF00, 0xFF, 0xFF000000)
    masked = struct.pack("<IiiHHI20x4I68x", 124, 13, -9, 1, 32, 3, *masks)
    data = masked + pixels[..., [2, 1, 0, 3]].tobytes() if kind == "masked" else saved(pixels, kind)
    assert_array_equal(decode_picture(data, "Pasted").frames[0], pixels[..., :3])


def frame_control(number, size, at=(0, 0), disposal=0, blend=0):
    return png_chunk(b"fcTL", struct.pack(">5I2H2B", number, *size, *at, 1, 25, disposal, blend))


def test_apng_skips_the_stand_in_blends_and_disposes():
    red, half_blue, clear = [255, 0, 0, 255], [0, 0, 255, 128], [0, 0, 0, 0]
    chunks = [
        png_chunk(b"acTL", struct.pack(">II", 4, 3)),
        png_chunk(b"IDAT", png_rows([[clear] * 2])),
    ]
    for pixels, options in [
        ([red, red], {}),
        ([half_blue], {"blend": 1, "disposal": 2}),
        ([half_blue], {"at": (1, 0), "disposal": 1}),
        ([clear], {"blend": 1}),
    ]:
        chunks.append(frame_control(len(chunks) - 2, (len(pixels), 1), **options))
        chunks.append(png_chunk(b"fdAT", struct.pack(">I", len(chunks) - 2) + png_rows([pixels])))
    picture = decode_picture(png_file(2, 1, *chunks, colour_type=6), "a")
    expected = [[red, red], [[127, 0, 128, 255], red], [red, half_blue], [red, clear]]
    assert [frame[0].tolist() for frame in picture.frames] == expected
    assert (picture.durations, picture.plays) == ((40,) * 4, 3)


def test_a_webp_of_opaque_frames_on_a_clear_ground_keeps_the_ground_clear():
    frames = [seen(frame) for frame in making.walker().frames[:2]]
    rest = [Image.fromarray(frames[1])]
    data = saved(frames[0], "WEBP", save_all=True, append_images=rest, lossless=True)
    assert_array_equal([seen(frame) for frame in decode_picture(data, "a").frames], frames)


def test_a_damaged_comment_and_trailing_bytes_do_no_harm():
    comment = png_chunk(b"tEXt", b"a\0b")[:-1] + b"?"
    settings = png_chunk(b"tEXt", b'wdview\0{"version": 1, "settings": {"scale": "x"}}')
    data = png_file(2, 1, comment, settings, png_chunk(b"IDAT", png_rows([[1, 2]]))) + b"trailing"
    picture = decode_picture(data, "a")
    assert (picture.frames[0].ravel().tolist(), picture.stored_settings) == ([1, 2], None)


@pytest.mark.parametrize("palette", [[0, 0, 0, 255, 255, 255], [0, 0, 0, 1, 1, 1, 2, 2, 2]])
def test_a_bmp_with_a_short_grey_palette_keeps_its_indices(palette):
    image = Image.fromarray(noise(1)[..., 0] % 2)
    image.putpalette(palette)
    assert_array_equal(decode_picture(saved(image, "BMP"), "a").indices[0], np.array(image))


@pytest.mark.parametrize("compression", ["none", "rle"])
@pytest.mark.parametrize("channels", [1, 3])
def test_a_psd_gives_its_flattened_image(tmp_path, channels, compression):
    (tmp_path / "a.png").write_bytes(imagecodecs.png_encode(noise(channels)))
    data = magick(tmp_path / "a.png", "-depth", "8", "-compress", compression, "psd:-")
    picture = decode_picture(data, "a")
    assert_array_equal(picture.frames[0], noise(channels))
    assert picture.dpi is None


def test_a_psds_extra_channel_is_alpha_only_if_the_layers_say_so():
    on_white = np.uint8([255, 204, 204, 51]).reshape(4, 1, 1)
    clear = decode_picture(making.psd_file(on_white, layers=b"\xff\xff"), "a")
    selection = decode_picture(making.psd_file(on_white, layers=b"\0\1"), "a")
    assert clear.frames[0].ravel().tolist() == [255, 0, 0, 51]
    assert selection.frames[0].ravel().tolist() == [255, 204, 204]


def test_tiff_pages_become_frames_and_others_are_noted():
    file = io.BytesIO()
    with tifffile.TiffWriter(file) as writer:
        for pixels in noise(3), noise(3, seed=1), noise(3, shape=(4, 4)):
            writer.write(pixels, photometric="rgb")
    picture = decode_picture(file.getvalue(), "a")
    assert_array_equal(picture.frames, [noise(3), noise(3, seed=1)])
    assert "2 of its 3 pages" in picture.notes[0]


@pytest.mark.parametrize(
    ("stored", "options", "expected"),
    [
        (np.uint8([[0, 55]]), {"photometric": "miniswhite"}, [255, 200]),
        (np.uint16([[4095, 1365]]), {"bitspersample": 12}, [65535, 21845]),
        (np.float32([[-0.5, 1.5]]), {}, [-0.5, 1.5]),
        (np.uint32([[0, 2**32 - 1]]), {}, [0, 1]),
    ],
)
def test_every_kind_of_tiff_number_is_brought_into_range(stored, options, expected):
    assert tiff(stored, **options).frames[0].ravel().tolist() == expected


def test_a_tiff_with_jpeg_inside_comes_out_as_rgb():
    pixels = np.full((16, 16, 3), (200, 40, 90), np.uint8)
    assert_allclose(tiff(pixels, photometric="rgb", compression="jpeg").frames[0], pixels, atol=2)


@pytest.mark.parametrize("layout", [("-define", "tiff:endian=msb"), ("-interlace", "plane")])
@pytest.mark.parametrize(
    ("kind", "depth"),
    [("Bilevel", 1), ("Grayscale", 4), ("Palette", 4), ("Palette", 8), ("ColorSeparation", 8)],
)
def test_an_lzw_tiff_equals_imagemagicks(tmp_path, kind, depth, layout):
    path = tmp_path / "a.tif"
    colours = ("-colors", 12) if kind == "Palette" else ()
    magick("rose:", *colours, "-type", kind, "-depth", depth, "-compress", "lzw", *layout, path)
    expected = np.frombuffer(magick(path, "-colorspace", "sRGB", "-depth", 8, "rgba:-"), np.uint8)
    assert_allclose(making.rgba(read_picture(path).frames[0]).ravel(), expected, atol=1)


def test_each_page_of_an_lzw_tiff_is_its_own():
    pages = noise(3, shape=(3, 9, 13))
    assert_array_equal(tiff(pages, photometric="rgb", compression="lzw").frames, pages)


def test_a_gif_with_a_palette_for_each_frame_keeps_the_first_if_it_has_every_colour(shared):
    path = shared / "pixel-art" / "wizard-attack.gif"
    picture = read_picture(path)
    with Image.open(path) as first:
        table, clear = np.reshape(first.getpalette(), (-1, 3)), first.info["transparency"]
        assert_array_equal(picture.indices[0], first)
    assert_array_equal(picture.palette[:, :3], table)
    assert np.flatnonzero(picture.palette[:, 3] == 0).tolist() == [clear]


def test_stored_settings_with_keys_from_a_later_version_open_with_a_note():
    record = b'{"version": 1, "settings": {"method": "nearest", "scale": 2, "glow\\u001b": 1}}'
    text = png_chunk(b"tEXt", b"wdview\0" + record)
    picture = decode_picture(png_file(1, 1, text, png_chunk(b"IDAT", png_rows([[1]]))), "a")
    assert picture.stored_settings == making.TWICE
    assert picture.notes == (
        r"Settings that this version of wdview does not know were left out: “glow\x1b”.",
    )
