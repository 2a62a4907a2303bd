"""How wide some LaTeX will be. The browser typesets it, so this has to be an estimate."""

import functools
import itertools
import math
import re
from collections.abc import Iterator

PAGE = 47.0  # in em, as all widths here: a notebook's output on a laptop, or a printed handout
SAFE = PAGE - 2  # for a line that is filled to its end, since an estimate may be a little short

_TOKEN = re.compile(
    r"\\rule(?:\[[^]]*\])?\{0em\}\{[^}]*\}|"
    r"\\(?:color|begin\{array\}|begin|end)\{[^}]*\}|\\\\\[[^]]*\]|\\[a-zA-Z]+|\\.|\S"
)
_SILENT = [r"\left", r"\right", r"\Big", r"\mathrm", r"\mathbf", r"\mathsf", r"\text", r"\textbf"]
_SILENT += [r"\displaystyle", r"\hline", r"\underset"]
_ROUND_A_SIGN = 0.4  # the space that a leading minus does not have
_ROUND_A_ROOT = 0.6  # what brackets gain by growing to its height
_WIDTHS = (
    dict.fromkeys(_SILENT, 0.0)
    | dict.fromkeys(["+", "-", r"\times", r"\cdot"], 1.2)
    | dict.fromkeys(["=", r"\sin", r"\cos", r"\tan", r"\log"], 1.4)
    | dict.fromkeys(".,()l", 0.35)
    | {r"\,": 0.2, r"\quad": 1.0, r"\qquad": 2.0, r"\sqrt": 0.9}
)


@functools.lru_cache(maxsize=4096)
def width(latex: str) -> float:
    leading_sign = _ROUND_A_SIGN if latex.startswith("-") else 0
    brackets = _ROUND_A_ROOT * len(re.findall(r"\\left\([^()]*\\sqrt", latex))
    return _group(iter(_TOKEN.findall(latex))) - leading_sign + brackets


def _group(tokens: Iterator[str]) -> float:
    total = 0.0
    while (token := next(tokens, "}")) != "}":
        total += _item(token, tokens)
    return total


def _table(tokens: Iterator[str]) -> float:
    """A matrix or an array, up to its end. Each column is as wide as its widest entry."""
    rows = [[0.0]]
    while not (token := next(tokens, r"\end")).startswith(r"\end"):
        if token.startswith("\\\\"):
            rows.append([0.0])
        elif token == "&":
            rows[-1].append(0.0)
        elif token == "-" and not rows[-1][-1]:
            rows[-1][-1] = _WIDTHS[token] - _ROUND_A_SIGN
        else:
            rows[-1][-1] += _item(token, tokens)
    return math.fsum(max(column) + 1 for column in itertools.zip_longest(*rows, fillvalue=0.0)) - 1


def _item(token: str, tokens: Iterator[str]) -> float:
    def argument() -> float:
        return _item(next(tokens, ""), tokens)

    if token == "{":
        return _group(tokens)
    if token in ("^", "_"):
        return 0.7 * argument()
    if token in (r"\frac", r"\dfrac"):
        return max(argument(), argument()) + 0.45
    if token.startswith(r"\begin"):
        return _table(tokens)
    if token.startswith((r"\color", r"\rule")):
        return 0.0
    return _WIDTHS.get(token, 0.75 if token.isupper() else 0.52)
