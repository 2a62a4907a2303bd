"""The eigenvalue problem A φ = μ K φ, which vibration and buckling share."""

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from femkit.arithmetic.arrays import Array, Matrix
from femkit.errors import ModelError
from femkit.solvers.factors import one_thread
from femkit.solvers.stiffness import Stiffness


def largest(A: Matrix, stiffness: Stiffness, count: int) -> Array:
    """The vectors of the largest μ, as columns. There may be a few more than `count`."""
    B, D, size = stiffness.B, stiffness.D, stiffness.size
    count += 6  # Lanczos can miss one of several equal values at the end of its list
    with one_thread():
        if size <= max(60, 3 * count) or np.count_nonzero(A.diagonal()) <= 3 * count:
            return _dense(A, stiffness)[:, ::-1][:, :count]
        at_rest = np.zeros(B.shape[0])
        K = LinearOperator((size, size), lambda a: B.T @ (D @ (B @ a)), dtype=float)
        inverse = LinearOperator(K.shape, lambda f: stiffness.refine(f, at_rest)[0], dtype=float)
        start = np.random.default_rng(0).random(size)
        try:
            return eigsh(A, count, K, Minv=inverse, which="LA", v0=start, tol=1e-11, maxiter=300)[1]
        except ArpackError:
            raise ModelError("The search for modes did not converge. Ask for fewer.") from None


def _dense(A: Matrix, stiffness: Stiffness) -> Array:
    """Every mode is the response to loads on the unknowns that A touches, so work with those."""
    touched = np.unique(A.tocoo().coords[0])
    at_rest = np.zeros(stiffness.B.shape[0])
    responses = np.zeros((stiffness.size, len(touched)))
    for column, unknown in enumerate(touched):
        unit_load = 1.0 * (np.arange(stiffness.size) == unknown)
        responses[:, column] = stiffness.refine(unit_load, at_rest)[0]
    flexibility = responses[touched]
    scale = np.sqrt(flexibility.diagonal())
    values, vectors = linalg.eigh(flexibility / scale / scale[:, None])
    basis = responses @ (vectors / scale[:, None] / np.sqrt(np.abs(values)))  # basisᵀ K basis = 1
    strains = stiffness.B @ basis
    return basis @ linalg.eigh(basis.T @ (A @ basis), strains.T @ (stiffness.D @ strains))[1]
