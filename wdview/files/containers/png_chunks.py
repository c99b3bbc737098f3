"""What the PNG reader and writer share: chunks, and the text that records the settings."""

import json
import struct
import zlib

from wdview import __version__
from wdview.core.catalog.settings import Settings

SIGNATURE = b"\x89PNG\r\n\x1a\n"
COLOUR_TAGS = (b"cICP", b"sRGB", b"gAMA", b"cHRM")
CHANNELS_OF_TYPE = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}
INCHES_PER_METRE = 1 / 0.0254
SETTINGS_KEYWORD = b"wdview\0"
SETTINGS_VERSION = 1


def chunk(kind: bytes, body: bytes = b"") -> bytes:
    checksum = zlib.crc32(body, zlib.crc32(kind))
    return b"".join([struct.pack(">I", len(body)), kind, body, struct.pack(">I", checksum)])


def settings_text(settings: Settings) -> bytes:
    """The body of the tEXt chunk."""
    record = {
        "version": SETTINGS_VERSION,
        "program": f"wdview {__version__}",
        "settings": settings.to_dict(),
    }
    return SETTINGS_KEYWORD + json.dumps(record).encode("ascii")


def stored_settings(body: bytes) -> Settings | None:
    """Read `settings_text`. A damaged or newer record is no reason to refuse the picture."""
    try:
        record = json.loads(body.removeprefix(SETTINGS_KEYWORD))
        if record["version"] == SETTINGS_VERSION:
            return Settings.from_dict(record["settings"])
    except (ValueError, KeyError, TypeError, RecursionError):
        pass
    return None
