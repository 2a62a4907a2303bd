"""Cells with an area or a volume. The shape functions that carry a field also place the cell."""

import functools
from collections.abc import Sequence

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import ALL, Array, Rows
from femkit.cells import clipping, quadrature
from femkit.cells.cell import Cell
from femkit.cells.formulas import IN_FLOATS
from femkit.cells.mapping import Mapping, Points
from femkit.cells.quadrature import REDUCED, Facet, Region
from femkit.errors import ModelError
from femkit.names import COORDINATES, xi
from femkit.symbolic.values import poles, polynomial_degree

DETERMINANT = sp.Dummy("det")
NORMAL = tuple(sp.Dummy(f"n{axis}") for axis in "xyz")  # on a facet, outwards
_ORDER = dict.fromkeys(("tri3", "quad4"), "its corners in order round it") | {
    "tet4": "its four corners",
    "hex8": "the corners of one face in order round it, then those opposite in the same order",
}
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
def node_symbols(cell: Cell) -> sp.ImmutableMatrix:
    """Symbols for where its nodes lie, as seen from the first, with a row for each node."""
    return sp.ImmutableMatrix(
        len(cell.nodes), cell.dimension, lambda i, j: sp.Dummy(f"{'xyz'[j]}{i}", real=True)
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
        if points.shape[1] < cell.dimension:
            place = ", ".join("xyz"[: cell.dimension])
            raise ModelError(f"{self.name(0)} needs a model with nodes at ({place}).")
        # From the first node, so that a far-off origin costs no digits.
        self.offsets = [axis[nodes] - axis[nodes[:, :1]] for axis in points.T]
        self._jacobian = {symbol: at for at, symbol in jacobian(cell).todok().items()}
        self._nodes = {symbol: at for at, symbol in node_symbols(cell).todok().items()}
        self._refuse_misplaced()
        probes = self.at(ALL, *arithmetic.array([cell.centre, *cell.nodes]).T[:, None])
        ratios = probes[DETERMINANT]
        flat = self._negligible(ratios, probes)
        size, place = ("area", "line") if cell.dimension == 2 else ("volume", "plane")
        self.refuse(flat.all(axis=1), f"has zero {size}: its nodes lie on one {place}.")
        self.sense = arithmetic.sign(ratios[:, :1])  # -1 where the corners run clockwise
        self.refuse(
            flat[:, :1] | ~flat & (arithmetic.sign(ratios * self.sense) < 0),
            f"is folded. List {_ORDER[cell.linear.name]}, then its mid-side nodes, "
            "and keep every corner's angle below 180°.",
        )
        self.distorted = not self._negligible(ratios - ratios[:, :1], probes).all()
        self.extra_degree = cell.dimension * cell.order - 1 if self.distorted else 0

    def value(self, symbol: sp.Symbol, points: Points) -> Array:
        if symbol in self._jacobian:
            axis, by = self._jacobian[symbol]
            return self._interpolate(self.cell.gradients[:, by], axis, points)
        if symbol in self._nodes:
            node, axis = self._nodes[symbol]
            return self.offsets[axis][points.rows, node, None]
        formulas = _formulas(self.cell)
        return points[formulas[symbol]] if symbol in formulas else super().value(symbol, points)

    def offset(self, axis: int, points: Points) -> Array:
        return self._interpolate(self.cell.functions, axis, points)

    def rule(
        self, rows: Rows, degree: int, region: Region, jumps: Sequence[sp.Expr], rational: bool
    ) -> Points:
        """If the integrand is `rational`, exact work takes Gauss points too, as floats do."""
        shape = self._shape(region)
        if region is REDUCED and not self.cell.simplex:
            degree, rational, jumps = 2 * self.cell.order - 1, True, []
        if isinstance(region, Facet):  # the length of a curved edge is no polynomial
            degree += 2 if self.cell.order == 1 else 24
        # Floats have found their jumps already, by subdivision.
        levels = self._levels(rows, region, jumps if self.arithmetic.exact else [])
        if levels.size:
            places, weights = clipping.rule(shape, levels, degree, self.arithmetic, rational)
            return self._weighted(rows, region, places, weights)
        places, weights = quadrature.rule(shape, degree, self.arithmetic, rational)
        return self._weighted(rows, region, places[:, None], weights)

    def place(self, rows: Rows, region: Region, unit: Array) -> Points:
        shape = self._shape(region)
        return self._weighted(
            rows, region, *quadrature.shrunk(shape, unit, np.ones(unit.shape[1:]))
        )

    def degree(self, matrix: sp.ImmutableMatrix) -> int:
        return _degree(self.cell, matrix)

    def _refuse_misplaced(self) -> None:
        if self.cell.dimension < len(self.offsets):
            # Rounding in Z goes with the size of all three coordinates.
            sizes = (axis[self.nodes] for axis in self.points.T)
            level = np.any([self.arithmetic.negligible(self.offsets[2], s) for s in sizes], axis=0)
            self.refuse(~level, "is out of its plane: all its nodes must have the same Z.")
        if self.cell.corners == 8:
            corners = np.sort(self.nodes[:, :8])
            self.refuse(
                corners[:, 1:] == corners[:, :-1],
                "repeats a node, so it is a wedge or a pyramid, which femkit does not have. "
                "Use tetrahedra there.",
            )

    def _shape(self, region: Region) -> Cell:
        return self.cell.facet if isinstance(region, Facet) else self.cell

    def _levels(self, rows: Rows, region: Region, jumps: Sequence[sp.Expr]) -> Array:
        """The values of the jumps that cross a region. Axes: element, node and jump."""
        arithmetic, shape, crossing = self.arithmetic, self._shape(region), []
        for jump in jumps:
            places = arithmetic.array(shape.nodes).T[:, None]
            nodes = self._weighted(rows, region, places, arithmetic.array([1]))
            levels = np.broadcast_to(nodes.level(jump), (nodes.count, len(shape.nodes)))
            crossed = [clipping.changes_sign(shape, each, arithmetic) for each in levels]
            for row, each in zip(nodes.indices[crossed], levels[crossed], strict=True):
                if not clipping.is_affine(shape, each, arithmetic):
                    raise ModelError(
                        f"A formula jumps inside {self.name(row)}, which is too distorted or "
                        f"curved to be cut exactly. Put nodes on the jump, or {IN_FLOATS}"
                    )
            crossing += [levels] if any(crossed) else []
        return np.stack(crossing, axis=-1) if crossing else np.zeros(0)

    def _weighted(self, rows: Rows, region: Region, places: Array, weights: Array) -> Points:
        """A rule on the shape of a region, carried into the elements."""
        if isinstance(region, Facet):
            return self._on_facet(rows, region, places, weights)
        points = self.at(rows, *places)
        return points.weighted(weights * (points[DETERMINANT] * self.sense[rows]))

    def _on_facet(self, rows: Rows, facet: Facet, places: Array, weights: Array) -> Points:
        cell, arithmetic, own = self.cell, self.arithmetic, self.cell.facets[facet.number]
        first, *others = (sp.Matrix(cell.nodes[i]) for i in own[: self._shape(facet).corners])
        # The edges that leave its first corner span the facet.
        edges = sp.Matrix.hstack(others[0] - first, others[-1] - first)[:, : len(places)]
        steps = np.tensordot(arithmetic.array(edges.tolist()), places, 1)
        points = self.at(rows, *arithmetic.array(first.tolist())[..., None] + steps)
        for symbol, axis in zip(COORDINATES, self.points.T, strict=False):
            # On a side at Y = 1 no rounding must decide whether Y ≥ 1.
            at = axis[self.nodes[rows][:, own]]
            level = ~(at - at[:, :1]).astype(bool).any(axis=1, keepdims=True)
            points[symbol] = np.where(level, at[:, :1], points[symbol])
        if len(places) == 1:  # fk.linear runs along an edge as the user listed it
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
    """The degree of a matrix in position. As is the custom, its divisors do not count."""
    shapes, degree = shape_symbols(cell), 0
    if matrix.has(*shapes[:, 0]):
        degree = cell.order
    elif matrix.has(*shapes):
        degree = cell.order - 1 if cell.simplex else cell.order
    entries = matrix.xreplace({each: sp.Dummy() for each in poles(matrix)}).values()
    position = max((polynomial_degree(entry, COORDINATES, 8) for entry in entries), default=0)
    return degree + cell.order * position
