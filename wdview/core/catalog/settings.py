"""Everything that decides the pixels of an enlargement, as one checked, frozen value."""

from __future__ import annotations

import contextlib
import dataclasses
import math
import numbers
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, get_args

from wdview.core.geometry import Align, Axis, Border, Size, scaled_length
from wdview.core.registry import find_method

AlphaMode = Literal["premultiplied", "separate"]

ALIGNMENTS: tuple[Align, ...] = get_args(Align)
BORDERS: tuple[Border, ...] = get_args(Border)
ALPHA_MODES: tuple[AlphaMode, ...] = get_args(AlphaMode)
MAX_SCALE = 64
MAX_BETA = 4.0
DEFAULT_BETA = 2.0


@dataclass(frozen=True)
class Sheet:
    """A sprite sheet's grid, in source pixels. Each whole cell is enlarged on its own."""

    cell: Size
    margin: int = 0
    spacing: int = 0
    fill_gutters: bool = False

    def __post_init__(self) -> None:
        cell = tuple(whole("The cell size", side, 1) for side in pair("The cell size", self.cell))
        object.__setattr__(self, "cell", cell)
        object.__setattr__(self, "margin", whole("The margin", self.margin, 0))
        object.__setattr__(self, "spacing", whole("The spacing", self.spacing, 0))
        object.__setattr__(self, "fill_gutters", _flag("fill_gutters", self.fill_gutters))


@dataclass(frozen=True)
class Settings:
    """How to enlarge. Raises `ValueError`, with a sentence for the user, on a bad value.

    `size`, where given, overrides `scale`. `Settings.of` also takes one value for both axes.
    """

    method: str = "wd-weno"
    scale: tuple[float, float] = (4.0, 4.0)
    size: Size | None = None
    beta: float = DEFAULT_BETA
    align: Align = "pixels"
    border: tuple[Border, Border] = ("edge", "edge")
    alpha: AlphaMode = "premultiplied"
    linear: bool = False
    antialias: bool = False
    sheet: Sheet | None = None

    def __post_init__(self) -> None:
        checked: dict[str, object] = {
            "method": find_method(self.method).id,
            "scale": tuple(
                _number("The scale", scale, 1, MAX_SCALE) for scale in pair("The scale", self.scale)
            ),
            "beta": _number("β", self.beta, 0, MAX_BETA),
            "align": _choice("The alignment", self.align, ALIGNMENTS),
            "border": tuple(
                _choice("The border", side, BORDERS) for side in pair("The border", self.border)
            ),
            "alpha": _choice("The alpha mode", self.alpha, ALPHA_MODES),
            "linear": _flag("linear", self.linear),
            "antialias": _flag("antialias", self.antialias),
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
        return Settings(**values)

    def but(self, **changes: Any) -> Settings:
        return dataclasses.replace(self, **changes)

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON. The stored formats hold these, so fields are only ever added."""
        return dataclasses.asdict(self)

    @staticmethod
    def from_dict(values: Mapping[str, Any]) -> Settings:
        try:
            sheet = values.get("sheet")
            return Settings.of(**{**values, "sheet": None if sheet is None else Sheet(**sheet)})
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
        return method.copies(self) and (self.alpha == "premultiplied" or method.reach == 0)


def pair(what: str, value: Any) -> tuple[Any, Any]:
    """Take one value for both axes, or an (x, y) pair."""
    if isinstance(value, str | bytes) or not hasattr(value, "__len__"):
        return value, value
    if len(value) != 2:
        raise ValueError(f"{what} must be one value or an (x, y) pair, not {value!r}.")
    x, y = value
    return x, y


def whole(what: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise ValueError(f"{what} must be a whole number of {least} or more, not {value!r}.")
    return int(value)


def _number(what: str, value: object, least: float, most: float) -> float:
    number = math.nan
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        with contextlib.suppress(OverflowError):
            number = float(value)
        value = f"{number:g}"
    if not least <= number <= most:
        raise ValueError(f"{what} must be a number from {least:g} to {most:g}, not “{value}”.")
    return number


def _choice(what: str, value: object, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in choices:
        listed = f"{', '.join(choices[:-1])} or {choices[-1]}"
        raise ValueError(f"{what} must be {listed}, not {value!r}.")
    return value


def _flag(what: str, value: object) -> bool:
    if value not in (True, False):
        raise ValueError(f"{what} must be true or false, not {value!r}.")
    return bool(value)
