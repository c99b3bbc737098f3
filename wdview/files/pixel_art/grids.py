"""Finding a sprite sheet's grid from its pixels.

Runs of one colour go on from column to column within a sprite or a tile, and few of them cross
a seam between two cells. Sprites leave their seams almost free, or repeat from cell to cell.
Tiles touch, so each of their seams is only a slight dip, but there are too many for chance.
"""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

from wdview.core.lazy_numpy import NDArray, np
from wdview.core.sheets import Sheet
from wdview.files.picture import Pixels, packed, to_depth
from wdview.files.pixel_art.blocks import visible

_LEAST_CELL = 6
_LEAST_TILE = 8
_MOST_GUTTER = 8
_MOST_ASPECT = 4
_MOST_SIDE = 8192
_SAMPLE_PIXELS = 1 << 19
_LEAST_SIGMAS = 4

Shares = NDArray["np.float64"]


class _Profile(NamedTuple):
    """One axis. The first three give shares of each column (or row)."""

    filled: Shares  # pixels that are not background
    joined: Shares  # those of them that equal the pixel in the column before
    ends: Shares  # pixels where something begins or ends
    repeats: Shares  # for each distance, the share of filled pixels that come again that far on
    breadth: int  # the length of the other axis


class _Split(NamedTuple):
    cell: int
    cells: int
    alike: bool = True  # the cells have similar outlines, as the frames of one sprite do
    full: bool = False  # the cells are filled to their edges, as tiles are


