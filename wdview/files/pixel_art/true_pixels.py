"""Recovering the true pixels of art that was already enlarged."""

from __future__ import annotations

import itertools
from typing import NamedTuple, get_args

from wdview.core.geometry import Rect
from wdview.core.lazy_numpy import NDArray, np
from wdview.files.picture import Picture, Pixels, white_of
from wdview.files.pixel_art.blocks import find_blocks, visible
from wdview.files.pixel_art.grid_search import LUMA, Lines, alpha_ways, lines_along, search
from wdview.files.pixel_art.palettes import snapped
from wdview.files.pixel_art.true_grid import TrueGrid
from wdview.files.pixel_art.unscaling import Filter, Floats, Positions, Resize, unscale, whole_edges

_ROUNDING = 0.35  # the most noise that rounding alone leaves, in levels


class Enlargement(NamedTuple):
    """How a picture was made from its true pixels.

    `noise` is what that leaves unexplained, in 8-bit levels. With `copies`, the true pixels are
    still there to be picked, and so come back exactly. Otherwise they are worked out.
    """

    grid: TrueGrid
    filter: Filter = "nearest"
    copies: bool = True
    noise: float = 0.0

    @property
    def damage(self) -> str:
        """What happened to the picture, if the true pixels are not `copies`."""
        return "compressed" if self.filter == "nearest" else "smoothed"


def find_enlargement(picture: Picture) -> Enlargement | None:
    """None for art at its own size, and for a photo."""
    side, left, top = find_blocks(picture)
    if side > 1:
        return Enlargement(TrueGrid((side, side), (left, top)))
    if (grid := search(picture)) is None:
        return None
    found = enlargement_on(picture, grid)
    # More than JPEG would leave is fine detail, as in art that a pixel-art scaler has rounded.
    if found.filter in ("nearest", "area"):
        return found if found.noise < 9 else None
    return found if found.noise < 1.5 * min(grid.factor) and _is_drawn(picture, found) else None


def enlargement_on(picture: Picture, grid: TrueGrid) -> Enlargement:
    """Find the filter that explains the picture best on a given grid."""
    ways = [[lines_along(picture, axis, way) for axis in (0, 1)] for way in alpha_ways(picture)]
    if min(grid.factor) < 1.1 or min(picture.size) < 2:
        return Enlargement(grid)

    def misfit(filter: Filter) -> float:
        return min(
            sum(unscale(_few(one), _resize(grid, n, one, filter))[1] for n, one in enumerate(way))
            / 2
            for way in ways
        )

    misfits = {"nearest": misfit("nearest")}
    if misfits["nearest"] < 1e-3:
        return Enlargement(grid)
    misfits |= {filter: misfit(filter) for filter in get_args(Filter)[1:]}
    best = next(f for f in get_args(Filter) if misfits[f] <= 1.1 * min(misfits.values()))
    noise = misfits[best] ** 0.5
    if misfits["nearest"] < 1.5 * misfits[best] and (noise > 20 or not _is_noisy(ways[0][0], grid)):
        return Enlargement(grid)
    return Enlargement(grid, best, False, noise)


def _is_drawn(picture: Picture, found: Enlargement) -> bool:
    """Neighbouring true pixels of art are equal or clearly differ. A photo's differ a little."""
    starts, lengths, grid = [], [], found.grid
    for axis, factor in enumerate(grid.factor):  # the busiest part is enough
        busy = lines_along(picture, axis).steps
        lengths.append(min(round(128 * factor), len(busy)))
        starts.append(int(np.convolve(busy, np.ones(lengths[-1]), "valid").argmax()))
    window = Rect.of_size((lengths[0], lengths[1])).moved(*starts)
    part = Picture((picture.frames[0][window.slices],))
    moved = TrueGrid(grid.factor, tuple(np.subtract(grid.offset, starts) % grid.factor))
    x, y = (Resize(moved.edges(n, part.size[n]), part.size[n], found.filter) for n in (0, 1))
    solved = _solved_frame(_levels(part.frames[0]), x, y, found.noise).clip(0, 255)
    steps = np.abs(np.diff(solved[..., :3].mean(axis=2), axis=1)) - (2 + 4 * found.noise)
    differ = (steps > 0).mean()
    return bool(differ < 0.1 or (differ < 0.65 and (steps[steps > 0] < 5).mean() < 0.22))


