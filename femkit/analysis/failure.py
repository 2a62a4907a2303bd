"""Saying, in the words of mechanics, why a path ends."""

import numpy as np

from femkit.analysis.branch import deformations
from femkit.analysis.stepping import MOST_STEPS, Branched, Stuck, stability
from femkit.arithmetic.arrays import Array
from femkit.assembly.balance import Balance
from femkit.assembly.load_step import Memory
from femkit.errors import listed
from femkit.names import TRANSLATIONS

_KEPT = "The error's .path holds the way up to there, for fk.draw."


def why_stuck(stuck: Stuck) -> str:
    balance, last = stuck.balance, stuck.last
    where = f"the load factor {last.factor:.6g}"
    if balance.control is not None:
        where = f"{_unknown(balance, balance.control)} = {balance.c @ last.x:.6g} and {where}"
    if balance.is_settling:
        return (
            "The model finds no equilibrium under what the virtual work of its nonlinear elements "
            "holds at rest, before any other load. If that is a load, multiply it by the argument "
            "load_factor, and femkit will find how much of it the model can carry."
        )
    if stuck.cause is None:
        return f"{MOST_STEPS:,} load steps lead only to {where}. Check the loads' size. {_KEPT}"
    if isinstance(stuck.cause, Branched) and last.since_rest()[0].unstable:
        return (
            f"Newton's method cannot go beyond {where}. It starts where all unknowns are 0, and "
            "the model has a negative stiffness or conductivity there. Check the signs in its "
            "virtual work, or count its fields from a value at which its law holds."
        )
    if isinstance(stuck.cause, Branched):
        return (
            f"The model buckles at {where}: its tangent stiffness is singular there, and another "
            "path branches off. To follow that one, give the model a small imperfection, such as "
            f"a load across or a node out of line. {_KEPT}"
        )
    # Just beyond the last equilibrium, the tangent shows what has gone wrong.
    change = 10 * stuck.size * last.direction / (balance.c @ last.direction)
    with np.errstate(all="ignore"):
        ahead = balance.at(last.x + change, last.memory)
    if not np.isfinite(ahead.residual).all():
        return (
            f"Newton's method finds no equilibrium beyond {where}, because the virtual work of an "
            f"element has no finite value there. {_KEPT}"
        )
    found = stability(ahead.tangent)
    yielding = _yielding(last.memory, ahead.memory)
    if found and not _has_given_way(stuck, last.x + change, *found, yields=bool(yielding)):
        return (
            f"Newton's method does not converge beyond {where}, however short the step, though "
            "the model is still stiff there. Look for a stress that jumps, or a law that grows "
            f"very fast, in the virtual work of its elements. {_KEPT}"
        )
    if balance.control is not None:
        return (
            f"The control cannot go beyond {where}: there the path turns back, or a part gives "
            f"way that the control does not hold. Control an unknown of that part. {_KEPT}"
        )
    control = _best_control(balance, found[0] if found else last.direction)
    onward = f"To go on, give values of an unknown: model.follow(values, control={control})."
    if yielding:
        verb = "yields" if len(yielding) == 1 else "yield"
        return (
            f"The model collapses at {where}: {listed(yielding, 6)} {verb}, and the rest can "
            f"carry no more. {onward} {_KEPT}"
        )
    return (
        f"The model reaches a limit load at {where}: its tangent stiffness vanishes, so under "
        f"more load it would snap through or run away. {onward} {_KEPT}"
    )


def _has_given_way(
    stuck: Stuck, ahead: Array, direction: Array, unstable: int, yields: bool
) -> bool:
    """Whether it has turned back, or some element now moves out of all proportion."""
    balance, last, c = stuck.balance, stuck.last, stuck.balance.c
    if (c @ direction) * (c @ last.direction) <= 0 or unstable != last.unstable:
        return True
    if yields and balance.control is None:
        # The mechanism is no true one if a bar in it would unload, and so resist it.
        motion = (
            np.sign(stuck.size) * direction * abs(last.x[:-1]).max() / abs(direction[:-1]).max()
        )
        motion[-1] = 0
        return bool(motion[:-1] @ balance.residual(ahead + 1e-4 * motion, last.memory) > 0)
    reach = max(abs(c @ step.x) for step in last.since_rest())
    rate, so_far = balance.u(direction * reach / (c @ direction)), balance.u(last.x)
    return any(
        deformations(material, rate).max() > 1e3 * deformations(material, so_far).max()
        for material in balance.materials.values()
    )


def _yielding(before: Memory, after: Memory) -> list[str]:
    changed = {batch: (after[batch] != before[batch]).any(axis=(1, 2)) for batch in before}
    found = [
        (b.numbers[row], b.name(row)) for b in changed for row in range(len(b)) if changed[b][row]
    ]
    return [name for _, name in sorted(found)]


def _best_control(balance: Balance, direction: Array) -> tuple:
    """The unknown of a nonlinear element that moves most. A translation is better than a turn."""
    numbering, motion = balance.loads.structure.numbering, abs(balance.u(direction))
    dofs = np.concatenate([material.dofs.ravel() for material in balance.materials.values()])
    dofs = np.unique(dofs[dofs >= 0])
    pairs = [
        numbering.unknown(slot).pair for slot in numbering.slots[dofs[np.argsort(-motion[dofs])]]
    ]
    return next((pair for pair in pairs if pair[1] in TRANSLATIONS), pairs[0])


def _unknown(balance: Balance, dof: int) -> str:
    numbering = balance.loads.structure.numbering
    return str(numbering.unknown(numbering.slots[dof]))
