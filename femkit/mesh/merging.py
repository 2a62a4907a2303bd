"""Making coincident nodes one."""

import numpy as np

from femkit.cells.connections import groups_of
from femkit.cells.touching import lengths
from femkit.errors import ModelError
from femkit.mesh.cells import Cells, distinct, sides
from femkit.mesh.checks import written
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
            place = written(places[kept][flat[0, 0]])
            raise ModelError(f"The {kind} at {place} has two nodes at one place. Remove that cell.")
    edges = {name: tidy_edges(number[rows]) for name, rows in groups.edges.items()}
    groups = Groups(
        points={name: np.unique(number[nodes]) for name, nodes in groups.points.items()},
        nodes={name: np.unique(number[nodes]) for name, nodes in groups.nodes.items()},
        edges={name: rows for name, rows in edges.items() if len(rows)},
        faces={name: distinct(number[rows]) for name, rows in groups.faces.items()},
        cells=regions,
    )
    return points[kept], cells, groups


def _tolerance(places: np.ndarray, cells: Cells) -> float:
    """The digits that a file may have lost, but far less than any cell."""
    size, sizes = np.abs(places).max(), lengths(places, sides(cells))
    shortest = sizes[sizes > 1e-13 * size].min(initial=size)
    return float(min(1e-6 * size, 1e-3 * shortest))


def _first_at_place(places: np.ndarray, tolerance: float) -> np.ndarray:
    from scipy.spatial import KDTree  # slow to import

    pairs = KDTree(places, balanced_tree=False).query_pairs(tolerance, output_type="ndarray")
    place = groups_of(pairs, len(places))
    return np.unique(place, return_index=True)[1][place]
