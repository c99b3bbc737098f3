"""Telling dither from diagonal lines, which also join pixels by their corners."""

from wdview.core.kernels.scalar import Pointer, scalar
from wdview.core.methods.crisp.grid import BESIDE, CHECKER, DIAGONAL, DITHER, corner_pixel


@scalar
def is_speck(alike: int) -> bool:
    """Whether a pixel touches its own colour by one corner at most."""
    alike &= BESIDE | DIAGONAL
    return alike & (alike - 1 | BESIDE) == 0


@scalar
def _is_star(keys: Pointer, alike: Pointer, centre: int, width: int) -> bool:
    """Whether a pixel is the middle of ⁙, or of a part of it that lies among other dots."""
    if alike[centre] & BESIDE:
        return False
    evidence = 0
    for corner in range(4):
        dx, dy = 1 - (corner & 2), width if 0 < corner < 3 else -width
        point = centre + dx + dy
        if keys[point] == keys[centre]:
            if not is_speck(alike[point]):
                return False
            evidence += 1
            for further in point + 2 * dx, point + 2 * dy:
                evidence += 2 * ((keys[further] == keys[centre]) & is_speck(alike[further]))
    return evidence > 2


@scalar
def ground_between_dots(keys: Pointer, alike: Pointer, node: int, width: int) -> int:
    """At a checker in sparse dither: 1 if the falling pair is the ground, −1 if the rising is.

    Its dots are kept apart, and so come out in the same shape as the lone ones beside them.
    """
    stars = 0
    for corner in range(4):
        stars |= _is_star(keys, alike, corner_pixel(node, corner, width), width) << (corner & 1)
    return (stars & 1) - (stars >> 1)


@scalar
def is_checkerboard(alike: Pointer, node: int, width: int) -> bool:
    """Whether a checker is part of dense dither.

    That has three checkers in a row, or more of them nearby than two crossing lines have, or four
    in a block that is not a crossing: fewer than three lines lead away from it.
    """
    near = count = 0  # a bit for each of the 5×5 nodes around, with rows 8 bits apart
    for dy in range(5):
        for dx in range(5):
            found = (alike[node + (dy - 2) * width + dx - 2] & CHECKER) >> 8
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


@scalar
def pin_checker(keys: Pointer, node: int, width: int, marks: Pointer) -> None:
    """Mark every crack between the checker's two colours, all round its four pixels."""
    low, high = min(keys[node], keys[node + 1]), max(keys[node], keys[node + 1])
    for axis in range(2):
        across, along = (width, 1) if axis else (1, width)
        for i in range(6):
            p = node + ((i >> 1) - 1) * across + (i & 1) * along
            if min(keys[p], keys[p + across]) == low and max(keys[p], keys[p + across]) == high:
                marks[p] |= DITHER << axis
