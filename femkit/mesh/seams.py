"""Finding where the parts of a mesh touch without being joined."""

import numpy as np

from femkit.cells.cell import CELLS
from femkit.cells.touching import lengths, nearby, touching
from femkit.errors import listed, warn
from femkit.mesh.cells import Cells, are_lines, dimension, facets, on_boundary, right_handed, sides
from femkit.mesh.checks import written

_GAP = 0.01  # of a side's length: parts that are closer than this touch


def warn_of_seams(points: np.ndarray, cells: Cells) -> None:
    places = points.reshape(len(points), -1)
    if dimension(cells) == 3:
        shown = [written(centre) for centre in _covered(places, cells)]
        parts, partner = "faces", "face of the other part is the one at"
    else:
        shown = [f"{node} at {written(places[node])}" for node in _unmatched(places, cells)]
        parts, partner = "nodes", "node of the other part lies at node"
    if shown:
        warn(
            f"Parts of this mesh are still not joined, because their {parts} do not match where "
            f"they touch. No {partner} {listed(shown, 4, 'or')}. Mesh the parts with the same "
            f"{parts} where they meet: in Gmsh, use BooleanFragments or Coherence."
        )


def _unmatched(places: np.ndarray, cells: Cells) -> np.ndarray:
    """The corners on the boundary that touch a side which does not end in them."""
    edges = sides(cells)
    outer = np.arange(len(edges)) if are_lines(cells) else on_boundary(edges)
    corners, open_sides = np.unique(edges[outer, :2]), np.hstack([edges, edges])[outer, :3]
    found = [touching(places, corners, open_sides, _GAP, edges)[0]]
    if edges.shape[1] == 2 and not are_lines(cells):
        # Along a curve, straight sides cut the corner, so one part's nodes lie just in the other.
        centres = [places[rows].mean(axis=1) for rows in cells.values()]
        counts = [len(CELLS[kind].edges) for kind in cells]
        centre = np.vstack([c.repeat(n, axis=0) for c, n in zip(centres, counts, strict=True)])
        for node, side in nearby(places, corners, open_sides, lengths(places, open_sides) / 2):
            start, end, _ = places[open_sides[side].T]
            found.append(node[_in_triangle(places[node], start, end, centre[outer[side]])])
    return np.unique(np.concatenate(found))


def _in_triangle(point: np.ndarray, *corners: np.ndarray) -> np.ndarray:
    x, y = (np.array(corners) - point).transpose(2, 0, 1)
    turns = x * np.roll(y, 1, axis=0) - y * np.roll(x, 1, axis=0)
    return np.asarray((turns > 0).all(axis=0) | (turns < 0).all(axis=0))


def _covered(points: np.ndarray, cells: Cells) -> np.ndarray:
    """The centres of the outer faces that have another solid just beyond them.

    Nodes would not tell: two parts may share them all, and cut their squares by other diagonals.
    """
    from scipy.spatial import KDTree  # slow to import

    ((kind, rows),) = cells.items()
    cell = CELLS[kind].linear
    rows = right_handed(points, cell.name, rows[:, : cell.corners])
    faces = facets({cell.name: rows})
    outer, count = on_boundary(faces, 3), len(cell.facets)
    owners = np.unique(outer // count)
    corners = points[faces[outer]]
    sizes = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).min(axis=1)
    centres, normals = _planes(corners)
    beyond = centres + _GAP * sizes[:, None] * normals

    solids = points[rows[owners]]
    middles = solids.mean(axis=1)
    reach = np.linalg.norm(solids - middles[:, None], axis=2).max(axis=1)
    near = KDTree(beyond).query_ball_point(middles, reach)
    face, solid = np.concatenate(near).astype(int), np.arange(len(near)).repeat([*map(len, near)])
    inside = np.ones(len(face), dtype=bool)
    for own in cell.facets:
        at, outwards = _planes(solids[:, own])
        inside &= np.vecdot(beyond[face] - at[solid], outwards[solid]) <= 1e-9 * reach[solid]
    return centres[np.unique(face[inside])]


def _planes(corners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The centre and the unit normal of each face, from its three or four corners."""
    normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1])
    return corners.mean(axis=1), normals / np.linalg.norm(normals, axis=1, keepdims=True)
