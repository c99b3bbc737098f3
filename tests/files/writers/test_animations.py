"""Exported animations: their frames, times and number of plays."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

from tests.files import making
from tests.files.making import seen, twice, walker
from wdview.files.picture import Picture
from wdview.files.readers.read import read_picture


@pytest.mark.parametrize("indexed", [True, False])
@pytest.mark.parametrize("suffix", ["png", "apng", "gif", "webp"])
def test_repeated_frames_stay_apart_and_nothing_trails(exported, suffix, indexed):
    picture = walker() if indexed else walker(palette=None, indices=None)
    lost = ["no palette"] if indexed and suffix == "webp" else []
    path = exported(picture, suffix, *lost)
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
    # Each frame that stays is shown within 20 ms of when the source shows it.
    for number, start in zip(numbers, np.cumsum([0, *durations]), strict=False):
        assert sum(times[:number]) - 20 <= start <= sum(times[: number + 1]) + 20
