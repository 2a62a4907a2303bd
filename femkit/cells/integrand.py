"""Formulas of position, rewritten so that they can be bounded, and their jumps found."""

import functools
from typing import NamedTuple

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array
from femkit.arithmetic.floats import compiled
from femkit.cells.formulas import derivative
from femkit.cells.mapping import Points
from femkit.symbolic.values import polynomial_degree


class Switch(NamedTuple):
    """A formula whose sign chooses between branches."""

    formula: sp.Expr
    slopes: dict[sp.Expr, sp.Expr]  # its derivative by each linear part
    family: frozenset  # switches of one family differ by a constant, so they never cross


class Integrand:
    """Formulas, rewritten with a symbol for each part that is linear in the `positions`.

    The bounds of such a part are tight, which those of X and Y taken apart would not be.
    """

    def __init__(self, formulas: tuple[sp.Expr, ...], positions: frozenset[sp.Symbol]):
        self.positions = positions
        self._symbols: dict[sp.Expr, sp.Dummy] = {}
        self.formulas = [self._rewritten(each) for each in formulas]
        self.parts = {symbol: part for part, symbol in self._symbols.items()}
        every = sp.Tuple(*self.formulas)
        factors = (f for each in every.atoms(sp.Rel) for f in sp.Mul.make_args(each.lhs - each.rhs))
        found = {factor for factor in factors if factor.free_symbols}
        found |= {sp.sin(sp.pi * each.args[0]) for each in every.atoms(sp.floor)}
        self.switches = [self._switch(each) for each in sorted(found, key=sp.default_sort_key)]

    def values(self, formula: sp.Expr, points: Points) -> Array:
        """A rewritten formula at some points. It may be infinite there, or undefined."""
        symbols = tuple(each for each in self.parts if formula.has(each))
        values = compiled(formula, symbols)(*(points[self.parts[each]] for each in symbols))
        return np.broadcast_to(values, np.broadcast_shapes(np.shape(values), points.weights.shape))

    def _rewritten(self, formula: sp.Basic) -> sp.Basic:
        if not formula.free_symbols:
            return formula
        if isinstance(formula, sp.atan2):
            return self._rewritten(_angle(*formula.args))
        if formula.is_Relational:
            return formula.func(self._rewritten(formula.lhs - formula.rhs), 0)
        if isinstance(formula, sp.Expr) and polynomial_degree(formula, self.positions, 2) <= 1:
            return self._symbols.setdefault(formula, sp.Dummy(real=True))
        return formula.func(*map(self._rewritten, formula.args))

    def _switch(self, formula: sp.Expr) -> Switch:
        slopes = {s: derivative(formula, s) for s in self.parts if formula.has(s)}
        terms = sp.expand_mul(formula.xreplace(self.parts)).as_coefficients_dict()
        varying = sorted((t for t in terms if t.has(*self.positions)), key=sp.default_sort_key)
        family = frozenset((t, f"{float(terms[t] / terms[varying[0]]):.12g}") for t in varying)
        return Switch(formula, slopes, family)


def _angle(y: sp.Expr, x: sp.Expr) -> sp.Expr:
    """atan2, with its jump in plain sight, and with no division by zero but at the origin."""
    return sp.Piecewise(
        (sp.pi / 2 - sp.atan(x / y), (y > x) & (y > -x)),
        (-sp.pi / 2 - sp.atan(x / y), (y < x) & (y < -x)),
        (sp.atan(y / x), x > 0),
        (sp.atan(y / x) + sp.pi, y >= 0),
        (sp.atan(y / x) - sp.pi, True),
    )


integrand_of = functools.lru_cache(maxsize=256)(Integrand)
