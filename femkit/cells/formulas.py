"""What a formula of position is made of: its branches, the jumps between them, and its degree."""

import functools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import sympy as sp

from femkit.arithmetic.quotient import as_typed
from femkit.errors import ModelError
from femkit.symbolic.values import VARYING, varies

IN_FLOATS = "solve in floats: put in numbers with model.subs, and leave out exact=True."
_HIGHEST = 40  # a polynomial of a higher degree is treated like any other function
_BRANCHES: dict[type, Callable[..., sp.Expr]] = {
    sp.Abs: lambda a: sp.Piecewise((a, a >= 0), (-a, True)),
    sp.sign: lambda a: sp.Piecewise((1, a > 0), (-1, a < 0), (0, True)),
    sp.ceiling: lambda a: -sp.floor(-a),
    sp.frac: lambda a: a - sp.floor(a),
    sp.Mod: lambda a, b: a - b * sp.floor(a / b),
}


class Jumps(NamedTuple):
    """Where a formula may change from one branch to another."""

    linear: list[sp.Expr]  # where one of these, which are linear in the position, is zero
    periodic: list[sp.Expr]  # where one of these, also linear, is a whole number
    others: list[sp.Basic]  # the conditions and steps whose places are not known


def with_branches(formula: sp.Expr, what: str) -> sp.Expr:
    """The same formula, with each jump and kink spelt as a Piecewise or a floor."""
    if formula.has(sp.Sum):
        formula = formula.doit()
    if formula.has(sp.DiracDelta, sp.SingularityFunction):
        formula = formula.rewrite(sp.SingularityFunction, sp.Heaviside)
    if formula.has(sp.DiracDelta):
        raise ModelError(
            f"{what} holds a Dirac delta. Use model.point_load for a force or a moment inside a "
            "member, model.load at a node, or model.edge_load along a line of edges."
        )
    formula = formula.replace(
        lambda each: each.func in _BRANCHES and varies(each),
        lambda each: _BRANCHES[each.func](*each.args),
    )
    return rejoined(formula).rewrite([sp.Heaviside, sp.Max, sp.Min], sp.Piecewise)


def rejoined(formula: sp.Expr) -> sp.Expr:
    """sympy writes exp(X - 3000.0) as 1e-1303 exp(X), and no float holds either factor."""
    return formula.replace(lambda each: each.is_Mul and each.args[0].is_Float, _rejoined)


def _rejoined(product: sp.Expr) -> sp.Expr:
    number, *others = product.args
    power = next((each for each in others if isinstance(each, sp.exp)), None)
    if power is None or 1e-50 < abs(number) < 1e50:
        return product
    others.remove(power)
    return sp.sign(number) * sp.Mul(*others) * sp.exp(power.exp + sp.Rational(sp.log(abs(number))))


def derivative(formula: sp.Expr, *by: sp.Symbol) -> sp.Expr:
    """A floor is level between its steps, which sympy does not know."""
    steps = {each: sp.Dummy(real=True) for each in formula.atoms(sp.floor)}
    slope = formula.xreplace(steps).diff(*by) if by else formula
    return slope.xreplace({symbol: step for step, symbol in steps.items()})


@functools.lru_cache(maxsize=1024)
def piecewise_degree(formula: sp.Expr) -> int | None:
    """The highest degree of its branches, or None if one of them is no polynomial."""
    if not varies(formula) or isinstance(formula, sp.floor):
        return 0
    if formula.is_Symbol:
        return 1
    if formula.is_Piecewise:
        parts, combined = [value for value, _ in formula.args], max
    elif formula.is_Add or formula.is_Mul:
        parts, combined = formula.args, max if formula.is_Add else sum  # type: ignore[assignment]
    elif formula.is_Pow and formula.exp.is_Integer and 0 < formula.exp <= _HIGHEST:
        parts, combined = [formula.base] * int(formula.exp), sum  # type: ignore[assignment]
    else:
        return None
    degrees = [piecewise_degree(part) for part in parts]
    return None if None in degrees else combined(each or 0 for each in degrees)


def functions_in(formula: sp.Expr) -> Iterator[sp.Expr]:
    """The parts of which a formula is a polynomial, other than symbols and numbers."""
    if formula.is_Add or formula.is_Mul:
        for part in formula.args:
            yield from functions_in(part)
    elif formula.is_Pow and formula.exp.is_Integer and formula.exp > 0:
        yield from functions_in(formula.base)
    elif formula.args:
        yield formula


@functools.lru_cache(maxsize=1024)
def jumps_in(formula: sp.Expr) -> Jumps:
    found = Jumps([], [], [])
    for each in sorted(filter(varies, formula.atoms(sp.Rel, sp.floor)), key=str):
        level = each.lhs - each.rhs if each.is_Relational else each.args[0]
        if _is_linear(level):
            (found.linear if each.is_Relational else found.periodic).append(level)
        elif each.is_Relational and (factors := _linear_factors(level)) is not None:
            found.linear.extend(factors)
        elif each.is_Relational and (turns := _turns(level)) is not None:
            found.periodic.extend(turns)
        else:
            found.others.append(each)
    return found


def _is_linear(level: sp.Expr) -> bool:
    return piecewise_degree(level) == 1 and not level.has(sp.Piecewise, sp.floor)


def _linear_factors(level: sp.Expr) -> list[sp.Expr] | None:
    """One for each real root of a polynomial in one position. None unless all roots are known."""
    position, *more = level.free_symbols & VARYING
    if more or level.has(sp.Piecewise, sp.floor) or piecewise_degree(level) is None:
        return None
    polynomial = sp.Poly(as_typed(level), position)
    roots = sp.roots(polynomial, cubics=False, quartics=False)
    real = [root for root in roots if root.is_real is not False]
    if sum(roots.values()) < polynomial.degree() or any(root.has(sp.I) for root in real):
        return None
    return [position - root for root in real]


def _turns(level: sp.Expr) -> list[sp.Expr] | None:
    """For a sine or a cosine that is compared with a constant: the turns from each crossing."""
    offset, rest = level.as_independent(*VARYING, as_Add=True)
    height, wave = rest.as_independent(*VARYING, as_Add=False)
    if not isinstance(wave, sp.sin | sp.cos) or not _is_linear(wave.args[0]):
        return None
    angle = wave.args[0] - (sp.pi / 2 if isinstance(wave, sp.sin) else 0)
    crossing = sp.acos(as_typed(-offset / height))
    if not crossing.is_real:
        return None
    return [(angle - crossing) / (2 * sp.pi), (angle + crossing) / (2 * sp.pi)]
