"""Telling a file's format from its first bytes."""

import re
import struct

from wdview.files.errors import CUT_SHORT, Refusal

_SIGNATURES = {
    "PNG": rb"\x89PNG\r\n\x1a\n",
    "GIF": rb"GIF8[79]a",
    "JPEG": rb"\xff\xd8\xff",
    "WebP": rb"RIFF....WEBP",
    "AVIF": rb"....ftyp(?:....){0,12}avi[fs]",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "QOI": rb"qoif",
    "PNM": rb"P[1-6][\s#]",
    "PSD": rb"8BPS",
    "BMP": rb"BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\0\0\0"
    # or with no file header, as on the Windows clipboard
    rb"|[\x28\x34\x38\x6c\x7c]\0\0\0.{8}\x01\0[\x01\x04\x08\x10\x18\x20]\0",
    "Aseprite": rb"....\xe0\xa5......[\x08\x10\x20]\0",
    "ICO": rb"\0\0\x01\0[^\0]\0",
}
_UNREAD = {
    "a HEIF picture": rb"....ftyp(?:hei[cxms]|hev[cx]|m[is]f1)",
    "a JPEG XL picture": rb"\xff\x0a|\0\0\0\x0cJXL ",
    "a PDF document": rb"%PDF-",
    "an SVG drawing": rb".*<svg",
}


def format_of(head: bytes) -> str:
    """Name the format, or refuse the file."""
    if not head:
        raise Refusal("the file is empty")
    for name, signature in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            return name
    if _is_tga(head):
        return "TGA"
    for what, signature in _UNREAD.items():
        if re.match(signature, head, re.DOTALL):
            raise Refusal(f"it is {what}, which has to be converted to PNG first")
    if len(head) < 18 and head.startswith((b"\x89P", b"GIF", b"\xff\xd8", b"RIFF", b"BM")):
        raise Refusal(CUT_SHORT)
    raise Refusal("it is not an image in a format that wdview reads")


def _is_tga(head: bytes) -> bool:
    """TGA has no signature, so see whether its header makes sense."""
    if len(head) < 18:
        return False
    mapped, kind, width, height, depth = struct.unpack_from("<xBB9xHHB", head)
    sensible = mapped < 2 and kind in (1, 2, 3, 9, 10, 11) and depth in (1, 8, 15, 16, 24, 32)
    return bool(sensible and width and height)
