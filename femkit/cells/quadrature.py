"""Integration: the part of an element that it runs over, and its points and weights."""

import functools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import sympy as sp

from femkit.arithmetic import Arithmetic
from femkit.arithmetic.arrays import Array, Rows, rows_of
from femkit.arithmetic.integrals import UNIT
from femkit.cells.cell import Cell


class Region:
    """The whole of each element."""

    def part(self, rows: Rows) -> "Region":
        return self


@dataclass(eq=False)
class Stretch(Region):
    """A part of each member. Its ends are fractions of the member's length."""

    start: Array
    end: Array

    def part(self, rows: Rows) -> "Stretch":
        return type(self)(rows_of(self.start, rows), rows_of(self.end, rows))


class Spot(Stretch):
    """A single point of each member, where `start` and `end` are the same."""


class Smooth(Stretch):
    """A part of each member that is short enough for one Gauss rule, whatever the formula."""


@dataclass(eq=False)
class Facet(Region):
    """One end, side or face of each element."""

    number: int
    backwards: Array  # for each element, whether the user listed this facet the other way round

    def part(self, rows: Rows) -> "Facet":
        return Facet(self.number, self.backwards[rows])


WHOLE = Region()
REDUCED = Region()  # the same, with one Gauss point fewer in each direction


# These tables are made on first use, as sympy's first sum would slow `import femkit`.
@functools.cache
def _gauss_points(count: int) -> list[tuple]:
    """One, two or three points from 0 to 1, each with its weight."""
    half = sp.S.Half
    if count == 1:
        return [(half, 1)]
    if count == 2:
        return [(half - 1 / sp.sqrt(12), half), (half + 1 / sp.sqrt(12), half)]
    return [(half + n * sp.sqrt(15) / 10, sp.Rational(8 - 3 * abs(n), 18)) for n in (-1, 0, 1)]


@functools.cache
def _triangle_points(degree: int) -> list[tuple]:
    """Three points for degree 2, or seven for degree 5. They treat all corners alike."""
    sixth, root = sp.Rational(1, 6), sp.sqrt(15)
    if degree == 2:
        return _thrice(sixth, sixth)
    return [
        (2 * sixth, 2 * sixth, sp.Rational(9, 80)),
        *_thrice((6 - root) / 21, (155 - root) / 2400),
        *_thrice((6 + root) / 21, (155 + root) / 2400),
    ]


def _thrice(a: sp.Expr, weight: sp.Expr) -> list[tuple]:
    return [(a, a, weight), (1 - 2 * a, a, weight), (a, 1 - 2 * a, weight)]


@functools.cache
def _tetrahedron_points() -> list[tuple]:
    """Four points for degree 2, one towards each corner."""
    a, weight = (5 - sp.sqrt(5)) / 20, sp.Rational(1, 24)
    b = 1 - 3 * a
    return [(a, a, a, weight), (b, a, a, weight), (a, b, a, weight), (a, a, b, weight)]


class Rule(NamedTuple):
    points: Array  # one row for each coordinate
    weights: Array


def rule(cell: Cell, degree: int, arithmetic: Arithmetic, gauss: bool = False) -> Rule:
    """A rule for polynomials of that degree.

    In exact work its single point is a symbol, so that the sum over the points is a true
    integral. With `gauss` it has the Gauss points there too.
    """
    if cell.simplex and cell.dimension > 1 and degree <= 1:
        return _listed([(*cell.centre, 1 / sp.factorial(cell.dimension))], arithmetic)
    if cell.corners == 3 and (degree == 2 or (gauss and degree <= 5)):
        return _listed(_triangle_points(degree), arithmetic)
    if cell.simplex and cell.dimension == 3 and degree == 2 and (gauss or not arithmetic.exact):
        return _listed(_tetrahedron_points(), arithmetic)
    if cell.simplex:
        degree += cell.dimension - 1  # for the factors of the shrinking below
    lines = [_line(degree, variable, arithmetic, gauss) for variable in UNIT[: cell.dimension]]
    points = np.array(np.meshgrid(*(line.points[0] for line in lines))).reshape(cell.dimension, -1)
    weights = np.prod(np.meshgrid(*(line.weights for line in lines)), axis=0).ravel()
    return shrunk(cell, points, weights)


def shrunk(cell: Cell, points: Array, weights: Array) -> Rule:
    """From the unit square or cube to a cell. For a simplex, its far sides shrink to a corner."""
    if not cell.simplex:
        return Rule(points, weights)
    points = points.copy()
    for axis in range(1, cell.dimension):
        room = 1 - points[:axis].sum(axis=0)
        points[axis], weights = points[axis] * room, weights * room
    return Rule(points, weights)


def _line(degree: int, variable: sp.Symbol, arithmetic: Arithmetic, gauss: bool) -> Rule:
    if not arithmetic.exact:
        return float_rule(degree)
    if gauss or degree == 0:
        return _listed(_gauss_points(min(degree // 2 + 1, 3)), arithmetic)
    return _listed([(variable, 1)], arithmetic)


@functools.cache
def float_rule(degree: int) -> Rule:
    """Gauss points from 0 to 1."""
    points, weights = np.polynomial.legendre.leggauss(degree // 2 + 1)
    return Rule((points[None] + 1) / 2, weights / 2)


def _listed(table: list, arithmetic: Arithmetic) -> Rule:
    columns = arithmetic.array(table).T
    return Rule(columns[:-1], columns[-1])
