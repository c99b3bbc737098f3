"""Reading a window of the source, against numpy's padding."""

import numpy as np
import pytest

from wdview.core.geometry import Rect, border_indices
from wdview.core.patch import Patch
from wdview.core.tiles import convert

PADDING = {"edge": "edge", "mirror": "symmetric", "wrap": "wrap", "transparent": "constant"}


@pytest.mark.parametrize("border", PADDING)
@pytest.mark.parametrize("width", [1, 8, 17, 70])
def test_any_window_equals_that_part_of_the_padded_source(border, width):
    image = np.random.default_rng(0).integers(0, 256, (9, width, 3), dtype=np.uint8)
    padded = np.pad(image / 255, ((2, 2), (120, 120), (0, 0)), PADDING[border])
    group = convert.ChannelGroup((0, 1, 2), slice(None), (border, border), False)
    for left, right in (-40, 110), (-1, 3), (0, width), (5, 9), (-30, -2), (3, 60):
        rows, columns = (
            border_indices(-2, 11, 9, border),
            border_indices(left, right, width, border),
        )
        patch = Patch.empty(3, Rect(left, -2, right, 11))
        convert.read(convert.frozen(image), rows, columns, group, patch)
        expected = padded[:, 120 + left : 120 + right].transpose(2, 0, 1)
        np.testing.assert_allclose(patch.values, expected, rtol=1e-6)
