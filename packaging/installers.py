"""Pack a built app for its system: a .deb and an archive, a Windows installer, or a .dmg.

bundle.py calls this. Run by itself, it also packs a Windows app on Linux.
"""

import argparse
import hashlib
import platform
import shutil
import subprocess
import sys
import tempfile
import textwrap
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from PIL import Image

import wdview
from wdview.cli.window import APT_PACKAGES
from wdview.files.readers.sniffing import FORMATS
from wdview.gui.model.comparison_file import SUFFIX as COMPARISON_SUFFIX

HERE = Path(__file__).resolve().parent
ICONS = HERE.parent / "resources" / "icons"
IDENTIFIER = "local.wdview.wdview"
METAINFO = HERE / "linux" / f"{IDENTIFIER}.metainfo.xml"
DESKTOP_FILES = {
    "applications/wdview.desktop": HERE / "linux" / "wdview.desktop",
    f"metainfo/{METAINFO.name}": METAINFO,
    "mime/packages/wdview.xml": HERE / "linux" / "wdview-types.xml",
    "icons/hicolor/scalable/apps/wdview.svg": ICONS / "wdview.svg",
    "icons/hicolor/256x256/apps/wdview.png": ICONS / "wdview.png",
}
# The app leaves out the decoder for HEIC.
IMAGE_SUFFIXES = [
    f".{suffix}" for name in FORMATS if name != "HEIC" for suffix in FORMATS[name].suffixes.split()
]


def make(app: Path, *, quick: bool = False) -> list[Path]:
    """Write the installers beside the app. `quick` gives up size for time."""
    with tempfile.TemporaryDirectory(dir=app.parent) as folder:
        if app.suffix == ".app":
            return [disk_image(app, Path(folder))]
        if (app / "wdview.exe").exists():
            return [windows_installer(app, Path(folder), quick)]
        packages = [debian_package(app, Path(folder), quick)] if shutil.which("dpkg-deb") else []
    return packages if quick else [*packages, archive(app)]


def missing_tool(system: str) -> str | None:
    if system == "win32" and not _makensis():
        return "The installer needs NSIS: `winget install NSIS.NSIS` or `apt install nsis`."
    return None


def size_of(path: Path) -> int:
    return sum(file.stat().st_size for file in (_files(path) if path.is_dir() else [path]))


def _files(folder: Path) -> list[Path]:
    return sorted(file for file in folder.rglob("*") if file.is_file() and not file.is_symlink())


def archive(app: Path) -> Path:
    name = f"wdview-{wdview.__version__}-linux-{platform.machine()}"
    return Path(shutil.make_archive(str(app.parent / name), "gztar", app.parent, app.name))


def debian_package(app: Path, root: Path, quick: bool) -> Path:
    home = root / "usr" / "lib" / "wdview"
    shutil.copytree(app, home, symlinks=True)
    (home / "share").rename(root / "usr" / "share")
    (root / "usr" / "bin").mkdir()
    (root / "usr" / "bin" / "wdview").symlink_to("../lib/wdview/wdview")
    for path in root, *root.rglob("*"):  # whatever the builder's umask
        if not path.is_symlink():
            path.chmod(0o755 if path.is_dir() or path == home / "wdview" else 0o644)

    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    about = ElementTree.parse(METAINFO)
    description = textwrap.wrap(" ".join(about.findtext("description/p").split()), 78)
    needed = f"libc6 (>= {platform.libc_ver()[1]})", "libstdc++6", "libgcc-s1", *APT_PACKAGES
    fields = {
        "Package": "wdview",
        "Version": wdview.__version__,
        "Architecture": architecture,
        "Maintainer": "wdview <wdview@localhost>",  # dpkg wants an address; the project has none
        "Installed-Size": size_of(root) // 1024,
        "Depends": ", ".join(needed),
        "Recommends": "fonts-dejavu-core, xdg-utils",
        "Section": "graphics",
        "Priority": "optional",
        "Description": "\n ".join([about.findtext("summary"), *description]),
    }
    sums = [
        f"{hashlib.md5(file.read_bytes()).hexdigest()}  {file.relative_to(root)}\n"
        for file in _files(root)
    ]
    (root / "DEBIAN").mkdir()
    (root / "DEBIAN").chmod(0o755)
    (root / "DEBIAN" / "md5sums").write_text("".join(sums), encoding="utf-8")
    control = "".join(f"{name}: {value}\n" for name, value in fields.items())
    (root / "DEBIAN" / "control").write_text(control, encoding="utf-8")

    package = app.parent / f"wdview_{wdview.__version__}_{architecture}.deb"
    packing = "-Znone" if quick else "-Zxz"
    command = "dpkg-deb", "--root-owner-group", packing, "--build", root, package
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return package


def windows_installer(app: Path, scratch: Path, quick: bool) -> Path:
    installer = app.parent / f"wdview-{wdview.__version__}-windows-setup.exe"
    with Image.open(ICONS / "wdview.png") as icon:
        icon.save(scratch / "wdview.ico")
    (scratch / "lists.nsh").write_text("\n".join(_nsis_lists(app)), encoding="utf-8-sig")
    values = {
        "VERSION": wdview.__version__,
        "APP": app.resolve(),
        "SCRATCH": scratch.resolve(),
        "OUTPUT": installer.resolve(),
        "KILOBYTES": size_of(app) // 1024,
        "COMPRESSOR": "zlib" if quick else "lzma",
        "COMPARISON": COMPARISON_SUFFIX,
    }
    defined = [f"-D{name}={value}" for name, value in values.items()]
    script = HERE / "windows" / "installer.nsi"
    subprocess.run([_makensis(), "-V2", "-WX", *defined, script], check=True)
    return installer


def _makensis() -> str | None:
    """Its installer for Windows leaves the PATH alone."""
    return shutil.which("makensis") or shutil.which("C:/Program Files (x86)/NSIS/makensis.exe")


def _nsis_lists(app: Path) -> Iterator[str]:
    """The uninstaller names each file, so that it can never take one of the user's."""
    yield "!macro RemoveFiles"
    for path in sorted(app.rglob("*"), reverse=True):  # a folder after what is in it
        name = "\\".join(path.relative_to(app).parts).replace("$", "$$")
        yield f'  {"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{name}"'
    yield "!macroend"
    yield "!macro EachImageSuffix action"
    yield from (f"  !insertmacro ${{action}} {suffix} wdview.image" for suffix in IMAGE_SUFFIXES)
    yield "!macroend"


def disk_image(app: Path, scratch: Path) -> Path:
    image = app.parent / f"wdview-{wdview.__version__}-macos-{platform.machine()}.dmg"
    subprocess.run(["ditto", app, scratch / app.name], check=True)  # it keeps the signature whole
    (scratch / "Applications").symlink_to("/Applications")
    options = "-volname", "wdview", "-fs", "HFS+", "-format", "ULMO", "-ov"
    subprocess.run(["hdiutil", "create", *options, "-srcfolder", scratch, image], check=True)
    return image


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("app", type=Path, help="dist/wdview, or dist/wdview.app")
    parser.add_argument("--quick", action="store_true", help="compress little")
    arguments = parser.parse_args()
    if (arguments.app / "wdview.exe").exists() and (advice := missing_tool("win32")):
        sys.exit(advice)
    print(*make(arguments.app, quick=arguments.quick), sep="\n")


if __name__ == "__main__":
    main()
