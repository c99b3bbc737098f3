"""The table of a ranking. A click on a column's title puts its best row first."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QFont, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from wdview.analysis.ranking.columns import Column
from wdview.analysis.ranking.order import TIES, Ranking
from wdview.analysis.ranking.rows import Row
from wdview.gui.widgets.common import plain_tip

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_FIRST = 2  # the place and the name come before the numbers
_IN_SIGHT = 4  # columns of numbers that need no scrolling


class RankingTable(QTableWidget):
    chosen = Signal(object)  # a `Row`
    sorted = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.rows: list[Row] = []  # in the order shown
        self.key = "psnr"  # of the column that gives that order
        self._asked_key = "psnr"
        self._ranking = Ranking([[]])
        self._columns: list[Column] = []
        self._chosen = ""
        self.setAccessibleName("Ranking")
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # many names differ only at the end
        self.setAlternatingRowColors(True)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setMinimumSectionSize(10)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.sectionClicked.connect(self._sort)
        self.itemSelectionChanged.connect(self._choose)
        self.itemClicked.connect(self._choose)

    def show_ranking(self, ranking: Ranking) -> None:
        if ranking is not self._ranking:
            self._ranking = ranking
            self._fill()

    def _fill(self) -> None:
        ranking = self._ranking
        self._columns = ranking.columns
        keys = [column.key for column in self._columns]
        self.key = self._asked_key if self._asked_key in keys or not keys else keys[0]
        marked = ranking.marked(self.key)
        self.rows = [row for row, _ in marked]
        with QSignalBlocker(self):
            self.setRowCount(len(marked))
            self._fill_header()
            places = ranking.places(self.key)
            for line, (row, tied) in enumerate(marked):
                self._fill_row(line, row, f"≈{places[line]}" if tied else str(places[line]))
        self.mark(self._chosen)
        self._fit_columns()

    def sort_by(self, key: str) -> None:
        self._asked_key = key
        self._fill()
        self.verticalScrollBar().setValue(0)
        self.sorted.emit()

    def mark(self, row_id: str) -> None:
        """Select a row without choosing it anew."""
        self._chosen = row_id
        across = self.horizontalScrollBar().value()
        with QSignalBlocker(self):
            self.clearSelection()
            for line, row in enumerate(self.rows):
                if row.entrant.id == row_id:
                    self.selectRow(line)
        self.horizontalScrollBar().setValue(across)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def _fill_header(self) -> None:
        heads = [("", f"{TIES}.", ""), ("Method", "WENO methods have β = 2 unless it says", "")]
        heads += [(c.title, f"{c.meaning}. Click to sort.", c.key) for c in self._columns]
        self.setColumnCount(len(heads) if self._columns else 0)
        for index, (title, tip, key) in enumerate(heads if self._columns else ()):
            item = QTableWidgetItem(title.replace(" ", "\n").replace("Staircase", "Stair-\ncase"))
            item.setToolTip(plain_tip(tip))
            item.setTextAlignment(_LEFT if index == 1 else _RIGHT)
            item.setFont(self._font(key == self.key))
            self.setHorizontalHeaderItem(index, item)

    def _fill_row(self, line: int, row: Row, place: str) -> None:
        level = self._ranking.ties(self.key)[row.entrant.id]
        names = ", ".join(other.entrant.name for other in self.rows if other.entrant.id in level)
        tip = plain_tip(
            f"{row.entrant.name} cannot be told apart from {names}." if names else row.entrant.name
        )
        texts = [place, row.entrant.name]
        texts += [column.text(row.numbers[column.key]) for column in self._columns]
        for index, text in enumerate(texts):
            if (item := self.item(line, index)) is None:
                item = QTableWidgetItem()
                item.setTextAlignment(_LEFT if index == 1 else _RIGHT)
                self.setItem(line, index, item)
            item.setText(text)
            item.setToolTip(tip)
            if index == 1:  # the user's own rows are bold
                item.setFont(self._font(row.entrant.id != row.entrant.method))

    def _font(self, bold: bool) -> QFont:
        font = self.font()
        font.setBold(bold)
        return font

    def _fit_columns(self) -> None:
        if not self._columns:
            return
        header, width_of = self.horizontalHeader(), self.fontMetrics().horizontalAdvance
        widths = [
            max(
                header.sectionSizeHint(index), width_of("00.00") + 10, self.sizeHintForColumn(index)
            )
            for index in range(_FIRST, self.columnCount())
        ]
        place, room = width_of("≈00") + 10, self.viewport().width() - 4
        name = max(room - place - sum(widths), width_of("WD WENO Sharp") + 10)
        name = min(name, max(room - place - sum(widths[:_IN_SIGHT]), width_of("WD WENO") + 10))
        for index, width in enumerate((place, name, *widths)):
            header.resizeSection(index, width)

    def _sort(self, index: int) -> None:
        if index >= _FIRST:
            self.sort_by(self._columns[index - _FIRST].key)

    def _choose(self) -> None:
        if selected := self.selectionModel().selectedRows():
            row = self.rows[selected[0].row()]
            self._chosen = row.entrant.id
            self.chosen.emit(row)
