"""The one place where the state lives and changes, with undo."""

from dataclasses import replace
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Axis, Rect, Size
from wdview.gui.model.camera import Camera, View, result_rect_of
from wdview.gui.model.preferences import Preferences
from wdview.gui.model.source import Source
from wdview.gui.model.state import ORIGINAL, TRUTH, Comparison, Session

_UNDO_STEPS = 200


class Step(NamedTuple):
    name: str
    comparison: Comparison


class _Detour(NamedTuple):
    source: Source
    comparison: Comparison
    camera: Camera
    history: tuple[list[Step], list[Step]]


class Document(QObject):
    """Widgets read this, and propose changes to it; none talks to another. GUI thread only."""

    changed = Signal()  # the source, the comparison or the session
    moved = Signal()  # the camera, or the size of the panes
    accepted = Signal()  # a proposed change was made
    refused = Signal(str)  # a sentence that says why a change was not made

    def __init__(self, parent: QObject, preferences: Preferences) -> None:
        super().__init__(parent)
        self.preferences = preferences
        self.source: Source | None = None
        self.comparison = preferences.comparison
        self.session = Session()
        self.camera = Camera()
        self.pane_size: Size = (1, 1)  # in device pixels
        self.undo_steps: list[Step] = []
        self.redo_steps: list[Step] = []
        self.dragging = False
        self._drag_recorded = False
        self._detour: _Detour | None = None
        self._axes: tuple[Settings, Source, tuple[Axis, Axis]] | None = None

    # What follows from the state.

    @property
    def view(self) -> View | None:
        if self.source is None:
            return None
        return View.of(self.camera, *self.axes(self.source), self.pane_size, self.comparison.repeat)

    def axes(self, source: Source) -> tuple[Axis, Axis]:
        """Many widgets ask at each step of a drag, so the last answer is kept."""
        settings = self.comparison.settings
        if self._axes is None or self._axes[0] is not settings or self._axes[1] is not source:
            self._axes = settings, source, settings.axes(source.size)
        return self._axes[2]

    @property
    def result_pane(self) -> int | None:
        return self.comparison.result_pane(self.session.active)

    @property
    def on_screen(self) -> Comparison:
        """The comparison, with the method that is being previewed in place of the result's."""
        if not self.session.preview:
            return self.comparison
        return self.comparison.with_pane(self.pane_for_methods, content=self.session.preview)

    @property
    def pane_for_methods(self) -> int:
        """Where a method goes that is chosen for no pane in particular."""
        return self.session.active if self.result_pane is None else self.result_pane

    @property
    def result_settings(self) -> Settings | None:
        index = self.result_pane
        return None if index is None else self.comparison.settings_of(self.comparison.panes[index])

    @property
    def selected_result(self) -> Rect | None:
        selection = self.comparison.selection
        if selection is None or self.source is None:
            return None
        return result_rect_of(selection, *self.axes(self.source))

    # The comparison.

    def propose(self, name: str, comparison: Comparison) -> None:
        """Make one named undo step. All changes within one drag make a single step."""
        if comparison == self.comparison:
            return
        if not self._drag_recorded:
            self.undo_steps = [*self.undo_steps[1 - _UNDO_STEPS :], Step(name, self.comparison)]
        self._drag_recorded = self.dragging
        self.redo_steps = []
        self._show(comparison)
        self.accepted.emit()

    def change(self, name: str, **changes: Any) -> None:
        self.propose(name, self.comparison.but(**changes))

    def change_pane(self, name: str, index: int, **changes: Any) -> None:
        self.session = replace(self.session, active=index)
        self.propose(name, self.comparison.with_pane(index, **changes))
        if "content" in changes and index == self.comparison.result_pane(0):
            self._remember_method()

    def _remember_method(self) -> None:
        """The first method in sight is the user's choice for this kind of picture."""
        index = self.comparison.result_pane(0)
        if self.source is not None and index is not None and not self.on_detour:
            self.preferences.chosen_methods[self.source.kind] = self.comparison.panes[index].content

    def change_settings(self, name: str, **changes: Any) -> None:
        try:
            settings = self.comparison.settings.but(**changes)
            if self.source is not None:
                settings.result_size(self.source.size)
        except ValueError as error:
            self.refuse(str(error))
        else:
            self.change(name, settings=settings)

    def refuse(self, sentence: str) -> None:
        self.refused.emit(sentence)
        self.changed.emit()  # controls go back to showing the state

    def set_dragging(self, dragging: bool) -> None:
        self.dragging, self._drag_recorded = dragging, False
        if not dragging:
            self.changed.emit()  # for what sits a drag out

    def undo(self) -> None:
        self._travel(self.undo_steps, self.redo_steps)

    def redo(self) -> None:
        self._travel(self.redo_steps, self.undo_steps)

    def _travel(self, start: list[Step], end: list[Step]) -> None:
        if start:
            step = start.pop()
            end.append(Step(step.name, self.comparison))
            self._drag_recorded = False
            self._show(step.comparison)
            if step.name == "method":
                self._remember_method()

    def _show(self, comparison: Comparison) -> None:
        before = self.view
        if comparison.layout != self.comparison.layout:
            self.session = replace(self.session, flickering=True, flicker_pane=1)
        if self.session.preview:
            self.session = replace(self.session, preview="")
        self.comparison = comparison
        self._settle()
        after = self.view
        rescaled = before and after and (before.x, before.y) != (after.x, after.y)
        if before and after and rescaled and abs(after.extent[0] - before.extent[0]) > 1:
            self.camera = before.camera()  # Fit would land on another zoom: stay put
        self.changed.emit()

    def _settle(self) -> None:
        """Drop whatever does not fit the source."""
        comparison, source, session = self.comparison, self.source, self.session
        if source is not None:
            try:
                comparison.settings.result_size(source.size)
            except ValueError:
                comparison = comparison.but(settings=comparison.settings.but(size=None))
            selection = comparison.selection
            if selection is not None and not Rect.of_size(source.size).covers(selection):
                comparison = comparison.but(selection=None)
            for index, pane in enumerate(comparison.panes):
                if pane.content == TRUTH and source.truth is None:
                    comparison = comparison.with_pane(index, content=ORIGINAL)
            frame = session.frame if session.frame < len(source.picture.frames) else 0
            playing = session.playing and source.picture.animated
            played = session.played_frames
            if played and max(played) >= len(source.picture.frames):
                played = None
            session = replace(session, frame=frame, playing=playing, played_frames=played)
        self.comparison = comparison
        self.session = replace(session, active=min(session.active, len(comparison.shown) - 1))

    # The session and the camera.

    def update(self, **changes: Any) -> None:
        session = replace(self.session, **changes)
        if any(getattr(self.session, name) is not value for name, value in changes.items()):
            self.session = session
            self.changed.emit()

    def look(self, camera: Camera) -> None:
        if camera != self.camera:
            self.camera = camera
            self.moved.emit()

    def resize_panes(self, size: Size) -> None:
        if size != self.pane_size:
            self.pane_size = size
            self.moved.emit()

    # The source.

    def open(
        self, source: Source, comparison: Comparison | None = None, camera: Camera | None = None
    ) -> None:
        """Show another picture, with a fresh history."""
        self.comparison = comparison or self.own_comparison.for_another_picture()
        self._detour, self.undo_steps, self.redo_steps = None, [], []
        self._start(source, camera or Camera())

    def replace_file(self, old: Source, new: Source) -> None:
        """Swap a compared file's pixels. Undo must not bring the stale ones back."""

        def renewed(comparison: Comparison) -> Comparison:
            panes = (replace(p, file=new) if p.file is old else p for p in comparison.panes)
            return comparison.but(panes=tuple(panes))

        for steps in self.undo_steps, self.redo_steps:
            steps[:] = [Step(step.name, renewed(step.comparison)) for step in steps]
        self._show(renewed(self.comparison))

    def replace_source(self, source: Source) -> None:
        """Swap the pixels but keep the settings, and the view too if the size is the same."""
        if self.source is not None and self.source.size == source.size:
            self.source = source
            self._settle()
            self.changed.emit()
        else:
            if self.comparison.settings.size is not None:
                self.comparison = self.comparison.but(
                    settings=self.comparison.settings.but(size=None)
                )
            self._start(source, Camera())

    def _start(self, source: Source, camera: Camera) -> None:
        self.source, self.camera = source, camera
        self.session = replace(
            self.session,
            frame=0,
            played_frames=None,
            playing=True,
            flickering=True,
            preview="",
            line=None,
            spot=None,
            explanation=None,
        )
        self._settle()
        self.changed.emit()

    # A detour shows an experiment in place of the user's own picture, which is kept as it was.

    @property
    def on_detour(self) -> bool:
        return self._detour is not None

    @property
    def own_source(self) -> Source | None:
        return self._detour.source if self._detour else self.source

    @property
    def own_comparison(self) -> Comparison:
        return self._detour.comparison if self._detour else self.comparison

    def take_detour(self, source: Source, comparison: Comparison) -> None:
        if self._detour is None and self.source is not None:
            history = self.undo_steps, self.redo_steps
            self._detour = _Detour(self.source, self.comparison, self.camera, history)
        self.comparison, self.undo_steps, self.redo_steps = comparison, [], []
        self._start(source, Camera())

    def come_back(self) -> None:
        if self._detour is not None:
            detour, self._detour = self._detour, None
            self.comparison = detour.comparison
            self.undo_steps, self.redo_steps = detour.history
            self._start(detour.source, detour.camera)
