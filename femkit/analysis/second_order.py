"""Second-order theory: (K + Kg) u = F, solved again until the stresses in Kg have settled."""

import copy
import operator
from functools import partial

import numpy as np

from femkit.analysis.buckling import first_order, loose_end, lowest_factors
from femkit.analysis.numbers import refuse_nonlinear, structure_of
from femkit.arithmetic.arrays import ALL, Array
from femkit.assembly.batch import Batch
from femkit.assembly.loads import Loads
from femkit.assembly.sparse import Factorised, FloatState, Layout, operators
from femkit.assembly.structure import Structure
from femkit.cells.straight import LENGTH
from femkit.elements.members import rigidity
from femkit.errors import ModelError, flag, quietly, warn
from femkit.names import BENDING, TRANSLATIONS
from femkit.notation.typeset import rounded
from femkit.problem.problem import Problem
from femkit.results.displaced import Displaced, Equilibrium
from femkit.results.members import Deflection, SectionForce
from femkit.results.prestress import Geometric, geometric_stiffness, slopes_of
from femkit.results.solution import Solution
from femkit.results.sway import SecondOrderSolution, Swayed, geometric_forces, with_added
from femkit.solvers.elimination import Singular
from femkit.solvers.stiffness import Prestressed

MOST_REPEATS = 300
_MARGIN = 1e-9  # a load that is this close to the buckling load is at it


class _Unstable(Exception):
    """K + Kg is not positive definite, or the stresses do not settle."""


def solve(problem: Problem, exact: bool | None = None) -> Solution:
    if exact is not None and flag(exact, "exact"):
        raise ModelError("Second-order theory repeats its solve in floats. Leave out exact=True.")
    structure = structure_of(problem, exact=False)
    refuse_nonlinear(structure, "model.solve(order=2)")
    _check_elements(structure)
    loads = Loads(structure)
    first, factorised = first_order(loads)
    factorised.stable_stiffness()  # refuses a negative stiffness
    try:
        solved = settled(first, factorised)
    except _Unstable:
        raise _buckles(first, factorised) from None
    _warn_of_long_members(first, solved)
    return SecondOrderSolution(solved, lambda values: solve(problem.subs(values), exact))


def settled(first: Equilibrium, factorised: Factorised) -> Swayed:
    """Each solve takes Kg from a trial solution, and the next trial moves towards its result."""
    loads, trial = first.loads, first
    step, before, least = 1.0, None, np.inf
    for _ in range(MOST_REPEATS):
        with quietly():
            solved = _solved_once(loads, trial, factorised)
        change = solved.loads.total - trial.loads.total
        size = abs(change).max() / (solved.loads.sizes.max() or 1)
        if size < 1e-13 or least <= size < 1e-8:  # the second is where rounding takes over
            return solved
        if before is not None:  # Aitken's rule damps forces that swing to and fro, as in a cable
            turn = change - before
            step = -step * (before @ turn) / (turn @ turn or 1)
            step = step if 0 < step < 1 else 1.0  # a longer one could pass over a limit load
        trial, before, least = _between(trial, solved, step), change, min(least, size)
    if size > 1e-7:  # they settle this slowly only just below a limit load
        raise _Unstable
    return solved


def _solved_once(loads: Loads, trial: Equilibrium, factorised: Factorised) -> Swayed:
    structure, terms = loads.structure, geometric_stiffness(trial)
    if complaint := loose_end(structure, terms):
        raise ModelError(complaint)
    # A support may move a slot that has no dof, and so tilt a bar.
    held = Displaced(structure, 0 * trial.u, structure.supports.values)
    try:
        stiffened = _with_terms(factorised, terms, structure)
        state = stiffened.solve(with_added(loads, -geometric_forces(terms, held)))
    except (Singular, np.linalg.LinAlgError):
        raise _Unstable from None
    return Swayed(loads, state, terms, trial)


def _with_terms(linear: Factorised, terms: list[Geometric], structure: Structure) -> Factorised:
    """The factors of K + Kg, which must be positive definite."""
    softest = linear.stiffness.softest if linear.stiffness.size else 1
    strict = softest > 1e-12  # otherwise rounding could decide the sign of a pivot
    if not strict and (lowest_factors(structure, linear, terms, 1)[1] < 1 + _MARGIN).any():
        raise _Unstable
    both = copy.copy(linear)
    both.terms = [*linear.terms, *terms]
    B, D = operators(both.terms, structure.supports)
    both.stiffness = Prestressed(B, D, Layout(structure), strict)
    if both.stiffness.size and not both.stiffness.softest > _MARGIN * softest:
        raise _Unstable
    return both


