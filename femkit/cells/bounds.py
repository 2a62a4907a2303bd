"""Bounds on a formula over boxes, by interval arithmetic. Unlike samples, they miss no peak.

Beside its range, a formula has a reach: how far it can stray from that range when one coordinate
of the box is moved into the complex plane. A short reach proves that a Gauss rule is accurate.
mpmath and FLINT bound one box at a time, which is too slow for a mesh.
"""

import functools
from typing import NamedTuple

import numpy as np
import sympy as sp
from numpy.polynomial import chebyshev

from femkit.arithmetic.arrays import Array
from femkit.arithmetic.floats import compiled

# The moves into the complex plane that are tried, in half widths of a box.
MOVES = np.array([[0.25], [1.0], [3.0], [16.0]])
_MONOTONE = (sp.log, sp.atan, sp.asin, sp.acos, sp.asinh, sp.acosh, sp.atanh, sp.erf, sp.erfc)
_Z = sp.Dummy("z", real=True)


class Bounds(NamedTuple):
    """`low` and `high` have a value for each box. They are nan where the formula is undefined."""

    low: Array
    high: Array
    reach: Array  # axes: the coordinate that is moved, the move, and the box

    @property
    def most(self) -> Array:
        return np.maximum(-self.low, self.high)

    @property
    def least(self) -> Array:
        """The least magnitude, as `most` is the greatest."""
        return np.maximum(0, np.maximum(self.low, -self.high))

    @property
    def changes_sign(self) -> Array:
        return (self.low < 0) & (self.high > 0)

    def gauss_error(self, degree: int) -> Array:
        """The mean error of a rule of that degree, along each coordinate, by Bernstein's bound."""
        spread = self.high - self.low
        errors = (self.reach + spread) * (MOVES + np.hypot(1, MOVES)) ** -(degree + 1.0)
        return np.minimum(np.where(self.reach == 0, 0, errors).min(axis=1), spread)


def of_polynomial(control: Array) -> Bounds:
    """From Bézier control points of degree 2 or less: an axis for each coordinate, then the box."""
    axes = tuple(range(control.ndim - 1))
    reach = []
    for axis in axes:
        slope, bend = (abs(np.diff(control, n, axis)).max(axes, initial=0) for n in (1, 2))
        reach.append(slope * MOVES + bend * MOVES**2 / 4)
    return Bounds(control.min(axes), control.max(axes), np.array(reach))


class Enclosure(dict[sp.Expr, Bounds]):
    """A dict from formulas to their bounds, which are worked out from those of their symbols."""

    def __missing__(self, formula: sp.Expr) -> Bounds:
        low, high, reach = self._found(formula)
        # What is constant to the last digit, such as the tail of a peak, has no reach.
        reach = np.where(low == high, 0, np.where(np.isnan(reach), np.inf, reach))
        self[formula] = Bounds(low, high, reach)
        return self[formula]

    def _found(self, formula: sp.Expr) -> Bounds:
        if formula.is_number:
            some = next(iter(self.values()))
            value = np.full_like(some.low, float(formula) if formula.is_extended_real else np.nan)
            return Bounds(value, value, np.zeros_like(some.reach))
        if formula.is_Piecewise:
            return self._branches(formula)
        if formula.is_Add or formula.is_Mul:
            parts = (self[each] for each in formula.args)
            return functools.reduce(sum_of if formula.is_Add else product_of, parts)
        if formula.is_Pow and formula.exp.is_number:
            return _power(self[formula.base], float(formula.exp))
        if (simpler := _simpler(formula)) is not None:
            return self[simpler]
        varying = [each for each in formula.args if each.free_symbols]
        if not formula.is_Function or len(varying) > 1:
            low, _, reach = self[sp.S.One]
            return Bounds(-np.inf * low, np.inf * low, np.inf + reach)
        function = formula.func(*(_Z if each in varying else each for each in formula.args))
        return _function(function, self[varying[0]])

    def _branches(self, formula: sp.Piecewise) -> Bounds:
        """Bounds that hold for every branch that may be taken."""
        low, high, reach = self[sp.nan]
        reach, reached = np.zeros_like(reach), np.True_
        for value, condition in formula.args:
            may_hold, may_fail = self._truth(condition)
            if (taken := reached & may_hold).any():
                branch = self[value]
                low = np.where(taken, np.fmin(low, branch.low), low)
                high = np.where(taken, np.fmax(high, branch.high), high)
                reach = np.where(taken, np.maximum(reach, branch.reach), reach)
            reached = reached & may_fail
        return Bounds(low, high, reach)

    def _truth(self, condition: sp.Basic) -> tuple[Array, Array]:
        """Where it may hold, and where it may fail. What happens only on a border is ignored."""
        if condition in (sp.true, sp.false):
            return np.array(bool(condition)), np.array(not condition)
        if isinstance(condition, sp.And | sp.Or):
            holds, fails = zip(*map(self._truth, condition.args), strict=True)
            first, second = (np.all, np.any) if isinstance(condition, sp.And) else (np.any, np.all)
            return first(holds, axis=0), second(fails, axis=0)
        if not condition.is_Relational:
            return self._truth(condition.to_nnf(simplify=False))
        low, high, _ = self[condition.lhs - condition.rhs]
        signs = np.array([low < 0, ~((low < 0) | (high > 0)), high > 0])
        verdicts = np.array([bool(condition.func(sign, 0)) for sign in (-1, 0, 1)])
        return signs[verdicts].any(axis=0), signs[~verdicts].any(axis=0)


