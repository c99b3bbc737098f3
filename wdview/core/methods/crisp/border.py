"""What lies past a border that repeats its edge pixels.

Repeating them would turn every slope that leaves the picture at right angles, and so put a pedestal
under each sprite that touches the border. Crisp carries each slope on for one more row instead, and
closes the dots of dither. Its outlines stop there.
"""

from typing import Any

import numpy as np

from wdview.core.geometry import Rect
from wdview.core.kernels.jit import kernel
from wdview.core.kernels.scalar import Pointer, scalar
from wdview.core.methods.crisp.grid import FRAME, Numbers
from wdview.core.methods.flat_colours import Keys

_LONGEST_STEP = 4  # a shallower slope is taken to run along the border
# A pixel alone on the border may be a dot, or a notch in a sprite, and is repeated as it is. Among
# other dots it is dither, and is closed.
_JOINED, _ALONE, _DOT = range(3)


def stand_ins(keys: Keys, picture: Rect) -> tuple[Numbers, Numbers]:
    """Pixels outside `picture`, and for each the pixel on its border whose colour it should take.

    Both are numbered along the rows of `keys`. Only the sides that lie `FRAME` inside it count.
    """
    height, width = keys.shape
    # The kernel looks one pixel past each end of a side.
    left, top, right, bottom = picture.clipped(Rect(1, 1, width - 1, height - 1))
    first_row, last_row = top * width + left, (bottom - 1) * width + left
    sides = {
        "top": (top == FRAME, first_row, right - left, 1, width),
        "bottom": (bottom == height - FRAME, last_row, right - left, 1, -width),
        "left": (left == FRAME, first_row, bottom - top, width, 1),
        "right": (right == width - FRAME, first_row + right - left - 1, bottom - top, width, -1),
    }
    outside, inside, found = [np.empty(0, np.int32)], [np.empty(0, np.int32)], {}
    rings = np.arange(1, FRAME + 1, dtype=np.int32)[:, None]
    for name, (is_border, start, length, along, inward) in sides.items():
        if is_border:
            found[name] = sources = np.empty(length, np.int32)
            if _carry_on(keys, start, along, inward, length, sources):
                changed = np.flatnonzero(sources >= 0)
                outside.append((start + along * changed - inward * rings).ravel())
                inside.append(np.tile(sources[changed], FRAME))
    # Past a corner lies what lies past both of its sides, unless a diagonal line leaves there.
    for across, y, end_y, dy in ("top", 0, 0, 1), ("bottom", bottom, -1, -1):
        for down, x, end_x, dx in ("left", 0, 0, 1), ("right", right, -1, -1):
            if across in found and down in found:
                one, other = found[across][end_x], found[down][end_y]
                row, column = (y or top) + end_y, (x or left) + end_x
                corner = keys[row, column]
                is_line = (
                    corner == keys[row + 3 * dy, column + 3 * dx] == keys[row + dy, column + dx]
                )
                if min(one, other) >= 0 and keys.flat[one] == keys.flat[other] and not is_line:
                    outside.append(((y + rings - 1) * width + (x + rings.T - 1)).ravel())
                    inside.append(np.full(FRAME * FRAME, one))
    return np.concatenate(outside, dtype=np.int32), np.concatenate(inside, dtype=np.int32)


@scalar
def _kind(keys: Pointer, pixel: int, along: int, inward: int, before: int, after: int) -> int:
    """`before` and `after` count the pixels of the border on this one's two sides."""
    key, is_dither = keys[pixel], False
    if keys[pixel + inward] == key:
        return _JOINED
    for stride, room in (-along, before), (along, after):
        line = 0
        while line < min(room, 3) and keys[pixel + (line + 1) * (stride + inward)] == key:
            line += 1
        if line == 3 or (room > 0 and keys[pixel + stride] == key):
            return _JOINED
    for stride, room in (-along, before), (along, after), (inward, FRAME):
        for distance in range(2, min(room, FRAME), 2):
            other = pixel + distance * stride
            is_dither |= keys[other] == key != keys[other + stride] == keys[other - stride]
    # One pixel in a corner is the cut corner of a box.
    return _DOT if is_dither else _ALONE if min(before, after) else _JOINED


@scalar
def _slope_distance(keys: Pointer, pixel: int, stride: int, inward: int, room: int) -> int:
    """How far off another colour begins, if the pixel's own is that much wider in the next row."""
    key, distance = keys[pixel], 1
    while distance < min(room, _LONGEST_STEP) and keys[pixel + distance * stride] == key:
        distance += 1
    beside, step = pixel + distance * stride, 0
    other, room = keys[beside if distance <= room else pixel], room - distance
    if other == key:
        return 0
    while step <= min(room, _LONGEST_STEP):
        if keys[beside + step * stride] != other or keys[beside + step * stride + inward] != key:
            break
        step += 1
    # The other colour must go on in the next row, or it is a block that lies along the border.
    goes_on = step <= room and keys[beside + step * stride + inward] == other
    if not (distance <= step <= _LONGEST_STEP and (goes_on or room == 0)):
        return 0
    # Where two colours cross by their corners, the thin one is a line and the other is ground.
    below = beside + inward
    is_solid = keys[below + stride] == keys[below + inward] == keys[below + stride + inward] == key
    if room == 0:  # at a corner of the picture, where only this side shows which it is
        is_solid = keys[pixel - stride + inward] == key
    return 0 if keys[below - stride] == other and is_solid else distance


@scalar
def _carry_along(
    keys: Pointer, start: int, along: int, inward: int, length: int, sources: Pointer
) -> int:
    """For each pixel of one side: the one whose colour lies past it, or −1. Returns their count."""
    last, count = length - 1, 0
    for n in range(last + 1):
        pixel, found, nearest = start + n * along, -1, _LONGEST_STEP
        kind = _kind(keys, pixel, along, inward, n, last - n)
        for sign, room in (-1, n), (1, last - n):
            distance = _slope_distance(keys, pixel, sign * along, inward, room)
            distance = distance if kind == _JOINED else min(room, 1) if kind == _DOT else 0
            if not 0 < distance <= nearest:
                continue
            m, beside = n + sign * distance, pixel + sign * distance * along
            is_better = found < 0 or distance < nearest or keys[beside] < keys[found]
            if is_better and _kind(keys, beside, along, inward, m, last - m) < max(kind, _ALONE):
                found, nearest = beside, distance
        sources[n] = found
        count += found >= 0
    return count


@kernel
def _carry_on(*arguments: Any) -> int:
    return _carry_along(*arguments)
