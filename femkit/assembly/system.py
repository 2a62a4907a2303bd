"""A problem, assembled: its batches, its unknowns, its supports and its loads."""

from functools import cached_property
from typing import Any

import numpy as np

from femkit.arithmetic.arithmetic import Arithmetic, Array, Reduction, Term
from femkit.assembly import checks
from femkit.assembly.batch import ALL, Batch, batches
from femkit.assembly.convection import films
from femkit.assembly.heating import heated
from femkit.assembly.loads import applied_loads
from femkit.assembly.nodal import at_nodes
from femkit.assembly.numbering import Numbering
from femkit.assembly.places import find_elements
from femkit.assembly.supports import Supports
from femkit.errors import ModelError
from femkit.names import LOAD_ON
from femkit.problem.actions import NodalLoad
from femkit.problem.problem import Problem, as_array, numbers_of


class System:
    """Slots cover every node and kind of unknown. Dofs are the slots that exist."""

    def __init__(self, problem: Problem, arithmetic: Arithmetic):
        if not problem.parts:
            raise ModelError("The model has no elements. Add one with model.add(fk.Bar(...)).")
        self.problem, self.arithmetic = problem, arithmetic
        checks.size(problem, arithmetic)
        self.points = arithmetic.array(problem.nodes.points)
        self.batches = batches(problem, arithmetic, self.points)
        self.numbering = Numbering(problem, self.batches)
        self.supports = Supports(problem, self.numbering, arithmetic, self.points)
        self.numbering.number(also=self.supports.tied)
        checks.springs(self.batches)
        checks.beams(self.batches, self.numbering, self.supports)
        checks.loose_nodes(self.batches)
        self.applied = list(applied_loads(problem, self.batches, arithmetic))
        self.heated = list(heated(problem, self.batches, arithmetic))
        self.films = list(films(problem, self.batches, arithmetic))
        self.nodal_loads = arithmetic.zeros(self.numbering.size)
        for load in problem.of_kind(NodalLoad):
            for name, value in load.values.items():
                values = at_nodes(arithmetic, value, self.points[load.nodes], LOAD_ON[name])
                np.add.at(self.nodal_loads, self.numbering.slot(load.nodes, name), values)
        # For each batch, the equivalent nodal loads of each of its elements.
        self.member_loads = self._by_batch(
            (each.batch, each.rows, each.nodal()) for each in self.applied
        )
        self.thermal_loads = self._by_batch(
            (each.batch, each.rows, each.nodal()) for each in self.heated
        )

    @cached_property
    def terms(self) -> list[Term]:
        own = [batch.term for batch in self.batches if batch.definition.strains]
        return own + [film.term for film in self.films]

    @cached_property
    def reduction(self) -> Reduction:
        return self.supports.reduction()

    @cached_property
    def external_loads(self) -> Array:
        """Over slots: all loads but those of thermal strain."""
        loads = self.nodal_loads.copy()
        for batch, each in self.member_loads.items():
            np.add.at(loads, batch.slots.ravel(), each.ravel())
        for film in self.films:
            np.add.at(loads, film.batch.slots[film.rows], film.loads)
        return loads

    @cached_property
    def loads(self) -> Array:
        """F, over slots."""
        loads = self.external_loads.copy() if self.thermal_loads else self.external_loads
        for batch, each in self.thermal_loads.items():
            np.add.at(loads, batch.slots.ravel(), each.ravel())
        return loads

    @cached_property
    def load_sizes(self) -> Array:
        """Over slots: the size of the terms that make up F."""
        sizes = abs(self.nodal_loads)
        for batch, each in [*self.member_loads.items(), *self.thermal_loads.items()]:
            np.add.at(sizes, batch.slots.ravel(), abs(each).ravel())
        for film in self.films:
            np.add.at(sizes, film.batch.slots[film.rows], abs(film.loads))
        return sizes

    def element_loads(self, batch: Batch, rows: Array) -> Array:
        loads = self.arithmetic.zeros((len(rows), batch.slots.shape[1]))
        for table in (self.member_loads, self.thermal_loads):
            if batch in table:
                loads = loads + table[batch][rows]
        return loads

    def find(self, elements: Any) -> list[tuple[Batch, Array, Array]]:
        """Each batch that has some of these elements, their rows, and their places in the list."""
        return list(find_elements(self.batches, as_array(numbers_of(elements, self.problem.index))))

    def _by_batch(self, loads: Any) -> dict[Batch, Array]:
        table: dict[Batch, Array] = {}
        for batch, rows, values in loads:
            if batch not in table and batch.rows(rows) is ALL:
                table[batch] = np.require(values, requirements="W")
            else:
                np.add.at(
                    table.setdefault(batch, self.arithmetic.zeros(batch.slots.shape)), rows, values
                )
        return table
