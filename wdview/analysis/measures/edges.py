"""Where a source image has edges that are long and even enough to be judged.

Flat edges are followed column by column, and steep ones row by row, by the same code: `u` runs
along the edge and `v` across it. An edge is a chain of *links*, each one source pixel long. A
*middle* is a link with no corner in the four links to each side of it.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdview.analysis.measures.stretches import SHARED_BY, SHORTEST, Floats, Ints, grow
from wdview.core.geometry import Rect
from wdview.core.kernels.jit import kernel, step
from wdview.core.tiles.convert import Image, full_scale
from wdview.core.weno.passes import Channels

Colour = tuple[float, float, float, float]  # premultiplied, from 0 to 1

LEAST_STEP = 16 / 255  # between two neighbouring source pixels, for an edge
_RISE = 4  # source pixels across, at most, from a middle to the three links on each side
_RIM = 2  # source pixels at the image's border, where each method bends an edge in its own way
_SMALL_PIXELS = 1 << 21

# Columns of the table of links. A colour's product with `NORMAL`, less `LEVEL`, runs from −½ on
# one side of the edge to ½ on the other, and is 0 in the source at (`U`, `V`). `AREA` is the `v` of
# the sharp edge that would cover the pixels as they are covered.
U, V, AREA, LEVEL, NORMAL = range(5)
_FIELDS = NORMAL + 4


class Edges(NamedTuple):
    places: NDArray[np.float32]  # (u, v) of every link, also of edges too short to have a middle
    links: Floats  # of the long edges, chain after chain
    middles: Ints  # rows of `links`
    stretches: Ints  # for each middle, the half-open range of links that is judged with it
    straight: Floats  # for each middle, its stretch's slope if that is a line, or NaN

    def slopes(self) -> Floats:
        """At each middle."""
        after, before = (self.links[self.middles + way * SHORTEST, AREA] for way in (1, -1))
        return np.asarray((after - before) / (2 * SHORTEST))

    def contrasts(self) -> Floats:
        """At each middle, the distance between the colours of its two sides."""
        return np.asarray(1 / np.linalg.norm(self.links[self.middles, NORMAL:], axis=1))


def find_edges(source: Image, around: Rect, longest: int) -> tuple[Edges, ...]:
    """Find at least the edges within `around`: the flat ones, and the steep ones.

    A stretch reaches at most `longest` links to each side.
    """
    height, width, _ = source.shape
    inside = Rect(0, 0, width, height).grown(-_RIM)
    window = around.grown(longest + SHARED_BY + 5).clipped(inside)
    if window.empty:
        none = np.empty((0, 2), np.int32)
        places, middles = none.astype(np.float32), np.empty(0, np.int32)
        return (Edges(places, np.empty((0, _FIELDS)), middles, none, np.empty(0)),) * 2
    part = source[window.grown(_RIM).slices]
    find = _remembered if window.width * window.height <= _SMALL_PIXELS else _last_large
    return find(part.tobytes(), part.dtype, part.shape[2], window, longest)


def _edges_in(
    data: bytes, dtype: np.dtype[Any], channels: int, window: Rect, longest: int
) -> tuple[Edges, ...]:
    """`data` is the pixels of `window` and its rim."""
    pixels, found = np.frombuffer(data, dtype), []
    for steep in False, True:
        every, grid = _find_links(pixels, (0,) * channels, 1 / full_scale(pixels), *window, steep)
        joints = _join(every, grid, window.left, window.top, steep)
        order, middles = _in_chains(joints, _find_middles(every, joints))
        links = every[order]
        stretches, straight = grow(links[:, U].copy(), links[:, AREA].copy(), middles, longest)
        found.append(Edges(every[:, :2].astype(np.float32), links, middles, stretches, straight))
    return tuple(found)


# Every pane at every β, and every row of a ranking, asks about the same part of the same source.
_remembered = lru_cache(maxsize=4)(_edges_in)
_last_large = lru_cache(maxsize=1)(_edges_in)


@step
def colour_at(pixels: Any, at: int, channels: Channels, unit: float) -> Colour:
    i, one = np.uintp(at), np.uintp(1)
    alpha = 1.0 if len(channels) & 1 else pixels[np.uintp(at + len(channels) - 1)] * unit
    factor = unit * alpha
    red = pixels[i] * factor
    if len(channels) < 3:
        return red, red, red, alpha
    return red, pixels[i + one] * factor, pixels[i + one + one] * factor, alpha


@step
def minus(a: Colour, b: Colour) -> Colour:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]


@step
def dot(a: Colour, b: Colour) -> float:
    return (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3])


@step
def normal_of(links: Floats, n: int) -> Colour:
    return links[n, NORMAL], links[n, NORMAL + 1], links[n, NORMAL + 2], links[n, NORMAL + 3]


@kernel
def _find_links(
    pixels: Any,
    channels: Channels,
    unit: float,
    left: int,
    top: int,
    right: int,
    bottom: int,
    steep: bool,
) -> tuple[Floats, Ints]:
    """Find where colour changes fastest from one pixel to the next across the edge.

    Returns the links, and for each pixel of the window the number of the link after it, or −1.
    """
    links = np.empty(((right - left) * (bottom - top), _FIELDS))
    grid = np.full((bottom - top, right - left), -1, np.int32)
    width = right - left + 2 * _RIM
    across, count = len(channels) * (1 if steep else width), 0
    for y in range(top, bottom):
        for x in range(left, right):
            at = ((y - top + _RIM) * width + x - left + _RIM) * len(channels)
            b, c = (
                colour_at(pixels, at, channels, unit),
                colour_at(pixels, at + across, channels, unit),
            )
            change = minus(c, b)
            size = dot(change, change)
            if size < 3 * LEAST_STEP**2:
                continue
            a = colour_at(pixels, at - across, channels, unit)
            d = colour_at(pixels, at + 2 * across, channels, unit)
            before, after = dot(minus(b, a), change), dot(minus(d, c), change)
            if before > size * 1.001 or after > size * 0.999:  # of equal steps, take the last
                continue
            # The two sides are one pixel further out, unless the colour turns back there.
            near, far = a if before > 0 else b, d if after > 0 else c
            span = minus(far, near)
            scale = 1 / dot(span, span)
            level = (dot(near, span) + dot(far, span)) / 2
            share = (level - dot(b, span)) / dot(change, span)
            links[count, U] = y if steep else x
            links[count, V] = (x if steep else y) + min(max(share, 0.0), 1.0)
            covered = (dot(b, span) + dot(c, span) - 2 * level) * scale
            links[count, AREA] = (x if steep else y) + 0.5 - covered
            links[count, LEVEL] = level * scale
            for k in range(4):
                links[count, NORMAL + k] = span[k] * scale
            grid[y - top, x - left] = count
            count += 1
    return links[:count], grid


@kernel
def _join(links: Floats, by_pixel: Ints, left: int, top: int, steep: bool) -> Ints:
    """The link before and the link after each, or −1: the nearest with like colours each side."""
    grid, u0, v0 = (by_pixel.T, top, left) if steep else (by_pixel[:, :], left, top)
    joints = np.full((len(links), 2), -1, np.int32)
    for n in range(len(links)):
        u, v, mine = int(links[n, U]) + 1 - u0, links[n, V], normal_of(links, n)
        if u >= grid.shape[1]:
            continue
        best, least = -1, 2.01
        for row in range(max(int(v) - v0 - 2, 0), min(int(v) - v0 + 3, len(grid))):
            other = grid[row, u]
            if other >= 0 and abs(links[other, V] - v) < least:
                theirs = normal_of(links, other)
                if dot(mine, theirs) > 0.6 * max(dot(mine, mine), dot(theirs, theirs)):
                    best, least = other, abs(links[other, V] - v)
        if best >= 0:
            rival = joints[best, 0]
            if rival < 0 or least < abs(links[best, V] - links[rival, V]):
                if rival >= 0:
                    joints[rival, 1] = -1
                joints[n, 1], joints[best, 0] = best, n
    return joints


@kernel
def _find_middles(links: Floats, joints: Ints) -> NDArray[np.bool_]:
    found = np.zeros(len(links), np.bool_)
    for n in range(len(links)):
        least, most, rise, whole = np.inf, -np.inf, 0.0, True
        for side in range(2):
            link, sign = n, 2 * side - 1
            for i in range(1, SHORTEST + 2):
                last, link = link, joints[link, side]
                if link < 0 or (i <= SHORTEST and abs(links[link, V] - links[n, V]) > _RISE):
                    whole = False
                    break
                slope = sign * (links[link, V] - links[last, V])
                least, most = min(least, slope), max(most, slope)
                if i <= SHORTEST:
                    rise += slope
            if not whole:
                break
        if whole and most - least < 2.2 * (1 + most * least):  # it turns by less than 65°
            found[n] = abs(rise) < 2 * SHORTEST + 0.25
    return found


@kernel
def _in_chains(joints: Ints, is_middle: NDArray[np.bool_]) -> tuple[Ints, Ints]:
    """The links of the chains that have a middle, in order, and the middles' places among them."""
    order, middles = np.empty(len(joints), np.int32), np.empty(len(joints), np.int32)
    count = found = 0
    for head in range(len(joints)):
        if joints[head, 0] >= 0:
            continue
        link, start, before = head, count, found
        while link >= 0:
            if is_middle[link]:
                middles[found] = count
                found += 1
            order[count], count, link = link, count + 1, joints[link, 1]
        if found == before:
            count = start
    return order[:count], middles[:found].copy()
