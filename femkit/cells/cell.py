"""The reference triangle and square, which every plane element is a picture of."""

import functools
from dataclasses import dataclass

import sympy as sp

from femkit.symbolic.shapes import interpolating

r, s = sp.Dummy("r"), sp.Dummy("s")  # the coordinates of a reference cell, from 0 to 1

_HALF = sp.S.Half
_TRIANGLE = ((0, 0), (1, 0), (0, 1), (_HALF, 0), (_HALF, _HALF), (0, _HALF))
_SQUARE = ((0, 0), (1, 0), (1, 1), (0, 1), (_HALF, 0), (1, _HALF), (_HALF, 1), (0, _HALF))


@dataclass(frozen=True)
class Cell:
    corners: int
    order: int
    nodes: tuple[tuple[sp.Expr, sp.Expr], ...]  # corners, then mid-sides
    basis: tuple[sp.Expr, ...]

    @functools.cached_property
    def functions(self) -> sp.Matrix:
        return interpolating(list(self.basis), [{r: sp.S(a), s: sp.S(b)} for a, b in self.nodes])

    @functools.cached_property
    def gradients(self) -> sp.Matrix:
        return self.functions.jacobian([r, s])

    @property
    def centre(self) -> tuple[sp.Expr, sp.Expr]:
        return (sp.Rational(1, 3),) * 2 if self.corners == 3 else (_HALF, _HALF)

    @property
    def sides(self) -> list[tuple[int, int]]:
        return [(i, (i + 1) % self.corners) for i in range(self.corners)]


_QUADRATIC = (1, r, s, r * s, r**2, s**2)
_SERENDIPITY = (*_QUADRATIC, r**2 * s, r * s**2)
PLANE_CELLS = {
    "tri3": Cell(3, 1, _TRIANGLE[:3], _QUADRATIC[:3]),
    "tri6": Cell(3, 2, _TRIANGLE, _QUADRATIC),
    "quad4": Cell(4, 1, _SQUARE[:4], _QUADRATIC[:4]),
    "quad8": Cell(4, 2, _SQUARE, _SERENDIPITY),
    "quad9": Cell(4, 2, (*_SQUARE, (_HALF, _HALF)), (*_SERENDIPITY, r**2 * s**2)),
}
NODE_COUNTS = {"point1": 1, "point2": 2, "line2": 2, "line3": 3} | {
    name: len(cell.nodes) for name, cell in PLANE_CELLS.items()
}
