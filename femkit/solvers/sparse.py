"""Assembly in floats. B and D of all elements form two sparse matrices, and K = BᵀDB."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from femkit.calculus.arithmetic import Array, Reduction, State, Term, gather, times, transposed
from femkit.errors import ModelError
from femkit.solvers.stiffness import Stiffness


@dataclass
class FloatState(State):
    """The strains are kept beside u: in a very stiff member they cannot be had from it."""

    u: Array
    strains: dict[Term, Array]

    def forces(self, term: Term, rows: Array) -> Array:
        stresses = times(term.D[rows], self.strains[term][rows])
        return times(transposed(term.B[rows]), stresses).sum(axis=1)

    def deformation(self, term: Term, rows: Array) -> Array:
        a = gather(self.u, term.dofs[rows])
        B = term.B[rows].reshape(len(a), -1, a.shape[1])
        strains = self.strains[term][rows].reshape(len(a), -1)
        lost = np.abs(strains).max(axis=1) < 1e-7 * times(np.abs(B), np.abs(a)).max(axis=1)
        a[lost] = times(np.linalg.pinv(B[lost], 1e-12), strains[lost])
        return a


def equations(terms: list[Term], loads: Array, supports: Reduction) -> tuple[Any, Array]:
    B, D, start = operators(terms, supports)
    return (B.T @ (D @ B)).tocsr(), transformation(supports).T @ loads - B.T @ (D @ start)


def solve(terms: list[Term], loads: Array, supports: Reduction) -> State:
    B, D, start = operators(terms, supports)
    T = transformation(supports)
    a, strains = Stiffness(B, D).solve(T.T @ loads, start)
    sizes = [np.prod(term.B.shape[:3]) for term in terms]
    parts = zip(terms, np.split(strains, np.cumsum(sizes, dtype=int)), strict=False)
    return FloatState(T @ a + supports.offset, {t: e.reshape(t.B.shape[:3]) for t, e in parts})


def transformation(supports: Reduction) -> Any:
    places = supports.rows.astype(np.int32), supports.columns.astype(np.int32)
    return sparse.csr_array(
        (supports.entries, places), shape=(len(supports.offset), len(supports.free))
    )


def operators(terms: list[Term], supports: Reduction) -> tuple[Any, Any, Array]:
    """B for the free unknowns, D, and the strains that the prescribed values alone would give."""
    size = len(supports.offset)
    if not terms or not size:
        count = sum(np.prod(term.B.shape[:3]) for term in terms)
        return (
            sparse.csr_array((count, len(supports.free))),
            sparse.csr_array((count, count)),
            np.zeros(count),
        )
    strains = [_rows(term.B, term.dofs[:, None, None], size) for term in terms]
    laws, first = [], 0
    total = sum(each.shape[0] for each in strains)
    for term, rows in zip(terms, strains, strict=True):
        n, points, count, _ = term.B.shape
        columns = np.arange(first, first := first + rows.shape[0], dtype=np.int32)
        D = np.broadcast_to(term.D, (n, points, count, count))
        laws.append(_rows(D, columns.reshape(n, points, 1, count), total))
    B, D = (m[0] if len(m) == 1 else sparse.vstack(m, format="csr") for m in (strains, laws))
    if not (np.isfinite(B.data).all() and np.isfinite(D.data).all()):
        raise ModelError("A stiffness is too large for a float. Choose other units.")
    T = transformation(supports)
    free = B @ T
    if T.nnz > T.shape[1]:  # a roller across a bar leaves rounding where there should be nothing
        free = free.multiply(abs(free) > 1e-12 * (abs(B) @ abs(T))).tocsr()
    return free, D, B @ supports.offset


def _rows(values: Array, columns: Array, width: int) -> Any:
    """A sparse matrix whose rows are the last axis of `values`. Column -1 is left out."""
    length = values.shape[-1]
    indices = np.empty(values.shape, dtype=np.int32)
    indices[...] = np.maximum(columns, 0)
    data = values * (columns >= 0)
    pointers = np.arange(0, data.size + 1, length, dtype=np.int32)
    matrix = sparse.csr_array(
        (data.ravel(), indices.ravel(), pointers), shape=(len(pointers) - 1, width)
    )
    matrix.eliminate_zeros()
    return matrix
