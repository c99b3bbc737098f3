"""The File menu."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtGui import QKeySequence

from wdview.analysis.patterns import PATTERNS
from wdview.files.errors import printable
from wdview.gui.menus.commands import Command, Menu
from wdview.gui.menus.host import Host
from wdview.gui.model.source import SAMPLES, Origin

Key = QKeySequence.StandardKey


def has_result(window: Host) -> bool:
    return window.document.result_pane is not None


def _has_file(window: Host) -> bool:
    return window.document.source is not None and window.document.source.path is not None


def _built_in(name: str, origin: Origin) -> Command:
    return Command(
        name, f"Open this {origin.kind}", lambda w: w.opener.open_origin(origin), anywhere=True
    )


def _recent(window: Host) -> list[Command]:
    def row(path: Path) -> Command:
        text = printable(path.name).replace("&", "&&")
        return Command(text, printable(str(path)), lambda w: w.opener.open([path]), anywhere=True)

    return [row(Path(path)) for path in window.preferences.recent]


def _batch(window: Host) -> None:
    from wdview.gui.workflows.batch_dialog import show_batch

    show_batch(window.document, window.reporter, window.opener.folder())


OPEN = Command(
    "&Open…",
    "Open an image or a saved comparison",
    lambda w: w.opener.choose(),
    Key.Open,
    anywhere=True,
)
LIBRARY = Command(
    "Samples an&d recent files…",
    "Choose a picture by its thumbnail",
    lambda w: w.show_library(),
    "Ctrl+Shift+L",
    anywhere=True,
)
EXPORT = Command(
    "&Export…",
    "Save the enlarged picture, or its selected part",
    lambda w: w.exporter.choose(),
    "Ctrl+E",
    has_result,
)

MENU = Menu(
    "&File",
    [
        OPEN,
        LIBRARY,
        Menu("Open &recent", _recent),
        Menu("&Samples", [_built_in(name, Origin("sample", key)) for key, name in SAMPLES.items()]),
        Menu("&Test patterns", [_built_in(p.name, Origin("pattern", p.id)) for p in PATTERNS]),
        Command(
            "Compare &with a file…",
            "Show another program's result, or the true large picture, in a new pane",
            lambda w: w.opener.choose_for_pane(),
            "Ctrl+Shift+O",
        ),
        None,
        Command(
            "&Previous image",
            "Open the previous image in the folder",
            lambda w: w.opener.step(-1),
            "PgUp",
            _has_file,
            on_mac="Ctrl+[",
        ),
        Command(
            "&Next image",
            "Open the next image in the folder",
            lambda w: w.opener.step(1),
            "PgDown",
            _has_file,
            on_mac="Ctrl+]",
        ),
        Command(
            "Re&load",
            "Read the files again; this also happens by itself when one changes",
            lambda w: w.reloader.reload(),
            "F5",
            lambda w: _has_file(w) or any(pane.file for pane in w.document.comparison.shown),
        ),
        None,
        EXPORT,
        Command(
            "Export &again",
            "Export to the same file as last time",
            lambda w: w.exporter.repeat(),
            "F6 Ctrl+Shift+E",
            has_result,
            on_mac="Ctrl+Shift+E",
        ),
        Command(
            "Enlarge &many files…",
            "Enlarge files or a folder with the current settings",
            _batch,
            "Ctrl+B",
            has_result,
        ),
        None,
        Command(
            "Export &figure…",
            "Save the panes as one labelled picture",
            lambda w: w.exporter.export_figure(),
        ),
        Command(
            "Save &comparison…",
            "Save the panes, settings and view to open later",
            lambda w: w.exporter.save_comparison(),
            Key.Save,
        ),
        None,
        Command("&Quit", "Close wdview", lambda w: w.close(), "Ctrl+Q", anywhere=True),
    ],
)
