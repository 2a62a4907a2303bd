"""A path of loading: the solutions that `model.follow` has passed through."""

from typing import Any, NamedTuple

import numpy as np

from femkit.arithmetic.arrays import Array, Matrix
from femkit.assembly.balance import Balance
from femkit.assembly.load_step import Memory, Step
from femkit.assembly.loads import Loads
from femkit.results.displaced import Displaced
from femkit.results.loaded import Loaded, cleaned_u
from femkit.results.reactions import support_forces
from femkit.results.series import Series
from femkit.results.solution import Solution


class Entry(Solution):
    """One solution of a path that has several. It also knows its load factor."""

    @property
    def factor(self) -> float:
        return float(self._solved.loads.factor)


class Path(Series):
    """What `model.follow` returns. It has an entry for each value, and `path[i]` is a solution.

    >>> import femkit as fk
    >>> model = fk.Model({1: 0, 2: 1})
    >>> bar = model.add(fk.Bar((1, 2), E=100, A=1, yield_stress=2))
    >>> model.fix(1)
    >>> model.load(2, Fx=1)
    >>> path = model.follow([0.01, 0.05, 0.04], control=(2, "ux"))
    >>> path.factors.round(9), path.control
    (array([1., 2., 1.]), (2, 'ux'))
    >>> path.displacement(2, "ux").round(9), path.reaction(1, "Fx").round(9)
    (array([0.01, 0.05, 0.04]), array([-1., -2., -1.]))
    >>> round(path[-1].stress(bar, "plastic_strain"), 9), len(path.residuals[0])
    (0.03, 2)
    """

    def __init__(self, balance: Balance, entries: list[Step]):
        super().__init__(balance.loads.structure, len(entries))
        self._balance, self._entries = balance, entries
        self._solved: dict[int, Loaded] = {}

    @property
    def factors(self) -> Array:
        """The multiple of the loads and of the prescribed values at each entry."""
        return np.array([step.factor for step in self._entries])

    @property
    def residuals(self) -> list[list[float]]:
        """For each entry, the norm of the residual at each iteration of its last load step."""
        return [list(step.residuals) for step in self._entries]

    @property
    def control(self) -> tuple[Any, str] | None:
        """The node and the unknown whose values were given, if those were no load factors."""
        numbering, dof = self._structure.numbering, self._balance.control
        return None if dof is None else numbering.unknown(numbering.slots[dof]).pair

    def __repr__(self) -> str:
        factors = self.factors
        reach = f", load factors from {factors.min():.6g} to {factors.max():.6g}" if self else ""
        return f"<Path: {len(self):,} {'entry' if len(self) == 1 else 'entries'}{reach}>"

    def _solution(self, index: int) -> Solution:
        def unchanged(values: Any) -> Solution:
            self._structure.problem.subs(values)  # it holds no symbol, but this checks the values
            return self._solution(index)

        return (Entry if len(self) > 1 else Solution)(self._loaded(index), unchanged)

    def _loaded(self, index: int) -> Loaded:
        if index not in self._solved:
            self._solved[index] = Loaded(self._balance, self._entries[index])
        return self._solved[index]

    def _displaced(self, index: int) -> Displaced:
        step = self._entries[index]
        elsewhere = step.factor * self._structure.supports.values
        return Displaced(self._structure, cleaned_u(self._balance, step), elsewhere)

    def _reactions(self, slots: Array) -> Array:
        found = [support_forces(self._loaded(i), slots) for i in range(len(self))]
        return np.reshape(found, (len(self), len(slots)))


class Iteration(NamedTuple):
    """One iteration, as the solver did it: K change - rate factor_change = residual."""

    u: Array  # all the unknowns, before it
    factor: float
    memory: Memory  # what the points remembered
    K: Matrix  # the tangent. This and the rest are for the free unknowns
    residual: Array  # factor F less the internal forces
    rate: Array  # ∂residual/∂factor: F, unless heating or prescribed values add to it
    change: Array
    factor_change: float
    share: float  # of those changes, that was made. It is below 1 only after an overshoot


def loads_in(path: Path) -> Loads:
    """Its loads at the load factor 1."""
    return path._balance.loads


def load_steps(path: Path, index: int) -> list[Step]:
    """The steps that led to an entry. There are several if the first attempt was cut back."""
    index = range(len(path))[index]
    steps, before = path._entries[index].since_rest(), path._entries[index - 1] if index else None
    if before and before.trials is steps[-1].trials:  # the value was repeated
        return []
    if before in steps:
        steps = steps[steps.index(before) + 1 :]
    return [step for step in steps if len(step.trials) > 1]


def iteration_of(path: Path, step: Step, number: int) -> Iteration:
    """`number` counts from 0. A step has one iteration fewer than it has `residuals`."""
    balance, (x, after) = path._balance, step.trials[number : number + 2]
    memory = (step.previous or step).recalled(step.onward and not number)
    trial, share = balance.at(x, memory), step.shares[number]
    K, rate = trial.tangent[:-1, :-1], -trial.tangent[:-1, [-1]].toarray()[:, 0]
    change = (after - x) / share
    return Iteration(
        balance.u(x), x[-1], memory, K, trial.residual, rate, change[:-1], change[-1], share
    )
