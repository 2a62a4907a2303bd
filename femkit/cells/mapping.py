"""Where elements lie in the structure, and the value of a formula at points in them."""

import copy
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import sympy as sp

from femkit.arithmetic import Arithmetic
from femkit.arithmetic.arrays import CHUNK, Array, Rows, chunks, rows_of
from femkit.cells.cell import Cell
from femkit.cells.quadrature import Region
from femkit.errors import ModelError
from femkit.names import COORDINATES, xi
from femkit.symbolic.values import VARYING


@dataclass(eq=False)
class Mapping:
    """Places a reference cell at each row of `nodes`. This base class serves cells of no size.

    `Straight` extends it to members, and `Isoparametric` to cells with an area or a volume.
    """

    cell: Cell
    nodes: Array
    points: Array  # of all the model's nodes
    arithmetic: Arithmetic
    name: Callable[[int], str]  # of the element in a row
    local_y: tuple | None = None  # which way a member in space faces

    distorted = False  # whether the Jacobian varies within an element
    extra_degree = 0  # what that adds to the degree of an integrand

    def __post_init__(self) -> None:
        self.sloping = np.zeros((len(self.nodes), 1), dtype=bool)  # members not along X

    def at(self, rows: Rows, *reference: Array) -> "Points":
        """The points with these coordinates in the reference cell."""
        return Points(self, rows, dict(zip(self.cell.coordinates, reference, strict=True)))

    def centre(self, rows: Rows) -> "Points":
        return self.at(rows, *self.arithmetic.array(self.cell.centre).reshape(-1, 1, 1))

    def at_nodes(self, rows: Rows) -> "Points":
        return self.at(rows, *self.arithmetic.array(self.cell.nodes).T[:, None])

    def rule(
        self, rows: Rows, degree: int, region: Region, jumps: Sequence[sp.Expr], rational: bool
    ) -> "Points":
        """Points and weights for an integrand of that degree.

        It may change its formula where one of `jumps` is zero. If it is `rational`, it divides by
        the position.
        """
        return self.centre(rows).weighted(self.arithmetic.array([[1]]))

    def place(self, rows: Rows, region: Region, unit: Array) -> "Points":
        """Points of the unit interval, square or cube in a region, weighted by its local size."""
        raise NotImplementedError

    def degree(self, matrix: sp.ImmutableMatrix) -> int:
        """The degree in position of a matrix of formulas."""
        return 0

    def value(self, symbol: sp.Symbol, points: "Points") -> Array:
        if symbol not in COORDINATES:
            raise ModelError(
                "fk.xi and fk.linear run along a line, so they mean nothing in "
                f"{self.name(0)}. Use fk.X and fk.Y."
            )
        axis = COORDINATES.index(symbol)
        if axis >= self.points.shape[1]:
            return self.arithmetic.zeros((1, 1))
        return self.points[self.nodes[points.rows, :1], axis] + self.offset(axis, points)

    def offset(self, axis: int, points: "Points") -> Array:
        """How far points are from their element's first node, along one axis."""
        return self.arithmetic.zeros((1, 1))

    def refuse(self, faulty: Array | np.bool, complaint: str) -> None:
        """Name the first element whose row of `faulty` holds anything true."""
        if faulty.any():
            raise ModelError(f"{self.name(int(np.nonzero(faulty)[0][0]))} {complaint}")


def _may_overflow(power: sp.Pow) -> bool:
    """1/cosh z is finite where cosh z is too large for a float."""
    return bool(power.exp < 0 and power.has(sp.exp, sp.cosh))


