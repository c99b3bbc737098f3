"""All the lessons as one PDF, whose words and formulas are text and whose plots are lines."""

import html
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QLocale, QMarginsF, QPointF, QRectF
from PySide6.QtGui import (
    QFontDatabase,
    QGuiApplication,
    QPageSize,
    QPainter,
    QPdfWriter,
    QTextDocument,
)

from wdview.files.errors import failure
from wdview.files.writers.atomic import replacing
from wdview.gui.lessons import LESSON_TITLES, texts
from wdview.gui.lessons.slide import Slide
from wdview.gui.lessons.texts import Lesson, Step, to_html
from wdview.gui.widgets.look import Look

# Lengths are in 96ths of an inch.
_TYPE, _MARGIN, _PICTURE_HEIGHT = 13, 64, 215
_TITLE = "Enlarging images with WENO"
_CREDIT = (
    "WD WENO is from Bojan Crnković, Jerko Škifić and Tina Bosner, *WENO based adaptive image "
    "zooming algorithm*. To do the exercises, open the same lesson in wdview's Learn menu."
)


class _Pages:
    """Fills pages from the top down."""

    def __init__(self, writer: QPdfWriter, painter: QPainter, look: Look) -> None:
        self._writer, self._painter, self.look = writer, painter, look
        page = QRectF(0, 0, writer.width(), writer.height())
        self.body = page.adjusted(_MARGIN, _MARGIN - 12, -_MARGIN, -_MARGIN)
        self._y, self._number = self.body.top(), 1

    def words(self, markup: str, share: float = 1) -> QTextDocument:
        document = QTextDocument()
        document.setDefaultFont(self.look.scaled(share).font())
        document.setUseDesignMetrics(True)
        document.setDocumentMargin(0)
        document.setDefaultStyleSheet("p { margin: 0 0 6px 0; line-height: 112% }")
        document.setHtml(markup)
        document.setTextWidth(self.body.width())
        return document

    def keep_together(self, height: float) -> None:
        if self._y + height > self.body.bottom() and self._y > self.body.top():
            self.finish_page()
            self._writer.newPage()
            self._y, self._number = self.body.top(), self._number + 1

    def finish_page(self) -> None:
        foot = QPointF(self.body.center().x(), self.body.bottom() + _MARGIN / 2)
        self.look.scaled(0.85).write(self._painter, foot, f"{_TITLE} · {self._number}")

    def take(self, height: float) -> QRectF:
        self.keep_together(height)
        self._y += height
        return QRectF(self.body.left(), self._y - height, self.body.width(), height)

    def write(self, document: QTextDocument) -> None:
        """Line by line, so that a text longer than a page goes on to the next."""
        document.size()  # lays it out
        block, written = document.begin(), 0.0
        while block.isValid():
            layout = block.layout()
            for line in map(layout.lineAt, range(layout.lineCount())):
                bottom = layout.position().y() + line.rect().bottom()
                room, written = self.take(bottom - written), bottom
                self._painter.setPen(self.look.ink)
                left = room.left() + layout.position().x()
                line.draw(self._painter, QPointF(left, room.bottom() - line.rect().bottom()))
            block = block.next()
        self._y += 7

    def add_step(self, label: str, step: Step, answers: bool, above: list[QTextDocument]) -> None:
        solved = step.experiment.solved if answers or step.experiment.blank_start else None
        outcome = step.experiment.compute(solved or step.experiment.start)
        words = step.words(outcome.numbers)
        slide = Slide(outcome.scene, words.formulas)
        heading = self.words(f"<b>{label}&nbsp; {html.escape(words.heading)}</b>", 1.15)
        before = [*above, heading, self.words(to_html(words.text))]
        if solved is not None:
            before.append(self.words("<i>This is the picture after the exercise.</i>", 0.9))
        after = [self.words(to_html(words.question, "Try it."))]
        if answers:
            after.append(self.words(to_html(words.answer, "Answer.")))
        height = _PICTURE_HEIGHT + slide.typeset(self.body, self.look).height + self.look.size
        ruled = 0 if answers else 2 * 22
        self.keep_together(sum(d.size().height() + 7 for d in before + after) + height + ruled)
        for document in before:
            self.write(document)
        slide.paint(self._painter, self.take(height), self.look)
        for document in after:
            self.write(document)
        for _ in range(ruled // 22):
            line = self.take(22)
            line.setTop(line.bottom() - 0.6)
            self._painter.fillRect(line, self.look.tint(0.4))
        self._y += 16


def _paper() -> QPageSize:
    american = QLocale.system().measurementSystem() == QLocale.MeasurementSystem.ImperialUSSystem
    return QPageSize(QPageSize.PageSizeId.Letter if american else QPageSize.PageSizeId.A4)


def _pdf(
    lessons: Sequence[Lesson], answers: bool, look: Look, progress: Callable[[int, int], None]
) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(96)
    writer.setPageSize(_paper())
    writer.setPageMargins(QMarginsF())
    writer.setTitle(_TITLE)
    writer.setCreator("wdview")
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        pages = _Pages(writer, painter, look)
        pages.write(pages.words(f"<b>{_TITLE}</b>", 2.2))
        pages.write(pages.words(f"<p>A handout{', with answers' if answers else ''}</p>", 1.3))
        pages.write(pages.words(to_html(_CREDIT)))
        contents = (f"{n}. {html.escape(lesson.title)}" for n, lesson in enumerate(lessons, 1))
        pages.write(pages.words(f"<p>{'<br>'.join(contents)}</p>"))
        pages.take(24)
        for count, lesson in enumerate(lessons, 1):
            progress(count, len(lessons))
            above = [pages.words(f"<b>Lesson {count}: {html.escape(lesson.title)}</b>", 1.55)]
            for step in lesson.steps:
                pages.add_step(f"{count}.{step.number}", step, answers, above)
                above = []
        pages.finish_page()
    return bytes(buffer.data().data())


def save_handout(
    path: Path,
    answers: bool,
    *,
    overwrite: bool,
    progress: Callable[[int, int], None] = lambda _lesson, _of: None,
) -> None:
    """Any thread may call this, once Qt has been started."""
    if path.suffix.lower() != ".pdf":
        raise failure("save", path.name, "a handout is a PDF, so its name must end in .pdf")
    if not QFontDatabase.families():
        raise failure("save", path.name, "no font is installed. Install one, such as DejaVu")
    lessons = [texts.load(name) for name in LESSON_TITLES]
    with replacing(path, overwrite=overwrite) as file:
        file.write(_pdf(lessons, answers, Look.on_paper(_TYPE), progress))


def start_without_a_window() -> object:
    """Start Qt for its fonts alone. Windows and macOS give those without a display."""
    platform = [] if sys.platform in ("win32", "darwin") else ["-platform", "offscreen"]
    return QGuiApplication.instance() or QGuiApplication(["wdview", *platform])
