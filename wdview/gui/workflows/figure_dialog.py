"""The dialog that shows a figure before it is saved or copied."""

from PySide6.QtCore import QMargins
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from wdview.gui.widgets.preview import Preview


class FigureDialog(QDialog):
    """It is accepted to save the figure, and finishes with `COPY` to copy it."""

    COPY = 2

    def __init__(self, parent: QWidget, figure: QImage) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export the panes as a figure")
        self.preview = Preview(self)
        self.preview.show_image(figure, f"{figure.width()}×{figure.height()} pixels")
        roles = QDialogButtonBox.ButtonRole
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        buttons.addButton("Copy", roles.ActionRole).clicked.connect(lambda: self.done(self.COPY))
        buttons.addButton("Save…", roles.AcceptRole).setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.addWidget(self.preview, 1)
        column.addWidget(buttons)
        wanted = (figure.size() / self.devicePixelRatioF()).grownBy(QMargins(24, 24, 24, 96))
        self.resize(wanted.boundedTo(parent.size() * 0.85))
