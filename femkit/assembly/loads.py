"""The loads on a structure, and the vector F that they add up to."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import ALL, Array, Rows
from femkit.assembly.applied import Applied, applied_loads
from femkit.assembly.batch import Batch, Sample
from femkit.assembly.heating import Heated, heated
from femkit.assembly.profile import at_nodes
from femkit.assembly.structure import Structure
from femkit.errors import MechanismError
from femkit.names import LOAD_ON
from femkit.problem.actions import NodalLoad


class Loads:
    """The loads of a structure's problem. For other loads, take `structure.under` another one.

    `nodal`, `total` and `sizes` run over slots, and `F` over dofs. `factor` multiplies the loads
    within an element's own virtual work, which are no part of the problem.
    """

    def __init__(self, structure: Structure, factor: float = 1):
        self.structure, problem = structure, structure.problem
        arithmetic, batches = structure.arithmetic, structure.batches
        self.applied = list(applied_loads(problem, batches))
        self.heated = list(heated(problem, batches))
        self.nodal = arithmetic.zeros(structure.numbering.size)
        for load in problem.of_kind(NodalLoad):
            for name, value in load.values.items():
                values = at_nodes(arithmetic, value, structure.points[load.nodes], LOAD_ON[name])
                np.add.at(self.nodal, structure.numbering.slot(load.nodes, name), values)
        # For each batch, the equivalent nodal loads of each of its elements.
        applied = [(each.batch, each.rows, each.nodal()) for each in self.applied]
        own = [(batch, rows, factor * loads) for batch, rows, loads in _of_their_own(batches)]
        self.distributed, self.factor = _by_batch([*applied, *own]), factor
        self.thermal = _by_batch((each.batch, each.rows, each.nodal()) for each in self.heated)
        # Elements in motion also carry their own inertia: see inertia.py.
        self.inertial: list[Applied] = []
        self.inertia: dict[Batch, Array] = {}

    @cached_property
    def total(self) -> Array:
        return self.added([self.distributed, self.thermal])

    @cached_property
    def sizes(self) -> Array:
        """The size of the terms that make up `total`."""
        return self.added([self.distributed, self.thermal], abs)

    @property
    def F(self) -> Array:
        return self.total[self.structure.numbering.slots]

    def along(self, batch: Batch) -> list[Applied]:
        """All that acts between the nodes of these members."""
        return [load for load in [*self.applied, *self.inertial] if load.batch is batch]

    def heating(self, batch: Batch) -> list[Heated]:
        return [each for each in self.heated if each.batch is batch]

    def spread_over(self, batch: Batch) -> bool:
        return batch in self.distributed or batch in self.inertia

    def on_elements(self, batch: Batch, rows: Array, thermal: bool = True) -> Array:
        none = batch.arithmetic.zeros((len(rows), len(batch.definition.columns)))
        tables = [self.distributed, self.inertia, *([self.thermal] if thermal else [])]
        return sum((table[batch][rows] for table in tables if batch in table), none)

    def refuse_unresisted(self) -> None:
        refuse_unresisted(self.structure, self.total)

    def added(self, tables: list[dict[Batch, Array]], of: Callable = np.asarray) -> Array:
        """The nodal loads, plus each element's loads at the slots of its unknowns."""
        total, slots_of = of(self.nodal).copy(), self.structure.numbering.slots_of
        for table in tables:
            for batch, loads in table.items():
                np.add.at(total, slots_of[batch].ravel(), of(loads).ravel())
        for film in self.structure.films:
            np.add.at(total, slots_of[film.batch][film.rows], of(film.loads))
        return total


def unresisted(structure: Structure, F: Array) -> Array:
    """The slots that carry a load, but are neither stiffened nor held."""
    slots = np.flatnonzero((structure.numbering.dof < 0) & ~structure.supports.held)
    slots = slots[F[slots].astype(bool)]
    if not slots.size:
        return slots
    largest = np.array([F[structure.arithmetic.pivot(F)]])
    return slots[~structure.arithmetic.negligible(F[slots], largest)]


def refuse_unresisted(structure: Structure, F: Array) -> None:
    free = [structure.numbering.unknown(slot).pair for slot in unresisted(structure, F)]
    if not free:
        return
    node, name = free[0]
    message = (
        f"Node {node!r} carries a load {LOAD_ON[name]}, but no element resists its {name}, so "
        f"the model is a mechanism. Hold it with model.fix({node!r}, {name!r}), or add an "
        "element that is stiff in that direction."
    )
    beams = [b.definition.name for b in structure.batches if b.definition.only_bends]
    if name == "ux" and beams:
        message += f" A {beams[0]} only bends: use fk.Frame."
    raise MechanismError(message, free)


def _of_their_own(batches: list[Batch]) -> Iterator[tuple[Batch, Array, Array]]:
    """The loads that stand in an element's own virtual work."""
    for batch in batches:
        if any(batch.definition.local_load):
            load = batch.definition.local_load * batch.definition.rotation
            yield batch, np.arange(len(batch)), batch.integral(partial(_row, load), ALL, [load])


def _row(load: sp.ImmutableMatrix, sample: Sample, _: Rows) -> Array:
    return sample.evaluate(load)[:, :, 0]


def _by_batch(loads: Iterable[tuple[Batch, Array, Array]]) -> dict[Batch, Array]:
    table: dict[Batch, Array] = {}
    for batch, rows, values in loads:
        if batch not in table and batch.rows(rows) is ALL:
            table[batch] = np.require(values, requirements="W")
            continue
        if batch not in table:
            table[batch] = batch.arithmetic.zeros((len(batch), values.shape[1]))
        np.add.at(table[batch], rows, values)
    return table
