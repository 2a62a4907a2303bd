"""Assembly in floats. B and D of all elements form two sparse matrices, and K = BᵀDB."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from femkit.arithmetic.arithmetic import (
    Array,
    Reduction,
    Sizes,
    State,
    Term,
    gather,
    times,
    transposed,
)
from femkit.errors import ModelError
from femkit.solvers import rounding
from femkit.solvers.stiffness import Stiffness


@dataclass
class FloatState(State):
    """The strains are kept beside u: in a very stiff member they cannot be had from it."""

    u: Array
    strains: dict[Term, Array]
    probes: Sequence[State] = ()

    def forces(self, term: Term, rows: Array) -> Array:
        stresses = times(term.D[rows], self.strains[term][rows])
        return times(transposed(term.B[rows]), stresses).sum(axis=1)

    def force_sizes(self, term: Term, rows: Array) -> Array:
        stresses = times(abs(term.D[rows]), abs(self.strains[term][rows]))
        own = times(transposed(abs(term.B[rows])), stresses).sum(axis=1)
        return own + sum(abs(probe.forces(term, rows)) for probe in self.probes)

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


def solve(terms: list[Term], loads: Array, supports: Reduction, sizes: Sizes) -> State:
    B, D, start = operators(terms, supports)
    linked = len(supports.rows) > len(supports.free)
    T = transformation(supports) if linked else None
    stiffness = Stiffness(B, D, lambda: neighbours(terms, supports))

    def as_state(a: Array, strains: Array, offset: Array) -> FloatState:
        u = offset.copy() if T is None else offset + T @ a
        u[supports.free] = a
        counts = [np.prod(term.B.shape[:3]) for term in terms]
        parts = zip(terms, np.split(strains, np.cumsum(counts, dtype=int)), strict=False)
        return FloatState(u, {t: e.reshape(t.B.shape[:3]) for t, e in parts})

    loads = loads[supports.free] if T is None else T.T @ loads
    a, strains = stiffness.solve(loads, start)
    state = as_state(a, strains, supports.offset)
    if strains.size and rounding.worth_probing(stiffness, a, strains, start):
        load_sizes = sizes()[supports.free] if T is None else abs(T).T @ sizes()
        parts = [times(abs(t.B), abs(gather(state.u, t.dofs))[:, None]).ravel() for t in terms]
        found = rounding.probes(stiffness, loads, strains, load_sizes, np.concatenate(parts))
        state.probes = [as_state(*each, 0 * supports.offset) for each in found]
    return state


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
    if len(supports.rows) > len(supports.free):
        every, T = _strains(terms, np.arange(size), size), transformation(supports)
        B = every @ T
        # A roller across a bar leaves rounding where there should be nothing.
        B = B.multiply(abs(B) > 1e-12 * (abs(every) @ abs(T))).tocsr()
    else:
        B = _strains(terms, supports.free, size)
    start = np.zeros(B.shape[0])
    if supports.offset.any():
        start = _strains(terms, np.arange(size), size) @ supports.offset
    D = _laws(terms, B.shape[0])
    if not np.isfinite(B.data.sum() + D.data.sum()):
        raise ModelError("A stiffness is too large for a float. Choose other units.")
    return B, D, start


def neighbours(terms: list[Term], supports: Reduction) -> Any:
    """Which free unknowns share an element, whether or not its matrix couples them."""
    blocks = [(np.ones(term.dofs.shape), term.dofs) for term in terms]
    incidence = _stacked(blocks, len(supports.offset)) @ abs(transformation(supports))
    return incidence.T.tocsr() @ incidence


def _strains(terms: list[Term], kept: Array, size: int) -> Any:
    column = np.full(size + 1, -1, dtype=np.int32)  # the last is for unknowns that do not exist
    column[kept] = np.arange(len(kept), dtype=np.int32)
    return _stacked([(term.B, column[term.dofs][:, None, None]) for term in terms], len(kept))


def _laws(terms: list[Term], size: int) -> Any:
    blocks, first = [], 0
    for term in terms:
        n, points, count, _ = term.B.shape
        columns = np.arange(first, first := first + n * points * count, dtype=np.int32)
        D = np.broadcast_to(term.D, (n, points, count, count))
        blocks.append((D, columns.reshape(n, points, 1, count)))
    return _stacked(blocks, size)


def _stacked(blocks: list[tuple[Array, Array]], width: int) -> Any:
    """A sparse matrix whose rows are the last axis of the values. Column -1 is left out."""
    matrices = []
    for values, columns in blocks:
        data, indices = values.flatten(), np.broadcast_to(columns, values.shape).flatten()
        absent = np.flatnonzero(indices < 0)
        data[absent], indices[absent] = 0, 0
        pointers = np.arange(0, data.size + 1, values.shape[-1], dtype=np.int32)
        matrix = sparse.csr_array((data, indices, pointers), shape=(len(pointers) - 1, width))
        matrix.eliminate_zeros()
        matrices.append(matrix)
    return matrices[0] if len(matrices) == 1 else sparse.vstack(matrices, format="csr")
