"""Load steps. Each is solved by Newton's method, and is cut back if its end cannot be trusted."""

import dataclasses

import numpy as np

from femkit.analysis.branch import may_have_jumped, may_have_turned
from femkit.arithmetic.arrays import Array, Matrix
from femkit.assembly.balance import Balance, Trial
from femkit.assembly.load_step import Step
from femkit.solvers.factors import signed_factors
from femkit.solvers.newton import NoConvergence, newton

TOLERANCE = 1e-12  # of the forces that meet at an unknown
ROUNDING = 1e-15  # of the terms of those forces
SHORTEST = 1e-8  # step, as a share of the way so far. A limit load is found to about this
MOST_STEPS = 2000


class Jumped(Exception):
    """The step may have ended on another branch, or have missed a turn in its own."""


class Branched(Exception):
    """The step has passed a point where another path crosses its own."""


class Stuck(Exception):
    """No step leads on from `last`, not even one of this `size`."""

    def __init__(self, balance: Balance, last: Step, size: float, cause: Exception | None):
        self.balance, self.last, self.size, self.cause = balance, last, size, cause


def advance(balance: Balance, step: Step, target: float, farthest: float) -> Step:
    """Take the control to its target, in one step if it can. It has been as far as `farthest`."""
    value = balance.c @ step.x
    size, growth = target - value, 2
    for _ in range(MOST_STEPS):
        last = abs(size) >= 0.999 * abs(target - value)
        goal, farthest = target if last else value + size, max(farthest, abs(value))
        try:
            step = take_step(balance, step, goal, farthest)
        except (NoConvergence, Jumped, Branched) as cause:
            if abs(goal - value) <= max(SHORTEST * farthest, 1e-30 * abs(target)):
                raise Stuck(balance, step, goal - value, cause) from None
            size, growth = (goal - value) / (2 if farthest else 4), 1
            continue
        if last:
            return step
        value, size, growth = goal, growth * size, 2
    raise Stuck(balance, step, size, None)


def take_step(balance: Balance, start: Step, goal: float, farthest: float) -> Step:
    size = goal - balance.c @ start.x
    onward = start.previous is not None and size * (balance.c @ (start.x - start.previous.x)) > 0
    end = iterate(balance, start, start.x, goal, onward)
    if len(end.trials) == 1:  # it has not moved
        return dataclasses.replace(start, residuals=end.residuals)
    # The change in x that the tangent at either end would predict for the whole step.
    before, after = (size * each.direction / (balance.c @ each.direction) for each in (start, end))
    if not onward:
        before = end.trials[1] - start.x  # what was yielding now unloads
    if may_have_jumped(balance, start, end, before, after):
        raise Jumped
    if may_have_turned(balance, start, end, before, after, abs(size) / max(farthest, abs(size))):
        raise Jumped
    if is_past_a_branch(balance, start, end):
        raise Branched
    return end


def is_past_a_branch(balance: Balance, start: Step, end: Step) -> bool:
    """A path may lose or regain one stable motion, but only where its load turns back."""
    turned = (balance.c @ start.direction) * (balance.c @ end.direction) < 0
    return abs(end.unstable - start.unstable) != turned


def iterate(balance: Balance, start: Step, guess: Array, goal: float, onward: bool = False) -> Step:
    """Newton's method for one step, with a record of its iterations."""
    record = Iterations(balance, start, goal, onward)
    with np.errstate(all="ignore"):  # an iteration that runs away may overflow
        newton(record.equations, guess, record.is_small, record.add)
    trial = record.trial
    direction, unstable = stability(trial.tangent) or (start.direction, start.unstable)
    return Step(
        start, record.trials, record.norms, trial.memory, trial.forces, direction, unstable, onward,
        record.shares,
    )  # fmt: skip


def stability(tangent: Matrix) -> tuple[Array, int] | None:
    """dx/dλ, and how many motions have a negative stiffness. None if the tangent is singular."""
    if tangent.shape[0] == 1:
        return np.ones(1), 0
    K = tangent[:-1, :-1]
    if (found := signed_factors(K)) is None:
        return None
    solve, negative = found
    if negative and abs(K - K.T).max() > 1e-9 * abs(K).max():
        negative %= 2  # then the pivots tell only the sign of the determinant
    direction = np.append(solve(-tangent[:-1, [-1]].toarray()[:, 0]), 1)
    return (direction, negative) if np.isfinite(direction).all() else None


class Iterations:
    """What Newton's method asks of a structure in one step."""

    trial: Trial

    def __init__(self, balance: Balance, start: Step, goal: float, onward: bool):
        self.balance, self.start, self.goal, self.onward = balance, start, goal, onward
        self.trials: list[Array] = []
        self.norms: list[float] = []
        self.shares: list[float] = []
        self.was_rounding = False

    def equations(self, x: Array) -> tuple[Array, Matrix]:
        c, memory = self.balance.c, self.start.recalled(self.onward and not self.trials)
        self.trial = trial = self.balance.at(x, memory)
        if not np.isfinite(trial.residual).all() or not np.isfinite(trial.tangent.data).all():
            raise NoConvergence
        residual = np.append(trial.residual, self.goal - c @ x)
        self.trials.append(x)
        self.norms.append(float(np.linalg.norm(out_of_balance(self.balance, trial, residual[-1]))))
        return residual, trial.tangent

    def add(self, x: Array, change: Array) -> Array:
        """x plus the correction, or plus a share of it if that would overshoot far.

        Where points yield, the tangent can be far too soft. The correction then stops where the
        residual does no more work along it.
        """
        balance, memory = self.balance, self.start.memory

        def work(share: float) -> float:
            return np.nan_to_num(change[:-1] @ balance.residual(x + share * change, memory))

        self.shares.append(1.0)
        if len(self.trials) > 1 and any(each.size for each in memory.values()):
            pull = change[:-1] @ self.trial.residual
            if pull > 0 and work(1) < -pull and not self.was_rounding:
                from scipy.optimize import brentq  # slow to import

                self.shares[-1] = brentq(work, 0, 1, xtol=1e-300, rtol=1e-3, disp=False) or 1
        x = x + self.shares[-1] * change
        # The load factor is kept free of the rounding of the solve.
        return np.append(x[:-1], self.goal) if balance.control is None else x

    def is_small(self, residual: Array) -> bool:
        """Each force is measured against those that it is to balance, so units do not matter."""
        r, gap, x = abs(residual[:-1]), abs(residual[-1]), self.trials[-1]
        if gap > TOLERANCE * (abs(self.balance.c) @ (abs(x) + abs(self.start.x))):
            return False
        forces = np.maximum(self.trial.forces, self.start.forces)
        largest = self.balance.largest_alike(forces, self.balance.free)
        allowed = TOLERANCE * forces + ROUNDING * largest
        if (r <= allowed).all():
            return True
        # What is left may be rounding. If so, one more iteration will leave as much.
        is_rounding = bool((r <= allowed + ROUNDING * self.trial.rounding).all())
        was_rounding, self.was_rounding = self.was_rounding, is_rounding
        return is_rounding and was_rounding


def out_of_balance(balance: Balance, trial: Trial, gap: float) -> Array:
    """The residual, with what the tangent adds to it if the control alone closes its gap."""
    c, moved = balance.c, np.zeros(len(balance.c))
    which = abs(c[:-1]).argmax() if c[:-1].any() else -1
    moved[which] = gap / c[which]
    return trial.residual - (trial.tangent @ moved)[:-1]
