"""A structure in equilibrium: its unknowns, and the forces that they cause."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from femkit.arithmetic.arrays import Array, gather, times
from femkit.assembly.equations import reactions
from femkit.assembly.terms import Term


class State(ABC):
    u: Array
    probes: Sequence["State"] = ()  # how far the rounding of the solve reaches: solvers/rounding.py

    @abstractmethod
    def forces(self, term: Term, rows: Array) -> Array:
        """Kᵉ a, for some elements."""

    @abstractmethod
    def unbalanced(self, dofs: Array) -> Array:
        """Some rows of K u - F."""

    def force_sizes(self, term: Term, rows: Array) -> Array:
        """The size of the terms that make up `forces`."""
        return abs(self.forces(term, rows))

    def deformation(self, term: Term, rows: Array) -> Array:
        """The unknowns of some elements, perhaps less a rigid-body motion."""
        return gather(self.u, term.dofs[rows])


@dataclass
class ExactState(State):
    u: Array
    K: Array
    F: Array
    Ke: dict[Term, Array]

    def forces(self, term: Term, rows: Array) -> Array:
        return times(self.Ke[term][rows], gather(self.u, term.dofs[rows]))

    def unbalanced(self, dofs: Array) -> Array:
        return reactions(self.K, self.u, self.F, dofs)


def summed(
    forces: Callable[[Term, Array], Array], terms: list[Term], dofs: Array, zeros: Array
) -> Array:
    """The forces of elements at some dofs, from only those that touch them.

    `zeros` has one for each dof, and one more, which the dof -1 reads.
    """
    wanted, total = np.zeros(len(zeros), dtype=bool), zeros.copy()
    wanted[dofs[dofs >= 0]] = True
    for term in terms:
        rows = np.unique(np.nonzero(wanted[term.dofs])[0])
        if rows.size:
            np.add.at(total, term.dofs[rows], forces(term, rows))
    return total[dofs]
