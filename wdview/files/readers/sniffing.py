"""The formats that wdview knows, and telling them apart by a file's first bytes."""

import importlib.util
import re
import struct
from pathlib import Path
from typing import Literal, NamedTuple

from wdview.files.errors import CUT_SHORT, Refusal

HEAD_BYTES = 4096
NOT_AN_IMAGE = "it is not an image in a format that wdview reads"
NO_HEIC = (
    "it is a HEIC picture, which needs the optional package pi-heif "
    "(or export it as JPEG or PNG from your photo app)"
)


class Format(NamedTuple):
    suffixes: str
    signature: bytes  # a regular expression for the file's start
    reader: str  # its module in this package, and its function if that is not `read`


class Unopened(NamedTuple):
    suffixes: str
    signature: bytes | None
    cause: str


def camera_raw(kind: str = "") -> str:
    return (
        f"it is a camera raw file{f' ({kind})' if kind else ''}, which has to be developed first: "
        "export it as TIFF or PNG from a program such as darktable or RawTherapee"
    )


def export_first(what: str, program: str) -> str:
    return f"it is {what}, which has to be exported as PNG from {program} first"


def _convert_first(what: str) -> str:
    return f"it is {what}, which has to be converted to PNG first"


_XML_PROLOGUE = rb"(?:\xef\xbb\xbf)?(?:\s|<\?.*?\?>|<!--.*?-->)*+"

FORMATS = {
    "PNG": Format("png apng", rb"\x89PNG\r\n\x1a\n", "png"),
    "GIF": Format("gif", rb"GIF8[79]a", "gif"),
    "JPEG": Format("jpg jpeg jpe jfif", rb"\xff\xd8\xff", "photos.jpeg"),
    "WebP": Format("webp", rb"RIFF....WEBP", "photos.webp"),
    "AVIF": Format("avif", rb"....ftyp(?:....){0,12}avi[fs]", "photos.heif:read_avif"),
    "HEIC": Format(
        "heic heif hif", rb"....ftyp(?:hei[cxms]|hev[cx]|m[is]f1)", "photos.heif:read_heic"
    ),
    "JPEG XL": Format("jxl", rb"\xff\x0a|\0\0\0\x0cJXL ", "photos.jpeg_xl"),
    "JPEG 2000": Format("jp2 j2k j2c jpf jpx", rb"\0\0\0\x0cjP  |\xffO\xffQ", "photos.jpeg_2000"),
    "TIFF": Format("tif tiff", rb"II[*+]\0|MM\0[*+]", "photos.tiff"),
    "EXR": Format("exr", rb"v/1\x01", "photos.exr"),
    "QOI": Format("qoi", rb"qoif", "bitmaps.plain:read_qoi"),
    "PNM": Format("pnm pbm pgm ppm", rb"P[1-6][\s#]", "bitmaps.plain:read_pnm"),
    "PSD": Format("psd psb", rb"8BPS", "editors.psd"),
    "zip": Format("ora kra", rb"PK\x03\x04", "editors.zipped"),
    "DDS": Format("dds", rb"DDS \x7c\0\0\0", "bitmaps.dds"),
    "IFF": Format("iff ilbm lbm", rb"FORM....(?:ILBM|PBM |ANIM)", "bitmaps.iff"),
    "BMP": Format(
        "bmp dib",
        rb"(?:BA.{12})?BM.{12}[\x0c-\x7c]\0\0\0"
        # or with no file header, as on the Windows clipboard
        rb"|[\x28\x34\x38\x6c\x7c]\0\0\0.{8}\x01\0[\0\x01\x02\x04\x08\x10\x18\x20]\0",
        "bitmaps.bmp",
    ),
    "Aseprite": Format("ase aseprite", rb"....\xe0\xa5......[\x08\x10\x20]\0", "aseprite"),
    "ICO": Format("ico", rb"\0\0\x01\0[^\0]\0", "bitmaps.ico"),
    "PCX": Format(
        "pcx", rb"\x0a[\0\x02-\x05][\0\x01][\x01\x02\x04\x08].{61}[\x01-\x04]", "bitmaps.pcx"
    ),
    "SVG": Format(
        "svg svgz",
        _XML_PROLOGUE + rb"(?:<(?:!DOCTYPE\s+|\w+:)?svg|<!--)"  # a comment may outlast the head
        rb"|\xff\xfe<\0|\xfe\xff\0<|\x1f\x8b\x08",  # in UTF-16, or compressed
        "svg",
    ),
    "TGA": Format("tga", rb"(?!)", "bitmaps.tga"),  # it has no signature
}

