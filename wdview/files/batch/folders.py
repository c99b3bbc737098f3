"""The images in a folder, in the order in which people count."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from wdview.files.errors import FileError, failure
from wdview.files.readers.read import SUFFIXES
from wdview.files.readers.sniffing import classify

_SYSTEM_FOLDERS = ("__macosx", "$recycle.bin", "system volume information", "@eadir")


class Listing(NamedTuple):
    images: list[Path]
    subfolders: list[Path]
    others: list[Path]

    def unopened(self) -> dict[Path, str]:
        """The pictures among the other files, each with a sentence on why it is passed over."""
        kinds = {path: classify(path) for path in self.others}
        return {
            path: str(failure("open", path.name, cause))
            for path, (role, cause) in kinds.items()
            if role == "unopened"
        }


def images_in(folder: str | os.PathLike[str], recursive: bool = False) -> list[Path]:
    """List files with an image's suffix, leaving hidden ones out. Raises `FileError`.

    A folder's own files come before its subfolders'. Links to folders are not followed.
    """
    files, subfolders, _ = listing(Path(folder))
    for subfolder in subfolders if recursive else ():
        files += images_in(subfolder, recursive=True)
    return files


def listing(folder: Path) -> Listing:
    """What a folder itself holds, without hidden and system files. Raises `FileError`."""
    files, subfolders, others = [], [], []
    try:
        with os.scandir(folder) as entries:
            for entry in sorted(entries, key=lambda entry: _natural(entry.name)):
                name = entry.name.lower()
                if name.startswith(".") or name in _SYSTEM_FOLDERS:
                    continue
                if entry.is_dir(follow_symlinks=False):
                    subfolders.append(folder / entry.name)
                elif name.endswith(SUFFIXES) and (folder / entry.name).is_file():
                    files.append(folder / entry.name)
                else:
                    others.append(folder / entry.name)
    except OSError as error:
        raise failure("list", folder.name or str(folder), error) from error
    return Listing(files, subfolders, others)


def neighbour(path: str | os.PathLike[str], step: int) -> Path | None:
    """The image `step` places on, going round at the ends; None if there is no other.

    `path` need not be in the listing: it may have been deleted, or have an odd suffix.
    """
    path = Path(path)
    try:
        images = {*images_in(path.parent), path}
    except FileError:
        return None
    ordered = sorted(images, key=lambda image: _natural(image.name))
    found = ordered[(ordered.index(path) + step) % len(ordered)]
    return None if found == path else found


def _natural(name: str) -> tuple[list[str | int], str]:
    """Put walk before walk2, and walk2 before Walk10."""
    parts = re.split(r"(\d+)", (name.rpartition(".")[0] or name).casefold())
    return [int(part) if i % 2 else part for i, part in enumerate(parts)], name
