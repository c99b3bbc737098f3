"""Everything that decides the pixels of an enlargement, as one checked, frozen value."""

from __future__ import annotations

import dataclasses
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, get_args

from wdview.core.catalog.parameters import ANTIALIAS, BETA, LINEAR
from wdview.core.catalog.registry import PARAMETERS, find_method
from wdview.core.catalog.values import Values
from wdview.core.checks import choice, number, pair, whole
from wdview.core.geometry import Align, Axis, Border, Size, scaled_length
from wdview.core.sheets import Sheet

AlphaMode = Literal["premultiplied", "separate"]

ALIGNMENTS: tuple[Align, ...] = get_args(Align)
BORDERS: tuple[Border, ...] = get_args(Border)
ALPHA_MODES: tuple[AlphaMode, ...] = get_args(AlphaMode)
MAX_SCALE = 64


@dataclass(frozen=True)
class Settings:
    """How to enlarge. Raises `ValueError`, with a sentence for the user, on a bad value.

    `size`, where given, overrides `scale`. `Settings.of` and `but` also take one value for both
    axes, and any method's parameter by its name. ``settings["name"]`` reads one back.
    """

    method: str = "wd-weno"
    scale: tuple[float, float] = (4.0, 4.0)
    size: Size | None = None
    align: Align = "pixels"
    border: tuple[Border, Border] = ("edge", "edge")
    alpha: AlphaMode = "premultiplied"
    sheet: Sheet | None = None
    values: Values = Values()  # noqa: RUF009 (it is frozen)

    def __post_init__(self) -> None:
        checked: dict[str, object] = {
            "method": find_method(self.method).id,
            "scale": tuple(
                number("The scale", scale, 1, MAX_SCALE) for scale in pair("The scale", self.scale)
            ),
            "align": choice("The alignment", self.align, ALIGNMENTS),
            "border": tuple(
                choice("The border", side, BORDERS) for side in pair("The border", self.border)
            ),
            "alpha": choice("The alpha mode", self.alpha, ALPHA_MODES),
        }
        if self.size is not None:
            if isinstance(self.size, numbers.Number):
                raise ValueError(f"The size must be (width, height), not {self.size!r}.")
            checked["size"] = tuple(whole("The size", n, 1) for n in pair("The size", self.size))
        if self.sheet is not None and self.align != "pixels":
            raise ValueError("A sprite sheet needs the pixels alignment, which keeps its grid.")
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @staticmethod
    def of(**values: Any) -> Settings:
        return Settings().but(**values)

    def but(self, **changes: Any) -> Settings:
        return self.values.replace_in(self, changes)

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    @property
    def beta(self) -> float:
        return float(self[BETA.name])

    @property
    def linear(self) -> bool:
        return bool(self[LINEAR.name])

    @property
    def antialias(self) -> bool:
        return bool(self[ANTIALIAS.name])

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON. The stored formats hold these, so keys are only ever added."""
        plain = {name: getattr(self, name) for name in _FIELDS}
        plain["sheet"] = self.sheet and self.sheet.to_dict()
        return plain | self.values.to_dict(find_method(self.method))

    @staticmethod
    def from_dict(stored: Mapping[str, Any]) -> Settings:
        """Read `to_dict`, passing over what `unknown_keys` names."""
        try:
            known = {key: stored[key] for key in (*_FIELDS, *PARAMETERS) if key in stored.keys()}  # noqa: SIM118
            if (sheet := known.get("sheet")) is not None:
                known["sheet"] = Sheet(**{key: sheet[key] for key in sheet.keys() & _SHEET_FIELDS})
            return Settings.of(**known)
        except (TypeError, AttributeError) as error:
            raise ValueError("The settings are damaged.") from error

    def result_size(self, source_size: Size) -> Size:
        """The result's (width, height); `ValueError` if `size` is out of this source's range."""
        width, height = source_size
        if self.size is None:
            return (
                scaled_length(width, self.scale[0], self.align),
                scaled_length(height, self.scale[1], self.align),
            )
        if not all(n <= m <= n * MAX_SCALE for n, m in zip(source_size, self.size, strict=True)):
            raise ValueError(
                f"The size must be from {width}×{height} to {width * MAX_SCALE}×"
                f"{height * MAX_SCALE} for this image, not {self.size[0]}×{self.size[1]}."
            )
        return self.size

    def axes(self, source_size: Size) -> tuple[Axis, Axis]:
        """The x axis and the y axis."""
        width, height = self.result_size(source_size)
        return Axis(source_size[0], width, self.align), Axis(source_size[1], height, self.align)

    def result_channels(self, source_channels: int) -> int:
        """A transparent border gives an opaque source an alpha channel."""
        return source_channels + ("transparent" in self.border and source_channels in (1, 3))

    @property
    def keeps_colours(self) -> bool:
        """Whether every result pixel is a copy of one source pixel (or of the clear border)."""
        method = find_method(self.method)
        return method.copies(self) and (
            self.alpha == "premultiplied" or method.reach_under(self) == 0
        )


_FIELDS = [field.name for field in dataclasses.fields(Settings) if field.name != "values"]
_SHEET_FIELDS = [field.name for field in dataclasses.fields(Sheet)]


def unknown_keys(stored: Mapping[str, Any]) -> list[str]:
    """The keys of stored settings that mean nothing here, as a later version may write them."""
    unknown = [key for key in stored if key not in (*_FIELDS, *PARAMETERS)]
    return unknown + [key for key in stored.get("sheet") or () if key not in _SHEET_FIELDS]


def unknown_keys_notice(keys: Iterable[str]) -> str:
    """A sentence that names them, or nothing if there are none."""
    names = ", ".join(f"“{key[:40]}”" for key in list(dict.fromkeys(keys))[:8])
    return (
        f"Settings that this version of wdview does not know were left out: {names}."
        if names
        else ""
    )
