"""Finding a spot where methods differ: one with strong, slanted edges."""

from __future__ import annotations

from wdview.core.geometry import Rect, Size
from wdview.core.lazy_numpy import NDArray, np
from wdview.gui.model.camera import Point
from wdview.gui.model.resample import Pyramid, size_of, to_bytes

_SEARCHED = 320  # pixels on the longer side, at most, after halving


def detailed_spot(pyramid: Pyramid, size: Size, within: Rect, window: Point) -> Point:
    """The middle of the most detailed `window` that lies `within` a picture of this `size`.

    All are in source pixels. Of spots that are about as good, the more central one wins.
    """
    pixels = pyramid.first_level(lambda level: max(within.size) * level[0] <= _SEARCHED * size[0])
    gains = [n / whole for n, whole in zip(size_of(pixels), size, strict=True)]
    part = Rect(*(round(edge * gain) for edge, gain in zip(within, gains * 2, strict=True)))
    middle = (within.left + within.right) / 2, (within.top + within.bottom) / 2
    if min(part.size) < 2:
        return middle
    detail = _detail(to_bytes(pixels[part.slices]))
    # Axis by axis: the sum over each window, and each window's middle in the source.
    middles = []
    for axis, length, gain, start in zip((1, 0), window, gains, part[:2], strict=True):
        side = min(max(round(length * gain), 1), detail.shape[axis])
        sums = np.insert(detail.cumsum(axis), 0, 0, axis)
        count = detail.shape[axis] - side + 1
        detail = sums.take(range(side, side + count), axis) - sums.take(range(count), axis)
        middles.append((start + np.arange(count) + (side + 1) / 2) / gain)
    xs, ys = middles
    off_centre = ((xs - middle[0]) / within.width) ** 2 + (
        (ys[:, None] - middle[1]) / within.height
    ) ** 2
    row, column = np.unravel_index(((detail + 1) * (1 - off_centre)).argmax(), detail.shape)
    return float(xs[column]), float(ys[row])


def _detail(pixels: NDArray[np.uint8]) -> NDArray[np.float64]:
    """One value for each 2×2 block. Level and upright edges look alike under every method."""
    values = pixels.astype(np.float64)
    if values.shape[2] in (2, 4):
        values[..., :-1] *= values[..., -1:] / 255
    across, down = np.diff(values, axis=1), np.diff(values, axis=0)
    across = np.abs(across[1:] + across[:-1]).max(axis=2)
    down = np.abs(down[:, 1:] + down[:, :-1]).max(axis=2)
    # The power prefers a few clear edges to much faint texture.
    detail: NDArray[np.float64] = (np.minimum(across, down) + np.maximum(across, down) / 8) ** 1.5
    return detail
