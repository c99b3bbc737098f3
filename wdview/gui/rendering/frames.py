"""Turning a request into the device pixels of each pane. This runs on the render worker."""

import math
import time
from collections.abc import Container, Hashable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QColor, QImage, QPainter

from wdview.core.catalog.setting_warnings import warnings_about
from wdview.core.geometry import Rect
from wdview.core.parallel import Cancel, check
from wdview.files.errors import FileError
from wdview.files.picture import Pixels
from wdview.gui.model import resample
from wdview.gui.model.camera import Ruler, View, pixel_at
from wdview.gui.model.resample import Rulers
from wdview.gui.model.source import Source
from wdview.gui.model.state import FILE, ORIGINAL, Pane
from wdview.gui.qt.images import to_array, to_qimage
from wdview.gui.rendering.cache import RegionCache
from wdview.gui.rendering.content import Subject, one_channel
from wdview.gui.rendering.measuring import Legend, Measured, difference_of, overlay_of

# Below 100 % more result pixels are in sight than the pane has. Up to the first number they are
# rendered for every frame. Up to the second, a smaller enlargement stands in until the view rests.
_LIVE_PIXELS = 1_600_000
_RESTING_PIXELS = 13_000_000


@dataclass(frozen=True)
class Request:
    subject: Subject
    view: View
    resting: bool = False


class Piece(NamedTuple):
    image: QImage
    rect: Rect  # in device pixels from the view's origin


@dataclass(frozen=True)
class PaneImage:
    """What one pane shows."""

    view: View
    pieces: tuple[Piece, ...] = ()
    label: str = ""
    caption: str = ""
    legend: Legend | None = None
    draft: bool = False  # a resting request would give a truer one
    maps: tuple[Piece, ...] = ()  # a map on the dimmed picture, to be laid over `pieces`


class Frame(NamedTuple):
    request: Request
    pane_images: dict[int, PaneImage]  # by pane; the difference is at 0
    seconds: float


class Renderer:
    """Renders what is in sight, and reuses what has not changed. For one thread at a time."""

    def __init__(self) -> None:
        self._regions = RegionCache()
        self._pane_images: dict[Hashable, PaneImage] = {}
        self._stills: dict[Rect, list[Piece]] = {}
        self._source: Source | None = None
        self._sight: object = None

    def frame(
        self, request: Request, cancel: Cancel | None = None, leave_out: Container[int] = ()
    ) -> Frame:
        started, subject = time.perf_counter(), request.subject
        comparison = subject.comparison
        if subject.source is not self._source:
            self._source = subject.source
            self._regions.clear()
        sight = subject.source, subject.frame, comparison.channel, request.view
        if sight != self._sight:
            self._sight, self._stills = sight, {}
        groups = [comparison.shown] if comparison.layout == "difference" else zip(comparison.shown)
        pane_images: dict[int, PaneImage] = {}
        kept: dict[Hashable, PaneImage] = {}
        for index, panes in enumerate(groups):
            if index in leave_out:
                continue
            check(cancel)
            amplified = comparison.gain, comparison.signed_difference
            shared = comparison.settings, comparison.channel, amplified, comparison.selection
            key = subject.source, subject.frame, shared, panes, request.view
            pane_image = self._pane_images.get(key)
            if pane_image is None or (pane_image.draft and request.resting):
                pane_image = _Drawing(
                    request, panes, self._regions, self._stills, cancel
                ).pane_image()
            pane_images[index] = kept[key] = pane_image
        self._pane_images = kept
        return Frame(request, pane_images, time.perf_counter() - started)


def _on_grey(colours: resample.Bytes, pieces: list[Piece], part: Rect) -> Piece:
    """A map's colours on a dimmed grey copy of the picture."""
    from wdview.analysis.artifacts import on_grey

    picture = QImage(*part.size, QImage.Format.Format_ARGB32_Premultiplied)
    picture.fill(QColor(128, 128, 128))
    with QPainter(picture) as painter:
        for image, rect in pieces:
            painter.drawImage(rect.left - part.left, rect.top - part.top, image)
    return Piece(to_qimage(on_grey(colours, to_array(picture)), premultiplied=True), part)


