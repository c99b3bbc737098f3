"""What is exported, as other programs read it; and what is said before anything is lost."""

import json
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageCms

from tests.files import making
from tests.files.making import PALETTE, TWICE, noise, seen, sprite, twice, walker
from tests.support import PROJECT
from wdview.core.catalog.registry import METHODS
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Rect
from wdview.core.render import render
from wdview.files.colour import display_transform
from wdview.files.errors import FileError
from wdview.files.picture import Credits, Picture
from wdview.files.readers.read import decode_picture, read_picture
from wdview.files.writers.export import (
    encode_png,
    export,
    losses,
    result_dpi,
    save_picture,
    suggested_name,
)
from wdview.files.writers.output import DEFAULTS, SaveOptions

SMOOTH = Settings.of(method="triangle", scale=2)
OPAQUE_PALETTE = PALETTE | np.uint8([0, 0, 0, 255])


@pytest.fixture
def exported(tmp_path, monkeypatch):
    """Export in strips of a few rows, checking that exactly the expected losses are told."""
    monkeypatch.setattr("wdview.files.writers.output.STRIP_BYTES", 300)
    monkeypatch.setattr("wdview.files.writers.tiff.STRIP_BYTES", 600)
    monkeypatch.setattr("wdview.files.writers.tiff._FILE_STRIP_BYTES", 300)

    def run(picture, suffix, *lost, settings=TWICE, **options):
        path = tmp_path / f"-é 猫 &amp;.{suffix}"
        told = losses(picture, settings, path, options=options.get("options", DEFAULTS))
        assert len(told) == len(lost), told
        assert all(words in sentence for words, sentence in zip(lost, told, strict=True)), told
        export(picture, settings, path, overwrite=True, **options)
        return path

    return run


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
@pytest.mark.parametrize(
    ("suffix", "dtype"),
    [*((s, "u1") for s in ("png", "WEBP", "tif", "bmp", "tga")), ("png", "u2"), ("tiff", "u2")],
)
def test_a_still_arrives_exactly(exported, suffix, dtype, channels):
    pixels = noise(channels, np.dtype(dtype))
    pixels[0, 0, -1] = 0
    path = exported(Picture((pixels,)), suffix, settings=TWICE.but(alpha="separate"))
    expected = making.rgba16(twice(pixels))
    assert_array_equal(making.magick_rgba16(path, expected.shape), expected)
    again = read_picture(path)
    assert_array_equal(making.rgba16(again.frames[0]), expected)
    assert again.channels == channels or suffix == "WEBP" or channels == 2
    assert (again.dpi, again.icc, again.png_tags) == (None, None, ())


@pytest.mark.parametrize("channels", [1, 3])
def test_a_jpeg_is_close(exported, channels):
    pixels = noise(channels)
    again = read_picture(exported(Picture((pixels,)), "jpg", settings=SMOOTH)).frames[0]
    assert again.shape[2] == channels
    assert np.abs(again - render(pixels, SMOOTH).astype(int)).mean() < 3  # quality 95 on noise


def test_floats_stay_in_tiff_and_are_clipped_in_png(exported):
    picture = Picture((np.float32([[[-0.125], [0.25], [1.25]]]),))
    assert_array_equal(read_picture(exported(picture, "tif")).frames[0], twice(picture.frames[0]))
    again = read_picture(exported(picture, "png", "clipped"))
    assert again.frames[0][0, ::2, 0].tolist() == [0, 16384, 65535]


@pytest.mark.parametrize("region", [None, Rect(3, 5, 24, 17)])
def test_strips_join_to_what_the_view_shows(exported, region):
    settings = Settings.of(scale=2.5)
    path = exported(Picture((noise(3),)), "png", settings=settings, region=region)
    assert_array_equal(
        making.pillow_frames(path)[0][0][..., :3], render(noise(3), settings, region)
    )


