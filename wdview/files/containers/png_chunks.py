"""What the PNG reader and writer share: chunks, and the text that records the settings."""

import json
import struct
import zlib

from wdview import __version__
from wdview.core.catalog.settings import Settings, unknown_keys, unknown_keys_notice
from wdview.files.errors import printable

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


def stored_settings(body: bytes) -> tuple[Settings | None, tuple[str, ...]]:
    """Read `settings_text`, with a note on any keys that this version does not know.

    A damaged or newer record is no reason to refuse the picture.
    """
    try:
        record = json.loads(body.removeprefix(SETTINGS_KEYWORD))
        if record["version"] == SETTINGS_VERSION:
            settings = Settings.from_dict(record["settings"])
            notice = unknown_keys_notice(unknown_keys(record["settings"]))
            return settings, (printable(notice),) if notice else ()
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
        pass
    return None, ()
