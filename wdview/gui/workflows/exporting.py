"""Every way to get a result out of the window. Rendering and writing happen off the GUI thread."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QMimeData, QObject
from PySide6.QtGui import QGuiApplication, QImage

from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Rect
from wdview.core.parallel import Cancel, Progress
from wdview.files.errors import printable
from wdview.files.picture import Picture
from wdview.gui.controls.reporting import Reporter
from wdview.gui.model import comparison_file
from wdview.gui.model.document import Document
from wdview.gui.model.preferences import Preferences
from wdview.gui.model.resample import to_bytes
from wdview.gui.model.source import Origin, Source
from wdview.gui.qt.images import to_array, to_qimage
from wdview.gui.viewer.canvas import Canvas
from wdview.gui.widgets.asking import ask, ask_to_save
from wdview.gui.workflows.figure import draw_figure

EXPORTING = "Exporting"
_MOST_COPIED = 100_000_000  # pixels: the clipboard holds them all in memory, more than once


class _Order(NamedTuple):
    source: Source
    settings: Settings
    region: Rect


class _Last(NamedTuple):
    origin: Origin
    path: Path
    losses: list[str]  # that the user has accepted


class Exporter(QObject):
    """Exports the active pane's result: all of it, or the selected part."""

    def __init__(self, canvas: Canvas, reporter: Reporter, preferences: Preferences) -> None:
        super().__init__(canvas)
        self._canvas, self._document = canvas, canvas.document
        self._reporter, self._preferences = reporter, preferences
        self._last: _Last | None = None

    def choose(self) -> None:
        from wdview.files.writers.export import result_dpi, suggested_name
        from wdview.files.writers.formats import FORMATS

        if (order := _order(self._document)) is None:
            return
        picture, size = order.source.picture, order.region.size
        title = "Export {}{}×{} pixels".format(
            "the selected " if self._document.selected_result else "", *size
        )
        if dpi := result_dpi(picture, order.settings):
            title += f" at {dpi[0]:.0f} DPI"
        suggested = self._folder() / suggested_name(picture, order.settings)
        if self._last is not None and self._last.origin == order.source.origin:
            suggested = suggested.with_suffix(self._last.path.suffix)
        ask_to_save(
            self._reporter.window,
            title,
            suggested,
            {row.name: row.suffixes for row in FORMATS},
            lambda path: self._check(order, path, []),
            order.source.path,
        )

    def export(self, path: Path) -> None:
        """Write to a path that may be replaced."""
        if (order := _order(self._document)) is not None:
            self._check(order, path, [])

    def repeat(self) -> None:
        """Export to the last file again. Another picture must not replace it, so that asks."""
        order, last = _order(self._document), self._last
        if order is not None and last is not None and last.origin == order.source.origin:
            self._check(order, last.path, last.losses)
        else:
            self.choose()

    def _folder(self) -> Path:
        source = self._document.own_source
        if self._last is not None:
            return self._last.path.parent
        if source is not None and source.path is not None:
            return source.path.parent
        return Path(self._preferences.export_folder or Path.home())

    def _check(self, order: _Order, path: Path, accepted: list[str]) -> None:
        from wdview.files.writers.export import losses

        def checked(found: list[str]) -> None:
            if set(found) <= set(accepted):
                self._write(order, path, found)
            else:
                headline = f"{printable(path.name)} cannot hold all of this picture."
                window, details = self._reporter.window, "\n".join(found)
                ask(
                    window,
                    headline,
                    details,
                    "Export anyway",
                    lambda: self._write(order, path, found),
                )

        picture = order.source.picture
        self._reporter.run(
            "Checking", lambda *_: losses(picture, order.settings, path, order.region), checked
        )

    def _write(self, order: _Order, path: Path, losses: list[str]) -> None:
        from wdview.files.writers.export import export

        source, settings, region = order

        def work(progress: Progress, cancel: Cancel) -> None:
            export(
                source.picture,
                settings,
                path,
                region=region,
                overwrite=True,
                progress=progress,
                cancel=cancel,
            )

        def done(_result: None) -> None:
            repeatable = path != source.path and source.origin.kind != "memory"
            self._last = _Last(source.origin, path, losses) if repeatable else None
            self._saved(path)

        self._reporter.run(EXPORTING, work, done)

    def _saved(self, path: Path) -> None:
        self._preferences.export_folder = str(path.parent)
        self._reporter.status.tell(f"Saved {printable(path.name)}.")

    def copy(self) -> None:
        if (order := _order(self._document)) is None:
            return
        (source, settings, region), frame = order, self._document.session.frame
        if region.width * region.height > _MOST_COPIED:
            size = "{}×{}".format(*region.size)
            self._reporter.notice.error(
                f"{size} is too large for the clipboard. Export it, or select a part."
            )
            return

        def work(progress: Progress, cancel: Cancel) -> Picture:
            from wdview.core.render import render

            whole = source.picture
            pixels = render(whole.frames[frame], settings, region, progress=progress, cancel=cancel)
            return Picture((pixels,), icc=whole.icc, png_tags=whole.png_tags)

        self._copy(work)

    def _copy(self, make: Callable[[Progress, Cancel], Picture]) -> None:
        def work(progress: Progress, cancel: Cancel) -> tuple[bytes, QImage]:
            from wdview.files.writers.export import encode_png

            picture = make(progress, cancel)
            return encode_png(picture), to_qimage(to_bytes(picture.frames[0]))

        def done(result: tuple[bytes, QImage]) -> None:
            data = QMimeData()
            data.setData("image/png", result[0])  # exact, for programs that take it
            data.setImageData(result[1])
            QGuiApplication.clipboard().setMimeData(data)
            self._reporter.status.tell(f"Copied {result[1].width()}×{result[1].height()} pixels.")

        self._reporter.run("Copying", work, done)

    def _figure(self) -> Callable[[Progress, Cancel], Picture] | None:
        scene, font = self._canvas.scene(), self._canvas.font()
        if scene is None:
            return None
        return lambda _, cancel: Picture((to_array(draw_figure(scene, font, cancel)),))

    def copy_figure(self) -> None:
        if figure := self._figure():
            self._copy(figure)

    def export_figure(self) -> None:
        from wdview.files.writers.export import save_picture

        if figure := self._figure():
            self._save_as(
                "Export the comparison as a figure",
                "-comparison.png",
                {"PNG": (".png",)},
                lambda path, cancel: save_picture(
                    figure(lambda _: None, cancel), path, overwrite=True
                ),
            )

    def save_comparison(self) -> None:
        document = self._document
        if document.source is not None:
            saved = comparison_file.Saved(
                document.source, document.comparison, document.camera, document.session.frame
            )
            kinds = {"wdview comparison": (comparison_file.SUFFIX,)}
            self._save_as(
                "Save the comparison",
                comparison_file.SUFFIX,
                kinds,
                lambda path, _: comparison_file.save(saved, path),
            )

    def _save_as(
        self,
        title: str,
        ending: str,
        kinds: Mapping[str, tuple[str, ...]],
        write: Callable[[Path, Cancel], None],
    ) -> None:
        def chosen(path: Path) -> None:
            self._reporter.run(
                "Saving", lambda _, cancel: write(path, cancel), lambda _: self._saved(path)
            )

        stem = Path(self._document.source.name).stem if self._document.source else ""
        ask_to_save(self._reporter.window, title, self._folder() / (stem + ending), kinds, chosen)


def _order(document: Document) -> _Order | None:
    source, settings = document.source, document.result_settings
    if source is None or settings is None:
        return None
    whole = Rect.of_size(settings.result_size(source.size))
    return _Order(source, settings, document.selected_result or whole)
