"""Supports and constraints: which unknowns are known, dependent on others, or free."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from femkit.arithmetic import Arithmetic
from femkit.arithmetic.arrays import Array, Matrix
from femkit.assembly.numbering import Numbering
from femkit.assembly.profile import at_nodes
from femkit.assembly.relations import Constraint, Elimination, Equation, as_it_is
from femkit.errors import ModelError, listed
from femkit.problem.actions import Hold
from femkit.problem.problem import Problem

_SLACK = 1e3  # rounding grows in the elimination


class Supports:
    """Which unknowns are held, which follow from others, and which are free.

    `held` and `values` have an entry for each slot. `dependent` and `free` are lists of dofs, and
    `known` has a value for each dof. An unknown that is not free equals its entry of `known`, to
    which a dependent one adds its row of `ties @ u`.
    """

    def __init__(
        self, problem: Problem, constraints: list[Constraint], numbering: Numbering,
        points: Array, arithmetic: Arithmetic,
    ):  # fmt: skip
        self.numbering, self.arithmetic = numbering, arithmetic
        self.held = np.zeros(numbering.size, dtype=bool)
        self.values = arithmetic.zeros(numbering.size)
        holds = problem.of_kind(Hold)
        if clamps := [hold.nodes for hold in holds if not hold.values]:  # quicker all at once
            holds = [Hold(np.concatenate(clamps), values={}), *(h for h in holds if h.values)]
        for hold in holds:
            for name, value in (hold.values or dict.fromkeys(numbering.names, 0)).items():
                values = at_nodes(arithmetic, value, points[hold.nodes], f"The value of {name}")
                self._hold(numbering.slot(hold.nodes, name), values)
        self.relations: list[Constraint] = []
        for given in constraints:
            terms = {int(numbering.slot(*key)): factor for key, factor in given.terms.items()}
            if given.is_hold:
                ((slot, factor),) = terms.items()
                self._hold(np.array([slot]), np.array([given.value / factor]))
            elif terms or given.value:
                gives = given.gives and int(numbering.slot(*given.gives))
                self.relations.append(Constraint(terms, given.value, given.origin, gives))
        self.tied = sorted({slot for each in self.relations for slot in each.terms})
        self.elimination = Elimination(arithmetic)
        for relation in self.relations:
            self._eliminate(relation)
        solved = self.elimination.solved()
        self.dependent = numbering.dof[list(solved)]
        self.known = self.values[numbering.slots]
        self.known[self.dependent] = [equation.value for equation in solved.values()]
        self.ties = self._ties(list(solved.values()))
        remains = ~self.held[numbering.slots]
        remains[self.dependent] = False
        self.free = np.flatnonzero(remains)

    @cached_property
    def at_supports(self) -> Array:
        """For each slot, whether a support or a roller acts on it."""
        found = self.held.copy()
        found[[s for each in self.relations if not self.is_link(each) for s in each.terms]] = True
        return found

    @cached_property
    def of_member(self) -> dict[int, int]:
        """The place in `relations` of each inextensible member, by its number."""
        origins = enumerate(each.origin for each in self.relations)
        return {origin.number: i for i, origin in origins if origin.kind == "member"}

    @cached_property
    def self_stress(self) -> Array:
        """Forces in the relations that balance with no load. Any multiple of them may be there.

        There are some where rigid parts are held more often than they need be. A constraint of the
        user's that only repeats the supports is taken to carry nothing.
        """
        repeated = [i for i in self.elimination.repeated if self.relations[i].origin.is_rigid]
        if not repeated:
            return self.arithmetic.zeros(len(self.relations))
        # Unrelated weights, so that no two of them cancel.
        weights = np.random.default_rng(0).integers(10**6, 2 * 10**6, len(repeated)).tolist()
        return self._balancing(dict(zip(repeated, self.arithmetic.array(weights), strict=True)))

    def picked(self, chosen: Callable[[Constraint], bool]) -> Array:
        """1 for each relation that is chosen, and 0 for the others."""
        return self.arithmetic.array([int(chosen(each)) for each in self.relations])

    def loaded_slots(self, forces: Array) -> Array:
        """On which slots these forces in the relations do not cancel."""
        return self._cleaned(self.on_slots, forces).astype(bool)

    def on_slots(self, forces: Array, of: Callable = as_it_is) -> Array:
        """What the relations exert on each slot, if each carries one of these forces."""
        total = self.arithmetic.zeros(self.numbering.size)
        for relation, force in zip(self.relations, forces, strict=False):
            for slot, factor in relation.terms.items() if force else ():
                total[slot] += of(force * factor)
        return total

    def is_link(self, relation: Constraint) -> bool:
        """A relation within one node is a support, such as a roller. Any other joins nodes."""
        nodes = {slot // len(self.numbering.names) for slot in relation.terms}
        return relation.origin.is_rigid or len(nodes) > 1

    def _ties(self, equations: list[Equation]) -> Matrix:
        rows = np.array([i for i, each in enumerate(equations) for _ in each.terms], dtype=int)
        columns = self.numbering.dof[[slot for each in equations for slot in each.terms]]
        factors = self.arithmetic.array([-f for each in equations for f in each.terms.values()])
        return self.arithmetic.matrix((len(equations), len(self.numbering)), rows, columns, factors)

    def _hold(self, slots: Array, values: Array) -> None:
        before, was_held = self.values[slots], self.held[slots]
        self.held[slots], self.values[slots] = True, values
        before = np.where(was_held, before, self.values[slots])  # a node may be listed twice
        differs = ~self.arithmetic.negligible(values - before, values)
        if differs.any():
            i = differs.argmax()
            first, second = self.arithmetic.result(np.array([before[i], values[i]])).tolist()
            raise ModelError(
                f"{self.numbering.unknown(slots[i])} is prescribed twice, as {first} and as "
                f"{second}. Give it one value; fix(node) alone holds every unknown at 0."
            )

    def _eliminate(self, relation: Constraint) -> None:
        held = {slot: self.values[slot] for slot in relation.terms if self.held[slot]}
        if not self.elimination.add(relation, held, relation.gives):
            raise ModelError(self._contradiction(relation))

    def _balancing(self, repeated: dict[int, Any]) -> Array:
        return self._cleaned(self.elimination.self_stress, repeated)

    def _cleaned(self, sums: Callable[..., Array], forces: Any) -> Array:
        return self.arithmetic.cleaned(sums(forces), lambda: _SLACK * sums(forces, abs))

    def _contradiction(self, last: Constraint) -> str:
        """Some multiples of the relations and the supports add up to 0 = 1. It names those."""
        multiples = self._balancing({self.elimination.repeated[-1]: self.arithmetic.array([1])[0]})
        involved = [self.relations[i] for i in np.flatnonzero(multiples)]
        names = dict.fromkeys(each.origin.name for each in involved if each is not last)
        if last.origin.is_rigid:
            names.pop(last.origin.name, None)
        slots = np.flatnonzero(self.held & self.loaded_slots(multiples)).tolist()
        values = self.arithmetic.result(self.values[slots]).tolist()
        held = [f"{self.numbering.unknown(s)} = {v}" for s, v in zip(slots, values, strict=True)]
        others = [*names, *([f"the supports, which hold {listed(held, 6)}"] if held else [])]
        remedy = "No motion meets them all, so remove or change one of them."
        if any(each.origin.kind == "member" for each in involved):
            remedy = "That would take an infinite force, so give a member there a finite A."
        name = last.origin.name[0].upper() + last.origin.name[1:]
        return f"{name} contradicts {listed(others, 6) or 'itself'}. {remedy}"
