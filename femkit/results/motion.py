"""A displaced shape: of a solution, of a mode, or of a mechanism."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from femkit.arithmetic.arithmetic import Array, State, gather, times
from femkit.assembly.batch import Batch
from femkit.assembly.sample import Sample
from femkit.assembly.system import System
from femkit.errors import ModelError, choose
from femkit.names import TRANSLATIONS, UNKNOWNS, x
from femkit.results.quantity import Quantity, measure, plain


class Motion:
    _probes: Sequence[State] = ()

    def __init__(self, system: System, u: Array, prescribed: bool = False):
        self._system, self._u, self._prescribed = system, u, prescribed

    @property
    def u(self) -> Any:
        """All the unknowns, in the order of `dofs`."""
        return self._system.arithmetic.vector(self._u)

    @property
    def dofs(self) -> list[tuple[Any, str]]:
        """The (node, name) of each entry of `u`."""
        return [self._system.numbering.label(slot) for slot in self._system.numbering.slots]

    def displacement(self, node: Any, name: str) -> Any:
        """A translation or a rotation of a node, or of each of a list of nodes."""
        system = self._system
        nodes, name = system.problem.nodes.numbers(node), choose(name, UNKNOWNS, "an unknown")
        values, known = self._nodal(nodes.ravel(), name)
        if name not in TRANSLATIONS and not known.all():
            label = system.numbering.labels[nodes.ravel()[~known][0]]
            raise ModelError(
                f"Node {label!r} has no {name}, because no element there resists it."
                + " At a hinge each member turns on its own: take the slope of solution.deflection."
                * (name != "T")
            )
        return plain(system.arithmetic.result(values), one=nodes.ndim == 0)

    def approximation(self, element: Any, at: Any = x, field: str | None = None) -> Any:
        """N·a, in the element's own axes: what the finite element itself gives between its nodes.

        `at` is a distance along a member, or a point (X, Y) of a plate. Without `field` it is the
        deflection of a member that bends, and otherwise the first field.
        """
        return measure(self._system, element, Approximation(self, field), at)

    def _nodal(self, nodes: Array, name: str) -> tuple[Array, Array]:
        """The values of one unknown at some nodes, and which of these exist or are held."""
        system, numbering = self._system, self._system.numbering
        if name not in numbering.names:
            return system.arithmetic.zeros(len(nodes)), np.zeros(len(nodes), dtype=bool)
        slots = numbering.slot(nodes, name)
        return self._at(slots), (numbering.dof[slots] >= 0) | system.supports.held[slots]

    def _at(self, slots: Array) -> Array:
        dofs, held = self._system.numbering.dof[slots], self._system.supports.values[slots]
        return np.where(dofs < 0, held if self._prescribed else 0 * held, gather(self._u, dofs))

    def _field(self, sample: Sample, name: str) -> Array:
        """One local field at the points of a sample."""
        batch = sample.batch
        N = sample.evaluate(batch.definition.N[name])[:, :, 0]
        values = (N * self._at(batch.slots[sample.rows])[:, None]).sum(axis=-1)
        return batch.arithmetic.cleaned(values, lambda: self._field_sizes(sample, name))

    def _field_sizes(self, sample: Sample, name: str) -> Array:
        batch = sample.batch
        N = sample.evaluate(batch.definition.N[name])[:, :, 0]
        sizes = abs(self._at(batch.slots[sample.rows]))
        sizes += sum(abs(gather(probe.u, batch.dofs[sample.rows])) for probe in self._probes)
        return times(abs(N), sizes)


class Approximation(Quantity):
    def __init__(self, motion: Motion, field: str | None):
        self.motion, self.field = motion, field

    def at(self, sample: Sample) -> Array:
        return self.motion._field(sample, self._name(sample.batch))

    def _name(self, batch: Batch) -> str:
        fields = batch.definition.N
        if batch.definition.kind == "point":
            raise ModelError(f"{batch.name(0)} has nothing between its nodes to approximate.")
        usual = "uy" if "rz" in fields else next(iter(fields))
        return choose(self.field or usual, fields, f"a field of {batch.definition.name}")
