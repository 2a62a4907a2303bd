"""Cells with an area or a volume. The shape functions that carry a field also place the cell."""

import functools
from collections.abc import Sequence

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import ALL, Array, Rows
from femkit.cells import quadrature
from femkit.cells.cell import Cell, cell_with
from femkit.cells.mapping import Mapping, Points
from femkit.cells.quadrature import REDUCED, Facet, Region
from femkit.errors import ModelError
from femkit.names import COORDINATES, xi
from femkit.symbolic.values import poles, polynomial_degree

DETERMINANT = sp.Dummy("det")
NORMAL = tuple(sp.Dummy(f"n{axis}") for axis in "xyz")  # on a facet, outwards
_JACOBIAN = sp.ImmutableMatrix(3, 3, lambda i, j: sp.Dummy(f"J{i}{j}"))


def jacobian(cell: Cell) -> sp.ImmutableMatrix:
    """Symbols for ∂(X, Y, Z)/∂(r, s, t)."""
    return _JACOBIAN[: cell.dimension, : cell.dimension]


@functools.cache
def shape_symbols(cell: Cell) -> sp.ImmutableMatrix:
    """Symbols for N, ∂N/∂x, ∂N/∂y and so on, with a row for each node."""
    return sp.ImmutableMatrix(
        len(cell.nodes), 1 + cell.dimension, lambda i, j: sp.Dummy(f"N{i}{j}")
    )


@functools.cache
def _formulas(cell: Cell) -> dict[sp.Symbol, sp.Expr]:
    """What those symbols stand for. The chain rule gives ∂N/∂x = ∂N/∂r J⁻¹."""
    J = jacobian(cell)
    shapes = cell.functions.row_join(cell.gradients * J.adjugate() / DETERMINANT)
    return {DETERMINANT: J.det("laplace"), **dict(zip(shape_symbols(cell), shapes, strict=True))}


class Isoparametric(Mapping):
    def __post_init__(self) -> None:
        super().__post_init__()
        cell, nodes, points, arithmetic = self.cell, self.nodes, self.points, self.arithmetic
        if points.shape[1] != cell.dimension:
            place = ", ".join("xyz"[: cell.dimension])
            raise ModelError(f"{self.name(0)} needs a model with nodes at ({place}).")
        # From the first node, so that a far-off origin costs no digits.
        self.offsets = [axis[nodes] - axis[nodes[:, :1]] for axis in points.T]
        self._jacobian = {symbol: at for at, symbol in jacobian(cell).todok().items()}
        probes = self.at(ALL, *arithmetic.array([cell.centre, *cell.nodes]).T[:, None])
        ratios = probes[DETERMINANT]
        flat = self._negligible(ratios, probes)
        size, place = ("area", "line") if cell.dimension == 2 else ("volume", "plane")
        self.refuse(flat.all(axis=1), f"has zero {size}: its nodes lie on one {place}.")
        self.sense = arithmetic.sign(ratios[:, :1])  # -1 where the corners run clockwise
        self.refuse(
            flat[:, :1] | ~flat & (arithmetic.sign(ratios * self.sense) < 0),
            "is folded. List its corners in order round it, then its mid-side nodes, "
            "and keep every corner's angle below 180°.",
        )
        self.distorted = not self._negligible(ratios - ratios[:, :1], probes).all()
        self.extra_degree = cell.dimension * cell.order - 1 if self.distorted else 0

    def value(self, symbol: sp.Symbol, points: Points) -> Array:
        if symbol in self._jacobian:
            axis, by = self._jacobian[symbol]
            return self._interpolate(self.cell.gradients[:, by], axis, points)
        formulas = _formulas(self.cell)
        return points[formulas[symbol]] if symbol in formulas else super().value(symbol, points)

    def offset(self, axis: int, points: Points) -> Array:
        return self._interpolate(self.cell.functions, axis, points)

    def rule(
        self, rows: Rows, degree: int, region: Region, jumps: Sequence[sp.Expr], rational: bool
    ) -> Points:
        """A quotient has no polynomial integral, so exact work samples it as floats do."""
        gauss = rational or self.distorted
        if isinstance(region, Facet):
            return self._facet_rule(rows, degree + 2 * self.cell.order, region, gauss)
        if region is REDUCED and not self.cell.simplex:
            degree, gauss = 2 * self.cell.order - 1, True
        places, weights = quadrature.rule(self.cell, degree, self.arithmetic, gauss)
        points = self.at(rows, *places[:, None])
        return points.weighted(weights * (points[DETERMINANT] * self.sense[rows]))

    def degree(self, matrix: sp.ImmutableMatrix) -> int:
        return _degree(self.cell, matrix)

    def _facet_rule(self, rows: Rows, degree: int, facet: Facet, gauss: bool) -> Points:
        cell, arithmetic, own = self.cell, self.arithmetic, self.cell.facets[facet.number]
        shape = cell_with(cell.dimension - 1, len(own)).linear
        places, weights = quadrature.rule(shape, degree, arithmetic, gauss)
        first, *others = (sp.Matrix(cell.nodes[i]) for i in own[: shape.corners])
        # The edges that leave its first corner span the facet.
        edges = sp.Matrix.hstack(others[0] - first, others[-1] - first)[:, : shape.dimension]
        reference = arithmetic.array(first.tolist()) + arithmetic.array(edges.tolist()) @ places
        points = self.at(rows, *reference[:, None])
        if shape.dimension == 1:  # fk.linear runs along an edge as the user listed it
            points[xi] = np.where(facet.backwards[:, None], 1 - places[0], places[0])
        # The cross product of the mapped edges is the normal, times the ratio of the areas.
        tangents = sp.Matrix.hstack(sp.zeros(cell.dimension, 1), jacobian(cell) * edges)
        normal = [points[tangents.cofactor(i, 0, "laplace")] for i in range(cell.dimension)]
        size = arithmetic.length(normal)
        for symbol, component in zip(NORMAL, normal, strict=False):
            points[symbol] = component * self.sense[rows] / size
        return points.weighted(weights * size)

    def _interpolate(self, functions: sp.MatrixBase, axis: int, points: Points) -> Array:
        values, offsets = points.shared(functions)[..., 0], self.offsets[axis][points.rows]
        return offsets @ values[0].T if len(values) == 1 else (values @ offsets[..., None])[..., 0]

    def _negligible(self, sizes: Array, probes: Points) -> Array:
        """Which areas or volumes are only rounding, beside the extent of their elements."""
        extents = (probes[each][:, :1] ** self.cell.dimension for each in self._jacobian)
        return np.any([self.arithmetic.negligible(sizes, extent) for extent in extents], axis=0)


@functools.cache
def _degree(cell: Cell, matrix: sp.ImmutableMatrix) -> int:
    """As is the custom, what an entry divides by does not count."""
    shapes, degree = shape_symbols(cell), 0
    if matrix.has(*shapes[:, 0]):
        degree = cell.order
    elif matrix.has(*shapes):
        degree = cell.order - 1 if cell.simplex else cell.order
    entries = matrix.xreplace({each: sp.Dummy() for each in poles(matrix)}).values()
    position = max((polynomial_degree(entry, COORDINATES, 8) for entry in entries), default=0)
    return degree + cell.order * position
