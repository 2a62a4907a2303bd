"""Where a formula in x turns. All such places are found, or it is said that they cannot be."""

from collections.abc import Callable, Iterator
from fractions import Fraction

import mpmath
import numpy as np
import sympy as sp

from femkit.arithmetic.floats import compiled
from femkit.arithmetic.textbook import factors_of, tidy
from femkit.names import x

SignOf = Callable[[sp.Expr], int | None]
t = sp.Dummy("t", positive=True)  # from 0 to 1 along the stretch
_SAMPLES = np.linspace(0, 1, 4001)


class Undecided(Exception):
    """The places depend on the values of the symbols."""


def turning_points(curve: sp.Expr, start: sp.Expr, end: sp.Expr, sign_of: SignOf) -> list[sp.Expr]:
    """Where its slope changes sign. A place with no short closed form has a decimal factor."""
    places = []
    for factor in factors_of(sp.diff(curve, x)):
        if not factor.has(x):
            continue
        try:
            shape = _shape(factor.subs(x, start + (end - start) * t), sign_of)
            places += [start + (end - start) * zero for zero in _zeros(shape)]
        except Undecided:
            places += _roots_between(factor, start, end, sign_of)
    return places


def _shape(formula: sp.Expr, sign_of: SignOf) -> sp.Expr:
    """A function of t alone that has the formula's sign, or its opposite, whatever the symbols are.

    The formula is a sum of symbols times such functions, which must never differ in sign.
    """
    parts: dict[sp.Expr, sp.Expr] = {}
    formula = sp.expand_log(sp.factor_terms(formula))  # log(L + L t) is log L + log(1 + t)
    varying = sp.Mul(*(factor for factor in factors_of(sp.expand(formula)) if factor.has(t)))
    for term in sp.Add.make_args(sp.expand(varying)):
        symbols, function = term.as_independent(t, as_Add=False)
        number, symbols = symbols.as_independent(*symbols.free_symbols, as_Add=False)
        parts[symbols] = parts.get(symbols, 0) + number * function
    signs = [sign_of(symbols) for symbols in parts] if len(parts) > 1 else [1]
    if None in signs or any(part.free_symbols - {t} for part in parts.values()):
        raise Undecided
    signed = [sign * part for sign, part in zip(signs, parts.values(), strict=True)]
    sampled = np.array([_signs(part) for part in signed])
    if (sampled.max(axis=0) - sampled.min(axis=0) == 2).any():
        raise Undecided
    shape = sp.Add(*signed)
    # Parts that turn within one step of the samples must turn at the very same place.
    for zero in _zeros(shape) if len(signed) > 1 else ():
        if not all(_vanishes(part, zero) for part in signed):
            raise Undecided
    return shape


def _signs(function: sp.Expr) -> np.ndarray:
    """At the samples, with 0 for what is only rounding."""
    with np.errstate(all="ignore"):
        values = np.real(compiled(function, (t,))(_SAMPLES) + 0 * _SAMPLES)
    values = np.nan_to_num(values, posinf=0, neginf=0)
    return np.sign(values) * (abs(values) > 1e-12 * abs(values).max())


def _zeros(shape: sp.Expr) -> Iterator[sp.Expr]:
    """Samples find every zero. sympy, which can miss some, only supplies their closed forms."""
    signs = _signs(shape)
    sure = np.flatnonzero(signs)
    turns = np.flatnonzero(np.diff(signs[sure]))
    function = sp.lambdify(t, shape, "mpmath")
    for low, high in zip(_SAMPLES[sure[turns]], _SAMPLES[sure[turns + 1]], strict=True):
        with mpmath.workdps(40):
            decimal = sp.Float(_bisect(function, mpmath.mpf(low), mpmath.mpf(high)), 40)
        names = (
            name for name in _closed_forms(shape, decimal) if abs(name.n(40) - decimal) < 1e-25
        )
        yield next(names, decimal)


def _bisect(function: Callable, low: mpmath.mpf, high: mpmath.mpf) -> mpmath.mpf:
    """mpmath's own solvers stop early or late, as the function's values are small or large."""
    rising = function(high).real > 0
    for _ in range(100):
        middle = (low + high) / 2
        low, high = (low, middle) if (function(middle).real > 0) == rising else (middle, high)
    return low


def _closed_forms(shape: sp.Expr, near: sp.Float) -> Iterator[sp.Expr]:
    yield sp.Rational(Fraction(float(near)).limit_denominator(1000))
    if shape.is_polynomial(t):
        is_short = all(abs(each.p) < 10**6 for each in shape.atoms(sp.Rational))
        worth_it = is_short or sp.degree(shape, t) == 1
        roots = sp.roots(shape, t, cubics=False, quartics=False) if worth_it else []
    else:
        roots = sp.solve(shape, t) if shape.count(t) == 1 else []
    yield from (root for root in roots if not root.has(sp.I))


def _vanishes(function: sp.Expr, at: sp.Expr) -> bool:
    terms = [term.subs(t, at).n(30) for term in sp.Add.make_args(function)]
    return bool(abs(sum(terms)) <= 1e-20 * sum(map(abs, terms)))


def _roots_between(factor: sp.Expr, start: sp.Expr, end: sp.Expr, sign_of: SignOf) -> list[sp.Expr]:
    """Where symbols move the roots, only the formulas up to the second degree give them all."""
    if not factor.is_polynomial(x) or sp.degree(factor, x) > 2:
        raise Undecided
    a, b, c = (sp.Poly(factor, x).nth(n) for n in (2, 1, 0))
    discriminant = tidy(b**2 - 4 * a * c)
    if a == 0:
        roots = [-c / b]
    elif (spread := sign_of(discriminant)) is None:
        raise Undecided
    else:
        roots = [(-b + sign * sp.sqrt(discriminant)) / (2 * a) for sign in (-1, 1) if spread > 0]
    margins = {root: (sign_of(root - start), sign_of(end - root)) for root in roots}
    inside = [root for root in roots if -1 not in margins[root]]
    if any(None in margins[root] for root in inside):
        raise Undecided
    return inside
