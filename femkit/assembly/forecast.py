"""How much memory the solve of a solid will take, told from its mesh before any work is done."""

import numpy as np
from scipy import sparse

from femkit.arithmetic.arrays import Array
from femkit.arithmetic.floats import Floats
from femkit.assembly.grouping import Group
from femkit.cells import quadrature
from femkit.solvers import memory
from femkit.solvers.dissection import dissect_solid
from femkit.solvers.memory import FLOAT, SPARSE
from femkit.solvers.substructures import entries_needed

AT_A_POINT = 40 * FLOAT  # the Jacobian, the strains and the stresses of a solve


def check_memory(groups: list[Group], points: Array) -> None:
    solids = [group for group in groups if group.definition.cell.dimension == 3]
    matrices = sum(_matrices(group, len(points)) for group in solids)
    if matrices < memory.SMALL or points.shape[1] < 3:
        return
    if matrices > memory.GB:  # the forecast of its factors would itself take seconds, or not fit
        memory.require(matrices, "well over")
    if 30 * matrices > memory.free():  # with more room than that, the factors surely fit
        memory.require(matrices + _factors(solids, points))


def _matrices(group: Group, nodes: int) -> float:
    """B, D and K, with the usual points. The larger ones of a varying property ask for theirs."""
    definition, cell = group.definition, group.definition.cell
    degree = 2 * (cell.order - cell.simplex)
    if definition.region is quadrature.REDUCED and not cell.simplex:
        degree -= 1
    count = len(quadrature.rule(cell, degree, Floats()).weights)
    entries = len(definition.B.values()) + len(definition.D.values())
    # The more elements meet at a node, the more their matrices overlap. This fits all four cells.
    in_K = 1.2 * min(1, nodes / group.nodes.size) ** 0.5 * definition.B.cols**2
    return len(group.nodes) * (count * (SPARSE * entries + AT_A_POINT) + SPARSE * in_K)


def _factors(groups: list[Group], points: Array) -> float:
    """By the substructures of the nodes, which are those of the unknowns but for the supports."""
    rows = [group.nodes for group in groups]
    pointers = np.cumsum([0, *np.concatenate([np.full(len(n), n.shape[1]) for n in rows])])
    nodes = np.concatenate([each.ravel() for each in rows])
    incidence = sparse.csr_array((np.ones(len(nodes), dtype=bool), nodes, pointers))
    centres = np.vstack([points[each].mean(axis=1) for each in rows])
    names = len({column.name for group in groups for column in group.definition.columns})
    return FLOAT * names**2 * entries_needed(dissect_solid(incidence, centres, names))
