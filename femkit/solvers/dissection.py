"""Cutting a mesh into the parts that substructures.py condenses.

The elements are cut into two halves that share few unknowns, and so is each half in turn. An
`incidence` matrix has a row for each element, with an entry in the column of each of its unknowns.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from femkit.arithmetic.arrays import Array, Matrix

SMALLEST = 150  # unknowns: to cut such a part would take longer than it saves
SHORTEST = 24  # unknowns: a shorter cut is not worth a part of its own, and joins the next

Halving = Callable[[Array], Array | None]  # which of these elements form one half, if they are cut


class Part(NamedTuple):
    inner: Array  # the unknowns that it eliminates
    outer: Array  # those that it shares with the rest of the structure
    below: int  # how many parts hand their stiffness to it


class _Piece(NamedTuple):
    """The elements from `start` to `end`, in an order that keeps those of each piece together."""

    start: int
    end: int
    halves: list["_Piece"]


def dissect_sheet(incidence: Matrix, corners: Array) -> list[Part]:
    """The parts of a plane mesh, each after its halves. `corners` has a row for each element.

    A cut through a sheet costs little, so it is enough to halve the longest side.
    """
    axes = np.ascontiguousarray(corners.T)
    fewest = max(1, SMALLEST * incidence.shape[0] // incidence.shape[1])

    def first_half(elements: Array) -> Array | None:
        if len(elements) <= fewest:
            return None
        own = axes.take(elements, axis=1)
        along = own[(own.max(axis=1) - own.min(axis=1)).argmax()]
        first = along < np.partition(along, len(along) // 2)[len(along) // 2]
        return first if first.any() else np.arange(len(along)) < len(along) // 2

    return _dissect(incidence, first_half)


def dissect_solid(incidence: Matrix, centres: Array, each: float = 1) -> list[Part]:
    """The same for a solid, where a column of `incidence` may stand for `each` so many unknowns.

    The work grows with the cube of the unknowns in a cut, so it pays to search for the best one.
    """
    uses = np.bincount(incidence.indices)

    def first_half(elements: Array) -> Array | None:
        rows, unknowns = incidence[elements].tocoo().coords
        own_uses = np.bincount(unknowns, minlength=len(uses))
        inner = np.count_nonzero(own_uses[uses > 0] == uses[uses > 0])
        if len(elements) < 2 or inner * each <= SMALLEST:
            return None
        renumbered = (own_uses > 0).cumsum() - 1
        return _best_half(rows, renumbered[unknowns], centres[elements])

    return _dissect(incidence, first_half)


def _best_half(elements: Array, unknowns: Array, centres: Array) -> Array:
    """Which elements lie before the plane that cuts the fewest unknowns, near the middle.

    `elements[i]` has `unknowns[i]`.
    """
    count, size, arms = len(centres), unknowns.max() + 1, centres - centres.mean(axis=0)
    longest = np.linalg.eigh(arms.T @ arms)[1][:, -1]  # for a body that lies askew
    extents = np.ptp(arms, axis=0)
    directions = list(arms.T[extents >= extents.max() / 2])
    if abs(longest).max() < 0.99:
        directions.append(arms @ longest)
    before, trials = np.arange(1, count), []
    for along in directions:
        # A plane sweeps along. It cuts an unknown between its first element and its last.
        rank = np.empty(count, dtype=int)
        rank[np.argsort(along, kind="stable")] = np.arange(count)
        first, last, ranks = np.full(size, count), np.zeros(size, dtype=int), rank[elements]
        np.minimum.at(first, unknowns, ranks)
        np.maximum.at(last, unknowns, ranks)
        begun, ended = (np.bincount(each[first < last], minlength=count) for each in (first, last))
        costs = ((begun - ended).cumsum()[:-1] + 1) / (before * (count - before))
        costs[np.minimum(before, count - before) < count // 4] = np.inf
        trials.append((costs.min(), rank <= costs.argmin()))
    return min(trials, key=lambda trial: trial[0])[1]


def _dissect(incidence: Matrix, first_half: Halving) -> list[Part]:
    count, size = incidence.shape
    order = np.arange(count)
    whole = _cut(order, 0, count, first_half)
    incidence = incidence[order]
    rows, columns = incidence.tocoo().coords
    first, last = np.full(size, count, dtype=rows.dtype), np.zeros(size, dtype=rows.dtype)
    np.minimum.at(first, columns, rows)
    np.maximum.at(last, columns, rows)
    parts: list[Part] = []
    _add_parts(parts, whole, incidence, first, last)
    return parts


def _cut(order: Array, start: int, end: int, first_half: Halving) -> _Piece:
    """Halve this run of the elements again and again, and sort it to match."""
    elements = order[start:end]
    first = first_half(elements)
    if first is None:
        return _Piece(start, end, [])
    order[start:end] = np.concatenate([elements[first], elements[~first]])
    middle = start + int(np.count_nonzero(first))
    halves = [_cut(order, start, middle, first_half), _cut(order, middle, end, first_half)]
    return _Piece(start, end, halves)


def _add_parts(
    parts: list[Part], piece: _Piece, incidence: Matrix, first: Array, last: Array
) -> list[Part]:
    """List the parts within a piece, and give those that hand their stiffness out of it.

    An unknown is inner to a piece that holds its `first` element and its `last`.
    """
    start, end, halves = piece
    below = [part for half in halves for part in _add_parts(parts, half, incidence, first, last)]
    if below:
        unknowns = _distinct(np.concatenate([part.outer for part in below]))
    else:
        unknowns = _distinct(incidence.indices[incidence.indptr[start] : incidence.indptr[end]])
    inside = (first[unknowns] >= start) & (last[unknowns] < end)
    is_whole = end - start == incidence.shape[0]
    if below and np.count_nonzero(inside) < SHORTEST and not is_whole:
        return below
    parts.append(Part(unknowns[inside], unknowns[~inside], len(below)))
    return parts[-1:]


def _distinct(numbers: Array) -> Array:
    """As `np.unique`, which takes three times as long for so few."""
    ordered = np.sort(numbers).astype(np.intp)
    return np.concatenate([ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]])
