"""The dialog in which the user names another program and gives its command."""

from pathlib import Path

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
)

from wdview.files.programs.commands import EXAMPLE, TIME_LIMIT, Program
from wdview.gui.controls.programs import show_program
from wdview.gui.controls.reporting import Reporter
from wdview.gui.model.document import Document
from wdview.gui.qt.theme import colours
from wdview.gui.widgets.asking import show
from wdview.gui.widgets.common import button, describe, plain_label

_HELP = (
    "wdview saves the source as a PNG at {in}, runs the command, and reads the result from {out}. "
    "It also fills in {scale}, and the result's {width} and {height}. There is no shell: put a "
    f"path with spaces in quotation marks. A run is stopped after {TIME_LIMIT / 60:g} minutes."
)


class ProgramDialog(QDialog):
    def __init__(self, document: Document, reporter: Reporter, name: str = "") -> None:
        """With the `name` of a stored program, it edits that one."""
        super().__init__(reporter.window)
        self._document, self._reporter, self._old_name = document, reporter, name
        self.setWindowTitle("Edit a program" if name else "Add a program")
        self.name = QLineEdit(name, self, placeholderText="For example: ImageMagick")
        command = document.preferences.programs.get(name, "")
        self.command = QLineEdit(command, self, placeholderText=f"For example: {EXAMPLE}")
        self.command.setMinimumWidth(
            self.fontMetrics().horizontalAdvance(self.command.placeholderText()) + 30
        )
        describe(self.name, "Name", "What its pane and its row in the ranking are called")
        describe(self.command, "Command", "The program, and its arguments")
        browse = button("Browse…", "Choose the program's file", self._browse)
        browse.setAutoDefault(False)
        self.problem = plain_label(parent=self, wrap=True)
        palette = self.problem.palette()
        palette.setColor(QPalette.ColorRole.WindowText, colours().error)
        self.problem.setPalette(palette)
        self.problem.hide()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        buttons.addButton("Save and show", QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        if name:
            remove = button("Remove", "Forget this program", self._remove)
            buttons.addButton(remove, QDialogButtonBox.ButtonRole.ResetRole)
        buttons.accepted.connect(self._save)
        buttons.rejected.connect(self.reject)
        line, form = QHBoxLayout(), QFormLayout(self)
        line.addWidget(self.command, 1)
        line.addWidget(browse)
        form.addRow("&Name", self.name)
        form.addRow("Command", line)
        form.addRow(plain_label(_HELP, self, wrap=True))
        form.addRow(self.problem)
        form.addRow(buttons)

    def _browse(self) -> None:
        def take() -> None:
            path = Path(dialog.selectedFiles()[0])
            self.command.setText(f'"{path}" {{in}} {{out}}')
            self.name.setText(self.name.text() or path.stem)

        dialog = QFileDialog(self, "Choose the program")
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.accepted.connect(take)
        show(dialog)

    def _save(self) -> None:
        name, programs = self.name.text().strip(), self._document.preferences.programs
        try:
            program = Program(name, self.command.text().strip())
            if name != self._old_name and name in programs:
                raise ValueError("Another program has this name already.")
        except ValueError as error:
            self.problem.setText(str(error))
            self.problem.show()
            self.adjustSize()
            return
        programs.pop(self._old_name, None)
        programs[name] = program.command
        show_program(self._document, self._reporter, name)
        self._store()

    def _remove(self) -> None:
        self._document.preferences.programs.pop(self._old_name, None)
        self._store()

    def _store(self) -> None:
        self._document.preferences.save(self._document.own_comparison)
        self._document.changed.emit()  # for the ranking, which lists the programs
        self.accept()
