"""Drawing SVG at a given size."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from wdview.files.errors import FileError
from wdview.files.readers.svg import draw_svg, svg_size


def drawing(tmp_path, attributes, body=""):
    path = tmp_path / "é 猫.svg"
    path.write_text(f'<svg xmlns="http://www.w3.org/2000/svg" {attributes}>{body}</svg>')
    return path


@pytest.mark.parametrize(
    ("attributes", "size"),
    [
        ('viewBox="5,5 40 30"', (40, 30)),
        ('width="1in" height="36pt"', (96, 48)),
        ('width="80" viewBox="0 0 40 30"', (80, 60)),
        ('width="100%" height="100%" viewBox="0 0 40 30"', (40, 30)),
    ],
)
def test_the_size_is_the_stated_one(tmp_path, attributes, size):
    assert svg_size(drawing(tmp_path, attributes)) == size


def test_a_drawing_fills_any_size_exactly_with_straight_alpha(tmp_path):
    body = '<rect x="10" width="5" height="5" fill="red" opacity="0.2"/>'
    expected = np.zeros((6, 50, 4), np.uint8)
    expected[:3, :25] = 255, 0, 0, 51
    assert_array_equal(draw_svg(drawing(tmp_path, 'viewBox="10 0 10 10"', body), (50, 6)), expected)


def test_without_anti_aliasing_alpha_is_hard_whatever_the_file_asks(tmp_path):
    body = '<circle cx="5" cy="5" r="4" style="shape-rendering:geometricPrecision"/>'
    path = drawing(tmp_path, 'viewBox="0 0 10 10"', body)
    assert set(draw_svg(path, (40, 40), antialias=False)[..., 3].ravel()) == {0, 255}
    smooth = draw_svg(path, (40, 40))[..., 3]
    assert len(np.unique(smooth)) > 2
    assert smooth.sum() / 255 == pytest.approx(np.pi * 16**2, rel=0.01)


@pytest.mark.parametrize(
    "text", ["", "<svg", "<html/>", "<svg/>", '<svg viewBox="a b c d"/>', None]
)
def test_bad_input_gets_a_sentence(tmp_path, text):
    if text is not None:
        (tmp_path / "bad.svg").write_text(text)
    for attempt in svg_size, lambda path: draw_svg(path, (8, 8)):
        with pytest.raises(FileError, match=r"^Cannot open bad\.svg: "):
            attempt(tmp_path / "bad.svg")
