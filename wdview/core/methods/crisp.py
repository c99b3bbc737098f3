"""WD WENO Crisp: trace the outlines between flat colours, smooth them, and fill them again.

`crisp_links`, `crisp_outlines` and `crisp_curves` are the first three steps. This is the last:
each result pixel copies the source pixel whose part of the cell it lies in.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdview.core.geometry import Axis
from wdview.core.jit import kernel, step
from wdview.core.methods import crisp_curves as cc
from wdview.core.methods.crisp_curves import Curves, Owners, leftness, read_curve, shape_cells
from wdview.core.methods.crisp_links import Floats, Links, Ways, corner_pixel, link
from wdview.core.methods.crisp_outlines import Outlines, trace
from wdview.core.methods.flat_colours import levels_of
from wdview.core.patch import Patch, Planes
from wdview.core.registry import find_method
from wdview.core.tile import Picks, Tile


TIE = 1e-6  # a point this near an outline goes to the darker side


class Samples(NamedTuple):
    """Where the result pixels of one axis lie in the window."""

    starts: NDArray[np.int64]  # the first pixel of each cell
    places: Floats  # each pixel's place in its cell, from −½ up to ½
    nearest: NDArray[np.uintp]  # each pixel's source pixel
    size: float  # of a pixel


def pick(tile: Tile) -> Picks:
    links, outlines, curves, owners = _shapes(tile, tile.read())
    x, y = _samples(tile)
    picks = (y.nearest[:, None] << 16).astype(np.int32) | x.nearest.astype(np.int32)
    _pick(curves, owners, links.keys, outlines.offsets, tile.window.width, x, y, picks)
    return picks


def enlarge(tile: Tile) -> Patch:
    source = tile.read()
    links, outlines, curves, owners = _shapes(tile, source)
    x, y = _samples(tile)
    out = source.like(tile.rect)
    _fill_blocks(source.planes, x.nearest, y.nearest, out.planes)
    offsets, slopes, _ = outlines
    _blend(
        curves, owners, links.keys, offsets, slopes, links.width, x, y, source.planes, out.planes
    )
    return out


def _shapes(tile: Tile, source: Patch) -> tuple[Links, Outlines, Curves, Owners]:
    margin, beta = find_method("wd-weno-crisp").reach, tile.settings.beta
    links = link(levels_of(source), beta)
    outlines = trace(links, margin, beta)
    nodes = _busy_nodes(links.keys, links.width, margin)
    curves, owners = np.empty((len(nodes), 3, cc.FIELDS)), np.empty((len(nodes), 8), np.int32)
    shape_cells(nodes, links.keys, links.following, *outlines, links.width, curves, owners)
    return links, outlines, curves, owners


def _samples(tile: Tile) -> tuple[Samples, Samples]:
    def along(axis: Axis, start: int, stop: int, origin: int, end: int) -> Samples:
        a, b, c = axis.line
        cells, rest = np.divmod(a * np.arange(start, stop, dtype=np.int64) + b, c)
        nearest = (cells - origin + (2 * rest >= c)).astype(np.uintp)
        starts = np.searchsorted(cells, np.arange(origin, end))
        return Samples(starts, (2 * rest - c) / (2 * c), nearest, 1 / axis.scale)

    rect, window = tile.rect, tile.window
    return (
        along(tile.x, rect.left, rect.right, window.left, window.right),
        along(tile.y, rect.top, rect.bottom, window.top, window.bottom),
    )


@kernel
def _busy_nodes(keys: Floats, width: int, margin: int) -> Ways:
    """The nodes whose four pixels are not all of one colour."""
    found, count = np.empty(len(keys), np.int32), 0
    for y in range(margin, len(keys) // width - margin - 1):
        for n in range(y * width + margin, (y + 1) * width - margin - 1):
            found[count], key = n, keys[n]
            count += (key != keys[n + 1]) | (key != keys[n + width]) | (key != keys[n + width + 1])
    return found[:count]


@step
def _on_side(px: float, py: float, node: int) -> tuple[int, int, float]:
    """For a place on the left or top side of a cell: its crack, the far corner, and how far on.

    Such a place belongs to two cells, so only what they share may decide it.
    """
    return (2 * node + 1, 2, py) if px == -0.5 else (2 * node, 0, px)


@kernel
def _pick(
    curves: Curves,
    owners: Owners,
    keys: Floats,
    offsets: Floats,
    width: int,
    x: Samples,
    y: Samples,
    picks: Picks,
) -> None:
    for cell in range(len(owners)):
        own = owners[cell]
        node = int(own[cc.NODE])
        top, left = divmod(node, width)
        first, second = read_curve(curves, cell, cc.FIRST), read_curve(curves, cell, cc.SECOND)
        divider = read_curve(curves, cell, cc.DIVIDER)
        for j in range(y.starts[top], y.starts[top + 1]):
            for i in range(x.starts[left], x.starts[left + 1]):
                px, py = x.places[np.uintp(i)], y.places[np.uintp(j)]
                if px == -0.5 or py == -0.5:
                    crack, far, place = _on_side(px, py, node)
                    if keys[corner_pixel(node, far, width)] == keys[node]:
                        continue
                    beyond = place - offsets[crack]
                    claims = int(beyond > -TIE) << far | int(beyond < TIE) << 3
                else:
                    cut = leftness(first, px, py)[0]
                    other = leftness(second, px, py)[0] if own[cc.HAS_SECOND] else -1.0
                    half = leftness(divider, px, py)[0] if own[cc.HAS_DIVIDER] else 1.0
                    is_cut, is_rest = cut > -TIE, max(cut, other) < TIE
                    claims = int(other > -TIE) << own[cc.SECOND_CUT]
                    if half > -TIE:
                        claims |= int(is_cut) << own[cc.CUT] | int(is_rest) << own[cc.REST]
                    if half < TIE:
                        claims |= int(is_cut) << own[cc.CUT + 1] | int(is_rest) << own[cc.REST + 1]
                corner, darkest = 0, np.inf
                for k in range(4):
                    key = keys[np.uintp(corner_pixel(node, k, width))]
                    if claims >> k & 1 and key < darkest:
                        corner, darkest = k, key
                # Of two palette entries with one colour, each keeps its own pixels.
                near = keys[np.uintp(node + (px >= 0) + width * (py >= 0))]
                if darkest != near:
                    picks[np.uintp(j), np.uintp(i)] = corner_pixel(
                        top << 16 | left, corner, 1 << 16
                    )


@kernel
def _fill_blocks(
    source: Planes, columns: NDArray[np.uintp], rows: NDArray[np.uintp], out: Planes
) -> None:
    for channel in range(len(source)):
        for j in range(len(rows)):
            line, target = source[channel, rows[j]], out[channel, j]
            if j and rows[j] == rows[j - 1]:
                above = out[channel, j - 1]
                for i in range(len(columns)):
                    target[i] = above[i]
            else:
                for i in range(len(columns)):
                    target[i] = line[columns[i]]


@step
def _share(value: float, change_x: float, change_y: float) -> float:
    """The part of a pixel in which a value is positive, given its change across the pixel.

    It comes in 256ths, so that products of shares are exact and a mirrored sprite rounds alike.
    """
    part = value / np.sqrt(change_x * change_x + change_y * change_y)
    return float(0.5 + np.rint(min(max(part, -0.5), 0.5) * 256) / 256)


@step
def _left_share(curve: tuple[float, ...], px: float, py: float, x: Samples, y: Samples) -> float:
    value, slope = leftness(curve, px, py)
    hx, hy = curve[2], curve[3]
    return _share(value, (slope * hx + hy) * x.size, (slope * hy - hx) * y.size)


@kernel
def _blend(
    curves: Curves,
    owners: Owners,
    keys: Floats,
    offsets: Floats,
    slopes: Floats,
    width: int,
    x: Samples,
    y: Samples,
    source: Planes,
    out: Planes,
) -> None:
    shares = np.empty(4)
    for cell in range(len(owners)):
        own = owners[cell]
        node = int(own[cc.NODE])
        top, left = divmod(node, width)
        first, second = read_curve(curves, cell, cc.FIRST), read_curve(curves, cell, cc.SECOND)
        divider = read_curve(curves, cell, cc.DIVIDER)
        for j in range(y.starts[top], y.starts[top + 1]):
            for i in range(x.starts[left], x.starts[left + 1]):
                px, py = x.places[i], y.places[j]
                shares[0] = shares[1] = shares[2] = shares[3] = 0
                if px == py == -0.5:
                    continue
                if px == -0.5 or py == -0.5:
                    crack, far, place = _on_side(px, py, node)
                    if keys[corner_pixel(node, far, width)] == keys[node]:
                        continue
                    across, along = (y.size, x.size) if crack & 1 else (x.size, y.size)
                    shares[far] = _share(place - offsets[crack], across, slopes[crack] * along)
                    shares[3] = 1 - shares[far]
                else:
                    cut = _left_share(first, px, py, x, y)
                    other = _left_share(second, px, py, x, y) if own[cc.HAS_SECOND] else 0.0
                    half = _left_share(divider, px, py, x, y) if own[cc.HAS_DIVIDER] else 1.0
                    excess = max(cut + other - 1, 0) / 2
                    cut, other = cut - excess, other - excess
                    shares[own[cc.SECOND_CUT]] += other
                    for part, share in (cc.CUT, cut), (cc.REST, 1 - (cut + other)):
                        shares[own[part]] += share * half
                        shares[own[part + 1]] += share * (1 - half)
                for channel in range(len(source)):
                    upper, lower = source[channel, top], source[channel, top + 1]
                    falling = shares[3] * upper[left] + shares[1] * lower[left + 1]
                    out[channel, j, i] = falling + (
                        shares[0] * upper[left + 1] + shares[2] * lower[left]
                    )
