"""The loads and the prescribed values at every time of a run: fixed shapes, times weights."""

import textwrap
from functools import cached_property

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from femkit.arithmetic.arrays import Array
from femkit.arithmetic.floats import compiled
from femkit.assembly.loads import Loads
from femkit.assembly.structure import Structure
from femkit.errors import ModelError, warn
from femkit.names import time
from femkit.problem import timing
from femkit.problem.problem import Problem
from femkit.progress import counted


class Forcing:
    """At step n the loads are `weights[n] @ loads`, and the prescribed values `weights[n] @ known`.

    Each row of `loads` and `known` is a shape, with an entry for each slot. The first is steady.
    """

    def __init__(self, structure: Structure, problem: Problem, times: Array):
        self.structure, self.problem, self.times = structure, problem, times
        factors = timing.factors_of(problem)
        self.factors = [factor for factor in factors if factor is not timing.REST]
        weights = np.column_stack([_sampled(factor, times) for factor in self.factors])
        shapes = [self._shape(factor) for factor in self.factors]
        if timing.REST in factors:
            rest = np.array(
                [self._shape(timing.REST, float(now)) for now in counted(times, "Loads")]
            )
            used = np.flatnonzero(rest.any(axis=0))
            # A shape for each time, or else one for each loaded slot, whichever are fewer.
            if len(times) < len(used):
                weights, shapes = np.hstack([weights, np.eye(len(times))]), [*shapes, *rest]
            else:
                weights = np.hstack([weights, rest[:, used]])
                shapes += [1.0 * (np.arange(rest.shape[1]) == slot) for slot in used]
        self.weights = weights
        self.loads, self.known = np.hsplit(np.array(shapes), 2)

    def at(self, step: int, weights: Array) -> Problem:
        """The problem at one time, with these weights of its loads."""
        values = dict(zip(self.factors, weights.tolist(), strict=False))
        return timing.instant(self.problem, values, float(self.times[step]))

    @cached_property
    def rates(self) -> Array:
        """The first derivative of the weights."""
        return self._slopes(self.weights, 1)

    @cached_property
    def accelerations(self) -> Array:
        return self._slopes(self.rates, 2)

    def warn_of_missed_loads(self) -> None:
        """A pulse can fall between two steps, and a vibration can be in step with them."""
        if (count := len(self.factors)) == 1:
            return
        between = np.linspace(0, self.times[-1], 7 * max(len(self.times), 2000))
        finer = np.column_stack([_values(factor, between) for factor in self.factors])
        finer, shapes = finer[np.isfinite(finer).all(axis=1)], np.hstack([self.loads, self.known])
        for i, factor in enumerate(self.factors[1:], 1):
            # Alone, and with all that acts at its place: a pulse may be made of two jumps.
            sums = np.eye(count)[i], shapes[:count, abs(shapes[i]).argmax()]
            if any(_is_missed(self.weights[:, :count] @ s, self.times, finer @ s) for s in sums):
                warn(
                    f"The steps miss most of the course of {_short(factor)}, which changes between "
                    "them. Take a smaller dt, so that several steps lie within each change."
                )
                return

    def _shape(self, factor: sp.Expr | None, now: float | None = None) -> Array:
        """The loads and the known values that a factor multiplies, or the rest at one time."""
        try:
            factors = {} if factor is timing.REST else {factor: 1}
            structure = self.structure.under(timing.instant(self.problem, factors, now))
            loads = loads_with(factor, structure).total
        except ModelError as error:
            where = f"At time {now:g}" if factor is None else f"In multiples of {_short(factor)}"
            raise ModelError(f"{where}: {error}") from None
        known = structure.supports.values.copy()
        known[structure.numbering.slots] = structure.supports.known
        return np.concatenate([loads, known])

    def _slopes(self, values: Array, order: int) -> Array:
        """The rates of some weights: from their formulas or, where one jumps, from differences."""
        slopes = np.gradient(values, self.times, axis=0, edge_order=2 if len(values) > 2 else 1)
        for i, factor in enumerate(self.factors):
            exact = _values(_derivative(factor, order), self.times)
            steepest = abs(np.diff(values[:, i]) / np.diff(self.times)).max()
            if np.isfinite(exact).all() and steepest <= 2 * abs(exact).max():
                slopes[:, i] = exact
            else:
                slopes[:, i] = np.gradient(values[:, i], self.times)
        return slopes


def loads_with(factor: sp.Expr | None, share: Structure) -> Loads:
    """The loads in an element's own virtual work are steady, so no other factor has them."""
    return Loads(share, factor=int(factor == timing.STEADY))


def _is_missed(at_steps: Array, times: Array, finer: Array) -> bool:
    """Whether the steps see too little of its range or, of a pulse, quite another impulse."""
    if np.ptp(at_steps) < 0.5 * np.ptp(finer):
        return True
    seen, impulse = np.trapezoid(abs(at_steps), times), abs(finer).mean() * times[-1]
    is_over = abs(at_steps[-1]) < 0.5 * abs(finer).max()
    return bool(is_over and not impulse / 1.5 < seen < 1.5 * impulse)


def _short(formula: sp.Expr) -> str:
    return textwrap.shorten(str(formula), 100, placeholder=" …")


def _sampled(factor: sp.Expr, times: Array) -> Array:
    if factor.has(sp.DiracDelta):
        raise ModelError(
            f"The load {factor} is an impulse, which no step can hold. Give the velocity that it "
            "causes with velocity=…, or spread it over some steps with sympy.Piecewise."
        )
    values = _values(factor, times)
    if not np.isfinite(values).all():
        now = times[~np.isfinite(values)][0]
        message = f"{_short(factor)} is not a finite, real number at time {now:g}."
        if factor.has(sp.Piecewise):
            message += " End a Piecewise with (0, True), and give a spline values up to the end."
        if factor.has(AppliedUndef):
            message += " A function of your own must take a numpy array of times."
        raise ModelError(message)
    return values


def _values(formula: sp.Expr, times: Array) -> Array:
    """nan stands wherever it has no real value."""
    formula = formula.rewrite(sp.SingularityFunction, sp.Piecewise)
    if formula.has(sp.exp):  # it may overflow where a step switches it off, and 0·inf is nan
        formula = sp.piecewise_fold(formula.rewrite(sp.Heaviside, sp.Piecewise))
    try:
        with np.errstate(all="ignore"):
            values = compiled(formula, (time,))(times) + np.zeros(len(times))
            values[0] = compiled(timing.just_started(formula), (time,))(times[0])
    except (NameError, NotImplementedError, TypeError, ValueError):  # a function with no formula
        return np.full(len(times), np.nan)
    return np.where(np.isreal(values), values.real, np.nan)


def _derivative(formula: sp.Expr, order: int) -> sp.Expr:
    """Between its jumps and kinks."""
    for _ in range(order):
        formula = formula.diff(time).replace(sp.DiracDelta, lambda *_: sp.S.Zero)
    return sp.nan if formula.has(sp.Derivative) else formula
