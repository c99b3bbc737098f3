"""``wdview upscale``: enlarge files and folders without a window."""

from __future__ import annotations

import argparse
import contextlib
import os
import sys
from dataclasses import replace
from pathlib import Path

from wdview.cli.parameter_flags import add_parameter_flags, parameter_values
from wdview.cli.pixel_art_flags import PixelArtFlags, add_pixel_art_flags, parse_whole
from wdview.cli.progress import cancel_on_signal, progress_bar
from wdview.cli.streams import STANDARD, Streams
from wdview.core.catalog.parsing import (
    completed_size,
    parse_open_size,
    parse_scale,
)
from wdview.core.catalog.settings import ALIGNMENTS, ALPHA_MODES, BORDERS, Settings
from wdview.core.geometry import Rect
from wdview.files.batch.folders import listing
from wdview.files.batch.naming import Job, plan
from wdview.files.batch.run import Deliver, Summary, run_batch
from wdview.files.errors import FileError, printable
from wdview.files.picture import Picture
from wdview.files.pixel_art import delivery
from wdview.files.pixel_art.delivery import Delivery
from wdview.files.pixel_art.prepare import with_square_pixels
from wdview.files.writers.formats import ALL_FORMATS, SVG, check_quality, format_for
from wdview.files.writers.output import SaveOptions

