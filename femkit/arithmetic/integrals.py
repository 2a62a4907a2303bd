"""Integrals of exact numbers."""

import functools

import sympy as sp

from femkit.arithmetic.quotient import Quotient
from femkit.errors import ModelError

# Every region is mapped to the unit interval, square or cube in these variables.
UNIT = tuple(sp.Dummy(name, positive=True) for name in "stw")


def over_unit_cube(value: Quotient) -> Quotient:
    ring = value.ring
    for variable in UNIT:
        holders = [i for i, atom in ring.meanings.items() if variable in atom.free_symbols]
        if not holders:
            continue
        index, top, bottom = ring.index(variable), value.top.degrees(), value.bottom.degrees()
        hidden = any(top[i] > 0 or bottom[i] > 0 for i in holders if i != index)
        if hidden or bottom[index] > 0:
            value = ring(_term_by_term(value, variable))
        elif top[index] > 0:
            scale, primitive = value.top.integral(index)
            value = Quotient(ring, primitive.subs({index: 1}), value.bottom * scale).cancelled()
    return value


def _term_by_term(value: Quotient, variable: sp.Symbol) -> sp.Expr:
    """For what is no polynomial: sympy's integrator, on as little as possible."""
    bottom = sp.factor(value.ring.expression(value.bottom))
    terms = sp.Add.make_args(value.ring.expression(value.top))
    parts = [(term / bottom).as_independent(variable, as_Add=False) for term in terms]
    return sp.Add(*(factor * _integral(rest, variable) for factor, rest in parts))


@functools.lru_cache(maxsize=1000)
def _integral(integrand: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    result = sp.integrate(integrand, (variable, 0, 1), conds="none")
    if result.has(sp.oo, -sp.oo, sp.zoo, sp.nan):
        raise ModelError("An integral is infinite: a formula has a pole in its region.")
    return sp.expand_log(result.replace(sp.log, lambda argument: sp.log(sp.factor(argument))))
