"""What goes wrong with files, put as one sentence."""

import errno
import os
import re


class FileError(Exception):
    """A file cannot be read or written. The text is one sentence: the file and the cause."""


class Refusal(Exception):
    """A reader's or writer's cause, as a clause. Its caller knows the name and adds it."""


CUT_SHORT = "the file is cut short"

# Control characters, line breaks, the marks that reorder text, and halves of a character.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")

_CAUSES = {
    errno.ENOENT: "there is no such file or folder",
    errno.ENOTDIR: "part of its path is not a folder",
    errno.EISDIR: "it is a folder",
    errno.EACCES: "permission is denied",
    errno.EPERM: "permission is denied",
    errno.ENOSPC: "the disk is full",
    errno.EROFS: "the disk is read-only",
    errno.ENAMETOOLONG: "the name is too long",
}


def failure(verb: str, name: str, cause: str | Exception) -> FileError:
    """Build "Cannot open cat.png: the file is empty." """
    if isinstance(cause, MemoryError):
        cause = "there is not enough memory"
    elif isinstance(cause, OSError) and cause.errno:
        cause = _CAUSES.get(cause.errno) or os.strerror(cause.errno).lower()
    return FileError(f"Cannot {verb} {printable(name)}: {printable(str(cause)).rstrip('.')}.")


def printable(text: str) -> str:
    r"""Escape what would garble a message or steer a terminal: ``\n``, ``\x1b``, ``\u202e``.

    A byte of a file's name that is not valid in the system's encoding shows as that byte.
    """
    return _UNPRINTABLE.sub(_escaped, text)


def _escaped(match: re.Match[str]) -> str:
    code = ord(match[0])
    if 0xDC80 <= code <= 0xDCFF:  # how Python holds such a byte
        return f"\\x{code - 0xDC00:02x}"
    return match[0].encode("unicode_escape").decode("ascii")
