"""Free vibration, K φ = ω² M φ, and the list of modes that buckling gives too."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from scipy import sparse

from femkit.analysis.exact_modes import check_count, exact_modes, leading
from femkit.analysis.mechanism import check_supported, explained
from femkit.analysis.numbers import refuse_nonlinear, structure_of
from femkit.analysis.slips import structural_slips
from femkit.arithmetic.arrays import Array, Matrix
from femkit.assembly.equations import Term
from femkit.assembly.sparse import NEGATIVE, Factorised, Layout, operators, transformation
from femkit.assembly.structure import Structure
from femkit.errors import ModelError, warn
from femkit.names import TRANSLATIONS
from femkit.notation.modes import Formulas, modes_latex
from femkit.notation.typeset import rounded
from femkit.problem.problem import Problem
from femkit.problem.timing import steady
from femkit.results.displaced import Displaced, Equilibrium
from femkit.results.solution import Motion
from femkit.solvers.eigen import largest
from femkit.solvers.elimination import Singular
from femkit.solvers.products import energy, product, sizes_of
from femkit.solvers.stiffness import Stiffness


class Eigenproblem(NamedTuple):
    """K φ = λ A φ. A is the mass, or else minus the geometric stiffness under `solved`."""

    structure: Structure
    terms: Sequence[Term]  # of the mass, or of the geometric stiffness
    lump: bool = False
    solved: Equilibrium | None = None


class Shapes(Sequence[Motion]):
    """`shapes[0]` is the first mode, with `displacement` and `approximation` like a solution."""

    def __init__(self, problem: Eigenproblem, shapes: Array, assumed: Sequence[sp.Rel] = ()):
        ordering = problem.structure.arithmetic.ordering
        self._problem, self._assumptions = problem, (*ordering.assumptions, *assumed)
        self._motions = [Motion(Displaced(problem.structure, u)) for u in shapes]
        ordering.announce = True

    @property
    def assumptions(self) -> list[sp.Rel]:
        """What was assumed about the order of symbolic positions, and of the roots."""
        return list(self._assumptions)

    def __getitem__(self, index: Any) -> Any:
        return self._motions[index]

    def __len__(self) -> int:
        return len(self._motions)

    def _listed(self, name: str, values: Array) -> str:
        written = map(str if values.dtype == object else rounded, values)
        assumed = "".join(f"; assuming {each}" for each in self._assumptions)
        return f"<{type(self).__name__}: {name} = {', '.join(written)}{assumed}>"

    def _typeset(self, name: str, values: Array) -> str | None:
        """Each root and its shape. `name` has a place for the number of the mode."""
        structure = self._problem.structure
        if not structure.arithmetic.exact:
            return None
        dofs = np.union1d(structure.supports.free, structure.supports.dependent).astype(int)
        unknowns = [structure.numbering.unknown(s).latex for s in structure.numbering.slots[dofs]]
        shapes = [[motion.u[int(dof)] for dof in dofs] for motion in self._motions]
        return modes_latex(name, list(values), unknowns, shapes, self._assumptions)


def eigenproblem_of(shapes: Shapes) -> Eigenproblem:
    return shapes._problem


def structure_for_modes(problem: Problem, count: Any, exact: bool | None, call: str) -> Structure:
    structure = structure_of(problem, exact)
    refuse_nonlinear(structure, call)
    if not isinstance(count, int | np.integer) or count < 1:
        raise ModelError(f"The number of modes must be a whole number from 1 up, not {count!r}.")
    if not structure.symmetric:
        raise ModelError(
            "The virtual work of this model is not symmetric, so it has no real modes."
        )
    return structure


def normalised(structure: Structure, vectors: Array) -> Array:
    """All the unknowns of each mode, from columns of the free ones."""
    shapes = (transformation(structure.supports) @ vectors).T
    return np.array([u / u[leading(structure, u, structure.points)] for u in shapes])


class Modes(Shapes):
    """`omega` in radians and `frequency` in cycles, for each unit of time. Ascending.

    >>> import femkit as fk
    >>> model = fk.Model({1: 0})
    >>> _ = model.add([fk.Spring(1, k=4), fk.PointMass(1, m=1)])
    >>> modes = model.modes(1)
    >>> modes.omega.round(4), modes.frequency.round(4), modes[0].displacement(1, "ux")
    (array([2.]), array([0.3183]), 1.0)
    """

    def __init__(
        self, problem: Eigenproblem, shapes: Array, squares: Array, assumed: Sequence[sp.Rel] = ()
    ):
        super().__init__(problem, shapes, assumed)
        self._squares = squares
        if problem.structure.arithmetic.exact:
            self.omega = Formulas.of([sp.sqrt(each) for each in squares])
            self.frequency = self.omega / (2 * sp.pi)
        else:
            self.omega = np.sqrt(squares)
            self.frequency = self.omega / (2 * np.pi)

    def __repr__(self) -> str:
        return self._listed("omega", self.omega)

    def _repr_latex_(self) -> str | None:
        return self._typeset(r"\omega_{{{}}}^2", self._squares)


def vibration(problem: Problem, count: int, lump: bool, exact: bool | None) -> Modes:
    structure = structure_for_modes(steady(problem), count, exact, "model.modes")
    masses = structure.stored("inertia", lump)
    if not masses:
        raise ModelError("The model has no mass. Give its elements rho, or add a PointMass.")
    for slip in structural_slips(structure):
        warn(slip)
    if not lump:
        _warn_of_loose_masses(structure)
    eigenproblem = Eigenproblem(structure, masses, lump)
    if not structure.arithmetic.exact:
        return Modes(eigenproblem, *_in_floats(structure, masses, count))
    found = exact_modes(structure, masses, count, vibrating=True)
    return Modes(eigenproblem, found.shapes, found.roots, found.assumed)


def _warn_of_loose_masses(structure: Structure) -> None:
    """A consistent mass ties the nodes of a bar together, also where one has no unknown."""
    numbering, held = structure.numbering, structure.supports.held
    for batch, slots in numbering.slots_of.items():
        if batch.cell.dimension != 1 or not batch.definition.stored("inertia"):
            continue
        for name in TRANSLATIONS:
            own = slots[:, [column.name == name for column in batch.definition.columns]]
            moves = (numbering.dof[own] >= 0) & ~held[own]
            loose = own[(numbering.dof[own] < 0) & ~held[own] & moves.any(axis=1, keepdims=True)]
            if loose.size:
                warn(
                    f"Nothing resists {numbering.unknown(loose[0])}, which has mass, and these "
                    "modes take it as held. Hold it with model.fix, or brace it."
                )
                return


def _in_floats(structure: Structure, masses: list[Term], count: int) -> tuple[Array, Array]:
    """The shapes, and ω²."""
    N, density = operators(masses, structure.supports)
    M = product(N, density)
    heavy = M.diagonal() > 0
    check_count(count, heavy.sum(), "modes of vibration")
    try:
        check_supported(structure)
        stiffness, shift = Factorised(structure).stable_stiffness(), 0.0
        B, D = stiffness.B, stiffness.D
    except Singular:  # an unsupported body: K + σM has the same modes, and can be factorised
        B, D = operators(structure.stiffness_terms, structure.supports)
        if D.diagonal().min(initial=0) < 0:
            raise ModelError(NEGATIVE) from None
        ratios = product(B, D).diagonal()[heavy] / M.diagonal()[heavy]
        shift = 1e-8 * np.median(ratios[ratios > 0]) if ratios.any() else 1
        both = sparse.vstack([B, N], "csr"), sparse.block_diag([D, shift * density], "csr")
        with explained(structure):
            stiffness = Stiffness(*both, Layout(structure))
    vectors = largest(M, stiffness, count)
    vectors = vectors[:, [_moves_mass(N, density, each) for each in vectors.T]]
    check_count(count, vectors.shape[1], "modes of vibration")
    inertia = np.maximum((vectors * (M @ vectors)).sum(axis=0), 1e-300)
    squares = np.array([energy(B, D, each) for each in vectors.T]) / inertia
    squares[squares < 1e-10 * shift] = 0  # rigid-body modes
    order = np.argsort(squares, kind="stable")[:count]
    return normalised(structure, vectors[:, order]), squares[order]


def _moves_mass(N: Matrix, density: Matrix, vector: Array) -> bool:
    """Whether it is a true mode. A rigid body can turn about its only mass, and that is none."""
    moved, parts = abs(N @ vector), sizes_of(N, vector)
    return bool(moved @ sizes_of(density, moved) > 1e-16 * parts @ sizes_of(density, parts))
