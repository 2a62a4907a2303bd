"""Straight members: their lengths, their own axes, and integration along them.

They have a mapping of their own, because a length may be a formula and a load may jump.
"""

import functools
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array, Rows, rows_of
from femkit.cells import quadrature
from femkit.cells.cell import Cell
from femkit.cells.mapping import Mapping, Points
from femkit.cells.quadrature import REDUCED, WHOLE, Facet, Region, Spot, Stretch
from femkit.errors import ModelError
from femkit.names import x, xi
from femkit.symbolic.values import VARYING, polynomial_degree

LENGTH = sp.Dummy("h", positive=True)
MIDDLE = sp.Dummy("m", positive=True)  # how far the middle node is from the first
AXES = sp.ImmutableMatrix(3, 3, lambda i, j: sp.Dummy(f"c{i}{j}", real=True))  # one axis a row


def local_axes(dimension: int) -> sp.ImmutableMatrix:
    """A member's own axes as rows, in a model whose nodes have that many coordinates."""
    c, s = AXES[0, 0], AXES[0, 1] if dimension == 2 else 0
    return AXES if dimension == 3 else sp.ImmutableMatrix([[c, s, 0], [-s, c, 0], [0, 0, 1]])


def stations(cell: Cell) -> list[sp.Expr]:
    """How far each node of a member is from its first."""
    return [sp.S.Zero, LENGTH] if cell.order == 1 else [sp.S.Zero, MIDDLE, LENGTH]


