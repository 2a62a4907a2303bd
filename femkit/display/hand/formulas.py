"""Single values and sums, and the factor that many of them share."""

import math as maths
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import sympy as sp

from femkit.calculus.textbook import tidy
from femkit.calculus.typeset import common_factor, formula_latex, number_latex, rounded
from femkit.display.hand.page import EQUALS, MINUS, NOTHING, PLUS, Math, math
from femkit.display.hand.width import PAGE

MOST_LINES = 4  # of one formula
ZERO = math("0")


def value(number: Any) -> Math:
    """A formula, or a float to four digits."""
    if isinstance(number, sp.Basic):
        return math(formula_latex(number), str(number))
    return math(number_latex(number), rounded(number))


def bracketed(inner: Math) -> Math:
    return math(r"\left(", "(") + inner + math(r"\right)", ")")


def multiplier(factor: Any) -> Math:
    """A factor as it stands in front of something."""
    if isinstance(factor, float) and factor != 1 and maths.log10(factor) % 3 == 0:
        power = round(maths.log10(factor))
        return math(rf"10^{{{power}}}\,", f"1e{power} * ")
    written = value(factor)
    if written.text == "1":
        return NOTHING
    return (bracketed(written) if _is_sum(factor) else written) + math(r"\,", " * ")


def total(terms: Iterable[tuple[Any, Math | None, str | None]]) -> list[Math]:
    """The terms of a sum with their signs, from each one's number, unknown and colour."""
    parts: list[Math] = []
    for number, unknown, colour in terms:
        if number == 0:
            continue
        negative = value(number).text.startswith("-") and not _is_sum(number)
        size = _negated(number) if negative else number
        if unknown is not None:
            term = multiplier(size) + unknown
        else:
            term = bracketed(value(size)) if parts and _is_sum(size) else value(size)
        sign = (MINUS if negative else PLUS) if parts else math("-") if negative else NOTHING
        parts.append((sign + term).coloured(colour))
    return parts or [ZERO]


def combination(numbers: np.ndarray, unknowns: list[Math]) -> list[Math]:
    """A row times the unknowns, such as EA/L (u₁ - u₂)."""
    factor = shared_factor(numbers) if np.count_nonzero(numbers) > 1 else 1
    terms = total((n, u, None) for n, u in zip(divided(numbers, factor), unknowns, strict=True))
    if factor != 1:
        terms[0] = multiplier(factor) + math("(") + terms[0]
        terms[-1] += math(")")
    return terms


def equal_to(number: Any) -> list[Math]:
    """ "= formula", in pieces if it is longer than a line."""
    written = value(number)
    if written.width < PAGE - 4:
        return [EQUALS + written]
    top, bottom = sp.fraction(number)
    latex = formula_latex(top)
    if bottom != 1:
        latex = rf"\big[{latex}\big] \big/ \big[{formula_latex(bottom)}\big]"
    pieces = [math(piece, "") for piece in _between_terms(latex)]
    if sum(p.width for p in pieces) > MOST_LINES * PAGE or max(p.width for p in pieces) > PAGE - 4:
        words = " is too long to print here"
        return [math(rf"\text{{{words}}}", words)]
    return [EQUALS + math("", written.text) + pieces[0], *pieces[1:]]


def shared_factor(values: np.ndarray) -> Any:
    """What is worth writing in front of these values: EA/L, or for floats a power of 1000."""
    if values.dtype != object:
        largest = float(rounded(np.abs(values).max(initial=0)))
        ordinary = largest == 0 or 0.01 <= largest < 1e4
        return 1 if ordinary else 10.0 ** (3 * maths.floor(maths.log10(largest) / 3))
    present = list(dict.fromkeys(each for each in values.flat if each != 0))
    if not present:
        return 1
    factor, rest = common_factor(sp.Matrix(present))
    # A denominator that only some entries have would clutter the others, so it stays inside.
    bottoms = [sp.denom(each) for each in present]
    for power in sp.Mul.make_args(sp.denom(factor)):
        base = power.as_base_exp()[0]
        if not base.is_number and not all(bottom.has(base) for bottom in bottoms):
            factor *= power
    return 1 if factor.is_number and rest.free_symbols else tidy(factor)


def divided(values: np.ndarray, factor: Any) -> np.ndarray:
    if values.dtype != object or factor == 1:
        return values if factor == 1 else values / factor
    return np.array(list(tidy(sp.Matrix(values.ravel()) / factor))).reshape(values.shape)


def _is_sum(number: Any) -> bool:
    return isinstance(number, sp.Add)


def _negated(number: Any) -> Any:
    return tidy(-number) if isinstance(number, sp.Basic) else -number


def _between_terms(latex: str) -> list[str]:
    pieces, depth = [""], 0
    for part in re.split(r"(?= [+-] | \\big/)", re.sub(r"\\left|\\right", "", latex)):
        if depth == 0 and pieces[-1]:
            pieces.append("{}")
        pieces[-1] += part
        depth += part.count("{") - part.count("}")
    return pieces
