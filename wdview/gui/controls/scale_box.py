"""The box for a scale or a size."""

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from wdview.core.catalog.parsing import parse_scale, parse_size, scale_text
from wdview.core.catalog.settings import MAX_SCALE
from wdview.gui.model import edits
from wdview.gui.model.document import Document
from wdview.gui.widgets.common import describe


class ScaleBox(QComboBox):
    entered = Signal()  # the user is done here, so that single keys can work again

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        self._edit = QLineEdit(self)
        self._text = ""
        self.setLineEdit(self._edit)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setCompleter(None)  # type: ignore[arg-type]
        self.addItems([f"{scale}×" for scale in (2, 3, 4, 8, 16)])
        self.setMinimumContentsLength(8)
        describe(
            self,
            "Scale",
            f"A scale from 1 to {MAX_SCALE} (2.5), one for each axis (4× 8×), "
            "or a size (640×480, or 64×48 px)",
        )
        self.textActivated.connect(self._apply)
        self._edit.editingFinished.connect(self._commit)
        self.textActivated.connect(self.entered)
        self._edit.returnPressed.connect(self.entered)
        document.changed.connect(self._show_state)
        self._show_state()

    def _show_state(self) -> None:
        settings = self._document.comparison.settings
        text = "{}×{} px".format(*settings.size) if settings.size else scale_text(settings.scale)
        if text != self._text:  # otherwise leave what is half typed
            self._text = text
            with QSignalBlocker(self):
                self.setCurrentIndex(self.findText(text))
                self.setEditText(text)

    def _commit(self) -> None:
        if self._edit.isModified():
            self._apply(self._edit.text())

    def _apply(self, text: str) -> None:
        self._text = ""
        try:
            size = self._size_in(text)
            if size is None:
                self._document.change_settings("scale", scale=parse_scale(text), size=None)
            else:
                edits.set_size(self._document, size)
        except ValueError as error:
            self._document.refuse(str(error))
        self._show_state()

    def _size_in(self, text: str) -> tuple[int, int] | None:
        """``32x48`` is a size if the picture fits in it, and otherwise two scales."""
        try:
            size = parse_size(text)
        except ValueError:
            return None
        source = self._document.source
        fits = source is not None and size[0] >= source.size[0] and size[1] >= source.size[1]
        return size if fits or max(size) > MAX_SCALE or "px" in text.lower() else None
