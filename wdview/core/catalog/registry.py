"""The list of methods, which the selector, the command line, the ranking and the tests all read."""

from __future__ import annotations

import importlib
import re
from dataclasses import dataclass
from types import ModuleType
from typing import TYPE_CHECKING, Literal

from wdview.core.filters import FILTERS

if TYPE_CHECKING:
    from wdview.core.geometry import Size
    from wdview.core.settings import Settings

Parameter = Literal["beta", "linear", "antialias"]


@dataclass(frozen=True)
class Method:
    """One way to enlarge. Its code is in ``wdview.core.methods.<module>``, loaded on first use.

    That module has ``enlarge(tile) -> Patch``, which blends colours. A method that `picks` has
    ``pick(tile) -> Picks`` instead, which says which source pixel each result pixel copies (and
    `enlarge` too, if it can anti-alias).
    """

    id: str
    name: str
    family: str
    description: str
    module: str
    reach: int  # source pixels needed around the two that lie on either side of a result pixel
    parameters: tuple[Parameter, ...] = ()
    picks: bool = False
    common: bool = False  # listed first in the selector
    own_scales: tuple[int, ...] = ()  # if it does not have them all
    scales: str = "any"  # those in words, and what is done at the others
    aliases: tuple[str, ...] = ()
    tile: Size = (512, 256)  # result pixels in one piece of work

    def load(self) -> ModuleType:
        return importlib.import_module(f"wdview.core.methods.{self.module}")

    def copies(self, settings: Settings) -> bool:
        """Whether it copies source pixels under these settings."""
        return self.picks and not (settings.antialias and "antialias" in self.parameters)


METHODS: tuple[Method, ...] = (
    Method(
        id="wd-weno",
        name="WD WENO",
        family="Adaptive",
        description="Follows edges in four directions: smooth, with little ringing or staircase",
        module="wd_weno",
        reach=10,
        parameters=("beta", "linear"),
        common=True,
        tile=(1024, 128),
    ),
    Method(
        id="wd-weno-sharp",
        name="WD WENO Sharp",
        family="Adaptive",
        description="For photos and painted art: restores detail, and cannot overshoot",
        module="sharp",
        reach=28,
        parameters=("beta", "linear"),
        common=True,
        tile=(1536, 384),
    ),
    Method(
        id="tensor-weno",
        name="Tensor WENO",
        family="Adaptive",
        description="WENO along rows, then columns: little ringing, but slanted edges step",
        module="tensor_weno",
        reach=1,
        parameters=("beta", "linear"),
    ),
    Method(
        id="gcs",
        name="GCS",
        family="Adaptive",
        description="Geometric Contour Stencils: follows curves, very sharp, but strong edges ring",
        module="gcs",
        reach=11,
        parameters=("linear",),
        common=True,
    ),
    *(
        Method(
            id=filter_id,
            name=entry.name,
            family=entry.family,
            description=entry.description,
            module="separable" if entry.kernel else "nearest",
            reach=entry.kernel.radius - 1 if entry.kernel else 0,
            parameters=("linear",) if entry.kernel else (),
            picks=not entry.kernel,
            common=entry.common,
        )
        for filter_id, entry in FILTERS.items()
    ),
    Method(
        id="wd-weno-crisp",
        name="WD WENO Crisp",
        family="Pixel art",
        description="Smooth outlines in the source's own colours; keeps dots, lines and dither",
        module="crisp",
        reach=28,
        parameters=("beta", "antialias"),
        picks=True,
        common=True,
        tile=(768, 512),
    ),
    Method(
        id="nearest",
        name="Nearest",
        family="Pixel art",
        description="Every source pixel becomes a block of its own colour",
        module="nearest",
        reach=0,
        picks=True,
        common=True,
    ),
    Method(
        id="epx",
        name="Scale2x (EPX)",
        family="Pixel art",
        description="Scale2x, 3x and 4x: cuts corners between equal pixels, with no new colours",
        module="epx",
        reach=2,
        picks=True,
        own_scales=(2, 3, 4),
        aliases=("scale2x", "scale3x", "scale4x"),
        scales="2, 3 and 4; at any other, one of these is resized with Nearest",
    ),
    Method(
        id="xbr",
        name="xBR",
        family="Pixel art",
        description="Cuts corners along 1:1 and 2:1 slopes, and blends the cut edges",
        module="xbr",
        reach=2,
    ),
)


def _key(name: str) -> str:
    return re.sub(r"[-_ ]", "", name.lower())


_BY_KEY = {
    _key(name): method for method in METHODS for name in (method.name, method.id, *method.aliases)
}


def find_method(name: str) -> Method:
    """Look a method up by id or name, ignoring case and hyphens."""
    key = _key(name) if isinstance(name, str) else ""
    if key in _BY_KEY:
        return _BY_KEY[key]
    import difflib

    close = difflib.get_close_matches(key, _BY_KEY, n=1)
    hint = f"did you mean {_BY_KEY[close[0]].id}?" if close else "`wdview methods` lists them."
    raise ValueError(f"There is no method “{name}”: {hint}")
