"""Questions, and the dialogs that choose files. Each calls back only on a yes."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication
from PySide6.QtWidgets import QColorDialog, QDialog, QFileDialog, QMessageBox, QToolButton, QWidget

from wdview.files.errors import printable
from wdview.files.readers.read import SUFFIXES
from wdview.gui.qt.icons import icon

_FILE_DIALOG_ICONS = {
    "backButton": "arrow-left",
    "forwardButton": "arrow-right",
    "toParentButton": "arrow-up",
    "newFolderButton": "folder-plus-outline",
    "listModeButton": "view-grid-outline",
    "detailModeButton": "format-list-bulleted",
}


def show(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()
    if isinstance(dialog, QFileDialog):
        # Where the desktop has no file dialog, Qt's own has black arrows, also in the dark.
        for button in dialog.findChildren(QToolButton):
            if button.objectName() in _FILE_DIALOG_ICONS:
                button.setIcon(icon(_FILE_DIALOG_ICONS[button.objectName()]))


def message_box(
    parent: QWidget, sign: QMessageBox.Icon, headline: str, details: str
) -> QMessageBox:
    # All in the one text, as the informative text has no plain format of its own on every Qt.
    box = QMessageBox(sign, "wdview", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{headline}\n\n{details}".strip())
    return box


def ask(parent: QWidget, headline: str, details: str, yes: str, then: Callable[[], None]) -> None:
    box = message_box(parent, QMessageBox.Icon.Warning, headline, details)
    accept = box.addButton(yes, QMessageBox.ButtonRole.AcceptRole)
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.finished.connect(lambda: then() if box.clickedButton() is accept else None)
    show(box)


def _filter(name: str, suffixes: Sequence[str]) -> str:
    return f"{name} ({' '.join(f'*{suffix}' for suffix in suffixes)})"


def image_dialog(
    parent: QWidget, title: str, folder: Path, more: Sequence[str] = ()
) -> QFileDialog:
    dialog = QFileDialog(parent, title, str(folder))
    suffixes = [*SUFFIXES, *more]
    dialog.setNameFilters(
        [_filter("Images", suffixes + [s.upper() for s in suffixes]), "All files (*)"]
    )
    dialog.setOption(QFileDialog.Option.HideNameFilterDetails)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return dialog


def ask_to_open(
    parent: QWidget,
    title: str,
    folder: Path,
    then: Callable[[Path], None],
    comparisons: bool = False,
) -> None:
    dialog = image_dialog(parent, title, folder, [".wdview"] if comparisons else [])
    dialog.accepted.connect(lambda: then(Path(dialog.selectedFiles()[0])))
    show(dialog)


def ask_for_folder(parent: QWidget, title: str, folder: Path, then: Callable[[Path], None]) -> None:
    dialog = QFileDialog(parent, title, str(folder))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.accepted.connect(lambda: then(Path(dialog.selectedFiles()[0])))
    show(dialog)


def ask_to_save(
    parent: QWidget,
    title: str,
    suggested: Path,
    kinds: Mapping[str, Sequence[str]],
    then: Callable[[Path], None],
    source: Path | None = None,
    written: Callable[[Path], Sequence[Path]] = lambda path: [path],
) -> None:
    """`then` may replace the files: the user has agreed. A name without a suffix gets one.

    `written` lists the files that a name leads to, so that one question covers them all.
    """
    filters = {_filter(name, suffixes): suffixes for name, suffixes in kinds.items()}
    known = {suffix for suffixes in kinds.values() for suffix in suffixes}
    dialog = QFileDialog(parent, title, str(suggested.parent))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    # Qt's own question would read a name as markup, and would not see the suffix that we add.
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
    dialog.setNameFilters(list(filters))
    dialog.selectNameFilter(next((f for f in filters if suggested.suffix in filters[f]), ""))
    dialog.selectFile(suggested.name)

    def accepted() -> None:
        path = typed = Path(dialog.selectedFiles()[0])
        if path.suffix.lower() not in known and path.suffix.lower() not in SUFFIXES:
            suffixes = filters.get(dialog.selectedNameFilter(), (suggested.suffix,))
            path = path.with_name(path.name + suffixes[0])
        taken = [one for one in written(path) if _exists(one)]
        if _asks_by_itself():
            taken = [one for one in taken if one != typed]
        if not taken:
            then(path)
            return
        name, question = printable(taken[0].name), "Do you want to replace it?"
        headline = f"{name} already exists."
        if source is not None and _exists(source) and taken[0].samefile(source):
            headline = (
                f"{name} is the picture that you are enlarging, and the original would be lost."
            )
        elif len(taken) > 1:
            headline = f"{name} and {len(taken) - 1} more of the files already exist."
            question = "Do you want to replace them?"
        ask(parent, headline, question, "Replace", lambda: then(path))

    dialog.accepted.connect(accepted)
    show(dialog)


def _asks_by_itself() -> bool:
    """The Mac's dialog asks before replacing, whatever Qt tells it."""
    return QGuiApplication.platformName() == "cocoa"


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:  # saving will say what is wrong with it
        return False


def ask_for_colour(
    parent: QWidget, title: str, start: QColor, then: Callable[[QColor], None]
) -> None:
    dialog = QColorDialog(start, parent)
    dialog.setWindowTitle(title)
    dialog.colorSelected.connect(then)
    show(dialog)
