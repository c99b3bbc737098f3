"""Every way to get a picture into the window. Reading happens off the GUI thread."""

import math
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import QMimeData, QObject, Signal
from PySide6.QtGui import QImage

from wdview.core.parallel import Cancel
from wdview.files.batch.folders import images_in, neighbour
from wdview.files.errors import FileError, printable
from wdview.files.picture import Picture, without_unused_alpha
from wdview.gui.controls.reporting import Reporter
from wdview.gui.model import comparison_file, edits, first_look
from wdview.gui.model.camera import Camera
from wdview.gui.model.document import Document
from wdview.gui.model.preferences import Preferences
from wdview.gui.model.source import Origin, Source, file_origin, from_bytes, load, source_of
from wdview.gui.model.state import MAX_PANES, Comparison
from wdview.gui.qt import clipboard
from wdview.gui.qt.images import to_array
from wdview.gui.qt.jobs import Latest
from wdview.gui.widgets.asking import ask, ask_to_open
from wdview.gui.widgets.notice import Offer
from wdview.gui.workflows import dropped, suggestions

FIRST_SAMPLE = Origin("sample", "lighthouse")
Finish = Callable[[], None]  # what a reading returns, to be run on the GUI thread


class Opener(QObject):
    """The newest request wins. One that fails leaves the open picture as it is."""

    finished = Signal()  # with a picture, or with a sentence about why not

    def __init__(self, document: Document, reporter: Reporter, preferences: Preferences) -> None:
        super().__init__(document)
        self._document, self._reporter, self._preferences = document, reporter, preferences
        self._cancel = Cancel()
        self._steps = 0  # through the folder, that have been asked for but not yet shown
        self._worker = Latest(self)
        self._worker.done.connect(self._finish)
        self._worker.failed.connect(self._fail)

    def shutdown(self) -> None:
        self._cancel.set()

    def choose(self) -> None:
        ask_to_open(
            self._reporter.window, "Open", self.folder(), lambda path: self.open([path]), True
        )

    def choose_for_pane(self, index: int | None = None) -> None:
        def chosen(path: Path) -> None:
            origin = file_origin(path)
            self._reporter.run(
                "Opening", lambda _, cancel: load(origin, cancel), lambda s: self._beside(s, index)
            )

        ask_to_open(self._reporter.window, "Show an image in a pane", self.folder(), chosen)

    def folder(self) -> Path:
        source, recent = self._document.own_source, self._preferences.recent
        last = source.path if source and source.path else Path(recent[0]) if recent else None
        return last.parent if last else Path.cwd()

    def open(self, paths: Sequence[Path], found: Mapping[str, Path] | None = None) -> None:
        """Open an image or a saved comparison. Further images go into panes beside it."""

        def read(cancel: Cancel) -> Finish:
            if os.path.isdir(paths[0]):  # noqa: PTH112 (pathlib's raises for a name too long)
                return self._read_folder(paths, cancel)
            if comparison_file.is_comparison(paths[0]):
                return self._read_comparison(paths[0], found or {})
            source, others, problems = load(file_origin(paths[0]), cancel), [], []
            for path in paths[1:]:
                try:
                    others.append(load(file_origin(path), cancel))
                except FileError as error:
                    problems.append(str(error))
            return lambda: self._show(source, others, problems)

        self._begin(read)

    def open_origin(self, origin: Origin) -> None:
        self._open_with(lambda: load(origin))

    def open_first_sample(self) -> None:
        """What a start with no file shows."""
        self._begin(lambda _: self._read_first_sample())

    def paste(self) -> None:
        data = clipboard.pasted()
        if dropped.is_of_use(data):
            self.open_data(data)
        else:
            self._reporter.notice.error("The clipboard holds no image.")

    def open_data(self, data: QMimeData) -> None:
        """PNG data comes before Qt's own image, which can lose faint colours."""
        name = "Pasted image"
        if files := dropped.local_files(data):
            self.open(files)
        elif png := clipboard.png_in(data):
            self._open_with(lambda: from_bytes(png, name))
        elif isinstance(image := data.imageData(), QImage) and not image.isNull():
            origin = Origin("memory", name)
            self._open_with(
                lambda: source_of(without_unused_alpha(Picture((to_array(image),), name)), origin)
            )
        elif dropped.holds_web_link(data):
            self._reporter.notice.error(
                "That is a web link, and wdview does not use the network. "
                "Copy the image itself, or save it first."
            )
        else:
            self._reporter.notice.error("The pasted image cannot be read.")

    def step(self, by: int) -> None:
        """Go through the folder, even past an unreadable file.

        A picture of the same size and kind is taken for one of a series, and keeps all settings
        and the view. Any other opens afresh.
        """
        source = self._document.source
        if source is None or source.path is None:
            return
        here, steps = source.path, self._steps + by
        preparation = self._document.comparison.preparation

        def read(cancel: Cancel) -> Finish:
            path = neighbour(here, steps)
            if path is None:
                return lambda: self._reporter.status.tell("There is no other image to go to.")
            try:
                loaded = load(file_origin(path), cancel)
                if (loaded.raw.size, loaded.kind) != (source.raw.size, source.kind):
                    return lambda: self._step_to_unlike(loaded)
                loaded = loaded.prepared(preparation)
            except FileError as error:
                problem = error
                return lambda: self._skip(problem, steps)
            return lambda: self._swap(loaded)

        self._begin(read)
        self._steps = steps

    def _skip(self, error: FileError, steps: int) -> None:
        self._reporter.fail(error)
        self._steps = steps

    def _step_to_unlike(self, source: Source) -> None:
        view = self._document.view
        browsing = self._document.camera == Camera() and view is not None and view.zoom < 1
        self._show(source)
        if browsing:  # the user asked for Fit, as no picture opens at it below 100 %
            edits.fit(self._document)

    def _swap(self, source: Source) -> None:
        self._document.replace_source(source)
        suggestions.on_opening(self._document, self._reporter.notice)
        self._preferences.remember(Path(source.origin.where))

    def _open_with(self, make: Callable[[], Source]) -> None:
        def read(_cancel: Cancel) -> Finish:
            source = make()
            return lambda: self._show(source)

        self._begin(read)

    def _begin(self, read: Callable[[Cancel], Finish]) -> None:
        self._cancel.set()
        cancel = self._cancel = Cancel()
        self._steps = 0
        self._reporter.status.tell("Opening…")
        self._worker.submit(lambda: read(cancel))

    def _finish(self, finish: Finish) -> None:
        if not self._worker.busy:
            self._steps = 0
            self._reporter.status.tell("")
            finish()
            self._tell_about_preferences()
            self.finished.emit()

    def _fail(self, error: Exception) -> None:
        self._finish(lambda: self._reporter.fail(error))
        if self._document.source is None and not self._worker.busy and not self._cancel.is_set():
            self._cancel.set()  # so that a missing sample is tried only once
            self._worker.submit(self._read_first_sample)

    def _read_first_sample(self) -> Finish:
        source = load(FIRST_SAMPLE)

        def show() -> None:
            comparison = self._document.own_comparison.for_another_picture()
            if not self._preferences.first_start:  # a newcomer meets WD WENO itself
                comparison = first_look.with_method_for(source, comparison, self._preferences)
            self._start(source, comparison)

        return show

    def _read_folder(self, paths: Sequence[Path], cancel: Cancel) -> Finish:
        """The first picture in it that can be read."""
        name, pictures = printable(paths[0].absolute().name), images_in(paths[0])
        failures: list[FileError] = []
        for path in pictures:
            try:
                source = load(file_origin(path), cancel)
                break
            except FileError as error:
                failures.append(error)
        else:
            raise (
                failures[0]
                if failures
                else FileError(f"Cannot open {name}: it is a folder with no pictures in it.")
            )

        def batch() -> None:
            from wdview.gui.workflows.batch_dialog import show_batch

            show_batch(self._document, self._reporter, paths[0], paths=list(paths))

        def show() -> None:
            self._show(source)
            count = "one picture" if len(pictures) == 1 else f"{len(pictures)} pictures"
            offer = Offer("Enlarge them all…", "Enlarge the folder with these settings", batch)
            self._reporter.notice.add(f"{name} holds {count}.", [offer])

        return show

    def _tell_about_preferences(self) -> None:
        if self._document.source is not None:
            self._reporter.notice.add(self._preferences.notice)
            self._preferences.notice = ""

    def _start(self, source: Source, comparison: Comparison) -> None:
        document = self._document
        axes = comparison.settings.axes(source.size)
        document.open(source, comparison, first_look.first_camera(source, axes, document.pane_size))

    def _show(
        self, source: Source, others: Sequence[Source] = (), problems: Sequence[str] = ()
    ) -> None:
        comparison = self._document.own_comparison.for_another_picture()
        if others:  # they come before remembered panes
            comparison = comparison.but(panes=comparison.shown[: max(MAX_PANES - len(others), 2)])
        self._start(source, first_look.with_method_for(source, comparison, self._preferences))
        if source.path is not None:
            self._preferences.remember(source.path)
        suggestions.on_opening(self._document, self._reporter.notice)
        if others and suggestions.can_match(self._document, others[0]):
            across, down = (new / old for new, old in zip(others[0].size, source.size, strict=True))
            if math.isclose(across, down, rel_tol=0.05):  # or it is another picture altogether
                edits.match_size(self._document, others[0].size)
        for other in others:
            edits.show_file(self._document, other, None)
        if others:  # the panes have become smaller, and the scale may be another
            axes, pane = self._document.axes(source), self._document.pane_size
            self._document.look(first_look.first_camera(source, axes, pane))
        if problems:
            self._reporter.notice.error(" ".join(problems))

    def _beside(self, file: Source, index: int | None) -> None:
        edits.show_file(self._document, file, index)
        suggestions.on_file_pane(self._document, self._reporter.notice, file)

    def _read_comparison(self, path: Path, found: Mapping[str, Path]) -> Finish:
        try:
            saved = comparison_file.read(path, found)
        except comparison_file.Moved as error:
            moved = error
            return lambda: self._ask_where(path, found, moved)

        def show() -> None:
            self._reporter.notice.dismiss()
            self._document.open(saved.source, saved.comparison, saved.camera)
            self._document.update(frame=saved.frame, playing=False)
            self._preferences.remember(path.absolute())
            self._reporter.notice.add(saved.notice)

        return show

    def _ask_where(
        self, path: Path, found: Mapping[str, Path], moved: comparison_file.Moved
    ) -> None:
        def locate() -> None:
            ask_to_open(
                window,
                f"Where is {printable(moved.name)}?",
                path.parent,
                lambda place: self.open([path], {**found, moved.where: place}),
            )

        window = self._reporter.window
        self._fail(moved)
        ask(window, str(moved), f"It was at {printable(moved.where)}", "Locate…", locate)
