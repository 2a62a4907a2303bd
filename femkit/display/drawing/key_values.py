"""The values on a diagram that are worth writing down, and how to write them."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from femkit.assembly.batch import Batch
from femkit.calculus.arithmetic import Array
from femkit.display.drawing import style
from femkit.display.drawing.glyphs import length
from femkit.display.drawing.lettering import Label
from femkit.display.drawing.notation import is_short, written
from femkit.display.drawing.sampling import BESIDE
from femkit.display.drawing.scene import Scene
from femkit.display.drawing.traces import Trace, in_springs, quantity_of
from femkit.errors import ModelError
from femkit.results.motion import Motion
from femkit.results.quantity import pieces


class Key(NamedTuple):
    value: float
    at: Array
    side: Array
    batch: Batch
    row: int
    level: bool  # the value holds along a stretch


class Wording:
    """Writes the values of a result: as numbers, or as formulas if the solution is exact."""

    def __init__(self, scene: Scene, given: Motion, name: str):
        self.scene, self.given, self.name = scene, given, name
        self.undecided = False  # whether a sign has turned out to depend on the symbols
        self._known: dict[tuple[Batch, int], list[tuple[float, Any]]] = {}

    def __call__(self, batch: Batch, row: int, value: float) -> str:
        """Empty where the formula is too long to read, or is not known."""
        scene = self.scene
        if scene.given is scene.system or not scene.small and not scene.examples:
            return written(value)
        if scene.count > 30:
            return ""
        if (batch, row) not in self._known:
            formulas = self._formulas(scene.twin(batch), np.array([row]))
            self._known[batch, row] = [(float(f.subs(scene.examples)), f) for f in formulas]
        for sign in (1, -1):  # a graph turns the values of a member that runs backwards
            for number, formula in self._known[batch, row]:
                if abs(sign * number - value) <= 2e-5 * abs(value):
                    self.undecided |= scene.given.arithmetic.known_sign(formula) is None
                    return written(sign * formula) if is_short(formula) else ""
        return "" if scene.examples else written(value)

    def _formulas(self, batch: Batch, row: Array) -> list[sp.Expr]:
        arithmetic = batch.arithmetic
        if batch.definition.kind == "point":
            return list(arithmetic.result(in_springs(self.given, batch, self.name)[row[0]]))
        # Drawing must not add to what the solution assumes.
        assumed, found = list(arithmetic.ordering.assumptions), []
        try:
            for start, end, curve in pieces(batch, row, quantity_of(self.given, self.name)):
                places = [start, end]
                if sp.count_ops(curve) < 40:
                    places += arithmetic.turning_points(curve, start, end)
                found += [arithmetic.put_in(curve, place) for place in places]
        except ModelError:
            pass  # the picture is still right without these labels
        finally:
            arithmetic.ordering.assumptions[:] = assumed
        return [each for each in found if each.subs(self.scene.examples).is_real]


def key_labels(
    traces: list[Trace], curves: list[Array], sides: list[Array], wording: Wording, most: int
) -> list[Label]:
    """Labels for the key values, largest first. Beyond `most`, only the two extremes are kept."""
    found, many = [], sum(len(trace.batch) for trace in traces) > 16
    for trace, curve, side in zip(traces, curves, sides, strict=True):
        peaks = {trace.values.max(axis=1).argmax(), trace.values.min(axis=1).argmin()}
        for row in sorted(peaks) if many else range(len(curve)):
            for fraction, value, level in _key_points(trace, row):
                at = np.array([np.interp(fraction, trace.fractions[row], c) for c in curve[row].T])
                found.append(Key(value, at, side[row] * np.sign(value), trace.batch, row, level))
    largest = max(abs(key.value) for key in found)
    chosen: list[Key] = []
    for key in sorted(found, key=lambda key: (not key.level, -abs(key.value))):
        repeated = any(
            abs(key.value - other.value) <= 1e-5 * abs(key.value)
            and (length(key.at - other.at) < 62 or other.level and key[3:5] == other[3:5])
            for other in chosen
        )
        if abs(key.value) > (1e-6 if key.level else 0.02) * largest and not repeated:
            chosen.append(key)
    chosen.sort(key=lambda key: -abs(key.value))
    if chosen and (many or len(chosen) > most):
        values = [key.value for key in chosen]
        chosen = [chosen[i] for i in sorted({np.argmax(values), np.argmin(values)})]
    labels = [
        Label(
            wording(key.batch, key.row, key.value), key.at, key.side, colour_of(key.value),
            along=key.level, optional=True,
        )
        for key in chosen
    ]  # fmt: skip
    return [label for label in labels if label.text]


def colour_of(value: float) -> str:
    return style.BLUE if value > 0 else style.VERMILION if value < 0 else style.GREY


def _key_points(trace: Trace, row: int) -> list[tuple[float, float, bool]]:
    """The fraction and the value at one member's ends, jumps, kinks and peaks, and if it is level."""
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
            found.append(((start + end) / 2, v[0], True))
        else:
            peaks = [i for i in (v.argmin(), v.argmax()) if np.abs(v[i] - v[[0, -1]]).min() > noise]
            found += [(s[i], v[i], False) for i in (0, *peaks, -1)]
    return found