@pytest.mark.parametrize("suffix", ["png", "gif", "tga", "bmp", "tif"])
def test_a_palette_keeps_its_order_its_twins_and_its_clear_entry(exported, suffix):
    palette = OPAQUE_PALETTE if suffix in ("bmp", "tif") else PALETTE
    path = exported(sprite(palette), suffix)
    with Image.open(path) as image:
        assert_array_equal(np.array(image), twice(sprite().indices[0]))
        assert image.getpalette()[:18] == palette[:, :3].ravel().tolist()
        assert_array_equal(np.array(image.convert("RGBA")), twice(palette[sprite().indices[0]]))
    assert_array_equal(read_picture(path).palette[:6], palette)


@pytest.mark.parametrize("method", [method.id for method in METHODS if method.picks])
def test_every_method_that_copies_saves_indexed(exported, method):
    settings = Settings.of(method=method, scale=3)
    again = read_picture(exported(sprite(), "png", settings=settings))
    assert_array_equal(again.palette, PALETTE)
    assert_array_equal(seen(again.frames[0]), seen(render(sprite().frames[0], settings)))


def test_a_method_that_mixes_interpolates_colours_not_indices(exported):
    picture = Picture.indexed(OPAQUE_PALETTE, [np.uint8([[0, 4]])])
    again = read_picture(exported(picture, "png", settings=SMOOTH))
    assert again.palette is None
    assert again.frames[0][0, :, 1].tolist() == [9, 29, 70, 90]


def test_a_clear_border_adds_a_palette_entry_if_there_is_room(exported):
    settings = TWICE.but(border="transparent")
    again = read_picture(exported(sprite(OPAQUE_PALETTE), "png", settings=settings))
    assert again.palette.tolist() == [*OPAQUE_PALETTE.tolist(), [0, 0, 0, 0]]
    full = sprite(np.resize(OPAQUE_PALETTE, (256, 4)))
    assert read_picture(exported(full, "png", "no room", settings=settings)).palette is None


@pytest.mark.parametrize("indexed", [True, False])
@pytest.mark.parametrize("suffix", ["png", "apng", "gif", "webp"])
def test_repeated_frames_stay_apart_and_nothing_trails(exported, suffix, indexed):
    picture = walker() if indexed else walker(palette=None, indices=None)
    path = exported(picture, suffix, *["no palette"] * (indexed and suffix == "webp"))
    expected = [seen(twice(frame)) for frame in picture.frames]
    frames, durations = making.pillow_frames(path)
    assert_array_equal([seen(frame) for frame in frames], expected)
    assert durations == [50, 100, 100, 250]
    again = read_picture(path)
    assert_array_equal([seen(frame) for frame in again.frames], expected)
    assert again.durations == picture.durations
    assert (again.palette is not None) == (suffix == "gif" or (indexed and suffix != "webp"))


def test_a_gif_whose_first_frame_is_opaque_stays_clear_later(exported):
    frames = (np.full((6, 10, 4), 255, np.uint8), *walker().frames)
    path = exported(Picture(frames, durations=(50,) * 5), "gif")
    expected = [seen(twice(frame)) for frame in frames]
    assert_array_equal([seen(frame) for frame in making.ffmpeg_frames(path, (12, 20))], expected)


@pytest.mark.parametrize(("plays", "gif_field"), [(0, 0), (1, None), (3, 2)])
@pytest.mark.parametrize("suffix", ["png", "gif", "webp"])
def test_the_number_of_plays_is_kept(exported, suffix, plays, gif_field):
    path = exported(walker(plays=plays, palette=None, indices=None), suffix)
    with Image.open(path) as image:
        assert image.info.get("loop") == (gif_field if suffix == "gif" else plays)
    assert read_picture(path).plays == plays