def _simpler(formula: sp.Expr) -> sp.Expr | None:
    """The same value, in functions that can be bounded."""
    if formula.is_Pow:
        return sp.exp(formula.exp * sp.log(formula.base), evaluate=False)
    others = {
        sp.tan: sp.sin(_Z) / sp.cos(_Z),
        sp.cot: sp.cos(_Z) / sp.sin(_Z),
        sp.sec: 1 / sp.cos(_Z),
        sp.csc: 1 / sp.sin(_Z),
        sp.sinc: sp.sin(_Z) / _Z,
        sp.tanh: 1 - 2 / (1 + sp.exp(2 * _Z)),
        sp.sech: 1 / sp.cosh(_Z),
    }
    return others[formula.func].xreplace({_Z: formula.args[0]}) if formula.func in others else None


def _times(a: Array, b: Array) -> Array:
    """Zero times an infinite bound is zero."""
    return np.where((a == 0) | (b == 0), 0, a * b)


def sum_of(a: Bounds, b: Bounds) -> Bounds:
    return Bounds(a.low + b.low, a.high + b.high, a.reach + b.reach)


def product_of(a: Bounds, b: Bounds) -> Bounds:
    ends = np.array([_times(p, q) for p in (a.low, a.high) for q in (b.low, b.high)])
    reach = _times(a.most, b.reach) + _times(b.most + b.reach, a.reach)
    return Bounds(ends.min(axis=0), ends.max(axis=0), reach)


def _power(base: Bounds, power: float) -> Bounds:
    if power % 2 == 0:
        ends = np.array([base.least, base.most]) ** power
    elif power % 1 == 0:
        # An end at zero keeps its side, and a pole between the ends leaves no bound.
        ends = np.array([base.low + 0.0, -(0.0 - base.high)]) ** power
        ends = np.where(base.changes_sign & (power < 0), [[-np.inf], [np.inf]], ends)
    else:
        ends = np.array([np.maximum(base.low, 0), base.high]) ** power
    if power % 1 == 0 and power > 0:
        reach = base.most**power * np.expm1(power * np.log1p(base.reach / base.most))
    else:
        growth = np.expm1(-abs(power) * np.log1p(-base.reach / base.least))
        reach = np.where(base.reach == 0, 0, abs(ends).max(axis=0) * growth)
        reach = _blamed(reach, base, base.least == 0)
    return Bounds(ends.min(axis=0), ends.max(axis=0), reach)


def _blamed(reach: Array, argument: Bounds, singular: Array) -> Array:
    """Only the coordinates that lead most directly to a singularity need to be divided."""
    own = argument.reach[:, :1]
    return np.where(singular & (2 * own < own.max(axis=0)), 0, reach)


def _function(function: sp.Expr, z: Bounds) -> Bounds:
    """A function of _Z, whose own bounds are `z`."""
    values, growth = compiled(function, (_Z,)), np.expm1(z.reach)
    if isinstance(function, sp.floor):
        low = np.floor(z.low)
        return Bounds(low, np.maximum(low, np.ceil(z.high) - 1), np.zeros_like(z.reach))
    if isinstance(function, sp.cosh):
        return Bounds(values(z.least), values(z.most), _times(values(z.most), growth))
    ends = np.array([values(z.low), values(z.high)])
    low, high = ends.min(axis=0), ends.max(axis=0)
    if isinstance(function, sp.exp | sp.sinh):
        return Bounds(
            low, high, _times(high if function.func is sp.exp else np.cosh(z.most), growth)
        )
    if isinstance(function, sp.sin | sp.cos):
        crest = np.pi / 2 if function.func is sp.sin else 0
        top, bottom = ((at - z.low) % (2 * np.pi) for at in (crest, crest + np.pi))
        width = z.high - z.low
        return Bounds(np.where(bottom >= width, low, -1), np.where(top >= width, high, 1), growth)
    if isinstance(function, _MONOTONE):
        slope = Enclosure({_Z: z})[function.diff(_Z)]
        low, high = np.where(np.isnan(ends).any(axis=0), [[-np.inf], [np.inf]], [low, high])
        reach = _times(z.reach, slope.most + slope.reach)
        return Bounds(low, high, _blamed(reach, z, ~np.isfinite(slope.most)))
    # Any other function is believed over a short range, where its samples fit a polynomial.
    nodes = chebyshev.chebpts2(17)
    samples = np.real(values(z.low + (z.high - z.low) * (nodes[:, None] + 1) / 2))
    low, high, size = samples.min(axis=0), samples.max(axis=0), abs(samples).max(axis=0)
    tail = abs(np.linalg.inv(chebyshev.chebvander(nodes, 16))[-3:] @ samples).max(axis=0)
    margin = np.where((tail <= 1e-9 * size) & (z.high - z.low < 4), (high - low) / 50, np.inf)
    return Bounds(low - margin, high + margin, _times(size + margin, growth))
