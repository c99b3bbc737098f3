"""What is remembered between runs, in one versioned JSON file."""

import contextlib
import json
import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NoReturn

from PySide6.QtCore import QLockFile, QStandardPaths

from wdview.core import checks
from wdview.core.catalog.registry import find_method
from wdview.core.catalog.settings import unknown_keys_notice
from wdview.files.errors import FileError, printable
from wdview.files.writers.atomic import replacing
from wdview.gui.model.comparison_json import (
    Check,
    Json,
    Reading,
    comparison_from_json,
    comparison_to_json,
)
from wdview.gui.model.lenient_json import parse_leniently
from wdview.gui.model.state import Comparison

VERSION = 1
THEMES = ("system", "light", "dark")
PICTURE_KINDS = ("pixel-art", "smooth")
_MOST_RECENT = 10
_LOCK_MS = 1000


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise ValueError("It must be text.")
    return value


_PLAIN: dict[str, Check] = {
    "geometry": _text,
    "theme": lambda value: checks.choice("It", value, THEMES),
    "export_folder": _text,
    "strip_hidden": lambda value: checks.flag("It", value),
}
# Tables by name, with the check of one entry.
_TABLES: dict[str, Check] = {"chosen_methods": lambda name: find_method(name).id, "programs": _text}


def preferences_path() -> Path:
    location = QStandardPaths.StandardLocation.GenericConfigLocation
    folder = os.environ.get("WDVIEW_CONFIG_DIR") or Path(
        QStandardPaths.writableLocation(location), "wdview"
    )
    return Path(folder, "preferences.json")


@dataclass
class Preferences:
    comparison: Comparison = field(default_factory=Comparison)
    recent: list[str] = field(default_factory=list)
    geometry: str = ""  # Qt's own record, in hex
    theme: str = "system"
    export_folder: str = ""
    chosen_methods: dict[str, str] = field(default_factory=dict)  # for each of `PICTURE_KINDS`
    strip_hidden: bool = False
    programs: dict[str, str] = field(default_factory=dict)  # other enlargers' commands, by name
    # The rest is not stored.
    first_start: bool = True
    notice: str = ""  # about what could not be read, for the window to show
    _as_loaded: Json = field(default_factory=dict)
    _opened: list[str] = field(default_factory=list)  # since the last save, newest first

    @staticmethod
    def load() -> "Preferences":
        """Whatever is missing or damaged takes its default, and a damaged file is copied first."""
        loaded, stored = _read()
        if stored is not None and stored.damaged:
            with contextlib.suppress(OSError, FileError):
                copy = preferences_path().with_name("preferences-damaged.json")
                with replacing(copy, overwrite=True) as file:
                    file.write(stored.data)
                loaded.notice += f" The old file is kept as {printable(str(copy))}."
        loaded._as_loaded = loaded._to_json(loaded.comparison)
        return loaded

    def remember(self, path: Path) -> None:
        self._opened = _newest_first([str(path)], self._opened)
        self.recent = _newest_first([str(path)], self.recent)

    def save(self, comparison: Comparison) -> None:
        """Store what changed in this window, over what other windows have stored meanwhile."""
        path, mine = preferences_path(), self._to_json(comparison)
        with contextlib.suppress(OSError, FileError):  # a read-only home must not stop a quit
            path.parent.mkdir(parents=True, exist_ok=True)
            lock = QLockFile(f"{path}.lock")
            lock.tryLock(_LOCK_MS)  # if another window hangs on to it, saving matters more
            try:
                theirs, stored = _read()
                if stored is not None and stored.newer:
                    return
                data = mine
                if stored is not None:
                    data = _merged(self._as_loaded, mine, theirs._to_json(theirs.comparison))
                    data = stored.unknown | data
                    data["recent"] = _newest_first(self._opened, theirs.recent)
                with replacing(path, overwrite=True) as file:
                    file.write(json.dumps(data, indent=1).encode())
                self._as_loaded, self._opened = mine, []
            finally:
                lock.unlock()

    def _to_json(self, comparison: Comparison) -> Json:
        """Keep the methods and settings, but nothing that would disguise the next picture."""
        plain = comparison.for_another_picture()
        plain = plain.but(
            panes=tuple(replace(pane, overlay="") for pane in plain.shown),
            layout="side" if plain.superimposed else plain.layout,
            channel="all",
            grid_places=plain.grid_places if plain.shown == plain.panes else (),
        )
        return {
            "version": VERSION,
            "comparison": comparison_to_json(plain, _no_files),
            "recent": list(self.recent),
            **{name: getattr(self, name) for name in _PLAIN},
            **{name: dict(getattr(self, name)) for name in _TABLES},
        }


