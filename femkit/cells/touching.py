"""Which nodes lie on a side that does not end in them.

A side is a row of three nodes: its two ends, then its middle node or, if it has none, its first.
"""

from collections.abc import Iterator

import numpy as np

from femkit.arithmetic.arrays import Array


def touching(
    points: Array, nodes: Array, sides: Array, gap: float, edges: Array
) -> tuple[Array, Array]:
    """Each of `nodes` that touches a side, and the row of that side.

    The `gap` that still counts is a share of that side, or of the node's own `edges` if less.
    """
    found, size = [(nodes[:0], nodes[:0])], lengths(points, sides)
    shortest, own = np.full(len(points), np.inf), lengths(points, edges)
    for ends in edges.T:
        np.minimum.at(shortest, ends, own)
    for node, side in nearby(points, nodes, sides, gap * size):
        apart = distance(points[node], points[sides[side]])
        near = apart <= gap * np.minimum(size[side], shortest[node])
        found.append((node[near], side[near]))
    node, side = map(np.concatenate, zip(*found, strict=True))
    return node, side


def nearby(points: Array, nodes: Array, sides: Array, gap: Array) -> Iterator[tuple[Array, Array]]:
    """Pairs of a node and the row of another's side, whose box it is in or within `gap` of."""
    start, end, middle = points[sides.T]
    bulge = np.where(sides[:, 2:] == sides[:, :1], start, 2 * middle - (start + end) / 2)
    low = np.min([start, end, bulge], axis=0) - gap[:, None]
    high = np.max([start, end, bulge], axis=0) + gap[:, None]
    for i, side in _in_boxes(points[nodes].T, low.T, high.T):
        foreign = (sides[side, :2] != nodes[i, None]).all(axis=1)
        yield nodes[i[foreign]], side[foreign]


def _in_boxes(points: Array, low: Array, high: Array) -> Iterator[tuple[Array, Array]]:
    """Pairs of a point and a box around it, some at a time. Each array has a row for each axis.

    scipy's KDTree takes longer to import than a large frame takes to solve.
    """
    orders, axes = np.argsort(points), range(len(points))
    first = np.array([np.searchsorted(points[a, orders[a]], low[a]) for a in axes])
    last = np.array([np.searchsorted(points[a, orders[a]], high[a], "right") for a in axes])
    counts = last - first
    best = counts.argmin(axis=0)  # the axis along which a box's range holds the fewest points
    for axis in axes:
        chosen = np.flatnonzero(best == axis)
        for boxes in np.array_split(chosen, 1 + counts[axis, chosen].sum() // 50_000):
            count = counts[axis, boxes]
            shifts = first[axis, boxes] - (count.cumsum() - count)
            ranks = np.arange(count.sum()) + shifts.repeat(count)
            point, box = orders[axis][ranks], boxes.repeat(count)
            for other in set(axes) - {axis}:
                value = points[other][point]
                inside = (low[other][box] <= value) & (value <= high[other][box])
                point, box = point[inside], box[inside]
            yield point, box


def distance(point: Array, side: Array) -> Array:
    """From each point to its side, which is a parabola through its three points."""
    start, chord, middle = side[:, 0], side[:, 1] - side[:, 0], side[:, 2] - side[:, 0]

    def along(vector: Array) -> Array:
        return (np.vecdot(vector, chord) / np.vecdot(chord, chord))[:, None]

    t = along(point - start).clip(0, 1)
    foot = start + t * chord + 4 * t * (1 - t) * (middle - along(middle) * chord)
    return np.linalg.norm(point - foot, axis=1)


def lengths(points: Array, sides: Array) -> Array:
    return np.linalg.norm(points.take(sides[:, 1], 0) - points.take(sides[:, 0], 0), axis=1)
