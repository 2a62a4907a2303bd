"""Gaussian elimination on the relations between unknowns, one relation at a time."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from femkit.arithmetic import Arithmetic
from femkit.arithmetic.arrays import Array


class Origin(NamedTuple):
    """What a relation comes from."""

    kind: str  # "roller", "constraint", "rigid body" or "member"
    name: str  # for a message
    number: int = -1  # of a member in the problem

    @property
    def is_rigid(self) -> bool:
        """Whether it stands for a part that cannot deform."""
        return self.kind in ("rigid body", "member")


@dataclass(eq=False)
class Equation:
    """Σ terms[key]·u[key] = value, where a key is a slot or, at first, (node, name)."""

    terms: dict[Any, Any]
    value: Any


@dataclass(eq=False)
class Constraint(Equation):
    origin: Origin
    gives: Any = None  # the key that it is meant to be solved for, if any

    @property
    def is_hold(self) -> bool:
        """Whether it is a plain support, which prescribes one unknown."""
        return len(self.terms) == 1 and not self.origin.is_rigid


class _Step(NamedTuple):
    """`multiple` times the equation `source` was added to `target`."""

    target: Equation
    source: Equation
    multiple: Any


def as_it_is(value: Any) -> Any:
    return value


class Elimination:
    """Each relation gives one slot, as u[slot] + Σ terms[other]·u[other] = value.

    A later relation may give one of those others. It is put in only when the earlier equation is
    next needed, so that a chain of n relations does not take n² steps.
    """

    def __init__(self, arithmetic: Arithmetic):
        self._arithmetic = arithmetic
        self._given: list[Equation] = []
        self._solved: dict[int, Equation] = {}
        self._steps: list[_Step] = []
        self.repeated: list[int] = []  # the relations that follow from earlier ones and supports

    def add(self, relation: Equation, held: dict[int, Any], gives: Any = None) -> bool:
        """Take in a relation, and say whether it agrees with earlier ones and the held values."""
        new = Equation(dict(relation.terms), relation.value)
        self._given.append(new)
        for slot, value in held.items():
            self._subtract(new, slot, Equation({}, value))
        self._update(new)
        if not new.terms:
            self.repeated.append(len(self._given) - 1)
            return not new.value
        slot, slots = gives, sorted(new.terms, reverse=True)
        if slot not in new.terms or new.terms[slot] != relation.terms[slot]:
            slot = slots[self._arithmetic.pivot(np.array([new.terms[each] for each in slots]))]
        pivot = new.terms.pop(slot)
        terms = {other: factor / pivot for other, factor in new.terms.items()}
        self._solved[slot] = Equation(terms, new.value / pivot)
        self._steps.append(_Step(self._solved[slot], new, 1 / pivot))
        return True

    def solved(self) -> dict[int, Equation]:
        """The equation of each dependent slot, in free slots alone."""
        for equation in reversed(self._solved.values()):
            self._update(equation)
        return self._solved

    def multipliers(self, at_dependent: Array, of: Callable = as_it_is) -> Array:
        """The force in each relation, from the forces on the dependent slots."""
        return self._undone(zip(self._solved.values(), at_dependent, strict=True), of)

    def self_stress(self, repeated: dict[int, Any], of: Callable = as_it_is) -> Array:
        """The force in each relation that, with no load, balances these in repeated ones."""
        return self._undone(((self._given[i], force) for i, force in repeated.items()), of)

    def _undone(self, known: Iterable[tuple[Equation, Any]], of: Callable) -> Array:
        """The steps, backwards. With `of=abs` it gives the size of the terms of each force."""
        forces = defaultdict(int, known)
        for target, source, multiple in reversed(self._steps):
            forces[source] += of(multiple * forces[target])
        return self._arithmetic.array([forces[equation] for equation in self._given])

    def _update(self, equation: Equation) -> None:
        """Put in what is known of dependent slots. A long chain is too deep for recursion."""
        waiting = [equation]
        while waiting:
            sources = self._sources(waiting[-1])
            if outdated := [each for each in sources.values() if self._sources(each)]:
                waiting += outdated
                continue
            target = waiting.pop()
            for slot, source in sources.items():
                self._subtract(target, slot, source)

    def _sources(self, equation: Equation) -> dict[int, Equation]:
        return {slot: self._solved[slot] for slot in equation.terms if slot in self._solved}

    def _subtract(self, target: Equation, slot: int, source: Equation) -> None:
        factor = target.terms.pop(slot)
        self._steps.append(_Step(target, source, -factor))
        target.value = self._difference(target.value, factor * source.value)
        for other, entry in source.terms.items():
            target.terms[other] = self._difference(target.terms.get(other, 0), factor * entry)
            if not target.terms[other]:
                del target.terms[other]

    def _difference(self, a: Any, b: Any) -> Any:
        cancels = self._arithmetic.negligible(np.array([a - b]), np.array([b]))[0]
        return 0 * b if cancels else a - b
