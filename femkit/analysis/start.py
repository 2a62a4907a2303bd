"""Where a path starts. At rest a structure may be slack, as a level string is, or a mechanism."""

import copy

import numpy as np

from femkit.analysis.branch import deformations
from femkit.analysis.mechanism import explain
from femkit.analysis.stepping import iterate, stability
from femkit.arithmetic.arrays import Array
from femkit.assembly.balance import Balance
from femkit.assembly.equations import Term
from femkit.assembly.load_step import Step
from femkit.assembly.sparse import Factorised, Layout
from femkit.elements.members import has_large_displacements
from femkit.errors import ModelError
from femkit.solvers.elimination import Singular
from femkit.solvers.newton import NoConvergence, solve
from femkit.solvers.stiffness import GeneralStiffness

_FILL = 1e-6  # of a point's stiffness, lent to its slack strains for a first guess
_SWING = 0.1  # of its size: an element that moves further before it bears is in a mechanism
_SWINGS = (
    "If it is meant to swing until it hangs, as a cable does, place its nodes so that no bar has "
    "to turn by more than about 0.2 rad before it bears load."
)


def standing(balance: Balance, x: Array, previous: Step | None = None) -> Step:
    """A step of no length, for the structure as it stands at x."""
    memory = previous.memory if previous else balance.blank
    with np.errstate(all="ignore"):
        trial = balance.at(x, memory)
    for batch in balance.materials:
        if not np.isfinite(trial.stressed[batch].stresses).all():
            raise ModelError(
                f"The virtual work of {batch.name(0)} is not finite where all unknowns are 0, "
                "which is where Newton's method starts. Count its fields from a value at which "
                "it is, as with T + 273 for T."
            )
    direction, unstable = stability(trial.tangent) or (0 * x, 0)
    return Step(previous, [x], [0.0], trial.memory, trial.forces, direction, unstable)


def mechanism_at(balance: Balance, step: Step) -> ModelError | None:
    """The error that says what can move, if the tangent at this step is that of a mechanism."""
    structure = copy.copy(balance.loads.structure)
    stressed = balance.at(step.x, step.memory).stressed
    tangents = {b: _resisted(balance.terms[b], stressed[b].tangent) for b in balance.materials}
    structure.terms = structure.terms | tangents
    try:
        Factorised(structure)
    except Singular as singular:
        error = explain(structure, singular.motion)
        if any(has_large_displacements(batch.definition) for batch in balance.materials):
            error.args = (f"{error} {_SWINGS}",)
        return error
    return None


def taut(balance: Balance, rest: Step, factor: float) -> Step | None:
    """A first step of a structure that only its own motion makes stiff. None if it stays loose."""
    for share in (1e-6, 1e-3, 1):
        try:
            step = iterate(balance, rest, _guess(balance, rest, share * factor), share * factor)
        except NoConvergence:
            continue
        if not step.unstable and not _has_swung(balance, step) and _is_firm(balance, step):
            return step
    return None


def _resisted(term: Term, D: Array) -> Term:
    """A term with the strains D B a. They are zero in just the motions that D does not resist."""
    sizes = abs(D).max(axis=-1, keepdims=True)
    return Term(D @ term.B / np.where(sizes > 0, sizes, 1), sizes * np.eye(D.shape[-1]), term.dofs)


def _guess(balance: Balance, rest: Step, factor: float) -> Array:
    """A first x for a slack structure.

    It has the shape that the structure would take if it were slightly taut. That is scaled by a
    power of ten, until the residual does no more work along it.
    """
    trial = balance.at(rest.x, rest.memory, _FILL)
    shape = solve(trial.tangent, np.append(trial.residual, factor))

    def scaled(power: float) -> Array:
        return rest.x + np.append(10**power * shape[:-1], factor)

    def work(power: float) -> float:
        with np.errstate(all="ignore"):
            residual = balance.residual(scaled(power), rest.memory)
            return float(np.nan_to_num(shape[:-1] @ residual, nan=-1))

    powers = sorted(range(-30, 30), key=abs)
    power = next((float(each) for each in powers if work(each) > 0 >= work(each + 1)), None)
    if power is None:
        return scaled(0)
    for halvings in range(1, 8):
        if work(power + 0.5**halvings) > 0:
            power += 0.5**halvings
    return scaled(power + 0.5**7)  # just past the root, where a gap has closed


def _has_swung(balance: Balance, step: Step) -> bool:
    for batch, material in balance.materials.items():
        if has_large_displacements(batch.definition):
            sizes = np.ptp(batch.points[batch.nodes], axis=1).max(axis=1)
            if (deformations(material, balance.u(step.x)) > _SWING * sizes).any():
                return True
    return False


def _is_firm(balance: Balance, step: Step) -> bool:
    D = balance.law(balance.at(step.x, step.memory).stressed.values())[:, :-1]
    try:
        GeneralStiffness((balance.B @ balance.T).tocsr(), D, Layout(balance.loads.structure))
    except Singular:
        return False
    return True
