"""The panel that scores every method on the open picture."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from wdview.analysis import scores
from wdview.analysis.method_scores import BETAS, MethodScores, examine, sweep
from wdview.analysis.ranking import Score
from wdview.analysis.tables import to_csv
from wdview.core.catalog.parameters import DEFAULT_BETA
from wdview.core.catalog.registry import find_method
from wdview.core.parallel import Cancel, Progress
from wdview.files.errors import printable
from wdview.files.writers.atomic import replacing
from wdview.gui.controls.reporting import Reporter
from wdview.gui.model.document import Document
from wdview.gui.model.edits import method_groups
from wdview.gui.model.state import Pane
from wdview.gui.panels.beta_plot import BetaPlot
from wdview.gui.panels.ranking_setup import Trial, truth_panes
from wdview.gui.panels.ranking_table import RankingTable
from wdview.gui.qt.jobs import Task
from wdview.gui.rendering.content import Subject
from wdview.gui.widgets.asking import ask_to_save
from wdview.gui.widgets.common import button, describe, embolden, plain_label
from wdview.gui.widgets.notice import Offer

_REDUCTIONS = {
    "box": "Reduce by box average",
    "decimate": "Reduce by decimating",
    "lanczos": "Reduce by Lanczos",
}
Tell = Callable[[Callable[[], None]], None]


class Panel(QWidget):
    def __init__(self, parent: QWidget, document: Document, reporter: Reporter) -> None:
        super().__init__(parent)
        self.trial: Trial | None = None
        self.findings: dict[str, MethodScores] = {}
        self._document, self._reporter = document, reporter
        self._ranked: object = None  # the picture that the table is about
        self._ranked_with: object = None
        self._truths: list[Pane] = []
        self._tasks: dict[str, Task] = {}
        self.reduction = QComboBox(self, minimumContentsLength=8)
        self.reduction.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        describe(
            self.reduction,
            "Experiment",
            "How the small picture is made, which every method then enlarges",
        )
        self.start = button(
            "Rank", "Rank at the current scale, on the selected part or the whole", self.rank
        )
        self.export = button("Export CSV…", "Save the table", self._export)
        self.about = plain_label(parent=self, wrap=True)
        self.outdated = plain_label("The settings have changed since. Rank again.", self, True)
        embolden(self.outdated)
        self.table, self.beta_plot = RankingTable(self), BetaPlot(self)
        row, column = QHBoxLayout(), QVBoxLayout(self)
        row.addWidget(self.reduction, 1)
        row.addWidget(self.start)
        row.addWidget(self.export)
        column.addLayout(row)
        column.addWidget(self.about)
        column.addWidget(self.outdated)
        column.addWidget(self.table, 1)
        column.addWidget(self.beta_plot)
        wanted = 65 * self.fontMetrics().horizontalAdvance("n")
        self.setMinimumWidth(min(wanted, reporter.window.width() * 55 // 100))
        self.reduction.activated.connect(self.rank)
        self.table.chosen.connect(self._choose)
        self.beta_plot.chosen.connect(self._show_method)
        document.changed.connect(self._show_state)
        self._show_state()

    def showEvent(self, event: QShowEvent) -> None:
        if self.trial is None and not self._tasks:
            self.rank()

    def _show_state(self) -> None:
        source, before = self._document.own_source, [pane.label for pane in self._truths]
        self._truths = truth_panes(source, self._document.own_comparison) if source else []
        if source is not self._ranked or before != [pane.label for pane in self._truths]:
            self.reduction.clear()
            self.reduction.addItems(list(_REDUCTIONS.values()))
            for pane in self._truths:
                self.reduction.addItem(f"Against {pane.label if pane.file else 'the truth'}")
            self.reduction.setCurrentIndex(len(_REDUCTIONS) if source and source.truth else 0)
        if source is not self._ranked:
            self._ranked = source
            self._clear()
        self.outdated.setVisible(self._ranked_with not in (None, self._conditions()))

    def _way(self) -> str | Pane:
        ways: list[str | Pane] = [*_REDUCTIONS, *self._truths]
        return ways[max(self.reduction.currentIndex(), 0)]

    def _conditions(self) -> object:
        """All that the scores depend on, besides the picture."""
        comparison, way = self._document.own_comparison, self._way()
        if isinstance(way, Pane):
            return way.file, way.offset, comparison.settings, comparison.selection
        return way, comparison.settings.scale, comparison.selection

    def _clear(self) -> None:
        for task in self._tasks.values():
            task.cancel()
        self.trial, self.findings, self._tasks = None, {}, {}
        self._ranked_with = None
        self.outdated.hide()
        self.table.setRowCount(0)
        self.beta_plot.show_points([])
        self.export.setEnabled(False)
        self.about.setText(
            "Rank reduces this picture, enlarges it with every method and scores each result."
        )

    def rank(self) -> None:
        document, source = self._document, self._document.own_source
        if source is None:
            return
        frame = 0 if document.on_detour else document.session.frame
        subject, way = Subject(source, frame, document.own_comparison), self._way()
        methods = [method.id for group in method_groups().values() for method in group]

        def work(progress: Progress, cancel: Cancel, tell: Tell) -> None:
            trial = Trial.of(subject, way)
            tell(partial(self._begin, trial))
            for number, method in enumerate(methods):
                tell(partial(self._add, examine(trial.experiment, method, cancel)))
                progress((number + 1) / len(methods))
            tell(partial(self._sweep, "wd-weno", first=True))

        self._clear()
        self._ranked_with = self._conditions()
        self._run("Ranking", work)

    def _run(self, doing: str, work: Callable[[Progress, Cancel, Tell], None]) -> None:
        """Start a task in place of the last of its kind, whose late news is then ignored."""

        def tell(call: Callable[[], None]) -> None:
            task.tell(lambda: call() if self._tasks.get(doing) is task else None)

        if doing in self._tasks:
            self._tasks[doing].cancel()
        task = self._tasks[doing] = self._reporter.task(
            doing, lambda progress, cancel: work(progress, cancel, tell)
        )
        task.start()

    def _begin(self, trial: Trial) -> None:
        self.trial = trial
        small, truth = trial.experiment.small, trial.experiment.truth
        sizes = " → ".join(f"{pixels.shape[1]}×{pixels.shape[0]}" for pixels in (small, truth))
        alpha = f", {scores.TRANSPARENCY}" if scores.has_transparency(truth) else ""
        against = "" if trial.reduction in _REDUCTIONS else f" {trial.reduction}"
        self.about.setText(
            f"{sizes}{against}, {trial.experiment.settings.align} alignment; "
            f"{scores.METHOD}{alpha}. Click a row to see it beside the truth."
        )

    def _add(self, finding: MethodScores) -> None:
        self.findings[finding.method] = finding
        self.table.add(finding)
        self.export.setEnabled(True)

    def _sweep(self, method: str, first: bool = False) -> None:
        trial, best = self.trial, self.beta_plot.best
        if trial is None or (best is not None and (first or best[0] == method)):
            return

        def work(progress: Progress, cancel: Cancel, tell: Tell) -> None:
            points: list[tuple[float, Score]] = []
            for point in sweep(trial.experiment, method, cancel):
                points.append(point)
                progress(len(points) / len(BETAS))
            tell(partial(self.beta_plot.show_points, points))

        self._run("Trying each β", work)

    def _choose(self, method: str) -> None:
        self._show_method(method, DEFAULT_BETA)
        if find_method(method).has("beta"):
            self._sweep(method)

    def _show_method(self, method: str, beta: float) -> None:
        document, trial = self._document, self.trial
        if trial is None:
            return
        comparison = trial.comparison(document.comparison, method, beta)
        if document.source is trial.source:
            document.propose("method", comparison)
            return
        document.take_detour(trial.source, comparison)
        back = Offer(
            "Back to my picture",
            "Return to the picture and settings as they were",
            document.come_back,
            lambda: not document.on_detour,
        )
        self._reporter.notice.say("This is the ranking's experiment, beside its truth.", [back])

    def _export(self) -> None:
        trial, source = self.trial, self._document.own_source
        if trial is None or source is None:
            return
        small, truth = trial.experiment.small, trial.experiment.truth
        protocol = {
            "scale": round(truth.shape[1] / small.shape[1], 4)
            if trial.experiment.settings.size
            else trial.experiment.settings.scale[0],
            "reduction": trial.reduction,
            "align": trial.experiment.settings.align,
        }
        rows = [
            {"image": trial.name, **self.findings[m]._asdict(), **protocol}
            for m in self.table.methods()
        ]

        def save(path: Path) -> None:
            def write(_progress: Progress, _cancel: Cancel) -> None:
                with replacing(path, overwrite=True) as file:
                    file.write(
                        to_csv(rows).encode("utf-8-sig")
                    )  # the mark tells spreadsheets it is UTF-8

            self._reporter.run(
                "Saving",
                write,
                lambda _: self._reporter.status.tell(f"Saved {printable(path.name)}."),
            )

        folder = source.path.parent if source.path else Path.home()
        suggested = folder / f"{Path(trial.name).stem}-ranking.csv"
        ask_to_save(self, "Export the ranking", suggested, {"CSV": (".csv",)}, save)
