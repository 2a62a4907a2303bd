"""Frequencies, critical loads and their shapes as formulas."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import sympy as sp

from femkit.analysis.mechanism import explained
from femkit.analysis.numbers import example_values
from femkit.arithmetic.arrays import Array
from femkit.arithmetic.exact import Exact
from femkit.arithmetic.guard import guarded
from femkit.assembly.equations import Term, expand, reduce
from femkit.assembly.sparse import NEGATIVE
from femkit.assembly.structure import Structure
from femkit.errors import ModelError
from femkit.names import TRANSLATIONS
from femkit.results.assembled import assembled
from femkit.results.displaced import Displaced
from femkit.solvers.characteristic import NoFormula, roots, vectors
from femkit.solvers.elimination import Singular, is_nonzero
from femkit.solvers.lowest import Ranking


class ExactModes(NamedTuple):
    roots: Array  # ω² or the load factors, as sympy's formulas
    shapes: Array  # a row of all the unknowns for each
    assumed: list[sp.Rel]


def exact_modes(
    structure: Structure, terms: Sequence[Term], count: int, vibrating: bool
) -> ExactModes:
    """`terms` are those of M, or of the geometric stiffness. There may be fewer than `count`."""
    try:
        return _solved(structure, terms, count, vibrating)
    except Singular:  # a part with no mass can move, and the static solve says which
        with explained(structure):
            raise
    except NoFormula as reason:
        what = "frequencies" if vibrating else "critical loads"
        remedy = "Put in numbers with model.subs" if structure.problem.symbols() else ""
        raise ModelError(
            f"The {what} of this model have no short formula: {reason}. "
            f"{remedy or 'Leave out exact=True'}, or use fewer elements."
        ) from None


@guarded("the eigenvalue problem")
def _solved(structure: Structure, terms: Sequence[Term], count: int, vibrating: bool) -> ExactModes:
    arithmetic, supports = structure.arithmetic, structure.supports
    assert isinstance(arithmetic, Exact)
    K, A = _reduced(structure, structure.stiffness_terms), _reduced(structure, terms)
    A = A if vibrating else -A
    every, ranking = roots(K, A), Ranking(arithmetic, example_values(structure))
    if vibrating:
        available = len(every.found) + sum(len(factor) - 1 for factor in every.unsolved)
        check_count(count, available, "modes of vibration")
    lowest = ranking.lowest(every, count)
    if vibrating and (len(lowest) < count or any(ranking.value(r) < 0 for r in every.found)):
        raise ModelError(NEGATIVE)
    points, shapes = _floats(structure.points, ranking.example), []
    for i, root in enumerate(lowest):
        if i and not is_nonzero(root - lowest[i - 1]):
            continue  # a repeated root gave all its vectors at once
        for vector in vectors(K, A, root):
            u = expand(vector, arithmetic.zeros(len(supports.known)), supports)
            lead = u[leading(structure, _floats(u, ranking.example), points)]
            shapes.append([ranking.without_gap(each / lead) for each in u])
    formulas = arithmetic.result(np.array(lowest, dtype=object))
    elastic = vibrating and all(batch.definition.from_law for batch in structure.batches)
    assumed = [each for each in ranking.assumed if not (elastic and each.lts == 0)]  # ω² ≥ 0
    return ExactModes(formulas, np.array(shapes[:count], dtype=object), assumed)


def _reduced(structure: Structure, terms: Sequence[Term]) -> Array:
    """The matrix of some terms, for the free unknowns."""
    arithmetic, size = structure.arithmetic, len(structure.numbering)
    K, _ = reduce(assembled(terms, size, arithmetic), arithmetic.zeros(size), structure.supports)
    return K


def check_count(count: int, available: int, what: str) -> None:
    if count > available:
        raise ModelError(f"This model has only {available} {what}, not {count}. Use more elements.")


def leading(structure: Structure, u: Array, points: Array) -> int:
    """The dof that becomes 1: the largest translation, or rotation if nothing else moves."""
    sizes, moves = np.abs(u), structure.numbering.named(TRANSLATIONS)
    if (sizes * moves).max() > 1e-9 * sizes.max() * np.ptp(points, axis=0).max():
        sizes = sizes * moves
    return int(np.argmax(sizes > (1 - 1e-6) * sizes.max()))  # the first of equals, on any machine


def mode_in_numbers(
    mode: Displaced, example: Structure, values: dict[sp.Symbol, float]
) -> Displaced:
    """The same mode on `example`, which is its structure with these values for the symbols."""
    if not mode.arithmetic.exact:
        return mode
    return Displaced(example, _floats(mode.at_slots(example.numbering.slots), values))


def _floats(numbers: Array, values: dict[sp.Symbol, float]) -> Array:
    floats = [complex(each.expression().evalf(20, subs=values)).real for each in numbers.flat]
    return np.reshape(floats, numbers.shape)
