"""Supports and constraints as the equations G a = b, and the force that holds each of them."""

from typing import NamedTuple

import numpy as np

from femkit.arithmetic.arrays import Array
from femkit.assembly.relations import Constraint
from femkit.assembly.structure import Structure


class Source(NamedTuple):
    words: str  # they introduce its equations
    kind: str = "support"  # or that of its origin
    is_link: bool = False  # it acts between nodes, so its force is no reaction
    tag: str = ""  # of a member that keeps its length


class Conditions:
    """`G`, `b` and `sources` have a row for each held unknown, and then for each relation.

    `kept` lists the rows that do not follow from earlier ones, and `given` the dof that each of
    those is solved for. `is_open` says which rows have a force that equilibrium does not fix.
    """

    def __init__(self, structure: Structure):
        arithmetic = structure.arithmetic
        supports, numbering = structure.supports, structure.numbering
        self._supports, self.held = supports, np.flatnonzero(supports.held[numbering.slots])
        slots, count = numbering.slots[self.held], len(self.held)
        self.sources = [Source("The supports prescribe")] * count
        self.sources += [_relating(structure, relation) for relation in supports.relations]
        self.links = np.array([source.is_link for source in self.sources], dtype=bool)
        self.G = arithmetic.zeros((len(self.sources), len(numbering)))
        self.G[range(count), self.held] = arithmetic.array([1])[0]
        for i, relation in enumerate(supports.relations, count):
            self.G[i, numbering.dof[list(relation.terms)]] = list(relation.terms.values())
        self.b = arithmetic.array([*supports.values[slots], *(r.value for r in supports.relations)])
        self.repeated = [count + i for i in supports.elimination.repeated]
        self.kept = [i for i in range(len(self.G)) if i not in self.repeated]
        self.given = np.concatenate([self.held, supports.dependent]).astype(int)
        stressed = supports.loaded_slots(supports.self_stress)[slots], supports.self_stress
        self.is_open = np.concatenate(stressed).astype(bool)

    def multiples(self, forces: Array) -> Array:
        """The λ with Gᵀλ = forces. It is zero in the rows that are not kept."""
        supports, held = self._supports, self.held
        of_relations = supports.elimination.multipliers(forces[supports.dependent])
        rest = forces[held] - supports.on_slots(of_relations)[supports.numbering.slots[held]]
        return np.concatenate([rest, of_relations])

    def reactions(self) -> dict[int, Array]:
        """For each dof that a support acts on, the weights that give its reaction from λ."""
        weights = np.where(self.links[:, None], 0 * self.G, -self.G)
        return {dof: each for dof, each in enumerate(weights.T) if each.any()}


def has_rigid_parts(structure: Structure) -> bool:
    return any(relation.origin.is_rigid for relation in structure.supports.relations)


def _relating(structure: Structure, relation: Constraint) -> Source:
    (kind, name, number), is_link = relation.origin, structure.supports.is_link(relation)
    if kind == "member":
        heated = " but for what heating adds" if relation.value else ""
        words = f"Element {number + 1} keeps its length{heated}, which requires"
        return Source(words, kind, is_link, str(number + 1))
    if kind == "rigid body" and relation.gives is None:
        words = f"Nothing spins {name} about its own axis, so that is ruled out by"
        return Source(words, kind, is_link)
    does = " moves as one, which requires" if kind == "rigid body" else " requires"
    return Source(name[0].upper() + name[1:] + does, kind, is_link)
