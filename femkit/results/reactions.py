"""Reactions: what the supports exert on the structure."""

import numpy as np

from femkit.arithmetic.arrays import Array
from femkit.results.displaced import Equilibrium


def support_forces(solved: Equilibrium, slots: Array) -> Array:
    """K u - F where there is a support, less what links carry, plus the force of ground springs."""
    structure, state, arithmetic = solved.structure, solved.state, solved.arithmetic
    supported = structure.supports.held[slots] | np.isin(slots, structure.supports.tied)
    values = arithmetic.zeros(len(slots))
    values[supported] = unbalanced(solved, slots[supported])
    # Without constraints and springs to the ground, that is all. `cleaned` only removes rounding.
    values = arithmetic.cleaned(values - link_forces(solved, slots), lambda: _sizes(solved, slots))
    springs, dofs = [structure.terms[b] for b in structure.grounded], structure.numbering.dof[slots]
    pull = state.summed(state.forces, springs, dofs)
    return values - arithmetic.cleaned(pull, lambda: state.summed(state.force_sizes, springs, dofs))


def link_forces(solved: Equilibrium, slots: Array) -> Array:
    """What the constraints between different nodes exert, from K u - F at the dependent dofs."""
    supports, numbering = solved.structure.supports, solved.structure.numbering
    forces = solved.arithmetic.zeros(numbering.size)
    if np.isin(slots, supports.tied).any():
        at_dependent = unbalanced(solved, numbering.slots[supports.dependent])
        multipliers = supports.elimination.multipliers(at_dependent)
        for relation, force in zip(supports.relations, multipliers, strict=True):
            if supports.count_nodes(relation.terms) > 1:
                for slot, factor in relation.terms.items():
                    forces[slot] += force * factor
    return forces[slots]


def unbalanced(solved: Equilibrium, slots: Array) -> Array:
    """K u - F. A slot with no dof has no stiffness, so there it is -F."""
    dofs, values = solved.structure.numbering.dof[slots], -solved.loads.total[slots]
    values[dofs >= 0] = solved.state.unbalanced(dofs[dofs >= 0])
    return solved.arithmetic.cleaned(values, lambda: _sizes(solved, slots))


def _sizes(solved: Equilibrium, slots: Array) -> Array:
    """The size of the terms that make up K u - F."""
    state, dofs = solved.state, solved.structure.numbering.dof[slots]
    sizes = state.summed(state.force_sizes, solved.structure.stiffness_terms, dofs)
    return sizes + solved.loads.sizes[slots]
