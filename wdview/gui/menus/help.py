"""The Help menu."""

from wdview.gui.menus.commands import Command, Menu
from wdview.gui.widgets.help_dialogs import show_about

MENU = Menu(
    "&Help",
    [
        Command(
            "&Keyboard shortcuts",
            "List every key",
            lambda w: w.show_shortcuts(),
            "F1",
            anywhere=True,
        ),
        Command(
            "&About wdview",
            "Versions and credits",
            lambda w: show_about(w.reporter.window),
            anywhere=True,
        ),
    ],
)
