"""Linear buckling: the stresses under the loads add a geometric stiffness, ∫ slopesᵀ S slopes."""

import numpy as np
import sympy as sp

from femkit.arithmetic.arithmetic import State, Term, times
from femkit.assembly.batch import Batch
from femkit.assembly.system import System
from femkit.errors import ModelError
from femkit.names import x
from femkit.results.members import SectionForce
from femkit.results.modes import Shapes, check_count
from femkit.results.motion import Motion
from femkit.results.stresses import elastic_strains, heating_of
from femkit.solvers import sparse
from femkit.solvers.eigen import largest
from femkit.solvers.stiffness import Stiffness
from femkit.symbolic.typeset import rounded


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

    def __init__(self, system: System, state: State, count: int):
        forces = [state.forces(term, np.arange(len(term.B))) for term in system.terms]
        rounding = 1e-10 * max(np.abs(each).max() for each in [system.loads, *forces])
        terms = [_geometric(system, state, batch, rounding) for batch in system.batches]
        stressed = [term for term in terms if term is not None]
        slopes, stresses, _ = sparse.operators(stressed, system.reduction)
        A = -(slopes.T @ (stresses @ slopes)).tocsr()
        if not A.nnz or not any(map(_compressed, stressed)):
            raise ModelError(
                "These loads put nothing in compression that could buckle. "
                "Buckling needs Frame, Bar or plane elements, which carry axial force."
            )
        B, D, _ = sparse.operators(system.terms, system.reduction)
        vectors = largest(A, Stiffness(B, D), count)
        strains = B @ vectors
        inverses = (vectors * (A @ vectors)).sum(axis=0) / (strains * (D @ strains)).sum(axis=0)
        check_count(count, (inverses > 1e-11 * np.abs(inverses).max()).sum(), "ways to buckle")
        order = np.argsort(-inverses, kind="stable")[:count]
        super().__init__(system, vectors[:, order])
        self.factors = 1 / inverses[order]

    def __repr__(self) -> str:
        return f"<Buckling: factors = {', '.join(map(rounded, self.factors))}>"


def _geometric(system: System, state: State, batch: Batch, rounding: float) -> Term | None:
    definition = batch.definition
    symbols = [sp.Dummy() for _ in definition.strains]
    slopes, S = definition.optional("prestress", stresses=symbols) or ([], None)
    if not slopes:
        return None
    G = definition.rows(slopes)
    factors = G, definition.D, G, definition.B, sp.ImmutableMatrix([x**2])
    sample = batch.rule(np.arange(len(batch)), factors, heating_of(system, batch))
    stresses = times(sample.evaluate(definition.D), elastic_strains(system, state, sample))
    sample.update(zip(symbols, np.moveaxis(stresses, -1, 0), strict=True))
    if definition.kind == "line":  # equilibrium knows how the axial force varies; D·B·a does not
        axial = SectionForce(system, state, Motion(system, state.u), "N").at(sample)
        sample[symbols[0]] = np.where(np.abs(axial) > rounding, axial, 0)
    return Term(*sample.operators(G, S), batch.dofs)


def _compressed(term: Term) -> bool:
    principal = np.linalg.eigvalsh(term.D)
    return principal.min() < -1e-10 * np.abs(principal).max()
