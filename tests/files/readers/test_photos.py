"""Colour tags, crops, previews and credits, and the formats that bring them."""

import io
import struct

import imagecodecs
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, PngImagePlugin

from tests.files import making
from tests.files.making import ffmpeg, noise
from tests.files.specimens import SCENE, box, exif_of, exr_file, linear, saved, specimens, tiff_file
from wdview.files.colour import display_transform
from wdview.files.picture import Credits, to_depth, white_of
from wdview.files.readers.read import decode_picture, read_picture

P3_RED = np.array([0.9175, 0.2003, 0.1386])  # sRGB's red, in Display P3
# ITU-R BT.2087's matrix from sRGB's primaries to BT.2020's.
TO_2020 = np.array([[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.0880, 0.8956]])


def opened(data):
    return decode_picture(data, "a")


def on_screen(picture):
    pixels, transform = to_depth(picture.frames[0], np.dtype("u1")), display_transform(picture)
    return transform(pixels) if transform else pixels


def levels(signal, bits):
    return np.rint(np.multiply(signal, 2**bits - 1)).astype("u1" if bits <= 8 else "u2")


def avif(signal, bits, **tags):
    return imagecodecs.avif_encode(levels(signal, bits), 100, bitspersample=bits, speed=10, **tags)


def pq(nits):
    """SMPTE ST 2084's encoding."""
    y = (np.asarray(nits) / 10_000) ** 0.1593017578125
    return ((0.8359375 + 18.8515625 * y) / (1 + 18.6875 * y)) ** 78.84375


@pytest.mark.parametrize("bits", [8, 10, 12])
def test_an_avif_in_display_p3_keeps_its_values_and_gets_a_profile(bits):
    picture = opened(avif(np.full((8, 8, 3), P3_RED), bits, primaries=12, transfer=13))
    assert_allclose(picture.frames[0][0, 0] / white_of(picture.frames[0].dtype), P3_RED, atol=0.002)
    assert_allclose(on_screen(picture)[0, 0], [255, 0, 0], atol=3)


def test_an_avif_in_srgb_gets_no_profile():
    assert opened(avif(SCENE / 255, 8, primaries=1, transfer=13)).icc is None


@pytest.mark.parametrize("bits", [10, 12])
def test_hdr_within_the_ordinary_range_comes_back_as_it_was(bits):
    signal = pq(203 * linear(SCENE / 255) @ TO_2020.T)
    picture = opened(avif(signal, bits, primaries=9, transfer=16))
    assert_allclose(on_screen(picture), SCENE, atol=3)  # a 10-bit step, in a dark channel
    assert "tone-mapped" in picture.notes[0]


def test_hdr_highlights_are_bent_below_white_and_the_rest_stays():
    nits = np.array([0, 43.8, 100, 203, 400, 1000, 4000])
    picture = opened(avif(pq(nits)[None, :, None].repeat(3, 2), 12, primaries=9, transfer=16))
    grey = picture.frames[0][0, :, 1] / 257
    assert_allclose(grey[[0, 1, 2, 6]], [0, 128, 186, 255], atol=0.6)
    assert grey[3] > 240
    assert (np.diff(grey) > 0).all()


def test_hlg_has_its_white_at_three_quarters():
    assert (
        on_screen(opened(avif(np.full((8, 8, 3), 0.75), 10, primaries=9, transfer=18))).min() >= 254
    )


@pytest.mark.parametrize("orientation", [1, 6])
def test_an_avifs_crop_is_applied_before_its_turn(orientation):
    # A profile of the right length holds the place of the crop, which Pillow cannot write.
    data = saved(
        SCENE,
        "AVIF",
        quality=100,
        subsampling="4:4:4",
        speed=10,
        icc_profile=b"?" * 28,
        exif=exif_of({274: orientation}),
    )
    clap = b"clap" + struct.pack(">4IiIiI", 20, 1, 10, 1, -4, 1, 6, 2)
    data = data.replace(b"colrprof" + b"?" * 28, clap)
    # Such a property must be marked as essential, and come before any turn.
    listed, at = data[data.index(b"ipco") + 4 : data.index(b"clap") - 4], 0
    number = 1
    while at < len(listed):
        at, number = at + int.from_bytes(listed[at : at + 4]), number + 1
    at = data.index(bytes([number]), data.index(b"ipma") + 15)
    data = data[:at] + bytes([number | 0x80]) + data[at + 1 :]
    expected = np.rot90(SCENE[10:20, 2:22], -1 if orientation == 6 else 0)
    assert_allclose(opened(data).frames[0], expected, atol=2)


