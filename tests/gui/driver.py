"""Uses the real window as a person does: keys, clicks, dialogs, and what is painted."""

import numpy as np
from PIL import Image
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QKeySequence, QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLineEdit, QMenu

from wdview import upscale
from wdview.gui.qt.images import to_array
from wdview.gui.qt.jobs import Latest
from wdview.gui.viewer.thumbnails import MethodThumbnails

LEFT = Qt.MouseButton.LeftButton
PATIENCE = 60_000  # ms: the first use of a method compiles it


def blobs(width=40, height=30, channels=3, seed=1):
    """A small picture with edges in all directions and too many colours for pixel art."""
    rng, (y, x) = np.random.default_rng(seed), np.mgrid[:height, :width]
    inside = (np.hypot(x - width / 2, y - height / 2) // 5 + (x + 2 * y) // 23) % 2
    pixels = 50 + 140 * inside[..., None] + rng.integers(0, 30, (height, width, channels))
    return pixels.astype(np.uint8)


class Driver:
    def __init__(self, qtbot, window, folder):
        self.qtbot, self.window, self.folder = qtbot, window, folder
        self.document, self.canvas = window.document, window.canvas

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def idle(self):
        busy = any(worker.busy for worker in self.window.findChildren(Latest))
        busy |= not all(maker.settled for maker in self.window.findChildren(MethodThumbnails))
        return not busy and not self.window.reporter.tasks and self.canvas.scheduler.settled

    def settle(self):
        for _ in range(2):  # a notice or a panel changes the layout, and that asks for a frame
            QApplication.processEvents()
            self.wait(self.idle)

    def save(self, pixels, name="picture.png"):
        Image.fromarray(pixels).save(self.folder / name)
        return self.folder / name

    def open(self, picture=None, name="picture.png"):
        picture = blobs() if picture is None else picture
        path = self.save(picture, name) if isinstance(picture, np.ndarray) else picture
        self.window.opener.open([path])
        self.settle()
        return path

    def activate(self):
        if QApplication.activePopupWidget() is None and QApplication.activeModalWidget() is None:
            self.window.activateWindow()
            self.wait(self.window.isActiveWindow)

    def press(self, *keys, settle=True):
        for key in keys:
            self.activate()
            combination = QKeySequence(key)[0]
            target = QApplication.focusWidget() or self.window
            QTest.keyClick(target, combination.key(), combination.keyboardModifiers())
        if settle:
            self.settle()

    def type_into(self, edit, text):
        self.activate()
        edit.setFocus()
        edit.selectAll()
        QTest.keyClicks(edit, text)
        QTest.keyClick(edit, Qt.Key.Key_Return)
        self.settle()

    def set_scale(self, text):
        self.type_into(self.window.toolbar.scale.lineEdit(), text)

    def choose_method(self, text, pane=1):
        QTest.mouseClick(self.canvas.headers[pane].method, LEFT)
        search = QApplication.activePopupWidget().search
        QTest.keyClicks(search, text)
        QTest.keyClick(search, Qt.Key.Key_Return)
        self.settle()

    def menu(self, *path):
        """Click through the menus, by their texts."""
        holder = self.window.menuBar()
        for text in path:
            action = next(a for a in holder.actions() if a.text().replace("&", "") == text)
            QTest.mouseClick(holder, LEFT, pos=holder.actionGeometry(action).center())
            if text != path[-1]:
                holder = next(
                    m for m in self.window.findChildren(QMenu) if m.menuAction() is action
                )
                self.wait(holder.isVisible)
        self.settle()

    def click(self, text, within=None):
        """Click the button with this text, or an icon with this accessible name."""
        buttons = (within or self.window).findChildren(QAbstractButton)
        buttons = [b for b in buttons if b.isVisible()]
        named = [b for b in buttons if b.text().replace("&", "").strip() == text]
        button = (named or [b for b in buttons if b.accessibleName() == text])[0]
        QTest.mouseClick(button, LEFT, pos=QPoint(8, button.height() // 2))
        self.settle()

    def dialog(self, kind):
        def shown():
            return [dialog for dialog in self.window.findChildren(kind) if dialog.isVisible()]

        self.wait(shown)
        return shown()[-1]

    def choose_file(self, path, settle=True):
        dialog = self.dialog(QFileDialog)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()
        if settle:
            self.settle()

    def export(self, name="out.png"):
        self.press("Ctrl+E")
        self.click("Save…")
        self.choose_file(self.folder / name)
        return self.folder / name

    @property
    def notice(self):
        return self.window.notice.label.text() if self.window.notice.isVisible() else ""

    # The pictures.

    def painted(self, area=1):
        """The device pixels of one picture area."""
        ratio, corner = self.canvas.devicePixelRatioF(), self.canvas.mapTo(self.window, QPoint())
        left, top = (int(at * ratio + 0.5) for at in (corner.x(), corner.y()))
        place = self.canvas.areas[area].moved(left, top)
        return to_array(self.window.grab().toImage())[..., :3][place.slices]

    def picture(self, area=1):
        """The painted picture alone, which must be wholly in view."""
        return self.painted(area)[self.document.view.picture.slices]

    def place(self, source_point, area=1):
        """The canvas position of a point in source edge coordinates."""
        x, y = self.document.view.device_of_source(source_point)
        rect = self.canvas.areas[area]
        return QPointF(rect.left + x, rect.top + y) / self.canvas.devicePixelRatioF()

    def mouse(self, kind, position, held=True):
        button = Qt.MouseButton.NoButton if kind == QEvent.Type.MouseMove else LEFT
        buttons = LEFT if held else Qt.MouseButton.NoButton
        plain = Qt.KeyboardModifier.NoModifier
        event = QMouseEvent(
            kind, position, self.canvas.mapToGlobal(position), button, buttons, plain
        )
        QApplication.sendEvent(self.canvas, event)

    def hover(self, position):
        self.mouse(QEvent.Type.MouseMove, position, held=False)
        self.settle()

    def drag(self, start, end, settle=True):
        self.mouse(QEvent.Type.MouseButtonPress, start)
        self.mouse(QEvent.Type.MouseMove, (start + end) / 2)
        self.mouse(QEvent.Type.MouseButtonRelease, end, held=False)
        QApplication.sendEvent(self.canvas, QEvent(QEvent.Type.Leave))
        if settle:
            self.settle()

    def wheel(self, position, angle):
        event = QWheelEvent(
            position,
            self.canvas.mapToGlobal(position),
            QPoint(),
            QPoint(0, angle),
            Qt.MouseButton.NoButton,
            Qt.KeyboardModifier.NoModifier,
            Qt.ScrollPhase.NoScrollPhase,
            False,
        )
        QApplication.sendEvent(self.canvas, event)


def blocks(pixels, side):
    return pixels.repeat(side, axis=0).repeat(side, axis=1)


def read(path):
    with Image.open(path) as image:
        return np.asarray(image)


def step():
    return np.uint8(64 + 128 * (np.indices((30, 40))[1] >= 20))


def shows(app, source):
    app.press("1")
    same(app.picture(0), blocks(source, 4))


same = np.testing.assert_array_equal
WD, NEAREST = upscale(blobs(), 4), blocks(blobs(), 4)
