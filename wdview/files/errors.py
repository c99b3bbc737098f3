"""What goes wrong with files, put as one sentence."""

import errno
import os


class FileError(Exception):
    """A file cannot be read or written. The text is one sentence: the file and the cause."""


class Refusal(Exception):
    """A reader's or writer's cause, as a clause. Its caller knows the name and adds it."""


CUT_SHORT = "the file is cut short"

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
    return FileError(f"Cannot {verb} {printable(name)}: {str(cause).rstrip('.')}.")


def printable(name: str) -> str:
    """Replace control characters and undecodable bytes, which would garble a message."""
    return "".join(
        "\ufffd" if c < " " or "\x7f" <= c <= "\x9f" or "\ud800" <= c <= "\udfff" else c
        for c in name
    )
