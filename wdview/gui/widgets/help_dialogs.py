"""The shortcut sheet and the About box."""

import platform
from collections.abc import Mapping, Sequence

from PySide6.QtCore import QSize, Qt, qVersion
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QMessageBox,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

import wdview
from wdview.gui.widgets.asking import message_box, show

_CREDIT = (
    "WD WENO is by Bojan Crnković, Jerko Škifić and Tina Bosner, in “WENO based adaptive image "
    "zooming algorithm”. Geometric Contour Stencils is by Pascal Getreuer, EPX by Eric Johnston "
    "and Andrea Mazzoleni, and xBR by Hyllian."
)
_ON_THE_PICTURE = (
    ("Pan", "Drag, or arrows"),
    ("Pan by one pixel", "Shift+arrows"),
    ("Zoom about the cursor", "Wheel, or pinch"),
    ("Pan while using a tool", "Middle drag"),
    ("Use the tool without a mouse", "Enter"),
    ("Move the wipe", "Shift+Left, Shift+Right"),
)
_IN_A_LESSON = (
    ("Previous or next step", "Left, Right"),
    ("Move the first control", "Up, Down"),
    ("Show or hide the answer", "A, or full stop"),
    ("Reset the step", "R"),
    ("Leave", "Esc"),
)
Sections = Mapping[str, Sequence[tuple[str, str]]]


def versions() -> str:
    from importlib import metadata

    found = [
        f"wdview {wdview.__version__}",
        f"Python {platform.python_version()}",
        f"Qt {qVersion()}",
    ]
    for name in "numpy", "numba", "Pillow":
        found += [f"{name} {package.version}" for package in metadata.distributions(name=name)][:1]
    return f"{', '.join(found)}, on {platform.system()} {platform.machine()}"


def show_about(parent: QWidget) -> None:
    headline = "wdview enlarges an image, and shows what each method does to it."
    box = message_box(parent, QMessageBox.Icon.NoIcon, headline, f"{_CREDIT}\n\n{versions()}")
    box.setWindowTitle("About wdview")
    box.setIconPixmap(parent.windowIcon().pixmap(64))
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    show(box)


def show_shortcuts(parent: QWidget, sections: Sections) -> None:
    dialog = QDialog(parent)
    dialog.setWindowTitle("Keyboard shortcuts")
    sections = {"On the picture": _ON_THE_PICTURE, **sections, "In a lesson": _IN_A_LESSON}
    size = (parent.screen().availableSize() - QSize(20, 50)).boundedTo(QSize(1140, 620))
    trees = [QTreeWidget(dialog, columnCount=2) for _ in range(max(size.width() // 370, 1))]
    total, done = sum(len(rows) + 1 for rows in sections.values()), 0
    for title, rows in sections.items():
        tree = trees[min((done + len(rows) // 2) * len(trees) // total, len(trees) - 1)]
        done += len(rows) + 1
        heading = QTreeWidgetItem(tree, [title])
        font = heading.font(0)
        font.setBold(True)
        heading.setFont(0, font)
        heading.addChildren([QTreeWidgetItem(list(row)) for row in rows])
    row, column = QHBoxLayout(), QVBoxLayout(dialog)
    for tree in trees:
        tree.setAccessibleName("Shortcuts")
        tree.setHeaderHidden(True)
        tree.setRootIsDecorated(False)
        tree.setIndentation(8)
        tree.expandAll()
        tree.resizeColumnToContents(0)
        tree.setColumnWidth(0, tree.columnWidth(0) + 20)
        tree.setSelectionMode(QTreeWidget.SelectionMode.NoSelection)
        row.addWidget(tree)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close, dialog)
    buttons.rejected.connect(dialog.reject)
    column.addLayout(row)
    column.addWidget(buttons)
    dialog.resize(size)
    buttons.setFocus()
    show(dialog)
