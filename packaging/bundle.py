"""Build the app that needs no Python, as a folder and an archive: ``python3 run.py bundle``."""

import argparse
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import wdview

HERE = Path(__file__).resolve().parent
PROJECT = HERE.parent
DIST = PROJECT / "dist"
DESKTOP_FILES = {
    "applications": HERE / "linux" / "wdview.desktop",
    "metainfo": next((HERE / "linux").glob("*.metainfo.xml")),
    "icons/hicolor/scalable/apps": PROJECT / "resources" / "icons" / "wdview.svg",
    "icons/hicolor/256x256/apps": PROJECT / "resources" / "icons" / "wdview.png",
}


def build() -> Path:
    folders = ["--distpath", str(DIST), "--workpath", str(PROJECT / "build")]
    options = ["--noconfirm", "--log-level=WARN", *folders]
    # -P: with the checkout on the path, this folder could pass for the `packaging` library.
    command = [sys.executable, "-P", "-m", "PyInstaller", *options, str(HERE / "wdview.spec")]
    subprocess.run(command, check=True)
    app = DIST / ("wdview.app" if sys.platform == "darwin" else "wdview")
    if sys.platform == "linux":
        for folder, file in DESKTOP_FILES.items():
            (app / "share" / folder).mkdir(parents=True)
            shutil.copy(file, app / "share" / folder)
    return app


def archive(app: Path) -> Path:
    """Tar keeps the links and permissions that Linux and macOS need."""
    name = f"wdview-{wdview.__version__}-{platform.system()}-{platform.machine()}".lower()
    kind = "zip" if sys.platform == "win32" else "gztar"
    return Path(shutil.make_archive(str(DIST / name), kind, DIST, app.name))


def report(path: Path) -> None:
    files = (file for file in (path, *path.rglob("*")) if file.is_file() and not file.is_symlink())
    print(f"{path}: {sum(file.stat().st_size for file in files) / 1e6:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-archive", action="store_true", help="make only the folder")
    arguments = parser.parse_args()
    app = build()
    report(app)
    if not arguments.no_archive:
        report(archive(app))


if __name__ == "__main__":
    main()
