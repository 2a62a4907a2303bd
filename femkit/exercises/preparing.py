"""From the author's right answer to a `Key`: sample points, values and tolerances."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import sympy as sp
from flint import arb

from femkit.calculus.symbols import Unknown, Variation
from femkit.errors import ModelError
from femkit.exercises import key as keys
from femkit.exercises.answer import FUNCTIONS, KINKS, Answer
from femkit.exercises.evaluating import Point, cancellation, depends_on, draw, evaluate, precisely
from femkit.exercises.key import Key, Numbers
from femkit.exercises.reading import Inputs, read

FOUR_DIGITS = 5e-4  # the most that rounding to four significant digits can change a number


def prepare(
    value: Any,
    inputs: Inputs | None = None,
    rtol: float | None = None,
    atol: float = 0,
    seed: int = 0,
) -> Key:
    for name, tolerance, limit in (("rtol", rtol or 0, 0.5), ("atol", atol, math.inf)):
        if not isinstance(tolerance, int | float) or not 0 <= tolerance < limit:
            raise ModelError(f"{name} must be a number from 0 to below {limit}, not {tolerance!r}.")
    if callable(value) and not inputs:
        raise ModelError("The key is a function, so give tests=[...] with arguments to call it on.")
    if inputs and not callable(value):
        raise ModelError("There are tests, but the key is not a function to call on them.")
    maker = _Maker(rtol, atol, seed)
    tidied = (lambda *arguments: maker.tidy(value(*arguments))) if inputs else maker.tidy(value)
    with precisely():
        return maker.key(read(tidied, inputs))


def without_noise(value: Any) -> Any:
    """Floats in an array or a list, with zero where a solver has left rounding in its place."""
    if hasattr(value, "toarray"):
        value = value.toarray()
    if isinstance(value, list) and value and all(isinstance(each, float) for each in value):
        value = np.array(value)
    if not isinstance(value, np.ndarray) or value.dtype.kind != "f":
        return value
    size = np.abs(value)
    return np.where(size < 1e-13 * size.max(initial=0, where=size < np.inf), 0.0, value)


@dataclass
class _Maker:
    rtol: float | None
    atol: float
    seed: int
    signs: dict[str, tuple[int, ...]] = field(default_factory=dict)

    def tidy(self, value: Any) -> Any:
        """Work out integrals, note which symbols may be negative, and clear a solver's noise."""
        if hasattr(value, "unknowns"):
            value = value.expression
        if isinstance(value, Mapping):
            return {name: self.tidy(each) for name, each in value.items()}
        value = without_noise(value)
        if isinstance(value, list | tuple):
            return [self.tidy(each) for each in value]
        if isinstance(value, sp.Basic | sp.MatrixBase):
            for symbol in value.free_symbols:
                if symbol.is_negative:
                    self.signs[symbol.name] = (-1,)
                elif isinstance(symbol, Unknown | Variation) or _sign_matters(symbol, value):
                    self.signs[symbol.name] = (-1, 1)
            if value.has(sp.Integral, sp.Derivative, sp.Sum):
                return value.doit()
        return value

    def key(self, right: Answer) -> Key:
        if right.form in ("blank", "error", "unreadable"):
            why = right.text.replace("Your answer", "It") or "It is empty."
            raise ModelError(f"The key cannot be used. {why}")
        if right.form == "text":
            words = Numbers(keys.text_value(right), [1e-25], [1e-300])
            return Key("text", entries=[words], exact=True)
        if right.parts:
            return Key(right.form, parts={name: self.key(v) for name, v in right.parts.items()})
        unknowns = [name[1:] for name in right.names if name.startswith("δ")]
        if right.shape == () and set(unknowns) & set(right.names):
            try:
                halves = keys.split_work(right, unknowns)
                parts = {name: self.formula(half) for name, half in halves.items()}
                return Key("work", symbols=unknowns, parts=parts)
            except ModelError:
                pass  # it has no value at a = 0, so it is checked as one formula
        return self.formula(right)

    def formula(self, right: Answer) -> Key:
        points = self.points(right)
        rows = [evaluate(right, point) for point in points]
        table = list(zip(*rows, strict=True))
        rtol = FOUR_DIGITS if self.rtol is None else max(self.rtol, 1e-13)
        atols = [self.atol or _zero(row, rtol) for row in rows]
        # Where terms nearly cancel, rounded coefficients must be allowed a larger error.
        losses = zip(*(cancellation(right, point) for point in points), strict=True)
        entries = [
            Numbers(values, [min(rtol * round(v / min(loss)) ** 2, 0.5) for v in loss], atols)
            for values, loss in zip(table, losses, strict=True)
        ]
        key = Key(
            "formula",
            right.shape,
            [name for name in right.names if depends_on(right, name, points[:2])],
            points,
            entries,
            exact=self.rtol is None and not self.atol and not right.uses("decimal"),
            whole=right.whole_numbers,
        )
        return _with_motions(_with_pattern(key, entries), keys.as_matrix(table, right.shape))

    def points(self, right: Answer) -> list[Point]:
        if not right.names:
            points = self.usable(right, 0.35, 1)
        elif right.uses(*KINKS):  # many points, to land in every piece
            points = self.usable(right, 0.35, 24) + self.usable(right, 0.8, 16)
        else:
            points = self.usable(right, 0.35, 16) or self.usable(right, 1.5, 16)
            points = sorted(points, key=lambda point: round(max(cancellation(right, point))))[:6]
            if not right.uses(*FUNCTIONS):  # far apart too, so that no term hides behind another
                points += self.usable(right, 5, 12)
        if not points:
            raise ModelError("The key cannot be used. It has no real, finite value.")
        return points

    def usable(self, right: Answer, decades: float, count: int) -> list[Point]:
        points: list[Point] = []
        start = 10_000 * self.seed + int(1000 * decades)
        for seed in range(start, start + 10 * count):
            negative = [
                name
                for name, signs in sorted(self.signs.items())
                if signs[draw(f"{seed} sign {name}") % len(signs)] < 0
            ]
            point = Point(seed, decades, negative)
            if all(value == 0 or 1e-280 < abs(value) < 1e280 for value in evaluate(right, point)):
                points.append(point)
            if len(points) == count:
                break
        return points


