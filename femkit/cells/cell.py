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
    Cell("tet4", "tetra", (r, s, t), ((0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)), (1, r, s, t),
         ((0, 2, 1), (0, 1, 3), (1, 2, 3), (0, 3, 2))),
]  # fmt: skip
CELLS = {cell.name: cell for cell in _TABLE}
LINES, PLANES, SOLIDS = (tuple(c.name for c in _TABLE if c.dimension == n) for n in (1, 2, 3))


def cell_with(dimension: int, nodes: int) -> Cell:
    return next(cell for cell in _TABLE if (cell.dimension, len(cell.nodes)) == (dimension, nodes))
