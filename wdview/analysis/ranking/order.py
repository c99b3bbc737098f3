"""Rows in order, and which of them the evidence cannot tell apart.

The test is a paired bootstrap. The picture's blocks, or the pictures, are drawn again at random,
the same ones for every row. Two rows differ only if one leads in 97.5 % of the draws.
"""

import math
from collections.abc import Callable, Sequence
from statistics import fmean
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wdview.analysis.ranking.columns import COLUMNS, Column, column_for
from wdview.analysis.ranking.rows import Row
from wdview.analysis.ranking.scoring import EXACT_PSNR, Score, standings

TIES = (
    "≈ marks a row that cannot be told apart from the one above it: in 1000 paired resamplings "
    "of the pictures and their blocks, neither leads 97.5 % of the time"
)
_DRAWS = 1000
_SURE = 0.975
_LEAST_BLOCKS = 5  # with fewer, every draw can agree by luck
_ENOUGH_PICTURES = 8  # with fewer, their blocks are drawn again too
_FROM_MEAN: dict[str, Callable[[Any], Any]] = {
    "psnr": lambda error: -10 * np.log10(np.maximum(error, 10 ** (-EXACT_PSNR / 10))),
    "staircase": np.sqrt,
}


class Ranking:
    """The same entrants on one picture or several. `rows` has their means."""

    def __init__(self, pictures: Sequence[Sequence[Row]]) -> None:
        self._pictures = pictures
        self._ties: dict[str, dict[str, list[str]]] = {}
        self.rows = list(pictures[0]) if len(pictures) == 1 else _means(pictures)

    @property
    def columns(self) -> list[Column]:
        """Those in which some row has a number."""
        return [
            self.column(key)
            for key in COLUMNS
            if any(not math.isnan(row.numbers[key]) for row in self.rows)
        ]

    def column(self, key: str) -> Column:
        return column_for(key, any(row.has_truth for row in self.rows))

    def places(self, key: str) -> list[int]:
        """Of the rows in order, from 1. Rows that show the same number share a place."""
        texts = [COLUMNS[key].text(row.numbers[key]) for row in self.by(key)]
        return [texts.index(text) + 1 for text in texts]

    def by(self, key: str) -> list[Row]:
        """Best first, and last the rows without a number. PSNR, then staircase, settles a draw."""

        def badness(row: Row, key: str) -> float:
            value = row.numbers[key] * (-1 if COLUMNS[key].higher_is_better else 1)
            return math.inf if math.isnan(value) else value

        return sorted(
            self.rows, key=lambda row: [badness(row, k) for k in (key, "psnr", "staircase")]
        )

    def ties(self, key: str) -> dict[str, list[str]]:
        """For each row's id, the ids of the rows that it cannot be told apart from."""
        if key not in self._ties:
            column, ids = COLUMNS[key], [row.entrant.id for row in self.rows]
            values = np.array([min(row.numbers[key], 1e9) for row in self.rows]) * column.factor
            tied = np.abs(values[:, None] - values) < 0.5 * 10.0**-column.decimals
            if self.rows and key in self._pictures[0][0].blocks:
                tied |= _undecided(self._draws(key))
            known = ~np.isnan(values)
            tied &= known[:, None] & known & ~np.eye(len(ids), dtype=bool)
            self._ties[key] = {
                own: [ids[k] for k in np.flatnonzero(line)]
                for own, line in zip(ids, tied, strict=True)
            }
        return self._ties[key]

    def marked(self, key: str) -> list[tuple[Row, bool]]:
        """In order, each with whether it cannot be told apart from the one before it."""
        rows, ties = self.by(key), self.ties(key)
        return [
            (row, place > 0 and rows[place - 1].entrant.id in ties[row.entrant.id])
            for place, row in enumerate(rows)
        ]

    def verdict(self, key: str) -> str:
        """A sentence that names the best row, or nothing if no row has a number."""
        rows, column = self.by(key), self.column(key)
        if not rows or math.isnan(value := rows[0].numbers[key]):
            return ""
        tied = self.ties(key)[rows[0].entrant.id]
        names = [row.entrant.name for row in rows if row.entrant.id in tied]
        amount = f"{column.text(value)} {column.unit}".strip()
        sentence = f"{column.best}: {rows[0].entrant.name} ({amount})"
        if len(names) > 2:
            return f"{sentence}, tied with {names[0]} and {len(names) - 1} others."
        return f"{sentence}, tied with {' and '.join(names)}." if names else f"{sentence}."

    def _draws(self, key: str) -> NDArray[np.float64]:
        """Each row's number in each draw, as (draws, rows); NaN where nothing was drawn."""
        random, count = np.random.default_rng(0), len(self._pictures)
        chosen = random.multinomial(count, np.full(count, 1 / count), _DRAWS)
        totals, weights = np.zeros((2, _DRAWS, len(self.rows)))
        for rows, times in zip(self._pictures, chosen.T, strict=True):
            blocks = np.stack([row.blocks[key] for row in rows], axis=2)
            blocks = blocks[blocks[:, 1].any(axis=1)]
            if len(blocks) < (_LEAST_BLOCKS if count == 1 else 1):
                continue
            draws = np.ones((1, len(blocks)))
            if count < _ENOUGH_PICTURES:
                shares = np.full(len(blocks), 1 / len(blocks))
                draws = random.multinomial(len(blocks), shares, _DRAWS).astype(np.float64)
            sums, sizes = draws @ blocks[:, 0], draws @ blocks[:, 1]
            values = _FROM_MEAN.get(key, np.asarray)(sums / np.maximum(sizes, 1))
            totals += times[:, None] * values * (sizes > 0)
            weights += times[:, None] * (sizes > 0)
        return np.asarray(totals / np.where(weights > 0, weights, np.nan))


def _undecided(draws: NDArray[np.float64]) -> NDArray[np.bool_]:
    leads = (draws[:, :, None] > draws[:, None, :]).mean(axis=0)
    return np.asarray(np.maximum(leads, leads.T) < _SURE)


def scores_in(row: Row) -> Score:
    return Score(row.entrant.id, *(row.numbers[key] for key in ("psnr", "mssim", "seconds")))


def _means(pictures: Sequence[Sequence[Row]]) -> list[Row]:
    """A picture in which a measure cannot be told is left out of that measure's mean."""
    psnr = {s.method: s.psnr for s in standings(scores_in(r) for rows in pictures for r in rows)}
    means = []
    for rows in zip(*pictures, strict=True):
        numbers = {}
        for key in COLUMNS:
            known = [row.numbers[key] for row in rows if not math.isnan(row.numbers[key])]
            numbers[key] = (max if key == "ringing_worst" else fmean)(known or [math.nan])
        means.append(Row(rows[0].entrant, numbers | {"psnr": psnr[rows[0].entrant.id]}))
    return means
