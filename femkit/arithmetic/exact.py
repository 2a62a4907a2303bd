"""Exact arithmetic."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import sympy as sp
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from femkit.arithmetic.arrays import Array, Matrix, Sizes
from femkit.arithmetic.guard import guarded
from femkit.arithmetic.integrals import UNIT, over_unit_cube
from femkit.arithmetic.ordering import Ordering, split_sign
from femkit.arithmetic.principal import ordered_eigenvalues
from femkit.arithmetic.quotient import Quotient, Ring, as_typed
from femkit.arithmetic.textbook import textbook
from femkit.limits import limits
from femkit.names import by_name, x


def _each(function: Callable[..., Any], *arrays: Any, kind: Any = object) -> Array:
    return np.asarray(np.frompyfunc(function, len(arrays), 1)(*arrays), dtype=kind)


def _once_each(function: Callable[[Quotient], Quotient], values: Array) -> Array:
    """Like elements give the same numbers again and again."""
    known: dict[tuple[str, str], Quotient] = {}

    def one(value: Quotient) -> Quotient:
        key = str(value.top), str(value.bottom)
        if key not in known:
            known[key] = function(value)
        return known[key]

    return _each(one, values)


class Exact:
    """An integration rule has a single point, a symbol, over which `total` integrates."""

    exact, rounded = True, False

    def __init__(self, symbols: Iterable[sp.Symbol] = ()):
        self.ring, self.ordering = Ring(limits.exact_symbols), Ordering()
        self._symbols = by_name(symbols)
        # A sign or a branch is decided in the middle of the stretch that a symbol runs over.
        self._middles: dict[sp.Expr, sp.Expr] = dict.fromkeys(UNIT, sp.S.Half)

    def limited(self, what: str, step: Callable[..., Any]) -> Callable[..., Any]:
        return guarded(what)(step)

    def array(self, values: Any) -> Array:
        return _each(self._number, np.asarray(values, dtype=object))

    @guarded("writing out the result")
    def result(self, values: Array) -> Array:
        return _each(lambda value: textbook(self._number(value), self._plain_sign), values)

    def result_matrix(self, values: Matrix) -> sp.Matrix:
        return sp.Matrix(self.result(values))

    def zeros(self, shape: int | tuple[int, ...]) -> Array:
        return np.full(shape, self.ring.zero, dtype=object)

    def matrix(self, shape: tuple[int, int], rows: Array, columns: Array, entries: Array) -> Matrix:
        matrix = self.zeros(shape)
        np.add.at(matrix, (rows, columns), entries)
        return matrix

    @guarded("working out a formula")
    def formula(self, expression: sp.Expr, values: dict[sp.Symbol, Array]) -> Array:
        expression = self._unified(expression)

        def one(_: Any, *numbers: Quotient) -> Quotient:
            point = {s: self._number(n).expression() for s, n in zip(values, numbers, strict=True)}
            branch = expression.replace(sp.Piecewise, lambda *pairs: self._branch(pairs, point))
            branch = branch.replace(sp.floor, lambda level: self._step(level.xreplace(point)))
            if (value := branch.xreplace(point)).has(sp.nan, sp.zoo, sp.I):
                raise ArithmeticError
            return self.ring(value)

        return _each(one, np.zeros(1), *values.values())

    def length(self, components: list[Array], forward: Array | None = None) -> Array:
        return _each(self._length, forward, *components)

    def root(self, values: Array) -> Array:
        return self.array(_each(sp.sqrt, self.result(values)))

    @guarded("the principal values")
    def eigenvalues(self, matrices: Array) -> Array:
        found = [ordered_eigenvalues(sp.Matrix(m)) for m in self.result(matrices).reshape(-1, 3, 3)]
        return self.array(found).reshape(matrices.shape[:-1])

    def negligible(self, values: Array, scale: Array | int) -> Array:
        def one(value: Any, size: Any) -> bool:
            if not value or not self.rounded or not size:
                return not value
            ratio = (value / self._number(size)).expression()
            return bool(ratio.is_number and abs(ratio.evalf(30)) < 1e-12)

        return _each(one, values, scale, kind=bool)

    def cleaned(self, values: Array, sizes: Sizes) -> Array:
        return values

    def clip(self, values: Array, low: Array, high: Array) -> Array:
        values = np.where(self.sign(values - low) < 0, low, values)
        return np.where(self.sign(high - values) < 0, high, values)

    def sign(self, values: Array) -> Array:
        """A sign that cannot be known is assumed to be positive."""
        return _each(lambda value: self.ordering.sign(self._probed(value)), values, kind=int)

    def known_sign(self, value: Any) -> int | None:
        return self.ordering.known_sign(self._probed(value))

    def surely_negative(self, values: Array) -> Array:
        return _each(lambda value: self.known_sign(value) == -1, values, kind=bool)

    def can_be_positive(self, values: Array) -> Array:
        assume = self.ordering.assume
        return _each(lambda value: assume(self._probed(value), strict=False), values, kind=bool)

    def extremes(self, values: Array) -> list[tuple[int, Any]]:
        return [(at[0], self._probed(value)) for at, value in np.ndenumerate(values)]

    def pivot(self, values: Array) -> int:
        return int(np.argmax(values.astype(bool)))

    @guarded("an integral")
    def total(self, weighted: Array) -> Array:
        sums = weighted.sum(axis=1)
        if weighted.shape[1] > 1:  # the roots in Gauss points cancel
            sums = _each(Quotient.reduced, sums)
        return _once_each(over_unit_cube, sums)

    @contextmanager
    def between(self, start: Quotient, end: Quotient) -> Iterator[None]:
        """Within this, signs and branches are those for an x between `start` and `end`."""
        self._middles[x] = ((start + end) / 2).expression()
        try:
            yield
        finally:
            del self._middles[x]

    def _number(self, value: Any) -> Quotient:
        if isinstance(value, Quotient):
            return value
        return self.ring(value if type(value) is int else self._unified(value))

    def _unified(self, value: Any) -> sp.Expr:
        typed = as_typed(value)
        self.rounded |= any(number.q > 10**11 for number in typed.atoms(sp.Rational))
        plain = (s for s in typed.free_symbols if not s.is_Dummy and s.name in self._symbols)
        return typed.xreplace({symbol: self._symbols[symbol.name] for symbol in plain})

    def _probed(self, value: Any) -> sp.Expr:
        number = self._number(value)
        atoms = [*self.ring.atoms(number.top).values(), *self.ring.atoms(number.bottom).values()]
        if any(not atom.free_symbols.isdisjoint(self._middles) for atom in atoms):
            number = self.ring(number.expression().xreplace(self._middles))
        return textbook(number)

    def _plain_sign(self, factor: sp.Expr) -> int | None:
        if len(factor.args) > 4:  # a long factor looks no better for it, and the test is slow
            return None
        sign = self.known_sign(factor) if factor.has(x) else self.ordering.known_sign(factor)
        return sign or None

    def _branch(self, pairs: Any, point: dict[sp.Expr, sp.Expr]) -> sp.Expr:
        def decided(relation: sp.Rel) -> Any:
            difference = (relation.lhs - relation.rhs).xreplace(point)
            return relation.func(self.ordering.sign(self._probed(difference)), 0)

        for value, condition in pairs:
            if condition.xreplace({each: decided(each) for each in condition.atoms(sp.Rel)}):
                return value
        return sp.nan

    def _step(self, level: sp.Expr) -> sp.Expr:
        """A floor, like a branch, is the same all along a stretch."""
        return sp.floor(self._probed(level))

    def _length(self, forward: bool | None, *components: Quotient) -> Quotient:
        """√(outside² · inside), where the sign of `outside` may have to be assumed."""
        components = tuple(each for each in components if each)
        if len(components) == 1:
            outside, inside = textbook(components[0]), sp.S.One
        else:
            outside, inside = _split_square(sum((c * c for c in components), self.ring.zero))
        sign, open_part = split_sign(outside)
        for factor in sp.Mul.make_args(open_part):
            if isinstance(factor, TrigonometricFunction):  # an angle is taken as acute
                sign, open_part = sign * self.ordering.sign(factor), open_part / factor
        if open_part != 1:
            sign *= self._table_order(open_part, components, forward)
        return self.ring(sign * outside) * self.ring(sp.sqrt(inside))

    def _table_order(self, factor: sp.Expr, components: Any, forward: bool | None) -> int:
        """The sign of a factor of a length, such that the node table is in increasing order."""
        if forward is None:
            return self.ordering.sign(self._probed(factor))
        signs = (self.known_sign(each / self.ring(factor)) for each in components)
        sign = next((each for each in signs if each), 1) * (1 if forward else -1)
        return sign if self.ordering.assume(sign * factor) else -sign


def _split_square(value: Quotient) -> tuple[sp.Expr, sp.Expr]:
    """`outside` and `inside`, for which value = outside² · inside."""
    outside, inside = sp.S.One, sp.S.One
    for factor in sp.Mul.make_args(textbook(value)):
        base, power = factor.as_base_exp()
        even = power // 2 if power.is_Integer and not base.is_number else 0
        outside, inside = outside * base**even, inside * base ** (power - 2 * even)
    return outside, inside
