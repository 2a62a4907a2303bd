"""The position inside an element, in formulas that its class will differentiate.

sympy takes Symbol("x") and fk.x for two symbols, and a derivative by the wrong one is zero. So the
formulas that a class is given depend on every spelling of x, each less an anchor of its own.
Afterwards `settled` gives all spellings and anchors one name, and the differences vanish.
"""

import functools
import itertools
import math
from collections.abc import Callable

import sympy as sp

from femkit.cells.cell import Cell
from femkit.cells.straight import LENGTH
from femkit.names import X, Y, Z, x, xi, y, z

SLOPE = sp.Dummy("slope")  # shows that a member's field was differentiated by X, Y or Z


def _spellings(symbol: sp.Symbol) -> list[sp.Symbol]:
    return [symbol, sp.Symbol(symbol.name), sp.Symbol(symbol.name, positive=True)]


_ANCHORS = {each: sp.Dummy(real=True) for each in (x, y, z, X, Y, Z, xi)}
_BY_NAME = {each.name: each for each in _ANCHORS}


def _step(symbol: sp.Symbol) -> sp.Expr:
    """Zero once it is settled, but with the derivative 1 by any spelling of the symbol."""
    return sp.Add(*(each - _ANCHORS[symbol] for each in _spellings(symbol)))


def settled(formula: sp.Basic) -> sp.Basic:
    named = (s for s in formula.free_symbols if s.name in _BY_NAME and not s.is_Dummy)
    anchors = {anchor: symbol for symbol, anchor in _ANCHORS.items()}
    return formula.xreplace(anchors | {symbol: _BY_NAME[symbol.name] for symbol in named})


@functools.cache
def steps(cell: Cell) -> list[sp.Expr]:
    """A small step along each of a cell's own axes. Only a member's axes may slope."""
    if cell.dimension == 1:
        return [_step(x) + LENGTH * _step(xi) + SLOPE * (_step(X) + _step(Y) + _step(Z))]
    return [_step(a) + _step(b) for a, b in [(x, X), (y, Y), (z, Z)][: cell.dimension]]


def along(cell: Cell, formula: sp.Expr) -> sp.Expr:
    """A formula in the x or the xi of a member, ready to be differentiated by any spelling."""
    here = _ANCHORS[x] + steps(cell)[0]
    return settled(formula).xreplace({x: here, xi: here / LENGTH})


def taylor(cell: Cell, derivative: Callable[[tuple[int, ...]], sp.Expr], order: int) -> sp.Expr:
    """A function that is known only by its derivatives: `derivative((1,))` is that by y."""
    terms = []
    for count in range(order + 1):
        for axes in itertools.combinations_with_replacement(range(cell.dimension), count):
            repeats = math.prod(math.factorial(axes.count(axis)) for axis in set(axes))
            terms.append(derivative(axes) * sp.Mul(*(steps(cell)[i] for i in axes)) / repeats)
    return sp.Add(*terms)
