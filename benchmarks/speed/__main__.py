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

from common import PHOTO

PARTS = "kernels", "machine", "window", "launching"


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
                importlib.import_module(part).run()
        finally:
            server.terminate()


main()