_UNOPENED = (
    Unopened(
        "dng cr2 cr3 crw nef nrw arw srf sr2 orf rw2 raf pef srw x3f mrw 3fr iiq erf kdc dcr rwl",
        rb"II\*\0....CR\x02|....ftypcrx |II\x1a\0\0\0HEAPCCDR|IIR[OS]|MMOR|IIU\0|FUJIFILMCCD"
        rb"|FOVb|\0MRM|II\*\0....IIII.waR",
        camera_raw(),
    ),
    Unopened("xcf", rb"gimp xcf ", export_first("a GIMP (XCF) file", "GIMP")),
    Unopened("krz", None, export_first("a Krita archive with no merged picture", "Krita")),
    Unopened("pdn", rb"PDN3", export_first("a Paint.NET file", "Paint.NET")),
    Unopened("clip", rb"CSFCHUNK", export_first("a Clip Studio file", "Clip Studio Paint")),
    Unopened("afphoto afdesign", rb"\0\xffKA", export_first("an Affinity file", "Affinity")),
    Unopened("procreate", None, export_first("a Procreate file", "Procreate")),
    Unopened("pxo", None, export_first("a Pixelorama project", "Pixelorama")),
    Unopened("piskel", None, export_first("a Piskel project", "Piskel")),
    Unopened("jxr wdp", rb"II\xbc", _convert_first("a JPEG XR picture")),
    Unopened("hdr", rb"#\?(?:RADIANCE|RGBE)", _convert_first("a Radiance HDR picture")),
    Unopened("ktx ktx2", rb"\xabKTX ", _convert_first("a KTX texture")),
    Unopened("icns", rb"icns\0", _convert_first("a macOS icon")),
    Unopened("pam pfm", rb"P[7Ff]\s", _convert_first("a PAM or PFM picture")),
    Unopened("xpm xbm", rb"/\* XPM \*/", _convert_first("an X11 bitmap")),
    Unopened("sgi", rb"\x01\xda[\0\x01][\x01\x02]", _convert_first("an SGI picture")),
    Unopened("dcm", rb".{128}DICM", _convert_first("a DICOM picture")),
    Unopened("fits", rb"SIMPLE  =", _convert_first("a FITS picture")),
    Unopened("wmf emf", rb"\xd7\xcd\xc6\x9a|.{40} EMF", _convert_first("a Windows metafile")),
    Unopened("eps", rb"%!PS[^\n]*EPSF|\xc5\xd0\xd3\xc6", _convert_first("an EPS drawing")),
)
# Worth naming when someone opens one, but no pictures to a run over a folder.
_DOCUMENTS = (
    Unopened("", rb"%PDF-", _convert_first("a PDF document")),
    Unopened(
        "",
        rb"....ftyp|\x1aE\xdf\xa3|RIFF....AVI ",
        "it is a video, of which a frame has to be saved as PNG first",
    ),
    Unopened(
        "",
        _XML_PROLOGUE + rb"(?i:<!doctype html|<html)",
        "it is a web page, not an image (save the picture itself from your browser)",
    ),
)

_HAS_HEIC = importlib.util.find_spec("pi_heif") is not None
SUFFIXES = tuple(
    f".{suffix}"
    for name, known in FORMATS.items()
    if name != "HEIC" or _HAS_HEIC
    for suffix in known.suffixes.split()
)


def format_of(head: bytes, name: str = "") -> str:
    """Name the format in `FORMATS`, or refuse the file. Only a refusal depends on `name`."""
    if not head:
        raise Refusal("the file is empty")
    kind, cause = _known(head), _cause_of(head, _UNOPENED)
    # Several of those that are not opened are a TIFF or a zip on the outside.
    if kind in (None, "TIFF", "zip") and (cause := cause or _cause_of_suffix(name)):
        raise Refusal(cause)
    if kind:
        return kind
    if len(head) < 18 and head.startswith((b"\x89P", b"GIF", b"\xff\xd8", b"RIFF", b"BM")):
        raise Refusal(CUT_SHORT)
    raise Refusal(_cause_of(head, _DOCUMENTS) or NOT_AN_IMAGE)


def classify(path: Path) -> tuple[Literal["picture", "unopened", "other"], str]:
    """Sort a file for a run over its folder. An unopened picture comes with the cause, as a clause.

    The suffix decides, if it is a known one. Otherwise the first bytes are looked at, so that no
    picture is passed over in silence.
    """
    suffix = path.suffix.lower()
    if suffix in SUFFIXES:
        return "picture", ""
    if suffix[1:] in FORMATS["HEIC"].suffixes.split():
        return "unopened", NO_HEIC
    if cause := _cause_of_suffix(path.name):
        return "unopened", cause
    try:
        if not path.is_file():
            return "other", ""
        with path.open("rb") as file:
            head = file.read(HEAD_BYTES)
    except (OSError, ValueError):
        return "other", ""
    if cause := _cause_of(head, _UNOPENED):
        return "unopened", cause
    kind = _known(head)
    if kind in (None, "zip", "SVG", "TGA", "ICO"):  # their first bytes prove too little
        return "other", ""
    return "unopened", f"it holds {kind} data under another suffix (rename it, or open it by name)"


def _known(head: bytes) -> str | None:
    for name, known in FORMATS.items():
        if re.match(known.signature, head, re.DOTALL):
            return name
    return "TGA" if _is_tga(head) else None


def _cause_of(head: bytes, rows: tuple[Unopened, ...]) -> str:
    found = (row for row in rows if row.signature and re.match(row.signature, head, re.DOTALL))
    return next((row.cause for row in found), "")


def _cause_of_suffix(name: str) -> str:
    suffix = Path(name).suffix[1:].lower()
    cause = next((row.cause for row in _UNOPENED if suffix in row.suffixes.split()), "")
    return camera_raw(suffix.upper()) if cause == camera_raw() else cause


def _is_tga(head: bytes) -> bool:
    """See whether the header makes sense."""
    if len(head) < 18:
        return False
    mapped, kind, width, height, depth = struct.unpack_from("<xBB9xHHB", head)
    sensible = mapped < 2 and kind in (1, 2, 3, 9, 10, 11) and depth in (1, 8, 15, 16, 24, 32)
    return bool(sensible and width and height)
