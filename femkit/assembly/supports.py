"""Supports and constraints: u = T a + offset, where a holds the unknowns that remain."""

import itertools
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from femkit.arithmetic.arithmetic import Arithmetic, Array, Reduction
from femkit.assembly.nodal import at_nodes
from femkit.assembly.numbering import Numbering
from femkit.errors import ModelError
from femkit.problem.actions import Hold, Relation, Roller
from femkit.problem.problem import Problem


@dataclass
class Equation:
    """Σ terms[slot]·u[slot] = value."""

    terms: dict[int, Any]
    value: Any
    made_of: dict[int, Any] = field(default_factory=dict)  # the multiple of each given relation


class Supports:
    def __init__(
        self, problem: Problem, numbering: Numbering, arithmetic: Arithmetic, points: Array
    ):
        self.numbering, self.arithmetic = numbering, arithmetic
        self.held = np.zeros(numbering.size, dtype=bool)
        self.values = arithmetic.zeros(numbering.size)
        holds = problem.of_kind(Hold)
        if clamps := [hold.nodes for hold in holds if not hold.values]:  # quicker all at once
            holds = [Hold(nodes=np.concatenate(clamps), values={}), *(h for h in holds if h.values)]
        for hold in holds:
            for name, value in (hold.values or dict.fromkeys(numbering.names, 0)).items():
                values = at_nodes(arithmetic, value, points[hold.nodes], f"The value of {name}")
                self._hold(numbering.slot(hold.nodes, name), values)
        self.relations: list[Equation] = []
        for terms, value in self._given(problem):
            terms = {slot: factor for slot, factor in terms.items() if factor}
            if len(terms) == 1:
                ((slot, factor),) = terms.items()
                self._hold(np.array([slot]), np.array([value / factor]))
            elif terms or value:
                self.relations.append(Equation(terms, value))
        self.tied = sorted({slot for each in self.relations for slot in each.terms})
        self.solved: dict[int, Equation] = {}  # each slot that a relation gives from the others
        for number, relation in enumerate(self.relations):
            self._eliminate(Equation(dict(relation.terms), relation.value, {number: 1}))

    def reduction(self) -> Reduction:
        dof, slots = self.numbering.dof, self.numbering.slots
        remains = ~self.held[slots]
        remains[dof[list(self.solved)]] = False
        free, offset = np.flatnonzero(remains), self.values[slots]
        ones = np.broadcast_to(self.arithmetic.array(1), len(free))
        if not self.solved:
            return Reduction(free, free, np.arange(len(free), dtype=np.int32), ones, offset)
        column, links = np.cumsum(remains) - 1, []
        for slot, equation in self.solved.items():
            offset[dof[slot]] = equation.value
            links += [(dof[slot], column[dof[s]], -factor) for s, factor in equation.terms.items()]
        rows, columns, entries = zip(*links, strict=True) if links else ((), (), ())
        return Reduction(
            free,
            np.append(free, np.array(rows, dtype=int)),
            np.append(np.arange(len(free)), np.array(columns, dtype=int)),
            np.append(ones, np.array(entries, dtype=ones.dtype)),
            offset,
        )

    def link_forces(self, unbalanced: Any) -> dict[int, Any]:
        """What the relations between different nodes exert, given K u - F at any slots."""
        forces: dict[int, Any] = {}
        for equation, force in zip(
            self.solved.values(), unbalanced(np.array(list(self.solved), dtype=int)), strict=True
        ):
            for number, multiple in equation.made_of.items():
                terms = self.relations[number].terms
                if len({self.numbering.label(slot)[0] for slot in terms}) > 1:
                    for slot, factor in terms.items():
                        forces[slot] = forces.get(slot, 0) + force * multiple * factor
        return forces

    def _given(self, problem: Problem) -> Any:
        slot, array = self.numbering.slot, self.arithmetic.array
        zero = self.arithmetic.zeros(1)[0]
        for roller in problem.of_kind(Roller):
            components = array(list(roller.values.values()))
            small = self.arithmetic.negligible(components[:, None], components).any(axis=1)
            direction = dict(zip(roller.values, np.where(small, zero, components), strict=True))
            if small.all():
                raise ModelError("The direction of a roller cannot be zero.")
            lead = next(name for name in direction if direction[name])
            for node, name in itertools.product(roller.nodes, direction.keys() - {lead}):
                yield {slot(node, name): direction[lead], slot(node, lead): -direction[name]}, zero
        for relation in problem.of_kind(Relation):
            values = dict(zip(relation.values, array(list(relation.values.values())), strict=True))
            value = values.pop(None)
            yield {slot(*key): factor for key, factor in values.items()}, value

    def _hold(self, slots: Array, values: Array) -> None:
        before, was_held = self.values[slots], self.held[slots]
        self.held[slots], self.values[slots] = True, values
        before = np.where(was_held, before, self.values[slots])  # a node may be listed twice
        for i in np.flatnonzero(~self.arithmetic.negligible(values - before, values))[:1]:
            first, second = self.arithmetic.result(np.array([before[i], values[i]])).tolist()
            raise ModelError(
                f"{self.numbering.describe(slots[i])} is prescribed twice, as {first} and as "
                f"{second}. Give it one value; fix(node) alone holds every unknown at 0."
            )

    def _eliminate(self, new: Equation) -> None:
        """Solve a relation for one unknown, and remove that unknown from all earlier ones."""
        named = ", ".join(map(self.numbering.describe, new.terms))
        for slot in list(new.terms):
            if self.held[slot]:
                self._subtract(new, slot, Equation({}, self.values[slot]))
            elif slot in self.solved and slot in new.terms:
                self._subtract(new, slot, self.solved[slot])
        if not new.terms:
            if new.value:
                raise ModelError(f"The constraint on {named} contradicts the other supports.")
            return
        slots = sorted(new.terms, reverse=True)
        slot = slots[self.arithmetic.pivot(np.array([new.terms[each] for each in slots]))]
        pivot = new.terms.pop(slot)
        new.terms = {other: factor / pivot for other, factor in new.terms.items()}
        new.made_of = {number: multiple / pivot for number, multiple in new.made_of.items()}
        new.value = new.value / pivot
        for earlier in self.solved.values():
            if slot in earlier.terms:
                self._subtract(earlier, slot, new)
        self.solved[slot] = new

    def _subtract(self, equation: Equation, slot: int, solved: Equation) -> None:
        def difference(a: Any, b: Any) -> Any:
            return (
                0 * b if self.arithmetic.negligible(np.array([a - b]), np.array([b]))[0] else a - b
            )

        factor = equation.terms.pop(slot)
        equation.value = difference(equation.value, factor * solved.value)
        for mine, theirs in ((equation.terms, solved.terms), (equation.made_of, solved.made_of)):
            for key, entry in theirs.items():
                mine[key] = difference(mine.get(key, 0), factor * entry)
                if not mine[key]:
                    del mine[key]
