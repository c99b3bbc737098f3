"""The columns of a ranking, which the window's table, the CSV and the report all read."""

import math
from typing import NamedTuple


class Column(NamedTuple):
    key: str  # in `Row.numbers`, in CSV and in JSON
    title: str
    meaning: str
    decimals: int
    best: str  # how a sentence names the first place
    unit: str = ""
    higher_is_better: bool = False
    factor: float = 1  # from the stored number to the one shown

    def text(self, value: float) -> str:
        if math.isnan(value):
            return "–"
        return "∞" if math.isinf(value) else f"{value * self.factor:.{self.decimals}f}"


COLUMNS = {
    column.key: column
    for column in (
        Column(
            "psnr",
            "PSNR",
            "Closeness to the truth, in dB. Higher is better",
            2,
            "Best PSNR",
            "dB",
            higher_is_better=True,
        ),
        Column(
            "ringing_mean",
            "Ringing",
            "The mean overshoot or undershoot along edges, in levels of 255",
            2,
            "Rings least",
            "levels",
        ),
        Column(
            "staircase",
            "Staircase",
            "How far edges wobble about a smooth line, in source pixels",
            3,
            "Least staircase",
            "pixels",
        ),
        Column(
            "edge_width",
            "Edge width",
            "The rise from 10 % to 90 % across edges, in source pixels",
            2,
            "Narrowest edges",
            "pixels",
        ),
        Column(
            "new_colours",
            "New colours",
            "How many colours the result has that the source does not",
            0,
            "Fewest new colours",
        ),
        Column(
            "mssim",
            "MSSIM",
            "Structural similarity to the truth, which itself has 1. Higher is better",
            4,
            "Best MSSIM",
            higher_is_better=True,
        ),
        Column(
            "ringing_worst",
            "Worst ringing",
            "The largest overshoot or undershoot of any pixel, in levels of 255",
            1,
            "Smallest worst ringing",
            "levels",
        ),
        Column("seconds", "ms", "The time of one enlargement", 1, "Fastest", "ms", factor=1000),
    )
}

# Against a truth this number is no width, and must not be quoted as one.
EXTRA_WIDTH = COLUMNS["edge_width"]._replace(
    title="Extra width",
    meaning="How much wider the edges are than the truth's, in source pixels",
    best="Least extra edge width",
)


def column_for(key: str, has_truth: bool) -> Column:
    return EXTRA_WIDTH if has_truth and key == EXTRA_WIDTH.key else COLUMNS[key]
