"""The values on a diagram that are worth writing down, and how to write them."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array
from femkit.assembly.batch import Batch
from femkit.display.draw import style
from femkit.display.draw.lettering import Label
from femkit.display.draw.notation import is_short, written
from femkit.display.draw.sampling import BESIDE
from femkit.display.draw.scene import Scene
from femkit.display.draw.traces import Trace, in_springs, quantity_of
from femkit.display.draw.vectors import length
from femkit.errors import ModelError
from femkit.names import x
from femkit.results.curves import curves_in
from femkit.results.displaced import Displaced
from femkit.results.quantity import pieces


class Key(NamedTuple):
    value: float
    at: Array
    side: Array
    batch: Batch
    row: int
    level: float  # how far to each side the value stays the same


class Wording:
    """Writes the values of a result: as numbers, or as formulas if the solution is exact."""

    def __init__(self, scene: Scene, given: Displaced, name: str):
        self.scene, self.given, self.name = scene, given, name
        self.undecided = False  # whether a sign has turned out to depend on the symbols
        self._known: dict[tuple[Batch, int], list[tuple[float, Any]]] = {}

    def __call__(self, batch: Batch, row: int, value: float) -> str:
        """Empty where the formula is too long to read, or is not known."""
        scene = self.scene
        if scene.given is scene.structure or not scene.small and not scene.examples:
            return written(value)
        if scene.count > 30:
            return ""
        if (batch, row) not in self._known:
            formulas = self._formulas(scene.twin(batch), np.array([row]))
            self._known[batch, row] = [(float(f.subs(scene.examples)), f) for f in formulas]
        for sign in (1, -1):  # a graph turns the values of a member that runs backwards
            for number, formula in self._known[batch, row]:
                if abs(sign * number - value) <= 2e-5 * abs(value):
                    self.undecided |= self._may_change_sign(formula)
                    return written(sign * formula) if is_short(formula) else ""
        return "" if scene.examples else written(value)

    def _may_change_sign(self, formula: sp.Expr) -> bool:
        """Tried by making each symbol far smaller and far larger, unless its order is assumed."""
        examples, assumed = self.scene.examples, self.scene.given.arithmetic.ordering.assumptions
        trials = [
            examples | {symbol: factor * value}
            for symbol, value in examples.items()
            for factor in (1e-3, 1e3)
            if formula.has(symbol) and not any(each.has(symbol) for each in assumed)
        ]
        periodic = formula.has(sp.sin, sp.cos, sp.tan)
        signs = {complex(formula.xreplace(trial)).real > 0 for trial in trials if not periodic}
        return len(signs) > 1

    def _formulas(self, batch: Batch, row: Array) -> list[sp.Expr]:
        arithmetic = batch.arithmetic
        if batch.cell.dimension == 0:
            return list(arithmetic.result(in_springs(self.given, batch, self.name)[row[0]]))
        # Drawing must not add to what the solution assumes.
        assumed, found = list(arithmetic.ordering.assumptions), []
        try:
            for start, end, curve in pieces(batch, row, quantity_of(self.given, self.name)):
                places = [start, end, (start + end) / 2] if batch.cell.order == 2 else [start, end]
                # The peak of a long formula is slow to find, and too long to write.
                parabola = sp.diff(curve, x, 3) == 0
                if sp.count_ops(curve) <= (40 if parabola else 18):
                    places += curves_in(arithmetic).turning_points(curve, start, end)
                found += [curves_in(arithmetic).put_in(curve, place) for place in places]
        except ModelError:
            pass  # the picture is still right without these labels
        finally:
            arithmetic.ordering.assumptions[:] = assumed
        return [each for each in found if each.subs(self.scene.examples).is_real]


def key_labels(
    traces: list[Trace], curves: list[Array], sides: list[Array], wording: Wording, most: int
) -> list[Label]:
    """Labels for the key values, largest first. Beyond `most`, only the peak of each sign."""
    found, many = [], sum(len(trace.batch) for trace in traces) > 16
    for trace, curve, side in zip(traces, curves, sides, strict=True):
        peaks = {trace.values.max(axis=1).argmax(), trace.values.min(axis=1).argmin()}
        for row in sorted(peaks) if many else range(len(curve)):
            for fraction, value, level in _key_points(trace, row):
                at = np.array([np.interp(fraction, trace.fractions[row], c) for c in curve[row].T])
                level *= length(curve[row, -1] - curve[row, 0])
                found.append(Key(value, at, side[row] * np.sign(value), trace.batch, row, level))
    largest = max(abs(key.value) for key in found)
    chosen: list[Key] = []
    for key in sorted(found, key=lambda key: (not key.level, -abs(key.value))):
        repeated = any(
            abs(key.value - other.value) <= 1e-5 * abs(key.value)
            and length(key.at - other.at) < max(62, other.level + 2)
            for other in chosen
        )
        if abs(key.value) > (1e-6 if key.level else 0.02) * largest and not repeated:
            chosen.append(key)
    chosen.sort(key=lambda key: -abs(key.value))
    if chosen and (many or len(chosen) > most):
        chosen = [chosen[0], *[key for key in chosen if key.value * chosen[0].value < 0][:1]]
    labels = [
        Label(
            wording(key.batch, key.row, key.value), key.at, key.side, colour_of(key.value),
            slide=key.level / 2, optional=True,
        )
        for key in chosen
    ]  # fmt: skip
    return [label for label in labels if label.text]


def colour_of(value: float) -> str:
    return style.BLUE if value > 0 else style.VERMILION if value < 0 else style.GREY


def _key_points(trace: Trace, row: int) -> list[tuple[float, float, float]]:
    """A member's ends, jumps, kinks and peaks: the fraction, the value, and how far it is level."""
    fractions, values = trace.fractions[row], trace.values[row]
    noise, found = 1e-7 * np.abs(values).max(), []
    edges = [0, 1] if np.ptp(values) <= noise else np.unique([0, *trace.cuts[row], 1])
    for start, end in pairwise(edges):
        inside = (fractions >= start + BESIDE / 2 * (start > 0)) & (
            fractions <= end - BESIDE / 2 * (end < 1)
        )
        s, v = fractions[inside], values[inside]
        if end - start < 10 * BESIDE:
            continue
        if np.ptp(v) <= noise:
            found.append(((start + end) / 2, v[0], (end - start) / 2))
        else:
            peaks = [i for i in (v.argmin(), v.argmax()) if np.abs(v[i] - v[[0, -1]]).min() > noise]
            found += [(s[i], v[i], 0) for i in (0, *peaks, -1)]
    return found
