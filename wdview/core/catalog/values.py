"""The values of the methods' parameters, as settings and panes hold them."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from wdview.core.catalog.method import Method
from wdview.core.catalog.parameters import ANTIALIAS, BETA, LINEAR, Value
from wdview.core.catalog.registry import PARAMETERS

Holder = TypeVar("Holder", bound=Any)


@dataclass(frozen=True)
class Values:
    """A checked value for every parameter of every method, so that none is lost on a switch.

    >>> Values().but(beta=1)["beta"], Values()["beta"], Values().but(beta=2) == Values()
    (1.0, 2.0, True)
    """

    changed: tuple[tuple[str, Value], ...] = ()  # those that differ from their defaults, by name

    def __getitem__(self, name: str) -> Value:
        for key, value in self.changed:
            if key == name:
                return value
        return PARAMETERS[name].default

    def but(self, **changes: object) -> Values:
        merged = dict(self.changed)
        merged |= {name: PARAMETERS[name].checked(value) for name, value in changes.items()}
        return Values(tuple(sorted(p for p in merged.items() if p[1] != PARAMETERS[p[0]].default)))

    def replace_in(self, holder: Holder, changes: Mapping[str, Any]) -> Holder:
        """`dataclasses.replace` for what holds these as `values`, taking parameters by name too."""
        fields = {name: value for name, value in changes.items() if name not in PARAMETERS}
        named = {name: value for name, value in changes.items() if name in PARAMETERS}
        fields["values"] = fields.get("values", self).but(**named)
        return dataclasses.replace(holder, **fields)

    def to_dict(self, method: Method | None) -> dict[str, Value]:
        """What is stored. A method's own are always there, so that a default is free to change."""
        always = BETA, LINEAR, ANTIALIAS, *(method.parameters if method else ())
        return {parameter.name: self[parameter.name] for parameter in always} | dict(self.changed)
