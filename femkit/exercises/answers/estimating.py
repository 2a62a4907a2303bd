"""A formula in floats, at thousands of places at once: where does each part of it matter?

This only chooses sample points and tolerances. Answers are judged in `evaluating`.
"""

import functools
import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

import numpy as np
from scipy import special

from femkit.exercises.answers.answer import FUNCTIONS, Answer, Step, inputs_of
from femkit.exercises.answers.evaluating import Point

Cloud = Mapping[str, Any]  # for each name, its values at all the places, or one value for them all
Part = tuple[int, int]  # the position of a step, and the number of one of its inputs
_LARGEST_ARGUMENT = 30


def cloud_of(points: Sequence[Point], names: Iterable[str]) -> Cloud:
    return {name: np.array([float(each.value(name).real) for each in points]) for name in names}


class Estimate:
    """Where a formula has no real value, these are nan."""

    def __init__(self, formula: Answer, cloud: Cloud) -> None:
        self.formula = formula
        self.places = np.broadcast_shapes((1,), *map(np.shape, cloud.values()))
        self.values: list[Any] = []
        with np.errstate(all="ignore"):
            for step in formula.steps:
                value = cloud[step[1]] if step[0] == "symbol" else self._value(step)
                self.values.append(np.asarray(value, float))

    def entries(self) -> np.ndarray:
        """A row for each entry, and a column for each place."""
        return self._rows(self.values)

    def magnitudes(self, pieces: Literal["own", "earlier", "all"] = "own") -> np.ndarray:
        """How large each entry would be if its terms did not cancel.

        Rounding each coefficient by a small share moves the entry by that share of its magnitude.
        Other `pieces` than a place's own may count there too, as they do in Macaulay's brackets.
        """
        sizes: list[Any] = []
        varying = self.formula.varying
        with np.errstate(all="ignore"):
            for position, step in enumerate(self.formula.steps):
                if not varying[position]:  # a number, however it is written
                    sizes.append(np.abs(self.values[position]))
                elif pieces == "all" and step[0] == "heaviside":
                    sizes.append(1.0)
                elif pieces == "all" and step[0] in ("piecewise", "min", "max"):
                    branches = step[1::2] if step[0] == "piecewise" else step[1:]
                    sizes.append(sum(_finite(sizes[each]) for each in branches))
                elif pieces == "earlier" and step[0] == "piecewise":
                    largest = itertools.accumulate(
                        (_finite(sizes[i]) for i in step[1::2]), np.maximum
                    )
                    pairs = zip(largest, (self.values[i] for i in step[2::2]), strict=True)
                    sizes.append(_piecewise(*itertools.chain(*pairs)))
                else:
                    sizes.append(self._magnitude(position, sizes))
        return self._rows(sizes)

    def shares(self, parts: Iterable[Part], floor: float = 0) -> dict[Part, np.ndarray]:
        """For each part, the largest share that it has of any entry's magnitude plus `floor`."""
        steps = self.formula.steps
        influence: list[Any] = [0.0] * len(steps)  # of a step's value, as such a share
        shares = dict.fromkeys(parts, np.zeros(0))
        with np.errstate(all="ignore"):
            for entry, magnitude in zip(self.formula.entries, self.magnitudes(), strict=True):
                influence[entry] = _finite(1 / (magnitude + floor))
            for position in reversed(range(len(steps))):
                for number, source in enumerate(inputs_of(steps[position])):
                    passed_on = _finite(influence[position] * self._slope(position, number))
                    influence[source] = np.maximum(influence[source], passed_on)
                    if (position, number) in shares:
                        size = np.abs(self.values[source])
                        if steps[position][0] in FUNCTIONS:
                            # Far below 1 sin(u) passes for u, and far above it exp(-u) for 0.
                            size = size * np.minimum(size, 1 / size)
                        share = _finite(passed_on * size)
                        shares[position, number] = np.broadcast_to(share, self.places)
        return shares

    def _rows(self, values: list[Any]) -> np.ndarray:
        rows = [np.broadcast_to(values[entry], self.places) for entry in self.formula.entries]
        return np.array(rows).reshape(len(rows), *self.places)

    def _value(self, step: Step) -> Any:
        try:
            if step[0] == "fraction":
                return step[1] / step[2]
            if step[0] == "decimal":
                return step[1]
            return _OPERATIONS[step[0]](*[self.values[each] for each in step[1:]])
        except (KeyError, TypeError, ValueError, OverflowError):  # complex, or badly formed
            return math.nan

    def _magnitude(self, position: int, sizes: list[Any]) -> Any:
        step, size = self.formula.steps[position], np.abs(self.values[position])
        inner = [sizes[each] for each in inputs_of(step)]
        if step[0] in ("add", "mul"):
            return _OPERATIONS[step[0]](*inner)
        if step[0] == "pow" and self.formula.steps[step[2]][0] == "fraction":
            base, power = self.values[step[1]], self.values[step[2]]
            return inner[0] ** power if power >= 1 else size * inner[0] / np.abs(base)
        if step[0] in FUNCTIONS:  # or exp(2000*x) would be allowed to be anything at all
            inner = [np.minimum(each, _LARGEST_ARGUMENT) for each in inner]
        moved = sum(_finite(self._slope(position, i) * each) for i, each in enumerate(inner))
        return np.maximum(size, moved)

    def _slope(self, position: int, number: int) -> Any:
        """How fast a step changes with one of its inputs, without regard to sign."""
        step = self.formula.steps[position]
        if step[0] == "add":
            return 1.0
        inputs = [self.values[each] for each in step[1:]]
        if step[0] == "mul":
            return np.abs(math.prod(inputs[:number] + inputs[number + 1 :]))
        if step[0] == "piecewise" and number % 2:
            return 0.0
        nudge = np.where(inputs[number] == 0, 1e-100, 1e-7 * inputs[number])
        inputs[number] = inputs[number] + nudge
        change = _OPERATIONS.get(step[0], lambda *_: math.nan)(*inputs) - self.values[position]
        return np.abs(change / nudge)


