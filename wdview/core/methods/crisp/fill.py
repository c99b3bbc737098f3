"""Crisp, step 5: give each result pixel to the source pixel whose part of the cell it lies in.

Both kernels start from nearest neighbour, and then visit only the cells that have outlines.
A place on the left or top side of a cell belongs to two cells, so only the crack there decides it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdview.core.kernels.jit import kernel, step
from wdview.core.methods.crisp.curves import (
    CURVES,
    CUT,
    DIVIDER,
    FIRST,
    NODE,
    REST,
    SECOND,
    SECOND_CUT,
    Cells,
    Curve,
    Owners,
    curve_of,
    leftness,
)
from wdview.core.methods.crisp.links import Floats, as_int, corner_pixel
from wdview.core.patch import Planes
from wdview.core.tiles.tile import Picks

_TIE = 1e-6  # a place this near an outline is on it, and goes to the darker side


class Samples(NamedTuple):
    """Where the result pixels of one axis lie in the window."""

    starts: NDArray[np.uintp]  # the first pixel of each cell
    places: Floats  # each pixel's place in its cell, from −½ up to ½
    nearest: NDArray[np.uintp]  # each pixel's source pixel
    size: float  # of a pixel


@step
def _side(node: int, px: float, py: float) -> tuple[int, int, float]:
    """For a place on a cell's side: the crack, the corner across it from corner 3, the place."""
    return (2 * node + 1, 2, py) if px == -0.5 else (2 * node, 0, px)


@step
def _corner_keys(keys: Floats, node: int, width: int) -> tuple[float, float, float, float]:
    return keys[node + 1], keys[node + width + 1], keys[node + width], keys[node]


@step
def _near_key(keys: tuple[float, float, float, float], px: float, py: float) -> float:
    upper, lower = keys[0] if px >= 0 else keys[3], keys[1] if px >= 0 else keys[2]
    return lower if py >= 0 else upper


@step
def _claims(own: Owners, cut: float, other: float, half: float) -> int:
    """A bit for each corner whose part touches a place, given its leftness of the three curves."""
    is_cut, is_rest = as_int(cut > -_TIE), as_int(max(cut, other) < _TIE)
    claims = as_int(other > -_TIE) << own[SECOND_CUT]
    if half > -_TIE:
        claims |= is_cut << own[CUT] | is_rest << own[REST]
    if half < _TIE:
        claims |= is_cut << own[CUT + 1] | is_rest << own[REST + 1]
    return int(claims)


@step
def _darkest(keys: tuple[float, float, float, float], claims: int) -> tuple[int, float]:
    corner, darkest = 0, np.inf
    for k in range(4):
        if claims >> k & 1 and keys[k] < darkest:
            corner, darkest = k, keys[k]
    return corner, darkest


@kernel
def pick_cells(cells: Cells, x: Samples, y: Samples, picks: Picks) -> None:
    for j in range(len(y.nearest)):
        line, row_bits = picks[j], np.int32(y.nearest[j]) << 16
        for i in range(len(x.nearest)):
            line[i] = row_bits | np.int32(x.nearest[i])
    _pick_outlines(cells, x, y, picks)


@step
def _pick_outlines(cells: Cells, x: Samples, y: Samples, picks: Picks) -> None:
    for cell in range(len(cells.owners)):
        own, curves = cells.owners[cell], cells.curves[cell]
        node = as_int(own[NODE])
        top, left = divmod(node, cells.width)
        keys, first = _corner_keys(cells.keys, node, cells.width), curve_of(curves[FIRST])
        is_simple = own[CURVES] == 1 << FIRST
        inner, outer = (own[CUT], keys[own[CUT]]), (own[REST], keys[own[REST]])
        for j in range(y.starts[top], y.starts[top + 1]):
            for i in range(x.starts[left], x.starts[left + 1]):
                px, py = x.places[i], y.places[j]
                cut = leftness(first, px, py)[0]
                if px == -0.5 or py == -0.5:
                    crack, far, place = _side(node, px, py)
                    if keys[far] == keys[3]:
                        continue
                    beyond = place - cells.offsets[crack]
                    corner, key = _darkest(keys, (beyond > -_TIE) << far | (beyond < _TIE) << 3)
                elif is_simple and abs(cut) > _TIE:
                    corner, key = inner if cut > 0 else outer
                else:
                    other, half = -1.0, 1.0
                    if own[CURVES] >> SECOND & 1:
                        other = leftness(curve_of(curves[SECOND]), px, py)[0]
                    if own[CURVES] >> DIVIDER & 1:
                        half = leftness(curve_of(curves[DIVIDER]), px, py)[0]
                    corner, key = _darkest(keys, _claims(own, cut, other, half))
                # Of two palette entries with one colour, each keeps its own pixels.
                if key != _near_key(keys, px, py):
                    picks[j, i] = corner_pixel(top << 16 | left, corner, 1 << 16)


