"""Opening a picture: tell its format from its content, and put any failure in one sentence."""

import importlib
import io
import logging
import os
import stat
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from wdview.core.parallel import Cancel, Cancelled, check
from wdview.files.errors import CUT_SHORT, Refusal, failure
from wdview.files.picture import Picture, without_unused_alpha
from wdview.files.readers.sniffing import FORMATS, HEAD_BYTES, SUFFIXES, format_of

__all__ = ["SUFFIXES", "decode_picture", "read_picture"]

# The codecs remark on odd files. What matters of that becomes a FileError or a note.
warnings.filterwarnings("ignore", module=r"PIL\.")
for _codec in ("imagecodecs", "tifffile", "PIL"):
    logging.getLogger(_codec).addHandler(logging.NullHandler())


def read_picture(path: str | os.PathLike[str], *, cancel: Cancel | None = None) -> Picture:
    """Read a file, on any thread. Raises `FileError`, or `Cancelled`."""
    path = Path(path)
    name = path.name or str(path)
    try:
        mode = path.stat().st_mode
        if not stat.S_ISREG(mode):  # opening a pipe would wait for ever
            raise Refusal("it is a folder" if stat.S_ISDIR(mode) else "it is not a plain file")
        with path.open("rb") as file:
            return _decode(file, name, cancel)
    except (OSError, ValueError, Refusal) as error:
        raise failure("open", name, error) from error


def decode_picture(data: bytes, name: str) -> Picture:
    """Read a file's bytes, as from the clipboard. Raises `FileError`."""
    return without_unused_alpha(_decode(io.BytesIO(data), name, None))


def _decode(file: BinaryIO, name: str, cancel: Cancel | None) -> Picture:
    kind = "image"
    cause: str | Exception
    try:
        check(cancel)
        kind = format_of(file.read(HEAD_BYTES), name)
        file.seek(0)
        return _reader(kind)(file, cancel).but(name=name)
    except Cancelled:
        raise
    except (Refusal, MemoryError) as error:
        raise failure("open", name, error) from error
    except ImportError as error:
        cause = f"the decoder for {kind} is missing (install wdview again)"
        raise failure("open", name, cause) from error
    except Exception as error:  # on bad data, codecs raise nearly every type there is
        cause = f"its {kind} data is damaged or cut short"
        if isinstance(error, EOFError) or "truncated" in str(error).lower():
            cause = CUT_SHORT
        elif isinstance(error, OSError) and error.errno in (5, 13):
            cause = error
        raise failure("open", name, cause) from error


def _reader(kind: str) -> Callable[[BinaryIO, Cancel | None], Picture]:
    """Import only the reader that is needed: this is on the path to the first picture."""
    module, _, function = FORMATS[kind].reader.partition(":")
    found = importlib.import_module(f"{__package__}.{module}")
    reader: Callable[[BinaryIO, Cancel | None], Picture] = getattr(found, function or "read")
    return reader
