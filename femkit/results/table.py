"""What a solution shows of itself: its unknowns and its reactions, for the first nodes."""

import numpy as np
import sympy as sp

from femkit.names import LOAD_ON
from femkit.notation.tables import Column, NodeTable
from femkit.results.displaced import Equilibrium
from femkit.results.reactions import open_reactions, support_forces

_ROWS = 16


def node_table(solved: Equilibrium, assumptions: list[sp.Rel]) -> NodeTable:
    structure, result = solved.structure, solved.arithmetic.result
    numbering, supports, F = structure.numbering, structure.supports, solved.loads.total
    labels = list(numbering.labels[:_ROWS])
    springs = [numbering.slots_of[batch].ravel() for batch in structure.grounded]
    unknowns, reactions, has_open = {}, {}, False
    for name in numbering.names:
        slots = numbering.slot(np.arange(len(labels)), name)
        exists = numbering.dof[slots] >= 0
        if exists.any():
            unknowns[name] = Column(result(solved.at_slots(slots)), exists)

        # A reaction is shown where a support has an element or a load to hold, and at springs.
        shown = supports.at_supports[slots] & exists
        shown |= supports.held[slots] & F[slots].astype(bool)
        shown |= np.isin(slots, np.concatenate([np.zeros(0), *springs]))
        is_open = open_reactions(structure, slots)
        shown &= ~is_open
        has_open |= bool(is_open.any())
        if shown.any():
            forces = solved.arithmetic.zeros(len(slots))
            forces[shown] = support_forces(solved, slots[shown])
            reactions[LOAD_ON[name]] = Column(result(forces), shown)
    more = len(numbering.labels) - len(labels)
    return NodeTable(labels, more, unknowns, reactions, (solved.u, F), assumptions, has_open)