def test_heic_opens_with_its_package(tmp_path):
    pytest.importorskip("pi_heif")
    scene = SCENE.repeat(3, axis=0).repeat(3, axis=1)[:-1, :-3]  # odd sides need a crop
    (tmp_path / "a.png").write_bytes(saved(scene, "PNG"))
    if b"HEIC      rw" not in making.magick("-list", "format"):
        pytest.skip("this ImageMagick cannot write HEIC")
    making.magick(tmp_path / "a.png", "-quality", 95, tmp_path / "a.heic")
    pixels = read_picture(tmp_path / "a.heic").frames[0]
    assert pixels.shape == scene.shape
    assert_allclose(pixels[12::24, 12::24], scene[12::24, 12::24], atol=6)


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
@pytest.mark.parametrize("bits", [4, 8, 12, 16])
@pytest.mark.parametrize("codec", ["jpegxl", "jpeg2k"])
def test_jpeg_xl_and_jpeg_2000_keep_their_depth_and_channels(codec, bits, channels):
    signal = noise(channels, np.uint16, (33, 40)) / 65535
    stored = levels(signal, bits)
    options = {"lossless": True, "effort": 1} if codec == "jpegxl" else {"reversible": True}
    data = getattr(imagecodecs, f"{codec}_encode")(
        stored, bitspersample=bits, planar=False, **options
    )
    pixels = opened(data).frames[0]
    assert pixels.dtype == stored.dtype
    assert_allclose(pixels / white_of(pixels.dtype), stored / (2**bits - 1), atol=1e-5)


@pytest.mark.parametrize("size", [(8, 8), (64, 48), (600, 1), (1, 9000), (160, 90)])
def test_a_jpeg_xls_size_is_read_in_each_of_its_forms(size, monkeypatch):
    data = imagecodecs.jpegxl_encode(np.zeros(size[::-1], np.uint8), lossless=True, effort=1)
    monkeypatch.setattr("wdview.files.limits.MAX_PIXELS", 1)
    with pytest.raises(Exception, match=f"{size[0]}×{size[1]}"):
        opened(data)


@pytest.mark.parametrize("distance", [0, 0.3])
def test_a_jpeg_xls_colour_tags_are_honoured(tmp_path, distance):
    (tmp_path / "a.png").write_bytes(saved(np.full((16, 16, 3), (200, 100, 50), np.uint8), "PNG"))
    tags = ("-vf", "setparams=color_primaries=smpte432:color_trc=iec61966-2-1")
    picture = as_jpeg_xl(tmp_path / "a.png", *tags, "-distance", distance)
    # By the matrix in CSS Color 4.
    assert_allclose(on_screen(picture)[8, 8], [215, 93, 31], atol=4)


def as_jpeg_xl(path, *options):
    if b"libjxl" not in ffmpeg("-encoders"):
        pytest.skip("this ffmpeg cannot write JPEG XL")
    ffmpeg("-y", "-i", path, *options, path.with_suffix(".jxl"))
    return read_picture(path.with_suffix(".jxl"))


