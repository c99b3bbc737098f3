"""The Help menu."""

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

from wdview.assets import manual
from wdview.gui.menus.commands import Command, Menu
from wdview.gui.menus.host import Host
from wdview.gui.widgets.help_dialogs import show_about


def _open_manual(window: Host) -> None:
    page = manual()
    if not page.is_file():
        window.reporter.notice.error(
            "This copy of wdview has no built manual. Its pages are in the docs folder."
        )
    elif not QDesktopServices.openUrl(QUrl.fromLocalFile(page)):
        window.reporter.notice.error(f"No web browser would open the manual. It is at {page}")


SEARCH = Command(
    "&Search commands…",
    "Find any command, method or sample by typing",
    lambda w: w.search_commands(),
    "Ctrl+Shift+P",
    anywhere=True,
)

MENU = Menu(
    "&Help",
    [
        Command(
            "&Manual",
            "Open the manual in your web browser; it needs no network",
            _open_manual,
            "Shift+F1",
            anywhere=True,
            on_mac="Ctrl+?",
        ),
        SEARCH,
        Command(
            "&Keyboard shortcuts",
            "List every key",
            lambda w: w.show_shortcuts(),
            "F1",
            anywhere=True,
            on_mac="Ctrl+/",
        ),
        Command(
            "&About wdview",
            "Versions and credits",
            lambda w: show_about(w.reporter.window),
            anywhere=True,
        ),
    ],
)
