"""Every way to get a result out of the window. Rendering and writing happen off the GUI thread."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject
from PySide6.QtGui import QImage

from wdview.core.parallel import Cancel, Progress
from wdview.files.errors import FileError, printable
from wdview.files.picture import Picture
from wdview.gui.controls.reporting import Reporter
from wdview.gui.model import comparison_file
from wdview.gui.model.preferences import Preferences
from wdview.gui.model.resample import to_bytes
from wdview.gui.model.source import Origin
from wdview.gui.qt.clipboard import copy_image
from wdview.gui.qt.images import to_array, to_qimage
from wdview.gui.viewer.canvas import Canvas
from wdview.gui.widgets.asking import ask, ask_to_save, show
from wdview.gui.workflows.figure import draw_figure

if TYPE_CHECKING:
    from wdview.gui.workflows.export_order import Choices, Order

EXPORTING = "Exporting"
_MOST_COPIED = 100_000_000  # pixels: the clipboard holds them all in memory, more than once


class _Last(NamedTuple):
    origin: Origin
    path: Path
    choices: Choices
    losses: Sequence[str]  # that the user has accepted


class Exporter(QObject):
    """Exports the active pane's result: all of it, or the selected part."""

    def __init__(self, canvas: Canvas, reporter: Reporter, preferences: Preferences) -> None:
        super().__init__(canvas)
        self._canvas, self._document = canvas, canvas.document
        self._reporter, self._preferences = reporter, preferences
        self._last: _Last | None = None

    def choose(self) -> None:
        """Show the preview, and then ask for the file."""
        from wdview.files.pixel_art.animations import tag_playing
        from wdview.gui.workflows.export_dialog import ExportDialog
        from wdview.gui.workflows.export_order import Choices

        if (order := self._order()) is None:
            return
        start = Choices(Path(order.name()).suffix)
        if self._last is not None and self._last.origin == order.source.origin:
            start = self._last.choices
        tag = tag_playing(order.source.picture, self._document.session.played_frames)
        dialog = ExportDialog(
            self._reporter, self._document, order, replace(start, tag=tag and tag.name)
        )

        def accepted() -> None:
            shown = dialog.outlook.losses if dialog.outlook else []
            self._choose_file(dialog.order, dialog.choices, shown)

        dialog.accepted.connect(accepted)
        show(dialog)

    def export(self, path: Path) -> None:
        """Write to a path that may be replaced."""
        from wdview.gui.workflows.export_order import Choices

        if (order := self._order()) is not None:
            self._check(order, Choices(), path, [])

    def repeat(self) -> None:
        """Export to the last file again. Another picture must not replace it, so that asks."""
        order, last = self._order(), self._last
        if order is not None and last is not None and last.origin == order.source.origin:
            self._check(order, last.choices, last.path, last.losses)
        else:
            self.choose()

    def _order(self) -> Order | None:
        from wdview.gui.workflows.export_order import Order  # it loads numpy

        return Order.of(self._document)

    def _choose_file(self, order: Order, choices: Choices, shown: Sequence[str]) -> None:
        from wdview.files.writers.formats import ALL_FORMATS

        def written(path: Path) -> Sequence[Path]:
            try:
                return order.files(choices, path).paths
            except (ValueError, FileError):  # the export itself will say why
                return []

        ask_to_save(
            self._reporter.window,
            "Save the result",
            self._folder() / order.name(choices),
            {row.name: row.suffixes for row in ALL_FORMATS},
            lambda path: self._check(order, choices, path, shown),
            order.source.path,
            written,
        )

    def _folder(self) -> Path:
        source = self._document.own_source
        if self._last is not None:
            return self._last.path.parent
        if source is not None and source.path is not None:
            return source.path.parent
        return Path(self._preferences.export_folder or Path.home())

    def _check(self, order: Order, choices: Choices, path: Path, accepted: Sequence[str]) -> None:
        """Ask about any loss that the user has not seen, as after typing another suffix."""
        from wdview.files.writers.formats import format_for

        def work(*_: object) -> tuple[Choices, list[str]]:
            to, own = format_for(path), choices
            if to.suffixes[0] != choices.suffix:
                quality = choices.options.quality if to.has_quality else None
                own = replace(
                    own, suffix=to.suffixes[0], options=replace(own.options, quality=quality)
                )
            return own, order.files(own, path).losses(options=own.options)

        def checked(outcome: tuple[Choices, list[str]]) -> None:
            write = partial(self._write, order, path, *outcome)
            if set(outcome[1]) <= set(accepted):
                write()
            else:
                headline = f"{printable(path.name)} cannot hold all of this picture."
                ask(self._reporter.window, headline, "\n".join(outcome[1]), "Export anyway", write)

        self._reporter.run("Checking", work, checked)

    def _write(self, order: Order, path: Path, choices: Choices, losses: list[str]) -> None:
        def work(progress: Progress, cancel: Cancel) -> list[Path]:
            files = order.files(choices, path)
            files.write(overwrite=True, progress=progress, cancel=cancel, options=choices.options)
            return files.paths

        def done(paths: list[Path]) -> None:
            source = order.source
            repeatable = path != source.path and source.origin.kind != "memory"
            self._last = _Last(source.origin, path, choices, losses) if repeatable else None
            self._saved(*paths)

        self._reporter.run(EXPORTING, work, done)

    def _saved(self, path: Path, *more: Path) -> None:
        self._preferences.export_folder = str(path.parent)
        names = [printable(one.name) for one in (path, *more)]
        listed = " and ".join(names) if len(more) < 2 else f"{names[0]} and {len(more)} more files"
        self._reporter.status.tell(f"Saved {listed}.")

    def copy(self) -> None:
        if (order := self._order()) is None:
            return
        source, settings, region = order.source, order.settings, order.region
        frame = self._document.session.frame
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
            copy_image(*result)
            self._reporter.status.tell(f"Copied {result[1].width()}×{result[1].height()} pixels.")

        self._reporter.run("Copying", work, done)

    def _with_figure(self, then: Callable[[QImage], None]) -> None:
        scene, font = self._canvas.scene(), self._canvas.font()
        if scene is not None:
            self._reporter.run("Drawing", lambda _, cancel: draw_figure(scene, font, cancel), then)

    def _copy_image(self, image: QImage) -> None:
        self._copy(lambda *_: Picture((to_array(image),)))

    def copy_figure(self) -> None:
        self._with_figure(self._copy_image)

    def export_figure(self) -> None:
        self._with_figure(self._offer_figure)

    def _offer_figure(self, image: QImage) -> None:
        from wdview.files.writers.export import save_picture
        from wdview.gui.workflows.figure_dialog import FigureDialog

        def finished(answer: int) -> None:
            if answer == FigureDialog.COPY:
                self._copy_image(image)
            elif answer == FigureDialog.DialogCode.Accepted:
                self._save_as(
                    "Save the figure",
                    "-comparison.png",
                    {"PNG": (".png",)},
                    lambda path, _: save_picture(Picture((to_array(image),)), path, overwrite=True),
                )

        dialog = FigureDialog(self._reporter.window, image)
        dialog.finished.connect(finished)
        show(dialog)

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
