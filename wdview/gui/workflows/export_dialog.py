"""The dialog that shows what an export will give, before a file is chosen."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QSlider,
    QVBoxLayout,
    QWidget,
)

from wdview.core.parallel import Cancel
from wdview.files.errors import FileError, printable
from wdview.files.writers.export import result_dpi
from wdview.files.writers.formats import ALL_FORMATS, SVG, Format, format_for
from wdview.files.writers.jpeg import QUALITY
from wdview.files.writers.output import SaveOptions
from wdview.gui.controls.reporting import Reporter
from wdview.gui.controls.scale_box import ScaleBox
from wdview.gui.model.document import Document
from wdview.gui.qt.images import to_qimage
from wdview.gui.qt.jobs import Latest
from wdview.gui.widgets.common import describe, embolden, plain_label
from wdview.gui.widgets.preview import Preview
from wdview.gui.workflows.export_order import Choices, Order, Outlook, try_out

_FRAMES = {"animation": "An animation", "sheet": "One sheet", "numbered": "Numbered files"}
_LOSSLESS = 101  # the quality slider's last stop, for WebP


class QualityControl(QWidget):
    """A slider for the formats that have a quality. WebP's last stop is lossless."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.slider, self._number = QSlider(Qt.Orientation.Horizontal, self), plain_label("", self)
        self._number.setMinimumWidth(self.fontMetrics().horizontalAdvance("Lossless") + 4)
        describe(self.slider, "Quality", "A lower quality gives a smaller file")
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.slider, 1)
        row.addWidget(self._number)
        self.slider.valueChanged.connect(
            lambda value: self._number.setText("Lossless" if value == _LOSSLESS else str(value))
        )
        self._usual: int | None = None

    def serve(self, to: Format, quality: int | None = None) -> None:
        self._usual = {"WebP": _LOSSLESS, "JPEG": QUALITY}.get(to.name)
        self.slider.setRange(1, max(self._usual or 0, 100))
        self.slider.setValue(quality or self._usual or 100)

    @property
    def quality(self) -> int | None:
        return None if self._usual in (None, self.slider.value()) else self.slider.value()


