"""Seeded damage to the specimens. Every outcome must be a sound picture or one clear sentence.

The tests run a few rounds of each. For a longer run:

    python -m tests.files.fuzzing --rounds 20000 --seed 1 [NAME ...]

A failure names the specimen, the seed and the round; `mutated` gives its bytes again.
"""

import argparse
import contextlib
import faulthandler
import io
import random
import re
import sys
import tempfile
import tracemalloc
import warnings
import zlib
from functools import cache
from pathlib import Path
from unittest import mock

import numpy as np

from tests.files import making
from tests.files.specimens import specimens
from wdview.files.colour import display_transform
from wdview.files.errors import FileError
from wdview.files.readers.read import decode_picture
from wdview.files.writers.export import encode_png

SENTENCE = r"Cannot open bad\.img: [^\x00-\x1f]*[^.]\."
# With the limit on pixels this low, whatever needs much memory has got past a check.
MOST_PIXELS, MOST_BYTES = 100_000, 40_000_000
MOST_SECONDS = 20  # for one file, in the longer run
_TELLING = (b"\0", b"\1", b"\x7f", b"\x80", b"\xff", b"\0\0", b"\xff\xff", b"\xff\xff\xff\x7f")


@cache
def seeds():
    """The specimens, and files that reach the corners of the parsers that we wrote."""
    indexed, colours = making.noise(1)[..., :1] % 5, making.PALETTE
    entries = b"".join(b"\0\0" + bytes(colour) for colour in colours)
    palette = 0x2019, np.array([len(colours), 0, len(colours) - 1, 0, 0], "<u4").tobytes() + entries
    layers = [making.ase_layer(kind=1), making.ase_layer(level=1, mode=3, opacity=128)]
    linked = 0x2005, b"\1\0" + bytes(4) + b"\xff\1\0" + bytes(9)
    cel = making.ase_cel(1, indexed, at=(-2, 1))
    tiles = np.array([0, 2, 2, 0x20002, 0, 0, 0, 0], "<u4").tobytes() + bytes(2)
    packed = zlib.compress(making.noise(4, shape=(4, 2)).tobytes())
    tileset = 0x2023, tiles + len(packed).to_bytes(4, "little") + packed
    masks = np.array([0x1FFFFFFF, 1 << 31, 1 << 30, 1 << 29], "<u4").tobytes()
    tilemap = bytes(6) + b"\xff\3\0" + bytes(7) + b"\2\0\1\0\x20\0" + masks + bytes(10)
    tilemap += zlib.compress(np.array([1, 1 << 31 | 1], "<u4").tobytes())
    tags = (
        (b"gAMA", (100_000).to_bytes(4)),
        (
            b"cHRM",
            np.array([31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000], ">u4").tobytes(),
        ),
    )
    return specimens() | {
        "groups.aseprite": making.ase_file(
            (13, 9), [[palette, *layers, cel], [linked]], depth=8, flags=3
        ),
        "tiles.aseprite": making.ase_file(
            (4, 2), [[tileset, making.ase_layer(kind=2), (0x2005, tilemap)]]
        ),
        "settings.png": encode_png(making.walker(stored_settings=making.TWICE, png_tags=tags)),
    }


def mutated(name, seed, number):
    chance, data = random.Random(f"{name} {seed} {number}"), bytearray(seeds()[name])
    for _ in range(chance.randint(1, 4)):
        reach = min(len(data), chance.choice([32, 256, len(data), len(data)])) or 1
        at = chance.randrange(reach)
        match chance.randrange(8):
            case 0:
                del data[at : at + chance.choice([1, 4, len(data)])]
            case 1:  # a piece of itself, which may be a whole chunk
                start = chance.randrange(len(data) + 1)
                data[at:at] = data[start : start + chance.randint(1, 64)]
            case 2 | 3:
                data[at : at + 1] = bytes(b ^ 1 << chance.randrange(8) for b in data[at : at + 1])
            case _:
                new = chance.choice([*_TELLING, chance.randbytes(1), chance.randbytes(2)])
                data[at : at + len(new)] = new
    return bytes(_with_good_checksums(data) if data.startswith(b"\x89PNG") else data)


def _with_good_checksums(data):
    """Let a PNG's damage get past the checksums, and so into the parser."""
    at = 8
    while (end := at + 8 + int.from_bytes(data[at : at + 4])) < len(data) - 3:
        data[end : end + 4] = zlib.crc32(data[at + 4 : end]).to_bytes(4)
        at = end + 4
    return data


@contextlib.contextmanager
def _as_in_the_program():
    """But with a low limit, and with numpy's warnings as errors. Gives what gets printed."""
    with (
        mock.patch("wdview.files.limits.MAX_PIXELS", MOST_PIXELS),
        contextlib.redirect_stdout(io.StringIO()) as printed,
        warnings.catch_warnings(action="error"),
    ):
        warnings.filterwarnings("ignore", module=r"PIL\.")
        yield printed


def opens(data):
    """Check the outcome, and say whether it was a picture."""
    tracemalloc.start()
    try:
        with _as_in_the_program() as printed:
            picture = decode_picture(data, "bad.img")
    except FileError as error:
        assert re.fullmatch(SENTENCE, str(error)), error
        assert not isinstance(error.__cause__, MemoryError | Warning | NameError), error.__cause__
        return False
    finally:
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < MOST_BYTES, f"{peak:,} bytes"
        assert not printed.getvalue()
    ((shape, dtype),) = {(frame.shape, frame.dtype) for frame in picture.frames}
    assert len(shape) == 3 and min(shape) > 0 and shape[2] <= 4
    assert dtype in (np.uint8, np.uint16, np.float32)
    assert all(frame.flags.c_contiguous and np.isfinite(frame).all() for frame in picture.frames)
    assert all(note.isprintable() for note in picture.notes)
    if to_screen := display_transform(picture):
        assert to_screen(np.zeros((1, 1, shape[2]), np.uint8)).dtype == np.uint8
    return True


def fuzz(name, seed, rounds, before=lambda data: None):
    """Return how many of the damaged files still opened."""
    decode_picture(seeds()[name], name)  # so that importing its codec does not count as memory
    opened = 0
    for number in range(rounds):
        before(data := mutated(name, seed, number))
        try:
            opened += opens(data)
        except Exception as error:
            error.add_note(f"In mutated({name!r}, {seed}, {number})")
            raise
    return opened


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME", help="specimens; all by default")
    parser.add_argument("--rounds", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    faulthandler.enable()
    failed = False
    # A crash or a hang ends the run at once, and leaves the file that caused it.
    latest = Path(tempfile.mkdtemp(prefix="wdview-fuzzing-")) / "latest"
    print(f"The file being read is kept as {latest}")

    def before(data):
        latest.write_bytes(data)
        faulthandler.dump_traceback_later(MOST_SECONDS, exit=True)

    for name in arguments.names or seeds():
        print(name, end=": ", flush=True)
        try:
            print(fuzz(name, arguments.seed, arguments.rounds, before), "opened")
        except Exception as error:
            failed = True
            print("FAILED", repr(error), *getattr(error, "__notes__", ()))
    faulthandler.cancel_dump_traceback_later()
    latest.unlink()
    latest.parent.rmdir()
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