def test_a_jpeg_xl_with_a_profile_keeps_its_shadows_or_says_what_it_lacks(tmp_path):
    steps = np.linspace(0, 1, 256)
    curve = 0.5 * steps**1.5 + 0.5 * steps**4  # one that JPEG XL has no tag for
    corners = (0.64, 0.33, 1, 0.3, 0.6, 1, 0.15, 0.06, 1)
    profile = imagecodecs.cms_profile(
        "rgb", whitepoint=(0.3127, 0.329, 1), primaries=corners, transferfunction=levels(curve, 16)
    )
    (tmp_path / "a.png").write_bytes(
        saved(np.full((16, 16, 3), 6, np.uint8), "PNG", icc_profile=profile)
    )
    lossy = as_jpeg_xl(tmp_path / "a.png", "-distance", 0.1)
    # In 8-bit linear light this would be 0 or 13.
    assert_allclose(on_screen(lossy), 255 * 12.92 * curve[6], atol=1.5)
    assert "profile could not be read" in as_jpeg_xl(tmp_path / "a.png", "-distance", 0).notes[0]


def test_an_animated_jpeg_xl_says_that_only_one_frame_was_read():
    frames = noise(3, shape=(3, 9, 13))
    picture = opened(imagecodecs.jpegxl_encode(frames, lossless=True, effort=1))
    assert_array_equal(picture.frames, frames[:1])
    assert picture.notes == ("Only the first frame of its animation was read.",)


def test_a_jpeg_2000_keeps_its_profile_and_its_values():
    data, profile = saved(noise(1)[..., 0], "JPEG2000"), making.linear_grey_profile()
    start, colour = data.index(b"jp2h") + 4, data.index(b"colr") - 4
    header = box(b"jp2h", data[start:colour] + box(b"colr", b"\2\0\0" + profile))
    picture = opened(data[: start - 8] + header + data[colour + 15 :])
    assert_array_equal(picture.frames[0], noise(1))
    assert picture.icc == profile


@pytest.mark.parametrize("dtype", [np.float16, np.float32])
@pytest.mark.parametrize("layer", ["", "View Layer.Combined."])
def test_an_exr_is_encoded_as_srgb_with_straight_alpha(dtype, layer):
    expected = noise(4) / 255 * 0.9 + 0.1
    stored = np.dstack([linear(expected[..., :3]) * expected[..., 3:], expected[..., 3]]).astype(
        dtype
    )
    channels = {layer + name: stored[..., n] for n, name in enumerate("RGBA")}
    others = {f"Albedo.{name}": stored[..., 3] for name in "RGB"}
    picture = opened(exr_file(channels | others))
    assert_allclose(picture.frames[0], expected, atol=1e-3 if dtype is np.float16 else 1e-6)
    assert "3 other channels" in picture.notes[0]


def test_an_exr_keeps_its_highlights_and_honours_its_primaries():
    light = np.float32([[TO_2020 @ (4, 0.214, 0.214)]])
    primaries = (0.708, 0.292, 0.170, 0.797, 0.131, 0.046, 0.3127, 0.3290)
    picture = opened(
        exr_file(dict(zip("RGB", np.moveaxis(light, 2, 0), strict=True)), chromaticities=primaries)
    )
    assert_allclose(picture.frames[0].ravel(), [1.825, 0.5, 0.5], atol=1e-3)
    assert "above 1" in picture.notes[0]


def test_an_exr_shows_its_display_window():
    windows = {
        "dataWindow": (np.int32([1, 0]), np.int32([3, 0])),
        "displayWindow": (np.int32([0, 0]), np.int32([2, 0])),
    }
    pixels = opened(exr_file({"Y": np.float32([[1, 0, 1]])}, **windows)).frames[0]
    assert_allclose(pixels, [[[0, 0], [1, 1], [0, 1]]], atol=1e-6)


@pytest.mark.parametrize("tile", [None, (16, 16)])
def test_webp_inside_a_tiff_opens(tile):
    pixels = noise(4, shape=(20, 35)) | np.uint8([0, 0, 0, 1])
    data = tiff_file(pixels, photometric="rgb", compression="webp", tile=tile, rowsperstrip=8)
    assert_array_equal(opened(data).frames[0], pixels)


