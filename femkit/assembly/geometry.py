"""Where the elements of a batch lie. This base class is for springs and point masses."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from femkit.arithmetic.arithmetic import Array
from femkit.assembly.profile import Profile
from femkit.assembly.sample import Sample
from femkit.errors import ModelError
from femkit.names import X, Y, Z

if TYPE_CHECKING:
    from femkit.assembly.batch import Batch

COORDINATES = (X, Y, Z)


class Geometry:
    def __init__(self, batch: "Batch"):
        self.batch, self.arithmetic, self.points = batch, batch.arithmetic, batch.points
        batch.geometry = self  # already now, since a geometry checks itself through samples

    def value(self, symbol: sp.Expr, sample: Sample) -> Array:
        """The value of a symbol that is no property, at the points of a sample."""
        if symbol not in COORDINATES:
            raise ModelError(
                "fk.xi and fk.linear run along a line, so they mean nothing in "
                f"{self.batch.name(0)}. Use fk.X and fk.Y."
            )
        axis = COORDINATES.index(symbol)
        if axis >= self.points.shape[1]:
            return self.arithmetic.zeros((1, 1))
        return self.coordinate(axis, sample)

    def coordinate(self, axis: int, sample: Sample) -> Array:
        return self.points[self.batch.nodes[sample.rows, :1], axis]

    def centre(self, rows: Any) -> Sample:
        return Sample(self.batch, rows, {})

    def rule(
        self, rows: Any, degree: int, profiles: Sequence[Profile], where: Any = None
    ) -> Sample:
        """Points and weights that integrate polynomials of that degree."""
        sample = self.centre(rows)
        sample.weights = self.arithmetic.array([[1]])
        return sample

    def degree(self, matrix: sp.MatrixBase) -> int:
        """The degree in position of a matrix of the definition."""
        return 0

    def refuse(self, faulty: Any, complaint: str) -> None:
        if faulty.any():
            raise ModelError(f"{self.batch.name(int(np.nonzero(faulty)[0][0]))} {complaint}")
