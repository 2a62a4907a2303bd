"""Linear buckling: the stresses under the loads add a geometric stiffness, ∫ slopesᵀ S slopes."""

from collections.abc import Sequence

import numpy as np
import sympy as sp

from femkit.analysis.exact_modes import check_count, exact_modes
from femkit.analysis.mechanism import check_loads, check_supported, explained
from femkit.analysis.modes import Eigenproblem, Shapes, normalised, structure_for_modes
from femkit.analysis.slips import slips_told
from femkit.analysis.static import equilibrium
from femkit.analysis.totals import loads_of
from femkit.arithmetic.arrays import Array
from femkit.assembly.equations import Term
from femkit.assembly.loads import Loads
from femkit.assembly.sparse import Factorised, in_parts, operators
from femkit.assembly.structure import Structure
from femkit.errors import ModelError, warn
from femkit.notation.modes import Formulas
from femkit.problem.problem import Problem
from femkit.results.displaced import Equilibrium
from femkit.results.prestress import Geometric, geometric_stiffness
from femkit.solvers.eigen import largest
from femkit.solvers.products import energy, product

_NO_COMPRESSION = (
    "These loads put nothing in compression that could buckle. "
    "Buckling needs a Frame, a Bar, a plane element, a Solid or a rigid body."
)


class Buckling(Shapes):
    """`factors`: the multiples of the loads at which the model buckles. Ascending.

    >>> import femkit as fk
    >>> model = fk.Model({1: (0, 0), 2: (0, 2)})
    >>> _ = model.add([fk.Bar((1, 2), E=1, A=1), fk.Spring(2, k=5, dof="ux")])
    >>> model.fix(1)
    >>> model.load(2, Fy=-1)
    >>> buckling = model.buckling(1)
    >>> buckling.factors.round(4), buckling[0].displacement(2, "ux")
    (array([10.]), 1.0)
    """

    def __init__(
        self, problem: Eigenproblem, shapes: Array, factors: Array, assumed: Sequence[sp.Rel] = ()
    ):
        super().__init__(problem, shapes, assumed)
        self.factors = Formulas.of(factors) if problem.structure.arithmetic.exact else factors

    def __repr__(self) -> str:
        return self._listed("factors", self.factors)

    def _repr_latex_(self) -> str | None:
        return self._typeset(r"\lambda_{{{}}}", self.factors)


def critical_loads(problem: Problem, count: int, exact: bool | None) -> Buckling:
    structure = structure_for_modes(problem, count, exact, "model.buckling")
    if structure.arithmetic.exact:
        return _as_formulas(equilibrium(loads_of(structure)), count)
    solved, factorised = first_order(Loads(structure))
    stressed = geometric_stiffness(solved)
    vectors, factors = lowest_factors(structure, factorised, stressed, count)
    _check(structure, stressed, len(factors), count)
    eigenproblem = Eigenproblem(structure, stressed, solved=solved)
    return Buckling(eigenproblem, normalised(structure, vectors), factors)


def first_order(loads: Loads) -> tuple[Equilibrium, Factorised]:
    """The linear solution in floats, and the factors of K."""
    with slips_told(loads), explained(loads.structure):
        check_loads(loads)
        check_supported(loads.structure)
        factorised = Factorised(loads.structure)
        return Equilibrium(loads, factorised.solve(loads)), factorised


def lowest_factors(
    structure: Structure, factorised: Factorised, stressed: Sequence[Term], count: int
) -> tuple[Array, Array]:
    """The vectors and the factors of (K + λ Kg) φ = 0. Fewer, if there are no more."""
    A = -product(*operators(stressed, structure.supports))
    if not A.nnz or not any(map(_compressed, in_parts(stressed))):
        return np.zeros((A.shape[0], 0)), np.zeros(0)
    stiffness = factorised.stable_stiffness()
    vectors = largest(A, stiffness, count)
    energies = np.array([energy(stiffness.B, stiffness.D, each) for each in vectors.T])
    inverses = (vectors * (A @ vectors)).sum(axis=0) / energies
    positive = (inverses > 1e-11 * np.abs(inverses).max()).sum()
    order = np.argsort(-inverses, kind="stable")[: min(count, positive)]
    return vectors[:, order], 1 / inverses[order]


def _as_formulas(solved: Equilibrium, count: int) -> Buckling:
    structure = solved.structure
    stressed = structure.arithmetic.limited("the geometric stiffness", geometric_stiffness)(solved)
    found = exact_modes(structure, stressed, count, vibrating=False)
    _check(structure, stressed, len(found.roots), count)
    problem = Eigenproblem(structure, stressed, solved=solved)
    return Buckling(problem, found.shapes, found.roots, found.assumed)


def _check(structure: Structure, stressed: list[Geometric], found: int, count: int) -> None:
    complaint = loose_end(structure, stressed)
    if not found:
        raise ModelError(
            f"No critical load was found. {complaint}" if complaint else _NO_COMPRESSION
        )
    _warn_of_plates(structure)
    if complaint:
        warn(f"These factors take a node as held that is not. {complaint}")
    check_count(count, found, "ways to buckle")


def loose_end(structure: Structure, stressed: list[Geometric]) -> str:
    """A sentence on a stressed bar that is free to tilt. K has no unknown for that motion."""
    for term in stressed:
        loose = (term.dofs < 0) & ~structure.supports.held[term.slots]
        if term.batch is None or not (rows := np.flatnonzero(loose.any(axis=1))).size:
            continue
        pulled = (term.D[rows] @ term.B[rows]).astype(bool).any(axis=(1, 2)) & loose[rows]
        if pulled.any():
            entry, column = np.argwhere(pulled)[0]
            node, name = structure.numbering.unknown(term.slots[rows[entry], column]).pair
            return (
                f"{term.batch.name(term.rows[rows[entry]])} carries an axial force, but nothing "
                f"stops it from tilting: hold node {node!r} with model.fix({node!r}, {name!r})."
            )
    return ""


def _warn_of_plates(structure: Structure) -> None:
    flat = [batch for batch in structure.batches if batch.cell.dimension == 2]
    plates = [batch for batch in flat if batch.definition.bends]
    if plates and any("ux" in batch.definition.N for batch in flat if batch not in plates):
        warn(
            f"These factors leave out buckling across the plane of {plates[0].name(0)}, which may "
            "come far sooner. A plate does not feel the stresses of other elements in its plane."
        )


def _compressed(term: Term) -> bool:
    principal = np.linalg.eigvalsh(term.D)
    return principal.min() < -1e-10 * np.abs(principal).max()
