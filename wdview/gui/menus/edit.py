"""The Edit menu."""

from PySide6.QtGui import QKeySequence

from wdview.gui.menus.commands import Command, Menu
from wdview.gui.menus.file import has_result
from wdview.gui.model import edits
from wdview.gui.model.document import Step

Key = QKeySequence.StandardKey


def _named(verb: str, steps: list[Step]) -> str:
    return f"{verb} {steps[-1].name}" if steps else verb


MENU = Menu(
    "&Edit",
    [
        Command(
            "&Undo",
            "Take back the last change of settings",
            lambda w: w.document.undo(),
            Key.Undo,
            lambda w: w.document.undo_steps,
            label=lambda w: _named("&Undo", w.document.undo_steps),
        ),
        Command(
            "&Redo",
            "Make that change again",
            lambda w: w.document.redo(),
            Key.Redo,
            lambda w: w.document.redo_steps,
            label=lambda w: _named("&Redo", w.document.redo_steps),
        ),
        None,
        Command(
            "&Copy result",
            "Copy the enlarged picture, or its selected part",
            lambda w: w.exporter.copy(),
            Key.Copy,
            has_result,
        ),
        Command(
            "Copy &figure",
            "Copy the panes as one labelled picture",
            lambda w: w.exporter.copy_figure(),
            "Ctrl+Shift+C",
        ),
        Command(
            "&Paste image",
            "Open the image that is on the clipboard",
            lambda w: w.opener.paste(),
            Key.Paste,
            anywhere=True,
        ),
        None,
        Command(
            "&Select a part",
            "Drag a rectangle to score, rank or export just that part",
            lambda w: edits.use_tool(w.document, "select"),
            "A",
            checked=lambda w: w.document.session.tool == "select",
        ),
        Command(
            "Select &nothing",
            "Work on the whole picture again",
            lambda w: w.document.change("selection", selection=None),
            "Ctrl+Shift+A",
            lambda w: w.document.comparison.selection,
        ),
    ],
)
