"""Heat and motion in time: C ȧ + K a = F(t), and M ä + C ȧ + K a = F(t)."""

from collections.abc import Iterator, Mapping
from functools import cache, partial
from typing import Any

import numpy as np

from femkit.analysis import time_settings as settings
from femkit.analysis.initial import free_values, stated
from femkit.analysis.numbers import refuse_nonlinear, structure_of
from femkit.analysis.slips import slips_told
from femkit.arithmetic.arrays import Array
from femkit.assembly.dynamic import Dynamic
from femkit.assembly.forcing import Forcing
from femkit.assembly.loads import Loads, refuse_unresisted, unresisted
from femkit.assembly.structure import Structure
from femkit.errors import MechanismError, ModelError, listed, quietly, warn
from femkit.names import time
from femkit.problem import timing
from femkit.problem.problem import Problem
from femkit.progress import counted
from femkit.results.displaced import Displaced
from femkit.results.history import History, Method, Moment, Run, velocity_of
from femkit.solvers import memory
from femkit.solvers.elimination import Singular
from femkit.solvers.factors import one_thread
from femkit.solvers.products import energy
from femkit.solvers.time_steps import newmark, theta_method


def transient(
    problem: Problem, until: Any, dt: Any, initial: Any, velocity: Any,
    method: Method, damping: tuple[float, float], lumped: bool,
) -> History:  # fmt: skip
    until, dt, steps = settings.count_steps(until, dt)
    structure = _structure_in_numbers(problem)
    refuse_nonlinear(structure, "model.transient")
    heat = _is_heat(structure)
    settings.refuse_others(heat, method, damping, velocity)
    _check_memory(structure, problem, steps, heat)
    if isinstance(initial, Moment) and velocity is None and not heat:
        velocity = initial  # the run goes on from there
    if isinstance(velocity, Moment):
        velocity = velocity_of(velocity)
    start = {"initial": stated(structure, initial, "initial")}
    if not heat:
        start["velocity"] = stated(structure, velocity, "velocity")

    with slips_told(Loads(structure)), one_thread():
        forcing = Forcing(structure, problem, settings.times_of(until, dt, steps))
        equations = _with_free_masses(Dynamic(forcing, heat, lumped, damping), start)
        _check_masses(equations)
        forcing.warn_of_missed_loads()
        settings.warn_if_unstable(equations, method, dt)
        values, unsettled = _start(equations, start)
        stepped = _march(equations, method, dt, values)
        _warn_of_rounding(equations, stepped[0])
    stable_step = cache(partial(settings.stable_step, equations, method))
    bent = not isinstance(initial, Mapping | None)
    return History(Run(equations, method, stepped, equations.known(unsettled), stable_step, bent))


def _start(equations: Dynamic, start: dict[str, Array]) -> tuple[list[Array], Array]:
    """a, with ȧ and ä in motion. Also how far the massless unknowns were from equilibrium."""
    forcing, pencil = equations.forcing, equations.pencil
    free = equations.structure.numbering.slots[equations.structure.supports.free]
    given = []
    for what, wanted in start.items():
        weights = forcing.rates[0] if what == "velocity" else forcing.weights[0]
        a = free_values(equations, wanted, weights @ forcing.known, what)
        given.append(a - weights @ equations.prescribed[:, free])
    values = [pencil.settled(each) for each in given]
    for what, before, after in zip(start, given, values, strict=True):
        creeps = what == "initial" and equations.damping[1]
        if np.nan_to_num(start[what][free]).any() and not creeps:
            _warn_if_lost(what, before, after, equations.heat)
    if not equations.heat:  # the first acceleration comes from equilibrium
        (F,), (a, v) = equations.loads(range(1)), values
        values.append(pencil.solve_mass(F - equations.C @ v - equations.K @ a))
    return values, given[0] - values[0]


def _warn_if_lost(what: str, given: Array, settled: Array, heat: bool) -> None:
    if abs(settled).max() < 1e-12 * abs(given).max():
        stored = "heat capacity" if heat else "mass"
        warn(
            f"{what} has no effect, because it is given only where there is no {stored}. Such "
            f"unknowns follow the others at once. Give it at a node that has {stored}."
        )


def _march(equations: Dynamic, method: Method, dt: float, start: list[Array]) -> list[Array]:
    """A table for each of `start`, with a row for each time."""
    times, steps = equations.forcing.times, len(equations.forcing.times) - 1
    tables = [np.empty((steps + 1, len(each))) for each in start]
    for table, values in zip(tables, start, strict=True):
        table[0] = values

    def states() -> Iterator[list[Array]]:
        last = times[-1] - times[-2]
        even = steps if abs(last - dt) <= 1e-6 * dt else steps - 1
        yield from _steps(equations, method, range(even + 1), dt, start)
        if even < steps:  # a shorter step ends the run
            before = [table[even] for table in tables]
            yield from _steps(equations, method, range(even, steps + 1), last, before)

    with np.errstate(all="ignore"):  # an unstable run has had its warning
        for step, state in zip(counted(range(1, steps + 1), "Time"), states(), strict=False):
            for table, values in zip(tables, state, strict=True):
                table[step] = values
    return tables


