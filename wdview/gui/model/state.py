"""What is being compared, as frozen values."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

from wdview.core.catalog.method import Method
from wdview.core.catalog.parameters import Parameter
from wdview.core.catalog.registry import PARAMETERS, find_method
from wdview.core.catalog.settings import Settings
from wdview.core.catalog.values import Values
from wdview.core.geometry import Rect
from wdview.files.pixel_art.prepare import Preparation

if TYPE_CHECKING:
    from wdview.analysis.explain import Explanation
    from wdview.gui.model.source import Source

# What a pane can hold besides a method.
ORIGINAL, TRUTH, FILE = "original", "truth", "file"
CHECKERBOARD = "checkerboard"
MAX_PANES = 9
MAX_GAIN = 64

Layout = Literal["side", "stacked", "wipe", "flicker", "difference", "grid"]
Overlay = Literal["", "ringing", "staircase", "edge-width", "directions"]
Channel = Literal["all", "red", "green", "blue", "alpha"]
Tool = Literal["pan", "select", "profile", "explain", "key"]
Panel = Literal["", "pixel-art", "ranking", "profile", "explain"]
Point = tuple[float, float]


@dataclass(frozen=True)
class Pane:
    content: str = "wd-weno"  # a method's id, `ORIGINAL`, `TRUTH` or `FILE`
    values: Values = field(default_factory=Values)  # also of parameters that its method lacks
    overlay: Overlay = ""
    file: Source | None = None
    offset: tuple[int, int] = (0, 0)  # of the file, in its own pixels

    @property
    def method(self) -> Method | None:
        return None if self.content in (ORIGINAL, TRUTH, FILE) else find_method(self.content)

    def has(self, parameter: str) -> bool:
        return self.method is not None and self.method.has(parameter)

    @property
    def label(self) -> str:
        if self.method is None:
            return self.file.name if self.content == FILE and self.file else self.content.title()
        captions = [
            parameter.caption(self.values[parameter.name])
            for parameter in self.parameters
            if (parameter.name == "beta" and parameter == self.method.main_parameter)
            or self.values[parameter.name] != parameter.default
        ]
        return ", ".join([self.method.name, *captions])

    @property
    def parameters(self) -> list[Parameter]:
        """Those of its method that each pane sets for itself."""
        return [p for p in self.method.parameters if not p.whole_window] if self.method else []

    @property
    def beta(self) -> float:
        return float(self.values["beta"])

    def but(self, **changes: Any) -> Pane:
        """A changed copy. Parameters are given by their names."""
        return self.values.replace_in(self, changes)


@dataclass(frozen=True)
class Comparison:
    """All that undo restores and a saved comparison holds."""

    settings: Settings = field(default_factory=Settings)  # shared; each pane has its own method
    panes: tuple[Pane, ...] = (Pane(ORIGINAL), Pane())
    layout: Layout = "side"
    gain: int = 8  # of the difference
    signed_difference: bool = False
    map_opacity: float = 1.0  # from 0 to 1
    channel: Channel = "all"
    backdrop: str = CHECKERBOARD  # or #rrggbb
    pixel_grid: bool = False
    repeat: bool = False  # show the picture 3×3
    preparation: Preparation = field(default_factory=Preparation)
    selection: Rect | None = None  # in source pixels
    # Where each pane belongs in the grid, while two of them are in front for another layout.
    grid_places: tuple[int, ...] = ()

    @property
    def shown(self) -> tuple[Pane, ...]:
        """Every layout but the grid compares the first two panes."""
        return self.panes if self.layout == "grid" else self.panes[:2]

    @property
    def superimposed(self) -> bool:
        """Whether both panes share one picture area."""
        return self.layout in ("wipe", "flicker", "difference")

    def result_pane(self, active: int) -> int | None:
        """The active pane if it shows a method, or else the first that does."""
        shown = self.shown
        return next((i for i in (active, *range(len(shown))) if shown[i].method), None)

    def but(self, **changes: Any) -> Comparison:
        return replace(self, **changes)

    def with_pane(self, index: int, **changes: Any) -> Comparison:
        panes = list(self.panes)
        panes[index] = panes[index].but(**changes)
        return self.but(panes=tuple(panes))

    def settings_of(self, pane: Pane) -> Settings:
        """A pane's settings, with defaults in place of parameters that change nothing."""
        shared = {
            n: value for n, value in self.settings.values.changed if PARAMETERS[n].whole_window
        }
        own = {parameter.name: pane.values[parameter.name] for parameter in pane.parameters}
        method = pane.method.id if pane.method else "nearest"
        return self.settings.but(method=method, values=Values(), **shared, **own)

    @property
    def unusual(self) -> list[str]:
        """The changed settings that no control on the first screen shows."""
        settings, words = self.settings, []
        if settings.align == "nodes":
            words.append("nodes")
        if settings.border != ("edge", "edge"):
            words.append(f"{'/'.join(dict.fromkeys(settings.border))} border")
        if settings.alpha == "separate":
            words.append("separate alpha")
        for name, value in settings.values.changed:
            if PARAMETERS[name].whole_window:
                words.append(PARAMETERS[name].caption(value))
        if settings.sheet is not None:
            words.append(settings.sheet.caption)
        return words + self.preparation.words

    def in_grid_order(self) -> Comparison:
        if len(self.grid_places) != len(self.panes):
            return self.but(grid_places=())
        places = sorted(range(len(self.panes)), key=self.grid_places.__getitem__)
        return self.but(panes=tuple(self.panes[index] for index in places), grid_places=())

    def for_another_picture(self) -> Comparison:
        """Without all that says something about one picture, rather than about the user's taste.

        That a picture tiles, floats on nothing, or keeps data under its alpha, is such a thing.
        """
        kept = [pane for pane in self.panes if pane.content not in (FILE, TRUTH)]
        if len(kept) < 2:
            kept = [Pane(ORIGINAL), next((pane for pane in kept if pane.method), Pane())]
        settings = self.settings.but(
            sheet=None,
            size=None,
            scale=min(self.settings.scale),
            border="mirror" if self.settings.border == ("mirror", "mirror") else "edge",
            alpha="premultiplied",
        )
        return self.but(
            settings=settings,
            panes=tuple(replace(pane, file=None, offset=(0, 0)) for pane in kept),
            grid_places=self.grid_places if len(kept) == len(self.panes) else (),
            preparation=Preparation(),
            selection=None,
            repeat=False,
        )


@dataclass(frozen=True)
class Session:
    """What the user is doing just now. It is neither undone nor stored."""

    active: int = 1  # the pane that keys and export act on
    frame: int = 0
    playing: bool = False
    tool: Tool = "pan"
    panel: Panel = ""
    wipe: float = 0.5  # the divider's place, as a share of the width
    flicker_pane: int = 1
    flickering: bool = True  # whether the flicker layout runs by itself
    peeking: bool = False  # beneath the maps
    loupe: bool = False
    navigator: bool = True  # whether it may show
    preview: str = ""  # a method that stands in for the result's while its thumbnail is pointed at
    played_frames: tuple[int, ...] | None = None  # a tag's frames in order, or None for all
    line: tuple[Point, Point] | None = None  # of the profile, in source edge coordinates
    spot: Point | None = None  # the point to explain, or the worst spot, likewise
    explanation: Explanation | None = None
