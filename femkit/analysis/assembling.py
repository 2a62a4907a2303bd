"""`model.assemble()`, also for a model whose loads vary in time."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import sympy as sp

from femkit.analysis.numbers import refuse_nonlinear, structure_of
from femkit.analysis.totals import loads_of
from femkit.assembly.forcing import loads_with
from femkit.elements.element import Element
from femkit.errors import ModelError
from femkit.names import time
from femkit.problem import timing
from femkit.problem.problem import Problem
from femkit.results.assembled import Assembly


def assemble(problem: Problem, exact: bool | None, lumped: bool) -> Any:
    in_time = not exact and problem.symbols() == {time}
    structure = structure_of(timing.steady(problem) if in_time else problem, exact, timed=True)
    refuse_nonlinear(structure, "model.assemble")
    if not in_time:
        return Assembly(loads_of(structure), lumped)

    def share(factor: sp.Expr) -> Assembly:
        return Assembly(loads_with(factor, structure.under(timing.share(problem, factor))), lumped)

    return InTime(share, timing.factors_of(problem))


class InTime:
    """The matrices stay in floats, and F is a column of formulas in fk.time.

    `share` gives the equations with the loads that one of the `factors` multiplies.
    """

    def __init__(self, share: Callable[[sp.Expr], Any], factors: list[sp.Expr | None]):
        self._share, self._factors, self._steady = share, factors, share(timing.STEADY)
        self.K, self.dofs = self._steady.K, self._steady.dofs

    @property
    def M(self) -> Any:
        return self._steady.M

    @property
    def C(self) -> Any:
        return self._steady.C

    @cached_property
    def F(self) -> sp.ImmutableMatrix:
        if timing.REST in self._factors:
            raise ModelError(
                "A load of this model changes its shape in time, so F has no short formula. "
                "Take one instant, as in model.subs({fk.time: 2}).assemble().F."
            )
        columns = [factor * sp.ImmutableMatrix(self._share(factor).F) for factor in self._factors]
        return sum(columns[1:], columns[0])

    def element(self, element: Element) -> "InTime":
        return InTime(lambda factor: self._share(factor).element(element), self._factors)

    def reduced(self) -> "InTime":
        return InTime(lambda factor: self._share(factor).reduced(), self._factors)

    def __repr__(self) -> str:
        return repr(self._steady).replace("= F", "= F(t)")