@step
def _share(value: float, change_x: float, change_y: float) -> float:
    """The part of a pixel in which a value is positive, given its change across the pixel.

    It comes in 256ths, so that products of shares are exact and a mirrored sprite rounds alike.
    """
    squared = change_x * change_x + change_y * change_y
    if 4 * value * value >= squared:
        return 1.0 if value > 0 else 0.0
    return float(0.5 + np.rint(value / np.sqrt(squared) * 256) / 256)


@step
def _left_share(curve: Curve, px: float, py: float, width: float, height: float) -> float:
    value, slope = leftness(curve, px, py)
    hx, hy = curve[2], curve[3]
    return _share(value, (slope * hx + hy) * width, (slope * hy - hx) * height)


@step
def _share_out(own: Owners, cut: float, other: float, half: float, shares: Floats) -> None:
    """Set each corner's share of a pixel, given the shares left of the three curves."""
    excess = max(cut + other - 1, 0) / 2
    cut, other = cut - excess, other - excess
    shares[0] = shares[1] = shares[2] = shares[3] = 0
    shares[own[SECOND_CUT]] = other
    for part, share in (CUT, cut), (REST, 1 - (cut + other)):
        shares[own[part]] += share * half
        shares[own[part + 1]] += share * (1 - half)


@kernel
def blend_cells(cells: Cells, x: Samples, y: Samples, source: Planes, out: Planes) -> None:
    for channel in range(len(source)):
        for j in range(len(y.nearest)):
            line, target = source[channel, y.nearest[j]], out[channel, j]
            if j and y.nearest[j] == y.nearest[j - 1]:
                above = out[channel, j - 1]
                for i in range(len(x.nearest)):
                    target[i] = above[i]
            else:
                for i in range(len(x.nearest)):
                    target[i] = line[x.nearest[i]]
    _blend_outlines(cells, x, y, source, np.empty(4), out)


@step
def _blend_outlines(
    cells: Cells, x: Samples, y: Samples, source: Planes, shares: Floats, out: Planes
) -> None:
    for cell in range(len(cells.owners)):
        own, curves = cells.owners[cell], cells.curves[cell]
        node = as_int(own[NODE])
        top, left = divmod(node, cells.width)
        keys, first = _corner_keys(cells.keys, node, cells.width), curve_of(curves[FIRST])
        inner, outer = keys[own[CUT]], keys[own[REST]]
        for j in range(y.starts[top], y.starts[top + 1]):
            for i in range(x.starts[left], x.starts[left + 1]):
                px, py = x.places[i], y.places[j]
                if px == -0.5 or py == -0.5:
                    crack, far, place = _side(node, px, py)
                    if px == py or keys[far] == keys[3]:
                        continue
                    across, along = (y.size, x.size) if crack & 1 else (x.size, y.size)
                    beyond, slope = place - cells.offsets[crack], cells.slopes[crack]
                    shares[0] = shares[1] = shares[2] = 0
                    shares[far] = _share(beyond, across, slope * along)
                    shares[3] = 1 - shares[far]
                else:
                    cut, other, half = _left_share(first, px, py, x.size, y.size), 0.0, 1.0
                    if own[CURVES] >> SECOND & 1:
                        other = _left_share(curve_of(curves[SECOND]), px, py, x.size, y.size)
                    if own[CURVES] >> DIVIDER & 1:
                        half = _left_share(curve_of(curves[DIVIDER]), px, py, x.size, y.size)
                    whole = inner if cut == 1 else outer if cut == 0 else np.nan
                    if whole == _near_key(keys, px, py) and other == 0 and half == 1:
                        continue
                    _share_out(own, cut, other, half, shares)
                for channel in range(len(source)):
                    upper, lower = source[channel, top, left:], source[channel, top + 1, left:]
                    falling = shares[3] * upper[0] + shares[1] * lower[1]
                    out[channel, j, i] = falling + (shares[0] * upper[1] + shares[2] * lower[0])
