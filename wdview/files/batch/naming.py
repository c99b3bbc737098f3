"""Giving each input of a batch an output of its own."""

import itertools
import os
import re
import unicodedata
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from wdview.files.batch.folders import listing
from wdview.files.errors import FileError
from wdview.files.writers.formats import format_for

_BESIDE = "-enlarged"  # marks an output that is put into its source's own folder
_LONGEST_NAME = 255  # bytes, on most disks


@dataclass(frozen=True)
class Job:
    """One input and its output. `problem` says why it cannot be done, if that is known already."""

    source: Path
    target: Path
    problem: str | None = None
    skipped: bool = False  # a picture that was only found in a folder, of a kind that does not open


def plan(
    inputs: Iterable[str | os.PathLike[str]],
    out_folder: str | os.PathLike[str],
    *,
    recursive: bool = False,
    suffix: str | None = None,
) -> list[Job]:
    """Give each file, and each image in each folder, an output of its own. Nothing is written.

    Outputs keep their source's stem, and are PNG unless `suffix` says otherwise. Of a.gif and
    a.png, the first becomes a-gif.png. In its source's own folder, a.png becomes a-enlarged.png.
    """
    out_folder = Path(out_folder)
    suffix = "." + (suffix or "png").lower().lstrip(".")
    format_for(f"*{suffix}")
    wishes: dict[str, Job] = {}  # by source, so that a file that is named twice is done once
    for path in map(Path, inputs):
        found = [Job(path, out_folder)]
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises where it may not look)
            found = list(_walk(path, out_folder, out_folder, recursive))
        for job in found:
            beside = _BESIDE if _same(job.source.parent, job.target) else ""
            target = job.target / _name(job.source.stem, beside + suffix)
            source = os.path.join(os.path.realpath(job.source.parent), job.source.name)  # noqa: PTH118
            wishes.setdefault(source, replace(job, target=target))
    taken = {identity(job.source) for job in wishes.values()}
    wished = {identity(job.target) for job in wishes.values()}
    targets = {}
    for job in sorted(
        wishes.values(), key=lambda job: (job.skipped, job.source.suffix.lower() != suffix)
    ):
        others = (name for name in _other_names(job) if identity(name) not in wished)
        target = next(t for t in itertools.chain([job.target], others) if identity(t) not in taken)
        taken.add(identity(target))
        targets[job] = target
    return [replace(job, target=targets[job]) for job in wishes.values()]


def _walk(folder: Path, mirror: Path, out_folder: Path, recursive: bool) -> Iterator[Job]:
    """Yield jobs whose target is, as yet, only a folder."""
    try:
        files, subfolders, _ = found = listing(folder)
    except FileError as error:
        yield Job(folder, mirror, str(error))
        return
    stems = {file.stem for file in files} if _same(folder, mirror) else set()
    stems |= {_shortened(stem) for stem in stems}
    for file in files:
        earlier = re.fullmatch(rf"(.*){_BESIDE}(-\w+){{0,2}}", file.stem)
        if not (earlier and earlier[1] in stems):
            yield Job(file, mirror)
    for file, problem in found.unopened().items():
        yield Job(file, mirror, problem, skipped=True)
    for subfolder in subfolders if recursive else ():
        if not _same(subfolder, out_folder):
            yield from _walk(subfolder, mirror / subfolder.name, out_folder, recursive)


def _other_names(job: Job) -> Iterator[Path]:
    kind = job.source.suffix.lower().replace(".", "-")[:12]
    for count in itertools.chain([""], (f"-{number}" for number in itertools.count(2))):
        yield job.target.with_name(_name(job.target.stem, kind + count + job.target.suffix))


def _name(stem: str, ending: str) -> str:
    fits = len(os.fsencode(stem + ending)) <= _LONGEST_NAME
    return (stem if fits else _shortened(stem)) + ending


def _shortened(stem: str) -> str:
    """The stem's start, and a checksum of all of it that keeps similar names apart."""
    whole = os.fsencode(stem)
    return f"{whole[:200].decode(errors='ignore')}~{zlib.crc32(whole):08x}"


def identity(path: Path) -> str:
    """Equal for two paths that any kind of disk could take as one file."""
    return unicodedata.normalize("NFD", os.path.realpath(path)).casefold()


def _same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False
