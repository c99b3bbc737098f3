"""``wdview upscale``: enlarge files and folders without a window."""

from __future__ import annotations

import argparse
import contextlib
import dataclasses
import os
import re
import signal
import sys
import threading
from collections.abc import Iterator
from pathlib import Path

from wdview.cli.parameter_flags import add_parameter_flags, parameter_values
from wdview.cli.streams import STANDARD, Streams
from wdview.core.catalog.parsing import (
    completed_size,
    parse_number,
    parse_open_size,
    parse_scale,
    parse_size,
)
from wdview.core.catalog.settings import ALIGNMENTS, ALPHA_MODES, BORDERS, Settings
from wdview.core.geometry import Rect
from wdview.core.parallel import Cancel, Progress
from wdview.core.sheets import Sheet
from wdview.files.batch.folders import listing
from wdview.files.batch.naming import Job, plan
from wdview.files.batch.run import Adapt, Summary, run_batch
from wdview.files.errors import FileError, printable
from wdview.files.picture import Picture
from wdview.files.pixel_art.detection import detect
from wdview.files.pixel_art.prepare import Preparation, with_square_pixels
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

    add = parser.add_argument_group("pixel art").add_argument
    add("--cell", metavar="WxH|auto", help="enlarge each cell of a sprite sheet on its own")
    add("--margin", metavar="N", help="source pixels around the cells (default: 0)")
    add("--spacing", metavar="N", help="source pixels between the cells (default: 0)")
    add("--fill-gutters", action="store_true", help="fill both with the cells' edge pixels")
    add("--key", metavar="COLOUR", help="make this colour clear: magenta, ff00ff or 255,0,255")
    add("--true-pixels", action="store_true", help="first undo an enlargement by whole pixels")
    add(
        "--pixel-ratio",
        action="store_true",
        help="stretch further, to make the file's non-square pixels square",
    )


def run(args: argparse.Namespace) -> int:
    with Streams() as streams:
        return _run(args, streams)


def _run(args: argparse.Namespace, streams: Streams) -> int:
    settings = _settings(args)
    preparation = Preparation(None if args.key is None else _colour(args.key), args.true_pixels)
    region = None if args.region is None else _region(args.region)
    quality = None if args.quality is None else _whole(args.quality, "The quality")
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
    with _cancel_on_signal() as cancel, _progress_bar(args.quiet) as progress:
        summary = run_batch(
            jobs,
            settings,
            preparation,
            overwrite=args.overwrite,
            allow_loss=args.allow_loss,
            progress=progress,
            cancel=cancel,
            region=region,
            options=options,
            adapt=_adapter(args),
        )
    if single and summary.failed and summary.failed[0].remedy == "settings":
        raise ValueError(summary.failed[0].reason)
    if args.output == STANDARD and summary.done:
        streams.send(summary.done[0].target)
    _report(summary, args, headline=not single)
    if summary.cancelled:
        raise KeyboardInterrupt
    return 1 if summary.failed or not summary.done else 0


def _settings(args: argparse.Namespace) -> Settings:
    if args.cell is None and (args.margin or args.spacing or args.fill_gutters):
        raise ValueError("--margin, --spacing and --fill-gutters need --cell.")
    if args.cell == "auto" and (args.margin or args.spacing):
        raise ValueError("--cell auto finds the margin and spacing itself; or give --cell WxH.")
    if args.pixel_ratio and args.size is not None:
        raise ValueError("--pixel-ratio changes the scale, so it cannot go with --size.")
    sheet = None
    if args.cell is not None:
        # With auto, each file's own grid takes this one's place.
        text = "1x1" if args.cell == "auto" else re.sub(r"^(\d+)$", r"\1x\1", args.cell)
        gutters = (
            _whole(args.margin or "0", "The margin"),
            _whole(args.spacing or "0", "The spacing"),
        )
        sheet = Sheet(parse_size(text, "The cell size"), *gutters, args.fill_gutters)
    borders = [side.strip().lower() for side in args.border.split(",")]
    return Settings.of(
        method="wd-weno" if args.method is None else args.method,
        scale=parse_scale("4" if args.scale is None else args.scale),
        size=size if (size := _size(args)) and all(size) else None,
        align=args.align,
        border=borders[0] if len(borders) == 1 else borders,
        alpha=args.alpha,
        sheet=sheet,
        **parameter_values(args),
    )


