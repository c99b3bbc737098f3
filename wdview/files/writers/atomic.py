"""Writing a file so that the old one stays whole until the new one is."""

import contextlib
import os
import stat
import time
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from wdview.files.errors import Refusal, failure

EXISTS = "it already exists"
_HELD_OPEN = (5, 32, 33)  # Windows' codes for denied access, and for a file in use or locked
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.7, 0)  # seconds after each try

_unfinished: set[Path] = set()


def remove_unfinished() -> None:
    """Delete the temporary files of writes in progress, before leaving without waiting for them."""
    for temporary in list(_unfinished):
        with contextlib.suppress(OSError):
            temporary.unlink()


@contextlib.contextmanager
def replacing(path: str | os.PathLike[str], *, overwrite: bool) -> Iterator[BinaryIO]:
    """Yield a temporary file, which takes the place of `path` if the block ends well.

    A symlink is followed, and the old file's permissions are kept. The system's errors, also
    those raised in the block, become `FileError`.
    """
    try:
        target = Path(os.path.realpath(path))
        old = _replaceable(target, overwrite)
        # Not named after the target, whose name may already be as long as names can be.
        temporary = target.with_name(f".wdview-{os.urandom(6).hex()}.tmp")
        file = temporary.open("xb")
        _unfinished.add(temporary)
        try:
            with file:
                if old is not None:
                    _inherit(temporary, old)
                yield file
                file.flush()
                if old is not None:
                    os.fsync(file.fileno())  # or a power cut could leave neither version
            if not overwrite:
                _claim(temporary, target)
            else:
                _replace(temporary, target)
        finally:
            with contextlib.suppress(OSError):
                temporary.unlink()
            _unfinished.discard(temporary)
    except (OSError, Refusal, MemoryError) as error:
        raise failure("save", Path(path).name or str(path), error) from error


def _replace(temporary: Path, target: Path) -> None:
    """Windows refuses while any program holds the file open, as virus scanners briefly do."""
    for pause in _PAUSES:
        try:
            temporary.replace(target)
        except PermissionError as error:
            if getattr(error, "winerror", None) not in _HELD_OPEN:
                raise
            time.sleep(pause)
        else:
            return
    raise Refusal("another program has it open (close it there, and save again)")


def _replaceable(target: Path, overwrite: bool) -> os.stat_result | None:
    try:
        old = target.stat()
    except FileNotFoundError:
        if not target.parent.is_dir():
            raise Refusal("its folder does not exist") from None
        return None
    if not stat.S_ISREG(old.st_mode):
        raise Refusal("it is a folder" if stat.S_ISDIR(old.st_mode) else "it is not a plain file")
    if not overwrite:
        raise Refusal(EXISTS)
    # A rename needs no right to the file itself, but whoever locked it meant to keep it.
    if not old.st_mode & 0o222 or not os.access(target, os.W_OK):
        raise Refusal("it is read-only")
    return old


def _inherit(temporary: Path, old: os.stat_result) -> None:
    """Copy owner and mode, as far as the user may and the disk has them."""
    if hasattr(os, "chown"):
        with contextlib.suppress(OSError):
            os.chown(temporary, old.st_uid, old.st_gid)
    with contextlib.suppress(OSError):
        temporary.chmod(stat.S_IMODE(old.st_mode))


def _claim(temporary: Path, target: Path) -> None:
    """Take the name only if it is still free: another program may have been quicker."""
    try:
        os.link(temporary, target)
    except OSError:  # taken, or a disk without hard links
        if target.exists():
            raise Refusal(EXISTS) from None
        temporary.replace(target)
