"""Integration of any formula in floats: a region is halved until a Gauss rule is proved to fit it.

Each region is the picture of a unit interval, square or cube, which is divided into boxes. A box
with a jump in it is not halved further, but is cut along that jump.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array, Rows
from femkit.cells.integrand import Integrand
from femkit.cells.quadrature import float_rule
from femkit.cells.survey import Boxes, Place, Survey


class Effort(NamedTuple):
    degree: int  # of the Gauss rule in each box
    tolerance: float  # for each box, as a share of the whole integral
    boxes: int  # how many may be tried, beside a few for each region


PLAIN_DEGREE = 8  # a rule of this degree is tried first, on each whole region
ALONG_LINES = Effort(degree=23, tolerance=1e-13, boxes=400_000)
IN_PLANES = Effort(degree=17, tolerance=1e-11, boxes=30_000)
SPARING = Effort(degree=11, tolerance=1e-8, boxes=10_000)  # in solids, and for a cell's stiffness
FOR_CURVES = Effort(degree=90, tolerance=1e-11, boxes=2_000)  # pieces that a long series can fit


class Lines(NamedTuple):
    """Straight lines with no jump on them. Gauss points along them all make up the rule."""

    entries: Array
    start: Array
    end: Array
    weights: Array  # the share of the unit cube that each stands for

    def part(self, which: Rows) -> "Lines":
        return Lines(*(each[..., which] for each in self))

    def at(self, places: Array) -> Array:
        """The points at these fractions of each line."""
        return self.start[..., None] + (self.end - self.start)[..., None] * places


class Subdivision:
    """Boxes that cover `count` regions.

    `plain` tells the regions that need none, and `exhausted` whether the boxes ran out.
    """

    @np.errstate(all="ignore")
    def __init__(
        self, integrand: Integrand, place: Place, count: int, dimension: int, effort: Effort
    ):
        self.integrand, self.place = integrand, place
        self._totals = np.zeros(len(integrand.formulas))
        self._errors = np.zeros((count, len(integrand.formulas)))
        self._done: list[tuple[Boxes, Array, Array]] = []
        boxes = Boxes(np.arange(count), np.zeros((dimension, count)), np.ones((dimension, count)))
        survey, spare = Survey(integrand, place, boxes), effort.boxes + 5 * count
        rough = survey.too_rough(PLAIN_DEGREE, effort.tolerance, self._totals)
        self.plain = np.logical_not(rough.any(axis=0) | survey.jumps)
        while True:
            rough = survey.too_rough(effort.degree, effort.tolerance, self._totals)
            axes = rough & survey.divisible
            spare -= (2 ** axes.sum(axis=0))[axes.any(axis=0)].sum()
            self.exhausted = bool(spare < 0)
            done = ~axes.any(axis=0) | self.exhausted
            self._keep(survey, rough, done)
            if done.all():
                break
            boxes = boxes.part(~done).halved(axes[:, ~done])
            survey = Survey(integrand, place, boxes, survey.noise)

    @np.errstate(all="ignore")
    def doubts(self, harmless: float) -> list[tuple[float, int]]:
        """For each formula, the share of its integral that may be wrong, and the worst region.

        The share is nan if the formula is undefined somewhere.
        """
        errors, totals = self._errors.sum(axis=0), self._totals
        if (errors > harmless * totals).any():  # those totals leave out the boxes with jumps
            lines, ((places,), weights) = self.lines(np.ones_like(self.plain), 3), float_rule(3)
            points = self.place(lines.entries, lines.at(places))
            values = [abs(self.integrand.values(each, points)) for each in self.integrand.formulas]
            totals = np.nan_to_num(points.weights * values, posinf=0) @ weights @ lines.weights
        shares = np.where(errors == 0, 0, errors / totals)
        return list(zip(shares, self._errors.argmax(axis=0), strict=True))

    @np.errstate(all="ignore")
    def lines(self, wanted: Array, degree: int) -> Lines:
        """Those of the `wanted` regions, spaced like the points of a Gauss rule of that degree.

        Each axis in turn is cut wherever a jump meets an edge of what is left of the box. Then,
        but for the last axis, each piece gives way to slices through its Gauss points.
        """
        parts, orders, crossings = zip(*self._done, strict=True)
        boxes = Boxes(*map(np.hstack, zip(*parts, strict=True)))
        kept = np.flatnonzero(wanted[boxes.entries])
        boxes, order, crossed = boxes.part(kept), np.hstack(orders), np.hstack(crossings)
        weights, ((places,), shares) = np.ones(len(kept)), float_rule(degree)
        for turn in range(len(order)):
            cuts = self._cuts(boxes, order[turn:, kept], crossed[:, kept])
            source, piece = np.nonzero(np.diff(cuts) > 0)
            start, end = cuts[source, piece], cuts[source, piece + 1]
            weights = weights[source] * (end - start)
            if turn < len(order) - 1:
                start = end = (start[:, None] + np.outer(end - start, places)).ravel()
                source, weights = source.repeat(len(places)), np.outer(weights, shares).ravel()
            boxes, kept = boxes.part(source), kept[source]
            along = order[turn, kept], np.arange(len(kept))
            boxes.start[along], boxes.end[along] = start, end
        return Lines(*boxes, weights)

    def _keep(self, survey: Survey, rough: Array, done: Array) -> None:
        masses, errors = survey.outcome(rough, done, self.exhausted)
        self._totals += masses.sum(axis=0)
        np.add.at(self._errors, survey.boxes.entries[done], errors)
        # The last box round a singularity is of rounding size. It counts only among the errors.
        kept = done & (survey.bounded | self.exhausted)
        self._done.append((survey.boxes.part(kept), survey.order[:, kept], survey.crossed[:, kept]))

    def _cuts(self, boxes: Boxes, order: Array, crossed: Array) -> Array:
        """For each box, along the first axis of `order`: its start, its roots, and its end."""
        axes = np.arange(len(boxes.start))[:, None]
        along = axes == order[0]
        cuts = [(boxes.start * along).sum(axis=0), (boxes.end * along).sum(axis=0)]
        for switch, hit in zip(self.integrand.switches, crossed, strict=True):
            if not hit.any():
                continue
            for far in product((False, True), repeat=len(order) - 1):  # each edge along that axis
                moved = (axes == order[1:, None][np.array(far, dtype=bool)]).any(axis=0)
                start = np.where(moved, boxes.end, boxes.start)
                edges = Boxes(boxes.entries, start, np.where(along, boxes.end, start))
                start[:, hit] = self._roots(switch.formula, edges.part(hit))
                cuts.append((start * along).sum(axis=0))
        return np.sort(cuts, axis=0).T

    def _roots(self, formula: sp.Expr, lines: Boxes) -> Array:
        """Where a formula changes sign on each line, by bisection. Its start, if it does not."""

        def sign(entries: Array, at: Array) -> Array:
            return np.sign(self.integrand.values(formula, self.place(entries, at[..., None]))[:, 0])

        first = sign(lines.entries, lines.start)
        changes, roots = first * sign(lines.entries, lines.end) < 0, lines.start.copy()
        if not changes.any():
            return roots
        entries, near, far = lines.part(changes)
        for _ in range(53):  # the bits of a float
            middle = (near + far) / 2
            before = sign(entries, middle) == first[changes]
            near, far = np.where(before, middle, near), np.where(before, far, middle)
        roots[:, changes] = far
        return roots
