"""Straight elements: their lengths, their axes, and integration along them."""

import functools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from femkit.arithmetic.arithmetic import Array, rows_of
from femkit.assembly.geometry import Geometry
from femkit.assembly.profile import Profile
from femkit.assembly.sample import Sample
from femkit.elements.definition import AXES, LENGTH, MIDDLE
from femkit.errors import ModelError
from femkit.names import x, xi
from femkit.symbolic.values import polynomial_degree

if TYPE_CHECKING:
    from femkit.assembly.batch import Batch


class Line(Geometry):
    def __init__(self, batch: "Batch"):
        super().__init__(batch)
        first, last = batch.nodes[:, :1], batch.nodes[:, -1:]
        self.spans = [self._difference(axis[last], axis[first]) for axis in self.points.T]
        self.refuse(
            ~np.any([span.astype(bool) for span in self.spans], axis=0),
            "has zero length: its ends are at the same place.",
        )
        self.length = self.arithmetic.length(self.spans, last > first)
        self.values = {LENGTH: self.length}
        self.direction = self._cleaned([span / self.length for span in self.spans])
        shared = (c[:1] if (c == c[0]).all() else c for c in self.direction)
        self.values |= zip(AXES[0, :], shared, strict=False)
        self.sloping = np.any([c.astype(bool) for c in self.direction[1:]], axis=0)
        if batch.element._along_X:
            self.refuse(self.sloping, f"is not parallel to X. {batch.element._along_X}")
        if len(self.direction) == 3:
            self.values |= zip(AXES[1:, :], self._other_axes(), strict=True)
        if batch.nodes.shape[1] == 3:
            self.values[MIDDLE] = self._middle()

    def value(self, symbol: sp.Expr, sample: Sample) -> Array:
        if symbol in self.values:
            return rows_of(self.values[symbol], sample.rows)
        return sample[LENGTH] * sample[xi] if symbol == x else super().value(symbol, sample)

    def coordinate(self, axis: int, sample: Sample) -> Array:
        return super().coordinate(axis, sample) + self.spans[axis][sample.rows] * sample[xi]

    def at(self, rows: Any, fractions: Array) -> Sample:
        return Sample(self.batch, rows, {xi: fractions})

    def centre(self, rows: Any) -> Sample:
        return self.at(rows, self.arithmetic.array([[sp.S.Half]]))

    def fractions(self, rows: Any, distances: Array, what: str) -> Array:
        """Distances from the first node, as fractions of the length."""
        length, arithmetic = self.length[rows], self.arithmetic
        distances = np.broadcast_to(distances, np.broadcast_shapes(distances.shape, length.shape))
        ends = np.broadcast_to(length, distances.shape)
        distances = np.where(arithmetic.negligible(ends - distances, ends), ends, distances)
        distances = np.where(arithmetic.negligible(distances, ends), 0 * ends, distances)
        inside = arithmetic.can_be_positive(distances) & arithmetic.can_be_positive(
            ends - distances
        )
        for i, j in np.argwhere(~inside)[:1]:
            at, size = arithmetic.result(np.array([distances[i, j], ends[i, j]])).tolist()
            name = self.batch.name(np.arange(len(self.batch))[rows][i])
            raise ModelError(f"{what} is {at}, which lies outside {name}: its length is {size}.")
        return distances / length

    def rule(
        self, rows: Any, degree: int, profiles: Sequence[Profile], where: Any = None
    ) -> Sample:
        """`where` is the start and the end, as fractions. Each smooth piece has its own points."""
        cuts = self.cuts(rows, profiles, where)
        points, weights = self.arithmetic.rule(degree)
        start, size = cuts[:, :-1, None], np.diff(cuts)[:, :, None]
        sample = self.at(rows, (start + size * points).reshape(len(cuts), -1))
        sample.weights = (size * weights).reshape(len(cuts), -1) * sample[LENGTH]
        return sample

    def cuts(self, rows: Any, profiles: Sequence[Profile], where: Any = None) -> Array:
        """The start, each place where a formula changes, and the end, in order."""
        arithmetic = self.arithmetic
        ends = arithmetic.array([[0, 1]])
        cuts = list(where or (ends[:, :1], ends[:, 1:]))
        for switch in (switch for profile in profiles for switch in profile.switches):
            sample = self.at(rows, ends)
            values = Profile(arithmetic, [(switch, 1)], "A condition").at(sample, rows)
            values = np.broadcast_to(values, (sample.count, 2))
            drop = values[:, :1] - values[:, 1:]
            root = values[:, :1] / np.where(
                arithmetic.negligible(drop, values[:, :1]), ends[:, 1:], drop
            )
            root = arithmetic.clip(root, cuts[0], cuts[-1])
            cuts = [
                cuts[0],
                *(arithmetic.clip(root, a, b) for a, b in zip(cuts, cuts[1:], strict=False)),
                cuts[-1],
            ]
        return np.hstack(np.broadcast_arrays(*cuts))

    def degree(self, matrix: sp.MatrixBase) -> int:
        return _degree_in_x(matrix)

    def _difference(self, a: Array, b: Array) -> Array:
        difference = a - b
        difference[self.arithmetic.negligible(difference * 256, a)] *= 0
        return difference

    def _cleaned(self, cosines: list[Array]) -> list[Array]:
        """A direction cosine of rounding size is zero."""
        if len(cosines) == 1:
            return cosines
        one = self.arithmetic.array([[1]])
        return [np.where(self.arithmetic.negligible(c, one), 0 * one, c) for c in cosines]

    def _other_axes(self) -> list[Array]:
        arithmetic, e = self.arithmetic, self.direction
        given = getattr(self.batch.element, "local_y", None)
        if given is not None and any(getattr(c, "free_symbols", None) for c in given):
            raise ModelError(f"local_y of {self.batch.name(0)} must be numbers.")
        up = list(arithmetic.array(given or (0, 1, 0)).reshape(3, 1, 1))
        z = self._cleaned(_cross(e, up))
        parallel = ~np.any([c.astype(bool) for c in z], axis=0)
        if given is not None:
            self.refuse(parallel, "has a local_y that is zero or lies along the member.")
        z[2] = np.where(parallel, arithmetic.array([[1]]), z[2])
        size = arithmetic.length(z, None)
        z = [c / size for c in z]
        return self._cleaned(_cross(z, e)) + z

    def _middle(self) -> Array:
        nodes, arithmetic = self.batch.nodes, self.arithmetic
        offsets = [axis[nodes[:, 1:2]] - axis[nodes[:, :1]] for axis in self.points.T]
        middle: Any = sum(offset * c for offset, c in zip(offsets, self.direction, strict=True))
        for offset, c in zip(offsets, self.direction, strict=True):
            straight = arithmetic.negligible((offset - middle * c) / 1000, self.length)
            self.refuse(~straight, "is not straight: its middle node is off the line.")
        for part in (middle, self.length - middle):
            outside = arithmetic.negligible(part, self.length) | (arithmetic.sign(part) < 0)
            self.refuse(outside, "must list its nodes as end, middle, end.")
        return middle


def _cross(a: list[Array], b: list[Array]) -> list[Array]:
    return [a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3)]


@functools.cache
def _degree_in_x(matrix: sp.ImmutableMatrix) -> int:
    entries = [entry.xreplace({x: xi}) for entry in matrix.values() if entry.has(x, xi)]
    # Twenty more orders integrate a smooth shape function of any other kind to rounding.
    return max((polynomial_degree(entry, xi, 20) for entry in entries), default=0)
