"""Lossless WebP in little more memory than the pixels, for frames too large for libwebp.

It follows RFC 9649 and uses a small part of it: green is subtracted from red and blue, each
pixel is predicted as left + above − corner, and the residuals are written with one set of
Huffman codes, as literals or as runs of the residual before.
"""

import heapq
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from wdview.core.kernels.jit import kernel
from wdview.files.picture import Pixels, with_alpha

Integers = NDArray[np.int64]

_STRIP_PIXELS = 1 << 18
_LONGEST_RUN, _LONGEST_CODE = 4096, 15
# The four alphabets lie in one table: green with its 24 classes of run, red, blue and alpha.
_RUNS, _RED, _BLUE, _ALPHA, _SYMBOLS = 256, 280, 536, 792, 1048
_GRADIENT_PREDICTOR, _PIXEL_TO_THE_LEFT = 12, 1
_LENGTH_ORDER = (17, 18, 0, 1, 2, 3, 4, 5, 16, *range(6, 16))


def encoded(pixels: Pixels, check: Callable[[], None]) -> Iterator[bytes]:
    """The body of a VP8L chunk, in pieces. `check` is called between strips."""
    counts = np.zeros(_SYMBOLS, np.int64)
    for symbols, _ in _strips(pixels, check):
        counts += np.bincount(symbols, minlength=_SYMBOLS)
    alphabets = np.split(counts, [_RED, _BLUE, _ALPHA])
    lengths = [_code_lengths(alphabet) for alphabet in alphabets]

    height, width, channels = pixels.shape
    fields = [(0x2F, 8), (width - 1, 14), (height - 1, 14), (channels == 4, 1), (0, 3)]
    fields += [(1, 1), (2, 2), (1, 1), (0, 2), (7, 3)]  # subtract green; predict in blocks of 512
    fields += [(0, 1), *_only(_GRADIENT_PREDICTOR), *4 * _only(0)]  # every block alike
    fields += [(0, 3)]  # no further transform, no colour cache, one set of codes
    for alphabet, own in zip(alphabets, lengths, strict=True):
        fields += _described(own) if own.any() else _only(int(alphabet.argmax()))
    fields += _only(_PIXEL_TO_THE_LEFT)

    pending = np.zeros(2, np.int64)  # bits that do not fill a byte yet, and how many
    values, widths = np.array(fields, np.int64).T.copy()
    yield _packed(values, widths, pending)
    codes, sizes = np.concatenate([_codes(own) for own in lengths]), np.concatenate(lengths)
    for symbols, extras in _strips(pixels, check):
        size = sizes[symbols]
        yield _packed(codes[symbols] | extras >> 4 << size, size + (extras & 15), pending)
    yield bytes([pending[0]])


def _strips(pixels: Pixels, check: Callable[[], None]) -> Iterator[tuple[Integers, Integers]]:
    """Each strip's symbols, and the extra bits of each as ``value << 4 | count``."""
    rows = max(1, _STRIP_PIXELS // pixels.shape[1])
    for top in range(0, len(pixels), rows):
        check()
        part = with_alpha(pixels[max(top - 1, 0) : top + rows]).astype(np.int16)
        part[..., ::2] = (part[..., ::2] - part[..., 1:2]) & 255
        guess = np.empty_like(part)
        guess[0, 0], guess[0, 1:], guess[1:, 0] = (0, 0, 0, 255), part[0, :-1], part[:-1, 0]
        guess[1:, 1:] = (part[1:, :-1] + part[:-1, 1:] - part[:-1, :-1]).clip(0, 255)
        residuals = (part - guess)[min(top, 1) :].astype(np.uint8).view("<u4").ravel()
        symbols, extras = np.zeros((2, 4 * len(residuals)), np.int64)
        count = _to_symbols(residuals, symbols, extras)
        yield symbols[:count], extras[:count]


@kernel
def _to_symbols(residuals: NDArray[np.uint32], symbols: Integers, extras: Integers) -> int:
    count = at = 0
    while at < len(residuals):
        run, most = 0, min(_LONGEST_RUN, len(residuals) - at) if at else 0
        while run < most and residuals[at + run] == residuals[at - 1]:
            run += 1
        if run:
            # A length is sent as the place and value of its top two bits, then the rest.
            rest = 0
            while (run - 1) >> rest > 3:
                rest += 1
            symbols[count] = _RUNS + 2 * rest + ((run - 1) >> rest)
            extras[count] = ((run - 1) & ((1 << rest) - 1)) << 4 | rest
            count, at = count + 1, at + run
        else:
            rgba = residuals[at]
            symbols[count] = rgba >> 8 & 255
            symbols[count + 1] = _RED + (rgba & 255)
            symbols[count + 2] = _BLUE + (rgba >> 16 & 255)
            symbols[count + 3] = _ALPHA + (rgba >> 24)
            count, at = count + 4, at + 1
    return count


def _packed(values: Integers, sizes: Integers, pending: Integers) -> bytes:
    out = np.empty(int(sizes.sum()) // 8 + 1, np.uint8)
    return out[: _pack(values, sizes, pending, out)].tobytes()


@kernel
def _pack(values: Integers, sizes: Integers, pending: Integers, out: NDArray[np.uint8]) -> int:
    bits, held, count = pending[0], pending[1], 0
    for i in range(len(values)):
        bits |= values[i] << held
        held += sizes[i]
        while held >= 8:
            out[count] = bits & 255
            bits, held, count = bits >> 8, held - 8, count + 1
    pending[0], pending[1] = bits, held
    return count


def _code_lengths(counts: Integers) -> Integers:
    """Huffman's lengths; a lone symbol needs no bits. Rare symbols are lifted until all fit."""
    lengths = np.zeros(len(counts), np.int64)
    trees = [(int(counts[symbol]), [int(symbol)]) for symbol in np.flatnonzero(counts)]
    heapq.heapify(trees)
    while len(trees) > 1:
        (one, first), (other, second) = heapq.heappop(trees), heapq.heappop(trees)
        lengths[first + second] += 1
        heapq.heappush(trees, (one + other, first + second))
    return lengths if lengths.max() <= _LONGEST_CODE else _code_lengths((counts + 1) // 2)


def _codes(lengths: Integers) -> Integers:
    """The canonical codes, reversed, since the stream starts each byte from its lowest bit."""
    codes, code = np.zeros_like(lengths), 0
    for length in range(1, _LONGEST_CODE + 1):
        for symbol in np.flatnonzero(lengths == length):
            codes[symbol] = int(f"{code:0{length}b}"[::-1], 2)
            code += 1
        code <<= 1
    return codes


def _only(symbol: int) -> list[tuple[int, int]]:
    """The (value, bits) fields of a code that has one symbol."""
    return [(1, 1), (0, 1), (1, 1), (symbol, 8)]


def _described(lengths: Integers) -> list[tuple[int, int]]:
    """The fields of any other code. Its lengths are sent with a flat code of four bits each."""
    flat = _codes(np.full(16, 4))
    head = [(0, 1), (15, 4), *((4 if length < 16 else 0, 3) for length in _LENGTH_ORDER), (0, 1)]
    return head + [(int(flat[length]), 4) for length in lengths]
