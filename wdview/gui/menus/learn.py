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
        *(_lesson(index, title) for index, title in enumerate(LESSON_TITLES)),
        None,
        Command(
            "&Present",
            "Show the lessons full screen, in large type, driven by the arrow keys",
            lambda w: w.classroom.present(not w.classroom.presenting),
            "F9",
            anywhere=True,
        ),
        Command(
            "&Back to my picture",
            "Leave the lessons",
            lambda w: w.classroom.leave(),
            enabled=lambda w: w.learning,
            anywhere=True,
        ),
    ],
)
