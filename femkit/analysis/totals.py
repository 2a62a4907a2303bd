"""sympy's integral of a load can be wrong, as it is for atan(tan x). So floats check it."""

import numpy as np
import sympy as sp

from femkit.analysis.numbers import example_values, in_numbers
from femkit.assembly.loads import Loads
from femkit.assembly.structure import Structure
from femkit.cells.formulas import IN_FLOATS, piecewise_degree
from femkit.errors import ModelError, quietly, warn
from femkit.problem.actions import Convection


def loads_of(structure: Structure) -> Loads:
    """Its loads, with a warning if an exact integral among them cannot be trusted."""
    loads = Loads(structure)
    if structure.arithmetic.exact and _left_to_sympy(loads):
        try:
            agree = structure.arithmetic.limited("checking the loads", _agree)(loads)
        except ModelError:
            if not structure.problem.symbols():
                raise
            return loads  # only the example values may be at fault
        if not agree:
            warn(
                "sympy's integral of a load has another value than floats find for it, so do not "
                f"trust this result. Use a simpler formula, or {IN_FLOATS}"
            )
    return loads


def _left_to_sympy(loads: Loads) -> bool:
    """Whether some load is no polynomial, and its symbols may take any example value."""
    problem, batches = loads.structure.problem, loads.structure.batches
    formulas = [each.profile.formula for each in loads.applied]
    formulas += [each.profile.formula for each in loads.heated]
    formulas += [profile.formula for batch in batches for profile in batch.varying.values()]
    formulas += [entry for batch in batches for entry in batch.definition.local_load]
    formulas += [value for film in problem.of_kind(Convection) for value in film.values.values()]
    if all(piecewise_degree(each) is not None for each in formulas if isinstance(each, sp.Expr)):
        return False
    return not any(each.is_integer or each.is_nonpositive for each in problem.symbols())


def _agree(loads: Loads) -> bool:
    structure = loads.structure
    values = example_values(structure)
    with quietly():
        floats = Loads(in_numbers(structure, values))
    by_name, exact = {symbol.name: value for symbol, value in values.items()}, []
    for each in structure.arithmetic.array(loads.total):
        formula = each.expression()
        example = {symbol: by_name[symbol.name] for symbol in formula.free_symbols}
        exact.append(complex(formula.evalf(8, subs=example)))
    allowed = 1e-4 * floats.sizes + 1e-6 * floats.sizes.max()
    return bool((abs(np.array(exact) - floats.total) <= allowed).all())
