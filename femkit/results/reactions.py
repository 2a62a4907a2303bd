"""Reactions: what the supports, and the constraints between nodes, exert on the structure."""

from collections.abc import Callable
from weakref import WeakKeyDictionary

import numpy as np

from femkit.arithmetic.arrays import Array
from femkit.assembly.batch import Batch
from femkit.assembly.relations import Constraint
from femkit.assembly.structure import Structure
from femkit.errors import ModelError, listed
from femkit.names import LOAD_ON
from femkit.results.displaced import Equilibrium

Choice = Callable[[Constraint], bool]  # picks some of the relations
_multipliers: WeakKeyDictionary[Equilibrium, Array] = WeakKeyDictionary()


def support_forces(solved: Equilibrium, slots: Array) -> Array:
    """K u - F where there is a support, less what links carry, plus the force of ground springs."""
    structure, state, arithmetic = solved.structure, solved.state, solved.arithmetic
    supported = structure.supports.at_supports[slots]
    values, links = arithmetic.zeros(len(slots)), structure.supports.is_link
    _refuse_open(structure, slots[supported], links, "reaction")
    values[supported] = unbalanced(solved, slots[supported])
    # Without constraints and springs to the ground, that is all. `cleaned` only removes rounding.
    if np.isin(slots, structure.supports.tied).any():
        values[supported] -= exerted(solved, links)[slots[supported]]
        values = arithmetic.cleaned(values, lambda: _link_sizes(solved, slots))
    springs, dofs = [structure.terms[b] for b in structure.grounded], structure.numbering.dof[slots]
    pull = state.summed(state.forces, springs, dofs)
    return values - arithmetic.cleaned(pull, lambda: state.summed(state.force_sizes, springs, dofs))


def support_forces_along(
    structure: Structure, slots: Array, unbalanced: Callable[[Array], Array]
) -> Array:
    """`support_forces` without the springs, at many times. `unbalanced` gives a row for each."""
    supports = structure.supports
    supported = supports.at_supports[slots]
    _refuse_open(structure, slots[supported], supports.is_link, "reaction")
    values = unbalanced(slots)
    if np.isin(slots, supports.tied).any():
        links = supports.picked(supports.is_link)
        for row, forces in enumerate(unbalanced(structure.numbering.slots[supports.dependent])):
            in_links = supports.elimination.multipliers(forces) * links
            values[row] -= supports.on_slots(in_links)[slots]
    return np.where(supported, values, 0)


def link_forces(solved: Equilibrium, slots: Array) -> Array:
    """What rigid bodies and the constraints between different nodes exert."""

    def chosen(relation: Constraint) -> bool:
        return solved.structure.supports.is_link(relation) and relation.origin.kind != "member"

    _refuse_open(solved.structure, slots, chosen, "constraint force")
    forces = exerted(solved, chosen)[slots]
    return solved.arithmetic.cleaned(forces, lambda: _link_sizes(solved, slots))


def tensions(solved: Equilibrium, batch: Batch, rows: Array) -> Array:
    """The force that keeps each of these inextensible members at its length."""
    supports = solved.structure.supports
    relations = [supports.of_member[number] for number in batch.numbers[rows]]
    if (is_open := open_tensions(solved.structure, batch, rows)).any():
        raise ModelError(
            f"Equilibrium leaves N of {batch.name(rows[is_open][0])} open. Other inextensible "
            "members, rigid bodies or supports already keep its length, so only their stretching "
            "could share out the force. Give these members a finite A."
        )
    return -multipliers(solved)[relations]


def open_tensions(structure: Structure, batch: Batch, rows: Array) -> Array:
    """Which of these members have an axial force that could be anything."""
    if not batch.definition.inextensible:
        return np.zeros(len(rows), dtype=bool)
    relations = [structure.supports.of_member[number] for number in batch.numbers[rows]]
    return structure.supports.self_stress[relations].astype(bool)


def open_reactions(structure: Structure, slots: Array) -> Array:
    """Which of these reactions could be anything."""
    supports = structure.supports
    return _is_open(structure, supports.is_link)[slots] & supports.at_supports[slots]


def multipliers(solved: Equilibrium) -> Array:
    """The force in each relation, from K u - F. One that only repeats others carries none."""
    if solved not in _multipliers:
        supports = solved.structure.supports
        slots = solved.structure.numbering.slots[supports.dependent]
        forces = supports.elimination.multipliers(unbalanced(solved, slots))
        _multipliers[solved] = solved.arithmetic.cleaned(forces, lambda: _multiplier_sizes(solved))
    return _multipliers[solved]


def exerted(solved: Equilibrium, chosen: Choice) -> Array:
    """What some of the relations exert on each slot."""
    supports = solved.structure.supports
    return supports.on_slots(multipliers(solved) * supports.picked(chosen))


def unbalanced(solved: Equilibrium, slots: Array) -> Array:
    """K u - F. A slot with no dof has no stiffness, so there it is -F."""
    dofs, values = solved.structure.numbering.dof[slots], -solved.loads.total[slots]
    values[dofs >= 0] = solved.state.unbalanced(dofs[dofs >= 0])
    return solved.arithmetic.cleaned(values, lambda: _sizes(solved, slots))


def _is_open(structure: Structure, chosen: Choice) -> Array:
    supports = structure.supports
    return supports.loaded_slots(supports.self_stress * supports.picked(chosen))


def _refuse_open(structure: Structure, slots: Array, chosen: Choice, what: str) -> None:
    supports = structure.supports
    if not supports.self_stress.any() or not (is_open := _is_open(structure, chosen)[slots]).any():
        return
    slot = slots[is_open][0]
    node, name, _, _ = structure.numbering.unknown(slot)
    stressed = (supports.relations[i] for i in np.flatnonzero(supports.self_stress))
    origins = dict.fromkeys(r.origin for r in stressed if slot in r.terms and r.origin.is_rigid)
    remedy = "Give the members a finite A"
    if all(origin.kind != "member" for origin in origins):
        remedy = "Hold the body at fewer nodes, or stand it on springs"
    parts = listed([origin.name for origin in origins]) or "a part that cannot deform"
    raise ModelError(
        f"Equilibrium leaves the {what} {LOAD_ON[name]} at node {node!r} open. More supports than "
        f"are needed hold {parts}, and nothing deforms to share out the load. {remedy}."
    )


def _sizes(solved: Equilibrium, slots: Array) -> Array:
    """The size of the terms that make up K u - F."""
    state, dofs = solved.state, solved.structure.numbering.dof[slots]
    sizes = state.summed(state.force_sizes, solved.structure.stiffness_terms, dofs)
    return sizes + solved.loads.sizes[slots]


def _multiplier_sizes(solved: Equilibrium) -> Array:
    supports = solved.structure.supports
    sizes = _sizes(solved, solved.structure.numbering.slots[supports.dependent])
    return supports.elimination.multipliers(sizes, abs)


def _link_sizes(solved: Equilibrium, slots: Array) -> Array:
    supports = solved.structure.supports
    return _sizes(solved, slots) + supports.on_slots(_multiplier_sizes(solved), abs)[slots]
