"""One doubling of Fitted WENO in plain float64, as the formulas read.

A grid is (rows, columns, planes), with 1, 3 or 4 planes. With four, the last is alpha and the
colour is premultiplied. Past its border, a grid repeats its edge.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wdview.core.methods.fitted.model import Floats, Model

FAINTEST = 1e-6  # the alpha below which a pixel has no colour of its own


class Blend(NamedTuple):
    """How source pixels become 2×2 pixels. The leading axes are those of the pixels asked for."""

    indicators: Floats  # (..., I)
    roughness: Floats  # (..., K): the D of each stencil, whose weight goes as D to the power −β
    weights: Floats  # (..., K), with a sum of 1
    estimates: Floats  # (..., K, 2, 2, planes): what each stencil would give alone
    blended: Floats  # (..., 2, 2, planes): their weighted mean
    pixels: Floats  # the same, kept within black and white


def blend_at(grid: NDArray[Any], x: ArrayLike, y: ArrayLike, model: Model, beta: float) -> Blend:
    """Everything that goes into the doubling of pixel (x, y), or of arrays of such pixels."""

    def around(offsets: NDArray[np.int64]) -> Floats:
        rows = np.clip(np.asarray(y)[..., None] + offsets[:, 0], 0, grid.shape[0] - 1)
        columns = np.clip(np.asarray(x)[..., None] + offsets[:, 1], 0, grid.shape[1] - 1)
        return np.asarray(grid[rows, columns], np.float64)

    cross = around(np.array([(0, 0), (0, -1), (0, 1), (-1, 0), (1, 0)]))
    centre = cross[..., :1, :]
    window = around(model.offsets) - centre

    # Alpha is not counted, so that an opaque picture gives one result with or without it.
    energies = ((model.probes @ window) ** 2).sum(axis=-1) / min(grid.shape[2], 3)
    indicators = model.floors + energies @ model.pooling.T
    log_roughness = np.log(indicators) @ model.powers.T
    log_weights = model.biases - beta * log_roughness
    weights = np.exp(log_weights - log_weights.max(axis=-1, keepdims=True))
    weights /= weights.sum(axis=-1, keepdims=True)

    changes = model.stencils @ window[..., None, :, :]
    change = np.einsum("...k,...kqc->...qc", weights, changes)
    new = centre[..., None, :, :] + changes, centre + change, within_range(cross, change)
    squares = (pixels.reshape(*pixels.shape[:-2], 2, 2, -1) for pixels in new)
    return Blend(indicators, np.exp(log_roughness), weights, *squares)


def double(grid: NDArray[Any], model: Model, beta: float) -> Floats:
    """Make 2×2 pixels of each pixel."""
    rows, columns, planes = grid.shape
    lines = [blend_at(grid, np.arange(columns), y, model, beta).pixels for y in range(rows)]
    return np.array(lines).swapaxes(1, 2).reshape(2 * rows, 2 * columns, planes)


def within_range(cross: Floats, change: Floats) -> Floats:
    """Add four changes (..., 4, planes) to a pixel, without passing black or white.

    `cross` is (..., 5, planes): the pixel and its four neighbours. If one of those is already out
    of range, as floats may be, the range widens to hold it, so that a ramp is never bent.
    """
    centre = cross[..., :1, :]
    low = np.minimum(cross.min(axis=-2, keepdims=True), 0)
    high = np.maximum(cross.max(axis=-2, keepdims=True), 1)
    new = centre + _limit(change, low - centre, high - centre)
    if cross.shape[-1] < 4:
        return new
    # Each new alpha carries the pixel's own colour, and only departures from that are limited.
    alpha, colour = new[..., 3:], centre / np.maximum(centre[..., 3:], FAINTEST)
    room = np.maximum(alpha, 0)
    low, high = np.minimum(low - colour, 0) * room, np.maximum(high - colour, 0) * room
    departure = _limit(change - colour * change[..., 3:], low, high)
    colours = centre + colour * (alpha - centre[..., 3:]) + departure
    return np.concatenate([colours[..., :3], alpha], axis=-1)


def _limit(change: Floats, low: Floats, high: Floats) -> Floats:
    """Clip four changes, and then shrink the rises or the falls until they cancel again."""
    rises, falls = np.clip(change, 0, high), np.clip(change, low, 0)
    up, down = rises.sum(axis=-2, keepdims=True), -falls.sum(axis=-2, keepdims=True)
    kept = np.minimum(up, down)
    limited: Floats = rises * (kept / (up + 1e-30)) + falls * (kept / (down + 1e-30))
    return limited
