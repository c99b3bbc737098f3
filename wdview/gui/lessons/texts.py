"""Reads the lessons' text files, which a teacher may have edited."""

import html
import re
import shutil
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from wdview.assets import resource
from wdview.files.errors import FileError, failure, printable
from wdview.gui.lessons import LESSON_TITLES
from wdview.gui.lessons.experiment import Experiment
from wdview.gui.lessons.topics import EXPERIMENTS
from wdview.gui.model.preferences import preferences_path
from wdview.gui.widgets import formulas

_WORDS = ("heading", "text", "question", "answer")
_KEYS = ("picture", *_WORDS, "formulas")
_NAME = re.compile(r"\$(\$|[A-Za-z][A-Za-z0-9]*)")


class Words(NamedTuple):
    heading: str
    text: str
    question: str
    answer: str
    formulas: tuple[str, ...]


class Step(NamedTuple):
    picture: str  # the experiment's name
    experiment: Experiment
    template: Words
    path: Path
    number: int

    def words(self, numbers: Mapping[str, str] | None) -> Words:
        """With the live numbers put in, or with dots while there are none yet."""

        def value(name: str) -> str:
            if name == "$" or numbers is None:
                return "$" if name == "$" else "…"
            if name not in numbers:
                known = ", ".join(f"${each}" for each in numbers) or "none"
                cause = f"step {self.number} uses ${name}, but its picture's numbers are: {known}"
                raise _fault(self.path, cause)
            return numbers[name]

        heading, text, question, answer = (
            _NAME.sub(lambda found: value(found[1]), getattr(self.template, key)) for key in _WORDS
        )
        filled = (
            _NAME.sub(lambda f: f"{{{value(f[1])}}}", each) for each in self.template.formulas
        )
        return Words(heading, text, question, answer, tuple(filled))


class Lesson(NamedTuple):
    name: str
    title: str
    steps: tuple[Step, ...]


def own_folder() -> Path:
    """Where a teacher's copies are. A file there is used in place of the one that wdview ships."""
    return preferences_path().parent / "lessons"


def copy_for_editing() -> Path:
    """Put each text that is not yet there into `own_folder`, and return that."""
    folder = own_folder()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in LESSON_TITLES:
            if not (copy := folder / f"{name}.toml").exists():
                shutil.copyfile(resource(f"lessons/{name}.toml"), copy)
    except OSError as error:
        raise failure("copy the lesson texts to", str(folder), error) from error
    return folder


def load(name: str) -> Lesson:
    """Read a lesson anew. `FileError` says what is wrong with its file, and where."""
    path = own_folder() / f"{name}.toml"
    try:
        path = path if path.exists() else resource(f"lessons/{name}.toml")
        values = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise failure("read the lesson", str(path), error) from error
    except UnicodeDecodeError as error:
        raise _fault(path, "it is not saved as UTF-8") from error
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise _fault(path, f"it is not valid TOML: {error}") from error
    if unknown := [key for key in values if key not in ("title", "step")]:
        raise _fault(path, f"it has “{unknown[0]}”, where only a title and [[step]] can be")
    title, steps = values.get("title"), values.get("step")
    if not isinstance(title, str):
        raise _fault(path, 'it needs a line such as title = "My lesson"')
    if not (isinstance(steps, list) and steps and all(isinstance(step, dict) for step in steps)):
        raise _fault(path, "it needs at least one [[step]]")
    read = (_step(step, EXPERIMENTS[name], path, number) for number, step in enumerate(steps, 1))
    return Lesson(name, title, tuple(read))


def _step(
    values: dict[str, Any], experiments: Mapping[str, Experiment], path: Path, number: int
) -> Step:
    def fault(cause: str) -> FileError:
        return _fault(path, f"step {number} {cause}")

    if unknown := [key for key in values if key not in _KEYS]:
        raise fault(f"has “{unknown[0]}”, which is not one of {', '.join(_KEYS)}")
    for key in "picture", *_WORDS:
        if not isinstance(values.get(key), str):
            raise fault(f'needs a line such as {key} = "…"')
    picture, sources = values["picture"], values.get("formulas", [])
    if picture not in experiments:
        raise fault(
            f"asks for the picture “{picture}”, which is not one of {', '.join(experiments)}"
        )
    if not (isinstance(sources, list) and all(isinstance(source, str) for source in sources)):
        raise fault("needs its formulas as a list, such as formulas = ['a + b']")
    heading, text, question, answer = (values[key].strip() for key in _WORDS)
    words = Words(heading, text, question, answer, tuple(sources))
    step = Step(picture, experiments[picture], words, path, number)
    for place, source in enumerate(step.words(None).formulas, 1):
        # In double quotes, TOML turns \frac, \beta, \text and \right into control characters.
        if re.search(r"[\b\f]|\t(?:ext|imes)|\right", source):
            raise fault(f"needs 'single quotes' around formula {place}, to keep its backslashes")
        try:
            formulas.check(source)
        except formulas.FormulaError as error:
            raise fault(f"has a fault in formula {place}: {error}") from error
    return step


def _fault(path: Path, cause: str) -> FileError:
    own = path.parent == own_folder()
    way_out = "Correct it, or delete it to get the original back." if own else "Correct the file."
    return FileError(f"Cannot use the lesson {printable(str(path))}: {printable(cause)}. {way_out}")


def to_html(text: str, lead: str = "") -> str:
    """Paragraphs part at empty lines, and **bold** and *italic* are marked so. All else is text."""
    marked = re.sub(r"\*\*(\S.*?)\*\*", r"<b>\1</b>", html.escape(text), flags=re.DOTALL)
    marked = re.sub(r"\*(\S.*?)\*", r"<i>\1</i>", marked, flags=re.DOTALL)
    marked = re.sub(r" ([=≥≤]) ", r"&nbsp;\1&nbsp;", marked)
    paragraphs = re.split(r"\n\s*\n", f"<b>{lead}</b> {marked}" if lead else marked)
    return "".join(f"<p>{paragraph}</p>" for paragraph in paragraphs)
