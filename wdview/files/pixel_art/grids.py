"""MethodScores a sprite sheet's grid from its pixels.

Within a sprite or tile, areas of one colour run on from each column to the next; across a
cell's edge few do. A grid is evident if nearly all of its lines fall into such dips.
"""

from __future__ import annotations

import itertools
from typing import NamedTuple

from wdview.core.lazy_numpy import NDArray, np
from wdview.core.sheets import Sheet
from wdview.files.picture import Pixels, packed, to_depth
from wdview.files.pixel_art.blocks import visible

_LEAST_CELL = 7
_MOST_GUTTER = 8
_MOST_SIDE = 8192
_SAMPLE_PIXELS = 1 << 20


class _Profile(NamedTuple):
    """For each column (or row), as shares of its length."""

    filled: NDArray[np.float64]  # pixels that are not background
    joined: NDArray[np.float64]  # those of them that equal the pixel in the column before


class _Split(NamedTuple):
    cell: int
    cells: int
    alike: bool  # the cells have similar outlines, as the frames of one sprite do
    full: bool  # the cells are filled to their edges, as tiles are


def find_sheet(frame: Pixels, key: tuple[int, int, int] | None) -> Sheet | None:
    """The finest grid that is evident, or None."""
    if max(frame.shape[:2]) > _MOST_SIDE:
        return None
    across, down = (
        packed(visible(to_depth(lines, np.dtype(np.uint8))))
        for view in (frame, frame.swapaxes(0, 1))
        for lines in [sample_lines(view, _SAMPLE_PIXELS // view.shape[1])]
    )
    background = _background(across, down, key)
    profiles = _profile(across, background), _profile(down, background)
    found = []
    for margin, spacing in itertools.product(range(_MOST_GUTTER + 1), repeat=2):
        x, y = (_split(profile, margin, spacing) for profile in profiles)
        if x is None or y is None or not _is_evident(x, y):
            continue
        # A sprite's own clear rim looks like a gutter, so sprites get the plainest reading.
        usual = (x.cell % 8 == 0) + (y.cell % 8 == 0)
        rank = x.cells * y.cells, x.full and y.full, usual, -margin - spacing
        found.append((rank, Sheet((x.cell, y.cell), margin, spacing)))
    return max(found, key=lambda entry: entry[0])[1] if found else None


def sample_lines(pixels: Pixels, most: int) -> Pixels:
    """At most `most` whole rows, at uneven steps that cannot fall in with a grid."""
    if len(pixels) <= most:
        return pixels
    golden = np.arange(1, most + 1) * 0.6180339887 % 1
    lines: Pixels = pixels[np.unique((golden * len(pixels)).astype(int))]
    return lines


def _background(across: Pixels, down: Pixels, key: tuple[int, int, int] | None) -> int:
    """The colour of the lines that have only one, else the key colour, else clear."""
    plain = np.concatenate([codes[0, (codes == codes[0]).all(axis=0)] for codes in (across, down)])
    if len(plain):
        colours, counts = np.unique(plain, return_counts=True)
        return int(colours[counts.argmax()])
    return int(packed(np.array([[key]], np.uint8))[0, 0]) if key else 0


def _profile(codes: Pixels, background: int) -> _Profile:
    filled = (codes != background) & (codes != 0)
    joined = filled[:, 1:] & (codes[:, 1:] == codes[:, :-1])
    return _Profile(filled.mean(axis=0), np.concatenate([[0], joined.mean(axis=0)]))


def _split(profile: _Profile, margin: int, spacing: int) -> _Split | None:
    """The most cells that one axis evidently has with this margin and spacing."""
    length = len(profile.filled)
    if profile.filled[:margin].any() or profile.filled[length - margin :].any():
        return None
    inner = length - 2 * margin + spacing
    for count in range(inner // (_LEAST_CELL + spacing), 0, -1):
        if inner % count:
            continue
        pitch = inner // count
        filled, joined = (
            np.pad(values, (0, spacing))[margin : margin + inner].reshape(count, pitch)
            for values in profile
        )
        cell = pitch - spacing
        if filled[:, cell:].any():
            continue
        filled, joined = filled[:, :cell], joined[:, :cell]
        if count == 1 or _has_seams(filled, joined):
            full = bool(filled[:, [0, -1]].mean() > 0.6)
            return _Split(cell, count, _are_alike(filled) or (full and spacing > 0), full)
    return None


def _has_seams(filled: Pixels, joined: Pixels) -> bool:
    """Both arguments are cells × the columns of a cell."""
    used = filled.any(axis=1)
    if used.mean() < 0.7 or used.sum() < 2:
        return False
    inside = joined[:, 1:].mean(axis=1)
    seams, around = joined[1:, 0], (inside[1:] + inside[:-1]) / 2
    if not seams.any():
        return True
    # With many seams each may be shallow, since they cannot all dip by chance.
    each, mean, slack = (1.05, 0.8, 0.0) if len(seams) >= 12 else (0.55, 0.5, 0.2)
    if (seams <= each * around).mean() < 0.85:
        return False
    if seams.mean() > joined[:, 1:].mean(axis=0).min() + slack * inside.mean():
        return False
    # Leaving every second or third one out shows a grid that only halves or thirds the true one.
    number = np.arange(1, len(joined))
    return all(
        seams[own].sum() <= mean * around[own].sum() for own in (number % 2 > 0, number % 3 > 0)
    )


def _are_alike(filled: Pixels) -> bool:
    shapes = filled - filled.mean(axis=1, keepdims=True)
    return bool(len(shapes) * (shapes.mean(axis=0) ** 2).sum() > 0.6 * (shapes**2).sum() + 1e-9)


def _is_evident(x: _Split, y: _Split) -> bool:
    """Many seams speak for themselves; a few need cells that look alike."""
    if max(x.cell, y.cell) > 3 * min(x.cell, y.cell) or x.cells * y.cells < 3:
        return False
    if min(x.cells, y.cells) >= 4:
        return True
    return all(axis.alike for axis in (x, y) if axis.cells > 1)
