"""Holding every method to one experiment, and saying which did best."""

from wdview.analysis.ranking.experiments import (
    REDUCTIONS,
    Experiment,
    against,
    reduced,
    settings_for,
)
from wdview.analysis.ranking.scoring import EXACT_PSNR, Score, Standing, score, standings

__all__ = [
    "EXACT_PSNR",
    "REDUCTIONS",
    "Experiment",
    "Score",
    "Standing",
    "against",
    "reduced",
    "score",
    "settings_for",
    "standings",
]