class Straight(Mapping):
    def __post_init__(self) -> None:
        cell, nodes, points, arithmetic = self.cell, self.nodes, self.points, self.arithmetic
        first, last = nodes[:, :1], nodes[:, -1:]
        # A vector has its components on the first axis, and the elements on the second.
        self.spans = np.array([self._difference(axis[last], axis[first]) for axis in points.T])
        self.refuse(~_nonzero(self.spans), "has zero length: its ends are at the same place.")
        self.length = arithmetic.length(list(self.spans), last > first)
        self.direction = self._cleaned(self.spans / self.length)
        self.sloping = _nonzero(self.direction[1:])
        self._values = {LENGTH: self.length}
        for symbol, cosines in zip(AXES[0, :], self.direction, strict=False):
            self._values[symbol] = cosines[:1] if (cosines == cosines[0]).all() else cosines
        if len(self.direction) == 3:
            self._values |= zip(AXES[1:, :], self._other_axes(), strict=True)
        if cell.order == 2:
            self._values[MIDDLE] = self._middle()

    def value(self, symbol: sp.Symbol, points: Points) -> Array:
        if symbol in self._values:
            return rows_of(self._values[symbol], points.rows)
        return points[LENGTH] * points[xi] if symbol == x else super().value(symbol, points)

    def offset(self, axis: int, points: Points) -> Array:
        return self.spans[axis][points.rows] * points[xi]

    def at_nodes(self, rows: Rows) -> Points:
        fractions = sp.ImmutableMatrix(stations(self.cell)) / LENGTH
        return self.at(rows, self.centre(rows).evaluate(fractions)[:, 0, :, 0])

    def fractions(self, rows: Array, distances: Array, what: str) -> Array:
        """Distances from the first node, as fractions of the length."""
        arithmetic = self.arithmetic
        distances, ends = np.broadcast_arrays(distances, self.length[rows])
        distances = np.where(arithmetic.negligible(ends - distances, ends), ends, distances)
        distances = np.where(arithmetic.negligible(distances, ends), 0 * ends, distances)
        inside = arithmetic.can_be_positive(distances)
        inside &= arithmetic.can_be_positive(ends - distances)
        if not inside.all():
            i, j = np.argwhere(~inside)[0]
            at, size = arithmetic.result(np.array([distances[i, j], ends[i, j]])).tolist()
            name = self.name(rows[i])
            raise ModelError(f"{what} is {at}, which lies outside {name}: its length is {size}.")
        return distances / ends

    def rule(
        self, rows: Rows, degree: int, region: Region, jumps: Sequence[sp.Expr], rational: bool
    ) -> Points:
        """Each smooth piece has its own points."""
        one = self.arithmetic.array([[1]])
        if isinstance(region, Spot):
            return self.at(rows, region.start).weighted(one)
        if isinstance(region, Facet):
            return self.at(rows, region.number * one).weighted(one)
        if region is REDUCED:
            degree, jumps = 2 * self.cell.order - 1, []
        (places,), weights = quadrature.rule(self.cell, degree, self.arithmetic, region is REDUCED)
        cuts = self.cuts(rows, jumps, region)
        start, size = cuts[:, :-1, None], np.diff(cuts)[:, :, None]
        points = self.at(rows, (start + size * places).reshape(len(cuts), -1))
        return points.weighted((size * weights).reshape(len(cuts), -1) * points[LENGTH])

    def place(self, rows: Rows, region: Region, unit: Array) -> Points:
        start, end = np.hsplit(self.cuts(rows, [], region), 2)
        points = self.at(rows, start + (end - start) * unit[0])
        return points.weighted((end - start) * points[LENGTH])

    def cuts(self, rows: Rows, jumps: Sequence[sp.Expr], region: Region = WHOLE) -> Array:
        """The start, each place where one of `jumps` is zero, and the end, in order."""
        arithmetic = self.arithmetic
        ends = arithmetic.array([[0, 1]])
        cuts = [region.start, region.end] if isinstance(region, Stretch) else np.hsplit(ends, 2)
        for jump in jumps:
            points = self.at(rows, ends)
            first, last = np.hsplit(np.broadcast_to(points.level(jump), (points.count, 2)), 2)
            level = arithmetic.negligible(first - last, first)
            root = first / np.where(level, ends[:, 1:], first - last)
            root = arithmetic.clip(root, cuts[0], cuts[-1])
            cuts = [cuts[0], *(arithmetic.clip(root, a, b) for a, b in pairwise(cuts)), cuts[-1]]
        return np.hstack(np.broadcast_arrays(*cuts))

    @staticmethod
    @functools.cache
    def degree(matrix: sp.ImmutableMatrix) -> int:
        # Twenty more orders integrate a smooth function of any other kind to rounding.
        degrees = (polynomial_degree(each, {x, *VARYING}, 20) for each in matrix.values())
        return max(degrees, default=0)

    def _difference(self, a: Array, b: Array) -> Array:
        difference = a - b
        difference[self.arithmetic.negligible(difference * 256, a)] *= 0
        return difference

    def _cleaned(self, cosines: Array) -> Array:
        """A direction cosine of rounding size is zero."""
        if len(cosines) == 1:
            return cosines
        return np.where(self.arithmetic.negligible(cosines, 1), self.arithmetic.zeros(1), cosines)

    def _other_axes(self) -> list[Array]:
        arithmetic, e, given = self.arithmetic, self.direction, self.local_y
        if given is not None and any(getattr(c, "free_symbols", None) for c in given):
            raise ModelError(f"local_y of {self.name(0)} must be numbers.")
        up = arithmetic.array(given or (0, 1, 0)).reshape(3, 1, 1)
        z = self._cleaned(np.cross(e, up, axis=0))
        parallel = ~_nonzero(z)
        if given is not None:
            self.refuse(parallel, "has a local_y that is zero or lies along the member.")
        z[2] = np.where(parallel, arithmetic.array([[1]]), z[2])
        z = z / arithmetic.length(list(z))
        y = self._cleaned(np.cross(z, e, axis=0))
        return [*y, *z]

    def _middle(self) -> Array:
        nodes, arithmetic = self.nodes, self.arithmetic
        offsets = self.points.T[:, nodes[:, 1:2]] - self.points.T[:, nodes[:, :1]]
        middle = (offsets * self.direction).sum(axis=0)
        for offset, c in zip(offsets, self.direction, strict=True):
            straight = arithmetic.negligible((offset - middle * c) / 1000, self.length)
            self.refuse(~straight, "is not straight: its middle node is off the line.")
        for part in (middle, self.length - middle):
            outside = arithmetic.negligible(part, self.length) | (arithmetic.sign(part) < 0)
            self.refuse(outside, "must list its nodes as end, middle, end.")
        return middle


def _nonzero(vectors: Array) -> Array:
    return np.asarray(vectors.astype(bool).any(axis=0))
