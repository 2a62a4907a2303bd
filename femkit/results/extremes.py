"""The greatest and the least value of a quantity along a member."""

from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array
from femkit.assembly.batch import Batch
from femkit.assembly.structure import Structure
from femkit.elements.element import is_one
from femkit.errors import ModelError
from femkit.results.curves import curves_in
from femkit.results.quantity import Quantity, pieces, plain
from femkit.results.turning import Undecided


class Extreme(NamedTuple):
    value: Any
    at: Any


def extreme(structure: Structure, elements: Any, quantity: Quantity, sign: int) -> Extreme:
    """The greatest value along each member or, with sign -1, the least."""
    found, search = {}, structure.arithmetic.limited("the search for an extreme", _extreme)
    for batch, rows, places, _ in structure.find(elements):
        if batch.cell.dimension != 1:
            raise ModelError(f"{batch.name(rows[0])} is no member, so it has no length to search.")
        for place, row in zip(places, rows[:, None], strict=True):
            try:
                found[place] = search(batch, row, quantity, sign)
            except Undecided:
                raise ModelError(
                    f"The extreme in {batch.name(row[0])} cannot be found for all values of the "
                    "symbols, since where it lies may depend on them. Put some in with "
                    "solution.subs."
                ) from None
    table = np.array([found[place] for place in sorted(found)])
    return Extreme(*(plain(column, is_one(elements)) for column in table.T))


def _extreme(batch: Batch, row: Array, quantity: Quantity, sign: int) -> tuple[Any, Any]:
    curves, stretches = curves_in(batch.arithmetic), pieces(batch, row, quantity)
    candidates: list[tuple[sp.Expr, sp.Expr]] = []
    for start, end, curve in stretches:
        places = [start, end, *curves.turning_points(curve, start, end)]
        candidates += [(curves.value_at(curve, place), place) for place in places]
    for value, place in candidates:
        if all(curves.sign(sign * (value - other)) in (0, 1) for other, _ in candidates):
            if curves.is_exceeded(sign * value, [(a, b, sign * f) for a, b, f in stretches]):
                break
            return curves.written(value), curves.written(place)
    raise Undecided
