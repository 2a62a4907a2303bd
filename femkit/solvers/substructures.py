"""Cholesky's method by substructures, which is also called nested dissection.

dissection.py has cut the mesh in halves, again and again. Each part condenses its inner unknowns
onto its outer ones, and hands that stiffness to the part that it was cut from. With i for inner
and o for outer:

    K_ii = UᵀU,    W = U⁻ᵀ K_io,    and the part hands on K_oo - WᵀW.

All that work is in dense blocks, where a processor is quickest.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from femkit.arithmetic.arrays import Array, Matrix, places_in
from femkit.solvers.dissection import Part

SHIFTS = (0, 1e-15, 1e-13, 1e-10, 1e-6)  # of the diagonal, if rounding makes a pivot negative


class _Factors(NamedTuple):
    """Those of one part. The unknowns are counted in the order of elimination."""

    inner: slice
    outer: Array
    U: Array  # its triangle alone, column after column
    W: Array


def condense(K: Matrix, parts: list[Part], shifts: tuple = SHIFTS) -> Callable[[Array], Array]:
    """A solver for K, or for a matrix close to it if rounding makes K indefinite."""
    order = _order(parts, K.shape[0])
    place = places_in(order)
    factors = _factors(K, parts, order, place, shifts)

    def solve(loads: Array) -> Array:
        a = loads[order]
        for inner, outer, U, W in factors:  # condense the loads
            a[inner] = condensed = blas.dtpsv(len(W), U, a[inner], trans=True)
            a[outer] -= condensed.dot(W)
        for inner, outer, U, W in reversed(factors):  # and recover the inner unknowns
            a[inner] = blas.dtpsv(len(W), U, a[inner] - W.dot(a[outer]))
        return a[place]

    return solve


def entries_needed(parts: list[Part]) -> int:
    """The most numbers that `condense` holds at one time."""
    stored, most, handed_on = 0, 0, [0]
    for part in parts:
        inner, outer = len(part.inner), len(part.outer)
        most = max(most, stored + sum(handed_on) + inner * (2 * inner + outer) + outer**2)
        stored += _kept(part)
        handed_on[len(handed_on) - part.below :] = [outer**2]
    return most


def _kept(part: Part) -> int:
    """How many numbers its factors take: the rectangle W and the triangle U."""
    return len(part.inner) * (2 * len(part.outer) + len(part.inner) + 1) // 2


def _order(parts: list[Part], size: int) -> Array:
    """The order of elimination. Within a cut, the unknowns that one part touches stay together."""
    touched_by = np.zeros(size, dtype=int)
    for number, part in reversed(list(enumerate(parts))):
        touched_by[part.outer] = number
    return np.concatenate([p.inner[touched_by[p.inner].argsort(kind="stable")] for p in parts])


def _factors(
    K: Matrix, parts: list[Part], order: Array, place: Array, shifts: tuple
) -> list[_Factors]:
    """The lower triangle of a part's stiffness stands in two blocks, `left` and `right`.

    `right` is K_oo, and `left` is K_oi with K_ii below it. So the outer unknowns have the rows
    0, 1, 2, …, and the inner ones have the rows …, -2, -1, which count from the end of `left`.
    """
    diagonal, row_of = K.diagonal()[order], np.empty(len(order), dtype=int)
    # Unlike many small arrays, a large one goes back to the system once it is not needed.
    room = np.empty(sum(map(_kept, parts)) + max(len(part.inner) for part in parts) ** 2)
    handed_on: list[tuple[Array, Array]] = []
    factors, end = [], 0
    for part in parts:
        count, shared = len(part.inner), len(part.outer)
        start, end = end, end + count
        inner, outer = slice(start, end), np.sort(place[part.outer])
        row_of[inner], row_of[outer] = np.arange(-count, 0), np.arange(shared)
        left = room[: (shared + count) * count].reshape(shared + count, count)
        left[:], right = 0, np.zeros((shared, shared))

        columns, entries = _rows_of(K, order[inner])
        others = place[K.indices[entries]]
        new = others >= start  # the rest are already in what the parts below hand on
        left[row_of[others[new]], columns[new]] = K.data[entries[new]]
        for _ in range(part.below):
            unknowns, stiffness = handed_on.pop()
            _add(left, right, row_of[unknowns], stiffness)

        if count:
            # LAPACK stores by columns, so it gets the transposes, and works on them in place.
            U, W = _cholesky(left[shared:].T, diagonal[inner], shifts), left[:shared].T
            if shared:
                blas.dtrsm(1, U, W, trans_a=True, overwrite_b=True)
                blas.dsyrk(-1, W, 1, right.T, trans=True, overwrite_c=True)
            triangle, room = room[W.size : _kept(part)], room[_kept(part) :]
            triangle[:] = lapack.dtrttp(U)[0]
            factors.append(_Factors(inner, outer, triangle, W))
        handed_on.append((outer, right))
    return factors


def _rows_of(K: Matrix, rows: Array) -> tuple[Array, Array]:
    """For each entry of these rows, which of them it is in, and where K keeps it."""
    ends = K.indptr[rows + 1]
    counts = ends - K.indptr[rows]
    within = np.arange(len(rows)).repeat(counts)
    return within, np.arange(len(within)) + (ends - counts.cumsum()).repeat(counts)


def _add(left: Array, right: Array, rows: Array, stiffness: Array) -> None:
    """Scatter the stiffness of a part below, a run of neighbouring columns at a time."""
    breaks = (rows[1:] - rows[:-1] > 1) | (rows[1:] == 0)
    starts = [0, *(breaks.nonzero()[0] + 1).tolist()] if rows.size else []
    for first, last in pairwise([*starts, len(rows)]):
        row = int(rows[first])
        block, column = (left, row + left.shape[1]) if row < 0 else (right, row)
        block[rows[first:], column : column + last - first] += stiffness[first:, first:last]


def _cholesky(block: Array, diagonal: Array, shifts: tuple) -> Array:
    for shift in shifts:
        shifted = block + np.diag(shift * diagonal) if shift else block
        U, failed = lapack.dpotrf(shifted, clean=False)
        if not failed:
            return U
    raise np.linalg.LinAlgError
