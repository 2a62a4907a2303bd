"""Integration in floats of what is known only by its values: halving until two rules agree.

subdivision.py proves that a rule fits a formula. This is quicker round a singular point, and
serves for an error, which is a small difference that no bound on its terms could follow.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import block_diag

from femkit.arithmetic.arrays import Array
from femkit.cells.mapping import Mapping, Points
from femkit.cells.quadrature import WHOLE, Rule, float_rule
from femkit.cells.survey import Boxes

_TOLERANCE = 1e-8  # for each box, as a share of the whole integral
_FIRST, _SPARE = 64, 50_000  # boxes: the fewest to start with, and how many more may be tried
_AT_ONCE = 100_000  # points

# The values at some points, and the size of their rounding.
Density = Callable[[Points], tuple[Array, Array]]


class Integral(NamedTuple):
    value: float
    doubts: Array  # for each element, by how much the two rules still differ


def integral(mapping: Mapping, density: Density, degree: int) -> Integral:
    """Over all the elements of a mapping, each of which is the picture of a unit box."""
    count, dimension = len(mapping.nodes), mapping.cell.dimension
    boxes = Boxes(np.arange(count), np.zeros((dimension, count)), np.ones((dimension, count)))
    while len(boxes.entries) < _FIRST:
        boxes = boxes.halved(np.ones(boxes.start.shape, dtype=bool))
    nodes = mapping.points[mapping.nodes]
    finest = 1e-10 * abs(nodes).max(axis=(1, 2)) / np.ptp(nodes, axis=1).max(axis=1)
    total, doubts, spare = 0.0, np.zeros(count), _SPARE + 2 * count
    while len(boxes.entries):
        values, misses = _sums(mapping, density, degree, boxes)
        axes = misses > _TOLERANCE * (total + values.sum())
        axes &= boxes.end - boxes.start > finest[boxes.entries]
        spare -= (2 ** axes.sum(axis=0))[axes.any(axis=0)].sum()
        done = ~axes.any(axis=0) | (spare < 0)
        total += values[done].sum()
        np.add.at(doubts, boxes.entries[done], misses.sum(axis=0)[done])
        boxes = boxes.part(~done).halved(axes[:, ~done])
    return Integral(total, doubts)


def _sums(mapping: Mapping, density: Density, degree: int, boxes: Boxes) -> tuple[Array, Array]:
    """Gauss's sum in each box, and for each axis how far the other rule is from it."""
    places, weights = _rules(degree, len(boxes.start))
    step, parts = _AT_ONCE // len(weights), []
    for first in range(0, len(boxes.entries), step):
        entries, start, end = boxes.part(slice(first, first + step))
        size = end - start
        whole = (size == 1).all()  # whole elements share their points, which saves time
        unit = places[:, None] if whole else start[..., None] + size[..., None] * places[:, None]
        points = mapping.place(entries, WHOLE, unit)
        scale = points.weights * np.outer(size.prod(axis=0), np.ones(len(weights)))
        parts.append([(values * scale) @ weights for values in density(points)])
    sums, noises = np.concatenate(parts, axis=1)
    return sums[:, 0], np.maximum(abs(sums[:, 1:] - sums[:, :1]) - noises[:, :1], 0).T


@cache
def _rules(degree: int, dimension: int) -> Rule:
    """Gauss's rule, and then for each axis the same with Lobatto's points along that axis.

    Those reach almost to the sides of the box, so they see a thin layer that Gauss's would miss.
    The weights have a column for each rule.
    """
    (gauss,), shares = float_rule(degree)
    inner = legendre.Legendre.basis(len(gauss)).deriv().roots()
    outer = np.concatenate([[-0.9998], inner, [0.9998]])
    weights = np.linalg.inv(legendre.legvander(outer, len(gauss)))[0]
    places, products = [], []
    for turn in range(-1, dimension):
        along = [axis == turn for axis in range(dimension)]
        grid = np.meshgrid(*((outer + 1) / 2 if each else gauss for each in along))
        places.append(np.reshape(grid, (dimension, -1)))
        products.append(np.prod(np.meshgrid(*(weights if a else shares for a in along)), 0).ravel())
    return Rule(np.hstack(places), block_diag(*products).T)
