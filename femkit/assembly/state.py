"""A structure in equilibrium: its unknowns, and the forces that they cause."""

from collections.abc import Callable, Sequence

import numpy as np

from femkit.arithmetic.arrays import Array, chunks, gather, times, transposed
from femkit.assembly.equations import Term, reactions


class State:
    """What the exact solve gives. sparse.py has a subclass for floats."""

    probes: Sequence["State"] = ()  # how far the rounding of the solve reaches: solvers/rounding.py

    def __init__(self, u: Array, K: Array, F: Array, Ke: dict[Term, Array]):
        self.u, self.K, self.F, self.Ke = u, K, F, Ke

    def forces(self, term: Term, rows: Array) -> Array:
        """Kᵉ a, for some elements."""
        return times(self.Ke[term][rows], gather(self.u, term.dofs[rows]))

    def unbalanced(self, dofs: Array) -> Array:
        return reactions(self.K, self.u, self.F, dofs)

    def force_sizes(self, term: Term, rows: Array) -> Array:
        """The size of the terms that make up `forces`."""
        return abs(self.forces(term, rows))

    def deformation(self, term: Term, rows: Array) -> Array:
        """The unknowns of some elements, perhaps less a rigid-body motion."""
        return gather(self.u, term.dofs[rows])

    def summed(self, forces: Callable, terms: list[Term], dofs: Array) -> Array:
        """The forces of elements at some dofs, from only those that touch them."""
        total = np.zeros(len(self.u) + 1, dtype=self.u.dtype)  # the dof -1 reads the last
        wanted = np.zeros(len(total), dtype=bool)
        wanted[dofs[dofs >= 0]] = True
        for term in terms:
            rows = np.unique(np.nonzero(wanted[term.dofs])[0])
            if rows.size:
                np.add.at(total, term.dofs[rows], forces(term, rows))
        return total[dofs]


def element_forces(term: Term, a: Array, of: Callable = np.asarray) -> Array:
    """∫ BᵀDB a in floats, for a row of `a` for each element. With `abs`, the size of its terms."""
    forces = np.zeros(a.shape)
    for few in chunks(len(a), term.B.size):
        B, D = of(term.B[few]), of(term.D[few])
        forces[few] = times(transposed(B), times(D, times(B, of(a[few])[:, None]))).sum(axis=1)
    return forces
