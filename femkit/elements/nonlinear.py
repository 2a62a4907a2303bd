"""A density that is nonlinear in the fields: δw = -δgᵀ s(g), with the tangent D = ∂s/∂g.

g holds the fields and their derivatives, so it is still B a. Only the law is new.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from femkit.arithmetic.textbook import tidy
from femkit.errors import ModelError
from femkit.symbolic.symbols import Unknown, Variation, variation

LOAD_FACTOR = sp.Dummy("load_factor", real=True)


@dataclass(eq=False)
class Response:
    g: list[Unknown]
    stresses: sp.ImmutableMatrix  # s, with a row for each of g
    memory: dict[sp.Symbol, sp.Expr]  # each remembered value, once a step has ended at g

    @cached_property
    def tangent(self) -> sp.ImmutableMatrix:
        return slopes(self.stresses, self.g)

    def at_rest(self, formulas: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
        """Before any load. What has no value there, as the slope of √g has none, counts as 0."""
        zeros = dict.fromkeys([*self.g, *self.memory, LOAD_FACTOR], sp.S.Zero)
        values = formulas.xreplace(zeros)
        values = values.xreplace({p: sp.S.Zero for p in values.atoms(sp.Pow) if p.base == 0})
        return values.applyfunc(lambda each: 0 if each.has(sp.nan, sp.zoo, sp.oo) else each)


def slopes(formulas: sp.ImmutableMatrix, by: Iterable[sp.Symbol]) -> sp.ImmutableMatrix:
    """The Jacobian. At a kink, it is that of one side."""
    found = formulas.jacobian(list(by))
    return found.xreplace(dict.fromkeys(found.atoms(sp.DiracDelta), sp.S.Zero))


def is_linear(formula: sp.Expr) -> bool:
    """In its unknowns. Most formulas show that by their form, which is far quicker to check."""
    if _looks_linear(formula):
        return True
    unknowns = formula.atoms(Unknown)
    if sp.Tuple(*formula.atoms(sp.Rel)).has(Unknown):  # a switch, which has no slope
        return False
    return not any(tidy(formula.diff(each)).has(Unknown) for each in unknowns)


def _looks_linear(formula: sp.Expr) -> bool:
    holding = [each for each in formula.args if each.has(Unknown)]
    if formula.is_Add or (formula.is_Mul and len(holding) == 1):
        return all(map(_looks_linear, holding))
    return not holding


def stresses_in(density: sp.Expr, g: list[Unknown], what: str) -> sp.ImmutableMatrix:
    """s, which is the factor of each -δg."""
    variations = [variation(each) for each in g]
    stresses = slopes(sp.ImmutableMatrix([-density]), variations).T
    unvaried = density.xreplace(dict.fromkeys(variations, sp.S.Zero))
    if unvaried != 0 or stresses.has(Variation):
        raise ModelError(
            f"{what} must hold exactly one variation in each term, made with fk.delta."
        )
    return stresses


def plain_loads(response: Response) -> sp.ImmutableMatrix:
    """The part of -s that is a load like any other, such as q in δv q.

    A prestress is not, though it too acts at rest, since it also stiffens the element.
    """
    stiffening = response.tangent.free_symbols

    def is_load(term: sp.Expr) -> bool:
        properties = term.atoms(sp.Dummy)
        return not properties or not properties <= stiffening

    def loads_in(stress: sp.Expr) -> sp.Expr:
        return -stress if all(map(is_load, sp.Add.make_args(sp.expand(stress)))) else sp.S.Zero

    return response.at_rest(response.stresses).applyfunc(loads_in)
