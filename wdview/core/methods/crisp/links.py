"""Crisp, step 1: decide at each node which cracks are joined. `grid` explains the terms."""

from typing import Any, NamedTuple

import numpy as np

from wdview.core.kernels.jit import kernel
from wdview.core.kernels.scalar import Pointer, scalar
from wdview.core.methods.crisp.dither import (
    ground_between_dots,
    is_checkerboard,
    is_speck,
    pin_checker,
)
from wdview.core.methods.crisp.grid import (
    CHECKER,
    DOT,
    DOWN,
    DOWN_LEFT,
    DOWN_RIGHT,
    FOUR,
    FRAME,
    LEFT,
    LONE,
    NECK,
    RIGHT,
    SPECK,
    STEM_SHIFT,
    TEE,
    UNLINKED,
    UP,
    UP_LEFT,
    UP_RIGHT,
    Bits,
)
from wdview.core.methods.crisp.junctions import bridge_of, shaded_stroke, stem_of
from wdview.core.methods.flat_colours import Colours


class Links(NamedTuple):
    links: Bits  # (rows, columns), for each node
    marks: Bits  # (rows, columns), for each pixel
    cracks: int  # how many there are


def _joining(*pairs: tuple[int, int]) -> int:
    other = {side: side for side in range(4)} | dict(pairs) | {b: a for a, b in pairs}
    return sum(joined << 2 * side for side, joined in other.items())


# By which sides have cracks: the links of a node with none or two, and else −1.
_PLAIN = np.full(16, -1, np.int16)
_PLAIN[0] = UNLINKED
for _a, _b in (0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3):
    _PLAIN[1 << _a | 1 << _b] = _joining((_a, _b))
_RISING, _CROSSING, _FALLING = (
    FOUR | _joining(*pairs) for pairs in (((0, 3), (1, 2)), ((0, 2), (1, 3)), ((0, 1), (2, 3)))
)


def link(colours: Colours, beta: float) -> Links:
    """Link the nodes of a window, but for its `FRAME`."""
    shape = colours.keys.shape
    links, (alike, marks) = np.full(shape, UNLINKED, np.int16), np.zeros((2, *shape), np.int16)
    cracks = _link(colours.levels, colours.keys, *shape, _PLAIN, beta, alike, links, marks)
    return Links(links, marks, cracks)


@scalar
def _compare(keys: Pointer, count: int, width: int, alike: Pointer, marks: Pointer) -> int:
    """Set `alike` and the first marks, and count the cracks."""
    cracks = 0
    for p in range(width + 1, count - width - 1):
        key = keys[p]
        bits = UP * (key == keys[p - width]) | DOWN * (key == keys[p + width])
        bits |= LEFT * (key == keys[p - 1]) | RIGHT * (key == keys[p + 1])
        bits |= UP_LEFT * (key == keys[p - width - 1]) | UP_RIGHT * (key == keys[p - width + 1])
        bits |= DOWN_LEFT * (key == keys[p + width - 1]) | DOWN_RIGHT * (key == keys[p + width + 1])
        is_checker = (bits & (RIGHT | DOWN_RIGHT) == DOWN_RIGHT) & (keys[p + 1] == keys[p + width])
        alike[p] = bits | CHECKER * is_checker
        marks[p] = (
            SPECK * is_speck(bits) | ~bits >> 1 & 3
        )  # RIGHT and DOWN become the two bits of UNTRACED
        cracks += (~bits >> 1 & 1) + (~bits >> 2 & 1)
    return cracks


@scalar
def _mark_lone(keys: Pointer, p: int, width: int, marks: Pointer) -> None:
    above, below, left, right = keys[p - width], keys[p + width], keys[p - 1], keys[p + 1]
    is_between = min(above, below, left, right) < keys[p] < max(above, below, left, right)
    marks[p] |= LONE if is_between else LONE | DOT


@scalar
def _link_four(
    levels: Pointer,
    keys: Pointer,
    alike: Pointer,
    marks: Pointer,
    node: int,
    width: int,
    beta: float,
) -> int:
    a, b, c, d = node, node + 1, node + width, node + width + 1
    # Whether both pixels of a pair are the corners of blocks, which merely touch.
    solid_falling = (
        ~alike[a] & (UP | LEFT | UP_LEFT) | ~alike[d] & (DOWN | RIGHT | DOWN_RIGHT)
    ) == 0
    solid_rising = (
        ~alike[b] & (UP | RIGHT | UP_RIGHT) | ~alike[c] & (DOWN | LEFT | DOWN_LEFT)
    ) == 0
    bridge = 0
    if alike[node] & CHECKER:
        bridge = ground_between_dots(keys, alike, node, width)
        if bridge:
            return _FALLING if bridge > 0 else _RISING
        bridge = shaded_stroke(levels, node, width)
        if bridge == 0 and is_checkerboard(alike, node, width):
            pin_checker(keys, node, width, marks)
            return _CROSSING
    if solid_falling and solid_rising:
        return _CROSSING
    if bridge == 0:
        bridge = bridge_of(levels, keys, alike, node, width, beta)
    if bridge > 0:
        return _FALLING | NECK * (keys[a] == keys[d] and not solid_falling)
    if bridge < 0:
        return _RISING | NECK * (keys[b] == keys[c] and not solid_rising)
    return _CROSSING


@scalar
def _link_nodes(
    levels: Pointer,
    keys: Pointer,
    height: int,
    width: int,
    plain: Pointer,
    beta: float,
    alike: Pointer,
    links: Pointer,
    marks: Pointer,
) -> int:
    cracks = _compare(keys, height * width, width, alike, marks)
    for y in range(FRAME - 1, height - FRAME):
        for node in range(y * width + FRAME - 1, (y + 1) * width - FRAME):
            a, d = alike[node], alike[node + width + 1]
            sides = 15 ^ ((a & RIGHT) >> 1 | (d & UP) << 1 | (d & LEFT) >> 1 | (a & DOWN) << 1)
            links[node] = plain[sides]
            if a & 0xFF == 0:
                _mark_lone(keys, node, width, marks)
            if plain[sides] >= 0:
                continue
            if sides == 15:
                links[node] = _link_four(levels, keys, alike, marks, node, width, beta)
            else:
                missing = (sides == 13) + 2 * (sides == 11) + 3 * (sides == 7)
                stem = stem_of(levels, node, missing, width, beta)
                links[node] = plain[sides ^ 1 << stem] | TEE | stem << STEM_SHIFT
    return cracks


@kernel
def _link(*arguments: Any) -> int:
    return _link_nodes(*arguments)
