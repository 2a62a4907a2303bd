"""The reference cells. Every element is the picture of one of them."""

from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from femkit.names import xi
from femkit.symbolic.shapes import interpolating

r, s, t = sp.symbols("r s t", cls=sp.Dummy)  # the coordinates of a reference cell, from 0 to 1
Point = tuple[sp.Expr, ...]


@dataclass(frozen=True, eq=False)
class Cell:
    name: str
    meshio_name: str
    coordinates: tuple[sp.Symbol, ...]
    nodes: tuple[Point, ...]
    basis: tuple[sp.Expr, ...]  # the shape functions are combinations of these
    facets: tuple[tuple[int, ...], ...]  # the nodes of each end, side or face, corners first

    @property
    def dimension(self) -> int:
        return len(self.coordinates)

    @cached_property
    def corners(self) -> int:
        """How many of its nodes are corners."""
        return sum(set(node) <= {0, 1} for node in self.nodes)

    @property
    def order(self) -> int:
        return 1 if self.corners == len(self.nodes) else 2

    @property
    def simplex(self) -> bool:
        """Whether it is a line, a triangle or a tetrahedron."""
        return self.corners == self.dimension + 1

    @property
    def centre(self) -> Point:
        return (sp.Rational(1, self.corners) if self.simplex else sp.S.Half,) * self.dimension

    @property
    def linear(self) -> "Cell":
        """The cell that has these corners and no other nodes."""
        return cell_with(self.dimension, self.corners)

    @property
    def facet(self) -> "Cell":
        """The shape of each of its ends, sides or faces."""
        return cell_with(self.dimension - 1, len(self.facets[0]))

    @cached_property
    def edges(self) -> tuple[tuple[int, ...], ...]:
        """The two ends of each edge, then its middle node if it has one. A line is its own edge.

        They come in the order of those middle nodes, also in a cell that has none.
        """
        if self.dimension == 1:
            return ((0, 1),) if self.order == 1 else ((0, 2, 1),)
        if self.dimension == 2:
            return self.facets
        if self.order == 1:
            return tuple(edge[:2] for edge in CELLS["tet10" if self.simplex else "hex20"].edges)
        by_middle: dict[int, tuple[int, ...]] = {}
        for face in self.facets:
            for side in self.facet.facets:
                edge = tuple(face[i] for i in side)
                by_middle.setdefault(edge[2], edge)  # two faces share each
        return tuple(by_middle[middle] for middle in sorted(by_middle))

    @cached_property
    def functions(self) -> sp.Matrix:
        at = [dict(zip(self.coordinates, map(sp.S, node), strict=True)) for node in self.nodes]
        return interpolating(list(self.basis), at)

    @cached_property
    def gradients(self) -> sp.Matrix:
        return self.functions.jacobian(self.coordinates)


_HALF = sp.S.Half
_TRIANGLE = ((0, 0), (1, 0), (0, 1), (_HALF, 0), (_HALF, _HALF), (0, _HALF))
_SQUARE = ((0, 0), (1, 0), (1, 1), (0, 1), (_HALF, 0), (1, _HALF), (_HALF, 1), (0, _HALF))
_SQUARE_SIDES = ((0, 1, 4), (1, 2, 5), (2, 3, 6), (3, 0, 7))
_QUADRATIC = (1, r, s, r * s, r**2, s**2)
_SERENDIPITY = (*_QUADRATIC, r**2 * s, r * s**2)

# Solids number their nodes as VTK does. Seen from outside, each face runs anticlockwise.
_TETRAHEDRON = (
    (0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1),
    (_HALF, 0, 0), (_HALF, _HALF, 0), (0, _HALF, 0),
    (0, 0, _HALF), (_HALF, 0, _HALF), (0, _HALF, _HALF),
)  # fmt: skip
_TETRAHEDRON_FACES = (
    (0, 2, 1, 6, 5, 4), (0, 1, 3, 4, 8, 7), (1, 2, 3, 5, 9, 8), (0, 3, 2, 7, 9, 6),
)  # fmt: skip
_CUBE = (
    *((*corner, level) for level in (0, 1) for corner in _SQUARE[:4]),
    *((*middle, level) for level in (0, 1) for middle in _SQUARE[4:]),
    *((*corner, _HALF) for corner in _SQUARE[:4]),
)
_CUBE_FACES = (
    (0, 3, 2, 1, 11, 10, 9, 8), (4, 5, 6, 7, 12, 13, 14, 15), (0, 1, 5, 4, 8, 17, 12, 16),
    (1, 2, 6, 5, 9, 18, 13, 17), (2, 3, 7, 6, 10, 19, 14, 18), (3, 0, 4, 7, 11, 16, 15, 19),
)  # fmt: skip
_TRILINEAR = (1, r, s, t, r * s, s * t, r * t, r * s * t)
_SERENDIPITY_IN_SPACE = (
    *_SERENDIPITY,
    *(term * t for term in _SERENDIPITY),
    *(term * t**2 for term in (1, r, s, r * s)),
)

_TABLE = [
    Cell("point1", "vertex", (), ((),), (), ()),
    Cell("point2", "line", (), ((), ()), (), ()),
    Cell("line2", "line", (xi,), ((0,), (1,)), (1, xi), ((0,), (1,))),
    Cell("line3", "line3", (xi,), ((0,), (_HALF,), (1,)), (1, xi, xi**2), ((0,), (2,))),
    Cell("tri3", "triangle", (r, s), _TRIANGLE[:3], (1, r, s), ((0, 1), (1, 2), (2, 0))),
    Cell("tri6", "triangle6", (r, s), _TRIANGLE, _QUADRATIC, ((0, 1, 3), (1, 2, 4), (2, 0, 5))),
    Cell("quad4", "quad", (r, s), _SQUARE[:4], (1, r, s, r * s), ((0, 1), (1, 2), (2, 3), (3, 0))),
    Cell("quad8", "quad8", (r, s), _SQUARE, _SERENDIPITY, _SQUARE_SIDES),
    Cell("quad9", "quad9", (r, s), (*_SQUARE, (_HALF, _HALF)), (*_SERENDIPITY, r**2 * s**2),
         _SQUARE_SIDES),
    Cell("tet4", "tetra", (r, s, t), _TETRAHEDRON[:4], (1, r, s, t),
         tuple(face[:3] for face in _TETRAHEDRON_FACES)),
    Cell("tet10", "tetra10", (r, s, t), _TETRAHEDRON, (*_QUADRATIC, t, r * t, s * t, t**2),
         _TETRAHEDRON_FACES),
    Cell("hex8", "hexahedron", (r, s, t), _CUBE[:8], _TRILINEAR,
         tuple(face[:4] for face in _CUBE_FACES)),
    Cell("hex20", "hexahedron20", (r, s, t), _CUBE, _SERENDIPITY_IN_SPACE, _CUBE_FACES),
]  # fmt: skip
CELLS = {cell.name: cell for cell in _TABLE}
LINES, PLANES, SOLIDS = (tuple(c.name for c in _TABLE if c.dimension == n) for n in (1, 2, 3))


def cell_with(dimension: int, nodes: int) -> Cell:
    return next(cell for cell in _TABLE if (cell.dimension, len(cell.nodes)) == (dimension, nodes))
