"""Parsing an SVG within limits, and cutting every tie that it has to the outside."""

from __future__ import annotations

import base64
import codecs
import gzip
import io
import itertools
import re
from collections import Counter
from dataclasses import dataclass, field
from urllib.parse import unquote_to_bytes
from xml.etree.ElementTree import Element, TreeBuilder, tostring
from xml.parsers import expat

from wdview.files import limits
from wdview.files.errors import FileError, Refusal
from wdview.files.readers.read import decode_picture
from wdview.files.readers.sniffing import HEAD_BYTES, NOT_AN_IMAGE, format_of

SVG = "{http://www.w3.org/2000/svg}"
MOST_BYTES = 64 << 20
MOST_ELEMENTS = 500_000
MOST_LEVELS = 200
_INVALID = "it is not a valid SVG drawing"
_EMBEDDED = {"PNG": "png", "JPEG": "jpeg", "GIF": "gif", "WebP": "webp", "SVG": "svg+xml"}
_OWN_ID = re.compile(r"#[^/\\]+")


@dataclass
class Contents:
    """What was found in a drawing, and in the drawings embedded in it."""

    pixels: int = 0  # of the embedded pictures
    left_out: set[str] = field(default_factory=set)
    has_text: bool = False


def parse(data: bytes, contents: Contents, *, embedded: bool = False) -> Element:
    """The root, which refers to nothing but its own elements and pictures that were checked."""
    root = _tree(_text(data))
    if root.tag == "svg":  # as pasted from a web page, where the namespace is implied
        for element in root.iter():
            element.tag = element.tag if "}" in element.tag else SVG + element.tag
    if root.tag != f"{SVG}svg":
        raise Refusal("it is not an SVG drawing")
    for element in root.iter():
        _cut_links(element, contents, embedded=embedded)
        contents.has_text |= element.tag == f"{SVG}text"
        if element.tag != f"{SVG}switch" and element.find(f"{SVG}foreignObject") is not None:
            contents.left_out.add("HTML")
    return root


def _text(data: bytes) -> str:
    if data.startswith(b"\x1f\x8b"):
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as unpacked:
            if format_of(data := unpacked.read(HEAD_BYTES)) != "SVG" or data[:1] == b"\x1f":
                raise Refusal(NOT_AN_IMAGE)
            pieces = itertools.islice(iter(lambda: unpacked.read(1 << 20), b""), MOST_BYTES >> 20)
            data = b"".join([data, *pieces])
    if len(data) > MOST_BYTES:
        raise Refusal(f"it is an SVG of more than {MOST_BYTES >> 20} MB, which is the limit")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16").lstrip()
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", data)
    encoding = declared[1].decode().lower() if declared else "utf-8"
    # A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    encoding = "utf-8-sig" if encoding.startswith(("utf", "puny", "idna")) else encoding
    try:
        return data.decode(encoding, errors="replace").lstrip()
    except LookupError as error:
        raise Refusal(f"its text is in an unknown encoding, {encoding[:40]}") from error


def _tree(text: str) -> Element:
    builder, parser = TreeBuilder(), expat.ParserCreate("utf-8", "}")
    level, elements, length = 0, 0, len(text)
    uses = Counter(match[1] for match in re.finditer(r"&([^&;]*+);", text))

    def qualified(name: str) -> str:
        return "{" + name if "}" in name else name

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal level, elements
        level, elements = level + 1, elements + 1
        if level > MOST_LEVELS:
            raise Refusal(
                f"its elements are nested more than {MOST_LEVELS} deep, which is the limit"
            )
        if elements > MOST_ELEMENTS:
            raise Refusal(f"it has more than {MOST_ELEMENTS:,} elements, which is the limit")
        builder.start(qualified(tag), {qualified(key): value for key, value in attributes.items()})

    def end(tag: str) -> None:
        nonlocal level
        level -= 1
        builder.end(qualified(tag))

    def entity(name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        """Illustrator abbreviates with these. Those that name another file are never followed."""
        nonlocal length
        length += len(value or "") * uses[name]
        if "&" in (value or "") or length > MOST_BYTES:
            raise Refusal("its XML entities are nested, or expand past the limit")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = builder.data, entity
    parser.buffer_text = parser.specified_attributes = True
    # Web pages leave this prefix undeclared.
    if "xlink:" in text and "xmlns:xlink" not in text:
        text = re.sub(r"<svg\b", '<svg xmlns:xlink="http://www.w3.org/1999/xlink"', text, count=1)
    try:
        parser.Parse(text.encode(), True)
    except expat.ExpatError as error:
        early = error.lineno >= text.rstrip().count("\n") + 1 and not text.rstrip().endswith("svg>")
        where = "it is cut short" if early else f"see line {error.lineno}"
        raise Refusal(f"{_INVALID} ({where})") from error
    return builder.close()


def _cut_links(element: Element, contents: Contents, *, embedded: bool) -> None:
    kind = element.tag.rpartition("}")[2]
    for key in [key for key in element.attrib if key.rpartition("}")[2] == "href"]:
        link = element.attrib.pop(key).strip()
        if link[:5].lower() == "data:" and kind in ("image", "feImage"):
            if checked := _checked_picture(link, contents, embedded=embedded):
                element.set(key, checked)
            else:
                contents.left_out.add("embedded pictures that cannot be drawn")
        elif _OWN_ID.fullmatch(link) and kind != "image":
            element.set(key, link)
        elif link and kind in ("image", "feImage", "use"):
            contents.left_out.add("links to other files, which wdview never follows")


def _checked_picture(link: str, contents: Contents, *, embedded: bool) -> str:
    """The link written afresh, once its picture has passed our own limits; else nothing."""
    form, _, payload = link.partition(",")
    try:
        data = unquote_to_bytes(payload)
        data = base64.b64decode(data + b"==") if form.lower().endswith("base64") else data
        kind = format_of(data[:HEAD_BYTES])
        if kind not in _EMBEDDED or (embedded and kind == "SVG"):
            return ""
        if kind == "SVG":
            data = tostring(parse(data, contents, embedded=True))
        else:
            width, height = decode_picture(data, "").size
            contents.pixels += width * height
    except (ValueError, OSError, EOFError, Refusal, FileError):
        return ""
    if contents.pixels > limits.MAX_PIXELS:
        raise Refusal(f"its embedded pictures pass the limit of {limits.MAX_PIXELS:,} pixels")
    return f"data:image/{_EMBEDDED[kind]};base64,{base64.b64encode(data).decode()}"
