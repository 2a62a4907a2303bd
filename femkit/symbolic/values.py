"""The values that users give: numbers, formulas, arrays and linear variations."""

import functools
import math
import zlib
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from femkit.errors import ModelError, listed
from femkit.names import POSITIONS, X, Y, Z, xi
from femkit.symbolic.symbols import formula, refuse_units

VARYING = frozenset((X, Y, Z, xi))
PLAIN = frozenset((int, float))


@dataclass(frozen=True)
class Linear:
    start: Any
    end: Any

    def __repr__(self) -> str:
        return f"linear({self.start}, {self.end})"


def linear(start: Any, end: Any) -> Linear:
    """A property or a load that varies linearly from the start of an element to its end.

    >>> import femkit as fk
    >>> E, A = fk.symbols("E A")
    >>> fk.Bar((1, 2), E=E, A=fk.linear(A, 2 * A)).A
    linear(A, 2*A)
    """
    return Linear(constant(start, "The start of fk.linear"), constant(end, "The end of fk.linear"))


def checked(value: Any, what: str) -> Any:
    """`value` as femkit keeps it: a real number, a formula, a Linear or a read-only array."""
    if (type(value) in PLAIN and math.isfinite(value)) or isinstance(value, Linear):
        return value
    refuse_units(value, what)
    if isinstance(value, np.ndarray | np.generic) and value.ndim == 0:
        return checked(value.item(), what)
    if isinstance(value, np.ndarray | list | tuple):
        return _checked_array(value, what)
    if isinstance(value, sp.MatrixBase):
        raise ModelError(f"{what} must be a number or a formula, but it is a matrix.")
    expression = formula(value, what)
    if expression.has(sp.nan, sp.oo, -sp.oo, sp.zoo):
        raise ModelError(f"{what} must be finite, but it is {value}.")
    refuse_sympy_constants(expression, what)
    for function in expression.atoms(AppliedUndef):
        if not function.free_symbols or {s.name for s in function.free_symbols} & POSITIONS.keys():
            raise ModelError(
                f"{what} holds {function}, a function that has no formula. Give its formula, "
                "with symbols for what is not known, as in a + b * fk.X."
            )
    names = {symbol.name: symbol for symbol in expression.free_symbols}
    if "x" in names or "y" in names:
        name = "x" if "x" in names else "y"
        raise ModelError(
            f"{what} holds {name}, which would start again in every element. Use "
            f"fk.{name.upper()}, the coordinate in the structure, or fk.xi, which runs from 0 to 1 "
            "along each element."
        )
    return expression.xreplace({names[name]: POSITIONS[name] for name in names.keys() & POSITIONS})


def constant(value: Any, what: str) -> Any:
    """A checked value that does not vary with position."""
    if type(value) in PLAIN and math.isfinite(value):
        return value
    value = checked(value, what)
    if varies(value):
        raise ModelError(f"{what} cannot vary with position, but it is {value}.")
    return value


def scalar(value: Any, what: str) -> Any:
    """A checked value that is one number or formula."""
    value = constant(value, what)
    if isinstance(value, np.ndarray):
        raise ModelError(f"{what} must be one number or formula, but it is a list.")
    return value


def refuse_sympy_constants(expression: Any, what: str) -> None:
    found = expression.atoms()
    if any(isinstance(f, sp.exp) and f.args[0].is_Integer for f in sp.Mul.make_args(expression)):
        found.add(sp.E)  # E*E becomes exp(2), and 1/E becomes exp(-1)
    for number, meaning in ((sp.E, "Euler's number 2.718…"), (sp.I, "the imaginary unit")):
        if number in found:
            raise ModelError(
                f"{what} holds sympy's own {number}, which is {meaning}. "
                f'Make a symbol with {number} = fk.symbols("{number}").'
            )


def is_zero(value: Any) -> bool:
    """Whether a checked value is one zero. An array is not."""
    return not isinstance(value, np.ndarray | Linear) and bool(sp.S(value).is_zero)


def has_infinity(value: Any) -> bool:
    """Whether it is +∞, however that is spelt, or a list with that in it."""
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        return bool(np.isposinf(value).any())
    if isinstance(value, list | tuple | np.ndarray):
        return any(map(has_infinity, value.flat if isinstance(value, np.ndarray) else value))
    return value is sp.oo or (isinstance(value, float | np.floating) and bool(value == math.inf))


