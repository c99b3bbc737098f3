"""Keeps the source true to its file on disk, and to the comparison's preparation."""

from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer

from wdview.files.errors import FileError
from wdview.gui.controls.reporting import Reporter
from wdview.gui.model.document import Document
from wdview.gui.model.source import Source, load, stamp_of
from wdview.gui.qt.jobs import Latest
from wdview.gui.workflows.suggestions import lost_blocks

_QUIET_MS = 120  # editors save in several writes
_RETRIES = 8


class Reloader(QObject):
    """While a file is half written or missing, the last good picture stays, with no message."""

    def __init__(self, document: Document, reporter: Reporter) -> None:
        super().__init__(document)
        self._document, self._reporter = document, reporter
        self._path: Path | None = None
        self._asked: object = None
        self._retries = 0
        self._watcher = QFileSystemWatcher(self)
        self._quiet = QTimer(self, singleShot=True)
        self._reader, self._preparer = Latest(self), Latest(self)
        self._watcher.fileChanged.connect(self._touched)
        self._watcher.directoryChanged.connect(self._folder_touched)
        self._quiet.timeout.connect(self._check)
        self._reader.done.connect(self._replace)
        self._reader.failed.connect(self._retry)
        self._preparer.done.connect(self._replace)
        self._preparer.failed.connect(reporter.fail)
        document.changed.connect(self._follow)

    def reload(self) -> None:
        """Read the file again because the user asked, and so say what goes wrong."""
        if (old := self._document.source) is not None and old.path is not None:
            self._reporter.run("Reloading", lambda *_: _reread(old), self._replace)

    def _follow(self) -> None:
        source, wanted = self._document.source, self._document.comparison.preparation
        if source is None:
            return
        if source.preparation == wanted:
            self._asked = None
        elif self._asked != (source, wanted):
            self._asked = source, wanted
            self._preparer.submit(lambda: (source, source.prepared(wanted)))
        if source.path != self._path:
            self._path = source.path
            if watched := self._watcher.files() + self._watcher.directories():
                self._watcher.removePaths(watched)
            self._touched()

    def _touched(self) -> None:
        self._retries = 0
        self._quiet.start(_QUIET_MS)

    def _folder_touched(self) -> None:
        if not self._quiet.isActive():  # a busy folder must not put the check off for ever
            self._touched()

    def _check(self) -> None:
        old, path = self._document.source, self._path
        if old is None or path is None:
            return
        # A save by rename drops the file from the watcher. Its folder tells us to add it again.
        watched = self._watcher.files() + self._watcher.directories()
        stamp = stamp_of(path)
        for place in path, path.parent:
            if str(place) not in watched and stamp_of(place) is not None:
                self._watcher.addPath(str(place))
        if stamp != old.stamp:
            self._reader.submit(lambda: _reread(old))

    def _retry(self, error: Exception) -> None:
        if not isinstance(error, FileError):
            self._reporter.fail(error)
        elif self._retries < _RETRIES and not self._quiet.isActive():
            self._retries += 1
            self._quiet.start(_QUIET_MS * self._retries)

    def _replace(self, change: tuple[Source, Source]) -> None:
        old, new = change
        if old is self._document.source:
            self._document.replace_source(new)
            if new.raw is not old.raw:
                self._reporter.status.tell(f"Reloaded {new.name}.")
                for sentence in lost_blocks(new):
                    self._reporter.notice.error(sentence)
        self._touched()  # it may have changed again meanwhile


def _reread(old: Source) -> tuple[Source, Source]:
    return old, load(old.origin).prepared(old.preparation)
