"""The way of equations.py in floats, for speed and for digits. It forms no element matrix.

B and D of all elements make two sparse matrices, and K = BᵀDB. Keeping them apart lets the solver
find residuals from the strains, and mechanisms from B alone.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
from scipy import sparse

from femkit.arithmetic.arrays import Array, Matrix, chunks, gather, times, transposed
from femkit.assembly.equations import Term, expand
from femkit.assembly.loads import Loads
from femkit.assembly.state import State
from femkit.assembly.structure import Structure
from femkit.assembly.supports import Supports
from femkit.elements.definition import SIGN
from femkit.errors import ModelError, warn
from femkit.solvers import memory, rounding
from femkit.solvers.dissection import Part, dissect_sheet, dissect_solid
from femkit.solvers.factors import is_positive_definite
from femkit.solvers.products import product
from femkit.solvers.stiffness import GeneralStiffness, Stiffness

NEGATIVE = "The law of an element gives a negative stiffness, so the model is unstable."


class FloatState(State):
    """The strains are kept beside u: in a very stiff member they cannot be had from it."""

    def __init__(self, u: Array, strains: dict[Term, Array], F: Array):
        self.u, self.strains, self.F = u, strains, F

    def forces(self, term: Term, rows: Array) -> Array:
        return self._forces(term, rows, np.asarray)

    def unbalanced(self, dofs: Array) -> Array:
        return self.summed(self.forces, list(self.strains), dofs) - self.F[dofs]

    def force_sizes(self, term: Term, rows: Array) -> Array:
        own = self._forces(term, rows, abs)
        return own + sum(abs(probe.forces(term, rows)) for probe in self.probes)

    def _forces(self, term: Term, rows: Array, of: Callable) -> Array:
        forces = np.zeros((len(rows), term.dofs.shape[1]))
        for few in chunks(len(rows), len(rows) * term.B.size // len(term.B)):
            stresses = times(of(term.D[rows[few]]), of(self.strains[term][rows[few]]))
            forces[few] = times(transposed(of(term.B[rows[few]])), stresses).sum(axis=1)
        return forces

    def deformation(self, term: Term, rows: Array) -> Array:
        a = gather(self.u, term.dofs[rows])
        B = term.B[rows].reshape(len(a), -1, a.shape[1])
        strains = self.strains[term][rows].reshape(len(a), -1)
        lost = np.abs(strains).max(axis=1) < 1e-7 * times(np.abs(B), np.abs(a)).max(axis=1)
        a[lost] = times(np.linalg.pinv(B[lost], 1e-12), strains[lost])
        return a


class Factorised:
    """A structure whose K is factorised once, for any number of loads."""

    def __init__(self, structure: Structure):
        self.terms, self.supports = structure.stiffness_terms, structure.supports
        B, D = operators(self.terms, self.supports)
        densities = [term for b, term in structure.terms.items() if not b.definition.from_law]
        elastic = structure.symmetric and D.diagonal().min(initial=0) >= 0
        elastic = elastic and not any(map(_has_saddle, densities))
        layout = Layout(structure)
        try:
            self.stiffness = (Stiffness if elastic else GeneralStiffness)(B, D, layout)
        except np.linalg.LinAlgError:
            elastic, self.stiffness = False, GeneralStiffness(B, D, layout)
        self.stable = elastic or not B.shape[1]
        if not self.stable and structure.symmetric:
            self.stable = is_positive_definite(product(B, D))
        # A law states an energy, which has no minimum here. A density, as of a wave, need not.
        if not self.stable and not densities:
            raise ModelError(NEGATIVE)
        if not self.stable and structure.symmetric:
            warn(f"Some motion of this model has a negative stiffness. Is that meant? {SIGN}")

    def stable_stiffness(self) -> Stiffness:
        """For eigenvalues, which need a K that is positive definite."""
        if not self.stable:
            raise ModelError(NEGATIVE)
        return self.stiffness

    def solve(self, loads: Loads) -> FloatState:
        stiffness, supports, F = self.stiffness, self.supports, loads.F
        start = np.zeros(stiffness.B.shape[0])  # the strains that the known values alone would give
        if start.size and supports.known.any():
            start = self._strains(supports.known, np.asarray)
        free_loads = self._at_free(F, supports.ties)
        a, strains = stiffness.solve(free_loads, start)
        state = self._state(a, strains, supports.known, F)
        if strains.size and rounding.worth_probing(stiffness, a, strains, start):
            sizes = self._at_free(loads.sizes[loads.structure.numbering.slots], abs(supports.ties))
            strain_sizes = self._strains(state.u, abs)
            found = rounding.probes(stiffness, free_loads, strains, sizes, strain_sizes)
            state.probes = [self._state(*each, 0 * F, 0 * F) for each in found]
        return state

    def _strains(self, u: Array, of: Callable) -> Array:
        """B u for all unknowns, held ones too."""
        parts = (times(of(t.B), of(gather(u, t.dofs))[:, None]) for t in in_parts(self.terms))
        return np.concatenate([each.ravel() for each in parts])

    def _at_free(self, F: Array, ties: Matrix) -> Array:
        if self.supports.dependent.size:
            F = F + ties.T @ F[self.supports.dependent]
        return F[self.supports.free]

    def _state(self, a: Array, strains: Array, known: Array, F: Array) -> FloatState:
        ends = np.cumsum([np.prod(term.B.shape[:3]) for term in self.terms], dtype=int)
        parts = zip(self.terms, np.split(strains, ends), strict=False)
        by_term = {term: part.reshape(term.B.shape[:3]) for term, part in parts}
        return FloatState(expand(a, known, self.supports), by_term, F)


class Layout:
    """Where the free unknowns lie, and which elements have them, for solvers/factors.py."""

    def __init__(self, structure: Structure):
        self.structure, self.dofs_of = structure, structure.numbering.dofs_of

    def along(self) -> Array:
        points = self.structure.points
        nodes = np.zeros(len(self.structure.numbering) + 1, dtype=int)  # the dof -1 is the last
        for batch, dofs in self.dofs_of.items():
            nodes[dofs] = batch.nodes[:, [column.node for column in batch.definition.columns]]
        longest_last = np.argsort(np.ptp(points, axis=0))
        return np.lexsort(points[nodes[self.structure.supports.free]].T[longest_last])

    def neighbours(self) -> Matrix:
        incidence = self._incidence()
        return incidence.T.tocsr() @ incidence

    def parts(self) -> list[Part]:
        dimension = max(batch.cell.dimension for batch in self.dofs_of)
        if dimension < 2:  # members may cross, and springs be anywhere, so a plane is no good cut
            return []
        # The first axis of each runs over the nodes of an element, and the second over elements.
        nodes = [self.structure.points.take(batch.nodes.T, axis=0) for batch in self.dofs_of]
        if dimension == 3:
            return dissect_solid(self._incidence(), np.vstack([at.mean(axis=0) for at in nodes]))
        # The cells of a row share their least coordinate, so a cut by it runs between two rows.
        least = np.vstack([at.min(axis=0) for at in nodes])
        cell = (np.vstack([at.max(axis=0) for at in nodes]) - least).mean(axis=0)
        return dissect_sheet(self._incidence(), least / np.where(cell > 0, cell, 1))

    def _incidence(self) -> Matrix:
        T = transformation(self.structure.supports)
        blocks = [(np.ones(dofs.shape), dofs) for dofs in self.dofs_of.values()]
        return _stacked(blocks, T.shape[0], sum(dofs.size for _, dofs in blocks)) @ abs(T)


def _has_saddle(term: Term) -> bool:
    """Whether two strains are coupled so strongly that together they store negative energy."""
    diagonal = term.D.diagonal(0, -2, -1)
    return bool((term.D**2 > (1 + 1e-9) * diagonal[..., None] * diagonal[..., None, :]).any())


def in_parts(terms: Sequence[Term]) -> Iterator[Term]:
    """The same terms, cut so that each takes little memory."""
    return (term.part(rows) for term in terms for rows in chunks(len(term.B), term.B.size))


def transformation(supports: Supports) -> Matrix:
    """T in u = T a + known, where a holds the free unknowns."""
    free, ties = supports.free, supports.ties[:, supports.free].tocoo()
    rows = np.append(free, supports.dependent[ties.row]).astype(np.int32)
    columns = np.append(np.arange(len(free)), ties.col).astype(np.int32)
    entries = np.append(np.ones(len(free)), ties.data)
    return sparse.csr_array((entries, (rows, columns)), shape=(len(supports.known), len(free)))


def operators(terms: Sequence[Term], supports: Supports) -> tuple[Matrix, Matrix]:
    """B for the free unknowns, and D."""
    size = len(supports.known)
    memory.require(sum(map(_bytes, terms)), "over")
    if supports.dependent.size:
        B = _transformed(terms, transformation(supports))
    else:
        B = strain_matrix(terms, size, supports.free)
    D = law_matrix(terms, B.shape[0])
    if not np.isfinite(B.data.sum() + D.data.sum()):
        raise ModelError("A stiffness is too large for a float. Choose other units.")
    return B, D


def _bytes(term: Term) -> int:
    """About what its B and D take as sparse matrices, with the strains that a solve works on."""
    B, D = term.B[:1], term.D[:1]
    entries, strains = int(np.count_nonzero(B) + np.count_nonzero(D)), B[..., 0].size
    return len(term.B) * (memory.SPARSE * entries + 10 * memory.FLOAT * strains)


def _transformed(terms: Sequence[Term], T: Matrix) -> Matrix:
    parts, sizes = [sparse.csr_array((0, T.shape[1]))], abs(T)
    for term in in_parts(terms):
        every = strain_matrix([term], T.shape[0])
        B = every @ T
        # A roller across a bar leaves rounding where there should be nothing.
        parts.append(B.multiply(abs(B) > 1e-12 * (abs(every) @ sizes)).tocsr())
    return sparse.vstack(parts, format="csr")


def strain_matrix(terms: Sequence[Term], size: int, kept: Array | None = None) -> Matrix:
    """A row for each strain at each integration point, and a column for each dof that is kept."""
    kept = np.arange(size) if kept is None else kept
    column = np.full(size + 1, -1, dtype=np.int32)  # the last is for unknowns that do not exist
    column[kept] = np.arange(len(kept), dtype=np.int32)
    few = ((term, rows) for term in terms for rows in chunks(len(term.B), term.B.size))
    blocks = ((term.B[rows], column[term.dofs[rows]][:, None, None]) for term, rows in few)
    return _stacked(blocks, len(kept), sum(term.B.size for term in terms))


def law_matrix(terms: Sequence[Term], size: int) -> Matrix:
    def blocks() -> Iterator[tuple[Array, Array]]:
        first = 0
        for term in terms:
            n, points, count, _ = term.B.shape
            columns = np.arange(first, first + n * points * count, dtype=np.int32)
            first += len(columns)
            for rows in chunks(n, len(columns) * count):
                own = columns.reshape(n, points, 1, count)[rows]
                yield np.broadcast_to(term.D[rows], (len(own), points, count, count)), own

    return _stacked(blocks(), size, sum(np.prod(t.B.shape[:3]) * t.B.shape[2] for t in terms))


def _stacked(blocks: Iterable[tuple[Array, Array]], width: int, most: int) -> Matrix:
    """A sparse matrix whose rows are the last axis of the values. Column -1 is left out.

    The blocks have `most` values in all. The room for their zeros is never touched, and is free.
    """
    data, indices, end = np.empty(most), np.empty(most, dtype=np.int32), 0
    integer = np.int32 if most < 2**31 else np.int64
    row_ends = [np.zeros(1, dtype=integer)]
    for values, columns in blocks:
        columns = np.broadcast_to(columns, values.shape).ravel()
        length, values = values.shape[-1] or 1, values.ravel()
        kept = (values != 0) & (columns >= 0)
        places = np.flatnonzero(kept)
        row_ends.append(end + kept.cumsum(dtype=integer)[length - 1 :: length])
        start, end = end, end + len(places)
        values.take(places, out=data[start:end], mode="clip")  # the default mode makes a copy first
        columns.take(places, out=indices[start:end], mode="clip")
    for each in (data, indices):
        each.resize(end, refcheck=False)
    pointers = np.concatenate(row_ends)
    return sparse.csr_array((data, indices, pointers), shape=(len(pointers) - 1, width))
