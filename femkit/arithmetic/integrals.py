"""Integrals of exact numbers."""

import functools

import mpmath
import numpy as np
import sympy as sp

from femkit.arithmetic.quadratics import with_quadratic
from femkit.arithmetic.quotient import Quotient
from femkit.errors import ModelError

# Every region is mapped to the unit interval, square or cube in these variables.
UNIT = tuple(sp.Dummy(name, positive=True) for name in "stw")
_BOUND = {variable: sp.Dummy(variable.name, positive=True) for variable in UNIT}
_INFINITE = sp.oo, -sp.oo, sp.zoo, sp.nan


def over_unit_cube(value: Quotient) -> Quotient:
    ring = value.ring
    for variable in UNIT:
        if value.top.is_zero() or variable not in ring.holders:
            continue
        index, top, bottom = ring.index(variable), value.top.degrees(), value.bottom.degrees()
        hidden = any(top[i] > 0 or bottom[i] > 0 for i in ring.holders[variable] if i != index)
        if hidden or bottom[index] > 0:
            value = ring(_term_by_term(value, variable))
        elif top[index] > 0:
            scale, primitive = value.top.integral(index)
            value = Quotient(ring, primitive.subs({index: 1}), value.bottom * scale).cancelled()
    return value


def _term_by_term(value: Quotient, variable: sp.Symbol) -> sp.Expr:
    """For what is no polynomial: sympy's integrator, on as little as possible."""
    top, bottom = value.ring.expression(value.top), sp.factor(value.ring.expression(value.bottom))
    terms = sp.Add.make_args(summed_waves(top, variable))
    parts = [(term / bottom).as_independent(variable, as_Add=False) for term in terms]
    integrals = [_integral(rest, variable) for _, rest in parts]
    if not any(each.has(*_INFINITE) for each in integrals):
        return sp.Add(*(factor * each for (factor, _), each in zip(parts, integrals, strict=True)))
    whole = _integral(
        top / bottom, variable
    )  # the terms of (1 - cos s)/s² diverge, but it does not
    if whole.has(*_INFINITE):
        raise ModelError("An integral is infinite: a formula has a pole in its region.")
    return whole


def summed_waves(formula: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """Products of sines in this variable as sums: 2 sin a cos a becomes sin 2a."""
    waves = [each for each in formula.atoms(sp.sin, sp.cos) if each.has(variable)]
    if not waves:
        return formula
    terms = (
        t.as_independent(*waves, as_Add=False) for t in sp.Add.make_args(sp.expand_mul(formula))
    )
    return sp.Add(*(factor * part for factor, product in terms for part in _as_sum(product)))


@functools.lru_cache(maxsize=1000)
def _as_sum(product: sp.Expr) -> tuple[sp.Expr, ...]:
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(product)]
    if not all(isinstance(f, sp.sin | sp.cos) and n.is_Integer and n > 0 for f, n in powers):
        return (product,)
    exponentials = sp.powsimp(sp.expand(product.rewrite(sp.exp)), combine="exp")
    return sp.Add.make_args(sp.expand(exponentials.replace(sp.exp, _by_euler)))


def _by_euler(exponent: sp.Expr) -> sp.Expr:
    angle = sp.expand(exponent / sp.I)
    return sp.cos(angle) + sp.I * sp.sin(angle)


@functools.lru_cache(maxsize=1000)
def _integral(integrand: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The integral stays as it is where sympy has no formula for it, or has a wrong one."""
    for quick in (_by_parts, with_quadratic):
        if (result := quick(integrand, variable)) is not None:
            return result
    result = sp.integrate(integrand, (variable, 0, 1), conds="none")
    if not result.has(sp.Integral, *_INFINITE):
        result = sp.expand_log(result.replace(sp.log, lambda inside: sp.log(sp.factor(inside))))
    if result.has(sp.Integral) or _is_refuted(result, integrand, variable):
        return sp.Integral(
            integrand.xreplace({variable: _BOUND[variable]}), (_BOUND[variable], 0, 1)
        )
    return result


def _by_parts(integrand: sp.Expr, s: sp.Symbol) -> sp.Expr | None:
    """A power times a sine or an exponential, as in most loads. sympy is far slower at these."""
    factor, wave = integrand.as_independent(sp.sin, sp.cos, sp.exp, as_Add=False)
    if not isinstance(wave, sp.sin | sp.cos | sp.exp) or not factor.is_polynomial(s):
        return None
    rate = wave.args[0].diff(s)
    if rate.has(s) or rate == 0:
        return None
    ratio = (
        rate**2 if isinstance(wave, sp.exp) else -(rate**2)
    )  # of its second derivative to itself
    primitive = sp.S.Zero
    while factor != 0:
        wave = wave.diff(s) / ratio
        primitive, factor = primitive + factor * wave, -factor.diff(s)
    return primitive.subs(s, 1) - primitive.subs(s, 0)


def _is_refuted(result: sp.Expr, integrand: sp.Expr, variable: sp.Symbol) -> bool:
    """By quadrature, at the first values of the symbols for which the integral is plainly real."""
    symbols = sorted(integrand.free_symbols - {variable}, key=str)
    function = sp.lambdify([variable, *symbols], integrand, "mpmath", dummify=True)
    for values in np.random.default_rng(0).uniform(0.2, 2, (5 if symbols else 1, len(symbols))):
        try:
            number, doubt = mpmath.quad(lambda s, v=values: function(s, *v), [0, 1], error=True)
            claimed = complex(result.evalf(20, subs=dict(zip(symbols, values, strict=True))))
        except (ArithmeticError, NameError, TypeError, ValueError):
            continue
        if not number.imag and doubt < 1e-9 * min(1, abs(number)):
            return not abs(claimed - number) < 1e-6 * abs(number)
    return False
