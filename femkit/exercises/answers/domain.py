"""Where an answer must hold: the values that each symbol may take."""

import graphlib
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import sympy as sp

from femkit.errors import ModelError, listed
from femkit.exercises.answers.answer import Answer
from femkit.exercises.answers.estimating import Cloud, Estimate
from femkit.exercises.answers.evaluating import BELOW, Point, draw
from femkit.exercises.answers.reading import read
from femkit.symbolic.symbols import Unknown, Variation

End = Answer | float  # a formula, or plus or minus infinity
_EXAMPLE = 'as in ranges={"x": (0, L)}'
_DECADES = np.arange(-120, 121) / 5
_FRACTIONS = 1 / (1 + 10 ** (np.arange(90, -91, -1) / 10))  # from 0 to 1, and dense at both ends
_STRIDES = (1.618034, math.sqrt(2), math.sqrt(3), math.sqrt(7))  # each spreads one range evenly


@dataclass
class Domain:
    """A symbol is positive, unless it has a range or the key leaves its sign open."""

    ranges: dict[str, tuple[End, End]]  # each after the ranges that its ends depend on
    signs: dict[str, tuple[int, ...]] = field(default_factory=dict)

    def note_signs(self, value: Any) -> None:
        for symbol in value.free_symbols:
            if symbol.is_negative:
                self.signs[symbol.name] = (-1,)
            elif isinstance(symbol, Unknown | Variation) or _sign_matters(symbol, value):
                self.signs[symbol.name] = (-1, 1)

    def names(self, *formulas: Answer) -> list[str]:
        """The symbols of these formulas and of the ranges."""
        ends = [end for pair in self.ranges.values() for end in pair if isinstance(end, Answer)]
        return sorted(set(self.ranges).union(*(each.names for each in (*formulas, *ends))))

    def point(self, seed: int, decades: float) -> Point | None:
        """An arbitrary point. None if some range is empty there."""
        negative = [
            name
            for name, signs in sorted(self.signs.items())
            if signs[draw(f"{seed} sign {name}") % len(signs)] < 0
        ]
        point = Point(seed, decades, negative)
        for number, name in enumerate(self.ranges):
            values = point.floats(self.names())
            low, high = map(float, self.limits(name, values))
            if not low < high:
                return None
            fraction = 0.05 + 0.9 * (seed * _STRIDES[number % len(_STRIDES)] % 1)
            point = point.at({name: _inside(low, high, fraction, abs(values[name]))})
        return point

    def holds(self, point: Point) -> bool:
        values = point.floats(self.names())
        limits = {name: self.limits(name, values) for name in self.ranges}
        return all(low < values[name] < high for name, (low, high) in limits.items())

    def limits(self, name: str, values: Cloud) -> tuple[Any, Any]:
        if name in self.ranges:
            low, high = self.ranges[name]
            return _value(low, values), _value(high, values)
        signs, most = self.signs.get(name, (1,)), BELOW.get(name, math.inf)
        return -most if -1 in signs else 0.0, most if 1 in signs else 0.0

    def grid(self, start: Mapping[str, float], name: str) -> np.ndarray:
        """Rising values of one symbol, at every order of magnitude that it may have."""
        low, high = map(float, self.limits(name, start))
        if math.isfinite(high - low):
            return low + (high - low) * _FRACTIONS
        if math.isfinite(low):
            return np.unique(low + (start[name] - low) * 10**_DECADES)[1:]
        if math.isfinite(high):
            return np.unique(high - (high - start[name]) * 10**_DECADES)[:-1]
        sizes = abs(start[name]) * 10**_DECADES
        return np.concatenate([-sizes[::-1], sizes])

    def along(self, start: Mapping[str, float], name: str, places: Any) -> dict[str, Any]:
        """Move one symbol. Where that moves a range, its symbol keeps its place within it."""
        values: dict[str, Any] = {**start, name: places}
        for other in self.ranges:
            if other != name:
                values[other] = self.carried(other, start, values)
        return values

    def carried(self, name: str, old: Mapping[str, float], new: Cloud) -> Any:
        """A symbol's place among the `old` values, in the range that it has among the `new`."""
        (old_low, old_high), (low, high) = self.limits(name, old), self.limits(name, new)
        if math.isfinite(old_high - old_low):
            value = low + (old[name] - old_low) / (old_high - old_low) * (high - low)
        elif math.isfinite(old_low):
            value = old[name] + (low - old_low)
        elif math.isfinite(old_high):
            value = old[name] + (high - old_high)
        else:
            value = old[name]
        return np.where(low < high, value, math.nan)

    def moved(self, start: Point, name: str, place: float) -> Point:
        values = self.along(start.floats([name, *self.names()]), name, place)
        return start.at({each: float(values[each]) for each in (name, *self.ranges)})

    def near_the_ends(self, start: Point, fraction: float) -> Iterator[Point]:
        """This fraction of the way from each end of a range to a point. Below 0 is outside."""
        for name in self.ranges:
            values = start.floats(self.names())
            for end in filter(math.isfinite, map(float, self.limits(name, values))):
                yield self.moved(start, name, end + fraction * (values[name] - end))


