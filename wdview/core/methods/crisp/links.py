"""Crisp, step 1: join the borders between unequal pixels into outlines.

A *crack* is the side that two unequal pixels share, and a *node* is a pixel corner. Pixels are
numbered along the rows. Pixel n gives its number to the node at its lower right, to crack 2n at
its right and to crack 2n + 1 below it. The sides and corners around a node count clockwise:

    corner 3   side 0   corner 0
    side 3      node    side 1
    corner 2   side 2   corner 1

A *way* is a crack with a direction, ``2·crack + (1 if down or right else 0)``, so that its two
low bits are its heading. The result is the way that follows each way, or `END`.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from wdview.core.kernels.jit import kernel, step
from wdview.core.methods.crisp.diagonals import lean_of
from wdview.core.methods.flat_colours import keys_of
from wdview.core.patch import Patch, Planes

END = -1
# Marks on a way. The first two stand on a crack's even way, for the whole crack.
DITHER = 1  # it is part of a checkerboard
DOT = 2  # it bounds a lone pixel that is lighter, or darker, than all four beside it
LONE = 4  # the pixel on the side that the way's lowest bit names has no neighbour of its colour
NECK = 8  # it runs into a node at which two pixels of one colour are joined by their corners

Ways = NDArray[np.int32]
Floats = NDArray[np.float64]
Flags = NDArray[np.uint8]

# In a kernel, `int` would leave an int32 as it is.
as_int = cast(Callable[[Any], int], np.intp)


class Links(NamedTuple):
    width: int
    keys: Floats  # of each pixel's colour
    following: Ways
    marks: Flags
    cracks: Ways  # in rising order


def link(levels: Patch, beta: float) -> Links:
    """Link the nodes of a window, but for the outer three, which lack neighbours."""
    keys, width = keys_of(levels).ravel(), levels.rect.width
    following, marks = np.full(4 * len(keys), END, np.int32), np.zeros(4 * len(keys), np.uint8)
    colours = np.empty((len(keys), 4), np.float32)
    _link(levels.planes, lean_of(levels, beta), colours, width, keys, following, marks)
    return Links(width, keys, following, marks, _cracks(keys, width))


@kernel
def _cracks(keys: Floats, width: int) -> Ways:
    found, count = np.empty(2 * len(keys), np.int32), 0
    for n in range(len(keys) - width):
        found[count] = 2 * n
        count += keys[n] != keys[n + 1]
        found[count] = 2 * n + 1
        count += keys[n] != keys[n + width]
    return found[:count]


@step
def corner_pixel(node: int, corner: int, width: int) -> int:
    corner &= 3
    return node + (corner < 2) + width * (0 < corner < 3)


@step
def way_out(node: int, side: int, width: int) -> int:
    """The way that leaves a node by `side`. Flip its lowest bit for the way in."""
    side &= 3
    return 4 * (node + (side == 1) + width * (side == 2)) + (0x2130 >> 4 * side & 3)


@step
def _join(following: Ways, node: int, first: int, second: int, width: int) -> None:
    one, other = way_out(node, first, width), way_out(node, second, width)
    following[one ^ 1], following[other ^ 1] = other, one


@step
def _contrast(colours: Planes, p: int, q: int) -> float:
    """Green counts most, as for the eye; alpha more still, so that the silhouette comes first."""
    i, j = np.uintp(p), np.uintp(q)
    red, green = abs(colours[i, 0] - colours[j, 0]), abs(colours[i, 1] - colours[j, 1])
    blue, alpha = abs(colours[i, 2] - colours[j, 2]), abs(colours[i, 3] - colours[j, 3])
    return float(3 * red + 5 * green + 2 * blue + 12 * alpha)


@step
def _is_checker(keys: Floats, node: int, width: int) -> bool:
    a, b = keys[node], keys[node + 1]
    return bool(a != b and a == keys[node + width + 1] and b == keys[node + width])


@step
def _is_dither(keys: Floats, node: int, width: int) -> bool:
    """Tell dither from diagonal lines, whose nodes are checkers too.

    It has three checkers in a row, or more of them nearby than two crossing lines have, or four in
    a block that is not a crossing: fewer than three lines lead away from it.
    """
    if not _is_checker(keys, node, width):
        return False
    near = count = 0  # a bit for each of the 5×5 nodes around, with rows 8 bits apart
    for dy in range(5):
        for dx in range(5):
            found = _is_checker(keys, node + (dy - 2) * width + dx - 2, width)
            near, count = near | found << 8 * dy + dx, count + found
    in_row, in_column = near & near >> 1 & near >> 2, near & near >> 8 & near >> 16
    if count > 9 or in_row & 0x070000 or in_column & 0x040404:
        return True
    for shift in 0, 1, 8, 9:
        around = near >> shift
        arms = (around & 1) + (around >> 3 & 1) + (around >> 24 & 1) + (around >> 27 & 1)
        if around & 0x060600 == 0x060600 and arms < 3:
            return True
    return False


@step
def _pin(keys: Floats, node: int, width: int, marks: Flags) -> None:
    """Mark every crack between the checker's two colours, all round its four pixels."""
    low, high = min(keys[node], keys[node + 1]), max(keys[node], keys[node + 1])
    for axis in range(2):
        across, along = (width, 1) if axis else (1, width)
        for i in range(6):
            p = node + (i // 2 - 1) * across + i % 2 * along
            if min(keys[p], keys[p + across]) == low and max(keys[p], keys[p + across]) == high:
                marks[4 * p + 2 * axis] |= DITHER


@step
def _mark_if_lone(keys: Floats, pixel: int, width: int, marks: Flags) -> None:
    """Mark the four cracks around a pixel, unless a diagonal neighbour has its colour."""
    for diagonal in -width - 1, -width + 1, width - 1, width + 1:
        if keys[pixel + diagonal] == keys[pixel]:
            return
    above, below, key = keys[pixel - width], keys[pixel + width], keys[pixel]
    left, right = keys[pixel - 1], keys[pixel + 1]
    stands_out = key < min(above, below, left, right) or key > max(above, below, left, right)
    for way in 4 * pixel, 4 * pixel + 2, 4 * (pixel - 1) + 1, 4 * (pixel - width) + 3:
        marks[way] |= LONE
        marks[way & ~1] |= DOT * stands_out


@step
def _rarer_diagonal(keys: Floats, node: int, width: int) -> int:
    """By how many of the pixels nearby the rising pair's colours outnumber the falling pair's."""
    a, b, c, d = keys[node], keys[node + 1], keys[node + width], keys[node + width + 1]
    surplus = 0
    for dy in range(-2, 4):
        for dx in range(-2, 4):
            key = keys[node + dy * width + dx]
            weight = 3 if -1 <= dx <= 2 and -1 <= dy <= 2 else 1
            surplus += weight * (int((key == b) | (key == c)) - int((key == a) | (key == d)))
    return surplus


@step
def _bridge(colours: Planes, keys: Floats, node: int, width: int, lean: float) -> int:
    """Where four cracks meet: 1 to join the falling pair of pixels, −1 the rising, 0 neither."""
    a, b, c, d = node, node + 1, node + width, node + width + 1
    falling, rising = _contrast(colours, a, d), _contrast(colours, b, c)
    across = min(
        min(_contrast(colours, a, b), _contrast(colours, c, d)),
        min(_contrast(colours, a, c), _contrast(colours, b, d)),
    )
    if 2 * max(falling, rising) < across:  # both could be joined: a line is the rarer colour
        vote = _rarer_diagonal(keys, node, width) / 6 + 0.75 * lean
    elif falling == 0 or rising == 0:
        vote = 1.0 if falling == 0 else -1.0
    else:
        vote = 0.6 * (lean + (rising - falling) / (rising + falling))
    return int(vote > 0.4) - int(vote < -0.4)


@step
def _cost_of_cutting(colours: Planes, cut: int, beside: int, above: int, lean: float) -> float:
    """At a T whose bar has `above` over `cut` and `beside`: the cost of turning around `cut`.

    It is the contrast of the crack that is left out, and less where `cut` is on a staircase.
    """
    outward, downward = above + cut - beside, beside + cut - above
    stairs = int(_contrast(colours, outward, cut) < _contrast(colours, outward, above))
    stairs += int(_contrast(colours, downward, cut) < _contrast(colours, downward, beside))
    return _contrast(colours, above, beside) * (2.5, 0.9, 0.5)[stairs] * (1 - 0.4 * lean)


@step
def _stem(colours: Planes, node: int, missing: int, width: int, lean: float) -> int:
    """Where three cracks meet: the side whose crack ends on the outline of the other two."""
    p, q = corner_pixel(node, missing + 3, width), corner_pixel(node, missing, width)
    r, s = corner_pixel(node, missing + 2, width), corner_pixel(node, missing + 1, width)
    lean = -lean if missing & 1 else lean
    around_r = _cost_of_cutting(colours, r, s, p, lean)
    around_s = _cost_of_cutting(colours, s, r, q, -lean)
    if around_r == around_s or _contrast(colours, r, s) <= min(around_r, around_s):
        return missing + 2
    return missing + 1 if around_r < around_s else missing + 3


@kernel
def _link(
    levels: Planes,
    leans: Planes,
    colours: Planes,
    width: int,
    keys: Floats,
    following: Ways,
    marks: Flags,
) -> None:
    height = levels.shape[1]
    for y in range(height):
        for x in range(width):
            for channel in range(4):
                colours[np.uintp(y * width + x), channel] = levels[channel, y, x]
    for y in range(2, height - 3):
        for x in range(2, width - 3):
            node = y * width + x
            a, b, c, d = keys[node], keys[node + 1], keys[node + width], keys[node + width + 1]
            sides = int(a != b) | int(b != d) << 1 | int(c != d) << 2 | int(a != c) << 3
            if sides == 0:
                continue
            if sides & 9 == 9 and a != keys[node - 1] and a != keys[node - width]:
                _mark_if_lone(keys, node, width, marks)
            lean = leans[0, y, x]
            if sides == 15:
                if _is_dither(keys, node, width):
                    _pin(keys, node, width, marks)
                    bridge = 0
                else:
                    bridge = _bridge(colours, keys, node, width, lean)
                if (bridge == 1 and a == d) or (bridge == -1 and b == c):
                    for side in range(4):
                        marks[way_out(node, side, width) ^ 1] |= NECK
                _join(following, node, 0, 2 - bridge, width)
                _join(following, node, 2 if bridge else 1, 3 if bridge >= 0 else 1, width)
                continue
            for missing in range(4):
                if sides == 15 ^ 1 << missing:
                    sides ^= 1 << (_stem(colours, node, missing, width, lean) & 3)
                    break
            first = 0 if sides & 1 else 1 if sides & 2 else 2
            _join(following, node, first, 3 if sides & 8 else 2 if sides & 4 else 1, width)
