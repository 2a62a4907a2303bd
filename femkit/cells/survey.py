"""What the bounds on an integrand tell of some boxes: where it is smooth, and where it jumps."""

import functools
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array, Rows
from femkit.cells.bounds import MOVES, Bounds, Enclosure, of_polynomial, product_of, sum_of
from femkit.cells.integrand import Integrand, Switch
from femkit.cells.mapping import Points

_NOISE = 4 * np.finfo(float).eps

# The weighted points of some regions, from their coordinates in the unit interval, square or cube.
Place = Callable[[Array, Array], Points]


class Boxes(NamedTuple):
    """Each lies in the region that `entries` names. `start` and `end` have a row for each axis."""

    entries: Array
    start: Array
    end: Array

    def part(self, which: Rows) -> "Boxes":
        return Boxes(self.entries[which], self.start[:, which], self.end[:, which])

    def halved(self, axes: Array) -> "Boxes":
        """Each along those axes that are true in its column of `axes`."""
        boxes = self
        for axis in range(len(axes)):
            count, first = len(boxes.entries), np.flatnonzero(axes[axis])
            middles = (boxes.start[axis, first] + boxes.end[axis, first]) / 2
            with_copies = np.r_[:count, first]
            boxes, axes = boxes.part(with_copies), axes[:, with_copies]
            boxes.end[axis, first] = boxes.start[axis, count:] = middles
        return boxes


