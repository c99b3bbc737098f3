"""Why a result pixel has its value, from the step that made it back to the source pixels."""

from wdview.analysis.explain.blends import FittedStencil, Grid, Making, Point, Stencil
from wdview.analysis.explain.pixel import EXPLAINED, Explanation, explain
from wdview.analysis.explain.walk import Stop

__all__ = [
    "EXPLAINED",
    "Explanation",
    "FittedStencil",
    "Grid",
    "Making",
    "Point",
    "Stencil",
    "Stop",
    "explain",
]