def checked_ranges(ranges: Any) -> dict[str, tuple[Any, Any]]:
    """The author's ranges by name, with their ends as sympy expressions."""
    if not isinstance(ranges, Mapping):
        raise ModelError(f"ranges must be a dict, {_EXAMPLE}, not {ranges!r}.")
    checked = {}
    for name, ends in ranges.items():
        try:
            low, high = (sp.sympify(end, strict=True) for end in ends)
        except (TypeError, ValueError):
            low = high = None
        if not isinstance(name, str | sp.Symbol) or not isinstance(ends, tuple | list):
            low = None
        if not isinstance(low, sp.Expr) or not isinstance(high, sp.Expr):
            raise ModelError(
                f"The range of {name} must be two numbers or formulas, {_EXAMPLE}, not {ends!r}."
            )
        if (high - low).is_extended_nonpositive:
            raise ModelError(f"The range of {name} is empty: {low} is not below {high}.")
        checked[str(name)] = low, high
    return checked


def domain_of(ranges: Any) -> Domain:
    ends = {} if ranges is None else checked_ranges(ranges)
    needs = {name: _names_in(pair) & set(ends) for name, pair in ends.items()}
    try:
        order = list(
            graphlib.TopologicalSorter({k: sorted(v) for k, v in needs.items()}).static_order()
        )
    except graphlib.CycleError as error:
        circle = listed(sorted(set(error.args[1])))
        raise ModelError(f"The ranges of {circle} are given in a circle. Fix one end.") from None
    return Domain({name: (_end(name, ends[name][0]), _end(name, ends[name][1])) for name in order})


def _names_in(ends: Iterable[Any]) -> set[str]:
    return {symbol.name for end in ends for symbol in end.free_symbols}


def _end(name: str, end: Any) -> End:
    if end in (sp.oo, -sp.oo):
        return float(end)
    formula = read(end)
    if formula.form != "formula":
        raise ModelError(f"{end} cannot be an end of the range of {name}.")
    return formula


def _value(end: End, values: Cloud) -> Any:
    if isinstance(end, float):
        return end
    return Estimate(end, values).values[end.entries[0]]


def _inside(low: float, high: float, fraction: float, size: float) -> float:
    if math.isfinite(high - low):
        return low + fraction * (high - low)
    if math.isfinite(low):
        return low + size * (abs(low) or 1)
    if math.isfinite(high):
        return high - size * (abs(high) or 1)
    return math.copysign(size, fraction - 0.5)


def _sign_matters(symbol: Any, value: Any) -> bool:
    """Whether the author left the sign open on purpose: in |x|, or with a piece for x < 0."""
    if symbol.is_nonnegative:
        return False
    if any(each.has(symbol) for each in value.atoms(sp.Abs, sp.sign)):
        return True
    positive = {symbol: sp.Dummy(positive=True)}
    for each in value.atoms(sp.Piecewise, sp.Min, sp.Max):
        if each.has(symbol) and isinstance(each, sp.Piecewise):
            conditions = [condition.xreplace(positive) for _, condition in each.args]
            if sp.true in conditions[:-1] or sp.false in conditions:
                return not any(condition.has(sp.Eq, sp.Ne) for _, condition in each.args)
        elif each.has(symbol) and not isinstance(each.xreplace(positive), each.func):
            return True
    # A step at 0 itself is only the start of a beam, as in Macaulay's brackets.
    steps = [each.args[0] for each in value.atoms(sp.Heaviside)]
    steps += [each.args[0] - each.args[1] for each in value.atoms(sp.SingularityFunction)]
    return any(
        step.has(symbol) and step.xreplace(positive).is_positive and step.subs(symbol, 0) != 0
        for step in steps
    )
