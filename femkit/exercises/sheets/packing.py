"""The text in a released notebook's set-up cell, which holds its data, figures and self-checks."""

import base64
import json
import zlib
from typing import Any

from femkit.errors import ModelError

FORMAT = 3
_LARGEST = 50 * 2**20  # bytes when unpacked: the grader opens what students hand in


def pack(contents: dict[str, Any]) -> str:
    text = json.dumps(contents, separators=(",", ":"))
    # Version 3 only adds pictures. Without any, a student's older femkit can open it too.
    version = FORMAT if any("pictures" in each for each in contents["exercises"]) else 2
    return f"{version}:{base64.b64encode(zlib.compress(text.encode(), 9)).decode()}"


def unpack(packed: str) -> dict[str, Any]:
    version, _, body = packed.partition(":")
    if version.isdecimal() and int(version) > FORMAT:
        raise ModelError("This homework was released by a newer femkit. Update femkit to open it.")
    try:
        int(version)  # it must be a number, for `Homework` deals the data by it
        return json.loads(zlib.decompressobj().decompress(base64.b64decode(body), _LARGEST))
    except (ValueError, zlib.error):
        raise ModelError(
            "The set-up cell has been changed. Copy it from a fresh copy of this homework."
        ) from None
