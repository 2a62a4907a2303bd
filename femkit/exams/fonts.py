"""Fonts for names and texts in scripts that TeX's own fonts lack. XeLaTeX can use them."""

import functools
import re
import unicodedata
from pathlib import Path

from matplotlib import font_manager

from femkit.notation.latex_text import FOREIGN


def with_fonts(document: str) -> tuple[str, dict[str, Path], list[str]]:
    """The document, the files of its fonts by their names in it, and the phrases that have none."""
    files: dict[str, Path] = {}
    missing = []

    def in_font(found: re.Match[str]) -> str:
        text, font = found["text"], _font_with(frozenset(found["text"]))
        if font is None:
            missing.append(text)
            return found["codes"]
        name = f"fonts/{re.sub('[^A-Za-z0-9.]', '', font.name)}"
        files[name] = font
        if any(unicodedata.bidirectional(each) in ("R", "AL") for each in text):
            text = rf"\beginR {text}\endR"
        return rf"\foreign{{{name}}}{{{text}}}{{{found['codes']}}}"

    return FOREIGN.sub(in_font, document), files, missing


@functools.cache
def _font_with(characters: frozenset[str]) -> Path | None:
    for path in _installed():
        if all(ord(each) in _characters_of(path) for each in characters):
            return Path(path)
    return None


@functools.cache
def _installed() -> list[str]:
    """First DejaVu, which comes with matplotlib, and so is the same on every machine."""
    upright = [each for each in font_manager.fontManager.ttflist if each.style == "normal"]
    regular = [each.fname for each in upright if each.weight in (400, 500, "normal", "regular")]
    # matplotlib knows only the fonts that were there when it first ran.
    paths = dict.fromkeys([*sorted(regular), *sorted(font_manager.findSystemFonts())])
    preferred = ("DejaVuSerif", "DejaVuSans")
    usable = [each for each in paths if "LastResort" not in each]  # it has a box for everything
    return sorted(usable, key=lambda path: [*preferred, Path(path).stem].index(Path(path).stem))


@functools.cache
def _characters_of(path: str) -> frozenset[int]:
    try:
        font = font_manager.get_font(path)
    except (OSError, RuntimeError):
        return frozenset()
    return frozenset(font.get_charmap() if font.scalable else ())
