"""The position inside an element, by whichever symbol its class differentiates.

sympy takes Symbol("x") and fk.x for two symbols, and a derivative by the wrong one is zero, with no
trace of it left. So while femkit calls a method of an element, it wraps sympy's `diff` to see which
symbols are used. If there are others than fk.x, fk.y and fk.z, it calls the method again, with
fields that vary with those too.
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
# `respelt` adds (symbol - anchor) to x, which has a derivative. `settled` makes the two cancel.
_ANCHORS = {each: sp.Dummy(each.name, real=True) for each in _SPELLINGS}
_USUAL_DIFF = {kind: kind.diff for kind in (sp.Expr, sp.MatrixBase)}


def any_field(name: str) -> sp.Expr:
    """An unspecified function of all spellings, and of an unknown for `fk.delta` to vary."""
    return sp.Function(name, real=True)(Unknown(name, real=True), *_SPELLINGS)


@contextlib.contextmanager
def other_spellings(cell: Cell, owner: str) -> Iterator[set[sp.Symbol]]:
    """Yields a set, which gains each other symbol of position that is given to `diff`."""
    found: set[sp.Symbol] = set()

    def listen(on: bool) -> None:
        for kind, usual in _USUAL_DIFF.items():
            kind.diff = diff if on else usual

    def diff(formula: Any, *by: Any, **options: Any) -> Any:
        listen(False)  # sympy calls diff itself, and those calls do not count
        try:
            for symbol in sp.Tuple(*by).free_symbols & _ANCHORS.keys():
                _refuse_lost_product(formula, symbol, cell, owner)
                found.update({symbol} - {*OWN})
            return formula.diff(*by, **options)
        finally:
            listen(True)

    listen(True)
    try:
        yield found
    finally:
        listen(False)


def _refuse_lost_product(formula: Any, by: sp.Symbol, cell: Cell, owner: str) -> None:
    """To sympy, X is a constant in (X*u).diff(x)."""
    bare = formula.xreplace({f: sp.Dummy() for f in formula.atoms(sp.Derivative, AppliedUndef)})
    for each in (X, Y, Z):
        varies = by.name.islower() and (cell.dimension == 1 or by.name.upper() == each.name)
        if varies and bare.has(each):
            raise ModelError(
                f"{owner} differentiates a formula that holds fk.{each}, which sympy would take "
                "for a constant. Write the product rule out, as in ux + fk.X * ux.diff(fk.x)."
            )


def axis_of(symbol: sp.Symbol, cell: Cell, owner: str) -> tuple[sp.Symbol, sp.Expr]:
    """The element's own coordinate that a spelling stands for, and their ratio."""
    if symbol.name == "xi" and cell.dimension == 1:
        return x, LENGTH
    if symbol.name == "x" or (symbol.name != "xi" and cell.dimension > 1):
        return _BY_NAME[symbol.name.lower()], sp.S.One
    if cell.dimension == 1 and symbol.name in "yz":  # nothing varies across a member
        return _BY_NAME[symbol.name], sp.S.One
    raise ModelError(
        f"{owner} differentiates by {symbol.name}, which is none of its own axes. Use fk.x, which "
        "runs along a member whatever its slope."
    )


def respelt(field: sp.Expr, spellings: set[sp.Symbol], cell: Cell, owner: str) -> sp.Expr:
    """The same field, written so that it has the right derivative by each of these symbols."""
    moved = {each: each for each in OWN}
    for symbol in spellings:
        axis, ratio = axis_of(symbol, cell, owner)
        moved[axis] += ratio * (symbol - _ANCHORS[symbol])
    return field.subs(moved, simultaneous=True)


def settled(formula: Any) -> Any:
    """With one symbol for each name of a position."""
    named = [s for s in formula.free_symbols if s.name in _BY_NAME and not s.is_Dummy]
    formula = formula.xreplace({s: _BY_NAME[s.name] for s in [*named, *_ANCHORS.values()]})
    return formula.doit() if formula.has(sp.Subs) else formula
