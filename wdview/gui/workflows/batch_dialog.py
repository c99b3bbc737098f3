"""Enlarging many files with the window's current settings."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QPlainTextEdit,
    QProgressBar,
    QVBoxLayout,
)

from wdview.core.catalog.parsing import scale_text
from wdview.core.catalog.settings import Settings
from wdview.core.parallel import Cancel, Progress
from wdview.files.batch.naming import plan
from wdview.files.batch.run import Summary, run_batch
from wdview.files.errors import FileError, printable
from wdview.files.pixel_art.prepare import Preparation
from wdview.files.writers.formats import ALL_FORMATS
from wdview.files.writers.output import SaveOptions
from wdview.gui.controls.reporting import Reporter
from wdview.gui.model.document import Document
from wdview.gui.qt.jobs import Task
from wdview.gui.widgets.asking import ask_for_folder, image_dialog, show
from wdview.gui.widgets.common import button, describe, plain_label
from wdview.gui.workflows.export_dialog import QualityControl

_REMEDIES = {
    "overwrite": "Tick “Replace existing files” to write over them.",
    "allow_loss": "Tick “Accept losses” to save them all the same, or choose another format.",
}


def show_batch(
    document: Document, reporter: Reporter, folder: Path, paths: Sequence[Path] = ()
) -> None:
    index, settings = document.result_pane, document.result_settings
    if index is not None and settings is not None:
        comparison, settings = document.comparison, replace(settings, size=None)
        words = comparison.panes[index].label, scale_text(settings.scale), *comparison.unusual
        using = f"{', '.join(words)} (as set in the window)"
        dialog = BatchDialog(reporter, settings, comparison.preparation, using, folder)
        dialog.add(list(paths))
        show(dialog)


class BatchDialog(QDialog):
    def __init__(
        self,
        reporter: Reporter,
        settings: Settings,
        preparation: Preparation,
        using: str,
        folder: Path,
    ) -> None:
        super().__init__(reporter.window)
        self.setWindowTitle("Enlarge many files")
        self._reporter, self._settings, self._preparation = reporter, settings, preparation
        self._folder = folder
        self._paths: list[Path] = []
        self._task: Task | None = None
        self.inputs, self.output, self.format = QListWidget(), QLineEdit(), QComboBox()
        self.quality = QualityControl(self)
        self.recursive = QCheckBox("Enter &subfolders, and mirror them")
        self.overwrite = QCheckBox("&Replace existing files")
        self.allow_loss = QCheckBox("Accept &losses, such as transparency in JPEG")
        self.progress, self.summary = QProgressBar(maximum=1000), QPlainTextEdit(readOnly=True)
        describe(self.inputs, "Inputs", "The files and folders to enlarge")
        describe(self.output, "Output folder", "It is made if it does not exist")
        describe(self.format, "Format", "The format of every output")
        describe(self.progress, "Progress", "")
        describe(self.summary, "Summary", "")
        for row in ALL_FORMATS:
            self.format.addItem(row.name, row.suffixes[0])
        self.summary.setPlaceholderText("What was done, and what failed, appears here.")

        adding, saving, form = QVBoxLayout(), QHBoxLayout(), QFormLayout(self)
        adding.addWidget(button("Add &files…", "Add images", self._add_files))
        adding.addWidget(button("Add f&older…", "Add every image in a folder", self._add_folder))
        adding.addWidget(button("Re&move", "Take the selected input off the list", self._remove))
        adding.addStretch()
        listing = QHBoxLayout()
        listing.addWidget(self.inputs)
        listing.addLayout(adding)
        saving.addWidget(self.output)
        saving.addWidget(button("&Choose…", "Choose the output folder", self._choose_output))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.start = button("&Enlarge", "Start, or cancel while it runs", self._start_or_cancel)
        buttons.addButton(self.start, QDialogButtonBox.ButtonRole.ActionRole)
        buttons.rejected.connect(self.reject)
        form.addRow("Using", plain_label(using, wrap=True))
        form.addRow("Inputs", listing)
        form.addRow("", self.recursive)
        form.addRow("Save to", saving)
        form.addRow("Format", self.format)
        form.addRow("Quality", self.quality)
        form.addRow("", self.overwrite)
        form.addRow("", self.allow_loss)
        for widget in self.progress, self.summary, buttons:
            form.addRow(widget)

        def show_format(index: int) -> None:
            self.quality.serve(ALL_FORMATS[index])
            form.setRowVisible(self.quality, ALL_FORMATS[index].has_quality)

        show_format(0)
        self.format.currentIndexChanged.connect(show_format)
        self.output.textChanged.connect(self._show_state)
        self.finished.connect(self._stop)
        self.resize(620, min(520, self.screen().availableSize().height() - 50))
        self._show_state()

    def add(self, paths: list[Path]) -> None:
        for path in paths:
            if path not in self._paths:
                self._paths.append(path)
                self.inputs.addItem(printable(str(path)))
        if paths and not self.output.text():
            self.output.setText(
                str((paths[0] if paths[0].is_dir() else paths[0].parent) / "enlarged")
            )
        self._show_state()

    def _add_files(self) -> None:
        dialog = image_dialog(self, "Add files", self._folder)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
        dialog.accepted.connect(lambda: self.add([Path(name) for name in dialog.selectedFiles()]))
        show(dialog)

    def _add_folder(self) -> None:
        ask_for_folder(self, "Add a folder", self._folder, lambda folder: self.add([folder]))

    def _remove(self) -> None:
        if (row := self.inputs.currentRow()) >= 0:
            del self._paths[row]
            self.inputs.takeItem(row)
            self._show_state()

    def _choose_output(self) -> None:
        ask_for_folder(
            self, "Save to", self._folder, lambda folder: self.output.setText(str(folder))
        )

    def _show_state(self) -> None:
        running = self._task is not None
        self.start.setText("Cancel" if running else "&Enlarge")
        self.start.setEnabled(running or bool(self._paths and self.output.text().strip()))

    def _start_or_cancel(self) -> None:
        if self._task is not None:
            self._task.cancel()
            return
        paths, folder = (
            list(self._paths),
            self._folder / Path(self.output.text().strip()).expanduser(),
        )
        recursive, suffix = self.recursive.isChecked(), self.format.currentData()
        overwrite, allow_loss = self.overwrite.isChecked(), self.allow_loss.isChecked()
        options = SaveOptions(self.quality.quality)

        def work(progress: Progress, cancel: Cancel) -> str:
            summary = run_batch(
                plan(paths, folder, recursive=recursive, suffix=suffix),
                self._settings,
                self._preparation,
                overwrite=overwrite,
                allow_loss=allow_loss,
                options=options,
                progress=progress,
                cancel=cancel,
            )
            return _report(summary, recursive if any(path.is_dir() for path in paths) else None)

        self._task = Task(self, work)
        self._task.progressed.connect(lambda share: self.progress.setValue(round(1000 * share)))
        self._task.done.connect(self.summary.setPlainText)
        self._task.failed.connect(self._fail)
        self._task.ended.connect(self._end)
        self.summary.clear()
        self.progress.setValue(0)
        self._task.start()
        self._show_state()

    def _fail(self, error: Exception) -> None:
        if isinstance(error, FileError | ValueError):
            self.summary.setPlainText(str(error))
        else:
            self._reporter.fail(error)

    def _end(self) -> None:
        self._task = None
        self._show_state()

    def _stop(self) -> None:
        if self._task is not None:
            self._task.shutdown()


def _report(summary: Summary, recursive: bool | None) -> str:
    lines = [str(summary)]
    lines += [
        text for key, text in _REMEDIES.items() if any(f.remedy == key for f in summary.failed)
    ]
    if recursive is not None:
        lines.append(f"Subfolders were {'' if recursive else 'not '}entered.")
    return "\n".join(lines)
