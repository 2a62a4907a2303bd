"""Free vibration: K φ = ω² M φ."""

import numpy as np
from scipy import sparse

from femkit.analysis.numbers import structure_of
from femkit.analysis.shapes import Shapes, check_count, check_request
from femkit.analysis.static import explained
from femkit.arithmetic.arrays import Array
from femkit.assembly.sparse import NEGATIVE, Factorised, operators
from femkit.assembly.structure import Structure
from femkit.errors import ModelError
from femkit.notation.typeset import rounded
from femkit.problem.problem import Problem
from femkit.solvers.eigen import largest
from femkit.solvers.elimination import Singular
from femkit.solvers.stiffness import Stiffness


class Modes(Shapes):
    """`omega` in radians and `frequency` in cycles, for each unit of time. Ascending.

    >>> import femkit as fk
    >>> model = fk.Model({1: 0})
    >>> _ = model.add([fk.Spring(1, k=4), fk.PointMass(1, m=1)])
    >>> modes = model.modes(1)
    >>> modes.omega.round(4), modes.frequency.round(4), modes[0].displacement(1, "ux")
    (array([2.]), array([0.3183]), 1.0)
    """

    def __init__(self, structure: Structure, vectors: Array, omega: Array):
        super().__init__(structure, vectors)
        self.omega, self.frequency = omega, omega / (2 * np.pi)

    def __repr__(self) -> str:
        return f"<Modes: omega = {', '.join(map(rounded, self.omega))}>"


def vibration(problem: Problem, count: int, lump: bool) -> Modes:
    structure = structure_of(problem, exact=False)
    check_request(structure, count)
    masses = structure.mass(lump)
    if not masses:
        raise ModelError("The model has no mass. Give its elements rho, or add a PointMass.")
    N, density = operators(masses, structure.supports)
    M = (N.T @ (density @ N)).tocsr()
    heavy = M.diagonal() > 0
    check_count(count, heavy.sum(), "modes of vibration")
    try:
        stiffness, shift = Factorised(structure).stable_stiffness(), 0.0
        B, D = stiffness.B, stiffness.D
    except Singular:  # an unsupported body: K + σM has the same modes, and can be factorised
        B, D = operators(structure.stiffness_terms, structure.supports)
        if D.diagonal().min(initial=0) < 0:
            raise ModelError(NEGATIVE) from None
        ratios = (B.T @ (D @ B)).diagonal()[heavy] / M.diagonal()[heavy]
        shift = 1e-8 * np.median(ratios[ratios > 0]) if ratios.any() else 1
        both = sparse.vstack([B, N], "csr"), sparse.block_diag([D, shift * density], "csr")
        with explained(structure):
            stiffness = Stiffness(*both)
    vectors = largest(M, stiffness, count)
    strains, inertia = B @ vectors, (vectors * (M @ vectors)).sum(axis=0)
    squares = (strains * (D @ strains)).sum(axis=0) / np.maximum(inertia, 1e-300)
    squares[squares < 1e-10 * shift] = 0  # rigid-body modes
    order = np.argsort(squares, kind="stable")[:count]
    return Modes(structure, vectors[:, order], np.sqrt(squares[order]))
