"""``-`` for standard input and standard output."""

import contextlib
import shutil
import sys
import tempfile
from pathlib import Path

from wdview.files.errors import failure

STANDARD = "-"


class Streams(contextlib.ExitStack):
    """Temporary files that stand in for the two streams, since most codecs need to seek."""

    def _file(self, name: str) -> Path:
        return Path(self.enter_context(tempfile.TemporaryDirectory(prefix="wdview-")), name)

    def input(self) -> Path:
        """A file with all of standard input."""
        if sys.stdin is None or sys.stdin.isatty():
            raise ValueError("- reads a picture from standard input, but none is piped in.")
        try:
            path = self._file("stdin")
            with path.open("wb") as file:
                shutil.copyfileobj(sys.stdin.buffer, file)
        except OSError as error:
            raise failure("read", "standard input", error) from error
        return path

    def output(self, suffix: str) -> Path:
        """Where to write what `send` then passes on."""
        if sys.stdout.isatty() or not hasattr(sys.stdout, "buffer"):
            raise ValueError("-o - would print a picture on the terminal. Pipe or redirect it.")
        return self._file(f"stdout{suffix}")

    @staticmethod
    def send(path: Path) -> None:
        with path.open("rb") as file:
            shutil.copyfileobj(file, sys.stdout.buffer)
