"""What is being compared, as frozen values."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

from wdview.core.geometry import Rect
from wdview.core.registry import Method, find_method
from wdview.core.settings import DEFAULT_BETA, Settings
from wdview.files.prepare import Preparation

if TYPE_CHECKING:
    from wdview.analysis.explain import Explanation
    from wdview.gui.source import Source

# What a pane can hold besides a method.
ORIGINAL, TRUTH, FILE = "original", "truth", "file"
CHECKERBOARD = "checkerboard"
MAX_PANES = 9
MAX_GAIN = 64

Layout = Literal["side", "stacked", "wipe", "flicker", "difference", "grid"]
Overlay = Literal["", "ringing", "staircase", "directions"]
Channel = Literal["all", "red", "green", "blue", "alpha"]
Tool = Literal["pan", "select", "profile", "explain"]
Panel = Literal["", "pixel-art", "ranking", "profile", "explain"]
Point = tuple[float, float]


@dataclass(frozen=True)
class Pane:
    content: str = "wd-weno"  # a method's id, `ORIGINAL`, `TRUTH` or `FILE`
    beta: float = DEFAULT_BETA
    antialias: bool = False
    overlay: Overlay = ""
    file: Source | None = None
    offset: tuple[int, int] = (0, 0)  # of the file, in its own pixels

    @property
    def method(self) -> Method | None:
        return None if self.content in (ORIGINAL, TRUTH, FILE) else find_method(self.content)

    def has(self, parameter: str) -> bool:
        return self.method is not None and parameter in self.method.parameters

    @property
    def label(self) -> str:
        if self.method is None:
            return self.file.name if self.content == FILE and self.file else self.content.title()
        beta = f", β = {self.beta:g}" * self.has("beta")
        return (
            self.method.name + beta + ", anti-aliased" * (self.antialias and self.has("antialias"))
        )


@dataclass(frozen=True)
class Comparison:
    """All that undo restores and a saved comparison holds."""

    settings: Settings = field(default_factory=Settings)  # shared; each pane has its own method
    panes: tuple[Pane, ...] = (Pane(ORIGINAL), Pane())
    layout: Layout = "side"
    gain: int = 8  # of the difference
    channel: Channel = "all"
    backdrop: str = CHECKERBOARD  # or #rrggbb
    pixel_grid: bool = False
    repeat: bool = False  # show the picture 3×3
    preparation: Preparation = field(default_factory=Preparation)
    selection: Rect | None = None  # in source pixels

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
        panes[index] = replace(panes[index], **changes)
        return self.but(panes=tuple(panes))

    def settings_of(self, pane: Pane) -> Settings:
        """A pane's settings, with defaults in place of parameters that change nothing."""
        return self.settings.but(
            method=pane.method.id if pane.method else "nearest",
            beta=pane.beta if pane.has("beta") else DEFAULT_BETA,
            antialias=pane.antialias and pane.has("antialias"),
        )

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
        if settings.linear:
            words.append("linear light")
        if settings.sheet is not None:
            words.append("{}×{} cells".format(*settings.sheet.cell))
        if self.preparation.key is not None:
            words.append("key colour")
        if self.preparation.true_pixels:
            words.append("true pixels")
        return words

    def for_another_picture(self) -> Comparison:
        """Without all that belongs to one picture."""
        kept = [pane for pane in self.panes if pane.content not in (FILE, TRUTH)]
        if len(kept) < 2:
            kept = [Pane(ORIGINAL), next((pane for pane in kept if pane.method), Pane())]
        return self.but(
            settings=self.settings.but(sheet=None, size=None, scale=min(self.settings.scale)),
            panes=tuple(replace(pane, file=None, offset=(0, 0)) for pane in kept),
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
    flickering: bool = False
    line: tuple[Point, Point] | None = None  # of the profile, in source edge coordinates
    spot: Point | None = None  # the point to explain, or the worst spot, likewise
    explanation: Explanation | None = None
