"""Following a structure as its loads, or one of its unknowns, take one value after another."""

from typing import Any

import numpy as np

from femkit.analysis.failure import why_stuck
from femkit.analysis.mechanism import check_loads
from femkit.analysis.numbers import refuse_exact, structure_of
from femkit.analysis.slips import slips_told
from femkit.analysis.start import mechanism_at, standing, taut
from femkit.analysis.stepping import ROUNDING, Stuck, advance
from femkit.assembly.balance import Balance
from femkit.assembly.load_step import Step
from femkit.assembly.loads import Loads
from femkit.assembly.structure import Structure
from femkit.elements.definition import SIGN
from femkit.errors import ModelError, choose, warn
from femkit.names import UNKNOWNS
from femkit.problem.problem import Problem
from femkit.results.path import Path
from femkit.solvers.factors import one_thread
from femkit.symbolic.values import scalar


class PathError(ModelError):
    """A path ends early, at the load `factor`. `path` holds it up to there."""

    factor: float
    path: Path


def follow(problem: Problem, values: Any, control: Any) -> Path:
    targets, structure = _targets(values), structure_of(problem)
    refuse_exact(structure, "model.follow")
    return path_of(structure, targets, None if control is None else _dof(structure, control))


def path_of(structure: Structure, targets: list[float], control: int | None = None) -> Path:
    loads, entries = Loads(structure), []
    with slips_told(loads), one_thread():
        check_loads(loads)
        balance = Balance(loads, control)
        try:
            walk = Walk(balance, _settled(balance))
            for target in targets:
                entries.append(walk.to(target))
        except Stuck as stuck:
            raise _ended(balance, entries, stuck) from None
        _warn_of_rounding(balance, entries[-1])
    return Path(balance, entries)


class Walk:
    """A structure on its path, which has led it from `rest` as far as `step`.

    If it is a mechanism at rest, `slack` is the error to raise should no load make it taut.
    """

    def __init__(self, balance: Balance, rest: Step):
        self.balance, self.rest, self.step = balance, rest, rest
        self.farthest = 0.0
        self.slack = mechanism_at(balance, rest)
        if rest.unstable and not self.slack and balance.materials:
            warn(f"Some motion of this model has a negative stiffness. Is that meant? {SIGN}")

    def to(self, target: float) -> Step:
        balance, rest, c = self.balance, self.rest, self.balance.c
        at_rest = c @ rest.x
        # Without a memory, the way back leads to rest, where the tangent may be singular.
        unmarked = all((self.step.memory[b] == rest.memory[b]).all() for b in rest.memory)
        if unmarked and (target - at_rest) * (c @ self.step.x - at_rest) <= 0:
            self.step, self.farthest = rest, 0
        if self.step is rest and target == at_rest:
            return rest
        if self.step is rest:
            self.step = self._tautened(target, self.slack) if self.slack else rest
            self._check_control()
        self.step = advance(balance, self.step, target, self.farthest)
        self.farthest = max(self.farthest, abs(target))
        return self.step

    def _tautened(self, target: float, otherwise: ModelError) -> Step:
        """A first step under load, in the direction that takes the control towards its target."""
        balance, rest, c = self.balance, self.rest, self.balance.c
        loaded = balance.under_load_control()
        factors = [target] if balance.control is None else [1, -1]
        steps = [step for factor in factors if (step := taut(loaded, rest, factor))]
        if not steps:
            raise otherwise
        return max(steps, key=lambda step: np.sign((target - c @ rest.x) * (c @ (step.x - rest.x))))

    def _check_control(self) -> None:
        balance = self.balance
        if balance.control is None:
            return
        numbering, motion = balance.loads.structure.numbering, abs(balance.u(self.step.direction))
        unknown = numbering.unknown(numbering.slots[balance.control])
        if not motion[balance.control] > 1e-12 * balance.largest_alike(motion)[balance.control]:
            raise ModelError(
                f"The loads do not move {unknown}, so it cannot control them. Load the model, "
                "and choose an unknown that those loads move. Their size is then found for you."
            )


def _settled(balance: Balance) -> Step:
    """The structure at the load factor 0, where a prestress may have moved it already."""
    rest = standing(balance, np.zeros(len(balance.c)))
    trial = balance.at(rest.x, rest.memory)
    if (abs(trial.residual) <= ROUNDING * trial.rounding).all():
        return rest
    settling = balance.settling(trial.residual)
    settled = Walk(settling, standing(settling, rest.x)).to(1)
    for step in settled.since_rest():
        step.trials = [np.append(x[:-1], 0) for x in step.trials]
    return standing(balance, settled.x, settled)


def _ended(balance: Balance, entries: list[Step], stuck: Stuck) -> PathError:
    """Its path has the values that were reached, and then each step of the last attempt."""
    error, steps = PathError(why_stuck(stuck)), stuck.last.since_rest()
    if entries and entries[-1] in steps:
        steps = steps[steps.index(entries[-1]) + 1 :]
    error.factor = 0.0 if stuck.balance.is_settling else stuck.last.factor
    error.path = Path(balance, [] if stuck.balance.is_settling else entries + steps)
    return error


def _warn_of_rounding(balance: Balance, step: Step) -> None:
    trial = balance.at(step.x, step.memory)
    forces = np.max([each.forces for each in step.since_rest()], axis=0)
    forces = balance.largest_alike(forces, balance.free)
    doubt = (1e-16 * trial.rounding[forces > 0] / forces[forces > 0]).max(initial=0)
    if doubt > 1e-5 and balance.F.any():  # without loads, the forces may truly be zero
        warn(
            f"Rounding leaves only about {max(0, int(-np.log10(doubt)))} digits of the forces to "
            "be trusted. Use stiffnesses that are closer together, or fewer elements in a member."
        )


def _targets(values: Any) -> list[float]:
    given = list(values) if np.iterable(values) and not isinstance(values, str) else None
    if not given:
        raise ModelError(f"model.follow takes a list of values, such as [0.5, 1], not {values!r}.")
    numbers = [scalar(each, "Each value to follow") for each in given]
    if symbolic := [each for each in numbers if getattr(each, "free_symbols", None)]:
        raise ModelError(f"Each value to follow must be a number, but one is {symbolic[0]}.")
    rounding = ROUNDING * float(max(map(abs, numbers)))  # as numpy's arange leaves in place of 0
    return [float(each) if abs(each) > rounding else 0.0 for each in numbers]


def _dof(structure: Structure, control: Any) -> int:
    if not isinstance(control, tuple | list) or len(control) != 2:
        raise ModelError(f'control is a node and its unknown, such as (2, "uy"), not {control!r}.')
    numbering, node = structure.numbering, structure.problem.nodes.number(control[0])
    name = choose(control[1], UNKNOWNS, "an unknown")
    dof = numbering.dof[numbering.slot(node, name)] if name in numbering.names else -1
    if dof < 0:
        raise ModelError(f"No element resists {name} of node {control[0]!r}, so it is no control.")
    if dof not in structure.supports.free and not _moves(structure, dof):
        raise ModelError(
            f"A support holds {name} of node {control[0]!r}, so it cannot be the control. Take "
            "that support away, and put a load there for the load factor to multiply."
        )
    return int(dof)


def _moves(structure: Structure, dof: int) -> bool:
    supports = structure.supports
    tied = supports.ties[np.flatnonzero(supports.dependent == dof)]
    return bool(supports.known[dof] or tied.nnz)
