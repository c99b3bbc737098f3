"""The dialog for an error that nobody expected."""

import traceback

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QVBoxLayout, QWidget

from wdview.gui.widgets.asking import show
from wdview.gui.widgets.common import button, plain_label
from wdview.gui.widgets.help_dialogs import versions


class CrashDialog(QDialog):
    def __init__(self, parent: QWidget, details: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Something went wrong")
        self.details = QPlainTextEdit(details, self, readOnly=True)
        self.details.setAccessibleName("Details")
        self.details.hide()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close, self)
        role, clipboard = QDialogButtonBox.ButtonRole.ActionRole, QGuiApplication.clipboard()
        buttons.addButton(button("Show details", "Show the report", self.details.show), role)
        buttons.addButton(
            button("Copy details", "Copy the report", lambda: clipboard.setText(details)), role
        )
        buttons.rejected.connect(self.reject)
        text = (
            "wdview met an error of its own, and could not finish the last step. Your files are "
            "unchanged, and you can go on working. The details will help to get it fixed."
        )
        column = QVBoxLayout(self)
        for widget in plain_label(text, self, wrap=True), self.details, buttons:
            column.addWidget(widget)
        self.setMinimumWidth(520)


def show_crash(parent: QWidget, error: BaseException) -> None:
    """One dialog at a time, since an error in painting comes again with every frame."""
    if not any(dialog.isVisible() for dialog in parent.findChildren(CrashDialog)):
        show(CrashDialog(parent, f"{versions()}\n\n{''.join(traceback.format_exception(error))}"))
