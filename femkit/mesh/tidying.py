"""Cells as a file or a merge leaves them: some listed twice, and some with a side of no length."""

import numpy as np

from femkit.cells.cell import CELLS
from femkit.cells.connections import first_alike
from femkit.mesh.cells import Cells, order, side_keys

Regions = dict[str, dict[str, np.ndarray]]  # for each name, a mask for each kind of cell


def tidy(cells: Cells, regions: Regions) -> tuple[Cells, Regions]:
    """Each cell once, with a collapsed quadrilateral as the triangle that it is."""
    parts: dict[str, list[tuple[np.ndarray, str, np.ndarray]]] = {kind: [] for kind in cells}
    for kind, rows in cells.items():
        for new_kind, chosen, columns in _shapes(kind, rows):
            if chosen.any():
                parts.setdefault(new_kind, []).append((rows[chosen][:, columns], kind, chosen))
    new_cells: Cells = {}
    new_regions: Regions = {name: {} for name in regions}
    for kind in (kind for kind in CELLS if parts.get(kind)):
        rows = np.vstack([part for part, _, _ in parts[kind]])
        first = first_alike(rows)
        kept = first == np.arange(len(rows))
        new_cells[kind] = rows[kept]
        for name, masks in regions.items():
            members = [masks.get(old, np.zeros_like(each))[each] for _, old, each in parts[kind]]
            mask = np.zeros(len(rows), dtype=bool)
            mask[first[np.concatenate(members)]] = True
            if mask.any():
                new_regions[name][kind] = mask[kept]
    return new_cells, new_regions


def tidy_edges(edges: np.ndarray) -> np.ndarray:
    """Each edge once, and none from a node to itself."""
    edges = edges[edges[:, 0] != edges[:, 1]]
    return edges[np.sort(np.unique(side_keys(edges), return_index=True)[1])]


def repeats_a_node(rows: np.ndarray) -> np.ndarray:
    ordered = np.sort(rows, axis=1)
    return np.asarray((ordered[:, 1:] == ordered[:, :-1]).any(axis=1))


def _shapes(kind: str, rows: np.ndarray) -> list[tuple[str, np.ndarray, list[int]]]:
    """What the cells really are: a kind, a mask of the rows, and the columns of its nodes."""
    whole, triangles = np.ones(len(rows), dtype=bool), []
    for side in range(4 if kind.startswith("quad") else 0):
        collapsed = whole & (rows[:, side] == rows[:, (side + 1) % 4])
        whole &= ~collapsed
        others = [each for each in range(4) if each != side]
        if order(kind) == 1:
            triangles.append(("tri3", collapsed, others))
        else:
            triangles.append(("tri6", collapsed, others + [4 + each for each in others]))
    return [(kind, whole, list(range(rows.shape[1]))), *triangles]