def _size(args: argparse.Namespace) -> tuple[int | None, int | None] | None:
    return None if args.size is None else parse_open_size(args.size)


def _whole(text: str, what: str) -> int:
    number = parse_number(text, what)
    if not number.is_integer():
        raise ValueError(f"{what} must be a whole number, not “{text}”.")
    return int(number)


def _region(text: str) -> Rect:
    parts = [_whole(part, "Each part of the region") for part in text.split(",")]
    if len(parts) != 4 or min(parts) < 0 or 0 in parts[2:]:
        raise ValueError(f"The region must be X,Y,W,H such as 0,0,640,480, not “{text}”.")
    x, y, width, height = parts
    return Rect(x, y, x + width, y + height)


def _colour(text: str) -> tuple[int, int, int]:
    from PIL import ImageColor

    for form in ("{}", "#{}", "rgb({})"):
        with contextlib.suppress(ValueError):
            red, green, blue, *_ = ImageColor.getrgb(form.format(text.strip()))
            return red, green, blue
    raise ValueError(f"The key must be a colour such as magenta or ff00ff, not “{text}”.")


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


def _adapter(args: argparse.Namespace) -> Adapt:
    def adapt(picture: Picture, settings: Settings) -> tuple[Settings, list[str]]:
        notes = []
        if size := _size(args):
            settings = settings.but(size=completed_size(size, picture.size, settings.align))
        if args.pixel_ratio:
            settings = with_square_pixels(settings, picture)
        if args.cell == "auto":
            if sheet := detect(picture).sheet:
                sheet = dataclasses.replace(sheet, fill_gutters=args.fill_gutters)
                cell = f"{sheet.cell[0]}×{sheet.cell[1]}"
                notes.append(f"Cells of {cell}, margin {sheet.margin}, spacing {sheet.spacing}.")
            else:
                notes.append("No grid is evident, so it was enlarged as one picture.")
            settings = settings.but(sheet=sheet)
        return settings, notes

    return adapt


def _has_subfolders(folders: list[Path], out: Path) -> bool:
    for folder in folders:
        with contextlib.suppress(FileError):  # its job will say why
            if any(
                os.path.realpath(sub) != os.path.realpath(out) for sub in listing(folder).subfolders
            ):
                return True
    return False


@contextlib.contextmanager
def _cancel_on_signal() -> Iterator[Cancel]:
    """Turn Ctrl+C and `kill` into a cancel, which cleans up. A second one ends the process."""
    cancel = Cancel()

    def stop(number: int, _: object) -> None:
        signal.signal(number, signal.SIG_DFL)
        cancel.set()

    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in signal.SIGINT, signal.SIGTERM:
                stack.callback(signal.signal, number, signal.signal(number, stop))
        yield cancel


@contextlib.contextmanager
def _progress_bar(quiet: bool) -> Iterator[Progress | None]:
    if quiet or not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    layout = "{percentage:3.0f}% |{bar}| {elapsed}, {remaining} left"
    with tqdm(total=1.0, bar_format=layout, leave=False) as bar:

        def advance(share: float) -> None:
            bar.update(share - bar.n)

        yield advance


def _report(summary: Summary, args: argparse.Namespace, *, headline: bool) -> None:
    """The files that were written go to standard output, and all else to standard error."""
    if not args.quiet:
        for job in () if args.output == STANDARD else summary.done:
            print(printable(str(job.target)))
        for job, note in summary.notes:
            _say(f"{printable(job.source.name)}: {note}")
    for line in *summary.failures(), *summary.skips():
        _say(line)
    for remedy, advice in _REMEDIES.items():
        if any(failed.remedy == remedy for failed in summary.failed):
            _say(advice)
    if headline and not args.quiet:
        _say(
            f"{summary.headline} Subfolders were included." if args.recursive else summary.headline
        )


def _say(message: str) -> None:
    print(f"wdview: {message}", file=sys.stderr)
