"""The command line: each subcommand is a module with `add_arguments` and `run`."""

import argparse
import contextlib
import errno
import gc
import glob
import importlib
import io
import os
import sys
from collections.abc import Iterator, Sequence

import wdview

COMMANDS = {
    "upscale": "enlarge images and save them",
    "info": "say what wdview sees in images",
    "methods": "list the methods",
    "rank": "score every method on your images",
    "measure": "measure ringing, staircase and edge width in any enlargement",
    "convergence": "measure WD WENO's order of accuracy",
    "lessons": "save the lessons as a PDF handout",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Return the exit status: 0, 1 for a file that failed, or 2 for bad usage."""
    words = list(sys.argv[1:] if argv is None else argv)
    if argv is None and os.name == "nt":
        words = expand_wildcards(words)
    # The launcher for Windows has no console, and so no streams.
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):  # β and file names, on a console that lacks them
            stream.reconfigure(errors="backslashreplace")
    if words and words[0] in COMMANDS:
        with (
            contextlib.nullcontext()
            if argv is not None
            else _without_the_collectors_pauses(words[0])
        ):
            return _run_command(words[0], words[1:])
    if words and (meant := _mistyped_command(words[0])):
        return _fail(f"There is no command or file “{words[0]}”. Did you mean {meant}?", 2)
    from wdview.cli import window

    return window.run(_main_parser().parse_args(words))


def expand_wildcards(words: Sequence[str]) -> list[str]:
    """Do for ``*`` and ``?`` what Windows' shells leave to the program. No name there has them."""
    expanded = []
    for word in words:
        is_pattern = not word.startswith("-") and ("*" in word or "?" in word)
        # Brackets are ordinary letters in a name there.
        found = glob.glob(word.replace("[", "[[]")) if is_pattern else []  # noqa: PTH207
        expanded += sorted(f".{os.sep}{name}" if name[0] == "-" else name for name in found) or [
            word
        ]
    return expanded


@contextlib.contextmanager
def _without_the_collectors_pauses(command: str) -> Iterator[None]:
    """Keep Python's collector from walking numba's modules, in a process that runs one command.

    It would do so again and again while they load, and once more at the exit, and for a sprite
    that is a quarter of the time.
    """
    if command in ("upscale", "rank", "measure") and not {"-h", "--help"} & set(sys.argv):
        gc.disable()
        importlib.import_module("wdview.core.render")
        gc.freeze()
        gc.enable()
    yield
    gc.freeze()


def _mistyped_command(word: str) -> str | None:
    """A script with a typo must end, and not wait on a window."""
    if not word.isalpha() or os.path.lexists(word):
        return None
    import difflib

    return next(iter(difflib.get_close_matches(word.lower(), COMMANDS)), None)


def _main_parser() -> argparse.ArgumentParser:
    listed = "\n".join(f"  {name:<13}{summary}" for name, summary in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="wdview",
        usage="wdview [IMAGE [OTHER ...]]\n       wdview COMMAND ...",
        description="Show an image beside its enlargement, or run a command without a window.",
        epilog=f"commands (each has its own --help):\n{listed}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "images",
        nargs="*",
        metavar="IMAGE",
        help="an image or a saved comparison; further images go into panes beside it",
    )
    parser.add_argument("--version", action="version", version=f"wdview {wdview.__version__}")
    return parser


def _run_command(name: str, words: Sequence[str]) -> int:
    from wdview.files.errors import FileError, failure

    command = importlib.import_module(f"wdview.cli.{name}")
    summary = COMMANDS[name]
    parser = argparse.ArgumentParser(
        prog=f"wdview {name}", description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
    )
    command.add_arguments(parser)
    arguments = parser.parse_args(words)
    try:
        status: int = command.run(arguments)
        sys.stdout.flush()
    except ValueError as error:
        return _fail(error, 2)
    except FileError as error:
        return _fail(error, 1)
    except MemoryError:
        return _fail("There is not enough memory for this. Try a smaller scale.", 1)
    except OSError as error:
        # A closed pipe, as after `| head`. Windows reports it as an invalid argument.
        if error.errno != errno.EPIPE and (os.name, error.errno) != ("nt", errno.EINVAL):
            return _fail(failure("finish", f"wdview {name}", error), 1)
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return _fail("Stopped.", 130)
    return status


def _fail(message: object, status: int) -> int:
    print(f"wdview: {message}", file=sys.stderr)
    return status
