"""Factorising a sparse, symmetric, positive definite matrix."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu
from threadpoolctl import ThreadpoolController

from femkit.arithmetic.arrays import Array, Matrix

Solver = Callable[[Array], Array]
Pattern = Callable[[], Matrix] | None  # gives a matrix of the unknowns that share an element
WIDEST_BAND = 300  # past this, the fill of a band costs more than SuperLU's bookkeeping


@functools.cache
def _threads() -> ThreadpoolController:
    return ThreadpoolController()


def one_thread() -> Any:
    """With a busy core, as on Binder, threaded BLAS can be a hundred times slower."""
    return _threads().limit(limits=1, user_api="blas")


def factorise(K: Matrix, pattern: Pattern = None) -> Solver:
    """A solver for K. If rounding makes K indefinite, a solver for a matrix close to it."""
    for shift in (0, 1e-15, 1e-13, 1e-10, 1e-6):
        try:
            return _factorise(K + sparse.diags_array(shift * K.diagonal()) if shift else K, pattern)
        except RuntimeError:
            continue
    raise np.linalg.LinAlgError


def is_positive_definite(K: Matrix) -> bool:
    """It is if elimination down the diagonal meets only positive pivots."""
    try:
        factors = splu(K.tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
    except RuntimeError:
        return False
    return np.array_equal(factors.perm_r, factors.perm_c) and factors.U.diagonal().min() > 0


def _factorise(K: Matrix, pattern: Pattern) -> Solver:
    size = K.shape[0]
    rows, columns = np.repeat(np.arange(size, dtype=np.int32), np.diff(K.indptr)), K.indices
    order, width = None, (rows - columns).max()
    if width == 1:
        return _tridiagonal(K)
    if width > 20:
        better = reverse_cuthill_mckee(K, symmetric_mode=True)
        place = np.empty_like(better)
        place[better] = np.arange(size)
        narrower = (place[rows] - place[columns]).max()
        if narrower < width:
            order, width, rows, columns = better, narrower, place[rows], place[columns]
    if width > WIDEST_BAND:
        del rows, columns
        return _superlu(K, pattern)
    lower = rows >= columns
    band = np.zeros((width + 1, size), order="F")
    band[(rows - columns)[lower], columns[lower]] = K.data[lower]
    del rows, columns, lower
    solve = _banded(band)
    return solve if order is None else lambda f: solve(f[order])[place]


def _tridiagonal(K: Matrix) -> Solver:
    diagonal, below, failed = lapack.dpttrf(K.diagonal(), K.diagonal(1), True, True)
    if failed:
        raise RuntimeError
    return lambda f: lapack.dpttrs(diagonal, below, f)[0]


def _banded(band: Array) -> Solver:
    factor, failed = lapack.dpbtrf(band, lower=1, overwrite_ab=1)
    if failed:
        raise RuntimeError
    return lambda f: lapack.dpbtrs(factor, f, lower=1)[0]


def _superlu(K: Matrix, pattern: Pattern) -> Solver:
    if pattern:
        # With its zeros stored, the unknowns of a node look alike and stay together, which cuts
        # the fill. The detour through imaginary numbers stops scipy from dropping them.
        K = (K + 1j * pattern()).real.copy()
    options = {"SymmetricMode": True}
    # Narrow panels need less work space than the default, and are no slower.
    return splu(K.T, "MMD_AT_PLUS_A", 0, panel_size=4, options=options).solve
