"""The sides of a mesh's cells."""

import numpy as np

from femkit.cells.cell import CELLS

Cells = dict[str, np.ndarray]  # kind: one row of node numbers for each cell

# Where the nine nodes of a square lie, as (column, row).
SQUARE = [(int(2 * r), int(2 * s)) for r, s in CELLS["quad9"].nodes]


def order(kind: str) -> int:
    return CELLS[kind].order


def are_lines(cells: Cells) -> bool:
    return CELLS[next(iter(cells))].dimension == 1


def as_line(edges: np.ndarray) -> tuple[str, np.ndarray]:
    """Edges as cells: an edge lists its middle last, and a line between its ends."""
    return ("line2", edges) if edges.shape[1] == 2 else ("line3", edges[:, [0, 2, 1]])


def side_nodes(kind: str) -> list[list[int]]:
    """Two corners for each side, then its mid-side node if it has one. A line is its own side."""
    cell = CELLS[kind]
    if cell.dimension == 1:
        return [[0, 1] if cell.order == 1 else [0, 2, 1]]
    return [list(facet) for facet in cell.facets]


def sides(cells: Cells) -> np.ndarray:
    """Every side of every cell. A side that two cells share comes twice."""
    return np.vstack(
        [rows[:, side_nodes(kind)].reshape(-1, order(kind) + 1) for kind, rows in cells.items()]
    )


def side_keys(edges: np.ndarray) -> np.ndarray:
    """One integer for each edge, the same whichever way the edge runs."""
    first, second = edges[:, 0].astype(np.int64), edges[:, 1].astype(np.int64)
    return np.minimum(first, second) << 32 | np.maximum(first, second)


def boundary(cells: Cells) -> np.ndarray:
    """The sides that belong to one cell only."""
    edges = sides(cells)
    return edges[on_boundary(edges)]


def on_boundary(edges: np.ndarray) -> np.ndarray:
    """The positions of the sides that come only once."""
    _, first, count = np.unique(side_keys(edges), return_index=True, return_counts=True)
    return np.sort(first[count == 1])


def within(rows: np.ndarray, nodes: np.ndarray) -> np.ndarray:
    """Which cells or edges have all their nodes among `nodes`."""
    return np.asarray(np.isin(rows, nodes).all(axis=1))
