"""What a kind of number must be able to do, beyond adding and multiplying.

Floats and exact quotients are both kept in numpy arrays. So elements, loads and results are
written once, for both.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array
from femkit.arithmetic.ordering import Ordering

Matrix = Any  # a sparse array of floats, or a dense array of exact numbers
Sizes = Callable[[], Array]  # the size of the terms of each sum, which only floats ask for


class Arithmetic(ABC):
    exact: bool
    ordering: Ordering
    rounded = False  # whether a float that looks rounded has been taken as exact

    @abstractmethod
    def array(self, values: Any) -> Array:
        """Numbers or formulas, as an array to calculate with."""

    @abstractmethod
    def zeros(self, shape: int | tuple[int, ...]) -> Array: ...

    @abstractmethod
    def matrix(self, shape: tuple[int, int], rows: Array, columns: Array, entries: Array) -> Matrix:
        """The matrix with these entries at these places. Entries at one place are added."""

    @abstractmethod
    def result(self, values: Array) -> Array:
        """An array as the user gets it: floats, or sympy expressions in textbook form."""

    @abstractmethod
    def result_matrix(self, values: Matrix) -> Any:
        """The same for a vector or a matrix, which in exact work becomes a sympy matrix."""

    @abstractmethod
    def formula(self, expression: sp.Expr, values: dict[sp.Symbol, Array]) -> Array:
        """Any formula at all, with arrays put in for its symbols."""

    @abstractmethod
    def total(self, weighted: Array) -> Array:
        """The integral, from weighted values whose second axis runs over integration points."""

    @abstractmethod
    def root(self, values: Array) -> Array: ...

    @abstractmethod
    def length(self, components: list[Array], forward: Array | None) -> Array:
        """The lengths of vectors. `forward` says which point from an earlier node to a later."""

    @abstractmethod
    def negligible(self, values: Array, scale: Array | int) -> Array:
        """Which values are zero, or of the size of the rounding in `scale`."""

    @abstractmethod
    def sign(self, values: Array) -> Array:
        """The signs, as integers. One that cannot be known is assumed positive."""

    @abstractmethod
    def known_sign(self, value: sp.Expr) -> int | None: ...

    @abstractmethod
    def surely_negative(self, values: Array) -> Array: ...

    @abstractmethod
    def can_be_positive(self, values: Array) -> Array:
        """Which values are positive or zero, after assuming so where that is open."""

    @abstractmethod
    def extremes(self, values: Array) -> list[tuple[int, Any]]:
        """Values, each with its row, among which are the least and the greatest."""

    @abstractmethod
    def pivot(self, values: Array) -> int:
        """Which of some non-zero values is the best to divide by."""

    def cleaned(self, values: Array, sizes: Sizes) -> Array:
        """Sums, with 0 for each that is only the rounding of its terms."""
        return values

    def clip(self, values: Array, low: Array, high: Array) -> Array:
        values = np.where(self.sign(values - low) < 0, low, values)
        return np.where(self.sign(high - values) < 0, high, values)
