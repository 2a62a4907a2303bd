"""From an `Answer` back to sympy, for one that is small enough to calculate with."""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from femkit.exercises.answers.answer import FUNCTIONS, Answer, Refusal, inputs_of, shorten
from femkit.symbolic.symbols import symbols

_LARGEST = 5000  # symbols and numbers in one entry, with its powers written out
_MAKERS: dict[str, Any] = {name: getattr(sp, name) for name in FUNCTIONS} | {
    "fraction": sp.Rational,
    "decimal": sp.Float,
    "add": sp.Add,
    "mul": sp.Mul,
    "pow": sp.Pow,
    "pi": lambda: sp.pi,
    "e": lambda: sp.E,
    "i": lambda: sp.I,
    "re": sp.re,
    "im": sp.im,
    "atan2": sp.atan2,
    "abs": sp.Abs,
    "sign": sp.sign,
    "floor": sp.floor,
    "ceiling": sp.ceiling,
    "min": sp.Min,
    "max": sp.Max,
    "heaviside": sp.Heaviside,
    "piecewise": lambda *pieces: sp.Piecewise(*zip(pieces[::2], pieces[1::2], strict=True)),
    "true": lambda: sp.true,
    "false": lambda: sp.false,
    "not": sp.Not,
    "and": sp.And,
    "or": sp.Or,
    "<": sp.Lt,
    "<=": sp.Le,
    ">": sp.Gt,
    ">=": sp.Ge,
    "==": sp.Eq,
    "!=": sp.Ne,
}


def rebuild(formula: Answer, known: Mapping[str, Any], largest: int = _LARGEST) -> list[Any]:
    """Its entries. A name is the `known` symbol, or else what `fk.symbols` makes of it."""
    values: list[Any] = []
    sizes: list[float] = []
    for step in formula.steps:
        inputs = [values[each] for each in inputs_of(step)]
        size = sum(sizes[each] for each in inputs_of(step)) or 1
        try:
            # sympy works out a power or a factorial of numbers at once, however long that takes.
            if step[0] in ("pow", "exp", "gamma") and inputs[-1].is_number:
                size *= max(1, abs(complex(inputs[-1])))
            if size > largest:
                raise Refusal("is too large to calculate with")
            if step[0] == "symbol":
                values.append(known.get(step[1]) or _symbol(step[1]))
            else:
                values.append(_MAKERS[step[0]](*(inputs or step[1:])))
        except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError):
            raise Refusal("cannot be calculated with") from None
        sizes.append(size)
    return [values[entry] for entry in formula.entries]


def written(formula: Answer) -> str:
    """One entry as sympy writes it, if it is short enough for that."""
    try:
        return as_text(rebuild(formula, {}, largest=200)[0])
    except Refusal:
        return shorten(repr(formula), 60)


def as_text(expression: Any) -> str:
    """With decimals to six digits, and 2000 for 2000.0."""
    shorter = {}
    for decimal in expression.atoms(sp.Float):
        text = f"{float(decimal):.6g}"
        shorter[decimal] = sp.Integer(text) if text.lstrip("-").isdecimal() else sp.Float(text)
    return shorten(sp.sstr(expression.xreplace(shorter), full_prec=False), 60)


def _symbol(name: str) -> Any:
    return symbols(name) if name.isidentifier() else sp.Symbol(name, real=True)
