"""The samples, the test patterns and the recent files, as thumbnails to open."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QWidget

from wdview.analysis.patterns import PATTERNS
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Size
from wdview.core.parallel import Cancel, Progress, check
from wdview.files.errors import FileError, printable
from wdview.gui.model import comparison_file
from wdview.gui.model.camera import Camera, View
from wdview.gui.model.source import SAMPLES, Origin, Stamp, load, stamp_of
from wdview.gui.model.state import CHECKERBOARD, ORIGINAL, Comparison, Pane
from wdview.gui.qt.jobs import Task
from wdview.gui.rendering.content import Subject
from wdview.gui.viewer.thumbnails import Ground, draw_thumbnail
from wdview.gui.widgets.gallery import Gallery
from wdview.gui.widgets.popup import Choice
from wdview.gui.workflows.opening import Opener

_KEPT = 40
_drawn: dict[tuple[Origin, Stamp, Size, str], QImage] = {}  # a large photo takes a while to read


def show_library(window: QWidget, opener: Opener, recent: list[str], corner: QPoint) -> None:
    """`corner` is the popup's global position."""
    rows = [
        *(
            (Origin("file", path), printable(Path(path).name), printable(path), "Recent")
            for path in recent
        ),
        *(
            (Origin("sample", key), name, "A sample to try", "Samples")
            for key, name in SAMPLES.items()
        ),
        *(
            (Origin("pattern", p.id), p.name, "A pattern whose truth is known", "Test patterns")
            for p in PATTERNS
        ),
    ]
    origins = {f"#{number}": origin for number, (origin, *_) in enumerate(rows)}
    choices = [Choice(key, *row[1:]) for key, row in zip(origins, rows, strict=True)]
    gallery = Gallery(window, "Search the pictures", choices)
    gallery.chosen.connect(lambda key: _open(opener, origins[key]))
    gallery.show_at(corner, Gallery.size_for(5, max(min(window.height() - 90, 620), 260)))
    size = next(iter(gallery.thumbnails.values())).device_size
    ground = Ground.of(CHECKERBOARD, window)

    def draw_all(_progress: Progress, cancel: Cancel) -> None:
        for key, origin in sorted(origins.items(), key=lambda pair: pair[1].kind != "sample"):
            check(cancel)
            drawn = _thumbnail(origin, size, ground, cancel)
            task.tell(partial(gallery.thumbnails[key].show_image, *drawn))

    task = Task(gallery, draw_all)
    gallery.closed.connect(task.shutdown)
    task.start()


def _open(opener: Opener, origin: Origin) -> None:
    if origin.kind == "file":
        opener.open([Path(origin.where)])
    else:
        opener.open_origin(origin)


def _thumbnail(
    origin: Origin, size: Size, ground: Ground, cancel: Cancel
) -> tuple[QImage | None, str]:
    """The whole picture, or else a word about why there is none."""
    stamp = stamp_of(Path(origin.where)) if origin.kind == "file" else None
    if origin.kind == "file" and stamp is None:
        return None, "Not found"
    if origin.kind == "file" and comparison_file.is_comparison(Path(origin.where)):
        return None, "Saved comparison"
    if (key := (origin, stamp, size, ground.surround)) not in _drawn:
        try:
            source = load(origin, cancel)
        except (FileError, MemoryError):
            return None, "Cannot be read"
        subject = Subject(source, 0, Comparison(Settings.of(scale=1), (Pane(ORIGINAL),)))
        if len(_drawn) >= _KEPT:
            _drawn.clear()
        view = View.of(Camera(), *subject.axes, size)
        _drawn[key] = draw_thumbnail(subject, view, ground, cancel)
    return _drawn[key], ""