def _between(old: Equilibrium, new: Swayed, step: float) -> Equilibrium:
    """The solution that lies that share of the way from the old one to the new."""

    def mixed(a: Array, b: Array) -> Array:
        return b + (1 - step) * (a - b)

    assert isinstance(old.state, FloatState) and isinstance(new.state, FloatState)
    loads = with_added(new.loads, (1 - step) * (old.loads.total - new.loads.total))
    strains = {term: mixed(old.state.strains[term], e) for term, e in new.state.strains.items()}
    state = FloatState(mixed(old.state.u, new.state.u), strains, loads.F)
    state.probes = new.state.probes
    return Equilibrium(loads, state)


def _buckles(first: Equilibrium, factorised: Factorised) -> ModelError:
    _, factors = lowest_factors(first.structure, factorised, geometric_stiffness(first), 1)
    remedy = "Lower the loads, or stiffen the model."
    if factors.size and factors[0] < 1 + 1e-6:
        return ModelError(
            f"The model buckles at {rounded(factors[0])} times these loads, so it has no stable "
            f"equilibrium under them. {remedy} model.buckling(1) shows how it buckles."
        )
    linear = ""
    if factors.size:
        linear = f" model.buckling(1) misses that, and gives {rounded(factors[0])}."
    return ModelError(
        f"The model buckles at about {_limit(first.structure):.2g} times these loads, because its "
        f"axial forces grow as it deflects.{linear} {remedy}"
    )


def _limit(structure: Structure) -> float:
    """The share of the loads up to which the forces settle, by halving."""
    low, high = 0.0, 1.0
    while high - low > 0.004 * high and high > 1e-6:
        share = (low + high) / 2
        case = structure.problem.with_amounts(partial(operator.mul, share))
        try:
            with quietly():
                settled(*first_order(Loads(structure.under(case))))
            low = share
        except _Unstable:
            high = share
    return min((low + high) / 2, 0.99)


def _check_elements(structure: Structure) -> None:
    """Refuse a model, or warn of a part, to which second-order theory would add nothing."""
    if not structure.symmetric:
        raise ModelError("Second-order theory needs a virtual work that is symmetric.")
    moving = [b for b in structure.batches if b.definition.N.keys() & set(TRANSLATIONS)]
    moving = [batch for batch in moving if batch.cell.dimension and batch.definition.strains]
    without = [batch for batch in moving if not slopes_of(batch.definition)]
    reason = ""
    if without:
        name, definition = without[0].name(0), without[0].definition
        reason = f"{name} has no geometric stiffness. An element gets that from its prestress."
        if definition.only_bends:
            reason = f"{name} carries no axial force. Use fk.Frame."
        elif definition.bends and definition.cell.dimension == 2:
            reason = f"{name} does not feel forces in its plane."
        elif definition.dimension == 1:
            reason = f"{name} cannot tilt on a line. Give the nodes two coordinates."
    if not structure.bodies and not any(slopes_of(b.definition) for b in structure.batches):
        reason = reason or "it needs a Frame, a Bar, a plane element, a Solid or a rigid body."
        raise ModelError(f"order=2 would change nothing in this model: {reason}")
    if without:
        warn(f"A part of this solution is only of first order: {reason}")


def _warn_of_long_members(first: Equilibrium, solved: Swayed) -> None:
    for batch in solved.structure.batches:
        if batch.cell.dimension != 1 or not slopes_of(batch.definition):
            continue
        centre = batch.centre(ALL)
        for plane, (field, _, _) in BENDING.items():
            if not (beam := rigidity(batch.definition, plane)):
                continue
            N = SectionForce(solved, "N").at(centre)
            kh2 = (N * centre[LENGTH] ** 2 / centre.scalar(beam.bending))[:, 0]
            buckled = kh2 < -(np.pi**2)  # if its ends were pinned
            if (long := buckled | _misses_much(first, solved, batch, field, kh2)).any():
                row = int(np.argmax(long * abs(kh2)))
                pieces = max(2, int(np.ceil(2 * abs(kh2[row]) ** 0.5)))
                risk = ", and may hide that it buckles" if buckled[row] else ""
                warn(
                    f"{batch.name(row)} is too long for its axial force: one element misses a part "
                    f"of its second-order bending{risk}. Divide it into {pieces} elements."
                )
                return


def _misses_much(first: Equilibrium, solved: Swayed, batch: Batch, field: str, kh2: Array) -> Array:
    """With k² = N/EI, a cubic misses about (kh)²/30 of a member's sag from its chord."""
    places = np.linspace(0, 1, 5)[None]
    sample = batch.at(np.arange(len(batch)), places)
    linear, v = (Deflection(each, field).at(sample) for each in (first, solved))
    sag = abs(v - v[:, :1] * (1 - places) - v[:, -1:] * places).max(axis=1)
    missed = abs(kh2) / 30 * (sag - 1e-9 * solved.field_sizes(sample, field).max())  # less rounding
    # Near the buckling load what is missed grows as much as the first-order motion does.
    moved = [first.at_nodes(np.arange(len(first.structure.points)), n) for n in TRANSLATIONS]
    largest = max(abs(each).max() for each in (linear, *moved))
    return (missed > 0.02 * abs(v).max(axis=1)) | (missed > 0.05 * largest)
