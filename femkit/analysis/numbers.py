"""Choosing between exact numbers and floats, and example numbers for a problem's symbols."""

import numpy as np
import sympy as sp

from femkit.arithmetic import Arithmetic
from femkit.arithmetic.arrays import Array
from femkit.arithmetic.exact import Exact
from femkit.arithmetic.floats import Floats
from femkit.arithmetic.ordering import examples
from femkit.assembly.structure import Structure
from femkit.elements.element import values_of
from femkit.errors import ModelError, flag, listed, quietly
from femkit.names import time
from femkit.problem.problem import Problem
from femkit.problem.timing import refuse_time_elsewhere
from femkit.symbolic.values import substituted, symbols_in

# Example values. With lengths of about 1, they give slender members and a possible nu.
_TYPICAL = {"nu": 0.3, "I": 1e-3, "Iy": 1e-3, "Iz": 1e-3, "J": 1e-3}


def structure_of(problem: Problem, exact: bool | None = None, timed: bool = False) -> Structure:
    """Choose the kind of number, and prepare the elements, the unknowns and the supports."""
    arithmetic = arithmetic_for(problem, exact, timed)
    structure = arithmetic.limited("preparing the elements", Structure)(problem, arithmetic)
    for batch in structure.batches:
        definition = batch.definition
        if definition.from_law and not definition.symmetric and not definition.nonlinear:
            raise ModelError(
                f"{definition.name}.law must be symmetric. If it is meant not to be, state "
                "the element by its virtual_work."
            )
    return structure


def refuse_nonlinear(structure: Structure, what: str) -> None:
    """`what` is a call that needs a linear model, such as "model.modes"."""
    if structure.nonlinear:
        raise ModelError(
            f"{what} needs a linear model, but {structure.nonlinear[0].name(0)} is nonlinear: its "
            "stiffness changes with the solution. Put a linear element in its place, or keep it "
            "and use model.solve() or model.follow."
        )


def refuse_exact(structure: Structure, what: str = "") -> None:
    """`what` is a call that takes Newton's method, if that is not a nonlinear model's solve."""
    if structure.arithmetic.exact:
        what = what or f"{structure.nonlinear[0].name(0)} is nonlinear, so solving it"
        names = listed(sorted({symbol.name for symbol in structure.problem.symbols()}))
        way_out = f"Put in numbers for {names} with model.subs" if names else "Leave out exact=True"
        raise ModelError(f"{what} takes Newton's method, which works only in floats. {way_out}.")


def arithmetic_for(problem: Problem, exact: bool | None = None, timed: bool = False) -> Arithmetic:
    """Exact if symbols remain or `exact` asks for it. fk.time may remain only if `timed`."""
    symbols = problem.symbols()
    if time in symbols:
        refuse_time_elsewhere(problem)
    if time in symbols and not timed:
        raise ModelError(
            "This model holds fk.time, but this analysis is static. Follow it in time with "
            "model.transient(until, dt), or take one instant, as in model.subs({fk.time: 2})."
        )
    if exact is not None and not flag(exact, "exact") and symbols:
        names = listed(sorted({symbol.name for symbol in symbols}))
        raise ModelError(
            f"This needs numbers, but the model holds {names}. Put them in with model.subs."
        )
    return Exact(symbols) if symbols or exact else Floats()


def in_numbers(structure: Structure, values: dict[sp.Symbol, float] | None = None) -> Structure:
    """The same structure in floats, batch for batch, with example values for any symbols."""
    if not structure.arithmetic.exact:
        return structure
    values = example_values(structure) if values is None else values
    with quietly():
        return Structure(structure.problem.subs(values), Floats())


def example_points(structure: Structure) -> Array | None:
    """The nodes' coordinates in floats, if example values can be found for their symbols."""
    points = structure.problem.nodes.points
    if points.dtype != object:
        return points
    try:
        values = {s.name: value for s, value in example_values(structure).items()}
        return substituted(points, values).astype(float)
    except (ModelError, TypeError):
        return None


def example_values(structure: Structure) -> dict[sp.Symbol, float]:
    """Values of about 1, no two alike, that meet the assumptions made in assembling."""
    problem = structure.problem
    symbols = {symbol.name: symbol for symbol in sorted(problem.symbols(), key=str)}
    random = np.random.default_rng(3)
    values = {name: random.uniform(0.9, 1.1) for name in symbols}
    lengths = symbols_in(problem.nodes.points)
    for properties in (values_of(part.element) for part in problem.parts):
        sizes = lengths | symbols_in(properties.get("A"))
        for name in _TYPICAL.keys() & properties:
            if name == "nu" or properties.get("A") is not None:
                values |= {s.name: _TYPICAL[name] for s in symbols_in(properties[name]) - sizes}
    claims = [each.gts - each.lts for each in structure.arithmetic.ordering.assumptions]
    if lengths:  # a coordinate such as √(L² - H²) must be real
        powers = sp.Tuple(*problem.nodes.points.flat).atoms(sp.Pow)
        roots = {p.base for p in powers if not (p.exp.is_integer or p.base.is_nonnegative)}
        claims += sorted(roots, key=str)
    if claims:
        involved = set().union(*(claim.free_symbols for claim in claims))
        found = examples(claims + [each for each in involved if each.is_positive])
        if found is None:
            raise ModelError("No example values fit this model's positions. Put some in with subs.")
        values |= {symbol.name: value for symbol, value in found.items()}
    # If two were equal, batches that differ only in a symbol would merge.
    return {s: values[s.name] * (1 + 1e-9 * i) for i, s in enumerate(symbols.values())}
