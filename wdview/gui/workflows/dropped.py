"""The files and links that a drop or a paste names."""

import os
import sys
from pathlib import Path
from urllib.parse import unquote_to_bytes

from PySide6.QtCore import QMimeData, QUrl

from wdview.gui.qt.clipboard import holds_png

_WEB = ("http://", "https://", "ftp://")
_LONGEST_TEXT = 20_000


def local_files(data: QMimeData) -> list[Path]:
    """Those of its file links, or else of a text in which every line is a path."""
    links = [_linked_file(line) for line in bytes(data.data("text/uri-list").data()).splitlines()]
    if any(links) or holds_pixels(data):
        return [path for path in links if path is not None]
    written = [_written_file(line) for line in _lines(data)]
    return [path for path in written if path is not None] if all(written) else []


def holds_pixels(data: QMimeData) -> bool:
    return holds_png(data) or data.hasImage()


def holds_web_link(data: QMimeData) -> bool:
    links = [url.toString() for url in data.urls()] or _lines(data)
    return bool(links) and links[0].lower().startswith(_WEB)


def is_of_use(data: QMimeData) -> bool:
    """A web link counts, so that it can be answered."""
    return holds_pixels(data) or bool(local_files(data)) or holds_web_link(data)


def _lines(data: QMimeData) -> list[str]:
    text = data.text() if len(data.text()) < _LONGEST_TEXT else ""
    return [line.strip() for line in text.splitlines() if line.strip()]


def _linked_file(link: bytes) -> Path | None:
    url = QUrl.fromEncoded(link.strip())
    if not url.isLocalFile():
        return None
    if sys.platform == "win32":
        return Path(url.toLocalFile())
    # Qt takes every name for UTF-8, but here a name is any bytes.
    path = link.strip()[len(b"file:") :]
    path = b"/" + path[2:].partition(b"/")[2] if path.startswith(b"//") else path
    return Path(os.fsdecode(unquote_to_bytes(path)))


def _written_file(line: str) -> Path | None:
    if line[0] == line[-1] and line[0] in "\"'":  # as Windows's "Copy as path" and shells write it
        line = line[1:-1]
    if line.lower().startswith("file:"):
        return _linked_file(line.encode(errors="replace"))
    path = Path(os.path.expanduser(line))  # noqa: PTH111 (pathlib's raises for an unknown user)
    return path if path.is_absolute() and "\0" not in line else None
