"""What a mesh file lists, in the file's own numbering, and how that becomes a mesh."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from femkit.cells.cell import CELLS, PLANES
from femkit.errors import ModelError
from femkit.mesh import checks
from femkit.mesh.cells import Cells, as_line, order
from femkit.mesh.groups import Groups
from femkit.mesh.mesh import Mesh
from femkit.mesh.tidying import Regions, repeats_a_node, tidy, tidy_edges

SOLID = "it is a 3D mesh, with solid elements. femkit reads plane meshes and lines."

_Blocks = list[tuple[np.ndarray, list[str]]]  # rows of node numbers, and the names of their groups


@dataclass
class Listing:
    tags: np.ndarray
    coordinates: np.ndarray  # (n, 3)
    # The kind ("point", "edge" or that of a plane cell), rows of node tags, and their groups.
    blocks: list[tuple[str, np.ndarray, list[str]]] = field(default_factory=list)
    node_sets: dict[str, np.ndarray] = field(default_factory=dict)

    def has_plane_cells(self) -> bool:
        return any(kind in PLANES and len(rows) for kind, rows, _ in self.blocks)

    def mesh(self) -> Mesh:
        """Lines are the cells of a file that has no others, and otherwise edges of its groups."""
        if not any(kind != "point" and len(rows) for kind, rows, _ in self.blocks):
            raise ModelError(
                "it has no lines, triangles or quadrilaterals. Was it meshed, and is the file "
                "complete? Once there are physical groups, Gmsh saves only what is in them."
            )
        plane = self.has_plane_cells()
        points = self._points(plane)
        listed: dict[str, _Blocks] = defaultdict(list)
        numbers = self._numbers([rows for _, rows, _ in self.blocks])
        for (kind, _, names), rows in zip(self.blocks, numbers, strict=True):
            if kind == "edge" and not plane:
                kind, rows = as_line(rows)
            if len(rows):
                listed[kind].append((rows, names))
        nodes, edges = listed.pop("point", []), listed.pop("edge", [])

        cells, regions = self._cells(listed)
        groups = Groups(cells=regions)
        for name, parts in _by_name(nodes).items():
            groups.points[name] = np.unique(np.concatenate([part.ravel() for part in parts]))
        for name, parts in _by_name(edges).items():
            if {part.shape[1] - 1 for part in parts} - {order(kind) for kind in cells}:
                raise ModelError(f"the edges of {name!r} and the cells are of different orders.")
            if len(rows := tidy_edges(np.vstack(parts))):
                groups.edges[name] = rows
        sets = self._numbers(list(self.node_sets.values()))
        for name, members in zip(self.node_sets, sets, strict=True):
            # Two joints of a truss do not stand for the bar between them.
            sort = groups.nodes if plane or name in regions else groups.points
            if len(members):
                sort[name] = np.unique(members)
        return Mesh(points, cells, _groups=groups)

    def _points(self, plane: bool) -> np.ndarray:
        """With as few coordinates as the mesh needs."""
        if not len(self.tags):
            raise ModelError("it has no nodes.")
        checks.fits(len(self.tags), 2)
        unsound = ~(np.abs(self.coordinates) < 1e150).all(axis=1)  # their squares must be finite
        if unsound.any():
            raise ModelError(f"node {self.tags[unsound][0]} has a coordinate that is not finite.")
        x, y, z = self.coordinates.T
        rounding = 1e-7 * max(np.ptp(x), np.ptp(y))
        if np.ptp(z) <= rounding:
            return x if not plane and np.abs(y).max() <= rounding else self.coordinates[:, :2]
        if plane:
            raise ModelError(
                f"it is a 3D mesh, with z from {z.min():g} to {z.max():g}. "
                "femkit reads triangles and quadrilaterals that lie in the xy plane."
            )
        return self.coordinates

    def _numbers(self, arrays: list[np.ndarray]) -> list[np.ndarray]:
        """Turn node tags into positions in the list of nodes."""
        known, position, count = np.unique(self.tags, return_index=True, return_counts=True)
        if (count > 1).any():
            raise ModelError(f"node {known[count > 1][0]} is listed twice.")
        numbers = []
        for tags in arrays:
            found = np.searchsorted(known, tags).clip(max=len(known) - 1)
            missing = tags[known[found] != tags]
            if missing.size:
                raise ModelError(f"it uses node {missing[0]}, which is not in its list of nodes.")
            numbers.append(position[found])
        return numbers

    def _cells(self, listed: dict[str, _Blocks]) -> tuple[Cells, Regions]:
        """A file may repeat a cell for each of its groups."""
        cells: Cells = {}
        regions: Regions = defaultdict(dict)
        for kind in (kind for kind in CELLS if kind in listed):
            cells[kind], start = np.vstack([rows for rows, _ in listed[kind]]), 0
            for rows, names in listed[kind]:
                for name in names:
                    mask = regions[name].setdefault(kind, np.zeros(len(cells[kind]), dtype=bool))
                    mask[start : start + len(rows)] = True
                start += len(rows)
        cells, regions = tidy(cells, regions)
        for kind, rows in cells.items():
            if (flat := rows[repeats_a_node(rows)]).size:
                nodes = self.tags[flat[0]].tolist()
                raise ModelError(f"the {kind} on nodes {nodes} uses one node twice.")
        return cells, regions


def text_of(data: bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def _by_name(blocks: _Blocks) -> dict[str, list[np.ndarray]]:
    parts = defaultdict(list)
    for rows, names in blocks:
        for name in names:
            parts[name].append(rows)
    return parts
