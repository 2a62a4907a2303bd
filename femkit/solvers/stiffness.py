"""Solving K a = F in floats, with an answer that can be trusted or none at all."""

import numpy as np
from scipy.sparse.linalg import splu

from femkit.arithmetic.arrays import CHUNK, Array, Matrix
from femkit.errors import warn
from femkit.solvers import memory
from femkit.solvers.elimination import Singular
from femkit.solvers.factors import Layout, Solver, factorise, one_thread
from femkit.solvers.kinematics import free_motion
from femkit.solvers.products import diagonal_sizes, energy, product, sizes_of
from femkit.solvers.substructures import entries_needed

LU = 6  # SuperLU with row exchanges takes about so many times the memory of substructures


class Stiffness:
    """K = BᵀDB, factorised once for any number of loads. Raises `Singular` for a mechanism.

    D is symmetric and no strain stores negative energy, as in all of linear elasticity.
    """

    def __init__(self, B: Matrix, D: Matrix, layout: Layout):
        self.B, self.D, self.layout, self.size = B, D, layout, B.shape[1]
        if not self.size:
            return
        with one_thread():
            self.diagonal, self._factors = self._factorise()
            self.softest = self._softest()
            if not self.softest > 1e-13:  # mechanisms give about 1e-16, but so can sound models
                self._look_for_mechanism()

    def solve(self, loads: Array, start: Array) -> tuple[Array, Array]:
        """The unknowns and the strains, which begin at `start`."""
        if not self.size:
            return loads, start
        with one_thread():
            a, strains, doubt = self.refine(loads, start)
            if not doubt < 1e-2:
                raise Singular
            if self.softest < 1e-8:
                doubt = max(doubt, self._rounding(a, strains, loaded=bool(loads.any())))
        if doubt > 1e-6:
            warn(
                f"Rounding leaves only about {max(0, int(-np.log10(doubt)))} digits of this answer "
                "to be trusted. Use stiffnesses that are closer together, fewer elements along a "
                "member, or solve(exact=True)."
            )
        return a, strains

    def refine(self, loads: Array, start: Array) -> tuple[Array, Array, float]:
        """Conjugate gradients, guided by the factors. Also returns the size of the last change.

        The residual is F - BᵀD(Ba), element by element. F - Ka would lose the digits it is after.
        """
        B, D = self.B, self.D
        a, strains, stresses = np.zeros(self.size), start.copy(), D @ start
        floor, changes = 1e-14 * _largest(stresses), [np.inf]
        direction = resistance = work = None
        for _ in range(60):
            residual = loads - B.T @ stresses
            step = self._factors(residual)
            if direction is not None and changes[-1] > 1e-4 and len(changes) > 2:
                step -= direction * ((B @ step) @ resistance / work)
            stretch = B @ step
            resistance = D @ stretch
            work = stretch @ resistance
            if work == 0:
                return a, strains, np.inf if step.any() and len(changes) == 1 else 0
            factor = (residual @ step) / work
            a += factor * step
            strains += factor * stretch
            stresses = D @ strains
            direction = step
            change = abs(factor) * max(
                _largest(step) / _largest(a), _largest(resistance) / max(_largest(stresses), floor)
            )
            changes.append(change)
            next_change = change * min(1, change / changes[-2])
            if len(changes) > 2 and (next_change < 1e-15 or changes[-2] / 2 < change < 1e-8):
                return a, strains, next_change
        return a, strains, max(changes[-5:])

    def _factorise(self) -> tuple[Array, Solver]:
        """The size of each row of K, and its factors."""
        K = product(self.B, self.D)
        diagonal = K.diagonal()
        if not diagonal.all():
            raise Singular(free_motion(self.B, self.D, self.layout))
        return diagonal, factorise(K, self.layout)

    def _softest(self) -> float:
        """An estimate of the least eigenvalue of K, once its diagonal is scaled to one."""
        motion = np.random.default_rng(0).random(self.size) / np.sqrt(self.diagonal)
        for _ in range(2):
            loads = self.diagonal * motion
            motion = self._factors(loads / np.sqrt(loads @ motion))
        return float(energy(self.B, self.D, motion) / (motion @ (self.diagonal * motion)))

    def _look_for_mechanism(self) -> None:
        del self._factors  # the search needs factors of its own, and two sets may not fit
        motion = free_motion(self.B, self.D, self.layout)
        if motion is not None:
            raise Singular(motion)
        _, self._factors = self._factorise()
        # In a very long beam even that test is lost in rounding. A sound model carries any load.
        loads = np.sqrt(self.diagonal) * np.random.default_rng(1).random(self.size)
        if not self.refine(loads, np.zeros(self.B.shape[0]))[2] < 1e-2:
            raise Singular

    def _rounding(self, a: Array, strains: Array, loaded: bool) -> float:
        """Rounding in B a acts like a lack of fit. How much of the stresses may come from that?"""
        misfit = 1e-16 * (sizes_of(self.B, a))
        stress = _largest(self.D @ strains)
        if _largest(self.D @ misfit) <= 1e-6 * stress:
            return 0
        misfit *= np.random.default_rng(2).choice([-1, 1], len(misfit))
        locked_in = _largest(self.D @ self.refine(np.zeros(self.size), misfit)[1])
        return locked_in / stress if loaded or stress > 100 * locked_in else 0


class Prestressed(Stiffness):
    """K + Kg. If `strict`, it raises `LinAlgError` unless that is positive definite."""

    def __init__(self, B: Matrix, D: Matrix, layout: Layout, strict: bool):
        self._strict = strict
        super().__init__(B, D, layout)

    def _factorise(self) -> tuple[Array, Solver]:
        K = product(self.B, self.D)
        if not (K.diagonal() > 0).all():
            raise np.linalg.LinAlgError
        return K.diagonal(), factorise(K, self.layout, self._strict)

    def _look_for_mechanism(self) -> None:
        """K has none."""


class GeneralStiffness(Stiffness):
    """The same for any D, symmetric or not: Gaussian elimination with row exchanges."""

    def refine(self, loads: Array, start: Array) -> tuple[Array, Array, float]:
        B, D = self.B, self.D
        a, strains, change = np.zeros(self.size), start.copy(), np.inf
        # If the pulls of the known values cancel, a is only rounding, and no measure of a step.
        floor = 1e-6 * _largest(abs(B).T @ (abs(D) @ abs(start)) / self.diagonal)
        for _ in range(20):
            step = self._factors(loads - B.T @ (D @ strains))
            a += step
            strains += B @ step
            before, change = change, _largest(step) / max(_largest(a), floor) if step.any() else 0
            if change < 1e-15 or change > before / 2:
                break
        return a, strains, change

    def _factorise(self) -> tuple[Array, Solver]:
        B, D = self.B, self.D
        K = product(B, D).tocsc()
        if K.nnz > CHUNK // 10 and (parts := self.layout.parts()):
            memory.require(LU * memory.FLOAT * entries_needed(parts))
        try:
            factors = splu(K)
        except RuntimeError:
            raise Singular(free_motion(B, D, self.layout)) from None
        sizes = diagonal_sizes(B, D)
        return np.where(sizes > 0, sizes, sizes.max() or 1), factors.solve

    def _softest(self) -> float:
        scale = np.sqrt(self.diagonal)
        motion = np.random.default_rng(0).random(self.size)
        for _ in range(2):
            motion = scale * self._factors(scale * motion / _largest(motion))
        return 1 / _largest(motion)


def _largest(values: Array) -> float:
    return max(values.max(initial=1e-300), -values.min(initial=0))