def test_gif_times_are_rounded_with_a_warning_and_keep_their_total(exported):
    path = exported(walker(durations=(33, 33, 34, 25)), "gif", "steps of 10 ms")
    assert making.pillow_frames(path)[1] == [30, 40, 30, 30]
    exported(walker(durations=(10, 50, 50, 50)), "gif", "under 20 ms")
    exported(walker(durations=(0, 0, 0, 0)), "gif")
    exported(walker(durations=(700_000, 50, 50, 50), plays=10**6), "gif", "655.35 s", "65,536")
    long = walker(durations=(1, 70_000, 100_500, 50))
    assert read_picture(exported(long, "png")).durations == long.durations


def test_a_format_without_animation_says_what_it_does(exported):
    picture = walker(palette=None, indices=None)
    assert len(read_picture(exported(picture, "bmp", "first of the 4 frames")).frames) == 1
    assert len(making.pillow_frames(exported(picture, "tif", "as pages"))[0]) == 4


def test_jpeg_puts_clear_pixels_on_white_and_says_so(exported):
    clear = Picture((np.zeros((8, 8, 4), np.uint8),))
    assert read_picture(exported(clear, "jpg", "on white")).frames[0].min() == 255
    exported(Picture((making.rgba(noise(3)),)), "jpg")
    exported(Picture((noise(3),)), "jpg", "on white", settings=TWICE.but(border="transparent"))


def test_sixteen_bits_are_rounded_where_they_do_not_fit(exported):
    picture = Picture((np.uint16([[[128], [129], [65535]]]),))
    assert read_picture(exported(picture, "bmp", "8 bits")).frames[0][0, ::2, 0].tolist() == [
        0,
        1,
        255,
    ]


