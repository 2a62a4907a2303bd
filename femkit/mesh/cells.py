"""The sides and faces of a mesh's cells.

A side joins two corners. A facet is what neighbours share: a side in a plane, a face in space.
"""

import numpy as np

from femkit.cells.cell import CELLS, cell_with
from femkit.cells.connections import first_alike

Cells = dict[str, np.ndarray]  # kind: one row of node numbers for each cell

# Where the nine nodes of a square lie, as (column, row).
SQUARE = [(int(2 * r), int(2 * s)) for r, s in CELLS["quad9"].nodes]


def order(kind: str) -> int:
    return CELLS[kind].order


def dimension(cells: Cells) -> int:
    return CELLS[next(iter(cells))].dimension


def are_lines(cells: Cells) -> bool:
    return dimension(cells) == 1


def as_line(edges: np.ndarray) -> tuple[str, np.ndarray]:
    """Edges as cells: an edge lists its middle last, and a line between its ends."""
    return ("line2", edges) if edges.shape[1] == 2 else ("line3", edges[:, [0, 2, 1]])


def as_plane(faces: np.ndarray) -> tuple[str, np.ndarray]:
    """Faces as cells, which list their nodes in the same order."""
    return cell_with(2, faces.shape[1]).name, faces


def sides(cells: Cells) -> np.ndarray:
    """Every side of every cell. A side that two cells share comes twice."""
    return np.vstack(
        [rows[:, CELLS[kind].edges].reshape(-1, order(kind) + 1) for kind, rows in cells.items()]
    )


def side_keys(edges: np.ndarray) -> np.ndarray:
    """One integer for each edge, the same whichever way the edge runs."""
    first, second = edges[:, 0].astype(np.int64), edges[:, 1].astype(np.int64)
    return np.minimum(first, second) << 32 | np.maximum(first, second)


def facets(cells: Cells) -> np.ndarray:
    """Every face of every solid, or else every side. One that two cells share comes twice."""
    if dimension(cells) < 3:
        return sides(cells)
    ((kind, rows),) = cells.items()
    return rows[:, CELLS[kind].facets].reshape(-1, len(CELLS[kind].facets[0]))


def boundary(cells: Cells) -> np.ndarray:
    """The facets that belong to one cell only."""
    rows = facets(cells)
    return rows[on_boundary(rows, dimension(cells))]


def on_boundary(rows: np.ndarray, dimension: int = 2) -> np.ndarray:
    """The positions of the facets that come only once, among those of cells of this dimension."""
    if dimension < 3:
        _, first, count = np.unique(side_keys(rows), return_index=True, return_counts=True)
        return np.sort(first[count == 1])
    corners = rows[:, : cell_with(2, rows.shape[1]).corners]
    return np.flatnonzero(np.bincount(first_alike(corners)) == 1)


def outer_faces(points: np.ndarray, kind: str, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The faces that belong to only one of these solids, and for each the row of that solid.

    A face lists its corners, anticlockwise from outside, and then its mid-side nodes.
    """
    faces = facets({kind: right_handed(points, kind, rows)})
    outer = on_boundary(faces, 3)
    return faces[outer], outer // len(CELLS[kind].facets)


def right_handed(points: np.ndarray, kind: str, rows: np.ndarray) -> np.ndarray:
    """The same solids, with those that were listed as a mirror image listed again."""
    cell = CELLS[kind]
    mirrored = [cell.nodes.index((t, s, r)) for r, s, t in cell.nodes]
    slopes = cell.linear.gradients.subs(dict(zip(cell.coordinates, cell.centre, strict=True)))
    jacobians = np.array(slopes, dtype=float).T @ points[rows[:, : cell.corners]]
    return np.where(np.linalg.det(jacobians)[:, None] < 0, rows[:, mirrored], rows)


def distinct(rows: np.ndarray) -> np.ndarray:
    """The rows without those that repeat the nodes of an earlier one."""
    return rows[first_alike(rows) == np.arange(len(rows))]


def position_in(known: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """For each row, the first of `known` with the same nodes, or -1."""
    first = first_alike(np.vstack([known, rows]))[len(known) :]
    return np.where(first < len(known), first, -1)


def within(rows: np.ndarray, nodes: np.ndarray) -> np.ndarray:
    """Which cells, faces or edges have all their nodes among `nodes`."""
    return np.asarray(np.isin(rows, nodes).all(axis=1))
