"""Supports and constraints as the equations G a = b, and the force that holds each of them."""

from typing import Any, NamedTuple

import numpy as np

from femkit.arithmetic.arrays import Array
from femkit.assembly.relations import Elimination, Equation
from femkit.assembly.structure import Structure


class Source(NamedTuple):
    words: str  # they introduce its equations
    is_link: bool = False  # it acts between nodes, so its force is no reaction


class Conditions:
    """`G`, `b` and `sources` have a row for each held unknown, and then for each relation.

    `kept` lists the rows that do not follow from earlier ones.
    """

    def __init__(self, structure: Structure):
        self.arithmetic = arithmetic = structure.arithmetic
        supports, numbering = structure.supports, structure.numbering
        self.held, one = np.flatnonzero(supports.held[numbering.slots]), arithmetic.array([1])[0]
        rows = [Equation({s: one}, supports.values[s]) for s in numbering.slots[self.held].tolist()]
        self.sources = [Source("The supports prescribe")] * len(rows)
        self.sources += [_source(structure, relation) for relation in supports.relations]
        rows += supports.relations
        self.G, self.b = arithmetic.zeros((len(rows), len(numbering))), arithmetic.zeros(len(rows))
        self.kept: list[int] = []
        self._elimination = Elimination(arithmetic)
        for i, row in enumerate(rows):
            self.G[i, numbering.dof[list(row.terms)]] = list(row.terms.values())
            self.b[i] = row.value
            self._elimination.add(row, {})
            if len(self._elimination.solved()) > len(self.kept):
                self.kept.append(i)
        self._given = numbering.dof[list(self._elimination.solved())]
        self.links = np.array([source.is_link for source in self.sources], dtype=bool)

    def multiples(self, forces: Array) -> Array:
        """The λ with Gᵀλ = forces. It is zero in the rows that are not kept."""
        return self.arithmetic.array(self._elimination.multipliers(forces[self._given]))

    def is_open(self, weights: Array) -> bool:
        """Whether equilibrium leaves weights · λ open: a repeated row could take a share of it."""
        for i in set(range(len(self.G))) - set(self.kept):
            shares = self.multiples(self.G[i])
            shares[i] = shares[i] - 1
            size: Any = 0 if self.arithmetic.exact else 1e3 * abs(shares).max() * abs(weights).max()
            if not self.arithmetic.negligible(np.array([shares @ weights]), size)[0]:
                return True
        return False


def _source(structure: Structure, relation: Equation) -> Source:
    nodes = list(dict.fromkeys(structure.numbering.unknown(slot).node for slot in relation.terms))
    if len(nodes) == 1:
        return Source(f"The roller or constraint at node {nodes[0]} requires")
    return Source("The constraints between nodes require", is_link=True)
