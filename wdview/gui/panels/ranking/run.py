"""Keeping a ranking true to the picture and the settings, and working out only what is missing."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal

from wdview.analysis.ranking.order import Ranking
from wdview.analysis.ranking.rows import BETAS, Entrant, Row, examine, sweep
from wdview.core.parallel import Cancel, Cancelled, Progress
from wdview.files.errors import FileError
from wdview.gui.controls.reporting import Reporter
from wdview.gui.model.source import Source
from wdview.gui.panels.ranking.setup import Plan, Setup, in_memory
from wdview.gui.qt.jobs import Task

Tell = Callable[[Callable[[], None]], None]
Work = Callable[[Progress, Cancel, Tell], None]


class RankingRun(QObject):
    """One task runs at a time. GUI thread only."""

    changed = Signal()

    def __init__(self, parent: QObject, reporter: Reporter) -> None:
        super().__init__(parent)
        self._reporter = reporter
        self._conditions: object = None
        self._task: Task | None = None
        self._plan: Plan | None = None
        self._wanted: list[Entrant] = []
        self._swept_method = "wd-weno"
        self.quoted: tuple[str, ...] = ()  # the columns whose ties the panel shows
        self._forget()

    def _forget(self) -> None:
        if self._task is not None:
            self._task.cancel()
        self._task = None
        self.setup: Setup | None = None
        self.ranking = Ranking([[]])
        self.results: dict[Entrant, Source] = {}  # of files and programs, to show them
        self.stopped = False  # by the user, or by a problem
        self.problem = ""
        self._rows: dict[Entrant, Row] = {}
        self._failures: dict[Entrant, str] = {}
        self._sweeps: dict[str, list[Row]] = {}

    @property
    def busy(self) -> bool:
        return self._task is not None

    @property
    def missing(self) -> list[Entrant]:
        return [one for one in self._wanted if one not in self._rows and one not in self._failures]

    @property
    def failures(self) -> list[str]:
        return [self._failures[one] for one in self._wanted if one in self._failures]

    @property
    def path(self) -> list[Row]:
        """The chosen WENO method at each β, once that is known."""
        return self._sweeps.get(self._swept_method, [])

    def follow(self, conditions: object, plan: Plan | None, entrants: list[Entrant]) -> None:
        """Rows made under other `conditions` are dropped at once. No plan starts no work."""
        same = conditions == self._conditions
        if same and entrants == self._wanted and (plan is None) == (self._plan is None):
            return
        if not same:
            self._forget()
        self._conditions, self._plan, self._wanted = conditions, plan, entrants
        self._gather()
        self._go_on()

    def resume(self) -> None:
        """Go on after a cancel, and give failed programs another try."""
        self.stopped, self.problem, self._failures = False, "", {}
        self._go_on()

    def trace(self, method: str) -> None:
        self._swept_method = method
        self._go_on()

    def _wanted_of(self, rows: dict[Entrant, Row]) -> list[Row]:
        return [rows[one] for one in self._wanted if one in rows]

    def _gather(self) -> None:
        if (rows := self._wanted_of(self._rows)) != self.ranking.rows:
            self.ranking = Ranking([rows])

    def _go_on(self) -> None:
        if self._plan is not None and self._task is None and not self.stopped:
            if missing := self.missing:
                self._start("Ranking", partial(self._examine, self._plan, self.setup, missing))
            elif self.setup is not None and not self.path:
                self._start("Trying each β", partial(self._sweep, self.setup, self._swept_method))
        self.changed.emit()

    def _start(self, doing: str, work: Work) -> None:
        def tell(call: Callable[[], None]) -> None:
            task.tell(lambda: call() if self._task is task else None)  # late news is ignored

        def guarded(progress: Progress, cancel: Cancel) -> None:
            try:
                work(progress, cancel, tell)
            except (ValueError, FileError) as error:
                tell(partial(setattr, self, "problem", str(error)))
            except Cancelled:
                if self._task is task:  # the user did it, and is told so
                    raise
            else:
                finished.append(True)

        def end() -> None:
            if self._task is task:
                self._task, self.stopped = None, not finished
                self._go_on()

        finished: list[bool] = []
        task = self._task = self._reporter.task(doing, guarded)
        task.ended.connect(end)
        task.start()

    def _examine(
        self,
        plan: Plan,
        setup: Setup | None,
        entrants: list[Entrant],
        progress: Progress,
        cancel: Cancel,
        tell: Tell,
    ) -> None:
        """On the worker."""
        setup = setup or Setup.of(plan)
        tell(partial(setattr, self, "setup", setup))
        rows = self._rows.copy()
        for done, entrant in enumerate(entrants, 1):
            try:
                row, result = examine(setup.experiment, entrant, cancel)
            except (FileError, ValueError) as error:
                tell(partial(self._fail, entrant, str(error)))
            else:
                kept = None if entrant.method else in_memory(result, entrant.name, setup.source)
                rows[entrant] = row
                ranking = Ranking([self._wanted_of(rows)])
                for key in self.quoted:  # it keeps them, and resampling would stall the window
                    ranking.ties(key)
                tell(partial(self._add, row, kept, ranking))
            progress(done / len(entrants))

    def _sweep(
        self, setup: Setup, method: str, progress: Progress, cancel: Cancel, tell: Tell
    ) -> None:
        """On the worker."""
        rows: list[Row] = []
        for row in sweep(setup.experiment, method, cancel):
            rows.append(row)
            progress(len(rows) / len(BETAS))
        tell(lambda: self._sweeps.update({method: rows}))

    def _add(self, row: Row, result: Source | None, ranking: Ranking) -> None:
        self._rows[row.entrant], self.ranking = row, ranking
        if result is not None:
            self.results[row.entrant] = result
        self._gather()  # the user may have changed the entrants meanwhile
        self.changed.emit()

    def _fail(self, entrant: Entrant, sentence: str) -> None:
        self._failures[entrant] = sentence
        self.changed.emit()
