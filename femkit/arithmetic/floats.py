"""Floating-point arithmetic."""

import functools
from typing import Any

import numpy as np
import sympy as sp
from scipy import sparse

from femkit.arithmetic.arithmetic import Arithmetic, Matrix, Sizes
from femkit.arithmetic.arrays import Array
from femkit.arithmetic.ordering import Ordering
from femkit.errors import ModelError

ROUNDING = 1e-14  # of the size of the terms: a smaller sum would have hardly two true digits


class Floats(Arithmetic):
    exact = False

    def __init__(self) -> None:
        self.ordering = Ordering()

    def array(self, values: Any) -> Array:
        try:
            return np.asarray(values, dtype=float)
        except TypeError:
            raise ModelError(
                f"This model is in numbers, and {values} is not a real number."
            ) from None

    def result(self, values: Array) -> Array:
        return values + 0.0  # a copy, and without -0.0

    result_matrix = result

    def zeros(self, shape: int | tuple[int, ...]) -> Array:
        return np.zeros(shape)

    def matrix(self, shape: tuple[int, int], rows: Array, columns: Array, entries: Array) -> Matrix:
        matrix = sparse.csr_array((entries, (rows, columns)), shape=shape, dtype=float)
        matrix.eliminate_zeros()
        return matrix

    def formula(self, expression: sp.Expr, values: dict[sp.Symbol, Array]) -> Array:
        with np.errstate(all="ignore"):
            result = np.asarray(compiled(expression, tuple(values))(*values.values()))
        if np.iscomplexobj(result) or not np.isfinite(result).all():
            raise ArithmeticError
        return np.broadcast_arrays(result.astype(float), *values.values())[0]

    def length(self, components: list[Array], forward: Array | None) -> Array:
        return functools.reduce(np.hypot, components[1:], np.abs(components[0]))

    def root(self, values: Array) -> Array:
        return np.sqrt(values)

    def negligible(self, values: Array, scale: Array | int) -> Array:
        return abs(values) <= 1e-12 * abs(np.asarray(scale))

    def sign(self, values: Array) -> Array:
        return np.sign(values).astype(np.int8)

    def known_sign(self, value: sp.Expr) -> int | None:
        return int(np.sign(float(value))) if sp.sympify(value).is_number else None

    def surely_negative(self, values: Array) -> Array:
        return values < 0

    def can_be_positive(self, values: Array) -> Array:
        return values >= 0

    def extremes(self, values: Array) -> list[tuple[int, Any]]:
        places = (np.unravel_index(i, values.shape) for i in (values.argmin(), values.argmax()))
        return [(int(place[0]), float(f"{values[place]:.12g}")) for place in places]

    def pivot(self, values: Array) -> int:
        return int(np.abs(values).argmax())

    def total(self, weighted: Array) -> Array:
        return functools.reduce(np.add, weighted.swapaxes(0, 1))

    def cleaned(self, values: Array, sizes: Sizes) -> Array:
        return np.where(abs(values) <= ROUNDING * sizes(), 0.0, values)


@functools.lru_cache(maxsize=256)
def compiled(expression: sp.Expr, symbols: tuple[sp.Symbol, ...]) -> Any:
    # At 17 digits a float survives being written out.
    precise = expression.xreplace({f: sp.Float(f, 17) for f in expression.atoms(sp.Float)})
    polynomial = not expression.atoms(sp.Function)
    return sp.lambdify(
        symbols, precise, "numpy" if polynomial else ["scipy", "numpy"], dummify=True
    )
