"""``wdview lessons``: the Learn menu's lessons as a PDF handout."""

import argparse
from pathlib import Path

from wdview.files.errors import failure, printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", required=True, metavar="FILE.pdf", help="where to save the handout"
    )
    parser.add_argument("--answers", action="store_true", help="print each question's answer")
    parser.add_argument("--overwrite", action="store_true", help="replace the file if it exists")


def run(arguments: argparse.Namespace) -> int:
    path = Path(arguments.output)
    if path.suffix.lower() != ".pdf":
        name = printable(path.name)
        raise ValueError(f"The handout is a PDF, so its name must end in .pdf, unlike “{name}”.")
    if path.is_file() and not arguments.overwrite:
        raise failure("save", path.name, "it already exists. Add --overwrite to replace it")
    try:
        from wdview.gui.lessons.exports import handout
    except ImportError as error:
        raise failure(
            "save", path.name, f"Qt, which draws it, cannot be loaded: {error}"
        ) from error

    handout.start_without_a_window()
    handout.save_handout(path, arguments.answers, overwrite=arguments.overwrite)
    print(printable(str(path)))
    return 0
