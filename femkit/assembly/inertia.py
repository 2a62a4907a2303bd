"""d'Alembert: at each instant a moving body is in equilibrium with the loads -ρ ü.

Heat that is being stored, -ρc ∂T/∂t, is a load in the same way.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array, Rows, gather, times
from femkit.assembly.applied import Applied
from femkit.assembly.batch import Batch
from femkit.assembly.equations import Term
from femkit.assembly.loads import Loads
from femkit.assembly.profile import Profile
from femkit.assembly.sparse import FloatState, in_parts
from femkit.assembly.state import element_forces
from femkit.assembly.structure import Structure
from femkit.cells.mapping import Points
from femkit.names import xi
from femkit.symbolic.values import polynomial_degree


class MovingLoads(Loads):
    """`masses` are the terms of M or of C, and `rates` the ü or the ∂T/∂t of each slot."""

    def __init__(self, structure: Structure, masses: dict[Batch, Term], lumped: bool, rates: Array):
        super().__init__(structure)
        slots_of = structure.numbering.slots_of
        self._forces = {b: element_forces(term, -rates[slots_of[b]]) for b, term in masses.items()}
        if not lumped:  # a lumped mass sits on the nodes, and loads no element
            self.inertia = self._forces
            members = [batch for batch in masses if batch.cell.dimension == 1]
            self.inertial = [each for b in members for each in _along(b, -rates[slots_of[b]])]

    @cached_property
    def total(self) -> Array:
        return self.added([self.distributed, self.thermal, self._forces])

    @cached_property
    def sizes(self) -> Array:
        return self.added([self.distributed, self.thermal, self._forces], abs)


class MovingState(FloatState):
    """The forces in the elements come from `resisted`, which is u + b·v with the damping b K."""

    def __init__(self, structure: Structure, u: Array, resisted: Array, F: Array):
        strains = {
            term: np.vstack(
                [times(p.B, gather(resisted, p.dofs)[:, None]) for p in in_parts([term])]
            )
            for term in structure.stiffness_terms
        }
        super().__init__(u, strains, F)

    def deformation(self, term: Term, rows: Array) -> Array:
        return gather(self.u, term.dofs[rows])


def _along(batch: Batch, a: Array) -> list[Applied]:
    """The same loads between the nodes, for section forces."""
    definition, rows = batch.definition, np.arange(len(batch))
    densities = definition.stored("inertia") | definition.stored("capacity")
    return [
        _Inertial(batch, rows, name, _Field(definition.N[name], a), "length", density=density)
        for name, density in densities.items()
    ]


@dataclass(eq=False)
class _Inertial(Applied):
    density: sp.Expr = sp.S.One

    @cached_property
    def shares(self) -> dict[str, sp.Expr]:
        return {self.field: self.density}


class _Field(Profile):
    """N a, with a row of `a` for each element."""

    def __init__(self, N: sp.ImmutableMatrix, a: Array):
        self.form, self.formula, self.what = "nodal", None, "The inertia"
        self.N, self.a = N, a

    def at(self, points: Points, rows: Rows, along: Array | None = None) -> Array:
        return times(points.evaluate(self.N)[:, :, 0], self.a[points.rows])

    @property
    def degree(self) -> int:
        return max(polynomial_degree(each, [xi], 6) for each in self.N)
