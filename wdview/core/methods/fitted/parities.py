"""A model rewritten for the kernel, which then needs a quarter of the multiplications.

Four values that mirroring exchanges can be replaced by their sums and differences: the part that
is even in both axes (parity 0), odd in x (1), odd in y (2) and odd in both (3). Since the model is
symmetric, none of its matrices mixes two parities, so each falls apart into four small blocks.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdview.core.methods.fitted.model import Floats, Model

ROWS = 4  # of a matrix, that the kernel multiplies at once
_SIGNS = np.array([[1, 1, 1, 1], [1, -1, 1, -1], [1, 1, -1, -1], [1, -1, -1, 1]], np.float64)


class Tables(NamedTuple):
    """What the kernel reads. A *part* is a sum or difference of window pixels, of one parity."""

    # (N / 4, 12): the (y, x) of four pixels, and the numbers of the four parts made of them.
    fours: NDArray[np.intp]
    # (4 products, 4 parities, 5): the first input, the inputs, the first output, the outputs,
    # and where the block starts in `numbers`.
    blocks: NDArray[np.intp]
    # (N, 3): which output of the last product weighs each part, in each of the three details.
    taps: NDArray[np.intp]
    numbers: NDArray[Any]  # the floors, the biases, and then every block
    on_axes: int  # how many of `fours`, from the first, lie on the axes
    widest: int  # the most inputs or outputs of any product, with what it spills

    @property
    def multiplications(self) -> int:
        """In the four products, for one pixel."""
        return int((self.blocks[..., 1] * self.blocks[..., 3]).sum())


@cache
def tables_for(model: Model, dtype: np.dtype[Any]) -> Tables:
    fours, parts, parity = _window_parts(model)
    to_pixels = parts.T / 4  # the parts are orthogonal, and each has a length of 2
    probes, indicators, stencils = (
        _split(len(matrix)) for matrix in (model.probes, model.pooling, model.powers)
    )

    # A detail is a parity of the four new pixels. Its taps are sorted by the weights that they use.
    details = np.einsum("dq,kqn,np->dpk", _SIGNS[1:] / 4, model.stencils, to_pixels)
    tap_parity = (np.arange(1, 4)[:, None] ^ parity).ravel()
    tap_rows = details.reshape(len(tap_parity), -1) @ stencils.T / 4

    # The kernel's change of basis is its own inverse but for a factor of 4, which is put in here.
    products = [
        (probes @ model.probes @ to_pixels / 4, _parities(probes), parity),
        (indicators @ model.pooling @ probes.T / 16, _parities(indicators), _parities(probes)),
        (stencils @ model.powers @ indicators.T / 16, _parities(stencils), _parities(indicators)),
        (tap_rows, tap_parity, _parities(stencils)),
    ]
    numbers = [model.floors[::4], model.biases[::4] / np.log(2)]
    blocks = np.zeros((4, 4, 5), np.intp)
    for product, (matrix, of_rows, of_columns) in zip(blocks, products, strict=True):
        for p in range(4):
            block = matrix[of_rows == p][:, of_columns == p]
            if matrix is tap_rows:
                block = np.pad(block, ((0, -len(block) % ROWS), (0, 0)))
            first = product[:p, 1].sum(), product[:p, 3].sum()
            product[p] = first[0], block.shape[1], first[1], len(block), sum(map(len, numbers))
            # Rows past the block's end spill zeros over the next block, before that is made.
            block = np.pad(block, ((0, -len(block) % ROWS), (0, 0)))
            numbers.append(block.reshape(-1, ROWS, block.shape[1]).swapaxes(1, 2).ravel())

    taps = np.zeros(len(tap_parity), np.intp)
    for p in range(4):
        taps[tap_parity == p] = blocks[3, p, 2] + np.arange((tap_parity == p).sum())
    joined = np.concatenate(numbers).astype(dtype)
    widest = int(blocks.sum(axis=1)[:, [1, 3]].max()) + ROWS
    return Tables(fours, blocks, taps.reshape(3, -1).T.copy(), joined, model.reach, widest)


def _split(count: int) -> Floats:
    """The matrix that takes values in mirrored fours to their parities, sorted by parity."""
    return np.concatenate([np.kron(np.eye(count // 4), signs) for signs in _SIGNS])


def _parities(split: Floats) -> NDArray[np.intp]:
    return np.arange(4).repeat(len(split) // 4)


def _window_parts(model: Model) -> tuple[NDArray[np.intp], Floats, NDArray[np.intp]]:
    """`Tables.fours`, the matrix that takes the window to its parts, and each part's parity."""
    offsets = [tuple(offset) for offset in model.offsets.tolist()]
    # A pixel on an axis has one mirror image, so a pair from each axis makes up a four.
    pairs = np.sqrt(2) * np.array([[1, 1, 0, 0], [1, -1, 0, 0], [0, 0, 1, 1], [0, 0, 1, -1]])
    groups = [
        ([(0, r), (0, -r), (r, 0), (-r, 0)], pairs, (0, 1, 0, 2)) for r in range(1, model.reach + 1)
    ]
    groups += [
        ([(y, x), (y, -x), (-y, x), (-y, -x)], _SIGNS, (0, 1, 2, 3))
        for y, x in offsets
        if min(y, x) > 0
    ]
    parts = np.zeros((len(groups), 4, len(offsets)))
    for part, (pixels, signs, _) in zip(parts, groups, strict=True):
        part[:, [offsets.index(pixel) for pixel in pixels]] = signs
    parity = np.array([group[2] for group in groups]).ravel()
    order = np.argsort(parity, kind="stable")
    places = np.array([group[0] for group in groups]).reshape(-1, 8)
    fours = np.hstack([places, np.argsort(order).reshape(-1, 4)]).astype(np.intp)
    return fours, parts.reshape(len(offsets), -1)[order], parity[order]
