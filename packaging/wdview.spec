"""What PyInstaller puts into the app, and what it leaves out. bundle.py runs this."""

import contextlib
import importlib.util
import io
import pkgutil
import re
import sys
from pathlib import Path

import imagecodecs
import tifffile
from PIL import Image
from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.building.osx import BUNDLE
from PyInstaller.config import CONF
from PyInstaller.depend.bindepend import get_imports
from PyInstaller.utils.hooks import collect_data_files, copy_metadata
from resvg_py import svg_to_bytes

import wdview

HERE = Path(CONF["specpath"])
PROJECT = HERE.parent
sys.path.append(str(HERE))
import prebuilt  # noqa: E402
from installers import COMPARISON_SUFFIX, IDENTIFIER, IMAGE_SUFFIXES  # noqa: E402

KERNELS = Path(sys.argv[1])
WITH_COMPILER = not (KERNELS / "levels.json").exists()

# Those that wdview.files calls itself, and those that imagecodecs falls back on.
CODEC_FUNCTIONS = (
    *("png_decode", "avif_decode", "qoi_decode", "packbits_decode", "cms_transform"),
    *("tiff_decode", "jpeg8_decode", "jpegxl_decode", "jpeg2k_decode", "webp_decode"),
    *("brotli_decode", "zlib_decode", "ljpeg_decode"),
)
UNUSED_MODULES = [
    *(f"PySide6.Qt{name}" for name in ("Network", "DBus", "Test", "UiTools", "PrintSupport")),
    *("pyqtgraph.opengl", "pyqtgraph.examples", "pyqtgraph.jupyter", "PIL.ImageQt", "tkinter"),
    # Optional imports of our dependencies, which a development environment would satisfy.
    *("scipy", "skimage", "matplotlib", "cv2", "pytest", "hypothesis", "mypy", "psutil"),
    *("setuptools", "pkg_resources", "rich", "pygments", "yaml", "torch", "jinja2", "numpy.f2py"),
    # Nothing goes over a network, and hashlib has its own SHA-256. These would bring OpenSSL.
    *("ssl", "_ssl", "_hashlib"),
    *("sqlite3", "readline", "curses", "PIL._imagingft", "PIL._imagingtk"),
    "pi_heif",  # HEIC is covered by patents
    "qtawesome",  # only its font is read
    # numba's thread pools: wdview runs its own threads.
    *("numba.np.ufunc.tbbpool", "numba.np.ufunc.omppool"),
    *("wdview.__main__", "wdview.warming.shipping"),
]
if WITH_COMPILER:
    UNUSED_MODULES.append("prebuilt")
else:
    UNUSED_MODULES += ["llvmlite", "numba", *prebuilt.REPLACED]
    UNUSED_MODULES += [f"wdview.core.kernels.{name}" for name in ("cache", "pipeline")]
# Every Linux desktop has these, and its own copies suit its drivers, fonts and settings.
DESKTOP_LIBRARIES = re.compile(
    r"lib(stdc\+\+|gcc_s|fontconfig|freetype|glib-2.0|gthread-2.0|dbus-1|X11|Xau|Xdmcp|png16"
    r"|brotli\w+|pcre2-8|systemd|cap|gcrypt|gpg-error|lz4|bsd|md)\.so"
)
UNUSED_QT_FILES = (
    *("/translations/", "/egldeviceintegrations/", "/generic/", "/xcbglintegrations/"),
    *("/wayland-graphics-integration-client/", "/networkinformation/", "/tls/"),
    *("qeglfs", "qlinuxfb", "qminimal", "qvkkhrdisplay", "qvnc", "qgtk3", "virtualkeyboard"),
    *("qpdf", "opengl32sw", "qicns", "qtga", "qwbmp"),
)


def own_modules():
    """All of them, since methods, panels, lessons and commands are imported by name."""
    paths = (path.relative_to(PROJECT) for path in (PROJECT / "wdview").rglob("*.py"))
    names = (".".join(path.with_suffix("").parts).removesuffix(".__init__") for path in paths)
    return sorted(name for name in names if name not in UNUSED_MODULES)


def used_codecs():
    """Their modules are renamed between releases, so see which ones naming the functions loads."""
    for name in CODEC_FUNCTIONS:
        getattr(imagecodecs, name)
    for compression in tifffile.COMPRESSION:
        with contextlib.suppress(KeyError):
            tifffile.TIFF.DECOMPRESSORS[compression]
    return {name for name in sys.modules if name.startswith("imagecodecs._")}


def unused_codecs():
    found = {module.name for module in pkgutil.iter_modules(imagecodecs.__path__, "imagecodecs.")}
    return [name for name in found - used_codecs() if name.startswith("imagecodecs._")]


def numba_c_modules():
    for name in prebuilt.C_MODULES:
        yield importlib.util.find_spec(name).origin, name.rpartition(".")[0].replace(".", "/")


def is_used(entry):
    path = Path(entry[0]).as_posix()
    if DESKTOP_LIBRARIES.match(path):
        return False
    return not ("Qt" in path or "PySide6" in path) or not any(p in path for p in UNUSED_QT_FILES)


def unreachable_libraries(binaries):
    """Name the Linux libraries that only the files we left out link to."""
    opened_by_name = ("/plugins/", "libpython", "numba/", "libllvmlite")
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
    pathex=[str(PROJECT), str(HERE)],
    hiddenimports=[
        *own_modules(),
        *sorted(used_codecs()),
        "isal.igzip_lib",  # isal_zlib imports it from C, and without it the slower zlib steps in
        *([] if WITH_COMPILER else sorted(set(prebuilt.REPLACED.values()))),
    ],
    excludes=[*UNUSED_MODULES, *sorted(unused_codecs())],
    binaries=[] if WITH_COMPILER else list(numba_c_modules()),
    datas=[
        (str(PROJECT / "resources"), "wdview/resources"),
        (str(KERNELS), "wdview/compiled"),
        *collect_data_files("qtawesome", includes=["fonts/materialdesignicons6-*"]),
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
    documents = [
        {
            "CFBundleTypeName": name,
            "CFBundleTypeRole": "Viewer",
            "CFBundleTypeExtensions": [suffix.lstrip(".") for suffix in suffixes],
            "LSHandlerRank": rank,
        }
        for name, suffixes, rank in (
            ("Image", IMAGE_SUFFIXES, "Alternate"),
            ("wdview comparison", [COMPARISON_SUFFIX], "Owner"),
        )
    ]
    BUNDLE(
        folder,
        name="wdview.app",
        icon=icon_path,
        bundle_identifier=IDENTIFIER,
        version=wdview.__version__,
        info_plist={"CFBundleDocumentTypes": documents, "NSHighResolutionCapable": True},
    )
