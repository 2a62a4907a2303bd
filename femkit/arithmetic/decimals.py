"""Floats in exact work, which stand for the decimals that were typed."""

import math
from fractions import Fraction
from typing import Any

import sympy as sp


def as_typed(value: Any) -> Any:
    """A formula with each float replaced by the fraction that was typed: 0.3 is 3/10."""
    value = sp.sympify(value, strict=not isinstance(value, sp.MatrixBase))
    return value.xreplace({each: _typed(float(each)) for each in value.atoms(sp.Float)})


def _typed(number: float) -> sp.Rational:
    decimal = Fraction(f"{number:.12g}")
    if float(decimal) == number:
        return sp.Rational(decimal)
    power = Fraction(10) ** math.floor(math.log10(abs(number)))
    ratios = [(Fraction(number) / s).limit_denominator(100_000) * s for s in (Fraction(1), power)]
    for candidate in (*ratios, decimal):
        if math.isclose(candidate, number, rel_tol=1e-15):
            return sp.Rational(candidate)
    return sp.Rational(repr(number))
