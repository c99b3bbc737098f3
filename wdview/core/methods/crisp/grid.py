"""The terms that all of Crisp's steps share.

A *crack* is the side that two unequal pixels share, and a *node* is a pixel corner. Pixels are
numbered along the rows. Pixel n gives its number to the node at its lower right, to crack 2n at
its right and to crack 2n + 1 below it. The sides and corners around a node count clockwise:

    corner 3   side 0   corner 0
    side 3      node    side 1
    corner 2   side 2   corner 1

A *heading* is the side by which an outline leaves a node. A *cell* is the unit square around a
node, whose corners are four pixel centres.
"""

import numpy as np
from numpy.typing import NDArray

from wdview.core.kernels.scalar import scalar

Bits = NDArray[np.int16]
Numbers = NDArray[np.int32]

# A pixel's `alike` has a bit for each neighbour of its own colour.
UP, RIGHT, DOWN, LEFT, UP_RIGHT, DOWN_RIGHT, DOWN_LEFT, UP_LEFT = (1 << bit for bit in range(8))
BESIDE, DIAGONAL = 0x0F, 0xF0
CHECKER = 0x100  # its node has two colours, each on one diagonal

# A pixel's `marks`. Where two are named together, the second is for the crack below the pixel.
UNTRACED = 1  # and 2: there is a crack at its right, which no outline has taken yet
DITHER = 4  # and 8: that crack is part of a checkerboard
LONE = 16  # no neighbour has its colour
SPECK = 64  # it touches its own colour by one corner at most
DOT = 32  # it is lone, and lighter or darker than all four beside it

# A node's `links` has two bits for each side: the side that it is joined to, or itself if none.
UNLINKED = 0b11100100
NECK = 0x100  # a thin stroke passes through it, from corner to corner
TEE = 0x200  # three cracks meet, and the *stem* ends on the outline of the other two
FOUR = 0x400  # four cracks meet
STEM_SHIFT = 12  # where the stem's side is kept

FRAME = 5  # linking a node looks at pixels this far off, so the outermost nodes stay unlinked


@scalar
def corner_pixel(node: int, corner: int, width: int) -> int:
    corner &= 3
    return node + (0b0011 >> corner & 1) + width * (0b0110 >> corner & 1)


@scalar
def crack_at(node: int, side: int, width: int) -> int:
    return 2 * (node + (side == 1) + width * (side == 2)) + (side & 1)


@scalar
def unit_x(heading: int) -> int:
    return (heading == 1) - (heading == 3)


@scalar
def unit_y(heading: int) -> int:
    return (heading == 2) - (heading == 0)
