"""Integrals of a polynomial times √Q or exp(Q), for a quadratic Q. sympy takes minutes over these.

The root is the length of a curved edge, and the exponential is a bell-shaped load.
"""

from collections.abc import Callable

import sympy as sp


def with_quadratic(integrand: sp.Expr, s: sp.Symbol) -> sp.Expr | None:
    """The integral from 0 to 1, or None if it is of neither kind."""
    roots = {each.base for each in integrand.atoms(sp.Pow) if abs(each.exp) == sp.S.Half}
    primitives = [_of_root(integrand, Q, s) for Q in roots if _is_quadratic(Q, s)]
    bells = [each for each in integrand.atoms(sp.exp) if _is_quadratic(each.exp, s)]
    primitives += [_of_bell(integrand, bell, s) for bell in bells]
    found = next((each for each in primitives if each is not None), None)
    return None if found is None else found.subs(s, 1) - found.subs(s, 0)


def _is_quadratic(Q: sp.Expr, s: sp.Symbol) -> bool:
    return bool(Q.is_polynomial(s)) and sp.degree(Q, s) == 2


def _of_root(integrand: sp.Expr, Q: sp.Expr, s: sp.Symbol) -> sp.Expr | None:
    a, b, c = sp.Poly(Q, s).all_coeffs()
    gap, P = sp.expand(4 * a * c - b**2), integrand * sp.sqrt(Q)
    if not (a.is_positive and gap.is_positive and P.is_polynomial(s)):
        return None
    R, rest = _split(P, lambda R: R.diff(s) * Q + R * Q.diff(s) / 2, s)
    return R * sp.sqrt(Q) + rest * sp.asinh(Q.diff(s) / sp.sqrt(gap)) / sp.sqrt(a)


def _of_bell(integrand: sp.Expr, bell: sp.exp, s: sp.Symbol) -> sp.Expr | None:
    Q, P = bell.exp, integrand.xreplace({bell: sp.S.One})
    a, b, c = sp.Poly(Q, s).all_coeffs()
    if not (a.is_negative and P.is_polynomial(s) and P * bell == integrand):
        return None
    R, rest = _split(P, lambda R: R.diff(s) + R * Q.diff(s), s)
    height, rate = sp.exp(sp.factor(c - b**2 / (4 * a))), sp.sqrt(-a)
    return R * bell + rest * height * sp.sqrt(sp.pi) * sp.erf(rate * (s + b / (2 * a))) / (2 * rate)


def _split(
    P: sp.Expr, slope: Callable[[sp.Expr], sp.Expr], s: sp.Symbol
) -> tuple[sp.Expr, sp.Expr]:
    """The polynomial R and the constant in P = slope(R) + constant. `slope` adds one degree."""
    R, P = sp.S.Zero, sp.expand(P)
    for n in range(sp.degree(P, s), 0, -1):
        step = sp.expand(slope(s ** (n - 1)))
        factor = sp.radsimp(P.coeff(s, n) / step.coeff(s, n))
        R, P = R + factor * s ** (n - 1), sp.expand(P - factor * step)
    return R, P.coeff(s, 0)
