"""The stiffness method, as in lessons 02 and 05: element matrices, scatter, supports, reactions.

Exact solutions, `model.assemble()` and `fk.steps` all run on these functions. sparse.py gives the
same results in floats, sooner and with more digits.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from femkit.arithmetic import Arithmetic
from femkit.arithmetic.arrays import Array, Matrix, Rows, transposed
from femkit.assembly.supports import Supports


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


def element_matrices(term: Term, arithmetic: Arithmetic) -> Array:
    """Kᵉ = ∫ BᵀDB, for each element of a term."""
    return arithmetic.total(transposed(term.B) @ (term.D @ term.B))


def scatter(elements: Iterable[tuple[Array, Array]], size: int, arithmetic: Arithmetic) -> Matrix:
    """K, from pairs of element matrices and the numbers of their unknowns."""
    rows, columns, entries = [np.zeros(0, int)], [np.zeros(0, int)], [arithmetic.zeros(0)]
    for Ke, dofs in elements:
        for i in range(dofs.shape[1]):
            for j in range(dofs.shape[1]):
                # Entry (i, j) of each element goes to the row of its dof i and the column of dof j.
                kept = (dofs[:, i] >= 0) & (dofs[:, j] >= 0)  # -1 is a slot with no dof
                rows.append(dofs[kept, i])
                columns.append(dofs[kept, j])
                entries.append(Ke[kept, i, j])
    # Entries that have the same row and column are added.
    return arithmetic.matrix((size, size), np.hstack(rows), np.hstack(columns), np.hstack(entries))


def reduce(K: Matrix, F: Array, supports: Supports) -> tuple[Matrix, Array]:
    """The equations of the free unknowns."""
    F = F - K @ supports.known  # a known value takes its column to the right side
    if supports.dependent.size:
        K, F = tie(K, F, supports)
    free = supports.free
    return K[np.ix_(free, free)], F[free]


def tie(K: Matrix, F: Array, supports: Supports) -> tuple[Matrix, Array]:
    """A roller or a constraint gives one unknown from free ones, which take its column and row."""
    dependent, C = supports.dependent, supports.ties
    K = K + K[:, dependent] @ C
    return K + C.T @ K[dependent], F + C.T @ F[dependent]


def expand(u_free: Array, known: Array, supports: Supports) -> Array:
    """All unknowns, from the free ones."""
    u = known.copy()
    u[supports.free] = u_free
    u[supports.dependent] += supports.ties @ u
    return u


def reactions(K: Matrix, u: Array, F: Array, rows: Array) -> Array:
    """What is missing from equilibrium in these rows, and so must come from the supports."""
    return K[rows] @ u - F[rows]