def _finite(values: Any) -> Any:
    return np.where(np.isfinite(values), values, 0.0)


def _piecewise(*pieces: Any) -> Any:
    result: Any = math.nan
    for value, holds in reversed(list(zip(pieces[::2], pieces[1::2], strict=True))):
        result = np.where(holds > 0.5, value, result)
    return result


_OPERATIONS: dict[str, Any] = {
    name: getattr(np, name)
    for name in ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "abs", "sign", "floor")
} | {
    "add": lambda *terms: sum(terms),
    "mul": lambda *factors: math.prod(factors),
    "pow": np.power,
    "pi": lambda: math.pi,
    "e": lambda: math.e,
    "cot": lambda value: 1 / np.tan(value),
    "sec": lambda value: 1 / np.cos(value),
    "csc": lambda value: 1 / np.sin(value),
    "coth": lambda value: 1 / np.tanh(value),
    "sech": lambda value: 1 / np.cosh(value),
    "csch": lambda value: 1 / np.sinh(value),
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "atan2": np.arctan2,
    "asinh": np.arcsinh,
    "acosh": np.arccosh,
    "atanh": np.arctanh,
    "erf": special.erf,
    "gamma": special.gamma,
    "re": np.real,
    "im": np.imag,
    "ceiling": np.ceil,
    "min": lambda *values: functools.reduce(np.minimum, values),
    "max": lambda *values: functools.reduce(np.maximum, values),
    "heaviside": np.heaviside,
    "piecewise": _piecewise,
    "true": lambda: 1.0,
    "false": lambda: 0.0,
    "not": lambda value: value < 0.5,
    "and": lambda *values: math.prod(each > 0.5 for each in values),
    "or": lambda *values: sum(each > 0.5 for each in values) > 0,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "==": np.equal,
    "!=": np.not_equal,
}
