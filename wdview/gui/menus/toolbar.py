"""The toolbar: the main job's controls, and the one that belongs to the current layout."""

from collections.abc import Mapping

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLabel, QSpinBox, QToolBar, QToolButton, QWidget

from wdview.gui.controls.scale_box import ScaleBox
from wdview.gui.menus import file, view
from wdview.gui.menus.commands import Command
from wdview.gui.model.document import Document
from wdview.gui.model.state import MAX_GAIN
from wdview.gui.widgets.common import describe


class ToolBar(QToolBar):
    def __init__(
        self, parent: QWidget, document: Document, actions: Mapping[Command, QAction]
    ) -> None:
        super().__init__("Toolbar", parent, movable=False)
        self._document, self._actions = document, actions
        self.toggleViewAction().setVisible(False)
        self.scale = ScaleBox(self, document)
        self.gain = QSpinBox(self, prefix="Gain ", suffix="×", minimum=1, maximum=MAX_GAIN)
        self.gain.setKeyboardTracking(False)
        describe(self.gain, "Gain", "How much the difference is amplified")
        self.gain.valueChanged.connect(lambda gain: document.change("gain", gain=gain))

        self._add(file.OPEN, file.EXPORT)
        self.addSeparator()
        self.addWidget(QLabel("Scale", self, margin=6))
        self.addWidget(self.scale)
        self.addSeparator()
        self._add(view.FIT, view.ACTUAL)
        self.addSeparator()
        self._add(view.SIDE, view.WIPE, view.FLICKER, view.DIFFERENCE, view.GRID)
        self._divider = self.addSeparator()
        self._extras = {
            "flicker": self._add(view.RUN_FLICKER),
            "difference": self.addWidget(self.gain),
            "grid": self._add(view.ADD_PANE),
        }
        document.changed.connect(self._show_state)
        self._show_state()

    def edit_scale(self) -> None:
        self.scale.setFocus(Qt.FocusReason.ShortcutFocusReason)

    def _add(self, *commands: Command) -> QAction:
        """Add a button for each command, and return the handle that hides the last."""
        for command in commands:
            made = QToolButton(self, autoRaise=True)
            made.setDefaultAction(self._actions[command])
            made.setAccessibleName(command.name)
            made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            handle = self.addWidget(made)
        return handle

    def _show_state(self) -> None:
        comparison = self._document.comparison
        self._divider.setVisible(comparison.layout in self._extras)
        for layout, handle in self._extras.items():
            handle.setVisible(layout == comparison.layout)
        with QSignalBlocker(self.gain):
            self.gain.setValue(comparison.gain)
