"""The true pixels of any pane on the result's grid, for drawing, measuring and reading out."""

from dataclasses import dataclass

from wdview.core.geometry import Axis, Rect
from wdview.core.lazy_numpy import np
from wdview.core.parallel import Cancel
from wdview.files.picture import Pixels, white_of
from wdview.gui.model.camera import Ruler
from wdview.gui.model.resample import Rulers, squares
from wdview.gui.model.source import Source
from wdview.gui.model.state import FILE, TRUTH, Channel, Comparison, Pane


@dataclass(frozen=True)
class Subject:
    """One frame of a source under one comparison: all that a worker needs, and safe to hand it."""

    source: Source
    frame: int
    comparison: Comparison

    @property
    def pixels(self) -> Pixels:
        return self.source.picture.frames[self.frame]

    @property
    def axes(self) -> tuple[Axis, Axis]:
        return self.comparison.settings.axes(self.source.size)

    @property
    def has_truth(self) -> bool:
        """A stored truth is one only at its own size."""
        stored, (x, y) = self.source.stored_truth, self.axes
        fits = stored is None or stored.size == (x.result, y.result)
        return self.source.truth is not None and fits

    def owner(self, pane: Pane) -> Source:
        """The picture that a pane's pixels come from."""
        return pane.file if pane.content == FILE and pane.file else self.source

    def stored(self, pane: Pane) -> tuple[int, Rulers]:
        """The frame of a pane's `owner`, and the rulers from the result's grid into it.

        A picture of any size is laid over the result as the source is, by the alignment.
        """
        owner = self.owner(pane)
        offset = pane.offset if pane.content == FILE else (0, 0)
        x, y = (
            Ruler(1, -shift).after(Ruler.to_source(axis._replace(source=length)))
            for axis, length, shift in zip(self.axes, owner.size, offset, strict=True)
        )
        return self.frame % len(owner.picture.frames), (x, y)

    def fetch(self, pane: Pane, rect: Rect, cancel: Cancel | None = None) -> Pixels:
        """A pane's result pixels, at their own depth. Call it off the GUI thread."""
        if pane.method is not None:
            from wdview.core.render import render

            return render(self.pixels, self.comparison.settings_of(pane), rect, cancel=cancel)
        if pane.content == TRUTH and self.source.truth is not None:
            return self.source.truth(*self.axes, rect)
        frame, rulers = self.stored(pane)
        return squares(self.owner(pane).picture.frames[frame], rulers, rect)


def one_channel(pixels: Pixels, channel: Channel) -> Pixels:
    """One channel as an opaque grey picture, or all of them unchanged."""
    count = pixels.shape[2]
    if channel == "all":
        return pixels
    if channel == "alpha":
        return (
            pixels[..., -1:]
            if count in (2, 4)
            else np.full_like(pixels[..., :1], white_of(pixels.dtype))
        )
    index = ("red", "green", "blue").index(channel) if count > 2 else 0
    return pixels[..., index : index + 1]


def levels(pixels: Pixels) -> Pixels:
    """Premultiplied RGBA in float32, from 0 to 255 at any depth."""
    out = np.full((*pixels.shape[:-1], 4), 255, np.float32)
    count, unit = pixels.shape[-1], np.float32(255 / white_of(pixels.dtype))
    out[..., :3] = pixels[..., : 3 if count > 2 else 1] * unit
    if count in (2, 4):
        out[..., 3:] = pixels[..., -1:] * unit
        out[..., :3] *= out[..., 3:] / 255
    return out


def colour_text(pixel: Pixels) -> str:
    """Hex for 8 bits, and the stored numbers for deeper pictures.

    >>> colour_text(np.uint8([58, 95, 205])), colour_text(np.uint16([300, 65535]))
    ('#3A5FCD', '(300, 65535)')
    """
    values = pixel.tolist()
    if pixel.dtype != np.uint8:
        return f"({', '.join(f'{value:.5g}' for value in values)})"
    values = values[:1] * 2 + values if len(values) < 3 else values
    return "#" + "".join(f"{value:02X}" for value in values)
