"""Looking for the grid of true pixels in art that was enlarged unevenly, smoothed or damaged.

Nearest leaves steps only at the edges of the true pixels, and smooth filters bend most at their
centres. So the spectrum of steps and of bends along an axis proposes a few grids. One is accepted
if it explains the picture far better than the same grid moved by half a true pixel. Only a sample
of lines is read, and only their brightness, which JPEG keeps best.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from wdview.core.catalog.settings import MAX_SCALE
from wdview.core.lazy_numpy import np
from wdview.files.picture import Picture, Pixels, white_of
from wdview.files.pixel_art.grids import sample_lines
from wdview.files.pixel_art.true_grid import TrueGrid
from wdview.files.pixel_art.unscaling import Floats, Positions, Resize, unscale, whole_edges

LUMA = (0.299, 0.587, 0.114)

_SAMPLE_PIXELS = 1 << 17
_LEAST_FACTOR = 1.2
_LEAST_SIDE = 12
_MOST_SIDE = 16384
_LEAST_EVIDENCE = 14  # the natural logarithm of the odds against chance
_MOST_STRAYS = 0.03  # of all pixels


class Lines(NamedTuple):
    """A sample of the lines that run along one axis."""

    values: Floats  # length × lines, from 0 to 255
    steps: Positions  # for each place, how much it differs from the place before
    soft: bool  # faint steps follow each other, as after JPEG or smoothing


class _Fit(NamedTuple):
    factor: float
    offset: float
    misfit: float  # 0 is perfect, and 1 is no better than a wrong grid
    evidence: float


def search(picture: Picture) -> TrueGrid | None:
    if not _LEAST_SIDE <= min(picture.size) <= max(picture.size) <= _MOST_SIDE:
        return None
    lines = functools.cache(functools.partial(lines_along, picture))

    def fits(smooth: bool, axis: int, hints: Sequence[_Fit] = ()) -> list[_Fit]:
        periods = [fit.factor for fit in hints[:3]]
        if not smooth:
            return _sharp_fits(lines(axis, False), periods)
        ways = alpha_ways(picture)
        return [fit for way in ways for fit in _smooth_fits(lines(axis, way), periods)]

    for smooth in False, True:
        if across := fits(smooth, 0):
            # Repeated sprites can drown one axis's period, so each also tries the other's.
            down = fits(smooth, 1) + fits(smooth, 1, across)
            across += fits(smooth, 0, down) if down else []
            if grid := _best_pair(across, down, picture.size):
                return grid
    return None


def alpha_ways(picture: Picture) -> tuple[bool, ...]:
    """The values of `straight` to try. Most programs smooth colours weighed by alpha, not all."""
    if picture.channels not in (2, 4):
        return (False,)
    alpha = sample_lines(picture.frames[0][..., -1], 64)
    return (False, True) if ((alpha > 0) & (alpha < white_of(alpha.dtype))).any() else (False,)


def lines_along(picture: Picture, axis: int, straight: bool = False) -> Lines:
    frames = picture.frames[:: -(-len(picture.frames) // 4)]
    most = max(8, _SAMPLE_PIXELS // picture.size[axis] // len(frames))
    views = [frame.swapaxes(0, 1) if axis else frame for frame in frames]
    values = np.concatenate([_cleaned(view, most, straight) for view in views]).T
    steps = np.abs(np.diff(values, axis=0, prepend=values[:1]))
    used = np.asarray(steps.any(axis=0))
    used[0] |= not used.any()
    values, steps = np.ascontiguousarray(values[:, used]), steps[:, used]
    faint = (steps > 0) & (steps <= 6)
    soft = np.count_nonzero(faint[1:] & faint[:-1]) > 0.05 * np.count_nonzero(steps)
    # Without noise every step counts alike, or a few bold lines would outweigh all fine detail.
    weights = np.square(steps) if soft else steps > 0
    return Lines(values, weights.mean(axis=1, dtype=float), bool(soft))


def _roughness(values: Floats) -> float:
    """2 for sharp edges, and the less the straighter the ramps between colours are."""
    steps = np.diff(values, axis=0)
    return float(np.abs(np.diff(steps, axis=0)).sum() / (np.abs(steps).sum() + 1e-9))


def _cleaned(frame: Pixels, most: int, straight: bool) -> Floats:
    """The brightness of some rows, without stray pixels."""
    rows = sample_lines(np.arange(len(frame)), most)
    last = len(frame) - 1
    around = [abs(rows - 1), rows, (last - abs(last - rows - 1))]  # mirrored at the border
    above, middle, below = (
        np.pad(_brightness(frame[at.clip(0, last)], straight), ((0, 0), (1, 1)), "reflect")
        for at in around
    )
    here, sides = middle[:, 1:-1], (np.s_[:, :-2], np.s_[:, 2:])
    alone = (here != above[:, 1:-1]) & (here != below[:, 1:-1])
    alone &= (here != middle[sides[0]]) & (here != middle[sides[1]])
    mended = here.copy()
    if alone.mean() <= _MOST_STRAYS:
        # Three neighbours around one corner lie in the stray's own true pixel.
        for row, side in itertools.product((above, below), sides):
            flat = (row[side] == row[:, 1:-1]) & (row[side] == middle[side])
            np.copyto(mended, row[side], where=alone & flat)
    return mended


def _brightness(pixels: Pixels, straight: bool) -> Floats:
    """Over mid grey, so that any outline shows against a clear ground; or simply plus alpha."""
    values = np.nan_to_num(pixels * np.float32(255 / white_of(pixels.dtype))).clip(0, 255)
    grey = values[..., 0]
    if values.shape[2] > 2:
        grey = LUMA[0] * grey + LUMA[1] * values[..., 1] + LUMA[2] * values[..., 2]
    if values.shape[2] in (2, 4):
        alpha = values[..., -1]
        grey = 0.7 * grey + 0.3 * alpha if straight else 128 + (grey - 128) * (alpha / 255)
    return np.asarray(grey, np.float32)


def _sharp_fits(lines: Lines, periods: list[float]) -> list[_Fit]:
    """Grids on whose edges nearly all steps lie."""
    steps, fits = lines.steps, []
    profile = np.sqrt(steps)
    for proposed in periods or _periods(profile, 10):
        variants = list(dict.fromkeys(_variants(profile, proposed, 0)))
        tried = [fit for grid in variants if (fit := _sharp_fit(lines, *grid, mixed=False))]
        if not tried and proposed > 2.1:
            tried = [fit for grid in variants if (fit := _sharp_fit(lines, *grid, mixed=True))]
        fits += _plainest(tried)
    return fits


def _sharp_fit(lines: Lines, factor: float, offset: float, *, mixed: bool) -> _Fit | None:
    """With `mixed`, a pixel that an edge cuts has both colours in it, and a step on each side."""
    steps, length = lines.steps, len(lines.steps)
    edges = _edges(factor, offset, length)
    if mixed:
        places = np.union1d(np.floor(edges[1:-1] + 0.01), np.ceil(edges[1:-1] - 0.01))
    else:
        places = whole_edges(edges, steps)[1:-1]
    on = steps[places[places < length].astype(int)]
    elsewhere = max(steps.sum() - on.sum(), 0)
    # Where most places are edges, smoothing would pass for noise.
    noisy = lines.soft and factor > 1.9 and not mixed
    if not on.any() or elsewhere > (0.45 if noisy else 0.03) * steps.sum():
        return None
    level = elsewhere / max(length - len(on) - 1, 1)
    if (misfit := level / on.mean()) >= (0.25 if noisy else 0.02):
        return None
    marked = np.count_nonzero(on > 3 * level + 1e-9)
    odds = length / len(on) if mixed else factor
    return _Fit(factor, offset, misfit, (marked - 2) * math.log(odds / 1.1) / (1 + mixed))


def _smooth_fits(lines: Lines, periods: list[float]) -> list[_Fit]:
    """Grids between whose centres the picture runs nearly straight."""
    values = lines.values
    bends = np.square(np.diff(values, 2, axis=0)).mean(axis=1, dtype=float)
    if not bends.any() or _roughness(values) > 1.5:  # it is too sharp to have been smoothed
        return []
    profile = np.sqrt(np.pad(bends, 1))
    rich = np.ascontiguousarray(values[:, :: -(-values.shape[1] // 48)])
    fits = []
    proposals = [
        list(_variants(profile, period, 0.5 - period / 2))
        for period in periods or _periods(profile, 3)
        if period > 1.45
    ]
    if not periods:  # doubling bends both pixels beside a centre alike, and so leaves no mark
        proposals.append([(2.0, 0.0), (2.0, 1.0)])
    for variants in proposals:
        tried = []
        for factor, offset in dict.fromkeys(variants):
            here, moved = (
                unscale(rich, Resize(_edges(factor, at, len(rich)), len(rich), "bilinear"))[1]
                for at in (offset, offset + factor / 2)
            )
            if moved > 0.15 and here < 0.4 * moved:
                marked = np.count_nonzero(bends > 0.1 * bends.mean()) / factor
                tried.append(
                    _Fit(
                        factor, offset, here / moved, (marked - 1) * -math.log(here / moved + 0.02)
                    )
                )
            elif here > 0.8 * moved and factor != 2:
                break
        fits += _plainest(tried)
    return fits


def _periods(profile: Positions, most: int) -> list[float]:
    """The periods that stand out in a profile."""
    length = len(profile)
    size = 1 << (16 * length).bit_length()
    spectrum = np.abs(np.fft.rfft(profile - profile.mean(), size))
    spectrum = np.append(spectrum, spectrum[-2])
    peaks = np.flatnonzero((spectrum[1:-1] > spectrum[:-2]) & (spectrum[1:-1] >= spectrum[2:])) + 1
    peaks = peaks[(peaks * MAX_SCALE >= 0.99 * size) & (peaks * length >= 3.5 * size)]
    peaks = peaks[spectrum[peaks] > 0.06 * profile.sum()]
    # The outlines of whole sprites make long waves, which must not crowd out the grid.
    strength = spectrum[peaks] * np.minimum(peaks / size, 0.08) ** 0.5
    periods = []
    for peak in peaks[np.argsort(-strength)[:most]]:
        before, at, after = spectrum[peak - 1 : peak + 2]
        frequency = (peak + 0.5 * (before - after) / (before - 2 * at + after)) / size
        periods.append(min(1 / frequency, MAX_SCALE))
        if len(periods) <= most // 2 and 1 / (1 - frequency) > _LEAST_FACTOR - 0.01:
            periods.append(1 / (1 - frequency))  # a period under 2 shows as its alias
    return periods


def _variants(profile: Positions, period: float, shift: float) -> Iterator[tuple[float, float]]:
    """Factors and offsets near a period, the plainest first. Edges are `shift` past the peaks."""
    length = len(profile)

    def offset_for(factor: float) -> float:
        wave = np.exp(2j * np.pi * np.arange(length) / factor)
        return float((np.angle(profile @ wave) / (2 * np.pi) * factor + shift) % factor)

    # Where edges fall on the pixels' centres, Nearest rounds either way, which moves the peak.
    exact, slack = length / period, 0.3 if shift else 0.8
    rounded = round(period * 4) / 4
    counts = {math.floor(exact), math.ceil(exact)}
    for count in sorted(counts, key=lambda n: (n * rounded != length, abs(n - exact))):
        if abs(count - exact) < slack and 1 <= length / count <= MAX_SCALE:
            yield length / count, 0.0
            if not shift and length % count:
                yield length / count, 0.49  # Nearest that samples at the pixels' corners
    if abs(exact - length / rounded) < slack:
        yield rounded, round(offset_for(rounded)) % rounded
        yield rounded, round(offset_for(rounded) * 2) / 2 % rounded
    yield period, offset_for(period)


def _edges(factor: float, offset: float, length: int) -> Positions:
    return TrueGrid((factor, factor), (offset % factor,) * 2).edges(0, length)


def _plainest(tried: Sequence[_Fit]) -> list[_Fit]:
    """The first that no other beats clearly."""
    return [fit for fit in tried if fit.misfit <= 1.3 * min(f.misfit for f in tried) + 1e-6][:1]


def _best_pair(across: list[_Fit], down: list[_Fit], size: tuple[int, int]) -> TrueGrid | None:
    """The coarsest grid that fits about as well as any, since half of a right factor fits too."""
    pairs = []
    for x, y in itertools.product(across, down):
        square = abs(x.factor / y.factor - 1) <= 1.2 / size[0] + 1.2 / size[1]
        weaker, both = min(x.evidence, y.evidence), x.evidence + y.evidence
        if (weaker > 1 and both > _LEAST_EVIDENCE) if square else weaker > 2 * _LEAST_EVIDENCE:
            pairs.append((square, x, y))
    if not pairs:
        return None
    # The finest grids leave so little between their edges that they would set too high a mark.
    pairs = [pair for pair in pairs if min(pair[1].factor, pair[2].factor) >= 2] or pairs
    limit = 2 * min(x.misfit + y.misfit for _, x, y in pairs) + 1e-4
    pairs = [(square, x, y) for square, x, y in pairs if x.misfit + y.misfit <= limit]
    pairs = [pair for pair in pairs if pair[0]] or pairs
    coarsest = max(x.factor * y.factor for _, x, y in pairs)
    _, x, y = min(
        (pair for pair in pairs if pair[1].factor * pair[2].factor > 0.93 * coarsest),
        key=lambda pair: (
            (pair[1].offset > 0.5) + (pair[2].offset > 0.5),
            abs(pair[1].factor - pair[2].factor),
        ),
    )
    return TrueGrid((x.factor, y.factor), (x.offset, y.offset))
