"""Factorising a sparse, symmetric, positive definite matrix."""

import functools
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import SuperLU, splu
from threadpoolctl import ThreadpoolController

from femkit.arithmetic.arrays import Array, Matrix, chunks, places_in
from femkit.solvers import memory
from femkit.solvers.dissection import Part
from femkit.solvers.substructures import SHIFTS, condense, entries_needed

Solver = Callable[[Array], Array]
WIDEST_BAND = 300  # past this, the fill of a band costs more than the bookkeeping of the others


class Layout(Protocol):
    """What the mesh says about a good order of elimination. A narrow band needs none of it."""

    def along(self) -> Array:
        """The unknowns, sorted along the longest side of the structure."""

    def neighbours(self) -> Matrix:
        """Which unknowns share an element, whether or not its matrix couples them."""

    def parts(self) -> list[Part]:
        """Its substructures, or none if SuperLU does better."""


@functools.cache
def _threads() -> ThreadpoolController:
    return ThreadpoolController()


def one_thread() -> Any:
    """With a busy core, as on Binder, threaded BLAS can be a hundred times slower."""
    return _threads().limit(limits=1, user_api="blas")


def factorise(K: Matrix, layout: Layout, strict: bool = False) -> Solver:
    """A solver for K. If rounding makes K indefinite, a solver for a matrix close to it.

    If `strict`, any K that is indefinite raises `LinAlgError`.
    """
    shifts = (0,) if strict else SHIFTS
    order, width = _narrowest(K, layout)
    band = K.shape[0] * (width + 1)
    parts = layout.parts() if width > WIDEST_BAND else []
    if parts and (entries := entries_needed(parts)) < band:
        memory.require(memory.FLOAT * entries)
        return condense(K, parts, shifts)
    for shift in shifts:
        shifted = K + sparse.diags_array(shift * K.diagonal()) if shift else K
        try:
            if width > WIDEST_BAND and not parts:
                return _superlu(shifted, layout, strict)
            if width == 1 and order is None:
                return _tridiagonal(shifted)
            memory.require(memory.FLOAT * band)
            return _banded(shifted, order, width)
        except RuntimeError:
            continue
    raise np.linalg.LinAlgError


def is_positive_definite(K: Matrix) -> bool:
    """It is if elimination down the diagonal meets only positive pivots."""
    found = signed_factors(K)
    return found is not None and not found[1]


def signed_factors(K: Matrix) -> tuple[Solver, int] | None:
    """A solver, and the number of negative pivots down the diagonal. None if one is zero.

    A symmetric K has just as many negative eigenvalues.
    """
    try:
        factors = down_the_diagonal(K)
    except RuntimeError:
        return None
    if not np.array_equal(factors.perm_r, factors.perm_c):
        return None
    return factors.solve, int((factors.U.diagonal() < 0).sum())


def down_the_diagonal(K: Matrix) -> SuperLU:
    """Elimination that takes its pivots from the diagonal."""
    return splu(K.tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})


def _narrowest(K: Matrix, layout: Layout) -> tuple[Array | None, int]:
    """The order of the unknowns that gives the narrowest band, if not their own, and its width."""
    rows, columns = K.tocoo(copy=False).coords
    best, least = None, int((rows - columns).max())
    if least > 20:
        for order in (reverse_cuthill_mckee(K, symmetric_mode=True), layout.along()):
            place = places_in(order).astype(rows.dtype)
            if (width := int((place[rows] - place[columns]).max())) < least:
                best, least = order, width
    return best, least


def _tridiagonal(K: Matrix) -> Solver:
    diagonal, below, failed = lapack.dpttrf(K.diagonal(), K.diagonal(1), True, True)
    if failed:
        raise RuntimeError
    return lambda f: lapack.dpttrs(diagonal, below, f)[0]


def _banded(K: Matrix, order: Array | None, width: int) -> Solver:
    place = np.arange(K.shape[0]) if order is None else places_in(order)
    band = np.zeros((width + 1, K.shape[0]), order="F")
    for few in chunks(K.shape[0], 4 * K.nnz):
        pointers = K.indptr[few.start : few.stop + 1]
        entries = slice(pointers[0], pointers[-1])
        columns = place[K.indices[entries]]
        below = place[few].repeat(np.diff(pointers)) - columns  # how far below the diagonal
        lower = np.flatnonzero(below >= 0)
        band[below[lower], columns[lower]] = K.data[entries][lower]
    factor, failed = lapack.dpbtrf(band, lower=1, overwrite_ab=1)
    if failed:
        raise RuntimeError
    if order is None:
        return lambda f: lapack.dpbtrs(factor, f, lower=1)[0]
    return lambda f: lapack.dpbtrs(factor, f[order], lower=1)[0][place]


def _superlu(K: Matrix, layout: Layout, strict: bool) -> Solver:
    # With its zeros stored, the unknowns of a node look alike and stay together, which cuts
    # the fill. The detour through imaginary numbers stops scipy from dropping them.
    K = (K + 1j * layout.neighbours()).real.copy()
    options = {"SymmetricMode": True}
    # Narrow panels need less work space than the default, and are no slower.
    factors = splu(K.T, "MMD_AT_PLUS_A", 0, panel_size=4, options=options)
    if strict and (any(factors.perm_r != factors.perm_c) or factors.U.diagonal().min() <= 0):
        raise RuntimeError
    return factors.solve
