"""The main window: it builds the parts and wires them together."""

from PySide6.QtCore import QByteArray, QEvent, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon, QKeyEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QVBoxLayout, QWidget

from wdview.assets import resource
from wdview.gui.controls.playback import PlaybackBar
from wdview.gui.controls.reporting import Reporter
from wdview.gui.controls.status import StatusBar
from wdview.gui.lessons.classroom import Classroom
from wdview.gui.menus import edit, enlarge, file, inspect, learn, view
from wdview.gui.menus import help as help_menu
from wdview.gui.menus.commands import Actions
from wdview.gui.menus.toolbar import ToolBar
from wdview.gui.model import edits
from wdview.gui.model.document import Document
from wdview.gui.model.preferences import Preferences
from wdview.gui.panels.dock import PanelDock
from wdview.gui.qt.jobs import Worker
from wdview.gui.qt.theme import apply_theme
from wdview.gui.viewer.canvas import Canvas
from wdview.gui.viewer.input import CanvasInput
from wdview.gui.viewer.readout import Readout
from wdview.gui.widgets.asking import ask
from wdview.gui.widgets.help_dialogs import show_shortcuts
from wdview.gui.widgets.notice import NoticeBar
from wdview.gui.workflows.exporting import EXPORTING, Exporter
from wdview.gui.workflows.opening import Opener, holds_picture
from wdview.gui.workflows.reloading import Reloader

MENUS = file.MENU, edit.MENU, enlarge.MENU, view.MENU, inspect.MENU, learn.MENU, help_menu.MENU


class MainWindow(QMainWindow):
    # The parts that the menus' commands work with.
    preferences: Preferences
    document: Document
    canvas: Canvas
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
        if preferences.theme != "system":
            apply_theme(preferences.theme)
        self.document = document = Document(self, preferences)
        self._was_presenting = self._was_full_screen = self._insisting = False

        page, stack = QWidget(self), QStackedWidget(self)
        self.canvas = Canvas(page, document)
        self.playback = PlaybackBar(page, document)
        self.notice = NoticeBar(page)
        self.status = StatusBar(self, document)
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.canvas, 1)
        column.addWidget(self.playback)
        column.addWidget(self.notice)
        stack.addWidget(page)
        self.setCentralWidget(stack)
        self.setStatusBar(self.status)

        self.reporter = Reporter(self, self.notice, self.status)
        self.opener = Opener(document, self.reporter, preferences)
        self.reloader = Reloader(document, self.reporter)
        self.exporter = Exporter(self.canvas, self.reporter, preferences)
        self.classroom = Classroom(stack)
        self.dock = PanelDock(self, document, self.reporter)
        self.commands = Actions(self, self, MENUS)
        self.toolbar = ToolBar(self, document, self.commands.of)
        self.addToolBar(self.toolbar)
        self.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock)
        self._connect()

        self.setWindowIcon(QIcon(str(resource("icons/wdview.png"))))
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        if not self.restoreGeometry(
            QByteArray.fromHex(preferences.geometry.encode(errors="replace"))
        ):
            room = self.screen().availableSize()
            self.resize(min(1280, room.width()), min(800, room.height() - 30))
        self.canvas.setFocus()
        self._show_state()

    def _connect(self) -> None:
        canvas, scheduler = self.canvas, self.canvas.scheduler
        CanvasInput(canvas)
        Readout(canvas).read.connect(self.status.show_reading)
        canvas.file_wanted.connect(self.opener.choose_for_pane)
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
        self.dock.suspend(self.learning)
        if presenting != self._was_presenting:
            self._was_presenting = presenting
            self._was_full_screen = self.isFullScreen() if presenting else self._was_full_screen
            self.set_full_screen(presenting or self._was_full_screen)
        if not self.learning:
            self.canvas.setFocus()
        self.commands.show_state()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() != Qt.Key.Key_Escape or self.learning:
            if not self.commands.key_pressed(event):
                super().keyPressEvent(event)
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
        if holds_picture(event.mimeData()):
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
        for part in self.canvas.scheduler, self.opener, self.classroom:
            part.shutdown()
        for worker in self.findChildren(Worker):
            worker.shutdown()
