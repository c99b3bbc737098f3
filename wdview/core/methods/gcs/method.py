"""Geometric Contour Stencils: choose a stencil for each pixel, refine the samples, blend the fits.

From Pascal Getreuer, *Image Interpolation with Geometric Contour Stencils*, Image Processing On
Line 1 (2011), doi:10.5201/ipol.2011.g_igcs, with the defaults of its author's program.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from wdview.core.geometry import Axis, Rect
from wdview.core.methods.gcs import direct, tabled
from wdview.core.methods.gcs.choice import choose
from wdview.core.methods.gcs.tabled import MOST_PHASES, contributors, whole_scale
from wdview.core.methods.separable import Taps, resample
from wdview.core.patch import Patch
from wdview.core.tiles.tile import Tile

BLUR = 0.35  # σ of the assumed point spread function, in source pixels; nodes are points
PASSES = 2

_PASS_REACH = 4  # source pixels that one pass of refinement reads on each side
_DOUBLING = Axis(1, 2)
_FAR = 1 << 40  # beyond any picture, for a side that has no edge


def enlarge(tile: Tile) -> Patch:
    x, y, rect = tile.x, tile.y, tile.rect
    blur, passes = (BLUR, PASSES) if x.align == "pixels" else (0.0, 0)
    # The method has its own rule for an edge. Any other border is just more of the image.
    edge_x, edge_y = (border == "edge" for border in tile.settings.border)
    left, right = (0, x.source) if edge_x else (-_FAR, _FAR)
    top, bottom = (0, y.source) if edge_y else (-_FAR, _FAR)
    inside = Rect(left, top, right, bottom)

    source, pixels = tile.read(), contributors(x, y, rect)
    chosen = choose(source, pixels.grown(passes * _PASS_REACH), inside, blur)
    _repeat_edges(chosen, inside)
    samples = source
    for remaining in reversed(range(passes)):
        samples = _refined(
            source, samples, chosen, pixels.grown(1 + remaining * _PASS_REACH), inside
        )
    if 0 < whole_scale(x) * whole_scale(y) <= MOST_PHASES:
        return tabled.blend(samples, chosen, x, y, rect, blur)
    return direct.blend(samples, chosen, x, y, rect, blur, inside)


def _refined(source: Patch, samples: Patch, chosen: Patch, rect: Rect, inside: Rect) -> Patch:
    """Add to `samples` what their doubling, seen through the blur, lacks of the source."""
    fine_rect = rect.doubled().grown(2)
    fine = tabled.blend(samples, chosen, _DOUBLING, _DOUBLING, fine_rect, BLUR)
    _repeat_edges(fine, inside.doubled())
    dtype = fine.planes.dtype
    columns, rows = (
        _blur_taps(rect.left, rect.right, dtype),
        _blur_taps(rect.top, rect.bottom, dtype),
    )
    refined = resample(fine, columns, rows, rect)
    values = refined.values
    np.subtract(source.part(rect), values, out=values)
    values += samples.part(rect)
    _repeat_edges(refined, inside)
    return refined


@lru_cache(maxsize=256)
def _blur_taps(start: int, stop: int, dtype: np.dtype[Any]) -> Taps:
    """The point spread function over the six doubled samples round each source pixel."""
    bell = np.array([math.exp(-((i - 2.5) ** 2) / (8 * BLUR**2)) for i in range(6)])
    weights = np.tile((bell / bell.sum()).astype(dtype), (stop - start, 1))
    return 2 * np.arange(start, stop, dtype=np.int64) - 2, weights


def _repeat_edges(patch: Patch, inside: Rect) -> None:
    """Give each sample that is not `inside` the value of the nearest one that is."""
    if inside.covers(patch.rect):
        return
    rows, columns = patch.rect.clipped(inside).within(patch.rect)
    values = patch.values
    values[:, :, : columns.start] = values[:, :, columns.start, None]
    values[:, :, columns.stop :] = values[:, :, columns.stop - 1, None]
    values[:, : rows.start] = values[:, None, rows.start]
    values[:, rows.stop :] = values[:, None, rows.stop - 1]