class Points(dict[sp.Expr, Array]):
    """Points in some elements, as a dict from each symbol to its values there.

    The values have a row for each element and a column for each point, or a single one where
    all are alike. They are worked out when they are first asked for.
    """

    weights: Array  # only the points of an integration rule have these

    def __init__(self, mapping: Mapping, rows: Rows, reference: dict[sp.Expr, Array]):
        super().__init__(reference)
        self.mapping, self.rows, self.reference = mapping, rows, reference
        self.arithmetic = mapping.arithmetic
        self.count = len(mapping.nodes) if isinstance(rows, slice) else len(rows)

    @property
    def indices(self) -> Array:
        """`rows` as an array."""
        return np.arange(self.count) if isinstance(self.rows, slice) else self.rows

    @property
    def shape(self) -> tuple[int, int]:
        """How many elements there are, and how many points in each."""
        return self.count, max((at.shape[1] for at in self.reference.values()), default=1)

    @property
    def fractions(self) -> Array:
        """How far along its member each point lies, from 0 to 1."""
        return np.broadcast_to(self[xi], self.shape)

    def __missing__(self, formula: sp.Expr) -> Array:
        if formula.is_Symbol:
            value = self.find(formula)
        elif formula.is_number:
            value = self.arithmetic.array([[formula]])
        elif formula.is_Add or formula.is_Mul:
            value, *others = sorted((self[each] for each in formula.args), key=np.size)
            for other in others:
                value = value + other if formula.is_Add else value * other
        elif formula.is_Pow and formula.exp.is_Integer and not _may_overflow(formula):
            value = self[formula.base] ** int(formula.exp)
        else:
            value = self._function(formula)
        self[formula] = value  # the next entry of a matrix will often share this part
        return value

    def level(self, formula: sp.Expr) -> Array:
        """A formula of position that may hold the user's own symbols too."""
        known = [each for each in formula.free_symbols if each in VARYING or each.is_Dummy]
        return self.arithmetic.formula(formula, {each: self[each] for each in known})

    def _function(self, formula: sp.Expr) -> Array:
        try:
            return self.arithmetic.formula(formula, {s: self[s] for s in formula.free_symbols})
        except ArithmeticError:
            name = self.mapping.name(self.indices[0])
            raise ModelError(
                f"A formula in the class of {name} is not a finite, real number everywhere."
            ) from None

    def find(self, symbol: sp.Symbol) -> Array:
        return self.mapping.value(symbol, self)

    def weighted(self, weights: Array) -> Self:
        self.weights = weights
        return self

    def parts(self, matrix: sp.MatrixBase) -> Iterator[Self]:
        """The same points, for a few elements at a time if this matrix would be large in all."""
        if self.is_large(matrix):
            yield from map(self.part, chunks(self.count, self._entries(matrix)))
        else:
            yield self

    def is_large(self, matrix: sp.MatrixBase) -> bool:
        """Only in a solid does B take much more memory than K."""
        return self.mapping.cell.dimension == 3 and self._entries(matrix) > CHUNK

    def _entries(self, matrix: sp.MatrixBase) -> int:
        return self.count * max(at.shape[-1] for at in self.reference.values()) * len(matrix)

    def part(self, rows: Rows) -> Self:
        """The same points in some of these elements, with all that is known of them."""
        part = copy.copy(self)
        part.rows = self.indices[rows]
        part.count = len(part.rows)
        part.reference = {symbol: rows_of(at, rows) for symbol, at in self.reference.items()}
        part.update({formula: rows_of(values, rows) for formula, values in self.items()})
        return part

    def shared(self, matrix: sp.MatrixBase) -> Array:
        """As `evaluate`, but with a single row if all elements give the same."""
        entries = {at: self[entry] for at, entry in matrix.todok().items()}
        shape = np.broadcast_shapes((1, 1), *(entry.shape for entry in entries.values()))
        values = self.arithmetic.zeros((*shape, *matrix.shape))
        for (i, j), entry in entries.items():
            values[..., i, j] = entry
        return values

    def evaluate(self, matrix: sp.MatrixBase) -> Array:
        """A matrix of formulas. Axes: element, point, and then those of the matrix."""
        values = self.shared(matrix)
        return np.broadcast_to(values, (self.count, *values.shape[1:]))

    def scalar(self, formula: sp.Expr) -> Array:
        return self.evaluate(sp.ImmutableMatrix([formula]))[..., 0, 0]

    def integral(self, values: Array) -> Array:
        """The integral over each element of values at the points."""
        weights = self.weights.reshape(*self.weights.shape, *[1] * (values.ndim - 2))
        return self.arithmetic.total(values * weights)
