"""Small pictures with settings drawn at random, to find the kernels that combinations need."""

import random

import numpy as np

from wdview.core.catalog.registry import METHODS
from wdview.core.catalog.settings import ALPHA_MODES, BORDERS, Settings
from wdview.core.render import Carry
from wdview.core.sheets import Sheet
from wdview.warming.compiler import sample

_SCALES = 1, 1.3, 2, 2.5, 3, 4, 5, 8
_SIDES = 1, 2, 9, 24
_SHEETS = Sheet((4, 4)), Sheet((3, 3), 1, 2), Sheet((3, 3), 1, 2, fill_gutters=True)


def trial(seed: int) -> tuple[np.ndarray, Settings, Carry | None]:
    """The arguments of one call of `render`."""
    pick = random.Random(seed).choice
    source = sample(pick(("uint8", "uint16", "float32")), pick((1, 2, 3, 4)))
    source = source[: pick(_SIDES), : pick(_SIDES)]
    method, across = pick(METHODS), pick(_SCALES)
    values = {}
    for parameter in method.parameters:
        others = {"flag": (False, True), "number": parameter.range}.get(parameter.kind)
        values[parameter.name] = pick((parameter.default, *(others or parameter.choices)))
    sheet = pick((None, None, pick(_SHEETS))) if min(source.shape[:2]) >= 9 else None
    settings = Settings.of(
        method=method.id,
        scale=(across, pick((across, across, pick(_SCALES)))),
        align="pixels" if sheet else pick(("pixels", "nodes")),
        border=(pick(BORDERS), pick(BORDERS)),
        alpha=pick(ALPHA_MODES),
        sheet=sheet,
        **values,
    )
    is_indexed = settings.keeps_colours and source.dtype == np.uint8 and pick((False, True))
    return source, settings, Carry(source[..., 0].copy()) if is_indexed else None
