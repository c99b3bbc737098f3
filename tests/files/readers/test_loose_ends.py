"""A file that lacks its end, or has stray bytes, opens if and only if its pixels are all there."""

import re

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from tests.files.making import noise, png_chunk, png_file, png_rows
from tests.files.specimens import saved, specimens
from wdview.files.errors import FileError
from wdview.files.readers.read import decode_picture

JPEGS = {
    "baseline": saved(noise(3, shape=(20, 28)), "JPEG"),
    "progressive": saved(noise(3, shape=(20, 28)), "JPEG", progressive=True),
    "restarts": saved(noise(3, shape=(40, 28)), "JPEG", restart_marker_blocks=1),
    "grey": saved(noise(1)[..., 0], "JPEG", optimize=True),
    "12-bit": specimens()["12-bit.jpg"],
}


def frames_of(data):
    return np.array(decode_picture(data, "a").frames)


@pytest.mark.parametrize("ending", [b"", b"\xff", bytes(100), b"\xff\xfe\0\x20cut comment"])
@pytest.mark.parametrize("kind", JPEGS)
def test_a_jpeg_without_its_end_marker_opens(kind, ending):
    assert_array_equal(frames_of(JPEGS[kind][:-2] + ending), frames_of(JPEGS[kind]))


@pytest.mark.parametrize("kind", JPEGS)
def test_a_jpeg_that_lacks_any_pixels_is_refused(kind):
    data = JPEGS[kind]
    # Between scans and at restart markers, a decoder sees nothing broken off.
    seams = [m.start() + n for m in re.finditer(rb"\xff[\xc4\xd0-\xd7\xda]", data) for n in (0, 2)]
    for length in (*seams, *range(len(data) - 12, len(data) - 3)):
        with pytest.raises(FileError, match="cut short"):
            decode_picture(data[:length], "a")


@pytest.mark.parametrize("name", ["plain.png", "animated.png"])
def test_a_png_opens_without_its_end_chunk_and_not_without_its_pixels(name):
    data = specimens()[name]
    for ending in (b"", data[-12:-7], bytes(12), png_chunk(b"tEXt", b"a\0b")[:-6]):
        assert_array_equal(frames_of(data[:-12] + ending), frames_of(data))
    assert_array_equal(frames_of(data[:-16]), frames_of(data))
    for length in range(data.index(b"IDAT"), len(data) - 16, 3):
        with pytest.raises(FileError, match="cut short"):
            decode_picture(data[:length], "a")


def test_a_png_cut_between_two_chunks_of_pixels_is_refused():
    rows = png_rows(noise(1))
    with pytest.raises(FileError, match="cut short"):
        decode_picture(png_file(13, 9, png_chunk(b"IDAT", rows[:60]))[:-12], "a")


@pytest.mark.parametrize("stray", [b"\0", b"\x07\x80", b"\x07,!;\xff", b"\r\n"])
def test_stray_bytes_between_a_gifs_blocks_do_no_harm(stray):
    data = specimens()["animated.gif"]
    controls = [match.start() for match in re.finditer(rb"!\xf9\x04", data)]
    for at in (*controls, *(control + 8 for control in controls), len(data) - 1):
        picture = decode_picture(data[:at] + stray + data[at:], "a")
        assert_array_equal(picture.frames, frames_of(data))
        assert (picture.durations, picture.notes) == ((40, 40), ())


def test_a_gif_that_lost_a_frame_to_damage_says_so():
    data = bytearray(specimens()["animated.gif"])
    data[data.rindex(b"!\xf9\x04") + 8] = 7
    assert "a frame may be missing" in decode_picture(bytes(data), "a").notes[0]
