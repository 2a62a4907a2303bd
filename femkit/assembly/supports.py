"""Supports and constraints: which unknowns are known, dependent on others, or free."""

import itertools
from collections.abc import Iterable, Iterator

import numpy as np

from femkit.arithmetic import Arithmetic
from femkit.arithmetic.arrays import Array, Matrix
from femkit.assembly.numbering import Numbering
from femkit.assembly.profile import at_nodes
from femkit.assembly.relations import Elimination, Equation
from femkit.errors import ModelError
from femkit.problem.actions import Hold, Relation, Roller
from femkit.problem.problem import Problem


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

    def count_nodes(self, slots: Iterable[int]) -> int:
        """A relation within one node is a roller, and one between several is a link."""
        return len({self.numbering.unknown(slot).node for slot in slots})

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

    def _eliminate(self, relation: Equation) -> None:
        held = {slot: self.values[slot] for slot in relation.terms if self.held[slot]}
        if not self.elimination.add(relation, held):
            named = ", ".join(str(self.numbering.unknown(slot)) for slot in relation.terms)
            raise ModelError(f"The constraint on {named} contradicts the other supports.")
