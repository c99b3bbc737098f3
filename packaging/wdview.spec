"""What PyInstaller puts into the app, and what it leaves out. bundle.py runs this."""

import io
import pkgutil
import sys
from pathlib import Path

import imagecodecs
from PIL import Image
from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.building.osx import BUNDLE
from PyInstaller.config import CONF
from PyInstaller.depend.bindepend import get_imports
from PyInstaller.utils.hooks import copy_metadata
from resvg_py import svg_to_bytes

import wdview
from wdview.files.readers.read import SUFFIXES

HERE = Path(CONF["specpath"])
PROJECT = HERE.parent

# Those that wdview.files imports, and those that tifffile calls on for it.
CODECS = {
    *("_shared", "_shared_cython", "_png", "_avif", "_qoi", "_imcd", "_cms"),
    *("_tiff", "_deflate", "_zlib", "_jpeg8", "_zstd", "_lzma"),
}
UNUSED_MODULES = [
    *(f"PySide6.Qt{name}" for name in ("Network", "DBus", "Test", "UiTools", "PrintSupport")),
    *("pyqtgraph.opengl", "pyqtgraph.examples", "pyqtgraph.jupyter", "PIL.ImageQt", "tkinter"),
    # Optional imports of our dependencies, which a development environment would satisfy.
    *("scipy", "skimage", "matplotlib", "cv2", "pytest", "hypothesis", "mypy", "psutil"),
    *("setuptools", "pkg_resources", "rich", "pygments", "yaml"),
    # numba's thread pools: wdview runs its own threads.
    *("numba.np.ufunc.tbbpool", "numba.np.ufunc.omppool"),
]
UNUSED_QT_FILES = (
    *("/translations/", "/egldeviceintegrations/", "/generic/", "/xcbglintegrations/"),
    *("/wayland-graphics-integration-client/", "/networkinformation/", "/tls/"),
    *("qeglfs", "qlinuxfb", "qminimal", "qvkkhrdisplay", "qvnc", "qgtk3", "virtualkeyboard"),
    *("qpdf", "opengl32sw"),
)


def own_modules():
    """All of them, since methods, panels, lessons and commands are imported by name."""
    paths = (path.relative_to(PROJECT) for path in (PROJECT / "wdview").rglob("*.py"))
    names = (".".join(path.with_suffix("").parts).removesuffix(".__init__") for path in paths)
    return sorted(name for name in names if name != "wdview.__main__")


def unused_codecs():
    found = {module.name for module in pkgutil.iter_modules(imagecodecs.__path__)}
    return [f"imagecodecs.{name}" for name in found - CODECS if name.startswith("_")]


def is_used(entry):
    path = Path(entry[0]).as_posix()
    return not ("Qt" in path or "PySide6" in path) or not any(p in path for p in UNUSED_QT_FILES)


def unreachable_libraries(binaries):
    """Name the Linux libraries that only the files we left out link to."""
    opened_by_name = ("/plugins/", "libpython", "libllvmlite")
    needed = set()
    for name, source, kind in binaries:
        if kind == "EXTENSION" or any(part in name for part in opened_by_name):
            needed |= {Path(name).name, *(Path(n).name for n, _ in get_imports(source))}
    return {Path(name).name for name, _, _ in binaries} - needed


def icon():
    suffix = {"win32": "ico", "darwin": "icns"}.get(sys.platform)
    if suffix is None:
        return None
    drawing = (PROJECT / "resources" / "icons" / "wdview.svg").read_text(encoding="utf-8")
    path = Path(CONF["workpath"], f"wdview.{suffix}")
    Image.open(io.BytesIO(svg_to_bytes(svg_string=drawing, width=1024, height=1024))).save(path)
    return str(path)


analysis = Analysis(
    [str(HERE / "launcher.py")],
    pathex=[str(PROJECT)],
    hiddenimports=[*own_modules(), *(f"imagecodecs.{name}" for name in sorted(CODECS))],
    excludes=[*UNUSED_MODULES, *sorted(unused_codecs())],
    datas=[
        (str(PROJECT / "resources"), "wdview/resources"),
        # The About box reads these.
        *(entry for name in ("numpy", "numba", "Pillow") for entry in copy_metadata(name)),
    ],
)
binaries = list(filter(is_used, analysis.binaries))
dropped = unreachable_libraries(binaries) if sys.platform == "linux" else set()
files = [e for e in (*binaries, *filter(is_used, analysis.datas)) if Path(e[0]).name not in dropped]

# Only Windows needs two programs: one for a console, and one that opens none.
consoles = {"wdview": sys.platform != "darwin"}
if sys.platform == "win32":
    consoles["wdview-gui"] = False
modules, icon_path = PYZ(analysis.pure), icon()
programs = [
    EXE(
        modules, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon_path
    )
    for name, console in consoles.items()
]
folder = COLLECT(*programs, files, name="wdview")

if sys.platform == "darwin":
    images = {
        "CFBundleTypeName": "Image",
        "CFBundleTypeRole": "Viewer",
        "CFBundleTypeExtensions": [suffix.lstrip(".") for suffix in SUFFIXES],
        "LSHandlerRank": "Alternate",
    }
    BUNDLE(
        folder,
        name="wdview.app",
        icon=icon_path,
        bundle_identifier="local.wdview.wdview",
        version=wdview.__version__,
        info_plist={"CFBundleDocumentTypes": [images], "NSHighResolutionCapable": True},
    )