def test_gif_keeps_256_colours_exactly_and_says_when_there_are_more(exported):
    pixels = noise(3, shape=(16, 16))
    assert_array_equal(read_picture(exported(Picture((pixels,)), "gif")).frames[0], twice(pixels))
    more = noise(3, shape=(16, 17))
    again = read_picture(exported(Picture((more,)), "gif", "256 colours"))
    assert np.abs(again.frames[0] - twice(more).astype(int)).mean() < 8
    again = read_picture(exported(Picture((noise(4),)), "gif", "partial transparency"))
    assert_array_equal(again.frames[0][..., 3], twice(noise(4)[..., 3] // 128 * 255))
    exported(sprite(), "gif", "partial transparency", "256 colours", settings=SMOOTH)


@pytest.mark.parametrize("suffix", ["bmp", "tif"])
def test_transparency_comes_before_a_palette_that_cannot_hold_it(exported, suffix):
    again = read_picture(exported(sprite(), suffix, "palette has no transparency"))
    assert_array_equal(seen(again.frames[0]), seen(twice(sprite().frames[0])))


@pytest.mark.parametrize("suffix", ["png", "webp", "jpg", "tif", "bmp", "gif"])
def test_a_profile_is_carried_and_the_values_are_not_converted(exported, shared, suffix):
    icc = read_picture(shared / "formats/icc/rgb-to-gbr-test.png").icc
    path = exported(Picture((np.full((8, 8, 3), (200, 0, 0), np.uint8),), icc=icc), suffix)
    assert making.magick(path, "icc:-") == icc
    again = read_picture(path)
    assert again.icc == icc
    assert_allclose(again.frames[0][0, 0], (200, 0, 0), atol=1)


def test_a_profile_that_cannot_go_along_is_a_loss(exported):
    picture = Picture((noise(1),), icc=making.linear_grey_profile())
    assert read_picture(exported(picture, "png")).icc == picture.icc
    for suffix in "webp", "gif", "bmp":
        assert read_picture(exported(picture, suffix, "grey profile")).icc is None
    exported(picture, "tga", "colour profile")


def test_png_colour_tags_are_kept(exported, shared):
    source = shared / "formats/png/ccwn2c08.png"
    with Image.open(source) as old, Image.open(exported(read_picture(source), "png")) as new:
        assert all(new.info[tag] == old.info[tag] for tag in ("gamma", "chromaticity"))
    as_tiff, tagged = read_picture(exported(read_picture(source), "tif")), read_picture(source)
    shown = [display_transform(p)(p.frames[0]) for p in (as_tiff, tagged)]
    assert_array_equal(shown[0], twice(shown[1]))
    exported(tagged, "tga", "no colour profile")
    tagged = Picture((noise(3),), png_tags=((b"sRGB", b"\1"),))
    with Image.open(exported(tagged, "png")) as new:
        assert new.info["srgb"] == 1
    exported(tagged, "tif")


@pytest.mark.parametrize("suffix", ["png", "webp", "jpg", "tif", "bmp"])
def test_the_print_size_is_kept(exported, suffix):
    picture, settings = Picture((noise(3),), dpi=(150, 100)), TWICE.but(scale=(2, 3))
    assert result_dpi(picture, settings) == (300, 300)
    path = exported(picture, suffix, settings=settings)
    with Image.open(path) as image:
        assert_allclose(float(image.info.get("dpi", [image.getexif().get(282)])[0]), 300, atol=0.01)
    assert read_picture(path).dpi == (300, 300)


def test_a_print_size_that_cannot_go_along_is_a_loss_unless_it_is_a_screens(exported):
    exported(sprite().but(dpi=(300, 300)), "gif", "600 DPI")
    exported(sprite().but(dpi=(72, 72)), "gif")


@pytest.mark.parametrize("suffix", ["png", "gif", "tif"])
@pytest.mark.parametrize(("scale", "ratio"), [(2, (2, 1)), ((4, 2), (1, 1))])
def test_what_is_left_of_a_pixel_ratio_is_stored(exported, suffix, scale, ratio):
    picture = sprite(OPAQUE_PALETTE).but(pixel_ratio=(2, 1))
    assert (
        read_picture(exported(picture, suffix, settings=TWICE.but(scale=scale))).pixel_ratio
        == ratio
    )


def test_a_png_records_its_settings_with_a_version(exported):
    settings = SMOOTH.but(beta=1.5, border=("wrap", "edge"))
    path = exported(Picture((noise(3),)), "png", settings=settings)
    with Image.open(path) as image:
        record = json.loads(image.text["wdview"])
    assert (record["version"], record["settings"]["method"]) == (1, "triangle")
    assert read_picture(path).stored_settings == settings


def test_a_result_wider_than_32767_keeps_its_far_edge(exported):
    pixels = noise(1, shape=(1, 20000))
    assert_array_equal(read_picture(exported(Picture((pixels,)), "png")).frames[0], twice(pixels))


@pytest.mark.parametrize(
    ("name", "shape", "words"),
    [
        ("a.webp", (1, 300), "19200×64, and the limit for WebP is 16,383"),
        ("a.gif", (1, 2000), "65,535"),
        ("a.bmp", (600, 600), "38400×38400.*1,000,000,000"),
        ("a.png", (3000, 3000), "192000×192000.*20,000,000,000"),
        ("a.doc", (1, 1), "must end in .png"),
    ],
)
def test_what_cannot_be_written_is_refused_before_any_work(tmp_path, name, shape, words):
    picture = Picture((np.zeros((*shape, 1), np.uint8),))
    for attempt in losses, export:
        with pytest.raises(FileError, match=f"^Cannot save {name}: .*{words}"):
            attempt(picture, TWICE.but(scale=64), tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", ["png", "tif", "bmp", "tga"])
def test_memory_is_that_of_a_strip_and_progress_is_steady(tmp_path, monkeypatch, suffix):
    for module in ("writers.output", "writers.tiff"):
        monkeypatch.setattr(f"wdview.files.{module}.STRIP_BYTES", 1 << 19)
    picture, shares = Picture((noise(3, shape=(100, 100)),)), []
    export(picture, TWICE, tmp_path / f"warm.{suffix}")
    tracemalloc.start()
    export(picture, TWICE.but(scale=30), tmp_path / f"a.{suffix}", progress=shares.append)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3000 * 3000 * 3 / 4
    assert len(shares) > 20
    assert shares == sorted(shares)
    assert shares[-1] == 1
    assert_array_equal(
        read_picture(tmp_path / f"a.{suffix}").frames[0][::30, ::30], picture.frames[0]
    )


def test_the_clipboard_gets_alpha_and_faint_colours_exactly():
    pixels = noise(4) % np.uint8([255, 255, 255, 3])
    assert_array_equal(decode_picture(encode_png(Picture((pixels,))), "Pasted").frames[0], pixels)


def test_a_picture_is_saved_as_it_is(tmp_path):
    save_picture(walker(), tmp_path / "a.gif")
    assert_array_equal(read_picture(tmp_path / "a.gif").indices, walker().indices)


def test_the_suggested_name_tells_the_settings_in_a_format_that_loses_nothing():
    assert suggested_name(walker(name="run.v2.GIF"), TWICE) == "run.v2-2x-nearest.gif"
    assert (
        suggested_name(walker(name="run.gif"), SMOOTH.but(scale=(2, 2.5)))
        == "run-2x2.5-triangle.png"
    )
    assert suggested_name(sprite(), TWICE.but(size=(64, 48))) == "picture-64x48-nearest.png"


@pytest.mark.parametrize(
    ("times", "kept"),
    [([16] * 30, 24), ([17] * 60, 51), ([5] * 8, 2), ([10, 50, 50, 10], 4), ([1, 1, 1, 197], 2)],
)
def test_no_gif_frame_is_under_20_ms_and_the_total_time_stays(exported, times, kept):
    frames = tuple(np.full((2, 2, 1), number, np.uint8) for number in range(len(times)))
    path = exported(Picture(frames, durations=tuple(times)), "gif", "under 20 ms")
    saved, durations = making.pillow_frames(path)
    assert (len(saved), sum(durations)) == (kept, sum(times))
    assert min(durations) >= 20
    numbers = [int(frame[0, 0, 0]) for frame in saved]
    assert numbers == sorted(set(numbers))


CREDITS = Credits("Zoë 猫", "CC0", "2001:12:31 23:59:58", ((1, "N"), (2, (45.0, 20.0, 0.0))))


@pytest.mark.parametrize("suffix", ["png", "webp", "jpg", "tif"])
def test_author_copyright_and_date_are_kept_and_the_location_only_on_request(exported, suffix):
    picture = Picture((noise(3),), credits=CREDITS)
    with Image.open(exported(picture, suffix)) as image:
        exif = image.getexif()
        assert exif[315].encode("latin-1").decode() == "Zoë 猫"
        assert (exif[33432], exif[306], exif.get(274, 1)) == ("CC0", CREDITS.date, 1)
        assert suffix == "tif" or exif.get_ifd(34665)[36867] == CREDITS.date
        assert not exif.get_ifd(34853)
    lost = ["no location"] if suffix == "tif" else []
    with Image.open(exported(picture, suffix, *lost, options=SaveOptions(location=True))) as image:
        assert image.getexif().get_ifd(34853) == ({} if lost else dict(CREDITS.location))


@pytest.mark.parametrize("suffix", ["jpg", "webp"])
def test_a_lower_quality_gives_a_smaller_file_and_a_larger_error(exported, suffix):
    picture, sizes, errors = Picture((noise(3, shape=(24, 24)),)), [], []
    for quality in 20, 80, None:
        path = exported(picture, suffix, settings=SMOOTH, options=SaveOptions(quality))
        sizes.append(path.stat().st_size)
        saved = making.pillow_frames(path)[0][0][..., :3]
        errors.append(np.abs(saved - render(picture.frames[0], SMOOTH).astype(int)).mean())
    assert sizes[0] < sizes[1] < sizes[2]
    assert errors[0] > errors[1] > errors[2]


def test_a_lossy_webp_keeps_its_alpha_and_its_frames(exported):
    picture = walker(palette=None, indices=None)
    frames, times = making.pillow_frames(exported(picture, "webp", options=SaveOptions(70)))
    assert times == [50, 100, 100, 250]
    assert_array_equal([f[..., 3] for f in frames], [twice(f[..., 3]) for f in picture.frames])
    with pytest.raises(FileError, match="lossy WebP takes too much memory"):
        losses(
            Picture((noise(3, shape=(110, 110)),)),
            TWICE.but(scale=64),
            "a.webp",
            None,
            SaveOptions(70),
        )


@pytest.mark.parametrize(
    "frames",
    [
        [noise(3, shape=(40, 31))],
        [noise(4, shape=(40, 31))],
        [np.full((70, 90, 3), 77, np.uint8)],
        [np.random.default_rng(0).geometric(0.5, (300, 300, 3)).astype(np.uint8)],
        [noise(3, shape=(1, 1))],
        walker().frames,
    ],
)
@pytest.mark.parametrize("strip", [200, 1 << 18])
def test_libwebp_reads_our_own_encoder_exactly(exported, monkeypatch, frames, strip):
    monkeypatch.setattr("wdview.files.writers.webp.LIBWEBP_PIXELS", 0)
    monkeypatch.setattr("wdview.files.writers.webp_large._STRIP_PIXELS", strip)
    picture = Picture(tuple(frames), durations=(50,) * len(frames))
    saved = making.pillow_frames(exported(picture, "webp"))[0]
    assert_array_equal([seen(f) for f in saved], [seen(twice(f)) for f in frames])


def test_a_gif_that_is_reduced_in_bands_is_close_and_keeps_its_clear_pixels(exported, monkeypatch):
    monkeypatch.setattr("wdview.files.writers.gif._BAND_PIXELS", 900)
    y, x = np.indices((40, 50))
    pixels = np.uint8(np.dstack([5 * x, 6 * y, x + y, 255 * (y > 9)]))
    saved = making.pillow_frames(exported(Picture((pixels,)), "gif", "256 colours"))[0][0]
    assert_array_equal(saved[..., 3], twice(pixels[..., 3]))
    assert np.abs(seen(saved) - seen(twice(pixels)).astype(int)).mean() < 3


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak memory from /proc")
@pytest.mark.parametrize("suffix", ["webp", "gif"])
def test_a_large_webp_or_gif_takes_under_three_times_its_pixels(tmp_path, suffix):
    code = f"""
from tests.files.making import TWICE, Picture, noise
from wdview.files.writers import export, webp
def peak():
    return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024
picture, path = Picture((noise(3, shape=(100, 100)),)), {str(tmp_path / f"a.{suffix}")!r}
limit, webp.LIBWEBP_PIXELS = webp.LIBWEBP_PIXELS, 0
export.export(picture, TWICE, path)  # compiles
webp.LIBWEBP_PIXELS, before = limit, peak()
export.export(picture, TWICE.but(scale=50), path, overwrite=True)
print(peak() - before)
"""
    grown = int(subprocess.check_output([sys.executable, "-c", code], cwd=PROJECT))
    assert grown < 3 * 5000 * 5000 * 3


@pytest.mark.parametrize(
    "values",
    [
        np.int32([[-70_000, 3], [12, 900_000]]),
        np.int16([[-5, 3], [12, 900]]),
        np.float32([[271.5, 290.25], [np.nan, 310]]),
    ],
)
def test_a_tiff_keeps_measurements_and_other_formats_say_that_they_do_not(
    exported, tmp_path, values
):
    tifffile.imwrite(tmp_path / "in.tif", values)
    picture = read_picture(tmp_path / "in.tif")
    saved = tifffile.imread(exported(picture, "tif"))
    assert saved.dtype == values.dtype
    assert_allclose(saved, twice(values), rtol=1e-6)
    assert read_picture(exported(picture, "png", "black to white")).frames[0].max() == 65535


@pytest.mark.parametrize("suffix", ["svg", "tga"])
def test_an_srgb_profile_is_no_loss_where_a_format_holds_none(suffix):
    icc = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    assert losses(sprite().but(icc=icc), TWICE, f"a.{suffix}") == []