@pytest.mark.parametrize("compression", ["none", "lzw"])
@pytest.mark.parametrize(
    "thumbnail", [{"subfiletype": 1, "subifds": 1}, {"subifds": 1}, {"subfiletype": 1}, {}]
)
def test_a_tiffs_thumbnail_is_never_the_picture(thumbnail, compression):
    file = io.BytesIO()
    with tifffile.TiffWriter(file) as writer:
        writer.write(SCENE[::4, ::4], photometric="rgb", **thumbnail)
        writer.write(SCENE, photometric="rgb", compression=compression)
    assert_array_equal(opened(file.getvalue()).frames, [SCENE])


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("packed", [False, True])
def test_a_deep_psd_keeps_its_sixteen_bits(packed, version):
    pixels = noise(3, np.uint16)
    data = making.psd_file(np.moveaxis(pixels, 2, 0), depth=16, packed=packed, version=version)
    assert_array_equal(opened(data).frames[0], pixels, strict=True)


@pytest.mark.parametrize(
    ("block", "expected"),
    [
        (b"8BIMLr16\0\0\0\4\xff\xff\0\0", [65535, 0, 0, 13107]),
        (b"8BIMPatt\0\0\0\1\0\0\0\x008BIMMt16\0\0\0\0", [65535, 0, 0, 13107]),
        (b"8BIMLr16\0\0\0\4\0\1\0\0", [65535, 52428, 52428]),
    ],
)
def test_a_deep_psd_says_in_a_later_block_whether_it_has_alpha(block, expected):
    on_white = np.uint16([65535, 52428, 52428, 13107]).reshape(4, 1, 1)
    assert (
        opened(making.psd_file(on_white, depth=16, blocks=block)).frames[0].ravel().tolist()
        == expected
    )


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP", "AVIF"])
def test_credits_are_read_from_every_format_with_exif(kind):
    exif = Image.Exif()
    exif.update({315: "Zoë 猫".encode(), 33432: b"\xa9 Studio\0Editor", 306: "2020:01:01 00:00:00"})
    exif[34665], exif[34853] = {36867: "2001:12:31 23:59:59"}, {1: "N", 2: (51.0, 30.0, 0.0)}
    assert opened(saved(SCENE, kind, exif=exif.tobytes())).credits == Credits(
        "Zoë 猫", "© Studio; Editor", "2001:12:31 23:59:59", ((1, "N"), (2, (51, 30, 0)))
    )


def test_a_tiffs_credits_are_read():
    exif = Image.Exif()
    exif[34665], exif[34853] = {36867: "2001:12:31 23:59:59"}, {1: "N"}
    credits = opened(saved(SCENE, "TIFF", exif=exif.tobytes())).credits
    assert credits == Credits(date="2001:12:31 23:59:59", location=((1, "N"),))
    texts = [(315, "s", 0, "Zoë 猫".encode()), (33432, "s", 0, b"\xa9 Studio")]
    assert opened(tiff_file(SCENE, extratags=texts)).credits == Credits("Zoë 猫", "© Studio")


def test_credits_are_read_from_other_places_and_never_invented():
    texts = PngImagePlugin.PngInfo()
    texts.add_text("Author", "猫")
    texts.add_text("Copyright", "© Zoë")
    assert opened(saved(SCENE, "PNG", pnginfo=texts)).credits == Credits("猫", "© Zoë")
    assert opened(specimens()["boxed.jxl"]).credits == Credits("Author")
    blank = exif_of({274: 1, 315: "   ", 306: "0000:00:00 00:00:00"})
    assert opened(saved(SCENE, "JPEG", exif=blank)).credits is None
    assert opened(specimens()["runs.tga"]).credits is None


def test_a_psd_whose_colours_were_never_blended_with_white_keeps_them():
    straight = np.uint8([235, 186, 132, 14])
    data = making.psd_file(straight.reshape(4, 1, 1), layers=b"\xff\xff")
    assert_array_equal(opened(data).frames[0].ravel(), straight)


def test_a_tiff_whose_pages_lead_in_a_circle_has_each_once():
    data = bytearray(tiff_file(SCENE, photometric="rgb"))
    struct.pack_into("<I", data, 10 + 12 * data[8], 8)
    assert_array_equal(opened(bytes(data)).frames, [SCENE])
