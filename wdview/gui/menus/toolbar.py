"""The toolbar: the main tools, and the controls that belong to the current layout or map."""

import html
from collections.abc import Callable, Mapping

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QSlider, QSpinBox, QToolBar, QToolButton, QWidget

from wdview.gui.controls.scale_box import ScaleBox
from wdview.gui.menus import enlarge, file, inspect, view
from wdview.gui.menus import help as help_menu
from wdview.gui.menus.commands import Command
from wdview.gui.model.document import Document
from wdview.gui.model.state import MAX_GAIN, Comparison
from wdview.gui.qt.icons import icon
from wdview.gui.widgets.common import describe, muted, plain_label

_LAYOUTS = {
    view.SIDE: "view-agenda-outline turned",
    view.WIPE: "compare",
    view.FLICKER: "animation-outline",
    view.DIFFERENCE: "vector-difference",
    view.GRID: "view-grid-outline",
}
_MAPS = {
    inspect.RINGING_MAP: "sine-wave",
    inspect.STAIRCASE_MAP: "stairs",
    inspect.EDGE_WIDTH_MAP: "blur-linear",
    inspect.DIRECTION_MAP: "compass-outline",
}
_TABS = {
    enlarge.PIXEL_ART: "space-invaders",
    inspect.PROFILE: "chart-bell-curve",
    inspect.EXPLAIN: "help-box-outline",
    inspect.RANK: "podium",
}
_WORDS = Qt.ToolButtonStyle.ToolButtonTextBesideIcon
_ICON = Qt.ToolButtonStyle.ToolButtonIconOnly


def _has_map(comparison: Comparison) -> bool:
    return comparison.layout != "difference" and any(pane.overlay for pane in comparison.shown)


class ToolBar(QToolBar):
    def __init__(
        self, parent: QWidget, document: Document, actions: Mapping[Command, QAction]
    ) -> None:
        super().__init__("Toolbar", parent, movable=False, iconSize=QSize(20, 20))
        self._document, self._actions = document, actions
        self.buttons: dict[Command, QToolButton] = {}
        self._extras: list[tuple[QAction, Callable[[Comparison], bool]]] = []
        self.toggleViewAction().setVisible(False)
        self.scale = ScaleBox(self, document)

        self._add(file.OPEN, "folder-open-outline", words=True)
        self._add(file.LIBRARY, "image-multiple-outline")
        self._add(file.EXPORT, "tray-arrow-down", words=True)
        self.addSeparator()
        self._scale_label = self._add_label("Scale")
        self.addWidget(self.scale)
        for group in _LAYOUTS, _MAPS, _TABS:
            self.addSeparator()
            for command, name in group.items():
                self._add(command, name)
        self._add_extras()
        room = QWidget(self)
        room.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(room)
        self._add(view.FIT)
        self._add(view.ACTUAL)
        self.addSeparator()
        self._add(help_menu.SEARCH, "magnify")
        document.changed.connect(self._show_state)
        self._show_state()

    def edit_scale(self) -> None:
        self.scale.setFocus(Qt.FocusReason.ShortcutFocusReason)

    def _add(self, command: Command, icon_name: str = "", words: bool = False) -> QAction:
        """Add a button, and return the handle that hides it."""
        action, made = self._actions[command], QToolButton(self)
        if icon_name:
            action.setIcon(icon(icon_name))
            made.setToolButtonStyle(_WORDS if words else _ICON)
        key = f" ({command.key_text})" if command.key_text else ""
        name, key, tip = map(html.escape, (command.name, key, command.tip))
        action.setToolTip(f"<p style='white-space:pre'><b>{name}</b>{key}<br>{tip}</p>")
        if words:
            action.setIconText(f" {command.name}")  # Qt leaves next to no gap after the icon
        made.setDefaultAction(action)
        made.setAccessibleName(command.name)
        made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        made.setMinimumHeight(30)
        self.buttons[command] = made
        return self.addWidget(made)

    def _add_label(self, text: str) -> QAction:
        label = plain_label(text, self)
        label.setContentsMargins(4, 0, 4, 0)
        muted(label)
        return self.addWidget(label)

    def _add_extras(self) -> None:
        document = self._document
        self.gain = QSpinBox(self, prefix="Gain ", suffix="×", minimum=1, maximum=MAX_GAIN)
        self.gain.setKeyboardTracking(False)
        describe(self.gain, "Gain", "How much the difference is amplified")
        self.gain.valueChanged.connect(lambda gain: document.change("gain", gain=gain))
        self.opacity = QSlider(Qt.Orientation.Horizontal, self)
        self.opacity.setMaximum(100)
        self.opacity.setSingleStep(5)
        self.opacity.setFixedWidth(80)
        self.opacity.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        peek = view.PEEK.key_text
        describe(self.opacity, "Map opacity", f"The map's opacity. {peek} to look beneath it")
        self.opacity.valueChanged.connect(
            lambda percent: document.change("map opacity", map_opacity=percent / 100)
        )
        self.opacity.sliderPressed.connect(lambda: document.set_dragging(True))
        self.opacity.sliderReleased.connect(lambda: document.set_dragging(False))

        def laid_out(*layouts: str) -> Callable[[Comparison], bool]:
            return lambda comparison: comparison.layout in layouts

        some = laid_out("flicker", "difference", "grid")
        self._extras = [
            (self.addSeparator(), lambda comparison: some(comparison) or _has_map(comparison)),
            (self._add(view.RUN_FLICKER, "play"), laid_out("flicker")),
            (self.addWidget(self.gain), laid_out("difference")),
            (self._add(view.SIGNED, "plus-minus-variant", words=True), laid_out("difference")),
            (self._add(view.ADD_PANE, "plus-box-outline"), laid_out("grid")),
            (self._add_label("Map"), _has_map),
            (self.addWidget(self.opacity), _has_map),
            (self._add(inspect.WORST_SPOT, "crosshairs-gps"), _has_map),
        ]

    def _show_state(self) -> None:
        comparison = self._document.comparison
        if self._document.dragging:  # nothing here changes, but for the slider that is held
            return
        changed = [handle for handle, on in self._extras if handle.isVisible() != on(comparison)]
        for handle in changed:
            handle.setVisible(not handle.isVisible())
        if changed:
            self._fit_words()
        with QSignalBlocker(self.gain), QSignalBlocker(self.opacity):
            self.gain.setValue(comparison.gain)
            self.opacity.setValue(round(100 * comparison.map_opacity))

    def _fit_words(self) -> None:
        """Words go before any button does."""
        worded = [self.buttons[command] for command in (file.OPEN, file.EXPORT, view.SIGNED)]
        for fits in True, False:
            self._scale_label.setVisible(fits)
            for made in worded:
                made.setToolButtonStyle(_WORDS if fits else _ICON)
            if self.sizeHint().width() <= self.width():
                return

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._fit_words()
