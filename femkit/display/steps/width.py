"""How wide some LaTeX will be. The browser typesets it, so this has to be an estimate."""

import functools
import re
from collections.abc import Iterator

PAGE = 47.0  # in em, as all widths here: a notebook's output on a laptop, or a printed handout

_TOKEN = re.compile(r"\\(?:color|unicode)\{[^}]*\}|\\[a-zA-Z]+|\\.|\S")
_SILENT = [r"\left", r"\right", r"\Big", r"\mathrm", r"\mathbf", r"\mathsf", r"\text", r"\textbf"]
_WIDTHS = (
    dict.fromkeys(_SILENT, 0.0)
    | dict.fromkeys(["+", "-", r"\times", r"\cdot"], 1.2)
    | dict.fromkeys(["=", r"\sin", r"\cos", r"\tan", r"\log"], 1.4)
    | dict.fromkeys(".,()l", 0.35)
    | {r"\,": 0.2, r"\quad": 1.0, r"\qquad": 2.0, r"\sqrt": 0.9}
)


@functools.lru_cache(maxsize=4096)
def width(latex: str) -> float:
    """The width of a formula that holds no matrix."""
    leading_sign = 0.4 * latex.startswith("-")  # has no space round it
    return _group(iter(_TOKEN.findall(latex))) - leading_sign


def _group(tokens: Iterator[str]) -> float:
    total = 0.0
    while (token := next(tokens, "}")) != "}":
        total += _item(token, tokens)
    return total


def _item(token: str, tokens: Iterator[str]) -> float:
    def argument() -> float:
        return _item(next(tokens, ""), tokens)

    if token == "{":
        return _group(tokens)
    if token in ("^", "_"):
        return 0.7 * argument()
    if token in (r"\frac", r"\dfrac"):
        return max(argument(), argument()) + 0.45
    if token.startswith(r"\color"):
        return 0.0
    return _WIDTHS.get(token, 0.75 if token.isupper() else 0.52)
