"""What is remembered between runs, in one versioned JSON file."""

import contextlib
import json
import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NoReturn

from PySide6.QtCore import QStandardPaths

from wdview.files.errors import FileError
from wdview.files.writers.atomic import replacing
from wdview.gui.model.comparison_file import DAMAGE, comparison_from_json, comparison_to_json
from wdview.gui.model.state import Comparison

VERSION = 1
THEMES = ("system", "light", "dark")
_MOST_RECENT = 10
_TEXTS = ("geometry", "theme", "export_folder")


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
    chosen_methods: dict[str, str] = field(default_factory=dict)  # for "pixel-art" and "smooth"
    strip_hidden: bool = False
    programs: dict[str, str] = field(default_factory=dict)  # other enlargers' commands, by name
    first_start: bool = True  # nothing was stored yet
    from_newer_version: bool = False  # then the file is left as it is

    @staticmethod
    def load() -> "Preferences":
        """Whatever is missing or damaged takes its default."""
        loaded = Preferences()
        with contextlib.suppress(OSError, *DAMAGE):
            data = json.loads(preferences_path().read_bytes())
            loaded.first_start = False
            if data["version"] > VERSION:
                return Preferences(from_newer_version=True)
            for name in _TEXTS:
                if isinstance(data.get(name), str):
                    setattr(loaded, name, data[name])
            with contextlib.suppress(*DAMAGE):
                loaded.comparison = comparison_from_json(data["comparison"], _no_files)
            if isinstance(data["recent"], list):
                loaded.recent = [path for path in data["recent"] if isinstance(path, str)]
        loaded.theme = loaded.theme if loaded.theme in THEMES else "system"
        return loaded

    def remember(self, path: Path) -> None:
        others = (other for other in self.recent if other != str(path))
        self.recent = [str(path), *others][:_MOST_RECENT]

    def save(self, comparison: Comparison) -> None:
        """Keep the methods and settings, but nothing that would disguise the next picture."""
        if self.from_newer_version:
            return
        plain = comparison.for_another_picture()
        plain = plain.but(
            panes=tuple(replace(pane, overlay="") for pane in plain.shown),
            layout="side" if plain.superimposed else plain.layout,
            channel="all",
        )
        data = {
            "version": VERSION,
            "comparison": comparison_to_json(plain, _no_files),
            "recent": self.recent,
            **{name: getattr(self, name) for name in _TEXTS},
        }
        with contextlib.suppress(OSError, FileError):  # a read-only home must not stop a quit
            preferences_path().parent.mkdir(parents=True, exist_ok=True)
            with replacing(preferences_path(), overwrite=True) as file:
                file.write(json.dumps(data, indent=1).encode())


def _no_files(_file: object) -> NoReturn:
    raise ValueError("Preferences hold no pictures.")