@dataclass
class _Stored:
    data: bytes
    damaged: bool = True  # until it has been read with nothing reset
    newer: bool = False  # then the file is left as it is
    unknown: Json = field(default_factory=dict)  # kept for the version that wrote them


def _read() -> tuple[Preferences, _Stored | None]:
    try:
        stored = _Stored(preferences_path().read_bytes())
    except OSError:
        return Preferences(), None
    loaded, reading = Preferences(first_start=False), Reading()
    data, lost_lines = parse_leniently(stored.data)
    if not isinstance(data, dict):
        where = f" from line {lost_lines[0]} on" if lost_lines and stored.data else ""
        loaded.notice = f"The preferences could not be read{where}, so they were reset."
        return loaded, stored
    with reading.field("version"):
        stored.newer = data.get("version", VERSION) > VERSION
    if stored.newer:
        stored.damaged = False
        return loaded, stored
    _fill(loaded, data, reading)
    known = ("version", "comparison", "recent", *_PLAIN, *_TABLES)
    reading.note_unknown(data, known)
    stored.unknown = {key: value for key, value in data.items() if key not in known}
    reset = [f"line {number}" for number in lost_lines]
    reset += [f"“{name}” ({cause})" for name, cause in reading.faults.items()]
    stored.damaged = bool(reset)
    sentences = [f"In the preferences, this was reset: {'; '.join(reset[:5])}."] if reset else []
    loaded.notice = printable(" ".join([*sentences, unknown_keys_notice(reading.unknown)]).strip())
    return loaded, stored


def _fill(loaded: Preferences, data: Json, reading: Reading) -> None:
    for name in (name for name in _PLAIN if name in data):
        with reading.field(name):
            setattr(loaded, name, _PLAIN[name](data[name]))
    for name, check in _TABLES.items():
        with reading.field(name):
            for key, value in data.get(name, {}).items():
                with reading.field(f"{name}.{key}"):
                    getattr(loaded, name)[key] = check(value)
    with reading.field("recent"):
        if not isinstance(recent := data.get("recent", []), list):
            raise ValueError("It must be a list of paths.")
        loaded.recent = [path for path in recent if isinstance(path, str)][:_MOST_RECENT]
    if "comparison" in data:
        loaded.comparison = comparison_from_json(data["comparison"], _no_files, reading)
    if "chosen_methods" not in data:
        # The first release opened everything on WD WENO, so any other method was a choice.
        index = loaded.comparison.result_pane(1)
        if index is not None and (method := loaded.comparison.panes[index].content) != "wd-weno":
            loaded.chosen_methods = dict.fromkeys(PICTURE_KINDS, method)


def _merged(base: Any, mine: Any, theirs: Any) -> Any:
    """`theirs`, with what differs between `base` and `mine` put over it, key by key."""
    if not all(isinstance(value, dict) for value in (base, mine, theirs)):
        return theirs if mine == base else mine
    merged = {key: value for key, value in theirs.items() if key in mine or key not in base}
    for key, value in mine.items():
        if key in theirs and key in base:
            merged[key] = _merged(base[key], value, theirs[key])
        elif key not in base or value != base[key]:
            merged[key] = value
    return merged


def _newest_first(newer: list[str], older: list[str]) -> list[str]:
    return list(dict.fromkeys([*newer, *older]))[:_MOST_RECENT]


def _no_files(_file: object) -> NoReturn:
    raise ValueError("Preferences hold no pictures.")
