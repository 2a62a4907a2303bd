"""Points in some elements of a batch, and the value of any formula there."""

from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from femkit.arithmetic.arithmetic import Array

if TYPE_CHECKING:
    from femkit.assembly.batch import Batch


class Sample(dict[sp.Expr, Array]):
    """Maps each symbol to its values: one row for each element, and one column for each point.

    `reference` holds the points' own coordinates, from 0 to 1. Values are found on first use.
    """

    weights: Array  # set where the points are those of an integration rule

    def __init__(self, batch: "Batch", rows: Any, reference: dict[sp.Expr, Array]):
        super().__init__(reference)
        self.reference = reference
        self.batch, self.rows, self.arithmetic = batch, rows, batch.arithmetic
        self.count = len(batch) if isinstance(rows, slice) else len(rows)

    def __missing__(self, symbol: sp.Expr) -> Array:
        if symbol in self.batch.properties:
            self[symbol] = self.batch.properties[symbol].at(self, self.rows)
        else:
            self[symbol] = self.batch.geometry.value(symbol, self)
        return self[symbol]

    def evaluate(self, matrix: Any) -> Array:
        """A matrix of formulas at every point. The first axis has one row for each element."""
        values = self.arithmetic.evaluate(matrix, self)
        return np.broadcast_to(values, (self.count, *values.shape[1:]))

    def scalar(self, formula: Any) -> Array:
        return self.evaluate(sp.ImmutableMatrix([formula]))[..., 0, 0]

    def operators(self, B: Any, D: Any) -> tuple[Array, Array]:
        """B, and D times the weights, at every point: the two parts of ∫ BᵀDB."""
        B, D = self.evaluate(B), self.evaluate(D) * self.weights[..., None, None]
        return np.broadcast_to(B, (*D.shape[:2], *B.shape[2:])), D

    def integral(self, values: Array) -> Array:
        """The integral over each element of values at the points."""
        weights = self.weights.reshape(*self.weights.shape, *[1] * (values.ndim - 2))
        return self.arithmetic.total(values * weights)
