"""The integrals that make up a structure's matrices."""

from dataclasses import dataclass

import numpy as np

from femkit.arithmetic.arrays import Array, Rows


@dataclass(eq=False)
class Term:
    """∫ BᵀDB for many elements at once. For a mass, B is N and D is the density.

    The axes of B and D are: element, integration point, and then those of the matrix.
    """

    B: Array
    D: Array  # times the weight of its integration point
    dofs: Array  # for each element, the number of the unknown of each column of B

    def part(self, rows: Rows) -> "Term":
        return Term(self.B[rows], self.D[rows], self.dofs[rows])


def stiffened_columns(B: Array) -> Array:
    """For each element, which of its unknowns strain it."""
    nonzero = B.astype(bool).reshape(len(B), -1, B.shape[-1])
    found = np.zeros((len(B), B.shape[-1]), dtype=bool)
    for strain in nonzero.swapaxes(0, 1):  # far quicker than any() along a short axis
        found |= strain
    return found
