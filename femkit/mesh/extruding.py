"""Sweeping plane cells along Z, layer by layer.

Every plane node is repeated at each station along Z. One layer of cells is built on the first
stations and stacked, and the nodes that no cell uses are left out at the end.
"""

from collections.abc import Callable

import numpy as np

from femkit.cells.cell import CELLS
from femkit.errors import ModelError, warn
from femkit.mesh import checks
from femkit.mesh.cells import Cells, dimension, distinct, facets, order, right_handed, side_keys
from femkit.mesh.grid import with_middles
from femkit.mesh.groups import Groups

SOLID_OF = {"tri3": "tet4", "tri6": "tet10", "quad4": "hex8", "quad8": "hex20", "quad9": "hex20"}

# The corners of the solids over a plane cell: a corner of that cell, and 0 behind or 1 in front.
_HEXAHEDRON = [[(corner, level) for level in (0, 1) for corner in range(4)]]
_TETRAHEDRA = [
    [(0, 0), (1, 0), (2, 0), (2, 1)],
    [(0, 0), (1, 0), (1, 1), (2, 1)],
    [(0, 0), (0, 1), (1, 1), (2, 1)],
]


def check(cells: Cells, layers: int) -> None:
    if dimension(cells) != 2:
        raise ModelError(f"Only plane cells can be extruded, and these are {' and '.join(cells)}.")
    if len(cells) > 1:
        raise ModelError(
            f"A mesh of both {' and '.join(cells)} cannot be extruded: tetrahedra and hexahedra do "
            "not fit together, and femkit has no wedge. Mesh the plane with one kind of cell."
        )
    ((kind, rows),) = cells.items()
    corners, nodes = (len(np.unique(rows[:, :width])) for width in (CELLS[kind].corners, 8))
    between = {"tet10": nodes, "hex20": corners}.get(SOLID_OF[kind], 0)
    checks.fits(nodes * (layers + 1) + between * layers, 3)


def extrude(
    points: np.ndarray, cells: Cells, groups: Groups, ends: np.ndarray
) -> tuple[np.ndarray, np.ndarray, Cells, Groups]:
    """For each new node its plane node and its z, then the cells and the groups."""
    ((plane, rows),) = cells.items()
    kind, count, step = SOLID_OF[plane], len(points), order(plane)
    stations = ends if step == 1 else with_middles(ends)
    below, z = np.tile(np.arange(count), len(stations)), stations.repeat(count)
    first = slice((step + 1) * count)
    layer = right_handed(
        np.column_stack([points[below[first]], z[first]]), kind, _layer(plane, rows, count)
    )
    shifts = step * count * np.arange(len(ends) - 1)

    used = np.zeros(len(below), dtype=bool)
    used[layer + shifts[:, None, None]] = True
    number = np.cumsum(used) - 1

    def stacked(rows: np.ndarray, shifts: np.ndarray = shifts) -> np.ndarray:
        return np.asarray(number[rows + shifts[:, None, None]].reshape(-1, rows.shape[1]))

    groups, faces = _apart_from_the_ends(groups), facets({kind: layer})
    corners = faces[:, : CELLS[kind].facet.corners]
    back, front = (corners < count).all(axis=1), (corners >= count).all(axis=1)
    over = np.sort(corners % count, axis=1)
    upright = (np.diff(over) > 0).sum(axis=1) == 1  # its corners lie over the two ends of a side
    walls, feet = faces[upright], side_keys(over[upright][:, [0, -1]])
    swept = {n: distinct(walls[np.isin(feet, side_keys(e))]) for n, e in groups.edges.items()}
    rise = count * np.array([0, 1] if step == 1 else [0, 2, 1])
    lines = {n: each[used[each + rise[-1]], None] + rise for n, each in groups.points.items()}
    sets = {name: number[used & np.isin(below, each)] for name, each in groups.nodes.items()}
    made = Groups(
        nodes={name: nodes for name, nodes in sets.items() if nodes.size},
        edges={name: stacked(each) for name, each in lines.items() if each.size},
        faces={name: stacked(each) for name, each in swept.items() if each.size}
        | {"back": number[faces[back]], "front": stacked(faces[front], shifts[-1:])},
        cells={
            name: {kind: np.tile(masks[plane].repeat(len(layer) // len(rows)), len(shifts))}
            for name, masks in groups.cells.items()
        },
    )
    return below[used], z[used], {kind: stacked(layer)}, made


def bent(bend: Callable[[np.ndarray], np.ndarray], flat: np.ndarray) -> np.ndarray:
    """The plane mesh's map from its chart to its curves, at any z."""
    return np.column_stack([bend(flat[:, :2]), flat[:, 2]])


def _layer(plane: str, rows: np.ndarray, count: int) -> np.ndarray:
    """The solids of the first layer, in either sense. Those over one cell follow one another."""
    cell, cells = CELLS[plane], np.arange(len(rows))[:, None, None]
    corner, level = np.array(_TETRAHEDRA if cell.simplex else _HEXAHEDRON).transpose(2, 0, 1)
    # Counted in the order of their numbers, neighbours cut their common wall by the same diagonal.
    column = np.argsort(rows[:, :3])[:, corner] if cell.simplex else corner[None]
    if cell.order == 2:
        between = np.diag(np.arange(cell.corners))
        for first, second, middle in cell.facets:
            between[first, second] = between[second, first] = middle
        start, end, _ = np.transpose(CELLS[SOLID_OF[plane]].edges)
        column = np.concatenate([column, between[column[..., start], column[..., end]]], axis=-1)
        level = np.hstack([2 * level, level[:, start] + level[:, end]])
    return np.asarray((rows[cells, column] + count * level).reshape(-1, level.shape[1]))


def _apart_from_the_ends(groups: Groups) -> Groups:
    taken = {name: f"{name} side" for name in ("back", "front") if name in groups.names()}
    for old, new in taken.items():
        warn(f"{old!r} names an end of the extruded mesh, so the plane's {old!r} is now {new!r}.")
    sorts = vars(groups).values()
    return Groups(*({taken.get(name, name): part for name, part in sort.items()} for sort in sorts))