def _few(lines: Lines) -> Floats:
    return lines.values[:, :: -(-lines.values.shape[1] // 64)]


def _is_noisy(across: Lines, grid: TrueGrid) -> bool:
    """Whether the steps within true pixels are mostly faint, as JPEG's are and strays' are not."""
    steps = np.abs(np.diff(across.values, axis=0))
    steps = np.delete(steps, _resize(grid, 0, across, "nearest").edges[1:-1].astype(int) - 1, 0)
    return across.soft and bool(np.count_nonzero(steps) > 1.5 * np.count_nonzero(steps > 6))


def recover(picture: Picture, enlargement: Enlargement) -> Picture:
    """One pixel for each true pixel, also for those that the picture's edge cuts."""
    grid = enlargement.grid
    x, y = (_resize(grid, axis, lines_along(picture, axis), enlargement.filter) for axis in (0, 1))
    if enlargement.copies:
        picks = [_picks(frame, x.edges, y.edges) for frame in picture.frames]
        small = picture.but(
            frames=tuple(frame[at] for frame, at in zip(picture.frames, picks, strict=True)),
            indices=picture.indices
            and tuple(plane[at] for plane, at in zip(picture.indices, picks, strict=True)),
        )
    else:
        frames = _solved(picture, x, y, enlargement.noise)
        small = picture.but(frames=frames, palette=None, indices=None)
    dpi, cell = picture.dpi, picture.grid and grid.true_size(picture.grid)
    return small.but(dpi=dpi and (dpi[0] / grid.factor[0], dpi[1] / grid.factor[1]), grid=cell)


def _resize(grid: TrueGrid, axis: int, lines: Lines, filter: Filter) -> Resize:
    edges = grid.edges(axis, length := len(lines.steps))
    return Resize(whole_edges(edges, lines.steps) if filter == "nearest" else edges, length, filter)


def _picks(frame: Pixels, across: Positions, down: Positions) -> tuple[NDArray[np.intp], ...]:
    """The rows and columns of the most typical of nine pixels in each true pixel."""
    columns, rows = (
        [(edges[:-1] + share * np.diff(edges)).astype(np.intp) for share in (0.5, 0.2, 0.8)]
        for edges in (across, down)
    )
    ys, xs = (np.array(plane) for plane in np.broadcast_arrays(rows[0][:, None], columns[0]))
    places = list(itertools.product(rows, columns))
    # One stray cannot agree with two other pixels, unless the true pixels are as small as it is.
    centre, first, last = (frame[rows[n]][:, columns[n]] for n in range(3))
    unsure = np.nonzero(((centre != first) | (centre != last)).any(axis=2))
    for start in range(0, len(unsure[0]), 1 << 16):
        j, i = (index[start : start + (1 << 16)] for index in unsure)
        y, x = np.array([r[j] for r, _ in places]), np.array([c[i] for _, c in places])
        colours = visible(frame[y, x]).astype(np.float32)
        typical = np.argmin([np.abs(colours - one).sum(axis=(0, 2)) for one in colours], axis=0)
        ys[j, i], xs[j, i] = (at[typical, np.arange(len(j))] for at in (y, x))
    return ys, xs


def _solved(picture: Picture, x: Resize, y: Resize, noise: float) -> tuple[Pixels, ...]:
    dtype = picture.frames[0].dtype
    frames = np.array([_solved_frame(_levels(frame), x, y, noise) for frame in picture.frames])
    # The noise was measured in brightness, and JPEG's is several times as large in colour.
    radius = 2.5 if noise < _ROUNDING else min(2 + 9 * noise, 22)
    frames = snapped(frames.clip(0, 255), radius) * (white_of(dtype) / 255)
    return tuple(visible((frames if dtype.kind == "f" else np.rint(frames)).astype(dtype)))


def _levels(frame: Pixels) -> Floats:
    return np.asarray(np.nan_to_num(frame * np.float32(255 / white_of(frame.dtype))).clip(0, 255))


def _solved_frame(frame: Floats, x: Resize, y: Resize, noise: float) -> Floats:
    def solve(planes: Floats, halved: bool = False) -> tuple[Floats, float]:
        damping = 1e-4 + (2e-3 if halved else 2e-4) * noise**2 if noise > 0.6 else 1e-4
        rows, misfit = unscale(planes, y._replace(halved=halved), damping)
        turned = np.ascontiguousarray(rows.swapaxes(0, 1))
        columns, more = unscale(turned, x._replace(halved=halved), damping)
        return columns.swapaxes(0, 1), misfit + more

    channels = frame.shape[2]
    if channels in (2, 4) and frame[..., -1].min() < 255:
        # Most programs weigh colours by their alpha when they resize, but some do not.
        weighed = np.dstack([frame[..., :-1] * (frame[..., -1:] / 255), frame[..., -1]])
        (found, misfit), (straight, other) = solve(weighed), solve(frame)
        found[..., :-1] *= 255 / found[..., -1:].clip(1, 255)
        found = straight if other < misfit else found
        found[found[..., -1] < 3 + 2 * noise] = 0
        return found
    found = solve(frame)[0]
    if channels > 2 and noise > _ROUNDING:  # JPEG mostly keeps colour at half the resolution
        luma = np.array(LUMA, np.float32)
        tint = frame[..., :3] - (frame[..., :3] @ luma)[..., None]
        (_, whole), (halved, misfit) = solve(tint), solve(tint, True)
        if misfit < whole:
            found[..., :3] = halved + (found[..., :3] @ luma)[..., None]
    return found
