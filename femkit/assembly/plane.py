"""Triangles and quadrilaterals: the isoparametric map, and integration over them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from femkit.arithmetic.arithmetic import Array, rows_of
from femkit.assembly.geometry import Geometry
from femkit.assembly.profile import Profile
from femkit.assembly.sample import Sample
from femkit.cells.cell import PLANE_CELLS, r, s
from femkit.elements.definition import SHAPES
from femkit.names import xi

if TYPE_CHECKING:
    from femkit.assembly.batch import Batch

JACOBIAN = sp.ImmutableMatrix(2, 2, lambda i, j: sp.Dummy(f"J{i}{j}"))  # ∂(X, Y)/∂(r, s)
DETERMINANT = sp.Dummy("det")
NORMAL = sp.Dummy("nx"), sp.Dummy("ny")
_SHAPE_AT = {SHAPES[i, j]: (i, j) for i in range(SHAPES.rows) for j in range(3)}
_JACOBIAN_AT = {JACOBIAN[i, j]: (i, j) for i in range(2) for j in range(2)}
_SIXTH = sp.Rational(1, 6)


class Plane(Geometry):
    def __init__(self, batch: "Batch"):
        super().__init__(batch)
        self.refuse(np.array([self.points.shape[1] != 2]), "needs a model with nodes at (x, y).")
        self.cell, arithmetic = PLANE_CELLS[batch.definition.shape], self.arithmetic
        # From the first node, so that a far-off origin costs no digits.
        self.offsets = [axis[batch.nodes] - axis[batch.nodes[:, :1]] for axis in self.points.T]
        probes = arithmetic.array([self.cell.centre, *self.cell.nodes])
        sample = self.at(slice(None), probes[None, :, 0], probes[None, :, 1])
        ratios, size = sample[DETERMINANT], sum(sample[each][:, :1] ** 2 for each in JACOBIAN)
        flat = arithmetic.negligible(ratios, size)
        self.refuse(flat.all(axis=1), "has zero area: its nodes lie on one line.")
        self.sense = arithmetic.sign(ratios[:, :1])  # -1 where the corners run clockwise
        self.refuse(
            flat[:, :1] | ~flat & (arithmetic.sign(ratios * self.sense) < 0),
            "is folded. List its corners in order round it, then its mid-side nodes, "
            "and keep every corner's angle below 180°.",
        )
        self.distorted = not arithmetic.negligible(ratios - ratios[:, :1], size).all()

    def value(self, symbol: sp.Expr, sample: Sample) -> Array:
        J = JACOBIAN
        if symbol == DETERMINANT:
            return sample[J[0, 0]] * sample[J[1, 1]] - sample[J[0, 1]] * sample[J[1, 0]]
        if symbol in _JACOBIAN_AT:
            i, j = _JACOBIAN_AT[symbol]
            return self._interpolate(self.cell.gradients[:, j], i, sample)
        if symbol not in _SHAPE_AT:
            return super().value(symbol, sample)
        node, derivative = _SHAPE_AT[symbol]
        by_r, by_s = self.cell.gradients[node, :]
        formulas = (
            self.cell.functions[node],
            (by_r * J[1, 1] - by_s * J[1, 0]) / DETERMINANT,
            (by_s * J[0, 0] - by_r * J[0, 1]) / DETERMINANT,
        )
        return self.arithmetic.entry(formulas[derivative], sample)

    def coordinate(self, axis: int, sample: Sample) -> Array:
        return super().coordinate(axis, sample) + self._interpolate(
            self.cell.functions, axis, sample
        )

    def at(self, rows: Any, first: Array, second: Array) -> Sample:
        return Sample(self.batch, rows, {r: first, s: second})

    def centre(self, rows: Any) -> Sample:
        return self.at(rows, *self.arithmetic.array(self.cell.centre).reshape(2, 1, 1))

    def rule(
        self, rows: Any, degree: int, profiles: Sequence[Profile], where: Any = None
    ) -> Sample:
        """`where` is None, "reduced", or a side's number and which elements list it backwards."""
        arithmetic = self.arithmetic
        if isinstance(where, tuple):
            return self._side_rule(rows, degree, *where)
        if self.cell.corners == 3 and degree <= 2:
            table = [(_SIXTH,) * 3, (4 * _SIXTH, _SIXTH, _SIXTH), (_SIXTH, 4 * _SIXTH, _SIXTH)]
            table = [(*self.cell.centre, sp.S.Half)] if degree <= 1 else table
            first, second, weights = arithmetic.array(table).T
        else:
            reduced = where == "reduced" and self.cell.corners == 4
            degree = 2 * self.cell.order - 1 if reduced else degree + (self.cell.corners == 3)
            (a, wa), (b, wb) = (
                arithmetic.rule(degree, k, reduced or self.distorted) for k in (0, 1)
            )
            first, second = (each.ravel() for each in np.meshgrid(a, b))
            weights = np.outer(wb, wa).ravel()
            if self.cell.corners == 3:  # the square, with one side shrunk to a corner
                second, weights = second * (1 - first), weights * (1 - first)
        sample = self.at(rows, first[None], second[None])
        sample.weights = weights * (sample[DETERMINANT] * self.sense[rows])
        return sample

    def degree(self, matrix: sp.MatrixBase) -> int:
        if matrix.free_symbols.isdisjoint(SHAPES):
            return 0
        only_gradients = matrix.free_symbols.isdisjoint(SHAPES[:, 0])
        return self.cell.order - (only_gradients and self.cell.corners == 3)

    def _side_rule(self, rows: Any, degree: int, side: int, backwards: Array) -> Sample:
        arithmetic = self.arithmetic
        start, end = (arithmetic.array(self.cell.nodes[i]) for i in self.cell.sides[side])
        points, weights = arithmetic.rule(degree + 2 * self.cell.order, 0, self.distorted)
        sample = self.at(rows, *(start + (end - start) * points[:, None]).T[:, None])
        sample[xi] = np.where(backwards[:, None], 1 - points, points)  # as the user listed the edge
        tangent = sample.evaluate(JACOBIAN) @ (end - start)
        length = arithmetic.length([tangent[..., 0], tangent[..., 1]], None)
        sense = rows_of(self.sense, rows)
        sample[NORMAL[0]], sample[NORMAL[1]] = (
            tangent[..., 1] * sense / length,
            -tangent[..., 0] * sense / length,
        )
        sample.weights = weights * length
        return sample

    def _interpolate(self, functions: sp.MatrixBase, axis: int, sample: Sample) -> Array:
        values = self.arithmetic.evaluate(functions, sample)[..., 0]
        offsets = self.offsets[axis][sample.rows]
        return offsets @ values[0].T if len(values) == 1 else (values @ offsets[..., None])[..., 0]
