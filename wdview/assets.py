"""Finding the files that ship with the program."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def resource(name: str) -> Path:
    """A file of ``resources/``, which is inside an installed package and beside a checkout's."""
    installed = _PACKAGE / "resources"
    return (installed if installed.is_dir() else _PACKAGE.parent / "resources") / name


def manual() -> Path:
    """The first page of the built manual."""
    return resource("manual/index.html")
