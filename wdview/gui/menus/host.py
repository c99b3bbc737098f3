"""What a command may use of the window. Commands see this protocol, never the window's class."""

from collections.abc import Callable
from typing import Protocol

from wdview.gui.controls.reporting import Reporter
from wdview.gui.lessons.classroom import Classroom
from wdview.gui.model.document import Document
from wdview.gui.model.preferences import Preferences
from wdview.gui.viewer.canvas import Canvas
from wdview.gui.viewer.strip import Strip
from wdview.gui.workflows.exporting import Exporter
from wdview.gui.workflows.opening import Opener
from wdview.gui.workflows.reloading import Reloader


class Host(Protocol):
    preferences: Preferences
    document: Document
    canvas: Canvas
    strip: Strip
    reporter: Reporter  # its `window` is the parent for dialogs
    opener: Opener
    reloader: Reloader
    exporter: Exporter
    classroom: Classroom

    @property
    def learning(self) -> bool: ...

    def close(self) -> bool: ...

    def edit_scale(self) -> None: ...

    def show_shortcuts(self) -> None: ...

    def search_commands(self) -> None: ...

    def show_library(self) -> None: ...

    def show_strip(self, shown: bool) -> None: ...

    def set_theme(self, theme: str) -> None: ...

    def set_full_screen(self, on: bool) -> None: ...

    def isFullScreen(self) -> bool: ...


Test = Callable[[Host], object]
