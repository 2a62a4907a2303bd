"""Reactions: what the supports exert on the structure."""

from collections.abc import Callable

import numpy as np

from femkit.arithmetic.arithmetic import Array, State, Term
from femkit.assembly.system import System


def reactions(system: System, state: State, slots: Array) -> Array:
    """K u - F where there is a support, less what links carry, plus the force of ground springs."""
    supports, values = system.supports, system.arithmetic.zeros(len(slots))
    supported = supports.held[slots] | np.isin(slots, supports.tied)
    values[supported] = unbalanced(system, state, slots[supported])
    links = link_forces(system, state, slots)
    values = system.arithmetic.cleaned(values - links, lambda: _sizes(system, state, slots))
    grounded = [
        b for b in system.batches if b.definition.shape == "point1" and b.definition.strains
    ]
    springs = [(b.term, b.slots) for b in grounded]
    return values - system.arithmetic.cleaned(
        _summed(system, state.forces, slots, springs),
        lambda: _summed(system, state.force_sizes, slots, springs),
    )


def link_forces(system: System, state: State, slots: Array) -> Array:
    values = system.arithmetic.zeros(len(slots))
    if np.isin(slots, system.supports.tied).any():
        for slot, force in system.supports.link_forces(
            lambda at: unbalanced(system, state, at)
        ).items():
            values[slots == slot] = force
    return values


def unbalanced(system: System, state: State, slots: Array) -> Array:
    values = _summed(system, state.forces, slots, _terms(system)) - system.loads[slots]
    return system.arithmetic.cleaned(values, lambda: _sizes(system, state, slots))


def _sizes(system: System, state: State, slots: Array) -> Array:
    """The size of the terms that make up K u - F."""
    return _summed(system, state.force_sizes, slots, _terms(system)) + system.load_sizes[slots]


def _terms(system: System) -> list[tuple[Term, Array]]:
    terms = [(batch.term, batch.slots) for batch in system.batches if batch.definition.strains]
    return terms + [(film.term, film.batch.slots[film.rows]) for film in system.films]


def _summed(
    system: System, forces: Callable[[Term, Array], Array], slots: Array, terms: list
) -> Array:
    """The forces of the elements at some slots, from only those that touch them."""
    wanted = np.zeros(system.numbering.size, dtype=bool)
    wanted[slots] = True
    total = system.arithmetic.zeros(system.numbering.size)
    for term, places in terms:
        rows = np.unique(np.nonzero(wanted[places])[0])
        if rows.size:
            np.add.at(total, places[rows], forces(term, rows))
    return total[slots]
