"""The kinds of cell: which of their nodes are corners, and which form each side."""

from typing import NamedTuple

import numpy as np

Cells = dict[str, np.ndarray]  # kind: one row of node numbers for each cell


class Kind(NamedTuple):
    nodes: int
    linear: str  # the kind that has these corners and no other nodes
    sides: list[list[int]]  # two corners, then the mid-side node if there is one


_QUAD_SIDES = [[0, 1, 4], [1, 2, 5], [2, 3, 6], [3, 0, 7]]
KINDS = {
    "line2": Kind(2, "line2", [[0, 1]]),
    "line3": Kind(3, "line2", [[0, 2, 1]]),
    "tri3": Kind(3, "tri3", [[0, 1], [1, 2], [2, 0]]),
    "tri6": Kind(6, "tri3", [[0, 1, 3], [1, 2, 4], [2, 0, 5]]),
    "quad4": Kind(4, "quad4", [[0, 1], [1, 2], [2, 3], [3, 0]]),
    "quad8": Kind(8, "quad4", _QUAD_SIDES),
    "quad9": Kind(9, "quad4", _QUAD_SIDES),
}
# Where the nine nodes of a square lie, as (column, row).
SQUARE = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1)]
LINES = ("line2", "line3")
PLANES = tuple(kind for kind in KINDS if kind not in LINES)


def order(kind: str) -> int:
    return 1 if KINDS[kind].linear == kind else 2


def sides(cells: Cells) -> np.ndarray:
    """Every side of every cell. A side that two cells share comes twice."""
    return np.vstack(
        [rows[:, KINDS[kind].sides].reshape(-1, order(kind) + 1) for kind, rows in cells.items()]
    )


def side_keys(edges: np.ndarray) -> np.ndarray:
    """One integer for each edge, the same whichever way the edge runs."""
    first, second = edges[:, 0].astype(np.int64), edges[:, 1].astype(np.int64)
    return np.minimum(first, second) << 32 | np.maximum(first, second)


def boundary(cells: Cells) -> np.ndarray:
    """The sides that belong to one cell only."""
    edges = sides(cells)
    _, first, count = np.unique(side_keys(edges), return_index=True, return_counts=True)
    return edges[np.sort(first[count == 1])]


def within(rows: np.ndarray, nodes: np.ndarray) -> np.ndarray:
    """Which cells or edges have all their nodes among `nodes`."""
    return np.asarray(np.isin(rows, nodes).all(axis=1))
