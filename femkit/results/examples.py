"""Numbers that could stand for the symbols of a problem, to draw it or to see how it moves."""

import numpy as np
import sympy as sp

from femkit.arithmetic.ordering import examples
from femkit.assembly.system import System
from femkit.errors import ModelError
from femkit.symbolic.values import symbols_in

# Beside lengths of about 1, these make members slender and Poisson's ratio possible.
_TYPICAL = {"nu": 0.3, "I": 1e-3, "Iy": 1e-3, "Iz": 1e-3, "J": 1e-3}


def example_values(system: System) -> dict[sp.Symbol, float]:
    """Values of about 1, no two alike, that meet the assumptions made in assembling."""
    problem = system.problem
    symbols = {symbol.name: symbol for symbol in sorted(problem.symbols(), key=str)}
    values = dict(
        zip(symbols, np.random.default_rng(3).uniform(0.9, 1.1, len(symbols)), strict=True)
    )
    lengths = symbols_in(problem.nodes.points)
    for element in (part.element for part in problem.parts):
        for name in _TYPICAL.keys() & element.properties:
            if name == "nu" or getattr(element, "A", None) is not None:
                own = (
                    symbols_in(getattr(element, name))
                    - lengths
                    - symbols_in(getattr(element, "A", 0))
                )
                values |= {symbol.name: _TYPICAL[name] for symbol in own}
    claims = [each.gts - each.lts for each in system.arithmetic.ordering.assumptions]
    if claims:
        involved = set().union(*(claim.free_symbols for claim in claims))
        found = examples(claims + [each for each in involved if each.is_positive])
        if found is None:
            raise ModelError("No example values fit this model's positions. Put some in with subs.")
        values |= {symbol.name: value for symbol, value in found.items()}
    return {symbols[name]: float(value) for name, value in values.items() if name in symbols}