def _steps(
    equations: Dynamic, method: Method, steps: range, dt: float, start: list[Array]
) -> Iterator[Any]:
    M, K, loads = equations.M, equations.K, equations.loads(steps)
    factorise = equations.pencil.factorise
    if equations.heat:
        return ([a] for a in theta_method(M, K, loads, start[0], dt, method.theta, factorise))
    a, v, acceleration = start
    beta, gamma = method.beta, method.gamma
    return newmark(M, equations.C, K, loads, a, v, acceleration, dt, beta, gamma, factorise)


def _structure_in_numbers(problem: Problem) -> Structure:
    if names := sorted({symbol.name for symbol in problem.symbols() - {time}}):
        hint = " Time itself is fk.time." if {"t", "time"} & {*names} else ""
        raise ModelError(
            f"Steps in time need numbers, but the model holds {listed(names)}. "
            f"Put them in with model.subs.{hint}"
        )
    return structure_of(timing.steady(problem), exact=False)


def _is_heat(structure: Structure) -> bool:
    names = {column.name for batch in structure.batches for column in batch.definition.columns}
    if "T" in names and len(names) > 1:
        raise ModelError(
            "This model has both heat and motion, which take different steps in time. Follow the "
            "heat in a model of its own. For the stresses at one time, give history[i] to "
            "model.temperature_change of the structure."
        )
    return "T" in names


def _check_memory(structure: Structure, problem: Problem, steps: int, heat: bool) -> None:
    factors, unknowns = timing.factors_of(problem), len(structure.supports.free)
    numbers = (1 if heat else 3) * unknowns + 8 * len(factors)
    if timing.REST in factors:
        numbers += 8 * structure.numbering.size
    memory.require(
        memory.FLOAT * numbers * (steps + 1),
        what=f"A history of {steps:,} steps and {unknowns:,} unknowns",
        advice="Take a larger dt or a coarser mesh, or run in parts with initial=history[-1].",
    )


def _with_free_masses(equations: Dynamic, start: dict[str, Array]) -> Dynamic:
    """Where nothing is stiff there is no unknown. But a mass there moves if it is set going."""
    forcing, structure = equations.forcing, equations.structure
    pushes = (abs(forcing.weights).max(axis=0)[:, None] * abs(forcing.loads)).max(axis=0)
    shaken = forcing.known[1:].any(axis=0)
    # A consistent mass ties the two ends of a bar together, also across it.
    drags = abs(equations.whole_M) @ (shaken + abs(equations.T).sum(axis=1) > 0)
    slots = [
        unresisted(structure, np.nan_to_num(each)) for each in [pushes, drags, *start.values()]
    ]
    if structure.bodies:  # a support that moves takes its whole body along
        slots.append(np.flatnonzero(shaken & (structure.numbering.dof < 0)))
    if not (names := {structure.numbering.unknown(slot).name for slot in np.concatenate(slots)}):
        return equations
    with quietly():
        structure = Structure(structure.problem, structure.arithmetic, unbound=names)
        refuse_unresisted(structure, pushes)
        forcing = Forcing(structure, forcing.problem, forcing.times)
    return Dynamic(forcing, equations.heat, equations.lumped, equations.damping)


def _check_masses(equations: Dynamic) -> None:
    structure = equations.structure
    if not equations.whole_M.count_nonzero():
        raise ModelError(
            "The model has no heat capacity. Give its elements a density rho and a specific heat c."
            if equations.heat
            else "The model has no mass. Give its elements a density rho, or add a PointMass."
        )
    try:
        _ = equations.pencil  # making it finds any mechanism among the parts without mass
    except Singular as singular:
        if singular.motion is None:
            raise ModelError("The parts without mass are a mechanism, or nearly one.") from None
        u = (equations.T @ singular.motion)[structure.numbering.slots]
        slots = structure.numbering.slots[abs(u) > 1e-9 * abs(u).max()]
        moving = [structure.numbering.unknown(slot) for slot in slots]
        stored = "heat capacity" if equations.heat else "mass"
        raise MechanismError(
            f"Nothing resists a change of {listed([str(each) for each in moving], 6)}: it strains "
            f"no element, and no {stored} takes part. Add a support there, or some {stored}.",
            [each.pair for each in moving],
            Displaced(structure, u),
        ) from None


def _warn_of_rounding(equations: Dynamic, table: Array) -> None:
    """K a is a small difference of large terms where elements are very short or very stiff."""
    largest = max(table[::-1][:: 1 + len(table) // 20], key=lambda row: abs(row).max(initial=0))
    if (doubt := max(_doubt(equations, largest), _doubt(equations, table[-1]))) > 1e-3:
        warn(
            f"Rounding leaves only about {max(0, int(-np.log10(doubt)))} digits of this history to "
            "be trusted. Use fewer elements along a member, model.rigid for a very stiff part, "
            "or a shorter run."
        )


def _doubt(equations: Dynamic, a: Array) -> float:
    """The rounding in aᵀK a, as a share of the energy of that shape."""
    if not 0 < (size := abs(a).max(initial=0)) < np.inf:
        return 0
    a, until = a / size, equations.forcing.times[-1]
    inertia = a @ (equations.M @ a) / (until if equations.heat else until**2)
    noise = 1e-16 * abs(equations.K.diagonal()) @ a**2
    return float(noise / (abs(energy(equations.B, equations.D, a)) + inertia))
