"""Checks of single values. Each raises `ValueError` with a sentence for the user."""

import contextlib
import math
import numbers
from typing import Any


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


def number(what: str, value: object, least: float, most: float) -> float:
    found = math.nan
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        with contextlib.suppress(OverflowError):
            found = float(value)
        value = f"{found:g}"
    if not least <= found <= most:
        raise ValueError(f"{what} must be a number from {least:g} to {most:g}, not “{value}”.")
    return found


def choice(what: str, value: object, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in choices:
        listed = f"{', '.join(filter(None, choices[:-1]))} or {choices[-1]}"
        raise ValueError(f"{what} must be {listed}, not {value!r}.")
    return value


def flag(what: str, value: object) -> bool:
    if value not in (True, False):
        raise ValueError(f"{what} must be true or false, not {value!r}.")
    return bool(value)
