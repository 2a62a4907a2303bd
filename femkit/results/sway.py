"""What second-order theory adds to a solution: the forces -Kg u, and N times the deflection."""

import copy
from collections.abc import Callable
from functools import cache, cached_property, partial
from typing import Any

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array, matches, times
from femkit.assembly.batch import Batch, Sample
from femkit.assembly.loads import Loads
from femkit.assembly.sparse import FloatState
from femkit.assembly.state import element_forces
from femkit.cells.quadrature import Stretch
from femkit.cells.straight import stations
from femkit.errors import ModelError
from femkit.names import BENDING, LOADS
from femkit.results.displaced import Displaced, Equilibrium
from femkit.results.members import Deflection, SectionForce
from femkit.results.prestress import Geometric, slopes_of, smooth_stretches, stressed
from femkit.results.solution import Solution


def geometric_forces(terms: list[Geometric], shape: Displaced, of: Callable = np.asarray) -> Array:
    """Kg u on each slot, or with `abs` the size of its terms.

    A held slot may have no dof, as across a level bar, and still have a reaction from this.
    """
    total = np.zeros(shape.structure.numbering.size)
    for term in terms:
        np.add.at(total, term.slots, element_forces(term, shape.at_slots(term.slots), of))
    return total


def with_added(loads: Loads, added: Array, sizes: Array | float = 0) -> Loads:
    """The same loads, with more on each slot. Reactions follow from that."""
    more = copy.copy(loads)
    more.total, more.sizes = loads.total + added, loads.sizes + sizes
    return more


class Swayed(Equilibrium):
    """K u = F - Kg u, where Kg is the geometric stiffness from the stresses of `before`.

    So it is read like a linear solution, with -Kg u as one more load.
    """

    def __init__(
        self, loads: Loads, state: FloatState, terms: list[Geometric], before: Equilibrium
    ):
        structure = loads.structure
        shape = Displaced(structure, state.u, structure.supports.values)
        self.Kg_u = geometric_forces(terms, shape)
        loads = with_added(loads, -self.Kg_u, geometric_forces(terms, shape, abs))
        # The solve also found the slopes in Kg. Only the strains belong to the elements' forces.
        strains = {term: state.strains[term] for term in structure.stiffness_terms}
        elastic = FloatState(state.u, strains, loads.F)
        elastic.probes = state.probes
        super().__init__(loads, elastic)
        self.terms, self._before = terms, before
        self._stretches = cache(partial(smooth_stretches, before))

    def sway_loads(self, batch: Batch, rows: Array) -> Array | int:
        return self._on_members[batch][rows] if batch in self._on_members else 0

    def sway_moment(self, cut: Sample, rotation: str) -> Array | int:
        """N times the deflection v, from the first node to the cut: ∫ N v' dx."""
        batch, definition = cut.batch, cut.batch.definition
        for deflection, about, sign in BENDING.values():
            if about == rotation and deflection in definition.N and slopes_of(definition):
                # The member's own loads bend it more than N·a shows, except at its two ends.
                more = Deflection(self, deflection).at(cut) - self.field(cut, deflection)
                N = SectionForce(self._before, "N").at(batch.centre(cut.rows))
                return self._moment_in_Kg(cut, deflection, rotation, sign) + sign * N * more
        return 0

    def _moment_in_Kg(self, cut: Sample, deflection: str, rotation: str, sign: int) -> Array:
        """The integral for v = N·a. Kg holds the same, so the moment has no jump at a node."""
        batch, places = cut.batch, cut.fractions
        moments, slopes = np.zeros(places.size), slopes_of(batch.definition)
        assert slopes

        # Each cut takes the smooth stretches of its member, as far as they lie before it.
        rows, stretches = self._stretches(batch)
        pieces, cuts = matches(rows, np.repeat(cut.indices, places.shape[1]))
        start = stretches.start[pieces]
        end = np.minimum(stretches.end[pieces], places.reshape(-1, 1)[cuts])
        kept = np.flatnonzero(end > start + 1e-14)
        if not kept.size:
            return moments.reshape(places.shape)
        sample = stressed(self._before, batch, rows[pieces[kept]], Stretch(start[kept], end[kept]))
        sample[slopes.stresses[0]] = SectionForce(self._before, "N").at(sample)

        # A moment is the virtual work in a unit rigid turn, which has these nodal values.
        turned = [
            {rotation: 1, deflection: sign * stations(batch.cell)[node]}.get(name, 0)
            for node, name, _ in batch.definition.local
        ]
        lever = (slopes.local * sp.ImmutableMatrix(turned)).T * slopes.S
        density = times(sample.evaluate(lever), self.applied(slopes.G, sample))[..., 0]
        np.add.at(moments, cuts[kept], sample.integral(density))
        return moments.reshape(places.shape)

    @cached_property
    def _on_members(self) -> dict[Batch, Array]:
        """-Kg a for each member. A member may have several entries in its term."""
        table = {}
        for term in self.terms:
            if term.batch is not None and term.batch.cell.dimension <= 1:
                table[term.batch] = np.zeros((len(term.batch), term.slots.shape[1]))
                forces = element_forces(term, self.at_slots(term.slots))
                np.subtract.at(table[term.batch], term.rows, forces)
        return table


class SecondOrderSolution(Solution):
    _solved: Swayed

    @property
    def potential_energy(self) -> Any:
        """The strain energy, plus ½ aᵀKg a, less the work F·a of the loads."""
        every = self._solved.at_slots(np.arange(len(self._solved.Kg_u)))
        return super().potential_energy + float(self._solved.Kg_u @ every) / 2

    def constraint_force(self, node: Any, name: str) -> Any:
        """What the constraints that link a node to other nodes exert on it."""
        # A rigid body's Kg is kept at its first node, but is part of what the body exerts there.
        of_bodies = [term for term in self._solved.terms if term.batch is None]
        moments = -geometric_forces(of_bodies, self._solved)
        linear = super().constraint_force(node, name)
        if LOADS[name] not in self._structure.numbering.names:
            return linear
        total = linear + self._at_nodes(lambda _, slots: moments[slots], node, name)
        return total * (abs(total) > 1e-12 * abs(linear)) + 0.0  # 0 where the two cancel

    def estimate(self, cells: Any = None) -> Array:
        """Refused, since it would miss the error of the geometric stiffness."""
        raise ModelError(
            "The estimate knows only first-order equilibrium. To check a second-order solution, "
            "solve again with twice as many elements, and compare."
        )