_TRACED = "wd-weno-crisp"
_REMEDIES = {
    "overwrite": "Add --overwrite to replace files that exist.",
    "allow_loss": "Add --allow-loss to accept the loss, or choose another format.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s IN [IN ...] -o OUT [options]"
    parser.epilog = "Write a name that starts with a dash as ./-name.png."
    parser.add_argument(
        "inputs", nargs="+", metavar="IN", help="images, folders of them, or - for standard input"
    )
    add = parser.add_argument_group("output").add_argument
    add(
        "-o",
        "--output",
        required=True,
        metavar="OUT",
        help="a file, whose suffix sets the format; a folder; or - for standard output",
    )
    formats = ", ".join(row.suffixes[0][1:] for row in ALL_FORMATS)
    add("--format", help=f"in an output folder or on standard output: {formats} (default: png)")
    add(
        "--quality",
        metavar="N",
        help="of a JPEG (default: 95) or WebP (default: lossless), 1 to 100",
    )
    add("--keep-location", action="store_true", help="keep where a photo was taken")
    add("--recursive", action="store_true", help="enter subfolders, and mirror them in OUT")
    add("--overwrite", action="store_true", help="replace files that exist")
    add("--allow-loss", action="store_true", help="save even if the format cannot hold it all")
    add("--region", metavar="X,Y,W,H", help="save only this part, in result pixels")
    add("-q", "--quiet", action="store_true", help="print only failures")

    group = parser.add_argument_group("enlargement")
    add = group.add_mutually_exclusive_group().add_argument
    add("--scale", metavar="S", help="from 1 to 64, or one for each axis, as 4x8 (default: 4)")
    add(
        "--size",
        metavar="WxH",
        help="the result's exact size; with 64x or x64 the other side follows",
    )
    add = group.add_argument
    add("--method", help="see `wdview methods` (default: wd-weno; an SVG holds Crisp's curves)")
    add(
        "--align",
        choices=ALIGNMENTS,
        default="pixels",
        help="match the pixels' areas (default), or the corner pixels' centres",
    )
    add(
        "--border",
        default="edge",
        metavar="B[,B]",
        help=f"what lies outside, for both axes or as X,Y: {', '.join(BORDERS)} (default: edge)",
    )
    add(
        "--alpha",
        choices=ALPHA_MODES,
        default="premultiplied",
        help="separate keeps the colour under clear pixels",
    )
    add_parameter_flags(parser)
    add_pixel_art_flags(parser)


def run(args: argparse.Namespace) -> int:
    with Streams() as streams:
        return _run(args, streams)


def _run(args: argparse.Namespace, streams: Streams) -> int:
    flags = PixelArtFlags.of(args)
    settings = _settings(args, flags)
    region = None if args.region is None else _region(args.region)
    quality = None if args.quality is None else parse_whole(args.quality, "The quality")
    options = SaveOptions(quality, args.keep_location)
    if args.inputs.count(STANDARD) > 1:
        raise ValueError("Standard input holds one picture, so - can be given only once.")
    inputs = [streams.input() if name == STANDARD else Path(name) for name in args.inputs]
    folders = [path for path in inputs if os.path.isdir(path)]  # noqa: PTH112 (never raises)
    single = _single_job(args, inputs, bool(folders), streams)
    if single:
        jobs = [single]
    else:
        jobs = plan(inputs, args.output, recursive=args.recursive, suffix=args.format)
    if not args.recursive and not args.quiet and _has_subfolders(folders, Path(args.output)):
        _say("Subfolders were not entered. Add --recursive to include them.")
    if not jobs:
        names = ", ".join(printable(str(folder)) for folder in folders)
        raise FileError(f"There are no images in {names}.")
    check_quality(to := format_for(jobs[0].target), quality)
    if to is SVG:
        if args.method is not None and settings.method != _TRACED:
            raise ValueError(f"An SVG holds Crisp's curves. Leave out --method, or give {_TRACED}.")
        settings = settings.but(method=_TRACED)
    with cancel_on_signal() as cancel, progress_bar(args.quiet) as progress:
        summary = run_batch(
            jobs,
            settings,
            flags.preparation,
            overwrite=args.overwrite,
            allow_loss=args.allow_loss,
            progress=progress,
            cancel=cancel,
            options=options,
            deliver=_deliverer(args, flags, settings, region),
        )
    if single and summary.failed and summary.failed[0].remedy == "settings":
        raise ValueError(summary.failed[0].reason)
    if args.output == STANDARD and summary.done:
        streams.send(summary.done[0].target)
    _report(summary, args, headline=not single)
    if summary.cancelled:
        raise KeyboardInterrupt
    return 1 if summary.failed or not summary.done else 0


def _settings(args: argparse.Namespace, flags: PixelArtFlags) -> Settings:
    borders = [side.strip().lower() for side in args.border.split(",")]
    return Settings.of(
        method="wd-weno" if args.method is None else args.method,
        scale=parse_scale("4" if args.scale is None else args.scale),
        size=size if (size := _size(args)) and all(size) else None,
        align=args.align,
        border=borders[0] if len(borders) == 1 else borders,
        alpha=args.alpha,
        sheet=flags.sheet if flags.row is None else None,
        **parameter_values(args),
    )


def _size(args: argparse.Namespace) -> tuple[int | None, int | None] | None:
    return None if args.size is None else parse_open_size(args.size)


def _region(text: str) -> Rect:
    parts = [parse_whole(part, "Each part of the region") for part in text.split(",")]
    if len(parts) != 4 or min(parts) < 0 or 0 in parts[2:]:
        raise ValueError(f"The region must be X,Y,W,H such as 0,0,640,480, not “{text}”.")
    x, y, width, height = parts
    return Rect(x, y, x + width, y + height)


def _single_job(
    args: argparse.Namespace, inputs: list[Path], has_folder: bool, streams: Streams
) -> Job | None:
    """The job, if OUT names a file; None if it names a folder."""
    out = Path(args.output)
    if not args.output:
        raise ValueError("-o needs the name of a file or folder.")
    several = has_folder or len(inputs) > 1
    is_folder = os.path.isdir(out) or args.output.endswith(("/", os.sep)) or not out.suffix  # noqa: PTH112
    try:
        wanted = format_for(f"*.{args.format.lstrip('.')}") if args.format else None
    except FileError:
        names = ", ".join(row.suffixes[0][1:] for row in ALL_FORMATS)
        raise ValueError(f"The format must be one of {names}, not “{args.format}”.") from None
    if args.output == STANDARD:
        if several:
            raise ValueError("Standard output holds one picture. For several, -o must be a folder.")
        if args.frames == "numbered":
            raise ValueError(
                "Standard output holds one picture, so it cannot take numbered frames."
            )
        return Job(inputs[0], streams.output(wanted.suffixes[0] if wanted else ".png"))
    if is_folder:
        return None
    try:
        named = format_for(out)
    except FileError as error:
        if several:  # a folder with a dot in its name
            return None
        raise ValueError(str(error)) from error
    if several:
        raise ValueError(
            f"For several inputs -o must be a folder, not the file {printable(out.name)}."
        )
    if wanted not in (None, named):
        raise ValueError(f"--format {args.format} does not match the name {printable(out.name)}.")
    return Job(inputs[0], out)


def _deliverer(
    args: argparse.Namespace, flags: PixelArtFlags, settings: Settings, region: Rect | None
) -> Deliver:
    def deliver(raw: Picture, job: Job) -> Delivery:
        art = flags.apply(raw, job.source)
        own = settings.but(sheet=art.sheet)
        if size := _size(args):
            own = own.but(size=completed_size(size, art.picture.size, own.align))
        if args.pixel_ratio:
            own = with_square_pixels(own, art.picture)
        files = delivery.plan(
            art.picture,
            own,
            job.target,
            frames=flags.frames,
            columns=flags.columns,
            region=region,
            atlas=art.atlas,
        )
        if files.atlas and args.output == STANDARD:
            note = "Standard output holds only the picture, so its atlas was left out."
            files = replace(files, atlas=None, notes=(*files.notes, note))
        return replace(files, notes=(*art.notes, *files.notes))

    return deliver


def _has_subfolders(folders: list[Path], out: Path) -> bool:
    for folder in folders:
        with contextlib.suppress(FileError):  # its job will say why
            if any(
                os.path.realpath(sub) != os.path.realpath(out) for sub in listing(folder).subfolders
            ):
                return True
    return False


def _report(summary: Summary, args: argparse.Namespace, *, headline: bool) -> None:
    """The files that were written go to standard output, and all else to standard error."""
    if not args.quiet:
        for path in () if args.output == STANDARD else summary.written:
            print(printable(str(path)))
        for job, note in summary.notes:
            _say(f"{printable(job.source.name)}: {note}")
    for line in summary.failures():
        _say(line)
    for remedy, advice in _REMEDIES.items():
        if any(failed.remedy == remedy for failed in summary.failed):
            _say(advice)
    for line in summary.skips():
        _say(line)
    if headline and not args.quiet:
        _say(
            f"{summary.headline} Subfolders were included." if args.recursive else summary.headline
        )


def _say(message: str) -> None:
    print(f"wdview: {message}", file=sys.stderr)
