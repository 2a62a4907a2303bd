"""The values on a diagram that are worth writing down, and how to write them."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array
from femkit.arithmetic.guard import guarded
from femkit.assembly.batch import Batch
from femkit.cells.connections import groups_of
from femkit.display.draw import style
from femkit.display.draw.notation import is_short, written
from femkit.display.draw.placing import Value
from femkit.display.draw.sampling import BESIDE
from femkit.display.draw.scene import Scene, bends
from femkit.display.draw.traces import Trace, in_springs, quantity_of
from femkit.display.draw.vectors import interpolated, length, unit
from femkit.errors import ModelError
from femkit.names import x
from femkit.results.curves import curves_in
from femkit.results.displaced import Displaced
from femkit.results.quantity import pieces
from femkit.results.turning import Undecided, turning_points

_SLIDES = np.array([0, 8, 16, 24, 34])  # points by which a label may move along its member
_SHARES = np.array([0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5]) * 0.07  # the same, where it is level


class Plotted(NamedTuple):
    """A trace on the paper: each member, its curve, and the side for positive values."""

    trace: Trace
    base: Array
    curve: Array
    sides: Array


class Key(NamedTuple):
    value: float
    plotted: Plotted
    row: int
    fraction: float
    stretch: tuple[float, float]  # the fractions between which nothing jumps or kinks
    level: bool

    def on(self, lines: Array, fractions: Any) -> Array:
        return interpolated(fractions, self.plotted.trace.fractions[self.row], lines[self.row])

    @property
    def is_peak(self) -> bool:
        return not self.level and self.stretch[0] < self.fraction < self.stretch[1]

    @property
    def size(self) -> float:
        """The length of its member on the paper."""
        base = self.plotted.base[self.row]
        return float(length(base[-1] - base[0])) or 1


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
                places = [start, end]
                if batch.cell.order == 2 or not bends(batch):
                    places.append((start + end) / 2)
                # The peak of a long formula is slow to find, and too long to write.
                parabola = sp.diff(curve, x, 3) == 0
                if sp.count_ops(curve) <= (40 if parabola else 18):
                    places += self._peaks(curve, start, end)
                found += [curves_in(arithmetic).put_in(curve, place) for place in places]
        except ModelError:
            pass  # the picture is still right without these labels
        finally:
            arithmetic.ordering.assumptions[:] = assumed
        return [each for each in found if each.subs(self.scene.examples).is_real]

    def _peaks(self, curve: sp.Expr, start: sp.Expr, end: sp.Expr) -> list[sp.Expr]:
        """Those that the picture has, with its example values, and that have a closed form."""

        def sign(value: sp.Expr) -> int:
            return int(np.sign(complex(value.subs(self.scene.examples)).real))

        try:
            places = guarded("the search for a peak")(turning_points)(curve, start, end, sign)
        except Undecided:
            return []
        return [place for place in places if not place.has(sp.Float)]


def key_values(plots: list[Plotted], wording: Wording, most: int) -> list[Value]:
    """The values at ends, jumps, kinks and peaks. Beyond `most`, only the peak of each sign."""
    found, many = [], sum(len(plot.curve) for plot in plots) > 16
    for plot in plots:
        values = plot.trace.values
        peaks = {values.max(axis=1).argmax(), values.min(axis=1).argmin()}
        for row in sorted(peaks) if many else range(len(values)):
            found += _keys(plot, row)
    chosen = sorted(_distinct(found), key=lambda key: -abs(key.value))
    if chosen and (many or len(chosen) > most):
        chosen = [chosen[0], *[key for key in chosen if key.value * chosen[0].value < 0][:1]]
    ends = _Ends(plots, wording.scene.count)
    labelled = [_labelled(key, wording, ends.sharing(key), _inwards(key, found)) for key in chosen]
    return [value for value in labelled if value.text]


def colour_of(value: float) -> str:
    return style.BLUE if value > 0 else style.VERMILION if value < 0 else style.GREY


def along(start: float, end: float) -> Array:
    """The fractions at which a value that holds on a stretch may stand, the best first."""
    return (start + end) / 2 + (end - start) * _SHARES


def _keys(plot: Plotted, row: int) -> list[Key]:
    fractions, values = plot.trace.fractions[row], plot.trace.values[row]
    noise, found = 1e-7 * np.abs(values).max(), []
    edges = [0, 1] if np.ptp(values) <= noise else np.unique([0, *plot.trace.cuts[row], 1])
    for start, end in pairwise(edges):
        inside = (fractions >= start + BESIDE / 2 * (start > 0)) & (
            fractions <= end - BESIDE / 2 * (end < 1)
        )
        s, v = fractions[inside], values[inside]
        if end - start < 10 * BESIDE:
            continue
        if np.ptp(v) <= noise:
            found.append(Key(v[0], plot, row, (start + end) / 2, (start, end), True))
        else:
            peaks = [i for i in (v.argmin(), v.argmax()) if np.abs(v[i] - v[[0, -1]]).min() > noise]
            found += [Key(v[i], plot, row, s[i], (s[0], s[-1]), False) for i in (0, *peaks, -1)]
    return found


def _distinct(keys: list[Key]) -> list[Key]:
    """Without those that are very small, or that repeat a neighbour."""
    largest = max(abs(key.value) for key in keys)
    chosen: list[tuple[Key, Array, float]] = []
    for key in sorted(keys, key=lambda key: (not key.level, -abs(key.value))):
        at = key.on(key.plotted.curve, key.fraction)
        repeated = any(
            abs(key.value - other.value) <= 1e-5 * abs(key.value) and length(at - place) < reach
            for other, place, reach in chosen
            if not (key.is_peak and other.is_peak)  # one label between two peaks would be neither's
        )
        repeated |= any(  # an end that has all but reached the peak beside it
            other.is_peak and abs(key.value / other.value - 1) < 0.005 and length(at - place) < 10
            for other, place, _ in chosen
            if not key.is_peak
        )
        if abs(key.value) > (1e-6 if key.level else 0.02) * largest and not repeated:
            level = key.size * (key.stretch[1] - key.stretch[0]) / 2 if key.level else 0
            chosen.append((key, at, max(62, level + 2)))
    return [key for key, _, _ in chosen]


def _inwards(key: Key, keys: list[Key]) -> Array | None:
    """The way from an end into its stretch, unless the value holds on both sides of that end."""
    if key.level or key.is_peak:
        return None
    foot, middle = key.on(key.plotted.base, [key.fraction, np.mean(key.stretch)])
    for other in keys:
        alike = other is not key and abs(other.value - key.value) <= 1e-5 * abs(key.value)
        if alike and length(other.on(other.plotted.base, other.fraction) - foot) < 1:
            return None
    return unit(middle - foot)


def _labelled(key: Key, wording: Wording, owners: Array, inwards: Array | None) -> Value:
    plot, (start, end) = key.plotted, key.stretch
    fractions = along(start, end)
    if not key.level:
        steps = np.minimum(_SLIDES[1:] / key.size, 0.4 * (end - start))
        fractions = key.fraction + np.r_[0, np.outer(steps, [1, -1]).ravel()]
        fractions = fractions[(fractions >= start) & (fractions <= end)]
    # Across the member, a peak near a joint would be taken for the value at the joint.
    return Value(
        key.value, wording(plot.trace.batch, key.row, key.value), colour_of(key.value), owners,
        key.on(plot.curve, fractions), key.on(plot.curve if key.is_peak else plot.base, fractions),
        plot.sides[key.row] * np.sign(key.value), key.level, turned=key.is_peak, inwards=inwards,
    )  # fmt: skip


class _Ends:
    """Both ends of every element, to tell which elements may share a label."""

    def __init__(self, plots: list[Plotted], count: int):
        traces = [plot.trace for plot in plots]
        self.numbers = np.concatenate([np.repeat(t.batch.numbers, 2) for t in traces])
        self.nodes = np.concatenate([t.batch.nodes[:, [0, -1]].ravel() for t in traces])
        self.values = np.concatenate([t.values[:, [0, -1]].ravel() for t in traces])
        leaving = np.vstack(
            [(p.base[:, [-1, 0]] - p.base[:, [0, -1]]).reshape(-1, 2) for p in plots]
        )
        # Elements in a row, over which the curve runs on, are read as one member.
        order = np.argsort(self.nodes, kind="stable")
        one, two = order[np.bincount(self.nodes)[self.nodes[order]] == 2].reshape(-1, 2).T
        runs_on = np.isclose(self.values[one], self.values[two], rtol=1e-5, atol=0)
        runs_on &= (unit(leaving[one]) * unit(leaving[two])).sum(axis=1) < -0.95
        self.members = groups_of(self.numbers[np.column_stack([one, two])[runs_on]], count)

    def sharing(self, key: Key) -> Array:
        """Which elements are of a key's member, or of one that has its value at the same node."""
        batch = key.plotted.trace.batch
        numbers = [batch.numbers[key.row]]
        if key.fraction in (0, 1):
            here = self.nodes == batch.nodes[key.row, -1 if key.fraction else 0]
            numbers += [*self.numbers[here & np.isclose(self.values, key.value, 1e-5, 0)]]
        return (self.members[:, None] == self.members[numbers]).any(axis=1)
