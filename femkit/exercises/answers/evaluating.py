"""Evaluate a formula at a sample point, in ball arithmetic that knows its own rounding error.

Two formulas that agree to 90 digits at well-chosen points are the same formula. Unlike
simplifying their difference, this always ends, and soon.
"""

import functools
import hashlib
import math
import operator
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from flint import acb, arb, ctx

from femkit.exercises.answers.answer import FUNCTIONS, Answer, Step

UNDEFINED = arb("nan")
BELOW = {"nu": 0.5, "xi": 1.0}  # the names that have a physical limit
_LOCK = threading.RLock()


class Point(NamedTuple):
    """Gives every possible name a value of its own, the same on every machine."""

    seed: int
    decades: float  # the values lie within this many powers of ten of 1
    negative: Sequence[str] = ()
    fixed: Mapping[str, float] = {}  # except these, which were chosen for the key

    def value(self, name: str) -> acb:
        if name in self.fixed:
            return acb(self.fixed[name])
        # Released self-checks hold hashes of these values, so this text must never change.
        size = _size(f"{self.seed} False {name}", self.decades)
        if name in BELOW:
            size = size**3 / (1 + size**3) * BELOW[name]
        return acb(-size if name in self.negative else size)

    def floats(self, names: Iterable[str]) -> dict[str, float]:
        return {name: float(self.value(name).real) for name in names}

    def at(self, values: Mapping[str, Any]) -> "Point":
        """With these values, cut to ten digits so that no machine's last bit shows."""
        rounded = {name: float(f"{value:.10g}") for name, value in values.items()}
        return self._replace(fixed={**self.fixed, **rounded})

    def scaled(self, name: str, factor: float) -> "Point":
        return self.at({name: float(self.value(name).real) * factor})


def draw(text: str) -> int:
    """A 64-bit number that looks random but depends on the text alone."""
    digest = hashlib.sha256(text.encode("utf-8", "replace")).digest()
    return int.from_bytes(digest[:8], "big")


@contextmanager
def precisely() -> Iterator[None]:
    """Work with 300 digits. flint has one precision for all threads, hence the lock."""
    with _LOCK, ctx.workprec(1024):
        yield


def evaluate(formula: Answer, point: Point) -> list[arb]:
    """The entries at a point. One that is not a real, finite number is `UNDEFINED`."""
    values: list[acb] = []
    for step in formula.steps:
        try:
            values.append(acb(_apply(step, values, point)))
        except (TypeError, ValueError):  # the wrong number of arguments, or none that can be used
            values.append(acb(UNDEFINED))
    return [_settled(values[entry]) for entry in formula.entries]


def differ(these: Sequence[arb], those: Sequence[arb], rtol: float = 1e-12) -> bool:
    """Whether any value has changed. By default, a change that only rounding leaves is none."""
    return any(
        abs(this - that) > rtol * abs(this) or this.is_finite() != that.is_finite()
        for this, that in zip(these, those, strict=True)
    )


@functools.lru_cache(maxsize=4096)
def _size(text: str, decades: float) -> arb:
    return (arb(10) ** (decades * (arb(draw(text)) / 2**63 - 1))).mid()


def _apply(step: Step, values: list[acb], point: Point) -> Any:
    if step[0] == "symbol":
        return point.value(step[1])
    if step[0] == "fraction":
        return arb(step[1]) / step[2]
    if step[0] == "decimal":
        return step[1]
    result = _OPERATIONS[step[0]](*[values[each] for each in step[1:]])
    return result if abs(acb(result).mid()) < _HUGE else UNDEFINED


def _settled(value: acb) -> arb:
    real = value.real
    if not value.is_finite() or not value.imag.contains(0):
        return UNDEFINED
    if real.contains(0):
        return arb(0) if real.rad() < 1e-150 else UNDEFINED
    return real.mid() if real.rel_accuracy_bits() > 330 else UNDEFINED


def _piecewise(*pieces: acb) -> Any:
    chosen = (value for value, holds in zip(pieces[::2], pieces[1::2], strict=True) if holds == 1)
    return next(chosen, UNDEFINED)


def _sign(value: acb) -> int:
    if not value.is_finite():
        raise ValueError
    return (value.real > 0) - (value.real < 0)


def _relation(holds: Callable[[int, int], bool]) -> Callable[[acb, acb], int]:
    return lambda left, right: int(holds(_sign(left - right), 0))


_HUGE = arb(2) ** 20_000  # 9**9**9 is no answer, and its sine would take an age
_OPERATIONS: dict[str, Any] = {name: getattr(acb, name) for name in FUNCTIONS} | {
    "add": lambda *terms: sum(terms),
    "mul": lambda *factors: math.prod(factors),
    "pow": lambda base, power: base**power if abs(power) < 1e9 else UNDEFINED,
    "pi": acb.pi,
    "e": lambda: acb(1).exp(),
    "i": lambda: 1j,
    "re": lambda value: value.real,
    "im": lambda value: value.imag,
    "atan2": lambda y, x: arb.atan2(y.real, x.real),
    "abs": abs,
    "sign": _sign,
    "floor": lambda value: value.real.floor(),
    "ceiling": lambda value: value.real.ceil(),
    "min": lambda *values: functools.reduce(arb.min, (each.real for each in values)),
    "max": lambda *values: functools.reduce(arb.max, (each.real for each in values)),
    "heaviside": lambda value, middle: (middle, 1, 0)[_sign(value)],
    "piecewise": _piecewise,
    "gap": lambda: UNDEFINED,
    "true": lambda: 1,
    "false": lambda: 0,
    "not": lambda value: 1 - value,
    "and": lambda *values: int(all(each == 1 for each in values)),
    "or": lambda *values: int(any(each == 1 for each in values)),
    "<": _relation(operator.lt),
    "<=": _relation(operator.le),
    ">": _relation(operator.gt),
    ">=": _relation(operator.ge),
    "==": _relation(operator.eq),
    "!=": _relation(operator.ne),
}
