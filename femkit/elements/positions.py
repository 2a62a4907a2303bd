"""The position inside an element, by whichever symbol its class differentiates.

sympy takes Symbol("x") and fk.x for two symbols, and a derivative by the wrong one is zero. So a
method is first tried on fields that depend on every spelling, to see which of them it uses.
"""

import contextlib
from collections.abc import Iterator
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from femkit.cells.cell import Cell
from femkit.cells.straight import LENGTH
from femkit.errors import ModelError
from femkit.names import X, Y, Z, x, xi, y, z
from femkit.symbolic.symbols import Unknown

OWN = (x, y, z)
_BY_NAME = {each.name: each for each in (*OWN, X, Y, Z, xi)}
_SPELLINGS = [
    sp.Symbol(name, **a) for name in _BY_NAME for a in ({"real": True}, {}, {"positive": True})
]
_ANCHORS = {each: sp.Dummy(each.name, real=True) for each in _SPELLINGS}


def any_field(name: str) -> sp.Expr:
    """A function of every spelling. It also holds an unknown, so that `fk.delta` varies it."""
    return sp.Function(name, real=True)(Unknown(name, real=True), *_SPELLINGS)


@contextlib.contextmanager
def watching_products(cell: Cell, owner: str) -> Iterator[None]:
    """Refuse (X*u).diff(x). sympy takes X for a constant and leaves no trace, so listen in."""
    usual = sp.Expr.diff
    slips: list[sp.Symbol] = []

    def diff(formula: sp.Expr, *by: Any, **options: Any) -> sp.Expr:
        names = {each.name for each in sp.Tuple(*by).free_symbols} & {"x", "y", "z", "xi"}
        bare = formula.xreplace({f: sp.Dummy() for f in formula.atoms(sp.Derivative, AppliedUndef)})
        varying = "XYZ" if names and cell.dimension == 1 else {name.upper() for name in names}
        if not formula.is_Symbol:  # the chain rule differentiates each argument of a field
            slips.extend(each for each in (X, Y, Z) if each.name in varying and bare.has(each))
        return usual(formula, *by, **options)

    sp.Expr.diff = diff
    try:
        yield
    finally:
        sp.Expr.diff = usual
    if slips:
        raise ModelError(
            f"{owner} differentiates a formula that holds fk.{slips[0]}, which sympy would take "
            "for a constant. Write the product rule out, as in ux + fk.X * ux.diff(fk.x)."
        )


def spellings_in(result: Any) -> set[sp.Symbol]:
    """Those, apart from femkit's own x, y and z, that a method has used on `any_field`."""
    used = set()
    for formula in _formulas_in(result):
        used |= {s for each in formula.atoms(sp.Derivative, sp.Integral) for s in each.variables}
        for field in formula.atoms(AppliedUndef):  # some may have had a value put in
            used |= {s for s, given in zip(_SPELLINGS, field.args[1:], strict=False) if s != given}
    return used.intersection(_SPELLINGS) - set(OWN)


def axis_of(symbol: sp.Symbol, cell: Cell, owner: str) -> tuple[sp.Symbol, sp.Expr]:
    """The element's own coordinate that a spelling stands for, and their ratio."""
    if symbol.name == "xi" and cell.dimension == 1:
        return x, LENGTH
    if symbol.name == "x" or symbol.name != "xi" and cell.dimension > 1:
        return _BY_NAME[symbol.name.lower()], sp.S.One
    if cell.dimension == 1 and symbol.name in "yz":  # nothing varies across a member
        return _BY_NAME[symbol.name], sp.S.One
    raise ModelError(
        f"{owner} differentiates by {symbol.name}, which is none of its own axes. Use fk.x, which "
        "runs along a member whatever its slope."
    )


def respelt(field: sp.Expr, spellings: set[sp.Symbol], cell: Cell, owner: str) -> sp.Expr:
    """A field that these symbols differentiate too. `settled` cancels each against its anchor."""
    moved = {each: each for each in OWN}
    for symbol in spellings:
        axis, ratio = axis_of(symbol, cell, owner)
        moved[axis] += ratio * (symbol - _ANCHORS[symbol])
    return field.subs(moved, simultaneous=True) if spellings else field


def settled(formula: Any) -> Any:
    """With one symbol for each name of a position."""
    named = [s for s in formula.free_symbols if s.name in _BY_NAME and not s.is_Dummy]
    formula = formula.xreplace({s: _BY_NAME[s.name] for s in [*named, *_ANCHORS.values()]})
    return formula.doit() if formula.has(sp.Subs) else formula


def _formulas_in(result: Any) -> Iterator[sp.Basic]:
    if isinstance(result, dict | list | tuple | sp.MatrixBase):
        for each in result.values() if isinstance(result, dict) else result:
            yield from _formulas_in(each)
    elif isinstance(result, sp.Basic):
        yield result
