"""The Learn menu."""

from wdview.gui.lessons import LESSON_TITLES
from wdview.gui.menus.commands import Command, Menu


def _lesson(index: int, title: str) -> Command:
    return Command(
        f"&{index + 1}  {title}",
        "Open this lesson",
        lambda w: w.classroom.open(index),
        anywhere=True,
    )


MENU = Menu(
    "&Learn",
    [
        *(_lesson(index, title) for index, title in enumerate(LESSON_TITLES.values())),
        None,
        Command(
            "&Present in large type",
            "Show the lessons full screen, in large type, driven by the arrow keys",
            lambda w: w.classroom.present(not w.classroom.presenting),
            "F9",
            anywhere=True,
        ),
        Command(
            "Save the &handout…",
            "Save all the lessons as a PDF, with room for the students' answers",
            lambda w: w.classroom.save_handout(False, w.reporter.status.tell),
            anywhere=True,
        ),
        Command(
            "Save the handout with &answers…",
            "Save all the lessons as a PDF, with the answer to each question",
            lambda w: w.classroom.save_handout(True, w.reporter.status.tell),
            anywhere=True,
        ),
        Command(
            "&Edit the lesson texts…",
            "Open a folder with your own copies of the lessons' text files",
            lambda w: w.classroom.edit_texts(),
            anywhere=True,
        ),
        None,
        Command(
            "&Back to my picture",
            "Leave the lessons",
            lambda w: w.classroom.leave(),
            enabled=lambda w: w.learning,
            anywhere=True,
        ),
    ],
)
