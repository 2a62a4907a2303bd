"""Which unknowns exist, and their numbers."""

from functools import cached_property
from typing import Any

import numpy as np

from femkit.arithmetic.arithmetic import Array
from femkit.assembly.batch import Batch
from femkit.names import UNKNOWNS
from femkit.problem.actions import Hold, NodalLoad, Relation, Roller
from femkit.problem.problem import Problem


class Numbering:
    """Every node has a slot for each kind of unknown in the model. Hinges add private slots.

    The slots that some element stiffens, or that a constraint ties together, are the unknowns.
    """

    slots: Array  # of each unknown
    dof: Array  # of each slot, or -1

    def __init__(self, problem: Problem, batches: list[Batch]):
        self.labels, self.batches = problem.nodes.labels, batches
        used = {name for batch in batches for _, name, _ in batch.definition.columns}
        for action in problem.of_kind((Hold, Roller, NodalLoad)):
            used |= action.values.keys()
        for action in problem.of_kind(Relation):
            used |= {key[1] for key in action.values if key is not None}
        self.names = [name for name in UNKNOWNS if name in used]
        self.size = self.shared = len(self.labels) * len(self.names)
        for batch in batches:
            batch.slots = np.column_stack(
                [self._column(batch, *c) for c in batch.definition.columns]
            )
        self.stiffened = np.zeros(self.size, dtype=bool)
        for batch in batches:
            stiff = stiffened_columns(batch.B)
            self.stiffened[batch.slots if stiff.all() else batch.slots[stiff]] = True

    def slot(self, nodes: Any, name: str) -> Any:
        return nodes * len(self.names) + self.names.index(name)

    def number(self, also: list[int]) -> None:
        exists = self.stiffened.copy()
        exists[also] = True
        self.slots = np.flatnonzero(exists)
        self.dof = np.full(self.size, -1, dtype=np.int32)
        self.dof[self.slots] = np.arange(len(self.slots))
        for batch in self.batches:
            batch.dofs = self.dof[batch.slots]

    def label(self, slot: int) -> tuple[Any, str]:
        """A slot as (node, name). At a hinge the name is that of the member's own rotation."""
        if slot >= self.shared:
            return self._private[slot]
        node, kind = divmod(int(slot), len(self.names))
        return self.labels[node], self.names[kind]

    def describe(self, slot: int) -> str:
        node, name = self.label(slot)
        return f"{name} of node {node!r}"

    def _column(self, batch: Batch, node: int, name: str, private: bool) -> Array:
        if not private:
            return self.slot(batch.nodes[:, node], name)
        self.size += len(batch)
        return np.arange(self.size - len(batch), self.size)

    @cached_property
    def _private(self) -> dict[int, tuple[Any, str]]:
        return {
            int(batch.slots[row, column]): (
                self.labels[batch.nodes[row, node]],
                f"{name} of {batch.name(row)}",
            )
            for batch in self.batches
            for column, (node, name, private) in enumerate(batch.definition.columns)
            if private
            for row in range(len(batch))
        }


def stiffened_columns(B: Array) -> Array:
    """For each element, which of its unknowns strain it."""
    nonzero = B.astype(bool).reshape(len(B), -1, B.shape[-1])
    found = np.zeros((len(B), B.shape[-1]), dtype=bool)
    for strain in nonzero.swapaxes(0, 1):  # far quicker than any() along a short axis
        found |= strain
    return found
