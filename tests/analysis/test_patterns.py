import subprocess
import sys

import numpy as np
import pytest

from wdview.analysis.patterns import DARK, LIGHT, PATTERNS, edge
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Rect

every_pattern = pytest.mark.parametrize("pattern", PATTERNS, ids=lambda pattern: pattern.id)


def truth(pattern, rect=None, **values):
    x, y = Settings.of(**values).axes(pattern.size)
    return pattern.truth(x, y, rect or Rect(0, 0, x.result, y.result))


@every_pattern
@pytest.mark.parametrize("scale", [(4, 4), (5, 2)])
def test_the_truth_averages_down_to_the_source(pattern, scale):
    width, height = pattern.size
    blocks = truth(pattern, scale=scale).reshape(height, scale[1], width, scale[0], 1)
    assert np.ptp(pattern.source()) > 120
    # Two roundings, and the subsamples' error where an outline has a corner.
    np.testing.assert_allclose(blocks.mean(axis=(1, 3)), pattern.source(), atol=2)


@every_pattern
def test_nodes_are_the_same_picture_without_the_outer_rim(pattern):
    nodes = truth(pattern, scale=3, align="nodes").astype(int)
    np.testing.assert_allclose(nodes, truth(pattern, scale=3)[1:-1, 1:-1], atol=1)


@every_pattern
def test_a_region_equals_the_whole(pattern):
    rect = Rect(13, 31, 70, 77)
    whole = truth(pattern, scale=2.5).astype(int)
    np.testing.assert_allclose(truth(pattern, rect, scale=2.5), whole[rect.slices], atol=1)


@pytest.mark.parametrize(
    ("name", "area"),
    [
        ("circles", np.pi * (8**2 + 24**2 - 16**2 + 40**2 - 32**2 + 56**2 - 48**2)),
        ("slanted-edges", 4 * 40**2),
        ("thin-lines", 24 * 46),
        ("siemens-star", np.pi * (60**2 - 4**2) / 2),
    ],
)
def test_shapes_have_their_area(name, area):
    pattern = next(pattern for pattern in PATTERNS if pattern.id == name)
    light = (truth(pattern, scale=3.5) - DARK) / (LIGHT - DARK)
    assert light.sum() / 3.5**2 == pytest.approx(area, rel=0.003)


def test_an_edge_rises_at_its_angle():
    light_rows = ((edge(30).source()[..., 0] - DARK) / (LIGHT - DARK)).sum(axis=0)
    np.testing.assert_allclose(np.diff(light_rows), -np.tan(np.radians(30)), atol=0.02)


def test_importing_loads_no_compiler():
    code = "import sys, wdview.analysis.patterns; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
