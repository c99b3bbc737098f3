"""What an entry in the list of methods declares."""

from __future__ import annotations

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from types import ModuleType
from typing import TYPE_CHECKING

from wdview.core.catalog.parameters import ANTIALIAS, Parameter

if TYPE_CHECKING:
    from wdview.core.catalog.settings import Settings
    from wdview.core.geometry import Size


@dataclass(frozen=True)
class Method:
    """One way to enlarge. Its code is in ``wdview.core.methods.<module>``, loaded on first use.

    That module has ``enlarge(tile) -> Patch``, which blends colours. A method that `picks` has
    ``pick(tile) -> Picks`` instead, which says which source pixel each result pixel copies (and
    `enlarge` too, if it can anti-alias). It may also have ``paint``, which copies four-byte pixels
    itself, and is used in place of `pick` where it can be.
    """

    id: str
    name: str
    family: str
    description: str
    module: str
    # Source pixels needed around the two that lie on either side of a result pixel.
    reach: int | Callable[[Settings], int]
    parameters: tuple[Parameter, ...] = ()  # the first number among them is the main slider
    picks: bool = False
    common: bool = False  # listed first in the selector
    own_scales: tuple[int, ...] = ()  # if it does not have them all
    scales: str = "any"  # those in words, and what is done at the others
    aliases: tuple[str, ...] = ()
    tile: Size = (512, 256)  # result pixels in one piece of work

    def load(self) -> ModuleType:
        return importlib.import_module(f"wdview.core.methods.{self.module}")

    def has(self, name: str) -> bool:
        """Whether it has the parameter of this name."""
        return any(parameter.name == name for parameter in self.parameters)

    @property
    def main_parameter(self) -> Parameter | None:
        return next((p for p in self.parameters if p.kind == "number"), None)

    def reach_under(self, settings: Settings) -> int:
        return self.reach(settings) if callable(self.reach) else self.reach

    def copies(self, settings: Settings) -> bool:
        """Whether it copies source pixels under these settings."""
        return self.picks and not (settings.antialias and ANTIALIAS in self.parameters)
