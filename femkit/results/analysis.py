"""The analyses of a problem: its equations, its solution, its modes and its buckling."""

import contextlib
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from femkit.arithmetic.arithmetic import State
from femkit.arithmetic.elimination import Singular
from femkit.assembly import checks
from femkit.assembly.system import System
from femkit.errors import MechanismError, ModelError, ModelWarning, choose, listed
from femkit.problem.problem import Problem
from femkit.results.buckling import Buckling
from femkit.results.examples import example_values
from femkit.results.mechanism import explain
from femkit.results.modes import Modes
from femkit.results.motion import Motion
from femkit.results.solution import Solution
from femkit.solvers.exact import Exact
from femkit.solvers.floats import Floats


def system_of(problem: Problem, exact: bool | None = None) -> System:
    """Exact if symbols remain, unless `exact` says otherwise."""
    symbols = problem.symbols()
    if symbols and exact is not None and not exact:
        names = listed(sorted({symbol.name for symbol in symbols}))
        raise ModelError(
            f"This needs numbers, but the model holds {names}. Put them in with model.subs."
        )
    return System(problem, Exact(symbols) if symbols or exact else Floats())


def in_numbers(system: System) -> System:
    """The same system in floats, with example values for any symbols."""
    if isinstance(system.arithmetic, Floats):
        return system
    with warnings.catch_warnings(action="ignore", category=ModelWarning):  # given once already
        return System(system.problem.subs(example_values(system)), Floats())


def solve(problem: Problem, exact: bool | None = None) -> Solution:
    system = system_of(problem, exact)
    return Solution(system, equilibrium(system), lambda values: solve(problem.subs(values), exact))


def equilibrium(system: System) -> State:
    try:
        checks.loads(system)
    except MechanismError as error:  # give fk.draw the structure on which to show it
        with contextlib.suppress(ModelError):
            example = in_numbers(system)
            error._motion = Motion(example, np.zeros(len(example.numbering.slots)))
        raise
    if system.arithmetic.rounded:  # cos(1.0) as a fraction would turn a mechanism into a structure
        _refuse_if_example_moves(system)
    with _explained(system):
        slots = system.numbering.slots
        return system.arithmetic.solve(
            system.terms, system.loads[slots], system.reduction, lambda: system.load_sizes[slots]
        )


def modes(problem: Problem, count: Any, mass: str) -> Modes:
    lumped = choose(mass, ("consistent", "lumped"), "a kind of mass") == "lumped"
    system = system_of(problem, exact=False)
    with _explained(system):
        return Modes(system, _count(count), lumped)


def buckling(problem: Problem, count: Any) -> Buckling:
    system = system_of(problem, exact=False)
    return Buckling(system, equilibrium(system), _count(count))


@contextlib.contextmanager
def _explained(system: System) -> Iterator[None]:
    try:
        yield
    except Singular as singular:
        if isinstance(system.arithmetic, Floats):
            raise explain(system, singular.motion) from None
        _refuse_if_example_moves(system)
        raise MechanismError(
            "The model is a mechanism: it can move without straining any element."
        ) from None


def _refuse_if_example_moves(system: System) -> None:
    """What moves for all values of the symbols also moves for an example of them."""
    try:
        with warnings.catch_warnings(action="ignore", category=ModelWarning):
            equilibrium(in_numbers(system))
    except MechanismError as error:
        raise error from None
    except ModelError:
        pass  # only the example is at fault


def _count(count: Any) -> int:
    if not isinstance(count, int | np.integer) or count < 1:
        raise ModelError(f"The number of modes must be a whole number from 1 up, not {count!r}.")
    return int(count)
