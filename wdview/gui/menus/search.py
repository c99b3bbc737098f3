"""Finding any command, or any method, by typing."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, QSize

from wdview.core.catalog.registry import METHODS
from wdview.gui.controls.method_box import choice_of
from wdview.gui.menus.commands import Actions, without_mnemonic
from wdview.gui.menus.host import Host
from wdview.gui.model import edits
from wdview.gui.widgets.popup import Choice, ListPopup


def show_search(host: Host, actions: Actions) -> None:
    choices: list[Choice] = []
    runs: list[Callable[[], None]] = []

    def add(choice: Choice, run: Callable[[], None]) -> None:
        choices.append(choice._replace(id=f"#{len(runs)}"))
        runs.append(run)

    for command, (menu, *submenus) in actions.usable():
        text = without_mnemonic(command.label(host) if command.label else command.text)
        name = " › ".join((*submenus, text))
        add(
            Choice("", name, command.tip, menu, key=command.key_text), partial(actions.run, command)
        )
    if host.document.source is not None and not host.learning:
        for method in METHODS:
            add(choice_of(method, "Methods"), partial(edits.show_method, host.document, method.id))

    window = host.reporter.window
    popup = ListPopup(window, "Search every command", choices)
    popup.chosen.connect(lambda number: runs[int(number[1:])]())
    size = QSize(min(600, window.width() - 40), min(440, window.height() - 80))
    popup.show_at(window.mapToGlobal(QPoint((window.width() - size.width()) // 2, 36)), size)
