"""Enlarging many files: working through them on all cores."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from wdview.core.catalog.setting_warnings import warnings_about
from wdview.core.catalog.settings import Settings
from wdview.core.parallel import Cancel, Cancelled, Progress, check, cores
from wdview.files.batch.naming import Job, identity
from wdview.files.errors import FileError, failure, printable
from wdview.files.picture import Picture
from wdview.files.pixel_art.delivery import Delivery, plan
from wdview.files.pixel_art.prepare import Preparation, prepare
from wdview.files.pixel_art.sidecars import find_sidecar
from wdview.files.readers.read import read_picture
from wdview.files.writers.atomic import EXISTS
from wdview.files.writers.output import DEFAULTS, SaveOptions

# Works out a job's files from the picture as it was read.
Deliver = Callable[[Picture, Job], Delivery]

Remedy = Literal["overwrite", "allow_loss", "settings"]

_MOST_NAMED = 10  # a camera's folder may hold a raw file beside each of a thousand photos
_LARGE_PIXELS = 4_000_000  # from here on a result is worth threads of its own


@dataclass(frozen=True)
class Failure:
    """`reason` names the file. `remedy` is the argument of `run_batch` to change, if any."""

    job: Job
    reason: str
    remedy: Remedy | None = None


@dataclass(frozen=True)
class Summary:
    """What became of the jobs, each list in their order. `notes` include accepted losses."""

    done: tuple[Job, ...] = ()
    failed: tuple[Failure, ...] = ()
    cancelled: tuple[Job, ...] = ()
    notes: tuple[tuple[Job, str], ...] = ()
    skipped: tuple[Job, ...] = ()
    written: tuple[Path, ...] = ()  # a job may write numbered frames, or an atlas too

    @property
    def headline(self) -> str:
        total = len(self.done) + len(self.failed) + len(self.cancelled) + len(self.skipped)
        parts = [f"Enlarged {len(self.done)} of {total} {'file' if total == 1 else 'files'}"]
        if self.failed:
            parts.append(f"{len(self.failed)} failed")
        if self.skipped:
            parts.append(f"{len(self.skipped)} skipped")
        if self.cancelled:
            parts.append(f"{len(self.cancelled)} cancelled")
        return "; ".join(parts) + "."

    def failures(self) -> list[str]:
        """A line for each failure, with its folder if the inputs came from several."""
        folders = {job.source.parent for job in (*self.done, *(f.job for f in self.failed))}
        return [
            f"{printable(str(failed.job.source.parent))}: {failed.reason}"
            if len(folders) > 1
            else failed.reason
            for failed in self.failed
        ]

    def skips(self) -> list[str]:
        """A line for each of the first few skipped files, and a count of the rest."""
        lines = [f"Skipped. {job.problem}" for job in self.skipped[:_MOST_NAMED]]
        more = len(self.skipped) - _MOST_NAMED
        return [*lines, f"{more} more were skipped."] if more > 0 else lines

    def __str__(self) -> str:
        """Plain text: the headline, then a line for each failure and each note."""
        notes = (f"{printable(job.source.name)}: {note}" for job, note in self.notes)
        return "\n".join([self.headline, *self.failures(), *self.skips(), *notes])


def run_batch(
    jobs: Sequence[Job],
    settings: Settings,
    preparation: Preparation,
    *,
    overwrite: bool = False,
    allow_loss: bool = False,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    options: SaveOptions = DEFAULTS,
    deliver: Deliver | None = None,
) -> Summary:
    """Do every job that can be done, making folders as needed.

    `deliver` takes the place of `settings` and `preparation`, where each file needs its own.
    `progress` is called from worker threads, one at a time. After a cancel this still returns:
    finished files stay, and the summary lists the rest.
    """
    stop = cancel or Cancel()
    shares, total, lock = [0.0] * len(jobs), 0.0, threading.Lock()

    owners = {identity(path): job for job in jobs for path in (job.source, job.target)}

    def work(number: int) -> Summary:
        def report(share: float) -> None:
            nonlocal total
            with lock:
                total += share - shares[number]
                shares[number] = share
                if progress:
                    progress(min(total / len(jobs), 1.0))

        job = jobs[number]
        try:
            outcome = enlarge(job, report)
        except Cancelled:
            return Summary(cancelled=(job,))
        except FileError as error:
            outcome = _failed(job, str(error))
        except Exception as error:  # whatever one file does, it must not stop the rest
            text = str(error) or type(error).__name__
            cause = error if isinstance(error, MemoryError) else text[0].lower() + text[1:]
            reason = str(failure("enlarge", job.source.name, cause))
            outcome = _failed(job, reason, "settings" if isinstance(error, ValueError) else None)
        report(1.0)
        return outcome

    def enlarge(job: Job, report: Progress) -> Summary:
        check(stop)
        if job.skipped:
            return Summary(skipped=(job,))
        if job.problem:
            return _failed(job, job.problem)
        raw = read_picture(job.source, cancel=stop)
        files = deliver(raw, job) if deliver else _delivery(raw, job, settings, preparation)
        for path in files.paths:
            if path != job.target and owners.setdefault(identity(path), job) is not job:
                cause = "another of these files has that name, or is saved under it"
                raise failure("save", path.name, cause)
            if not overwrite and os.path.isfile(path):  # noqa: PTH113 (never raises)
                return _failed(job, str(failure("save", path.name, EXISTS)), "overwrite")
        warnings = warnings_about(files.settings, files.parts[0].picture.size)
        lost = files.losses(options=options)
        if lost and not allow_loss:
            reason = f"{printable(job.target.name)} was not saved, as something would be lost."
            return _failed(job, " ".join([reason, *lost]), "allow_loss")
        make_folder(job.target.parent)
        width, height = files.size
        files.write(
            options=options,
            overwrite=overwrite,
            progress=report,
            cancel=stop,
            threads=None if len(jobs) < cores() or width * height > _LARGE_PIXELS else 1,
        )
        notes = tuple((job, note) for note in (*raw.notes, *files.notes, *warnings, *lost))
        return Summary((job,), notes=notes, written=tuple(files.paths))

    with ThreadPoolExecutor(cores(), "wdview-batch") as pool:
        try:
            futures = [pool.submit(work, number) for number in range(len(jobs))]
            while wait(futures, timeout=0.2).not_done:
                pass  # waking up lets Ctrl+C through on Windows
            outcomes = [future.result() for future in futures]
        except BaseException:  # Ctrl+C: let the workers remove their temporary files
            stop.set()
            raise
    return Summary(
        tuple(job for outcome in outcomes for job in outcome.done),
        tuple(failed for outcome in outcomes for failed in outcome.failed),
        tuple(job for outcome in outcomes for job in outcome.cancelled),
        tuple(note for outcome in outcomes for note in outcome.notes),
        tuple(job for outcome in outcomes for job in outcome.skipped),
        tuple(path for outcome in outcomes for path in outcome.written),
    )


def _delivery(raw: Picture, job: Job, settings: Settings, preparation: Preparation) -> Delivery:
    picture, atlas = prepare(raw, preparation, strict=True), None
    if settings.sheet is not None and settings.sheet.boxes:  # they fit only their own picture
        found = find_sidecar(job.source, picture.size)
        settings, atlas = settings.but(sheet=found and found.sheet), found.atlas if found else None
    return plan(picture, settings, job.target, atlas=atlas)


def make_folder(folder: Path) -> None:
    """Make a folder and its parents, if need be. Raises `FileError`."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = "a file has that name" if isinstance(error, FileExistsError) else error
        raise failure("make the folder", folder.name, cause) from error


def _failed(job: Job, reason: str, remedy: Remedy | None = None) -> Summary:
    return Summary(failed=(Failure(job, reason, remedy),))
