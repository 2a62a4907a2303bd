"""Making coincident nodes one, and finding where parts touch that this cannot join."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from femkit.cells.touching import lengths, nearby, touching
from femkit.errors import ModelError, listed, warn
from femkit.mesh.cells import Cells, are_lines, on_boundary, side_nodes, sides
from femkit.mesh.groups import Groups
from femkit.mesh.tidying import repeats_a_node, tidy, tidy_edges


def merge(points: np.ndarray, cells: Cells, groups: Groups) -> tuple[np.ndarray, Cells, Groups]:
    """The first node at each place stays, and the nodes keep their order."""
    places = points.reshape(len(points), -1)
    first = _first_at_place(places, _tolerance(places, cells))
    kept = first == np.arange(len(points))
    number = (np.cumsum(kept) - 1)[first]
    cells, regions = tidy({kind: number[rows] for kind, rows in cells.items()}, groups.cells)
    for kind, rows in cells.items():
        if (flat := rows[repeats_a_node(rows)]).size:
            place = _written(places[kept][flat[0, 0]])
            raise ModelError(f"The {kind} at {place} has two nodes at one place. Remove that cell.")
    edges = {name: tidy_edges(number[rows]) for name, rows in groups.edges.items()}
    groups = Groups(
        points={name: np.unique(number[nodes]) for name, nodes in groups.points.items()},
        nodes={name: np.unique(number[nodes]) for name, nodes in groups.nodes.items()},
        edges={name: rows for name, rows in edges.items() if len(rows)},
        cells=regions,
    )
    return points[kept], cells, groups


def warn_of_seams(points: np.ndarray, cells: Cells) -> None:
    places = points.reshape(len(points), -1)
    nodes = _unmatched(places, cells)
    if nodes.size:
        shown = [f"{node} at {_written(places[node])}" for node in nodes]
        warn(
            "Parts of this mesh are still not joined, because their nodes do not match where they "
            f"touch. No node of the other part lies at node {listed(shown, 4, 'or')}. Mesh the "
            "parts with the same nodes where they meet: in Gmsh, use BooleanFragments or Coherence."
        )


def _tolerance(places: np.ndarray, cells: Cells) -> float:
    """The digits that a file may have lost, but far less than any cell."""
    size, sizes = np.abs(places).max(), lengths(places, sides(cells))
    shortest = sizes[sizes > 1e-13 * size].min(initial=size)
    return float(min(1e-6 * size, 1e-3 * shortest))


def _first_at_place(places: np.ndarray, tolerance: float) -> np.ndarray:
    from scipy.spatial import KDTree  # slow to import

    pairs = KDTree(places, balanced_tree=False).query_pairs(tolerance, output_type="ndarray")
    graph = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(places), len(places)))
    _, place = connected_components(graph, directed=False)
    return np.unique(place, return_index=True)[1][place]


def _unmatched(places: np.ndarray, cells: Cells) -> np.ndarray:
    """The corners on the boundary that touch a side which does not end in them."""
    edges = sides(cells)
    outer = np.arange(len(edges)) if are_lines(cells) else on_boundary(edges)
    corners, open_sides = np.unique(edges[outer, :2]), np.hstack([edges, edges])[outer, :3]
    found = [touching(places, corners, open_sides, 0.01, edges)[0]]
    if edges.shape[1] == 2 and not are_lines(cells):
        # Along a curve, straight sides cut the corner, so one part's nodes lie just in the other.
        centres = [places[rows].mean(axis=1) for rows in cells.values()]
        counts = [len(side_nodes(kind)) for kind in cells]
        centre = np.vstack([c.repeat(n, axis=0) for c, n in zip(centres, counts, strict=True)])
        for node, side in nearby(places, corners, open_sides, lengths(places, open_sides) / 2):
            start, end, _ = places[open_sides[side].T]
            found.append(node[_in_triangle(places[node], start, end, centre[outer[side]])])
    return np.unique(np.concatenate(found))


def _in_triangle(point: np.ndarray, *corners: np.ndarray) -> np.ndarray:
    x, y = (np.array(corners) - point).transpose(2, 0, 1)
    turns = x * np.roll(y, 1, axis=0) - y * np.roll(x, 1, axis=0)
    return np.asarray((turns > 0).all(axis=0) | (turns < 0).all(axis=0))


def _written(place: np.ndarray) -> str:
    return f"({', '.join(f'{each:g}' for each in place)})"
