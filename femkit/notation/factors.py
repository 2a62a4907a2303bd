"""The factor that stands in front of a matrix or a row, and what is left inside."""

import itertools
from typing import Any

import numpy as np
import sympy as sp

from femkit.arithmetic.quotient import Ring
from femkit.arithmetic.textbook import textbook
from femkit.notation.formulas import multiplier, total
from femkit.notation.page import NOTHING, Math, math
from femkit.notation.typeset import common_factor, rounded


def shared_factor(values: np.ndarray) -> Any:
    """What is worth writing in front of these values: EA/L, or for floats a power of 1000."""
    if values.dtype != object:
        largest = float(rounded(np.abs(values).max(initial=0)))
        power = int(f"{largest:e}".partition("e")[2])
        return 1 if -2 <= power < 4 else 10.0 ** (3 * ((power - (power > 0)) // 3))
    present = list(dict.fromkeys(each for each in values.flat if each != 0))
    if not present:
        return 1
    factor, rest = common_factor(sp.Matrix(present))
    terms = (term for each in present for term in sp.Add.make_args(_term_by_term(each)))
    factor *= _stays_inside(sp.denom(factor), [sp.denom(term) for term in terms])
    if factor.is_number and rest.free_symbols:
        return 1
    (factor,) = _rewritten([factor], like=present)
    factor = -factor if factor.as_coeff_Mul()[0] < 0 else factor
    negative = all(each.as_coeff_Mul()[0] < 0 for each in divided(np.array(present), factor))
    return -factor if negative and factor != 1 else factor


def divided(values: np.ndarray, factor: Any) -> np.ndarray:
    if values.dtype != object:
        return values / factor
    present = list(values.flat)
    inside = present if factor == 1 else _rewritten([v / factor for v in present], like=present)
    return np.array([_term_by_term(each) for each in inside]).reshape(values.shape)


def in_front(factor: Any) -> Math:
    if factor == 1:
        return NOTHING
    if isinstance(factor, float):
        power = round(np.log10(factor))
        return math(rf"10^{{{power}}}\,", f"1e{power} * ")
    # 1 - ν² is more familiar than (1 - ν)(1 + ν).
    for a, b in itertools.combinations(sp.Mul.make_args(sp.denom(factor)), 2):
        if a.is_Add and b.is_Add and len((product := sp.expand(a * b)).args) == 2:
            return multiplier(factor * a * b / product)
    return multiplier(factor)


def combination(numbers: np.ndarray, unknowns: list[Math]) -> list[Math]:
    """A row times the unknowns, such as EA/L (u₂ - u₁)."""
    factor = shared_factor(numbers) if np.count_nonzero(numbers) > 1 else 1
    terms = [(n, u, None) for n, u in zip(divided(numbers, factor), unknowns, strict=True) if n]
    if len(terms) == 2 and total(terms)[0].text.startswith("-"):
        terms.reverse()
    parts = total(terms)
    if factor != 1:
        size = r"\Big" if any(r"\frac" in part.latex for part in parts) else ""
        parts[0] = in_front(factor) + math(f"{size}(", "(") + parts[0]
        parts[-1] += math(f"{size})", ")")
    return parts


def _stays_inside(common: sp.Expr, denominators: list[sp.Expr]) -> sp.Expr:
    """The part of the common denominator that would only clutter the entries that lack it."""
    one_has_all = any(sp.cancel(common / each).is_number for each in denominators)
    if one_has_all and all(each.has(sp.Add) for each in denominators):
        return sp.S.One
    powers = (each for each in sp.Mul.make_args(common) if not each.is_number)
    return sp.Mul(
        *(p for p in powers if not all(_holds(d, p.as_base_exp()[0]) for d in denominators))
    )


def _holds(product: sp.Expr, base: sp.Expr) -> bool:
    return any(each.as_base_exp()[0] in (base, -base) for each in sp.Mul.make_args(product))


def _rewritten(formulas: list[sp.Expr], like: list[sp.Expr]) -> list[sp.Expr]:
    """In textbook form, with 1 - ν and l - a the same way round as they were."""
    ring, sums = Ring(), set().union(*(each.atoms(sp.Add) for each in like))

    def sign(written: sp.Expr) -> int | None:
        constant = written.as_coeff_Add()[0]
        if constant and written.free_symbols:
            return int(sp.sign(constant))
        return (written in sums) - (-written in sums) or None

    return [textbook(ring(each), sign) for each in formulas]


def _term_by_term(entry: sp.Expr) -> sp.Expr:
    """12EI/L³ + k shows where each part came from, and one fraction does not."""
    bottom = sp.denom(entry)
    if bottom.is_number or bottom.has(sp.Add) or not entry.has(sp.Add):
        return entry
    terms = sp.Add.make_args(expanded := sp.expand(entry))
    return expanded if len(terms) <= 3 and len({sp.denom(t) for t in terms}) > 1 else entry
