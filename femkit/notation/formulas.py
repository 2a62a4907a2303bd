"""Single values, and sums of them."""

import re
from collections.abc import Iterable
from math import fsum  # sum() rounds differently before Python 3.12
from typing import Any

import sympy as sp

from femkit.notation.page import EQUALS, MINUS, NOTHING, PLUS, Math, math
from femkit.notation.typeset import formula_latex, number_latex, rounded
from femkit.notation.width import PAGE

MOST_LINES = 4  # of one formula
LONG = 12  # the same, where the formula is all that was asked for
ZERO = math("0")
TOO_LONG = math(r"\text{ is too long to print here}", " is too long to print here")


def value(number: Any) -> Math:
    """A formula, or a float to four digits."""
    if isinstance(number, sp.Basic):
        return math(formula_latex(number), str(number))
    return math(number_latex(number), rounded(number))


def bracketed(inner: Math) -> Math:
    return Math(rf"\left({inner.latex}\right)", f"({inner.text})", inner.width + 0.9)


def multiplier(number: Any) -> Math:
    """A value as it stands in front of something."""
    written = value(number)
    if written.text == "1":
        return NOTHING
    return (bracketed(written) if _is_sum(number) else written) + math(r"\,", " * ")


def total(terms: Iterable[tuple[Any, Math | None, str | None]]) -> list[Math]:
    """The terms of a sum with their signs, from each one's number, unknown and colour."""
    parts: list[Math] = []
    for number, unknown, colour in terms:
        if number == 0:
            continue
        negative = value(number).text.startswith("-") and not _is_sum(number)
        size = -number if negative else number
        if unknown is not None:
            term = multiplier(size) + unknown
        else:
            term = bracketed(value(size)) if parts and _is_sum(size) else value(size)
        sign = (MINUS if negative else PLUS) if parts else math("-") if negative else NOTHING
        parts.append((sign + term).coloured(colour))
    return parts or [ZERO]


def equal_to(number: Any, most_lines: int = MOST_LINES, sign: Math = EQUALS) -> list[Math]:
    """ "= formula", in pieces if it is longer than a line."""
    written = value(number)
    if written.width < PAGE - 4:
        return [sign + written]
    top, bottom = sp.fraction(number)
    latex = formula_latex(top)
    if bottom != 1:
        latex = rf"\big[{latex}\big] \big/ \big[{formula_latex(bottom)}\big]"
    pieces = [math(piece, "") for piece in _between_terms(latex)]
    if fsum(p.width for p in pieces) > most_lines * PAGE or max(p.width for p in pieces) > PAGE - 4:
        return [TOO_LONG]
    return [sign + math("", written.text) + pieces[0], *pieces[1:]]


def _is_sum(number: Any) -> bool:
    return isinstance(number, sp.Add)


def _between_terms(latex: str) -> list[str]:
    pieces, depth = [""], 0
    for part in re.split(r"(?= [+-] | \\big/)", re.sub(r"\\left|\\right", "", latex)):
        if depth == 0 and pieces[-1]:
            pieces.append("{}")
        pieces[-1] += part
        depth += part.count("{") + part.count(r"\begin") - part.count("}") - part.count(r"\end")
    return pieces