def _sign_matters(symbol: Any, value: Any) -> bool:
    """In a key such as |x|, the author has left the sign of x open on purpose."""
    return not symbol.is_nonnegative and any(e.has(symbol) for e in value.atoms(sp.Abs, sp.sign))


def _zero(row: list[arb], rtol: float) -> float:
    """The size below which a decimal counts as zero: a power of ten, far below any real entry."""
    sizes = [abs(float(value)) for value in row if value != 0]
    if len(sizes) == len(row):
        return 1e-300
    size = min(1e-9 * max(sizes), 0.1 * rtol * min(sizes)) if sizes else 1e-9
    return float(f"1e{math.floor(math.log10(size) + 1e-6)}")


def _with_pattern(key: Key, entries: list[Numbers]) -> Key:
    values = [value for entry in entries for value in entry.values]
    rtols = [rtol for entry in entries for rtol in entry.rtols]
    nonzero = [i for i, value in enumerate(values) if value != 0]
    if len(values) == 1 or not nonzero:
        return key
    pivot = min(nonzero, key=rtols.__getitem__)
    ratios = [value / values[pivot] for value in values]
    atols = [_zero(ratios, rtols[pivot])] * len(ratios)
    pattern = Numbers(ratios, [min(2 * rtol, 0.5) for rtol in rtols], atols)
    return replace(key, pivot=pivot, pattern=pattern)


def _with_motions(key: Key, matrix: Any) -> Key:
    if matrix is None or not keys.is_symmetric(matrix, 1e-9):
        return key
    energies, motions = keys.softest_motions(matrix)
    count = int((np.abs(energies) < 1e-11).sum())
    if not 0 < count < len(matrix) or energies.min() < -1e-11:
        return replace(key, symmetric=True)
    motion = Numbers(keys.span_value(motions[:, :count]), [5e-3] * 2, [1e-300] * 2)
    return replace(key, symmetric=True, motions=count, motion=motion)
