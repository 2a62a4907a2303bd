"""Free vibration. The mass comes from the same shape functions as the stiffness."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy as sp
from scipy import sparse as scipy_sparse

from femkit.arithmetic.arithmetic import Array, Term, transposed
from femkit.arithmetic.elimination import Singular
from femkit.assembly.batch import ALL, Batch
from femkit.assembly.system import System
from femkit.errors import ModelError
from femkit.names import TRANSLATIONS
from femkit.results.motion import Motion
from femkit.solvers import sparse
from femkit.solvers.eigen import largest
from femkit.solvers.stiffness import Stiffness
from femkit.symbolic.typeset import rounded


class Shapes(Sequence[Motion]):
    """`shapes[0]` is the first mode, with `displacement` and `approximation` like a solution."""

    def __init__(self, system: System, vectors: Array):
        vectors = sparse.transformation(system.reduction) @ vectors
        self._motions = [Motion(system, _normalised(system, each)) for each in vectors.T]

    def __getitem__(self, index: Any) -> Any:
        return self._motions[index]

    def __len__(self) -> int:
        return len(self._motions)


class Modes(Shapes):
    """`omega` in radians and `frequency` in cycles, for each unit of time. Ascending.

    >>> import femkit as fk
    >>> model = fk.Model({1: 0})
    >>> _ = model.add([fk.Spring(1, k=4), fk.PointMass(1, m=1)])
    >>> modes = model.modes(1)
    >>> modes.omega.round(4), modes.frequency.round(4), modes[0].displacement(1, "ux")
    (array([2.]), array([0.3183]), 1.0)
    """

    def __init__(self, system: System, count: int, lumped: bool):
        heavy = [batch for batch in system.batches if batch.definition.inertia]
        if not heavy:
            raise ModelError("The model has no mass. Give its elements rho, or add a PointMass.")
        masses = [(_lumped if lumped else _consistent)(batch) for batch in heavy]
        B, D, _ = sparse.operators(system.terms, system.reduction)
        N, density, _ = sparse.operators(masses, system.reduction)
        M = (N.T @ (density @ N)).tocsr()
        check_count(count, np.count_nonzero(M.diagonal()), "modes of vibration")
        try:
            stiffness, shift = Stiffness(B, D), 0.0
        except Singular:  # an unsupported body: K + σM has the same modes, and can be factorised
            ratios = (B.T @ (D @ B)).diagonal()[M.diagonal() > 0] / M.diagonal()[M.diagonal() > 0]
            shift = 1e-8 * np.median(ratios[ratios > 0]) if ratios.any() else 1
            both = (
                scipy_sparse.vstack([B, N], "csr"),
                scipy_sparse.block_diag([D, shift * density], "csr"),
            )
            stiffness = Stiffness(*both)
        vectors = largest(M, stiffness, count)
        strains, inertia = B @ vectors, (vectors * (M @ vectors)).sum(axis=0)
        squares = (strains * (D @ strains)).sum(axis=0) / np.maximum(inertia, 1e-300)
        squares[squares < 1e-10 * shift] = 0  # rigid-body modes
        order = np.argsort(squares, kind="stable")[:count]
        super().__init__(system, vectors[:, order])
        self.omega = np.sqrt(squares[order])
        self.frequency = self.omega / (2 * np.pi)

    def __repr__(self) -> str:
        return f"<Modes: omega = {', '.join(map(rounded, self.omega))}>"


def _consistent(batch: Batch, names: Any = None) -> Term:
    """∫ Nᵀ ρ N."""
    definition = batch.definition
    names = names or list(definition.inertia)
    N = sp.ImmutableMatrix([definition.N[name] for name in names])
    density = sp.ImmutableMatrix(sp.diag(*(definition.inertia[name] for name in names)))
    sample = batch.rule(ALL, (N, density, N))
    return Term(*sample.operators(N, density), batch.dofs)


def _lumped(batch: Batch) -> Term:
    """Each element's mass, shared among its nodes like the consistent matrix's diagonal."""
    definition = batch.definition
    field = next(name for name in TRANSLATIONS if name in definition.inertia)
    term = _consistent(batch, [field])
    M = (transposed(term.B) @ term.D @ term.B).sum(axis=1)
    moving = [i for i, (_, name, _) in enumerate(definition.columns) if name in TRANSLATIONS]
    nodes = np.array([definition.columns[i][0] for i in moving])
    shares = M.diagonal(0, 1, 2)[:, moving] @ (nodes[:, None] == nodes)
    total = (shares / np.bincount(nodes)[nodes]).sum(axis=1, keepdims=True)
    masses = shares / np.maximum(total, 1e-300) * term.D.sum(axis=1)[:, 0]
    rotation = batch.geometry.centre(ALL).evaluate(definition.rotation)
    rows = [i for i, (_, name) in enumerate(definition.local) if name in TRANSLATIONS]
    at_node = [list(nodes).index(definition.local[i][0]) for i in rows]
    return Term(
        rotation[:, :, rows], (masses[:, at_node, None] * np.eye(len(rows)))[:, None], batch.dofs
    )


def check_count(count: int, available: Any, what: str) -> None:
    if count > available:
        raise ModelError(f"This model has only {available} {what}, not {count}. Use more elements.")


def _normalised(system: System, u: Array) -> Array:
    """The largest translation becomes 1, or the largest rotation if nothing else moves."""
    numbering, sizes = system.numbering, np.abs(u)
    kinds = np.array(numbering.names)[numbering.slots % len(numbering.names)]
    moves = np.isin(kinds, TRANSLATIONS) & (numbering.slots < numbering.shared)
    if (sizes * moves).max() > 1e-9 * sizes.max() * np.ptp(system.points, axis=0).max():
        sizes = sizes * moves
    return u / u[np.argmax(sizes > (1 - 1e-6) * sizes.max())]  # the first of equals, on any machine
