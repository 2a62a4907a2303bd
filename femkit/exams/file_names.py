"""The parts of a file's name. On some systems, TeX stumbles over letters beyond ASCII there."""

import re
import unicodedata

from femkit.saving.names import unused


def stem_of(sheet_name: str) -> str:
    return _in_ascii(sheet_name).lstrip(".-") or "exam"


def labels_of(identifiers: list[str]) -> list[str]:
    """Harmless in a file name on any system, and no two alike."""
    labels: list[str] = []
    for identifier in identifiers:
        words = re.findall("[a-z0-9]+", _in_ascii(identifier).lower())
        labels.append(unused("-".join(words)[:60] or "student", labels))
    return labels


def _in_ascii(text: str) -> str:
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
