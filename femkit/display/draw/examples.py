"""The numbers for which a model in symbols is drawn.

Values of about 1 would make a load from f1 to f2 look uniform, so such symbols are set apart.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import sympy as sp

from femkit.analysis.numbers import example_values
from femkit.arithmetic.arrays import Array
from femkit.assembly.structure import Structure
from femkit.elements.element import values_of
from femkit.names import COORDINATES, xi
from femkit.problem.actions import EdgeLoad, ElementLoad
from femkit.symbolic.values import Linear, symbols_in, varies

Examples = dict[sp.Symbol, float]

_PLAIN = 0.4  # a variation that is plain to see, as a share of the peak


def examples_for(structure: Structure) -> Examples:
    """Example values with which each load or section that varies is seen to vary."""
    first = example_values(structure)
    varying = [_along(structure, value, nodes, first) for value, nodes in _varying(structure)]
    flat = [formula for formula, places in varying if _variation(formula, places, first) < _PLAIN]
    free = sorted(set().union(*map(symbols_in, flat)) - _placing(structure, flat), key=str)
    # The first of the best, so that f2 is the larger of f1 and f2.
    trials = [
        first | {symbol: first[symbol] * (1 + step * i) for i, symbol in enumerate(order)}
        for step in (1.5, 4)
        for order in (free, free[::-1])
    ]

    def plainness(trial: Examples) -> float:
        for each in varying:  # a section must not turn negative
            if _sampled(*each, first).min() > 0 >= _sampled(*each, trial).min():
                return -1
        return sum(min(_variation(*each, trial), _PLAIN) for each in varying)

    return max([first, *trials], key=plainness) if free else first


def _varying(structure: Structure) -> Iterator[tuple[Any, Array]]:
    """Each load or section that varies and holds symbols, with the nodes where it is."""
    problem = structure.problem
    found: list[tuple[Any, Any]] = [
        (value, load.elements)
        for load in problem.of_kind(ElementLoad)
        for value in load.values.values()
    ]
    for part in problem.parts:
        found += [(values_of(part.element).get(name), part.numbers) for name in ("A", "J")]
    for value, numbers in found:
        if varies(value) and symbols_in(value):
            own = [b.nodes[np.isin(b.numbers, numbers)].ravel() for b in structure.batches]
            yield value, np.concatenate(own)
    for edge in problem.of_kind(EdgeLoad):
        yield from ((v, edge.edges.ravel()) for v in edge.values.values() if varies(v))


def _along(
    structure: Structure, value: Any, nodes: Array, examples: Examples
) -> tuple[sp.Expr, list[Examples]]:
    """A value as a formula, and some places between its two outermost nodes."""
    given = sp.Matrix(structure.problem.nodes.points[np.unique(nodes)])
    points = sorted(np.array(given.subs(examples), dtype=float).tolist())
    start, end = (np.pad(point, (0, 3 - len(point))) for point in (points[0], points[-1]))
    places = [
        dict(zip((*COORDINATES, xi), [*(start + s * (end - start)), s], strict=True))
        for s in np.linspace(0.01, 0.99, 7)
    ]
    if isinstance(value, Linear):
        return value.start * (1 - xi) + value.end * xi, places
    return value, places


def _placing(structure: Structure, formulas: list[sp.Expr]) -> set[sp.Symbol]:
    """The symbols that say where something is, and must keep their values."""
    problem, switches = structure.problem, (sp.Rel, sp.Heaviside, sp.SingularityFunction)
    values = [problem.nodes.points, *structure.arithmetic.ordering.assumptions]
    values += [end for action in problem.actions for end in action.span]
    values += [switch for formula in formulas for switch in formula.atoms(*switches)]
    return set().union(*map(symbols_in, values))


def _sampled(formula: sp.Expr, places: list[Examples], examples: Examples) -> Array:
    numeric = formula.subs(examples)
    values = [numeric.subs(place).evalf() for place in places]
    return np.array([float(value) if value.is_real else 0 for value in values])


def _variation(formula: sp.Expr, places: list[Examples], examples: Examples) -> float:
    values = _sampled(formula, places, examples)
    return float(np.ptp(values) / (np.abs(values).max() or 1))
