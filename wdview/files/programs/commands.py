"""A program's command, as the user writes it: words with placeholders, and no shell."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

PLACEHOLDERS = ("in", "out", "scale", "width", "height")
TIME_LIMIT = 300.0  # seconds for one picture
EXAMPLE = "magick {in} -filter Lanczos -resize {width}x{height}! {out}"

# A backslash is an ordinary character, and so is an apostrophe inside a word: both occur in paths.
_QUOTED = r""""[^"]*"|(?<![^\s=])'[^']*'"""
_WORD = re.compile(rf"""(?:{_QUOTED}|[^\s"])+""")
_PLACEHOLDER = re.compile(rf"\{{({'|'.join(PLACEHOLDERS)})\}}")
_SHELL_WORD = re.compile(r"\d?>>?|<|\|\|?|&&?|;")


@dataclass(frozen=True)
class Program:
    """Raises `ValueError`, with a sentence for the user, if it could not be run."""

    name: str
    command: str

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise ValueError("A program needs a name.")
        if "\0" in self.command or _WORD.sub("", self.command).strip():
            raise ValueError("The command has a quotation mark that is never closed, or a NUL.")
        for word in _WORD.findall(self.command):
            if _SHELL_WORD.fullmatch(word):
                raise ValueError(
                    f"The command is run without a shell, so “{word}” would not work. "
                    "Put such steps in a script, and name the script."
                )
        missing = [name for name in ("{in}", "{out}") if name not in self.command]
        if missing:
            raise ValueError(f"The command lacks {' and '.join(missing)}. For example: {EXAMPLE}")

    @staticmethod
    def parse(text: str) -> "Program":
        """Read ``NAME=COMMAND``, or a command alone, which is then named after its program."""
        name, equals, command = text.partition("=")
        is_name = not re.search(r"""[{"'/\\]| -""", name) and not command.startswith("{")
        if equals and is_name:
            return Program(name.strip(), command.strip())
        return Program(PureWindowsPath(next(iter(split(text)), "")).stem or "?", text)

    def words(self, values: Mapping[str, str]) -> list[str]:
        """Placeholders are filled after the split, so a value can never become two words."""
        words = [_PLACEHOLDER.sub(lambda m: values[m[1]], word) for word in split(self.command)]
        if words[0].startswith(("~/", "~\\")):
            words[0] = str(Path.home() / words[0][2:])
        return words


def split(command: str) -> list[str]:
    r"""Split at spaces, except within quotation marks, the same way on every system.

    >>> split(r'"C:\Program Files\up.exe" -i {in}')
    ['C:\\Program Files\\up.exe', '-i', '{in}']
    """
    return [re.sub(_QUOTED, lambda m: m[0][1:-1], word) for word in _WORD.findall(command)]
