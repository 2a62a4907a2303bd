"""Exact integration across straight jumps: a facet or a cell is cut into simplices along them."""

from collections.abc import Iterator
from itertools import chain, combinations, permutations

import numpy as np

from femkit.arithmetic import Arithmetic
from femkit.arithmetic.arrays import Array
from femkit.cells import quadrature
from femkit.cells.cell import Cell, cell_with
from femkit.cells.quadrature import Rule


def is_affine(shape: Cell, levels: Array, arithmetic: Arithmetic) -> bool:
    """Whether some values at the nodes of a shape are linear in its own coordinates."""
    nodes = arithmetic.array(shape.nodes)
    ends = [shape.nodes.index(tuple(axis)) for axis in np.eye(shape.dimension, dtype=int)]
    return not (levels - levels[0] - nodes @ (levels[ends] - levels[0])).astype(bool).any()


def changes_sign(shape: Cell, levels: Array, arithmetic: Arithmetic) -> bool:
    """Whether the function with these values at the nodes may do so. A curved side can bulge."""
    sides = [] if shape.order == 1 else shape.edges
    bulges = [2 * levels[m] - (levels[a] + levels[b]) / 2 for a, b, m in sides]
    return {-1, 1} <= set(_signs(np.array([*levels, *bulges]), arithmetic))


def rule(shape: Cell, levels: Array, degree: int, arithmetic: Arithmetic, gauss: bool) -> Rule:
    """A rule for each element, from `levels`: each jump's value at each node of each element.

    The points have an axis for the elements, and so have the weights.
    """
    simplex, nodes = cell_with(shape.dimension, shape.dimension + 1), arithmetic.array(shape.nodes)
    degree *= 1 if shape.simplex else shape.dimension
    places, weights = quadrature.rule(simplex, degree, arithmetic, gauss)
    corners = _simplices(shape)
    found, one = [], arithmetic.array(1).item()
    for own in levels:
        vertices = np.hstack([nodes, own])
        parts = (_pieces(vertices[each], one, shape.dimension, arithmetic) for each in corners)
        found.append(list(chain.from_iterable(parts)))
    # An element with fewer pieces than others repeats its first one, with no weight.
    most = max(map(len, found))
    found = [pieces + [(pieces[0][0], 0 * one)] * (most - len(pieces)) for pieces in found]
    points = [np.hstack([v[0][:, None] + (v[1:] - v[0]).T @ places for v, _ in p]) for p in found]
    shares = [np.hstack([weights * share for _, share in pieces]) for pieces in found]
    return Rule(np.stack(points, axis=1), np.array(shares))


def _simplices(shape: Cell) -> list[list[int]]:
    """The corners of simplices of equal size that fill a shape."""
    if shape.simplex:
        return [[i for i, node in enumerate(shape.nodes) if set(node) <= {0, 1}]]
    # Each way along the edges, from the first corner to the opposite one, spans one of them.
    steps = permutations(np.eye(shape.dimension, dtype=int))
    return [[0, *(shape.nodes.index(tuple(p)) for p in np.cumsum(way, axis=0))] for way in steps]


def _pieces(
    vertices: Array, share: object, size: int, arithmetic: Arithmetic
) -> Iterator[tuple[Array, object]]:
    """Simplices that no jump crosses, each with its share of the whole.

    A vertex is a row: its `size` coordinates, and then the level of each jump.
    """
    for levels in vertices[:, size:].T:
        signs = _signs(levels, arithmetic)
        for i, j in combinations(range(len(vertices)), 2):
            if signs[i] * signs[j] < 0:
                along = levels[i] / (levels[i] - levels[j])
                for replaced, part in ((j, along), (i, 1 - along)):
                    piece = vertices.copy()
                    piece[replaced] = vertices[i] + (vertices[j] - vertices[i]) * along
                    yield from _pieces(piece, part * share, size, arithmetic)
                return
    yield vertices[:, :size], share


def _signs(levels: Array, arithmetic: Arithmetic) -> Array:
    """Where symbols leave it open, the jump is taken to lie inside, as it is in a member."""
    known = next(filter(None, map(arithmetic.known_sign, levels)), -1)
    return -known * arithmetic.sign(levels * -int(known))
