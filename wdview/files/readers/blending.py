"""Blend modes, from the formulas of W3C Compositing and Blending Level 1.

Aseprite departs from them in two places, marked below and fitted to pictures that it exported.
In each mode, `b` is the backdrop's colour and `s` the source's: N×3, from 0 to 1.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from wdview.files.picture import Pixels, as_colour

_LUMA = np.array([0.3, 0.59, 0.11])
_STRIP_PIXELS = 1 << 18


def _quotient(above: Pixels, below: Pixels) -> Pixels:
    """At most 1, and 0 for 0/0."""
    result: Pixels = np.minimum(above / np.maximum(below, 1e-9), 1)
    return result


def _hard_light(b: Pixels, s: Pixels) -> Pixels:
    result: Pixels = np.where(s <= 0.5, 2 * b * s, 1 - 2 * (1 - b) * (1 - s))
    return result


def _soft_light(b: Pixels, s: Pixels) -> Pixels:
    d = np.where(b <= 0.25, ((16 * b - 12) * b + 4) * b, np.sqrt(b))
    result: Pixels = np.where(s <= 0.5, b - (1 - 2 * s) * b * (1 - b), b + (2 * s - 1) * (d - b))
    return result


def _with_luma(colour: Pixels, of: Pixels) -> Pixels:
    luma = (of @ _LUMA)[:, None]
    chroma = colour - (colour @ _LUMA)[:, None]
    room_below = _quotient(luma, -chroma.min(axis=1, keepdims=True))
    room_above = _quotient(1 - luma, chroma.max(axis=1, keepdims=True))
    result: Pixels = luma + chroma * np.minimum(room_below, room_above)
    return result


def _with_saturation(colour: Pixels, of: Pixels) -> Pixels:
    spread = _quotient(colour - colour.min(axis=1)[:, None], np.ptp(colour, axis=1)[:, None])
    result: Pixels = spread * np.ptp(of, axis=1)[:, None]
    # Where the W3C has 0, Aseprite leaves the first of two equal, lowest neighbours unchanged.
    red, green, blue = colour.T
    result[:, 0] = np.where((red == green) & (green < blue), red, result[:, 0])
    result[:, 1] = np.where((green == blue) & (green < red), green, result[:, 1])
    return result


# In the order of Aseprite's numbers. The last three are not in the W3C's list.
MODES: dict[str, Callable[[Pixels, Pixels], Pixels]] = {
    "normal": lambda b, s: s,
    "multiply": lambda b, s: b * s,
    "screen": lambda b, s: b + s - b * s,
    "overlay": lambda b, s: _hard_light(s, b),
    "darken": np.minimum,
    "lighten": np.maximum,
    "colour dodge": lambda b, s: _quotient(b, 1 - s),
    "colour burn": lambda b, s: 1 - _quotient(1 - b, s),
    "hard light": _hard_light,
    "soft light": _soft_light,
    "difference": lambda b, s: np.abs(b - s),
    "exclusion": lambda b, s: b + s - 2 * b * s,
    "hue": lambda b, s: _with_luma(_with_saturation(s, b), b),
    "saturation": lambda b, s: _with_luma(_with_saturation(b, s), b),
    "colour": lambda b, s: _with_luma(s, b),
    "luminosity": _with_luma,
    "addition": lambda b, s: np.minimum(b + s, 1),
    "subtract": lambda b, s: np.maximum(b - s, 0),
    "divide": _quotient,
}


def blend_onto(ground: NDArray[np.uint8], layer: Pixels, mode: str, opacity: int) -> None:
    """Draw `layer` on `ground`, in place. Both are H×W×4 or both H×W×2, with straight alpha."""
    rows = max(1, _STRIP_PIXELS // ground.shape[1])
    for top in range(0, len(ground), rows):
        under, over = ground[top : top + rows], layer[top : top + rows]
        mixed = over[..., -1] > 0
        if opacity == 255:
            covers = (over[..., -1] == 255) & (mode == "normal")
            copied = covers | (mixed & (under[..., -1] == 0))
            np.copyto(under, over, where=copied[..., None])
            mixed &= ~copied
        if mixed.any():
            backdrop, source = (as_colour(part[mixed][None])[0] / 255 for part in (under, over))
            result = _mix(backdrop, source, mode, opacity)
            under[mixed] = np.rint(255 * result[:, -ground.shape[2] :])


def _mix(backdrop: Pixels, source: Pixels, mode: str, opacity: int) -> Pixels:
    b, s = backdrop[:, :3], source[:, :3]
    alpha_b, alpha_s = backdrop[:, 3:], np.rint(source[:, 3:] * opacity) / 255
    alpha = alpha_s + alpha_b * (1 - alpha_s)
    weight = alpha_b + alpha_b * alpha_s * (1 - alpha_b)  # the W3C has the first term only
    s = s + weight * (MODES[mode](b, s) - s)
    return np.hstack([b + (s - b) * _quotient(alpha_s, alpha), alpha]).clip(0, 1)
