"""A quantity along a member as a formula in x: found exactly, or fitted to floats."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import sympy as sp
from numpy.polynomial import Chebyshev, Polynomial, chebyshev

from femkit.arithmetic import Arithmetic
from femkit.arithmetic.arrays import Array
from femkit.arithmetic.exact import Exact
from femkit.arithmetic.floats import compiled
from femkit.arithmetic.integrals import summed_waves
from femkit.arithmetic.ordering import examples
from femkit.arithmetic.textbook import tidy
from femkit.errors import ModelError
from femkit.names import x
from femkit.results.turning import turning_points


@dataclass
class ExactCurves:
    arithmetic: Exact

    def formulas(self, function: Callable[[Array], Array], cuts: Array) -> list[sp.Expr]:
        """A function that is smooth from each cut to the next, as one formula for each stretch."""
        found = []
        for start, end in pairwise(cuts):
            with self.arithmetic.between(start, end):
                found.append(self.arithmetic.result(function(self.arithmetic.array([x])))[0])
        return found

    def put_in(self, curve: sp.Expr, at: sp.Expr) -> sp.Expr:
        """A formula at a symbolic place, as the user gets it."""
        return curve if at == x else self.arithmetic.result(np.array([curve.subs(x, at)]))[0]

    def value_at(self, curve: sp.Expr, place: sp.Expr) -> sp.Expr:
        value = summed_waves(curve, x).subs(x, place)
        if value.has(sp.log):
            value = sp.expand_log(sp.factor_terms(value))
        return sp.expand(value).evalf(30) if value.has(sp.Float) else value

    def turning_points(self, curve: sp.Expr, start: sp.Expr, end: sp.Expr) -> list[sp.Expr]:
        return turning_points(curve, start, end, self.sign)

    def sign(self, value: sp.Expr) -> int | None:
        return self.arithmetic.ordering.known_sign(tidy(value))

    def written(self, value: sp.Expr) -> sp.Expr:
        """As the user gets it. `result` would spend one of its limited variables on each root."""
        form = tidy(value, self.arithmetic.ordering.known_sign)
        return form.evalf() if value.has(sp.Float) else form

    def is_exceeded(self, greatest: sp.Expr, pieces: list[tuple]) -> bool:
        """A check on the algebra: sample the pieces in floats, for an example of the symbols."""
        symbols = sp.Tuple(*pieces).free_symbols - {x}
        claims = [each.gts - each.lts for each in self.arithmetic.ordering.assumptions]
        claims += [each if each.is_positive else each**2 for each in symbols]
        values = examples(claims) if claims else {}
        if values is None:
            return True
        sampled = []
        for start, end, curve in pieces:
            places = np.linspace(float(start.subs(values)), float(end.subs(values)), 1001)
            with np.errstate(all="ignore"):
                sampled.append(np.real(compiled(curve.subs(values), (x,))(places)) + 0 * places)
        excess = np.nanmax(sampled) - complex(greatest.subs(values)).real
        return not excess <= 1e-7 * np.nanmax(np.abs(sampled))


class FittedCurves:
    def formulas(self, function: Callable[[Array], Array], cuts: Array) -> list[sp.Expr]:
        """Interpolate each piece. A polynomial comes back as itself, once rounding is cut off."""
        for degree in (12, 32, 96):
            pieces = [Chebyshev.interpolate(function, degree, ends) for ends in pairwise(cuts)]
            noise = 1e-12 * max(np.abs(piece.coef).max() for piece in pieces)
            if not np.isfinite(noise):
                raise ModelError("This result has overflowed, as in a run with an unstable dt.")
            pieces = [piece.trim(noise) for piece in pieces]
            if all(piece.degree() < degree - 2 for piece in pieces):
                break
        return [_written(piece, noise) for piece in pieces]

    def put_in(self, curve: sp.Expr, at: sp.Expr) -> sp.Expr:
        return float(curve) if curve.is_number else curve.subs(x, at)

    def value_at(self, curve: sp.Expr, place: sp.Expr) -> sp.Expr:
        terms = [term.subs(x, place) for term in sp.Add.make_args(curve)]
        # The coefficients of a curve have twelve digits.
        return sum(terms) if abs(sum(terms)) > 1e-11 * sum(map(abs, terms)) else sp.S.Zero

    def turning_points(self, curve: sp.Expr, start: sp.Expr, end: sp.Expr) -> list[sp.Expr]:
        if not sp.sympify(curve).has(x):
            return []
        fit = Chebyshev.interpolate(compiled(curve, (x,)), 96, (float(start), float(end)))
        roots = fit.trim(1e-13 * np.abs(fit.coef).max()).deriv().roots()
        real = roots[abs(roots.imag) < 1e-6 * float(end - start)].real
        return [sp.Float(root) for root in real if start <= root <= end]

    def sign(self, value: sp.Expr) -> int | None:
        return int(np.sign(float(value)))

    def written(self, value: sp.Expr) -> float:
        return float(value) + 0.0

    def is_exceeded(self, greatest: sp.Expr, pieces: list[tuple]) -> bool:
        return False


def curves_in(arithmetic: Arithmetic) -> ExactCurves | FittedCurves:
    return ExactCurves(arithmetic) if isinstance(arithmetic, Exact) else FittedCurves()


def _written(piece: Chebyshev, noise: float) -> sp.Expr:
    start, end = piece.domain
    scaled = (2 * x - start - end) / (end - start)
    # Powers of x read best, but they cancel on a short, far-off piece and at a high degree.
    if piece.degree() > 20:
        angle = sp.acos(sp.Max(-1, sp.Min(1, scaled)))
        return sp.Add(*(c * sp.cos(n * angle) for n, c in enumerate(piece.coef)))
    if (end / (end - start)) ** piece.degree() > 1000 or piece.degree() > 7:
        return sp.Add(*(c * scaled**n for n, c in enumerate(chebyshev.cheb2poly(piece.coef))))
    powers = enumerate(piece.convert(kind=Polynomial).coef)
    return sp.Add(
        *(sp.Float(float(f"{c:.12g}")) * x**n for n, c in powers if abs(c) * end**n > noise)
    )