class ExportDialog(QDialog):
    """After `accepted`, `choices` says what to write, and `outlook` what the user was shown."""

    def __init__(
        self, reporter: Reporter, document: Document, order: Order, start: Choices
    ) -> None:
        super().__init__(reporter.window)
        self.setWindowTitle("Export the selection" if order.selected else "Export")
        self._reporter, self._document, self.order = reporter, document, order
        self.outlook: Outlook | None = None
        self._cancel, self._worker = Cancel(), Latest(self)
        self.preview, self.scale = Preview(self), ScaleBox(self, document)
        self.format, self.frames, self.tag = QComboBox(self), QComboBox(self), QComboBox(self)
        self.quality = QualityControl(self)
        self.location = QCheckBox("Keep where it was taken", self)
        self.method, self.size_text, self.file_text, self.headline, self.losses = (
            plain_label("", self, wrap=True) for _ in range(5)
        )
        self._fill(start)
        self._lay_out()

        self.format.currentIndexChanged.connect(lambda: self.quality.serve(self._format))
        for signal in (
            *(box.currentIndexChanged for box in (self.format, self.frames, self.tag)),
            self.quality.slider.valueChanged,
            self.location.toggled,
            self.preview.resized,
        ):
            signal.connect(self._try)
        document.changed.connect(self._follow)
        document.refused.connect(self._show_problem)
        self._worker.done.connect(self._show)
        self._worker.failed.connect(self._fail)
        self.finished.connect(self._stop)
        self.preview.show_image(None, "Making the preview…")  # its first resize asks for one

    @property
    def _format(self) -> Format:
        return ALL_FORMATS[self.format.currentIndex()]

    @property
    def choices(self) -> Choices:
        options = SaveOptions(self.quality.quality, self.location.isChecked())
        suffix = self._format.suffixes[0]
        return Choices(suffix, options, self.frames.currentData(), self.tag.currentData())

    def _fill(self, start: Choices) -> None:
        describe(self.format, "Format", "The file's format")
        describe(self.frames, "Frames", "How the animation's frames are saved")
        describe(self.tag, "Tag", "Save only the frames of one tag")
        describe(self.location, "Keep the location", "The file will say where the photo was taken")
        self.format.addItems(["SVG (Crisp's curves)" if f is SVG else f.name for f in ALL_FORMATS])
        self.format.setCurrentIndex(ALL_FORMATS.index(format_for(start.suffix)))
        self.quality.serve(self._format, start.options.quality)
        self.location.setChecked(start.options.location)
        for layout, text in _FRAMES.items():
            self.frames.addItem(text, layout)
        self.frames.setCurrentIndex(self.frames.findData(start.frames))
        self.tag.addItem("All frames")
        for tag in self.order.source.picture.tags:
            self.tag.addItem(printable(tag.name[:40]), tag.name)
        self.tag.setCurrentIndex(max(self.tag.findData(start.tag), 0))

    def _lay_out(self) -> None:
        side, picture = QWidget(self), self.order.source.picture
        side.setFixedWidth(42 * self.fontMetrics().horizontalAdvance("n"))
        self._form = form = QFormLayout()
        form.setVerticalSpacing(10)
        for name, widget in (
            *(("Method", self.method), ("Scale", self.scale), ("Size", self.size_text)),
            *(("Format", self.format), ("Quality", self.quality), ("Frames", self.frames)),
            *(("Tag", self.tag), ("", self.location), ("File", self.file_text)),
        ):
            form.addRow(name, widget)
        form.setRowVisible(self.frames, picture.animated)
        form.setRowVisible(self.tag, bool(picture.tags))
        form.setRowVisible(self.location, bool(picture.credits and picture.credits.location))
        embolden(self.headline)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        self.save = buttons.addButton("Save…", QDialogButtonBox.ButtonRole.AcceptRole)
        self.save.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(side)
        column.setContentsMargins(8, 0, 0, 0)
        column.addLayout(form)
        column.addSpacing(14)
        column.addWidget(self.headline)
        column.addWidget(self.losses)
        column.addStretch(1)
        column.addWidget(buttons)
        row = QHBoxLayout(self)
        row.addWidget(self.preview, 1)
        row.addWidget(side)
        self.resize(
            self.sizeHint()
            .expandedTo(QSize(840, 460))
            .boundedTo(self.screen().availableSize() * 0.95)
        )
        self.save.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter in the scale box takes the scale, and must not also save.
        if not (self.scale.hasFocus() and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)):
            super().keyPressEvent(event)

    def _follow(self) -> None:
        if (order := Order.of(self._document)) not in (None, self.order):
            self.order = order or self.order
            self._try()

    def _try(self) -> None:
        order, choices, room, index = (
            self.order,
            self.choices,
            self.preview.room,
            self._document.result_pane,
        )
        self._form.setRowVisible(self.quality, self._format.has_quality)
        label = self._document.comparison.panes[index or 0].label
        traced = self._format is SVG and order.settings.method != "wd-weno-crisp"
        self.method.setText("WD WENO Crisp" if traced else label)
        self._show_size(order.region.size)
        centre = 0.5, 0.5
        if view := self._document.view:
            x, y = view.camera().centre
            centre = x / order.source.size[0], y / order.source.size[1]
        self._cancel.set()
        cancel = self._cancel = Cancel()
        self._worker.submit(lambda: try_out(order, choices, centre, room, cancel))

    def _show_size(self, size: tuple[int, int]) -> None:
        dpi = result_dpi(self.order.source.picture, self.order.settings)
        printed = f" at {dpi[0]:.0f} DPI" if dpi and self._format.max_dpi else ""
        self.size_text.setText(f"{size[0]}×{size[1]} pixels{printed}")

    def _show(self, outlook: Outlook) -> None:
        if self._worker.busy:
            return
        self.outlook = outlook
        part = "The whole picture" if outlook.whole else "A part of the picture"
        self.preview.show_image(to_qimage(outlook.pixels), f"{part} as it will be saved")
        self._show_size(outlook.size)
        weight = (
            file_size(outlook.bytes) if outlook.exact_bytes else f"About {file_size(outlook.bytes)}"
        )
        self.file_text.setText(
            f"{weight} in {outlook.files} files" if outlook.files > 1 else weight
        )
        losses = outlook.losses
        if self._format.name == "JPEG" or self.quality.quality is not None:
            losses = [*losses, "Compression changes the pixels a little, as the preview shows."]
        self.headline.setText("What will be lost" if losses else "Nothing will be lost.")
        self.losses.setText("\n\n".join([*losses, *outlook.notes]))
        self.save.setEnabled(True)

    def _fail(self, error: Exception) -> None:
        if self._worker.busy:
            return
        if not isinstance(error, FileError | ValueError):
            self._reporter.fail(error)
            return
        self.outlook = None
        self.preview.show_image(None, "No preview")
        self.file_text.clear()
        self._show_problem(str(error))
        self.save.setEnabled(False)

    def _show_problem(self, sentence: str) -> None:
        self.headline.setText("This cannot be saved")
        self.losses.setText(sentence)

    def _stop(self) -> None:
        self._cancel.set()
        self._worker.shutdown()


def file_size(count: int) -> str:
    """A number of bytes in words.

    >>> file_size(812), file_size(48_200), file_size(2_345_678)
    ('812 bytes', '48 kB', '2.3 MB')
    """
    for unit, factor in ("GB", 1e9), ("MB", 1e6), ("kB", 1e3):
        if count >= factor:
            return f"{count / factor:.{int(count < 10 * factor)}f} {unit}"
    return f"{count} bytes"