class Survey:
    """A verdict has a column for each box, and a row for each axis where it can differ by axis.

    `noise` is the rounding of each linear part, in each whole region.
    """

    def __init__(
        self, integrand: Integrand, place: Place, boxes: Boxes,
        noise: dict[sp.Dummy, Array] | None = None,
    ):  # fmt: skip
        self.integrand, self.place, self.boxes = integrand, place, boxes
        dimension, count = boxes.start.shape
        grid = self._points(boxes, [0, 0.5, 1])
        self.sizes = grid.weights.mean(axis=1) * (boxes.end - boxes.start).prod(axis=0)
        self.noise = noise or {s: _noise(part, grid) for s, part in integrand.parts.items()}
        self.divisible = np.zeros((dimension, count), dtype=bool)  # whether floats can halve it
        self._blur = np.ones(count)  # the rounding of a position, as a share of the box
        self._bounds = Enclosure()
        self._steps: dict[tuple[sp.Expr, int], Array] = {}
        for symbol, part in integrand.parts.items():
            values = np.broadcast_to(grid[part], (count, 3**dimension))
            self._take(symbol, _control_points(values, dimension))
        self.divisible &= boxes.end - boxes.start > 2 * _NOISE
        self.values = [self._bounds[each] for each in integrand.formulas]
        signs = [self._bounds[each.formula].changes_sign for each in integrand.switches]
        self.crossed = np.array(signs, dtype=bool).reshape(-1, count)  # a row for each switch
        self.jumps = self.crossed.any(axis=0)
        self.bounded = np.isfinite([value.most for value in self.values]).all(axis=0)
        self.order, self._tangled = self._cutting()

    def too_rough(self, degree: int, tolerance: float, totals: Array) -> Array:
        """Along which axes a Gauss rule of that degree may be off, even if it is cut at jumps.

        `totals` holds the magnitude of each formula's integral over other boxes.
        """
        rough = np.zeros(self.divisible.shape, dtype=bool)
        for value, total in zip(self.values, totals, strict=True):
            total = total + np.nan_to_num(value.least * self.sizes, posinf=0).sum()
            error, slight = value.gauss_error(degree), tolerance * total / self.sizes
            # A branch may be far larger in the whole box than where it is taken.
            own = tolerance * value.most * np.where(self.jumps, 1e-6, 1)
            rough |= ~(np.isfinite(error) & (error <= np.fmax(own, slight)))
            rough |= self._tangled & ~(value.high - value.low <= slight)
        return rough

    def outcome(self, rough: Array, done: Array, exhausted: bool) -> tuple[Array, Array]:
        """For each box that is done and each formula: the integral's magnitude, and its error."""
        masses, errors = [], []
        for formula, value in zip(self.integrand.formulas, self.values, strict=True):
            mass = np.where(self.jumps, value.least, (value.least + value.most) / 2)
            error = (value.high - value.low) * np.where(
                rough.any(axis=0), 1, self._blur * ~self.jumps
            )
            unbounded = np.flatnonzero(done & ~np.isfinite(value.most))
            if unbounded.size:
                points = self._points(self.boxes.part(unbounded), [0.12, 0.47, 0.89])
                sampled = abs(self.integrand.values(formula, points))
                # In a box of rounding size, a sample may fall on the singularity itself.
                sampled = np.where(np.isfinite(sampled), sampled, np.nan if exhausted else 0)
                mass[unbounded] = error[unbounded] = 2 * np.median(sampled, axis=1)
            masses.append(mass * self.sizes)
            errors.append(error * self.sizes)
        return np.transpose(masses)[done], np.transpose(errors)[done]

    def _points(self, boxes: Boxes, places: list[float]) -> Points:
        grid = np.array(list(product(places, repeat=len(boxes.start)))).T[:, None]
        start, size = boxes.start[..., None], (boxes.end - boxes.start)[..., None]
        whole = (size == 1).all()  # whole regions share their points, which saves time
        return self.place(boxes.entries, grid if whole else start + size * grid)

    def _take(self, symbol: sp.Dummy, control: Array) -> None:
        """Bound one linear part. What is only rounding is zero, so a jump on a side is outside."""
        noise, axes = self.noise[symbol][self.boxes.entries], tuple(range(control.ndim - 1))
        self._bounds[symbol] = of_polynomial(np.where(abs(control) > noise, control, 0))
        self._blur = np.fmin(self._blur, noise / 8 / np.ptp(control, axes))
        for axis in axes:
            steps = np.diff(control, axis=axis)
            self.divisible[axis] |= abs(steps).max(axes) > 2 * noise
            self._steps[symbol, axis] = np.where(abs(steps) > noise, steps, 0)

    def _cutting(self) -> tuple[Array, Array]:
        """The axes, with the steepest across the jump last, and where no clean cut can be made.

        That is where two jumps may cross, or where one may turn back.
        """
        dimension, count = shape = self.divisible.shape
        order, tangled = np.indices(shape)[0], np.zeros(shape, dtype=bool)
        families: dict[frozenset, Array] = {}
        for switch, crossed in zip(self.integrand.switches, self.crossed, strict=True):
            if not crossed.any():
                continue
            slopes = [self._slope(switch, axis) for axis in range(dimension)]
            own = np.argsort([each.least for each in slopes], axis=0)
            flat = np.array([each.most == 0 for each in slopes])
            one_way = [np.isfinite(each.most) & ~each.changes_sign for each in slopes]
            steady = [each.reach[:, MOVES[:, 0] == 1].max((0, 1)) < each.least for each in slopes]
            first = np.arange(dimension)[:, None] == own[0]
            clean = np.where(first, one_way, flat | np.array(steady)).all(axis=0)
            order = np.where(crossed, own, order)
            tangled |= crossed & ~clean & ~flat
            families[switch.family] = families.get(switch.family, False) | crossed
        return order, tangled | (sum(families.values(), np.zeros(count)) > 1)

    def _slope(self, switch: Switch, axis: int) -> Bounds:
        """By the chain rule."""
        terms = [
            product_of(self._bounds[derivative], of_polynomial(self._steps[part, axis]))
            for part, derivative in switch.slopes.items()
        ]
        return functools.reduce(sum_of, terms)


def _control_points(values: Array, dimension: int) -> Array:
    """Bézier's, from the values of a quadratic on a grid of three points each way."""
    control = values.T.reshape(*[3] * dimension, -1).copy()
    for axis in range(dimension):
        start, middle, end = np.moveaxis(control, axis, 0)
        middle += middle - (start + end) / 2
    return control


def _noise(part: sp.Expr, grid: Points) -> Array:
    """The rounding of a sum follows the size of its terms."""
    terms = (abs(grid[term]).max(axis=1) for term in sp.Add.make_args(sp.expand_mul(part)))
    return _NOISE * sum(terms, np.zeros(grid.count))
