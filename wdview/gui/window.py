"""The main window: it builds the parts and wires them together."""

from functools import partial

from PySide6.QtCore import QByteArray, QEvent, QPoint, Qt
from PySide6.QtGui import (
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QGuiApplication,
    QIcon,
    QKeyEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QMainWindow, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from wdview.assets import resource
from wdview.gui.controls.playback import PlaybackBar
from wdview.gui.controls.programs import show_program
from wdview.gui.controls.reporting import Reporter
from wdview.gui.controls.status import StatusBar
from wdview.gui.lessons.classroom import Classroom
from wdview.gui.menus import edit, enlarge, file, inspect, learn, view
from wdview.gui.menus import help as help_menu
from wdview.gui.menus.commands import Actions
from wdview.gui.menus.search import show_search
from wdview.gui.menus.toolbar import ToolBar
from wdview.gui.model import edits
from wdview.gui.model.document import Document
from wdview.gui.model.preferences import Preferences
from wdview.gui.panels.dock import PanelDock
from wdview.gui.qt.jobs import Worker
from wdview.gui.qt.theme import apply_theme
from wdview.gui.viewer.canvas import Canvas
from wdview.gui.viewer.input import CanvasInput
from wdview.gui.viewer.navigator import Navigator
from wdview.gui.viewer.readout import Readout
from wdview.gui.viewer.strip import Strip
from wdview.gui.widgets.asking import ask
from wdview.gui.widgets.help_dialogs import show_shortcuts
from wdview.gui.widgets.notice import NoticeBar
from wdview.gui.workflows import dropped
from wdview.gui.workflows.exporting import EXPORTING, Exporter
from wdview.gui.workflows.library import show_library
from wdview.gui.workflows.opening import Opener
from wdview.gui.workflows.reloading import Reloader

MENUS = file.MENU, edit.MENU, enlarge.MENU, view.MENU, inspect.MENU, learn.MENU, help_menu.MENU


def _stack_up(parent: QWidget, main: QWidget, *bars: QWidget) -> None:
    column = QVBoxLayout(parent)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(0)
    column.addWidget(main, 1)
    for bar in bars:
        column.addWidget(bar)


class MainWindow(QMainWindow):
    # The parts that the menus' commands work with.
    preferences: Preferences
    document: Document
    canvas: Canvas
    strip: Strip
    reporter: Reporter
    opener: Opener
    reloader: Reloader
    exporter: Exporter
    classroom: Classroom
    commands: Actions
    toolbar: ToolBar

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.preferences = preferences
        apply_theme(preferences.theme)
        self.document = document = Document(self, preferences)
        self._was_presenting = self._was_full_screen = self._insisting = False

        stack, page = QStackedWidget(self), QWidget(self)
        splitter = QSplitter(page, childrenCollapsible=False, handleWidth=1)
        panes = QWidget(splitter)
        self.canvas = Canvas(panes, document)
        self.navigator = Navigator(self.canvas)
        self.playback = PlaybackBar(panes, document)
        self.notice = NoticeBar(page)
        self.status = StatusBar(self, document)
        self.reporter = Reporter(self, self.notice, self.status)
        self.dock = PanelDock(splitter, document, self.reporter)
        self.strip = Strip(page, self.canvas)
        splitter.setStretchFactor(0, 1)
        _stack_up(panes, self.canvas, self.playback)
        _stack_up(page, splitter, self.notice, self.strip)
        stack.addWidget(page)
        self.setCentralWidget(stack)
        self.setStatusBar(self.status)

        self.opener = Opener(document, self.reporter, preferences)
        self.reloader = Reloader(document, self.reporter)
        self.exporter = Exporter(self.canvas, self.reporter, preferences)
        self.classroom = Classroom(stack)
        self.commands = Actions(self, self, MENUS)
        self.toolbar = ToolBar(self, document, self.commands.of)
        self.addToolBar(self.toolbar)
        self._connect()

        self.setWindowIcon(QIcon(str(resource("icons/wdview.png"))))
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        if not self.restoreGeometry(
            QByteArray.fromHex(preferences.geometry.encode(errors="replace"))
        ):
            room = self.screen().availableSize()
            # Wayland does not tell how much the desktop's panels take.
            spare = 100 if QGuiApplication.platformName().startswith("wayland") else 40
            self.resize(min(1280, room.width()), min(800, room.height() - spare))
        self.canvas.setFocus()
        self._show_state()

    def _connect(self) -> None:
        canvas, scheduler = self.canvas, self.canvas.scheduler
        CanvasInput(canvas)
        Readout(canvas).read.connect(self.status.show_reading)
        canvas.file_wanted.connect(self.opener.choose_for_pane)
        canvas.program_wanted.connect(partial(show_program, self.document, self.reporter))
        scheduler.failed.connect(self.reporter.fail)
        scheduler.updated.connect(lambda: self.status.show_time(scheduler.seconds))
        self.document.changed.connect(self._show_state)
        self.document.refused.connect(self.reporter.refuse)
        self.document.accepted.connect(self.reporter.withdraw_refusal)
        self.opener.finished.connect(self.classroom.leave)
        self.toolbar.scale.entered.connect(canvas.setFocus)
        self.classroom.changed.connect(self._show_lessons)
        self.classroom.failed.connect(self.reporter.fail)

    @property
    def learning(self) -> bool:
        return self.classroom.is_open

    def quit(self) -> None:
        """Close without asking."""
        self._insisting = True
        self.close()

    def edit_scale(self) -> None:
        self.toolbar.edit_scale()

    def show_shortcuts(self) -> None:
        show_shortcuts(self, self.commands.sheet())

    def search_commands(self) -> None:
        show_search(self, self.commands)

    def show_library(self) -> None:
        corner = self.mapToGlobal(self.toolbar.geometry().bottomLeft() + QPoint(6, 3))
        show_library(self, self.opener, self.preferences.recent, corner)

    def show_strip(self, shown: bool) -> None:
        self.preferences.strip_hidden = not shown
        self._fit_strip()

    def _fit_strip(self) -> None:
        """In a low window the pictures come first."""
        self.strip.set_picture_height(min(max((self.height() - 360) // 6 // 4 * 4, 32), 88))
        self.strip.setVisible(not self.preferences.strip_hidden and self.height() >= 400)

    def set_theme(self, theme: str) -> None:
        self.preferences.theme = theme
        apply_theme(theme)

    def set_full_screen(self, on: bool) -> None:
        full = Qt.WindowState.WindowFullScreen
        self.setWindowState(self.windowState() | full if on else self.windowState() & ~full)

    def _show_state(self) -> None:
        source = self.document.source
        # Qt reads [*] as a place for its modified mark, unless it is doubled.
        self.setWindowTitle(
            f"{source.name.replace('[*]', '[*][*]')} – wdview" if source else "wdview"
        )
        self.notice.drop_taken_offers()
        if not self.document.dragging:  # the workers need the core more than the menus do
            self.commands.show_state()

    def _show_lessons(self) -> None:
        presenting = self.classroom.presenting
        self.toolbar.setVisible(not self.learning)
        self.status.setVisible(not self.learning)
        self.menuBar().setVisible(not presenting)
        if presenting != self._was_presenting:
            self._was_presenting = presenting
            self._was_full_screen = self.isFullScreen() if presenting else self._was_full_screen
            self.set_full_screen(presenting or self._was_full_screen)
        if not self.learning:
            self.canvas.setFocus()
        self.commands.show_state()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_strip()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() != Qt.Key.Key_Escape or self.learning:
            if not self.commands.key_pressed(event):
                super().keyPressEvent(event)
        elif self.commands.key_released(None):
            return
        elif self.notice.isVisible() and self.notice.is_error:
            self.notice.dismiss()
        elif not (edits.escape(self.document) or self.reporter.cancel_all()):
            if not self.notice.isVisible():
                self.set_full_screen(False)
            self.notice.dismiss()
            self.canvas.setFocus()

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        self.commands.key_released(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if dropped.is_of_use(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)  # a move would let the sender delete it
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.opener.open_data(event.mimeData())

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.WindowStateChange and hasattr(self, "commands"):
            self.commands.show_state()
        elif event.type() == QEvent.Type.ActivationChange and not self.isActiveWindow():
            self.commands.key_released(None)  # another window will get the release
        super().changeEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        if EXPORTING in self.reporter.tasks.values() and not self._insisting:
            event.ignore()
            ask(
                self,
                "An export is still running.",
                "If you quit, it is not saved.",
                "Quit",
                self.quit,
            )
            return
        self.classroom.leave()
        self.preferences.geometry = bytes(self.saveGeometry().data()).hex()
        self.preferences.save(self.document.own_comparison)
        self.document.update(playing=False, flickering=False)
        for part in self.canvas.scheduler, self.strip.maker, self.opener, self.classroom:
            part.shutdown()
        for worker in self.findChildren(Worker):
            worker.shutdown()
