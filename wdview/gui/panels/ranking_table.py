"""The sortable table of a ranking."""

import math
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from wdview.analysis.artifacts import ARTIFACTS
from wdview.analysis.method_scores import MethodScores
from wdview.core.catalog.registry import find_method
from wdview.gui.widgets.common import plain_tip

_VALUE = Qt.ItemDataRole.UserRole


class _Column(NamedTuple):
    title: str
    tip: str
    decimals: int
    factor: float = 1


def _artifact(name: str) -> _Column:
    found = ARTIFACTS[name]
    return _Column(
        found.name, f"{found.description}: {found.summary} so many {found.unit}", found.decimals
    )


_COLUMNS = (
    _Column("Method", "WENO methods are scored at β = 2", 0),
    _Column("PSNR", "In dB, over all colour channels with the border; higher is better", 2),
    _Column("MSSIM", "Structural similarity; 1 is the truth itself", 4),
    _artifact("ringing"),
    _artifact("staircase"),
    _Column("ms", "The time of one enlargement", 1, 1000),
)


class _Number(QTableWidgetItem):
    def __lt__(self, other: QTableWidgetItem) -> bool:
        return bool(self.data(_VALUE) < other.data(_VALUE))


class RankingTable(QTableWidget):
    chosen = Signal(str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(0, len(_COLUMNS), parent)
        self.setAccessibleName("Ranking")
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header, metrics = self.horizontalHeader(), self.fontMetrics()
        header.setHighlightSections(False)
        for index, column in enumerate(_COLUMNS):
            item = QTableWidgetItem(column.title)
            item.setToolTip(plain_tip(column.tip))
            self.setHorizontalHeaderItem(index, item)
            widest = max(metrics.horizontalAdvance(text) for text in (column.title, "000.0"))
            header.resizeSection(index, widest + 18)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        header.setSortIndicator(1, Qt.SortOrder.DescendingOrder)
        self.itemSelectionChanged.connect(self._choose)
        self.itemClicked.connect(self._choose)

    def add(self, finding: MethodScores) -> None:
        self.setSortingEnabled(False)  # or the row would move while it is filled
        row = self.rowCount()
        self.insertRow(row)
        name = QTableWidgetItem(find_method(finding.method).name)
        name.setData(_VALUE, finding.method)
        self.setItem(row, 0, name)
        for index, (value, column) in enumerate(zip(finding[1:], _COLUMNS[1:], strict=True), 1):
            text = f"{value * column.factor:.{column.decimals}f}"
            item = _Number({"inf": "∞", "nan": "–"}.get(text, text))
            item.setData(_VALUE, 0.0 if math.isnan(value) else float(value))
            item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            self.setItem(row, index, item)
        self.setSortingEnabled(True)

    def methods(self) -> list[str]:
        """The ids, in the order shown."""
        return [item.data(_VALUE) for row in range(self.rowCount()) if (item := self.item(row, 0))]

    def _choose(self) -> None:
        if rows := self.selectionModel().selectedRows():
            self.chosen.emit(rows[0].data(_VALUE))
