"""Every speed figure, as a ratio to its peer in the same run: ``python benchmarks/speed``.

It needs the ``bench`` extra, the public test images, and Xvfb for the window. Name parts to run
only those. Run it with nothing else on the machine.
"""

import argparse
import importlib
import os
import shutil
import subprocess
import sys
import tempfile

import psutil
from common import PHOTO, row

PARTS = "kernels", "fitted", "machine", "window", "launching"


def report_stolen(part: str, before: tuple[float, ...]) -> None:
    """On a virtual machine, other guests take time from ours. Over a few per cent, run again."""
    if hasattr(now := psutil.cpu_times(), "steal"):
        spent = type(now)(*(b - a for a, b in zip(before, now, strict=True)))
        share = spent.steal / (spent.user + spent.system + spent.steal)
        row(f"*Time that the host took away during `{part}`*", f"{100 * share:.0f} %")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parts = parser.parse_args().parts or PARTS
    if not set(parts) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    if not PHOTO.exists() or not shutil.which("Xvfb"):
        sys.exit(f"This needs Xvfb and {PHOTO}.")
    command = [
        "Xvfb",
        "-displayfd",
        "1",
        "-screen",
        "0",
        "1920x1080x24",
        "-nolisten",
        "tcp",
        "-noreset",
    ]
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server,
    ):
        os.environ |= {"DISPLAY": f":{int(server.stdout.readline())}", "QT_QPA_PLATFORM": "xcb"}
        os.environ["WDVIEW_CONFIG_DIR"] = folder
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program is byte-compiled
        print("| What | Measured | Target |\n|---|---|---|", flush=True)
        try:
            for part in parts:
                before = psutil.cpu_times()
                importlib.import_module(part).run()
                report_stolen(part, before)
        finally:
            server.terminate()


main()
