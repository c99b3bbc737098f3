"""Commands as rows of a table, and the Qt actions that are built from the rows."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from PySide6.QtGui import QAction, QActionGroup, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from wdview.gui.menus.host import Host, Test
from wdview.gui.qt import keys
from wdview.gui.widgets.common import plain_tip


def without_mnemonic(text: str) -> str:
    return re.sub("&(.)", r"\1", text)


@dataclass(frozen=True, eq=False)
class Command:
    text: str
    tip: str
    run: Callable[[Host], object]
    keys: str | QKeySequence.StandardKey = ""  # several are parted by spaces
    enabled: Test | None = None
    checked: Test | None = None
    radio: bool = False  # drawn as one choice of several
    anywhere: bool = False  # works in a lesson too
    label: Callable[[Host], str] | None = None  # a text that follows the state
    release: Callable[[Host], object] | None = None  # ends `run` when its held key is let go
    on_mac: str = ""  # keys that come first there

    @property
    def name(self) -> str:
        return without_mnemonic(self.text).rstrip("…")

    @property
    def shortcuts(self) -> list[QKeySequence]:
        if isinstance(self.keys, str):
            names = f"{self.on_mac} {self.keys}" if sys.platform == "darwin" else self.keys
            return [QKeySequence(key) for key in dict.fromkeys(names.split())]
        return QKeySequence.keyBindings(self.keys)

    @property
    def key_text(self) -> str:
        bound = self.shortcuts
        text = bound[0].toString(QKeySequence.SequenceFormat.NativeText) if bound else ""
        return f"Hold {text}" if self.release else text


@dataclass(frozen=True)
class Menu:
    """`rows` may be a function, for a menu that is listed anew each time it opens."""

    text: str
    rows: Sequence[MenuItem] | Callable[[Host], Sequence[Command]]

    def commands(self) -> Iterator[Command]:
        for row in () if callable(self.rows) else self.rows:
            if row is not None:
                yield from row.commands() if isinstance(row, Menu) else (row,)


MenuItem = Command | Menu | None  # None is a separator


class Actions:
    """Builds the menu bar, and keeps what is enabled and ticked true to the state."""

    def __init__(self, window: QMainWindow, host: Host, menus: Sequence[Menu]) -> None:
        self._window, self._host, self._menus = window, host, menus
        self.of: dict[Command, QAction] = {}
        self._shown: dict[Command, object] = {}
        self._held: set[Command] = set()
        for menu in menus:
            self._fill(window.menuBar().addMenu(menu.text), menu)

    def sheet(self) -> dict[str, list[tuple[str, str]]]:
        """Each menu's commands that have a key."""
        return {
            without_mnemonic(menu.text): [
                (c.name, c.key_text) for c in menu.commands() if c.key_text
            ]
            for menu in self._menus
        }

    def usable(self) -> list[tuple[Command, tuple[str, ...]]]:
        """Every command that can run now, with the titles of the menus that lead to it."""

        def walk(menu: Menu, path: tuple[str, ...]) -> Iterator[tuple[Command, tuple[str, ...]]]:
            path = (*path, without_mnemonic(menu.text))
            for row in menu.rows(self._host) if callable(menu.rows) else menu.rows:
                if isinstance(row, Menu):
                    yield from walk(row, path)
                elif row is not None and self._is_enabled(row):
                    yield row, path

        return [found for menu in self._menus for found in walk(menu, ())]

    def key_pressed(self, event: QKeyEvent) -> bool:
        """Run the command for a press that Qt did not match, as in a layout of another script."""
        wanted = QKeySequence(keys.meant(event))
        for action in self.of.values():
            if wanted in action.shortcuts() and action.isEnabled():
                if action.autoRepeat() or not event.isAutoRepeat():
                    action.trigger()
                return True
        return False

    def key_released(self, event: QKeyEvent | None) -> bool:
        """End the command whose key was held, or with None all. Say whether there was one."""
        ended = False
        for command in list(self._held):
            bound = {shortcut[0].key() for shortcut in command.shortcuts}  # type: ignore[index]
            if event is None or (keys.latin_key(event) in bound and not event.isAutoRepeat()):
                self._release(command)
                ended = True
        return ended

    def run(self, command: Command) -> None:
        host = self._host
        self._shown.pop(command, None)  # Qt has toggled its tick, perhaps wrongly
        if command.release is None:
            host.document.update(preview="")  # so that the command acts on what is in sight
            command.run(host)
        elif command in self._held and command.checked and command.checked(host):
            self._release(command)  # chosen from a menu, it stays on until it is chosen again
        else:
            self._held.add(command)
            command.run(host)
        self.show_state()

    def _release(self, command: Command) -> None:
        self._held.remove(command)
        if command.release is not None:
            command.release(self._host)

    def show_state(self) -> None:
        window = self._host
        for command, action in self.of.items():
            enabled = self._is_enabled(command)
            checked = bool(command.checked and command.checked(window))
            label = command.label(window) if command.label else command.text
            if self._shown.get(command) != (enabled, checked, label):
                self._shown[command] = enabled, checked, label
                action.setEnabled(enabled)
                action.setChecked(checked)
                action.setText(label)

    def _is_enabled(self, command: Command) -> bool:
        window = self._host
        usable = command.anywhere or (window.document.source is not None and not window.learning)
        return usable and bool(not command.enabled or command.enabled(window))

    def _fill(self, made: QMenu, menu: Menu) -> None:
        made.setToolTipsVisible(True)
        if callable(rows := menu.rows):
            made.aboutToShow.connect(lambda: self._list_anew(made, rows(self._host)))
            return
        for row in rows:
            if row is None:
                made.addSeparator()
            elif isinstance(row, Menu):
                self._fill(made.addMenu(row.text), row)
            else:
                self.of[row] = self._add(made, row)
                self._window.addAction(self.of[row])  # so that keys work while the bar is hidden

    def _list_anew(self, menu: QMenu, commands: Sequence[Command]) -> None:
        menu.clear()
        for command in commands:
            self._add(menu, command)
        if not commands:
            menu.addAction("None yet").setEnabled(False)

    def _add(self, menu: QMenu, command: Command) -> QAction:
        action = QAction(command.text, menu, checkable=command.checked is not None)
        action.setShortcuts(command.shortcuts)
        action.setIconVisibleInMenu(False)  # there it would hide the tick
        action.setToolTip(
            plain_tip(f"{command.tip} ({command.key_text})" if command.key_text else command.tip)
        )
        action.setAutoRepeat(command.checked is None)
        if command.radio:
            QActionGroup(menu).addAction(action)
        action.triggered.connect(lambda: self.run(command))
        menu.addAction(action)
        return action
