"""Keeps the pictures true to their files, and the source to the comparison's preparation."""

import contextlib
from functools import partial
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
        self._paths: set[Path] = set()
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
        """Read the files again because the user asked, and so say what goes wrong."""
        for old in self._files():
            self._reporter.run("Reloading", partial(_reread, old), self._replace)

    def _files(self) -> dict[Source, Path]:
        """The source and the compared pictures, where they are files."""
        pictures = self._document.source, *(pane.file for pane in self._document.comparison.panes)
        return {picture: picture.path for picture in pictures if picture and picture.path}

    def _follow(self) -> None:
        source, wanted = self._document.source, self._document.comparison.preparation
        if source is None or self._document.dragging:
            return
        if source.preparation == wanted:
            self._asked = None
        elif self._asked != (source, wanted):
            self._asked = source, wanted
            self._preparer.submit(lambda: (source, source.prepared(wanted)))
        if (paths := set(self._files().values())) != self._paths:
            self._paths = paths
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
        # A save by rename drops the file from the watcher. Its folder tells us to add it again.
        watched = self._watcher.files() + self._watcher.directories()
        for place in self._paths | {path.parent for path in self._paths}:
            if str(place) not in watched and stamp_of(place) is not None:
                self._watcher.addPath(str(place))
        if stale := [old for old, path in self._files().items() if stamp_of(path) != old.stamp]:
            self._reader.submit(lambda: _reread_one_of(stale))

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
        elif old in self._files():
            self._document.replace_file(old, new)
            self._reporter.status.tell(f"Reloaded {new.name}.")
        self._touched()  # it may have changed again meanwhile, or another may have


def _reread_one_of(stale: list[Source]) -> tuple[Source, Source]:
    """One that is broken must not hold up the others."""
    for old in stale[:-1]:
        with contextlib.suppress(FileError):
            return _reread(old)
    return _reread(stale[-1])


def _reread(old: Source, *_progress_and_cancel: object) -> tuple[Source, Source]:
    return old, load(old.origin).prepared(old.preparation)
