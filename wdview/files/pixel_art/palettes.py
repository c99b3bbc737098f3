"""Giving recovered art its flat colours back."""

from __future__ import annotations

from wdview.core.lazy_numpy import np
from wdview.files.pixel_art.unscaling import Floats

_MOST_COLOURS = 512
_FRINGE = 1.5  # radii
_SMALL = 0.15
_SAMPLE_PIXELS = 1 << 14


def snapped(pixels: Floats, radius: float) -> Floats:
    """Move each pixel to the nearest common colour, if noise of `radius` explains the gap.

    Noise spreads each of the artist's colours into a small cloud. The densest clouds are taken
    one by one, and each is stood for by its median. Channels come last, from 0 to 255.
    """
    flat = pixels.reshape(-1, pixels.shape[-1])
    rest = flat[np.random.default_rng(0).permutation(len(flat))[:_SAMPLE_PIXELS]]
    colours: list[Floats] = []
    counts = []
    while len(rest) > 1 and len(colours) < _MOST_COLOURS:
        tried = rest[:16]
        centre = tried[(_distances(rest[:1024], tried) < radius**2 / 2).sum(axis=0).argmax()]
        near = _distances(rest, centre[None])[:, 0] <= radius**2
        centre = np.median(rest[near], axis=0)
        near |= _distances(rest, centre[None])[:, 0] <= radius**2
        colours.append(centre)
        counts.append(near.sum())
        rest = rest[~near]
    if not colours or len(rest) > 0.1 * min(len(flat), _SAMPLE_PIXELS):  # it has no palette
        return pixels
    palette, result, sizes = np.array(colours), flat.copy(), np.array(counts)
    # A small cloud right beside a large one is only its fringe.
    reach = (_FRINGE * radius) ** 2
    fringe = (_distances(palette, palette) < reach) & (sizes[:, None] < _SMALL * sizes)
    palette = palette[~fringe.any(axis=1)]
    for start in range(0, len(flat), _SAMPLE_PIXELS):
        part = result[start : start + _SAMPLE_PIXELS]
        distances = _distances(part, palette)
        close = distances.min(axis=1) <= reach
        part[close] = palette[distances.argmin(axis=1)[close]]
    return result.reshape(pixels.shape)


def _distances(colours: Floats, others: Floats) -> Floats:
    """Squared, with a row for each of `colours`."""
    lengths = np.square(colours).sum(axis=1)[:, None] + np.square(others).sum(axis=1)
    return np.asarray(lengths - 2 * colours @ others.T)
