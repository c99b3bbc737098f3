"""The panel itself: the choice of experiment, the verdict, and the table and plots."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QSizePolicy,
    QStackedWidget,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from wdview.analysis.ranking.rows import Row
from wdview.core.catalog.registry import find_method
from wdview.gui.controls.programs import program_in
from wdview.gui.controls.reporting import Reporter
from wdview.gui.controls.saving import save_as
from wdview.gui.model.document import Document
from wdview.gui.model.source import Source
from wdview.gui.model.state import FILE, Pane
from wdview.gui.panels.ranking import export
from wdview.gui.panels.ranking.beta_plot import BetaPlot
from wdview.gui.panels.ranking.plot import RankingPlot
from wdview.gui.panels.ranking.run import RankingRun
from wdview.gui.panels.ranking.setup import (
    AS_IT_IS,
    WAYS,
    Plan,
    Way,
    against,
    file_panes,
    program_entrant,
    truth_panes,
)
from wdview.gui.panels.ranking.table import RankingTable
from wdview.gui.rendering.content import Subject
from wdview.gui.widgets.common import button, describe, embolden, plain_label, plain_tip
from wdview.gui.widgets.notice import Offer

_TRUTH = "Ringing, staircase and width are what each result has beyond the truth."
_NO_TRUTH = "The measures count the picture's own detail too, so they only compare these rows."


class Panel(QWidget):
    """While it is open it follows the picture and the settings by itself."""

    def __init__(self, parent: QWidget, document: Document, reporter: Reporter) -> None:
        super().__init__(parent)
        self._document, self._reporter = document, reporter
        self.run = RankingRun(self, reporter)
        self._source: Source | None = None
        self._frame = 0
        self._ways: list[Way] = []
        self._asked_way: Way | None = None  # the user's own choice, for this picture
        self._plan: Plan | None = None
        self._was_open = False
        # Other programs run only for a ranking that the user asked for, never for one that
        # follows a change: opening a comparison file is such a change.
        self._programs_asked_for: object = None
        self._programs_waiting = 0
        self._build()
        self.run.changed.connect(self._show_run)
        document.changed.connect(self._follow)
        self._follow()

    def _build(self) -> None:
        self.way = QComboBox(self, minimumContentsLength=8)
        self.way.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        describe(self.way, "Experiment", "What every method enlarges, and what it is held to")
        self.way.activated.connect(self._choose_way)
        self.export = button("Export…", "Save a report as HTML, or the table as CSV", self._export)
        self.again = button("Rank the rest", "Work out the rows that are missing", self._rank_all)
        self.about, self.verdict = (plain_label(parent=self, wrap=True) for _ in range(2))
        embolden(self.verdict)
        for label in self.about, self.verdict:  # a long file name must not widen the panel
            policy = label.sizePolicy()
            policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
            label.setSizePolicy(policy)
        self.table, self.plot, self.beta_plot = (
            RankingTable(self),
            RankingPlot(self),
            BetaPlot(self),
        )
        self.tabs, pages = QTabBar(self, drawBase=False, expanding=False), QStackedWidget(self)
        self.tabs.setAccessibleName("View of the ranking")
        for title, tip, page in (
            ("Table", "Click a title to sort, and a row to see it", self.table),
            ("Plot", "Blur against ringing: lower left is best. Click a dot to see it", self.plot),
            ("Best β", "How the chosen WENO method fares at each β", self.beta_plot),
        ):
            self.tabs.setTabToolTip(self.tabs.addTab(title), plain_tip(tip))
            pages.addWidget(page)
            page.chosen.connect(self._show_row)
        self.tabs.currentChanged.connect(pages.setCurrentIndex)
        self.table.sorted.connect(self._follow_order)
        top, middle, column = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        top.addWidget(self.way, 1)
        top.addWidget(self.export)
        middle.addWidget(self.tabs, 1)
        middle.addWidget(self.again)
        column.addLayout(top)
        column.addWidget(self.about)
        column.addWidget(self.verdict)
        column.addLayout(middle)
        column.addWidget(pages, 1)

    def _follow(self, *, asked: bool = False) -> None:
        document, session = self._document, self._document.session
        source, comparison = document.own_source, document.own_comparison
        is_open = session.panel == "ranking"
        asked, self._was_open = asked or (is_open and not self._was_open), is_open
        if source is None or document.dragging:
            return
        if source is not self._source:
            self._source, self._frame, self._asked_way = source, 0, None
        if not document.on_detour and (asked or not session.playing):
            self._frame = session.frame
        way = self._list_ways(source)
        plan = self._plan = Plan.of(Subject(source, self._frame, comparison), way)
        conditions = source, self._frame, way, comparison.settings, comparison.selection
        if asked:
            self._programs_asked_for = conditions
        elif conditions != self._programs_asked_for:
            self._programs_asked_for = None
        in_panes, commands = set(map(program_in, comparison.shown)), document.preferences.programs
        programs = [
            program_entrant(name, command)
            for name, command in commands.items()
            if self._programs_asked_for is not None or name in in_panes
        ]
        self._programs_waiting = len(commands) - len(programs)
        self.run.follow(conditions, plan if is_open else None, plan.entrants() + programs)
        self._show_words()

    def _list_ways(self, source: Source) -> Way:
        """Fill the list, and return the user's choice or else the one that suits the panes."""
        comparison = self._document.own_comparison
        truths = truth_panes(source, comparison)
        if self._ways != [*WAYS, *truths]:
            if isinstance(old := self._asked_way, Pane) and old not in truths:  # nudged, or re-read
                self._asked_way = next((new for new in truths if new.label == old.label), None)
            self._ways = [*WAYS, *truths]
            self.way.clear()
            self.way.addItems([*WAYS.values(), *(f"A{against(pane)[1:]}" for pane in truths)])
        usual = truths[0] if source.truth else AS_IT_IS if file_panes(comparison) else "box"
        way = self._asked_way or usual
        self.way.setCurrentIndex(self._ways.index(way))
        return way

    def _choose_way(self, index: int) -> None:
        self._asked_way = self._ways[index]
        self._document.come_back()
        self._follow(asked=True)

    def _rank_all(self) -> None:
        self._follow(asked=True)
        self.run.resume()

    def _cautions(self) -> list[str]:
        run, cautions = self.run, self._plan.cautions() if self._plan else []
        if run.setup is not None:
            cautions += run.setup.experiment.cautions
            if run.stopped and run.missing:
                cautions.append(f"It was stopped with {len(run.missing)} rows still missing.")
        return [*cautions, *run.failures]

    def _show_run(self) -> None:
        self.table.show_ranking(self.run.ranking)
        self.plot.show_rows(self.run.ranking.rows, self.run.path)
        self.beta_plot.show_rows(self.run.path)
        self._show_words()
        self._follow_order()

    def _show_words(self) -> None:
        run, setup = self.run, self.run.setup
        words = [run.problem or "Ranking…"] if setup is None else [setup.how, *self._cautions()]
        if setup is not None:
            words.append(_NO_TRUTH if setup.experiment.truth is None else _TRUTH)
        self.about.setText(" ".join(words))
        self.export.setEnabled(bool(run.ranking.rows) and not run.busy)
        stopped = run.stopped and not run.problem
        self.again.setText("Rank the rest" if stopped else "Run programs")
        self.again.setVisible(bool(stopped or self._programs_waiting or run.failures))

    def _follow_order(self) -> None:
        """The table's order decides the verdict's columns, and so which ties the run prepares."""
        # Two lines whatever the order, so that the table does not move under the pointer.
        first = "psnr" if self.table.key == "ringing_mean" else self.table.key
        keys = first, "ringing_mean"
        self.run.quoted = self.table.key, *keys
        self._show_verdict(keys)

    def _show_verdict(self, keys: tuple[str, ...]) -> None:
        """Only of all the rows: the best so far would be quoted as the best."""
        keys = () if self.run.missing else keys
        self.verdict.setText("\n".join(filter(None, map(self.run.ranking.verdict, keys))))
        self.verdict.setVisible(bool(self.verdict.text()))

    def _show_row(self, row: Row) -> None:
        document, setup, entrant = self._document, self.run.setup, row.entrant
        if setup is None:
            return
        if entrant.method:
            pane = Pane(entrant.method).but(**dict(entrant.values))
        else:
            pane = Pane(FILE, file=self.run.results[entrant])
        self.plot.mark(entrant.id)
        self.table.mark(entrant.id)
        if entrant.method and find_method(entrant.method).has("beta"):
            self.run.trace(entrant.method)
        comparison = setup.comparison(document.comparison, pane)
        if document.source is setup.source:
            document.propose("method", comparison)
            return
        document.take_detour(setup.source, comparison)
        back = Offer(
            "Back to my picture",
            "Return to the picture and settings as they were",
            document.come_back,
            lambda: not document.on_detour,
        )
        self._reporter.notice.say(
            "The panes show what the ranking compared, in place of your picture.", [back]
        )

    def _export(self) -> None:
        run, setup = self.run, self.run.setup
        if setup is not None and self._source is not None:
            arguments = setup, run.ranking, self.table.key, run.path, self._cautions()
            encode = partial(export.encoded, *arguments)
            name = f"{Path(setup.name).stem}-ranking.html"
            save_as(self._reporter, "Export the ranking", self._source, name, export.KINDS, encode)
