"""A comparison as JSON values, which both the preferences and a ``.wdview`` file hold.

Keys may be added under the same version; a missing one takes its default.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, get_args

from wdview.core import checks
from wdview.core.catalog.registry import PARAMETERS, find_method
from wdview.core.catalog.settings import Settings, unknown_keys
from wdview.core.geometry import Rect
from wdview.files.pixel_art.prepare import Preparation
from wdview.gui.model import state
from wdview.gui.model.source import Source
from wdview.gui.model.state import FILE, ORIGINAL, TRUTH, Comparison, Pane

Json = dict[str, Any]
Check = Callable[[Any], Any]

_MOST_OFFSET = 9999
_PREPARATION_KEYS = ("key", "true_pixels", "true_grid", "row")


class Reading:
    """What one reading passed over. Each bad value costs only itself."""

    def __init__(self) -> None:
        self.faults: dict[str, str] = {}  # a clause for each field, by its path
        self.unknown: list[str] = []

    @contextmanager
    def field(self, path: str) -> Iterator[None]:
        """Record a bad value in the block under this path, and go on."""
        try:
            yield
        except ValueError as error:
            cause = str(error).rstrip(".")[:200]
            self.faults[path] = cause[:1].lower() + cause[1:]
        except KeyError as error:
            self.faults[path] = f"it lacks {error}"
        except (TypeError, AttributeError, OverflowError, RecursionError):
            self.faults[path] = "it is not the right kind of value"

    def note_unknown(self, data: Json, known: Iterable[str]) -> None:
        self.unknown += sorted(data.keys() - set(known))


def _one_of(kind: Any) -> Check:
    return lambda value: checks.choice("It", value, get_args(kind))


def _flag(value: Any) -> bool:
    return checks.flag("It", value or False)


def _backdrop(value: Any) -> str:
    colour: str = value.lower()
    if not re.fullmatch(rf"{state.CHECKERBOARD}|#[0-9a-f]{{6}}", colour):
        raise ValueError(f"It must be {state.CHECKERBOARD} or a colour such as #20a0ff.")
    return colour


def _selection(value: Any) -> Rect | None:
    rect = Rect(*(checks.whole("An edge", edge, 0) for edge in value)) if value else None
    return None if rect is None or rect.empty else rect


def _offset(value: Any) -> tuple[int, int]:
    x, y = (checks.whole("It", n, -_MOST_OFFSET) for n in checks.pair("It", value))
    return min(x, _MOST_OFFSET), min(y, _MOST_OFFSET)


# The fields that are stored as they are, each with its check.
_PLAIN: dict[str, Check] = {
    "layout": _one_of(state.Layout),
    "gain": lambda value: min(checks.whole("It", value, 1), state.MAX_GAIN),
    "signed_difference": _flag,
    "map_opacity": lambda value: checks.number("It", value, 0, 1),
    "channel": _one_of(state.Channel),
    "backdrop": _backdrop,
    "pixel_grid": _flag,
    "repeat": _flag,
    "selection": _selection,
    "grid_places": lambda places: tuple(checks.whole("A place", n, 0) for n in places),
}
_PANE_PLAIN: dict[str, Check] = {
    "content": lambda name: name if name in (ORIGINAL, TRUTH, FILE) else find_method(name).id,
    "overlay": _one_of(state.Overlay),
    "offset": _offset,
}


def comparison_to_json(comparison: Comparison, describe: Callable[[Source], Json]) -> Json:
    def described(pane: Pane) -> Json:
        values = pane.values.to_dict(pane.method).items()
        return {
            **{name: getattr(pane, name) for name in _PANE_PLAIN},
            **{name: value for name, value in values if not PARAMETERS[name].whole_window},
            "file": describe(pane.file) if pane.content == FILE and pane.file else None,
        }

    return {
        "settings": comparison.settings.to_dict(),
        "panes": [described(pane) for pane in comparison.panes],
        **comparison.preparation.to_dict(),
        **{name: getattr(comparison, name) for name in _PLAIN},
    }


def comparison_from_json(data: Any, find: Callable[[Json], Source], reading: Reading) -> Comparison:
    """Whatever `reading` records as a fault has its default in the result."""
    comparison = Comparison()
    with reading.field("comparison"):
        reading.note_unknown(data, ("settings", "panes", *_PREPARATION_KEYS, *_PLAIN))
        for name in (name for name in _PLAIN if name in data):
            with reading.field(name):
                comparison = comparison.but(**{name: _PLAIN[name](data[name])})
        with reading.field("settings"):
            stored = data.get("settings", {})
            settings = _key_by_key(Settings.from_dict, stored, "settings.", reading)
            comparison = comparison.but(settings=settings)
            reading.unknown += unknown_keys(stored)
        steps = {key: data[key] for key in _PREPARATION_KEYS if key in data}
        comparison = comparison.but(
            preparation=_key_by_key(Preparation.from_dict, steps, "", reading)
        )
        with reading.field("panes"):
            if not 2 <= len(panes := data.get("panes", ())) <= state.MAX_PANES:
                raise ValueError(f"There must be 2 to {state.MAX_PANES} panes.")
            read = (_pane(pane, f"panes[{n}].", find, reading) for n, pane in enumerate(panes))
            comparison = comparison.but(panes=tuple(read))
    return comparison


def _key_by_key(make: Callable[[Json], Any], data: Json, prefix: str, reading: Reading) -> Any:
    """Make a value from as many of the keys as it accepts."""
    accepted: Json = {}
    for key, value in data.items():
        with reading.field(prefix + key):
            make({**accepted, key: value})
            accepted[key] = value
    return make(accepted)


def _pane(data: Json, prefix: str, find: Callable[[Json], Source], reading: Reading) -> Pane:
    pane = Pane()
    reading.note_unknown(data, (*_PANE_PLAIN, *PARAMETERS, "file"))
    for name in (name for name in (*_PANE_PLAIN, *PARAMETERS) if name in data or name == "content"):
        with reading.field(prefix + name):
            pane = pane.but(
                **{name: _PANE_PLAIN[name](data[name]) if name in _PANE_PLAIN else data[name]}
            )
    if pane.content == FILE:
        with reading.field(prefix + "file"):
            return pane.but(file=find(data["file"]))
        return pane.but(content=ORIGINAL)
    return pane