class _Drawing:
    """The making of one pane image: of one pane, or of the difference of two."""

    def __init__(
        self,
        request: Request,
        panes: tuple[Pane, ...],
        regions: RegionCache,
        stills: dict[Rect, list[Piece]],
        cancel: Cancel | None,
    ) -> None:
        self.view, self.panes, self.pane = request.view, panes, panes[0]
        self.regions, self.stills, self.cancel = regions, stills, cancel
        self.true_subject = request.subject
        self.one_to_one = False  # whether the subject has the size that it has on the screen
        self.subject, self.draft = self._choose_scale(request)
        self.measured: Measured | None = None
        self.maps: dict[Rect, list[Piece]] = {}

    def pane_image(self) -> PaneImage:
        label = " against ".join(pane.label for pane in self.panes)
        copies = self.view.copies()
        try:
            # The largest part goes last, as the caption gives its number.
            parts = sorted({part for _, part in copies}, key=lambda part: part.width * part.height)
            drawn = {part: self._pieces(part) for part in parts}
        except (ValueError, FileError, MemoryError) as error:
            return PaneImage(
                self.view, (), label, str(error) or "There is not enough memory for this."
            )
        pieces, maps = (
            tuple(
                Piece(image, rect.moved(*shift))
                for shift, part in copies
                for image, rect in layer.get(part, ())
            )
            for layer in (drawn, self.maps)
        )
        legend = self.measured.legend if self.measured else None
        return PaneImage(self.view, pieces, label, self._caption(), legend, self.draft, maps)

    @property
    def _measures(self) -> bool:
        return len(self.panes) == 2 or bool(self.pane.overlay)

    @property
    def _is_still(self) -> bool:
        return len(self.panes) == 1 and self.pane.content in (ORIGINAL, FILE)

    def _choose_scale(self, request: Request) -> tuple[Subject | None, bool]:
        """The enlargement to render, or None if the source must do, and whether it is a draft."""
        view, subject = request.view, request.subject
        device = max((part.width * part.height for _, part in view.copies()), default=0)
        true = device / view.zoom**2
        if view.zoom >= 1 or true <= (_RESTING_PIXELS if request.resting else _LIVE_PIXELS):
            return subject, False
        draft = true <= _RESTING_PIXELS and (self._measures or not self._is_still)
        if draft and (fitting := self._at_device_size(subject)):
            return fitting, True
        scale = tuple(
            min(max(math.ceil(axis.scale * view.zoom), 2), max(axis.scale, 1), 64)
            for axis in (view.x, view.y)
        )
        smaller = true * scale[0] * scale[1] / (view.x.scale * view.y.scale)
        if smaller > max(4.1 * view.pane[0] * view.pane[1], _LIVE_PIXELS):
            return None, draft
        settings = subject.comparison.settings.but(scale=scale, size=None)
        less = replace(subject, comparison=subject.comparison.but(settings=settings))
        return (subject, False) if less.axes == subject.axes else (less, draft)

    def _at_device_size(self, subject: Subject) -> Subject | None:
        """The enlargement with one pixel for each of the screen's, if that can be the draft.

        It costs a third as much as one at a whole scale that then has to be shrunk.
        """
        view, method, settings = self.view, self.pane.method, subject.comparison.settings
        if self._measures or method is None or method.picks or method.own_scales or settings.sheet:
            return None
        size = tuple(round(axis.result * view.zoom) for axis in (view.x, view.y))
        if size[0] < view.x.source or size[1] < view.y.source:
            return None
        self.one_to_one = True
        return replace(subject, comparison=subject.comparison.but(settings=settings.but(size=size)))

    def _caption(self) -> str:
        measured, exact = self.measured, self.subject is self.true_subject
        if measured is not None and (exact or not measured.number):
            return f"{measured.title}: {measured.number}" if measured.number else measured.title
        if self._measures:
            return "Measuring…" if self.draft else "Zoom in to measure"
        if self.pane.method is None:
            return ""
        if self.subject is None:
            return "Working…" if self.draft else "Zoom in to see the method"
        subject = self.true_subject
        return " ".join(
            warnings_about(subject.comparison.settings_of(self.pane), subject.source.size)
        )

    def _pieces(self, part: Rect) -> list[Piece]:
        subject, channel = self.subject, self.true_subject.comparison.channel
        if subject is None:
            return self._still(part) if len(self.panes) == 1 else []
        x, y = subject.axes
        rulers = self._rulers(subject)
        rect = resample.needed(rulers, part, (x.result, y.result), self.view.zoom < 1)
        rulers = resample.shifted(rulers, rect)
        if len(self.panes) == 2:
            first, second = (
                one_channel(self._fetch(subject, p, rect), channel) for p in self.panes
            )
            self.measured = difference_of(subject, first, second, rect)
            return [Piece(to_qimage(self._fitted(self.measured.pixels, rulers, part)), part)]
        if self.pane.overlay:  # first, as it fetches a little more than the picture needs
            fetch = partial(self._fetch, subject)
            self.measured = overlay_of(subject, self.pane, rect, fetch, rulers, part)
        if self._is_still:
            pieces = self._still(part)
        else:
            pieces = [self._piece(self._fetch(subject, self.pane, rect), rulers, part)]
        if self.measured is not None:
            self.maps[part] = [_on_grey(self.measured.pixels, pieces, part)]
        return pieces

    def _rulers(self, subject: Subject) -> Rulers:
        """From device pixels to the pixels of this enlargement."""
        view = self.view
        if subject is self.true_subject:
            return view.rulers
        x, y = (
            Ruler.to_source(smaller).inverse().after(Ruler.to_source(true).after(ruler))
            for smaller, true, ruler in zip(
                subject.axes, (view.x, view.y), view.rulers, strict=True
            )
        )
        return x, y

    def _fetch(self, subject: Subject, pane: Pane, rect: Rect) -> Pixels:
        if pane.content in (ORIGINAL, FILE):
            return subject.fetch(pane, rect)
        key = subject.frame, pane.content, subject.comparison.settings_of(pane)
        return self.regions.get(key, rect, lambda part: subject.fetch(pane, part, self.cancel))

    def _still(self, part: Rect) -> list[Piece]:
        """A stored picture, drawn from its own pixels. Panes that show the source share it."""
        if self.pane.content == FILE:
            return self._draw_still(part)
        if part not in self.stills:
            self.stills[part] = self._draw_still(part)
        return self.stills[part]

    def _draw_still(self, part: Rect) -> list[Piece]:
        owner = self.true_subject.owner(self.pane)
        frame, (x, y) = self.true_subject.stored(self.pane)
        rulers = x.after(self.view.rulers[0]), y.after(self.view.rulers[1])
        edges = zip(rulers * 2, Rect.of_size(owner.size), strict=True)
        part = part.clipped(Rect(*(-pixel_at(0.5 - ruler.back(edge)) for ruler, edge in edges)))
        if part.empty:
            return []
        pixels, rulers = owner.pyramids[frame].under(rulers)
        rect = resample.needed(rulers, part, resample.size_of(pixels), smooth=True)
        return [self._piece(pixels[rect.slices], resample.shifted(rulers, rect), part)]

    def _piece(self, pixels: Pixels, rulers: Rulers, part: Rect) -> Piece:
        channel = self.true_subject.comparison.channel
        to_screen = self.true_subject.owner(self.pane).to_screen if channel == "all" else None
        pixels = one_channel(pixels, channel)
        if to_screen is None:
            return Piece(to_qimage(self._fitted(pixels, rulers, part)), part)
        if rulers[0].gain * rulers[1].gain < 1:  # convert whichever has fewer pixels
            pixels = self._fitted(to_screen(resample.to_bytes(pixels)), rulers, part)
        else:
            pixels = to_screen(self._fitted(pixels, rulers, part))
        return Piece(to_qimage(pixels), part)

    def _fitted(self, pixels: Pixels, rulers: Rulers, part: Rect) -> resample.Bytes:
        if self.one_to_one:
            return resample.squares(resample.to_bytes(pixels), rulers, part)
        finer, live = resample.is_finer(rulers), self.subject is not None and not self._is_still
        if finer and live and min(rulers[0].gain, rulers[1].gain) >= 1:
            from wdview.gui.rendering.shrinking import shrunk

            return shrunk(pixels, rulers, part, self.cancel)
        if finer or (self.view.zoom < 1 and not resample.is_whole(rulers)):
            return resample.averaged(pixels, rulers, part, cancel=self.cancel)
        return resample.squares(resample.to_bytes(pixels), rulers, part)
