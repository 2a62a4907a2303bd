"""Reading a quantity in elements: at a place, as a formula in x, or at its extreme."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array
from femkit.assembly.batch import Batch, Sample
from femkit.assembly.structure import Structure
from femkit.elements.element import is_one
from femkit.errors import ModelError, choose
from femkit.names import x
from femkit.results.curves import curves_in
from femkit.results.displaced import Displaced
from femkit.results.locating import locate
from femkit.symbolic.symbols import formula


class Piece(NamedTuple):
    start: sp.Expr
    end: sp.Expr
    curve: sp.Expr  # in x


class Quantity(ABC):
    """Something that has a value at each point of an element, such as a moment or a stress."""

    side = "right"  # which value to take at a jump

    @abstractmethod
    def at(self, sample: Sample) -> Array:
        """The values at the points of a sample."""

    def constant(self, batch: Batch, rows: Array) -> bool:
        """Whether it is known not to vary along these elements."""
        return False

    def cuts(self, batch: Batch, row: Array) -> list[Any]:
        """The fractions of one member at which it may jump or kink."""
        return batch.cuts(row)


class Approximation(Quantity):
    def __init__(self, displaced: Displaced, field: str | None):
        self.displaced, self.field = displaced, field

    def at(self, sample: Sample) -> Array:
        batch, fields = sample.batch, sample.batch.definition.N
        if not batch.cell.dimension or not fields:
            raise ModelError(f"{sample.name} has nothing between its nodes to approximate.")
        usual = "uy" if "rz" in fields else next(iter(fields))
        name = choose(self.field or usual, fields, f"a field of {batch.definition.name}")
        return self.displaced.field(sample, name)


def plain(values: Array, one: bool) -> Any:
    """One value as a Python number or a formula, and several as a flat array."""
    return values.ravel().tolist()[0] if one else values.ravel()


def measure(structure: Structure, elements: Any, quantity: Quantity, at: Any) -> Any:
    """`at` is None for the centre, a distance or a formula in a member, or else a point."""
    found, arithmetic = structure.find(elements), structure.arithmetic
    several, one = isinstance(at, list | tuple | np.ndarray), is_one(elements)
    cells = [(batch, rows) for batch, rows, _, _ in found if batch.cell.dimension > 1]
    if at is x and cells:
        raise ModelError(
            f"{cells[0][0].name(cells[0][1][0])} is no member, so nothing runs along it. Read it "
            "at a point, with solution.stress or solution.at."
        )
    if at is not None and cells:
        return plain(arithmetic.result(quantity.at(locate(cells, at, one))), one=True)
    count = sum(len(each.rows) for each in found)
    if several and not one and len(at) != count:
        raise ModelError(f"at has {len(at)} positions, for {count} elements.")
    if not several and at is not None:
        at = formula(at, "at")
        at = at.xreplace({symbol: x for symbol in at.free_symbols if symbol.name == "x"})
    values, formula_at = [], arithmetic.limited("finding this formula", _formula_at)
    for batch, rows, places, _ in found:
        if at is None or not batch.cell.dimension or (at is x and quantity.constant(batch, rows)):
            values.append(arithmetic.result(quantity.at(batch.centre(rows))))
        elif not several and at.free_symbols:
            values.append(np.array([formula_at(batch, r, quantity, at) for r in rows[:, None]]))
        else:
            given = arithmetic.array([formula(each, "at") for each in at] if several else [at])
            distances = given[places, None] if several and not one else given[None]
            sample = batch.at(rows, batch.member.fractions(rows, distances, "at"))
            values.append(arithmetic.result(quantity.at(sample)))
    joined = np.concatenate([each.ravel() for each in values])
    if one:
        return plain(np.resize(joined, len(at)) if several else joined, one=not several)
    return joined[np.argsort(np.concatenate([each.places for each in found]), kind="stable")]


def pieces(batch: Batch, row: Array, quantity: Quantity) -> list[Piece]:
    """The quantity along one member, as a formula for each stretch where it is smooth."""
    arithmetic, length = batch.arithmetic, batch.member.length[row[0], 0]
    cuts: list[Any] = []
    for cut in quantity.cuts(batch, row):
        if not any(arithmetic.negligible(np.array([cut - other]), 1)[0] for other in cuts):
            behind = [arithmetic.sign(np.array([(cut - other) * length]))[0] > 0 for other in cuts]
            cuts.insert(sum(behind), cut)
    distances = np.array(cuts) * length

    def function(places: Array) -> Array:
        values = quantity.at(batch.at(row, places[None] / length))
        return np.broadcast_to(values, (1, len(places)))[0]

    ends = [sp.sympify(each) for each in arithmetic.result(distances).tolist()]
    found: list[Piece] = []
    curves = curves_in(arithmetic).formulas(function, distances)
    for start, end, curve in zip(ends, ends[1:], curves, strict=False):
        if found and found[-1].curve == curve:
            start = found.pop().start
        found.append(Piece(start, end, curve))
    return found


def _formula_at(batch: Batch, row: Array, quantity: Quantity, at: sp.Expr) -> Any:
    """The value at a symbolic place. It is a Piecewise if that may lie in several stretches."""
    arithmetic, found, branches = batch.arithmetic, pieces(batch, row, quantity), []
    if at != x and -1 in (arithmetic.known_sign(at), arithmetic.known_sign(found[-1].end - at)):
        raise ModelError(
            f"at is {at}, which lies outside {batch.name(row[0])}: its length is {found[-1].end}."
        )
    for _, end, curve in found:
        value = curves_in(arithmetic).put_in(curve, at)
        order = None if at.has(x) else arithmetic.known_sign(end - at)
        if end is found[-1].end or order == 1 or (order == 0 and quantity.side == "left"):
            break
        if order is None:
            branches.append((value, at < end if quantity.side == "right" else at <= end))
    return sp.Piecewise(*branches, (value, True)) if branches else value
