"""Undoing a resize along one axis, by least squares.

A resize is a matrix with a row for each source pixel and a column for each true pixel. Far
pixels have no say, so the system is solved in short overlapping pieces, in linear time.
"""

from __future__ import annotations

from typing import Literal, NamedTuple

from wdview.core.lazy_numpy import NDArray, np

Floats = NDArray["np.float32"]
Positions = NDArray["np.float64"]
Filter = Literal["nearest", "area", "bilinear", "bicubic", "mitchell", "lanczos"]

_PIECE, _OVERLAP = 64, 12  # in true pixels


class Resize(NamedTuple):
    """How one axis was enlarged to `length` pixels.

    `edges` are those of the true pixels. With `halved`, the result was then stored at half its
    resolution, as JPEG stores colour.
    """

    edges: Positions
    length: int
    filter: Filter
    halved: bool = False


def unscale(lines: Floats, resize: Resize, damping: float = 1e-4) -> tuple[Floats, float]:
    """The true pixels of `lines`, whose first axis was resized, and the mean squared misfit.

    `damping` pulls neighbours together where the data cannot tell them apart.
    """
    edges, length = resize.edges, resize.length
    flat = lines.reshape(length, -1)
    # A smooth picture that was cropped also shows a little of the true pixels beyond its border.
    cropped = (
        resize.filter not in ("nearest", "area") and abs(edges[0]) + abs(edges[-1] - length) > 0.1
    )
    if cropped:
        edges = np.concatenate([[2 * edges[0] - edges[1]], edges, [2 * edges[-1] - edges[-2]]])
    count, misfit = len(edges) - 1, 0.0
    bounds = np.ceil(edges - 0.5).clip(0, length).astype(int)
    bounds[[0, -1]] = 0, length
    found = np.empty((count, flat.shape[1]), np.float32)
    for start in range(0, count, _PIECE):
        stop = min(start + _PIECE, count)
        first, last = max(start - _OVERLAP, 0), min(stop + _OVERLAP, count)
        top, bottom = bounds[first] & ~1, bounds[last]
        matrix = _matrix(edges[first : last + 1], top, bottom, resize)
        steps = np.diff(np.eye(last - first), axis=0)
        normal = matrix.T @ matrix + (damping + 1e-9) * (steps.T @ steps)
        solved = np.linalg.solve(normal, matrix.T).astype(np.float32) @ flat[top:bottom]
        found[start:stop] = solved[start - first : stop - first]
        own = slice(bounds[start] - top, bounds[stop] - top)
        left = matrix[own].astype(np.float32) @ solved - flat[top:bottom][own]
        misfit += float(np.vdot(left, left))
    found = found[1:-1] if cropped else found
    return found.reshape(-1, *lines.shape[1:]), misfit / flat.size


def _matrix(edges: Positions, top: int, bottom: int, resize: Resize) -> Positions:
    centres = np.arange(top, bottom)[:, None] + 0.5
    if resize.filter == "nearest":
        weights = ((centres >= edges[:-1]) & (centres < edges[1:])).astype(float)
    elif resize.filter == "area":
        weights = (
            np.minimum(centres + 0.5, edges[1:]) - np.maximum(centres - 0.5, edges[:-1])
        ).clip(0)
    else:
        t = np.abs(centres - (edges[:-1] + edges[1:]) / 2) / (edges[1] - edges[0])
        if resize.filter == "bilinear":
            weights = (1 - t).clip(0)
        elif resize.filter != "lanczos":
            weights = _cubic(t, *((0, 1 / 2) if resize.filter == "bicubic" else (1 / 3, 1 / 3)))
        else:
            weights = np.where(t < 3, np.sinc(t) * np.sinc(t / 3), 0)
    weights[weights.sum(axis=1) < 1e-6, 0] = 1  # a row that the even start has added
    weights /= weights.sum(axis=1, keepdims=True)
    return _halved(weights) if resize.halved else weights


def _cubic(t: Positions, b: float, c: float) -> Positions:
    """Mitchell and Netravali's family, times 6."""
    inner = (12 - 9 * b - 6 * c) * t**3 + (12 * b + 6 * c - 18) * t**2 + 6 - 2 * b
    outer = (t - 2) ** 2 * (2 * b + 6 * c - (b + 6 * c) * t)
    return np.where(t < 1, inner, np.where(t < 2, outer, 0))


def _halved(rows: Positions) -> Positions:
    """Average pairs of rows, and spread them out again as libjpeg does, with weights ¾ and ¼."""
    even = np.vstack([rows, rows[-1:]])[: len(rows) + len(rows) % 2]
    pairs = np.pad((even[0::2] + even[1::2]) / 2, ((1, 1), (0, 0)), "edge")
    even[0::2] = 0.75 * pairs[1:-1] + 0.25 * pairs[:-2]
    even[1::2] = 0.75 * pairs[1:-1] + 0.25 * pairs[2:]
    return even[: len(rows)]


def whole_edges(edges: Positions, steps: Positions) -> Positions:
    """Where Nearest put the edges. `steps[i]` is how much pixel i differs from the one before.

    Programs round an edge that falls near a pixel's centre either way, so the picture decides.
    """
    inner, length = edges[1:-1], len(steps)
    low, high = (np.floor(inner + shift).clip(1, length - 1).astype(int) for shift in (0.3, 0.7))
    nearest = np.ceil(inner - 0.5).clip(1, length - 1).astype(int)
    chosen = np.where(
        steps[low] > steps[high], low, np.where(steps[high] > steps[low], high, nearest)
    )
    if (np.diff(chosen) < 1).any():
        chosen = nearest
    return np.concatenate([[0], chosen, [length]]).astype(float)
