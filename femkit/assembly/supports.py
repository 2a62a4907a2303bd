"""Supports and constraints: which unknowns are known, dependent on others, or free."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from femkit.arithmetic import Arithmetic
from femkit.arithmetic.arrays import Array, Matrix
from femkit.assembly.numbering import Numbering
from femkit.assembly.profile import at_nodes
from femkit.errors import ModelError
from femkit.problem.actions import Hold, Relation, Roller
from femkit.problem.problem import Problem


@dataclass
class Equation:
    """Σ terms[key]·u[key] = value, where a key is a slot or, at first, (node, name)."""

    terms: dict[Any, Any]
    value: Any
    made_of: dict[int, Any] = field(default_factory=dict)  # the multiple of each given relation


def constraints(problem: Problem, arithmetic: Arithmetic) -> Iterator[Equation]:
    """Those that the user gave, and those that the rollers amount to."""
    zero = arithmetic.zeros(1)[0]
    for roller in problem.of_kind(Roller):
        components = arithmetic.array(list(roller.values.values()))
        small = arithmetic.negligible(components[:, None], components).any(axis=1)
        direction = dict(zip(roller.values, np.where(small, zero, components), strict=True))
        if small.all():
            raise ModelError("The direction of a roller cannot be zero.")
        lead = next(name for name in direction if direction[name])
        for node, name in itertools.product(roller.nodes, sorted(direction.keys() - {lead})):
            factors = {(node, name): direction[lead], (node, lead): -direction[name]}
            yield Equation({key: each for key, each in factors.items() if each}, zero)
    for relation in problem.of_kind(Relation):
        numbers = arithmetic.array(list(relation.values.values()))
        factors = dict(zip(relation.values, numbers, strict=True))
        value = factors.pop(None)  # type: ignore[call-overload]
        yield Equation({key: each for key, each in factors.items() if each}, value)


class Supports:
    """Over slots: `held`, and their `values`. Over dofs: `known`, `dependent` and `free`.

    An unknown that is not free is its entry of `known`. A dependent one adds its row of `ties @ u`.
    """

    def __init__(
        self, problem: Problem, constraints: list[Equation], numbering: Numbering,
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
        self.relations: list[Equation] = []
        for given in constraints:
            terms = {int(numbering.slot(*key)): factor for key, factor in given.terms.items()}
            if len(terms) == 1:
                ((slot, factor),) = terms.items()
                self._hold(np.array([slot]), np.array([given.value / factor]))
            elif terms or given.value:
                self.relations.append(Equation(terms, given.value))
        self.tied = sorted({slot for each in self.relations for slot in each.terms})
        self.solved: dict[int, Equation] = {}  # each slot that a relation gives from the others
        for number, relation in enumerate(self.relations):
            self._eliminate(Equation(dict(relation.terms), relation.value, {number: 1}))
        self.dependent = numbering.dof[list(self.solved)]
        self.known = self.values[numbering.slots]
        self.known[self.dependent] = [equation.value for equation in self.solved.values()]
        self.ties = self._ties()
        remains = ~self.held[numbering.slots]
        remains[self.dependent] = False
        self.free = np.flatnonzero(remains)

    def count_nodes(self, slots: Iterable[int]) -> int:
        """A relation within one node is a roller, and one between several is a link."""
        return len({self.numbering.unknown(slot).node for slot in slots})

    def _ties(self) -> Matrix:
        equations = list(self.solved.values())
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

    def _eliminate(self, new: Equation) -> None:
        """Solve a relation for one unknown, and remove that unknown from all earlier ones."""
        named = ", ".join(str(self.numbering.unknown(slot)) for slot in new.terms)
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
            cancels = self.arithmetic.negligible(np.array([a - b]), np.array([b]))[0]
            return 0 * b if cancels else a - b

        factor = equation.terms.pop(slot)
        equation.value = difference(equation.value, factor * solved.value)
        for mine, theirs in ((equation.terms, solved.terms), (equation.made_of, solved.made_of)):
            for key, entry in theirs.items():
                mine[key] = difference(mine.get(key, 0), factor * entry)
                if not mine[key]:
                    del mine[key]