def varies(value: Any) -> bool:
    if isinstance(value, sp.Basic):
        return not VARYING.isdisjoint(value.free_symbols)
    return isinstance(value, Linear)


def polynomial_degree(expression: sp.Expr, symbols: Collection[sp.Symbol], otherwise: int) -> int:
    """The degree or more, found without expanding. `otherwise` is for other functions."""
    if not expression.has(*symbols):
        return 0
    if expression.is_Symbol:
        return 1
    if expression.is_Add or expression.is_Mul:
        degrees = [polynomial_degree(each, symbols, otherwise) for each in expression.args]
        return max(degrees) if expression.is_Add else sum(degrees)
    if expression.is_Pow and expression.exp.is_Integer and expression.exp > 0:
        return int(expression.exp) * polynomial_degree(expression.base, symbols, otherwise)
    return otherwise


@functools.cache
def poles(matrix: sp.ImmutableMatrix) -> frozenset[sp.Pow]:
    """The factors by which a matrix of formulas divides, where they vary with position."""
    powers = matrix.atoms(sp.Pow)
    return frozenset(each for each in powers if (each.exp + 1).is_nonpositive and varies(each))


def symbols_in(value: Any) -> set[sp.Symbol]:
    """The symbols of a checked value, position symbols apart."""
    if isinstance(value, sp.Basic):
        return value.free_symbols - VARYING
    if isinstance(value, Linear):
        return symbols_in(value.start) | symbols_in(value.end)
    if isinstance(value, np.ndarray) and value.dtype == object:
        return set().union(*map(symbols_in, value.flat))
    return set()


def substituted(value: Any, values: dict[str, Any]) -> Any:
    """A checked value with others put in for its symbols, which are matched by name."""
    if isinstance(value, sp.Basic):
        found = {s: sp.sympify(values[s.name]) for s in value.free_symbols if s.name in values}
        # A polynomial binds no symbol, as an integral does, so it can take the quick way.
        is_plain = isinstance(value, sp.Expr) and value.is_polynomial()
        result = value.xreplace(found) if is_plain else value.subs(found, simultaneous=True)
        if result.has(sp.I, sp.zoo, sp.nan):
            pairs = sorted(f"{s} = {sp.sstr(v, full_prec=False)}" for s, v in found.items())
            raise ModelError(
                f"{value} is not a real number for {listed(pairs)}. Put in other values."
            )
        return result
    if isinstance(value, Linear):
        return linear(substituted(value.start, values), substituted(value.end, values))
    if isinstance(value, np.ndarray) and value.dtype == object:
        return np.frompyfunc(lambda each: substituted(each, values), 1, 1)(value)
    return value


def mapped(change: Callable[[Any], Any], value: Any) -> Any:
    """A checked value with each of its numbers or formulas changed. Floats go as one array."""
    if isinstance(value, Linear):
        return Linear(mapped(change, value.start), mapped(change, value.end))
    if isinstance(value, np.ndarray) and value.dtype == object:
        return np.frompyfunc(change, 1, 1)(value)
    return change(value)


def fingerprint(value: Any) -> Any:
    """Something hashable that is the same for equal values."""
    if type(value) is Linear:
        return "linear", fingerprint(value.start), fingerprint(value.end)
    if not isinstance(value, np.ndarray):
        return value
    if value.dtype == object:
        return tuple(value.flat)
    return value.shape, zlib.crc32(value.ravel().data)


def _checked_array(value: Any, what: str) -> np.ndarray:
    if isinstance(value, np.ndarray) and value.dtype.kind in "iuf":
        array = value.astype(float)
        if not np.isfinite(array).all():
            raise ModelError(f"{what} must be finite, but holds {array[~np.isfinite(array)][0]}.")
    else:
        entries = [scalar(each, what) for each in value]
        exact = any(isinstance(each, sp.Basic) for each in entries)
        array = np.array(entries, dtype=object if exact else float)
    if array.ndim != 1:
        raise ModelError(f"{what} must be a flat list, but its shape is {array.shape}.")
    array.flags.writeable = False
    return array
