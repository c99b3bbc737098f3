"""What goes along with the pixels: profiles, print size, settings and credits."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageCms

from tests.files import making
from tests.files.making import PALETTE, TWICE, noise, sprite, twice
from wdview.files.colour import display_transform
from wdview.files.picture import Credits, Picture
from wdview.files.readers.read import read_picture
from wdview.files.writers.export import (
    losses,
    result_dpi,
)
from wdview.files.writers.output import SaveOptions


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
    picture = sprite(PALETTE | np.uint8([0, 0, 0, 255])).but(pixel_ratio=(2, 1))
    assert (
        read_picture(exported(picture, suffix, settings=TWICE.but(scale=scale))).pixel_ratio
        == ratio
    )


def test_a_png_records_its_settings_with_a_version(exported):
    settings = TWICE.but(method="triangle", beta=1.5, border=("wrap", "edge"))
    path = exported(Picture((noise(3),)), "png", settings=settings)
    with Image.open(path) as image:
        record = json.loads(image.text["wdview"])
    assert (record["version"], record["settings"]["method"]) == (1, "triangle")
    assert read_picture(path).stored_settings == settings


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


@pytest.mark.parametrize("suffix", ["svg", "tga"])
def test_an_srgb_profile_is_no_loss_where_a_format_holds_none(suffix):
    icc = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    assert losses(sprite().but(icc=icc), TWICE, f"a.{suffix}") == []
