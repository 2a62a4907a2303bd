"""Reactions: what the supports exert on the structure."""

import numpy as np

from femkit.assembly.system import System
from femkit.calculus.arithmetic import Array, State


def reactions(system: System, state: State, slots: Array) -> Array:
    """K u - F where there is a support, less what links carry, plus the force of ground springs."""
    supports, values = system.supports, system.arithmetic.zeros(len(slots))
    supported = supports.held[slots] | np.isin(slots, supports.tied)
    values[supported] = unbalanced(system, state, slots[supported])
    values = values - link_forces(system, state, slots)
    grounded = [
        b for b in system.batches if b.definition.shape == "point1" and b.definition.strains
    ]
    return values - _forces(system, state, slots, [(b.term, b.slots) for b in grounded])


def link_forces(system: System, state: State, slots: Array) -> Array:
    values = system.arithmetic.zeros(len(slots))
    if np.isin(slots, system.supports.tied).any():
        for slot, force in system.supports.link_forces(
            lambda at: unbalanced(system, state, at)
        ).items():
            values[slots == slot] = force
    return values


def unbalanced(system: System, state: State, slots: Array) -> Array:
    terms = [(batch.term, batch.slots) for batch in system.batches if batch.definition.strains]
    terms += [(film.term, film.batch.slots[film.rows]) for film in system.films]
    return _forces(system, state, slots, terms) - system.loads[slots]


def _forces(system: System, state: State, slots: Array, terms: list) -> Array:
    """K u at some slots, from only the elements that touch them."""
    wanted = np.zeros(system.numbering.size, dtype=bool)
    wanted[slots] = True
    total = system.arithmetic.zeros(system.numbering.size)
    for term, places in terms:
        rows = np.unique(np.nonzero(wanted[places])[0])
        if rows.size:
            np.add.at(total, places[rows], state.forces(term, rows))
    return total[slots]
