"""Floating-point arithmetic."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp
from numpy.polynomial import Chebyshev, Polynomial, chebyshev

from femkit.arithmetic.arithmetic import Arithmetic, Array, Reduction, Sizes, State, Term, Values
from femkit.arithmetic.ordering import Ordering
from femkit.errors import ModelError
from femkit.limits import limits
from femkit.names import x
from femkit.solvers import rounding, sparse


class Floats(Arithmetic):
    newton_steps = 20

    def __init__(self) -> None:
        self.ordering, self.max_unknowns = Ordering(), limits.unknowns

    def array(self, values: Any) -> Array:
        try:
            return np.asarray(values, dtype=float)
        except TypeError:
            raise ModelError(
                f"This model is in numbers, and {values} is not a real number."
            ) from None

    def result(self, values: Array) -> Array:
        return values + 0.0  # a copy, and without -0.0

    vector = result

    def zeros(self, shape: Any) -> Array:
        return np.zeros(shape)

    def check_size(self, unknowns: int) -> None:
        if unknowns > self.max_unknowns:
            raise ModelError(
                f"This model has about {unknowns:,} unknowns, and the limit is "
                f"{limits.unknowns:,}. Use a coarser mesh or, if this machine has the memory, "
                "raise fk.limits.unknowns."
            )

    def formula(self, expression: sp.Expr, values: Values) -> Array:
        with np.errstate(all="ignore"):
            result = np.asarray(_compiled(expression, tuple(values))(*values.values()))
        if np.iscomplexobj(result) or not np.isfinite(result).all():
            raise ArithmeticError
        return np.broadcast_arrays(result.astype(float), *values.values())[0]

    def length(self, components: list[Array], forward: Array | None) -> Array:
        return functools.reduce(np.hypot, components[1:], np.abs(components[0]))

    def root(self, values: Array) -> Array:
        return np.sqrt(values)

    def negligible(self, values: Array, scale: Array) -> Array:
        return abs(values) <= 1e-12 * abs(np.asarray(scale))

    def sign(self, values: Array) -> Array:
        return np.sign(values).astype(np.int8)

    def known_sign(self, value: sp.Expr) -> int | None:
        return int(np.sign(float(value))) if sp.sympify(value).is_number else None

    def surely_negative(self, values: Array) -> Array:
        return values < 0

    def can_be_positive(self, values: Array) -> Array:
        return values >= 0

    def extremes(self, values: Array) -> list[tuple[int, Any]]:
        places = (np.unravel_index(i, values.shape) for i in (values.argmin(), values.argmax()))
        return [(int(place[0]), float(f"{values[place]:.12g}")) for place in places]

    def pivot(self, values: Array) -> int:
        return int(np.abs(values).argmax())

    def rule(self, degree: int, direction: int = 0, gauss: bool = False) -> tuple[Array, Array]:
        return _gauss(degree // 2 + 1)

    def total(self, weighted: Array) -> Array:
        return functools.reduce(np.add, weighted.swapaxes(0, 1))

    def curves(self, function: Callable[[Array], Array], cuts: Array) -> list[sp.Expr]:
        """Interpolate each piece. A polynomial comes back as itself, once rounding is cut off."""
        for degree in (12, 32, 96):
            pieces = [
                Chebyshev.interpolate(function, degree, ends)
                for ends in zip(cuts, cuts[1:], strict=False)
            ]
            noise = 1e-12 * max(np.abs(piece.coef).max() for piece in pieces)
            pieces = [piece.trim(noise) for piece in pieces]
            if all(piece.degree() < degree - 2 for piece in pieces):
                break
        return [_written(piece, noise) for piece in pieces]

    def put_in(self, curve: sp.Expr, at: sp.Expr) -> Any:
        return float(curve) if curve.is_number else curve.subs(x, at)

    def turning_points(self, curve: sp.Expr, start: sp.Expr, end: sp.Expr) -> list[sp.Expr]:
        if not sp.sympify(curve).has(x):
            return []
        fit = Chebyshev.interpolate(_compiled(curve, (x,)), 96, (float(start), float(end)))
        roots = fit.trim(1e-13 * np.abs(fit.coef).max()).deriv().roots()
        return [sp.Float(root.real) for root in roots if abs(root.imag) < 1e-6 * (end - start)]

    def equations(self, terms: list[Term], loads: Array, supports: Reduction) -> tuple[Any, Any]:
        return sparse.equations(terms, loads, supports)

    def solve(self, terms: list[Term], loads: Array, supports: Reduction, sizes: Sizes) -> State:
        return sparse.solve(terms, loads, supports, sizes)

    def cleaned(self, values: Array, sizes: Sizes) -> Array:
        return rounding.cleaned(values, sizes())

    def value_at(self, curve: sp.Expr, place: sp.Expr) -> sp.Expr:
        terms = [term.subs(x, place) for term in sp.Add.make_args(curve)]
        # The coefficients of a curve have twelve digits.
        return sum(terms) if abs(sum(terms)) > 1e-11 * sum(map(abs, terms)) else sp.S.Zero


@functools.lru_cache(maxsize=256)
def _compiled(expression: sp.Expr, symbols: tuple[sp.Symbol, ...]) -> Any:
    # At 17 digits a float survives being written out.
    precise = expression.xreplace({f: sp.Float(f, 17) for f in expression.atoms(sp.Float)})
    polynomial = not expression.atoms(sp.Function)
    return sp.lambdify(
        symbols, precise, "numpy" if polynomial else ["scipy", "numpy"], dummify=True
    )


@functools.cache
def _gauss(count: int) -> tuple[Array, Array]:
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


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
