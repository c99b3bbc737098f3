"""Bringing any kind of number to uint8, uint16 or float32, and measurements into view."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from wdview.files.picture import Measurements, Picture, Pixels, widened

# Floats within these are a picture with white at 1. Lanczos overshoots by up to 0.73.
_LOWEST, _HIGHEST = -0.9, 1.9
_EXACT_STEPS = 1 << 23  # whole numbers that float32 tells apart between 0 and 1, with room to round


def in_working_range(
    pages: Sequence[Pixels], colours: int, bits: int, no_value: float | None = None
) -> Picture:
    """Make frames of H×W×C samples, of which the first `colours` share one range over all pages.

    `no_value` is the number that marks a gap in measurements, as NaN always does.
    """
    dtype = pages[0].dtype
    if dtype.kind in "bu" and bits <= 16:
        return Picture(
            tuple(
                widened(p.view(np.uint8) if bits == 1 and p.itemsize == 1 else p, 2**bits - 1)
                for p in pages
            )
        )
    gaps = [_gaps(page[..., :colours], no_value) for page in pages]
    low, high = _range([page[..., :colours] for page in pages], gaps)
    white = 1.0 if dtype.kind == "f" else float(2 ** (bits - (dtype.kind == "i")) - 1)
    # Whole numbers of 32 bits are a picture only if they would not all be black.
    ordinary = {"f": low >= _LOWEST and high <= _HIGHEST, "u": high > white / 256, "i": False}
    notes = []
    if ordinary[dtype.kind]:
        low, high = 0.0, white
    else:
        notes.append(
            f"Its values, from {_plain(low)} to {_plain(high)}, are shown from black to white."
        )
        high = high if high > low else low + max(1.0, abs(low))
    if dtype.itemsize > 4 if dtype.kind == "f" else high - low > _EXACT_STEPS:
        notes.append(f"Its {bits}-bit values were rounded to about 7 digits of their range.")
    if has_gaps := any(gap.any() for gap in gaps):
        notes.append("Pixels with no value are shown as clear.")
    if dtype.kind == "f" and any(np.isinf(page).any() for page in pages):
        notes.append("Infinite values are shown as black or white.")
    frames = tuple(
        _frame(page, colours, (low, high), white, gap if has_gaps else None)
        for page, gap in zip(pages, gaps, strict=True)
    )
    only_gaps = has_gaps and pages[0].shape[2] == colours
    scale = Measurements(low, high, dtype.name, only_gaps)
    is_measured = only_gaps or not ordinary[dtype.kind]
    return Picture(frames, measurements=scale if is_measured else None, notes=tuple(notes))


def _plain(value: float) -> str:
    return f"{value:,.0f}" if value.is_integer() and abs(value) < 1e15 else f"{value:,.6g}"


def _gaps(colour: Pixels, no_value: float | None) -> Pixels:
    gaps = np.isnan(colour).any(axis=2)
    if no_value is not None:
        with np.errstate(over="ignore"):
            gaps |= (colour == no_value).all(axis=2)
    return np.asarray(gaps)


def _range(pages: Sequence[Pixels], gaps: Sequence[Pixels]) -> tuple[float, float]:
    ends = []
    for page, gap in zip(pages, gaps, strict=True):
        if (values := page[np.isfinite(page) & ~gap[..., None]]).size:
            ends += [float(values.min()), float(values.max())]
    # So that their difference is still a number.
    return max(min(ends, default=0.0), -1e307), min(max(ends, default=1.0), 1e307)


def _frame(
    page: Pixels, colours: int, ends: tuple[float, float], white: float, gaps: Pixels | None
) -> Pixels:
    low, high = ends
    has_alpha = page.shape[2] > colours
    frame = np.ones((*page.shape[:2], colours + (has_alpha or gaps is not None)), np.float32)
    rows = max(1, (1 << 18) // page.shape[1])  # float64 for the whole would triple the memory
    with np.errstate(over="ignore", invalid="ignore"):
        for top in range(0, len(page), rows):
            values = page[top : top + rows, :, :colours].astype(np.float64)
            frame[top : top + rows, :, :colours] = (values - low) / (high - low)
        if has_alpha:
            alpha = np.nan_to_num(page[..., colours].astype(np.float32), posinf=1, neginf=0)
            if white == 1 and alpha.max() > _HIGHEST:  # on the scale of 8 or 16 bits
                white = 255 if alpha.max() <= 255 else 65535
            frame[..., -1] = (alpha / white).clip(0, 1)
    np.nan_to_num(frame, copy=False, posinf=1, neginf=0)
    if gaps is not None:
        frame[gaps] = 0
    return frame
