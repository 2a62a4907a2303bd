"""Products with a sparse B, which in a solid is too large to copy."""

import functools
import operator
from collections.abc import Iterator

import numpy as np

from femkit.arithmetic.arrays import CHUNK, Array, Matrix, chunks


def product(B: Matrix, D: Matrix) -> Matrix:
    """BᵀDB."""
    # Each sum goes through all of K, so the more unknowns there are, the larger a chunk may be.
    few = chunks(B.shape[0], 2 * B.nnz // (1 + 40 * B.shape[1] // CHUNK))
    if len(few) < 2:
        return B.T.tocsr() @ _weighted(B, D)
    return functools.reduce(operator.add, (B[rows].T.tocsr() @ (D[rows] @ B) for rows in few))


def energy(B: Matrix, D: Matrix, a: Array) -> float:
    """aᵀKa, from the strains, which keep digits that K a loses."""
    strains = B @ a
    return float(strains @ (D @ strains))


def sizes_of(B: Matrix, a: Array) -> Array:
    """|B| |a|: the size of the terms that make up B a."""
    sizes, a = np.zeros(B.shape[0]), abs(a)
    for rows, part in _absolute(B):
        sizes[rows] = part @ a
    return sizes


def force_sizes(B: Matrix, stresses: Array) -> Array:
    """|B|ᵀ |stresses|."""
    parts = (abs(stresses[rows]) @ part for rows, part in _absolute(B))
    return sum(parts, np.zeros(B.shape[1]))


def diagonal_sizes(B: Matrix, D: Matrix) -> Array:
    """The diagonal of |B|ᵀ|D||B|."""
    sizes = np.zeros(B.shape[1])
    for rows, part in _absolute(B):
        coupled = np.unique(D[rows].indices)
        sizes += part.multiply(abs(D[rows][:, coupled]) @ abs(B[coupled])).sum(axis=0)
    return sizes


def _absolute(B: Matrix) -> Iterator[tuple[slice, Matrix]]:
    """|B|, a few rows at a time."""
    few = chunks(B.shape[0], B.nnz)
    return ((rows, abs(B[rows] if len(few) > 1 else B)) for rows in few)


def _weighted(B: Matrix, D: Matrix) -> Matrix:
    """D B. Bars and beams have a diagonal D, which only scales the rows."""
    if D.nnz > np.count_nonzero(diagonal := D.diagonal()):
        return D @ B
    data = np.repeat(diagonal, np.diff(B.indptr))
    data *= B.data
    return type(B)((data, B.indices, B.indptr), B.shape)
