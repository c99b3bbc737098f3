"""``wdview [IMAGE ...]``: check that a window can open here, and launch it."""

import argparse
import ctypes
import gc
import importlib.util
import os
import re
import sys
from pathlib import Path

# Debian's and Ubuntu's names for the libraries that Qt links to and its wheel does not hold.
APT_PACKAGES = (
    *("libegl1", "libgl1", "libglib2.0-0", "libdbus-1-3", "libfontconfig1", "libfreetype6"),
    *("libx11-6", "libxkbcommon0", "libxkbcommon-x11-0", "libx11-xcb1", "libxcb1"),
    *("libxcb-cursor0", "libxcb-icccm4", "libxcb-keysyms1", "libxcb-image0", "libxcb-randr0"),
    *("libxcb-render0", "libxcb-render-util0", "libxcb-shape0", "libxcb-shm0", "libxcb-sync1"),
    *("libxcb-util1", "libxcb-xfixes0", "libxcb-xkb1", "libwayland-client0", "libwayland-cursor0"),
)


def run(arguments: argparse.Namespace) -> int:
    if sys.platform == "linux" and (problem := _problem()):
        print(f"wdview: {problem}", file=sys.stderr)
        return 1
    gc.disable()  # importing leaves no garbage, and the window collects for itself
    from wdview.gui import app

    return app.run([Path(image) for image in arguments.images])


def _problem() -> str | None:
    """Say what is missing. Qt itself would abort, with no word of which library it is."""
    chosen = os.environ.get("QT_QPA_PLATFORM", "")
    if not (chosen or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        return "There is no display to open a window on. `wdview upscale` works without one."
    spec = importlib.util.find_spec("PySide6")
    if spec is None or spec.origin is None:
        return "The window needs PySide6-Essentials, which is not installed."
    plugins = Path(spec.origin).parent / "Qt" / "plugins" / "platforms"
    wanted = chosen.split(";")[0].split(":")[0] or (
        "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    )
    for plugin in sorted(plugins.glob(f"libq{wanted}*.so"))[:1]:
        try:
            ctypes.CDLL(str(plugin))
        except OSError as error:
            return advice(str(error))
    return None


def advice(loader_error: str) -> str:
    """Turn the loader's error into a sentence that names the package to install."""
    match = re.match(r"(lib[\w.+-]+?)\.so\.(\d+): cannot open", loader_error)
    if match is None:
        return f"Qt cannot start: {loader_error}"
    name, version = match.groups()
    packages = [
        p for p in APT_PACKAGES if re.sub("-", "", p) == re.sub("-", "", name.lower() + version)
    ]
    return (
        f"Qt needs the system library {name}.so.{version}. On Debian or Ubuntu, install it with: "
        f"sudo apt install {' '.join(packages or APT_PACKAGES)}"
    )
