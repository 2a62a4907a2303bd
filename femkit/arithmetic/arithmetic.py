"""All that differs between exact and floating-point work.

Both keep their numbers in numpy arrays, of floats or of exact quotients. So the elements, loads
and results are written once, for a whole batch of elements, and never ask which is in use.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from femkit.arithmetic.ordering import Ordering
from femkit.names import x

Array = np.ndarray
Values = dict[sp.Expr, Any]  # an array for each symbol
Sizes = Callable[[], Array]  # the size of the terms of each sum, which only floats ask for


@dataclass(eq=False)
class Term:
    """∫ BᵀDB for n elements. Axes: element, integration point, then those of the matrix."""

    B: Array
    D: Array  # with the integration weights
    dofs: Array  # (n, columns of B): the number of each unknown, or -1 where it does not exist


@dataclass(eq=False)
class Reduction:
    """The supports, as u = T a + offset, where a holds the unknowns that are still `free`."""

    free: Array
    rows: Array  # T, entry by entry
    columns: Array
    entries: Array
    offset: Array


class State(ABC):
    """The displacements of equilibrium."""

    u: Array
    probes: Sequence["State"] = ()  # how far the rounding of the solve reaches: solvers/rounding.py

    @abstractmethod
    def forces(self, term: Term, rows: Array) -> Array:
        """K a of some elements."""

    def force_sizes(self, term: Term, rows: Array) -> Array:
        """The size of the terms that make up `forces`."""
        return abs(self.forces(term, rows))

    def deformation(self, term: Term, rows: Array) -> Array:
        """The unknowns of some elements, perhaps less a rigid-body motion."""
        return gather(self.u, term.dofs[rows])


class Arithmetic(ABC):
    """Numbers, order, integration and the linear solve."""

    ordering: Ordering
    max_unknowns: int
    rounded = False  # whether a float that looks rounded has been taken as exact
    newton_steps: int  # how many are worth trying

    @abstractmethod
    def array(self, values: Any) -> Array:
        """Numbers or formulas, as an array to calculate with."""

    @abstractmethod
    def result(self, values: Array) -> Array:
        """An array as the user gets it: floats, or sympy expressions in textbook form."""

    @abstractmethod
    def vector(self, values: Array) -> Any:
        """The same as a numpy vector or a sympy column."""

    @abstractmethod
    def zeros(self, shape: Any) -> Array: ...

    @abstractmethod
    def check_size(self, unknowns: int) -> None: ...

    @abstractmethod
    def formula(self, expression: sp.Expr, values: Values) -> Array:
        """Any formula at all, with arrays put in for its symbols."""

    @abstractmethod
    def length(self, components: list[Array], forward: Array | None) -> Array:
        """The lengths of vectors. `forward` says which point from an earlier node to a later."""

    @abstractmethod
    def negligible(self, values: Array, scale: Any) -> Array:
        """Which values are zero, or of the size of the rounding in `scale`."""

    @abstractmethod
    def sign(self, values: Array) -> Array:
        """The signs, as integers. One that cannot be known is assumed positive."""

    @abstractmethod
    def known_sign(self, value: sp.Expr) -> int | None: ...

    @abstractmethod
    def surely_negative(self, values: Array) -> Array: ...

    @abstractmethod
    def root(self, values: Array) -> Array: ...

    @abstractmethod
    def can_be_positive(self, values: Array) -> Array:
        """Which values are positive or zero, after assuming so where that is open."""

    @abstractmethod
    def extremes(self, values: Array) -> list[tuple[int, Any]]:
        """Values, each with its row, among which are the least and the greatest."""

    @abstractmethod
    def pivot(self, values: Array) -> int:
        """Which of some non-zero values is the best to divide by."""

    @abstractmethod
    def rule(self, degree: int, direction: int = 0, gauss: bool = False) -> tuple[Array, Array]:
        """Points and weights from 0 to 1, which `total` integrates to that degree or better.

        With `gauss` they are the Gauss points in exact work too.
        """

    @abstractmethod
    def total(self, weighted: Array) -> Array:
        """Integrate weighted values, whose second axis runs over the points of a rule."""

    @abstractmethod
    def curves(self, function: Callable[[Array], Array], cuts: Array) -> list[sp.Expr]:
        """A function that is smooth from each cut to the next, as formulas in x."""

    @abstractmethod
    def put_in(self, curve: sp.Expr, at: sp.Expr) -> Any:
        """A formula in x at a symbolic place, as the user gets it."""

    @abstractmethod
    def turning_points(self, curve: sp.Expr, start: sp.Expr, end: sp.Expr) -> list[sp.Expr]: ...

    @abstractmethod
    def equations(self, terms: list[Term], loads: Array, supports: Reduction) -> tuple[Any, Any]:
        """K and F for the free unknowns, as the user gets them."""

    @abstractmethod
    def solve(self, terms: list[Term], loads: Array, supports: Reduction, sizes: Sizes) -> State:
        """Raises `Singular` for a mechanism. `sizes` are those of the loads."""

    def cleaned(self, values: Array, sizes: Sizes) -> Array:
        """Sums, with 0 for each that is only the rounding of its terms."""
        return values

    def value_at(self, curve: sp.Expr, place: sp.Expr) -> sp.Expr:
        """One of `curves` at a place."""
        return curve.subs(x, place)

    def clip(self, values: Array, low: Array, high: Array) -> Array:
        values = np.where(self.sign(values - low) < 0, low, values)
        return np.where(self.sign(high - values) < 0, high, values)

    def evaluate(self, matrix: sp.MatrixBase, values: Values) -> Array:
        """A matrix of formulas at every point of every element."""
        entries = {at: self.entry(entry, values) for at, entry in matrix.todok().items()}
        shape = np.broadcast_shapes((1, 1), *(entry.shape for entry in entries.values()))
        result = self.zeros((*shape, *matrix.shape))
        for (i, j), entry in entries.items():
            result[..., i, j] = entry
        return result

    def entry(self, expression: sp.Expr, known: Values) -> Array:
        """One formula. Its parts are kept in `known`, since the next will often share them."""
        if not expression.is_Symbol and expression not in known:
            if expression.is_number:
                value = self.array([[expression]])
            elif expression.is_Add or expression.is_Mul:
                value, *others = sorted(
                    (self.entry(each, known) for each in expression.args), key=np.size
                )
                for other in others:
                    value = value + other if expression.is_Add else value * other
            elif expression.is_Pow and expression.exp.is_Integer:
                value = self.entry(expression.base, known) ** int(expression.exp)
            else:
                value = self.formula(expression, {s: known[s] for s in expression.free_symbols})
            known[expression] = value
        return known[expression]


def gather(u: Array, dofs: Array) -> Array:
    """The values of some unknowns. One that does not exist reads zero."""
    if not u.size:
        return np.zeros(dofs.shape, dtype=u.dtype)
    return np.where(dofs < 0, 0 * u[:1], u[dofs])


def transposed(matrices: Array) -> Array:
    return matrices.swapaxes(-1, -2)


def times(matrices: Array, vectors: Array) -> Array:
    return np.einsum("...ij,...j->...i", matrices, vectors)


def rows_of(array: Array, rows: Any) -> Array:
    """Some rows of an array that has one row for each element, or one row for them all."""
    return array if len(array) == 1 else array[rows]
