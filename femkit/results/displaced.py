"""A displaced structure. Every result, table and picture is read from these two classes."""

from collections.abc import Callable, Sequence

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array, gather, times
from femkit.assembly.batch import Batch, Sample
from femkit.assembly.loads import Loads
from femkit.assembly.state import State
from femkit.assembly.structure import Structure


class Displaced:
    """A mode, a mechanism's motion or a solution.

    `u` has a value for each dof. A slot that has no dof takes its value from `elsewhere`, since a
    support can move it all the same.
    """

    probes: Sequence[State] = ()  # in floats, they show how far rounding reaches

    def __init__(self, structure: Structure, u: Array, elsewhere: Array | None = None):
        self.structure, self.arithmetic, self.u = structure, structure.arithmetic, u
        self.elsewhere = 0 * structure.supports.values if elsewhere is None else elsewhere

    def at_slots(self, slots: Array) -> Array:
        dofs = self.structure.numbering.dof[slots]
        return np.where(dofs < 0, self.elsewhere[slots], gather(self.u, dofs))

    def at_nodes(self, nodes: Array, name: str) -> Array:
        numbering = self.structure.numbering
        if name not in numbering.names:
            return self.arithmetic.zeros(len(nodes))
        return self.at_slots(numbering.slot(nodes, name))

    def in_elements(self, sample: Sample) -> Array:
        """The unknowns a of each element of a sample."""
        return self.at_slots(self.structure.numbering.slots_of[sample.batch][sample.rows])

    def applied(self, B: sp.Matrix, sample: Sample, of: Callable = np.asarray) -> Array:
        """B a at the points of a sample, or with `abs` the size of its terms."""
        few = sample.parts(B)
        return np.vstack([times(of(p.evaluate(B)), of(self.in_elements(p))[:, None]) for p in few])

    def field(self, sample: Sample, name: str) -> Array:
        """N a: one field in the element's own axes, at the points of a sample."""
        N = sample.evaluate(sample.batch.definition.N[name])[:, :, 0]
        values = (N * self.in_elements(sample)[:, None]).sum(axis=-1)
        return self.arithmetic.cleaned(values, lambda: self.field_sizes(sample, name))

    def field_sizes(self, sample: Sample, name: str) -> Array:
        N = sample.evaluate(sample.batch.definition.N[name])[:, :, 0]
        return times(abs(N), self.sizes_in_elements(sample))

    def sizes_in_elements(self, sample: Sample) -> Array:
        """The size of the terms that make up `in_elements`. What is far smaller is rounding."""
        dofs = self.structure.numbering.dofs_of[sample.batch][sample.rows]
        return abs(self.in_elements(sample)) + sum(abs(gather(p.u, dofs)) for p in self.probes)


class Equilibrium(Displaced):
    """A solution, which also has loads and forces."""

    def __init__(self, loads: Loads, state: State):
        structure, u = loads.structure, state.u
        if state.probes:
            u = structure.arithmetic.cleaned(u, lambda: np.sum([abs(p.u) for p in state.probes], 0))
        super().__init__(structure, u, structure.supports.values)
        self.loads, self.state, self.probes = loads, state, state.probes

    @property
    def resisted(self) -> "Equilibrium":
        """The shape that the elements' forces come from. Only damping makes it another one."""
        return self

    @property
    def crept(self) -> "Equilibrium":
        """With the loads that members have bent under so far. Only damping holds those back."""
        return self

    def sway_loads(self, batch: Batch, rows: Array) -> Array | int:
        """What second-order theory adds to the loads of some members. See sway.py."""
        return 0

    def sway_moment(self, cut: Sample, rotation: str) -> Array | int:
        """What it adds to their moment about one axis."""
        return 0
