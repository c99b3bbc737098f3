"""Another program's result in a pane, made again when the picture or the scale changes.

The result is an ordinary file pane. Only this module knows that a program made it, and only until
the window closes, so nothing that is stored or opened can start a program.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary, ref

from PySide6.QtCore import QObject

from wdview.core.parallel import Cancel, Progress
from wdview.files.errors import printable
from wdview.files.picture import Picture
from wdview.files.programs.commands import Program
from wdview.gui.controls.reporting import Reporter
from wdview.gui.model import edits
from wdview.gui.model.document import Document
from wdview.gui.model.source import Origin, Source, source_of
from wdview.gui.model.state import FILE, ORIGINAL, Pane
from wdview.gui.qt.jobs import Task


class _Order(NamedTuple):
    """All that a program's result depends on."""

    name: str
    command: str
    source: "ref[Source]"
    frame: int
    size: tuple[int, int]


_orders: WeakKeyDictionary[Source, _Order] = WeakKeyDictionary()  # of the results in use


def program_in(pane: Pane) -> str:
    """The name of the program whose result the pane shows, or nothing."""
    order = _order_of(pane)
    return order.name if order else ""


def show_program(
    document: Document, reporter: Reporter, name: str, index: int | None = None
) -> None:
    """Run a program of the preferences, and show its result in a pane, or in a new one."""
    runner = document.findChild(_Runner) or _Runner(document, reporter)
    document.update(playing=False)
    runner.start(name, index, fresh=True)


def _order_of(pane: Pane) -> _Order | None:
    return _orders.get(pane.file) if pane.content == FILE and pane.file else None


class _Runner(QObject):
    def __init__(self, document: Document, reporter: Reporter) -> None:
        super().__init__(document)
        self._document, self._reporter = document, reporter
        self._running: dict[str, tuple[_Order, Task]] = {}
        document.changed.connect(self._follow)

    def start(self, name: str, index: int | None = None, fresh: bool = False) -> None:
        """A `fresh` run gets a pane; any other only takes the place of an outdated result."""
        source, order = self._document.source, self._order(name)
        if source is None or order is None:
            return
        if name in self._running:
            if self._running[name][0] == order:
                return
            self._running[name][1].cancel()
        settings = self._document.comparison.settings
        label = f"{name}, frame {order.frame + 1}" if source.picture.animated else name

        def work(progress: Progress, cancel: Cancel) -> Source:
            from wdview.files.programs.running import enlarge_with

            program, given = Program(name, order.command), source.picture.frames[order.frame]
            pixels = enlarge_with(program, given, settings, progress=progress, cancel=cancel)
            picture = Picture((pixels,), label, icc=source.picture.icc)
            return source_of(picture, Origin("memory", label))

        def end() -> None:
            if self._running.get(name) != (order, task):
                return
            del self._running[name]
            if self._document.source is source:
                self._place(order, made[0] if made else None, index, fresh)

        made: list[Source] = []
        task = self._reporter.task(f"Running {printable(name)}", work)
        self._running[name] = order, task
        task.done.connect(lambda result: made.append(result))
        task.ended.connect(end)
        task.start()

    def _order(self, name: str) -> _Order | None:
        document, command = self._document, self._document.preferences.programs.get(name)
        if document.source is None or command is None:
            return None
        size = document.comparison.settings.result_size(document.source.size)
        return _Order(name, command, ref(document.source), document.session.frame, size)

    def _follow(self) -> None:
        document = self._document
        if document.dragging:
            return
        for old in filter(None, map(_order_of, document.comparison.shown)):
            new = self._order(old.name)
            if new is not None and document.session.playing:
                new = new._replace(frame=old.frame)  # its label says which frame it shows
            if new is not None and new != old:
                document.update(playing=False)  # or each new frame would cancel the last run
                self.start(old.name)

    def _place(self, order: _Order, result: Source | None, index: int | None, fresh: bool) -> None:
        """Without a result, an outdated one goes: it would pass for the program's answer."""
        document, comparison = self._document, self._document.comparison
        if result is not None:
            _orders[result] = order
        for number, pane in enumerate(comparison.panes):
            if program_in(pane) != order.name:
                continue
            if result is not None:
                comparison = comparison.with_pane(number, file=result)
            elif _order_of(pane) != self._order(order.name):
                comparison = comparison.with_pane(number, content=ORIGINAL, file=None)
        shows = order.name in map(program_in, comparison.shown)
        # No undo step: undoing it would bring back the outdated result, and so start a new run.
        document.comparison = comparison
        document.changed.emit()
        if fresh and result is not None and (index is not None or not shows):
            edits.show_file(document, result, index)