def find_sheet(frame: Pixels, key: tuple[int, int, int] | None, flat: bool) -> Sheet | None:
    """The finest grid that is evident, or None. Without `flat` colours, only outlines count."""
    if max(frame.shape[:2]) > _MOST_SIDE or min(frame.shape[:2]) < _LEAST_CELL:
        return None
    across, down = (
        packed(visible(to_depth(lines, np.dtype(np.uint8))))
        for view in (frame, frame.swapaxes(0, 1))
        for lines in [sample_lines(view, _SAMPLE_PIXELS // view.shape[1])]
    )
    background = _background(across, down, key)
    if not flat:
        across, down = ((codes != background) & (codes != 0) for codes in (across, down))
        background = 0
    profiles = (
        _profile(across, background, frame.shape[0]),
        _profile(down, background, frame.shape[1]),
    )
    sprites, sure = _sprites(profiles)
    return sprites if sure or not flat else _tiles(profiles) or sprites


def sample_lines(pixels: Pixels, most: int) -> Pixels:
    """At most `most` whole rows, at uneven steps that cannot fall in with a grid."""
    if len(pixels) <= most:
        return pixels
    golden = np.arange(1, most + 1) * 0.6180339887 % 1
    lines: Pixels = pixels[np.unique((golden * len(pixels)).astype(int))]
    return lines


def _background(across: Pixels, down: Pixels, key: tuple[int, int, int] | None) -> int:
    """Clear if there is any, else the colour of the lines that have only one, else the key."""
    if not across.all():
        return 0
    plain = np.concatenate([codes[0, (codes == codes[0]).all(axis=0)] for codes in (across, down)])
    if len(plain):
        colours, counts = np.unique(plain, return_counts=True)
        return int(colours[counts.argmax()])
    return int(packed(np.array([[key]], np.uint8))[0, 0]) if key else 0


def _profile(codes: Pixels, background: int, breadth: int) -> _Profile:
    filled = (codes != background) & (codes != 0)
    joined = filled[:, 1:] & (codes[:, 1:] == codes[:, :-1])
    # With a random phase for each colour, equal pixels add up in the autocorrelation, and
    # unequal ones cancel.
    length, few = codes.shape[1], sample_lines(np.flatnonzero(filled.any(axis=1)), 64)
    colours, numbers = np.unique(codes[few], return_inverse=True)
    phases = np.exp(2j * np.pi * np.random.default_rng(0).random((2, len(colours))))
    spectra = np.fft.fft(phases[:, numbers] * filled[few], 1 << (2 * length).bit_length())
    equal = np.fft.ifft(np.square(np.abs(spectra)).mean(axis=0).sum(axis=0)).real[:length]
    counts = filled[few].sum(axis=0)
    pairs = np.sqrt(counts.cumsum()[::-1] * counts[::-1].cumsum()[::-1])
    runs, ends = (np.append(0, m.mean(axis=0)) for m in (joined, filled[:, 1:] != filled[:, :-1]))
    return _Profile(filled.mean(axis=0), runs, ends, equal / pairs.clip(1), breadth)


def _sprites(profiles: tuple[_Profile, _Profile]) -> tuple[Sheet | None, bool]:
    """The grid whose cells hold separate things, and whether they leave no doubt."""
    found = []
    for margin, spacing in itertools.product(range(_MOST_GUTTER + 1), repeat=2):
        across = _splits(profiles[0], margin, spacing)
        for x, y in itertools.product(across, across and _splits(profiles[1], margin, spacing)):
            full = x.full and y.full
            sure = (x.alike and y.alike) or (full and spacing > 0)
            plain = margin == spacing == 0
            if _is_evident(x, y, sure, plain):
                # A sprite's own clear rim looks like a gutter, so the plainest reading wins.
                cells = x.cells * y.cells * (1 if plain or (full and spacing) else 0.6)
                usual = (x.cell % 8 == 0) + (y.cell % 8 == 0)
                rank = cells, full, usual, x.cell == y.cell, -margin - spacing
                found.append((rank, Sheet((x.cell, y.cell), margin, spacing), sure))
    return max(found, key=lambda entry: entry[0])[1:] if found else (None, False)


def _is_evident(x: _Split, y: _Split, sure: bool, plain: bool) -> bool:
    """Cells that look alike speak for themselves. Others must be square, or small."""
    cells = x.cells * y.cells
    if max(x.cell, y.cell) > _MOST_ASPECT * min(x.cell, y.cell):
        return False
    if sure:
        return cells >= (2 if plain else 4)
    if x.cell == y.cell:
        return cells >= (3 if plain else 6)
    return plain and cells >= 3 and max(x.cell, y.cell) <= 128


def _splits(profile: _Profile, margin: int, spacing: int) -> list[_Split]:
    """The ways to cut one axis with this margin and spacing that harm nothing."""
    length = len(profile.filled)
    if profile.filled[:margin].any() or profile.filled[length - margin :].any():
        return []
    inner, splits = length - 2 * margin + spacing, []
    padded = np.append(profile.filled, np.zeros(spacing))[margin:][:inner]
    for count in range(1, inner // (_LEAST_CELL + spacing) + 1):
        if inner % count:
            continue
        pitch = inner // count
        cell = pitch - spacing
        filled = padded.reshape(count, pitch)
        if spacing and np.count_nonzero(filled[:, cell:]):
            continue
        filled = filled[:, :cell]
        full = bool(filled[:, 0].sum() + filled[:, -1].sum() > 1.2 * count)
        used = filled.any(axis=1)
        if count == 1:
            splits.append(_Split(cell, 1, full=full))
        elif np.count_nonzero(used) >= max(0.7 * count, 2):
            crossed = 0 if spacing else _crossed(profile.joined[margin:][:inner], pitch)
            likeness = _likeness(filled[used])
            if count == 2:
                harmless = crossed < 0.1 and likeness > 0.3
            elif likeness > 0.6:
                harmless = crossed < (0.3 if likeness > 0.8 else 0.1)
                harmless = harmless or _repeats(profile, pitch, crossed)
            elif cell == profile.breadth and likeness > 0.3:  # a strip of squares is a custom
                harmless = crossed < 0.4
            else:
                harmless = crossed < 0.1 and used.mean() >= 0.8
            if harmless:
                splits.append(_Split(cell, count, likeness > (0.6 if count > 2 else 0.75), full))
    return splits


def _repeats(profile: _Profile, pitch: int, crossed: float) -> bool:
    """Sprites may touch. The more they do, the more exactly they must repeat."""
    here, twice = profile.repeats[pitch], profile.repeats[2 * pitch]
    around = profile.repeats[pitch // 2 : pitch + pitch // 2].mean()
    if crossed < 0.45:
        return bool(here > max(1.35 * around, 0.7 * twice))
    return bool(here > max(1.5 * around, 0.85 * twice, 0.65))


def _crossed(joined: Shares, pitch: int) -> float:
    """How many runs cross the seams, as a share of those that cross a sprite's usual column."""
    cells = joined.reshape(-1, pitch)
    sums, squares = (values[1:] + values[:-1] for values in (cells.sum(1), (cells**2).sum(1)))
    seams, usual = cells[1:, 0], squares / sums.clip(1e-9)
    masks = _own_seams(len(cells))
    return max(float((seams[own].sum() + 1e-9) / (usual[own].sum() + 1e-9)) for own in masks)


def _own_seams(count: int) -> list[NDArray[np.bool_]]:
    """Without every second or third seam, a grid that only divides the true one shows up."""
    return [np.arange(1, count) % step > 0 for step in (2, 3)]


def _likeness(filled: Shares) -> float:
    """The mean correlation between the outlines of two cells, from cells × their columns."""
    shapes, count = filled - filled.mean(axis=1, keepdims=True), len(filled)
    shared = np.square(shapes.sum(axis=0)).sum() / max(np.square(shapes).sum(), 1e-9)
    return float((shared - 1) / (count - 1))


def _tiles(profiles: tuple[_Profile, _Profile]) -> Sheet | None:
    """Outlines against the background tell most, since patterns within the tiles leave none."""
    side = _tile_side([-profile.ends for profile in profiles])
    if side < _LEAST_TILE:
        side = _tile_side([profile.joined - 2 * profile.ends for profile in profiles])
    return Sheet((side, side)) if side >= _LEAST_TILE else None  # else they are large pixels


def _tile_side(dipping: list[Shares]) -> int:
    """The side of the square grid whose seams are least likely to be dips by chance, or 0."""
    lengths = [len(values) for values in dipping]
    best, most = 0, float(_LEAST_SIGMAS)
    for side in range(math.gcd(*lengths), 1, -1):
        if math.gcd(*lengths) % side or math.prod(lengths) < 12 * side * side:
            continue
        ranks = [_seam_ranks(values, side) for values in dipping]
        masks = zip(*(_own_seams(len(axis) + 1) for axis in ranks), strict=True)
        ranked = np.concatenate(ranks)
        sigmas = _sigmas(ranked)
        if sigmas > most and all(_sigmas(ranked[np.concatenate(own)]) > 2.5 for own in masks):
            best, most = side, sigmas
    return best


def _seam_ranks(values: Shares, side: int) -> Shares:
    """For each seam, the share of nearby columns that lie higher, less the share that lie lower."""
    seams, reach = np.arange(side, len(values), side), min(side // 2, 8)
    values = np.append(values, values[-1])
    near = values[seams[:, None] + np.delete(np.arange(-reach, reach + 1), reach)]
    return np.asarray(np.sign(near - values[seams, None]).mean(axis=1))


def _sigmas(ranks: Shares) -> float:
    """How far ranks lie above chance, under which each is spread evenly from −1 to 1."""
    return float(ranks.sum() / math.sqrt(max(int(np.count_nonzero(ranks)), 1) / 3))
