"""What a mesh file lists, in the file's own numbering, and how that becomes a mesh."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from femkit.cells.cell import PLANES
from femkit.errors import ModelError
from femkit.mesh import checks
from femkit.mesh.cells import order, side_keys
from femkit.mesh.groups import Groups
from femkit.mesh.mesh import Mesh

SOLID = "it is a 3D mesh, with solid elements. femkit reads plane meshes."


@dataclass
class Listing:
    tags: np.ndarray
    coordinates: np.ndarray  # (n, 3)
    # The kind ("point", "edge" or that of a plane cell), rows of node tags, and their groups.
    blocks: list[tuple[str, np.ndarray, list[str]]] = field(default_factory=list)
    node_sets: dict[str, np.ndarray] = field(default_factory=dict)

    def mesh(self) -> Mesh:
        if not any(kind in PLANES and len(rows) for kind, rows, _ in self.blocks):
            raise ModelError(
                "it has no triangles or quadrilaterals. Was the surface meshed, and is the file "
                "complete? Once there are physical groups, Gmsh saves only what is in them."
            )
        points = self._plane_points()
        listed: dict[str, list[tuple[np.ndarray, list[str]]]] = defaultdict(list)
        numbers = self._numbers([rows for _, rows, _ in self.blocks])
        for (kind, _, names), rows in zip(self.blocks, numbers, strict=True):
            if len(rows):
                listed[kind].append((rows, names))

        groups, cells = Groups(), {}
        for kind in (kind for kind in PLANES if kind in listed):
            cells[kind], masks = self._distinct(kind, listed[kind])
            for name, mask in masks.items():
                groups.cells.setdefault(name, {})[kind] = mask
        for name, parts in _by_name(listed["point"]).items():
            groups.points[name] = np.unique(np.vstack(parts))
        for name, parts in _by_name(listed["edge"]).items():
            if {part.shape[1] - 1 for part in parts} - {order(kind) for kind in cells}:
                raise ModelError(f"the edges of {name!r} and the cells are of different orders.")
            edges = np.vstack(parts)
            groups.edges[name] = edges[np.sort(np.unique(side_keys(edges), return_index=True)[1])]
        sets = self._numbers(list(self.node_sets.values()))
        for name, nodes in zip(self.node_sets, sets, strict=True):
            if len(nodes):
                groups.nodes[name] = np.unique(nodes)
        return Mesh(points, cells, _groups=groups)

    def _plane_points(self) -> np.ndarray:
        if not len(self.tags):
            raise ModelError("it has no nodes.")
        checks.fits(len(self.tags), 2)
        unsound = ~(np.abs(self.coordinates) < 1e150).all(axis=1)  # their squares must be finite
        if unsound.any():
            raise ModelError(f"node {self.tags[unsound][0]} has a coordinate that is not finite.")
        x, y, z = self.coordinates.T
        if np.ptp(z) > 1e-7 * max(np.ptp(x), np.ptp(y)):
            raise ModelError(
                f"it is a 3D mesh, with z from {z.min():g} to {z.max():g}. "
                "femkit reads meshes that lie in the xy plane."
            )
        return self.coordinates[:, :2]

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

    def _distinct(
        self, kind: str, blocks: list[tuple[np.ndarray, list[str]]]
    ) -> tuple[np.ndarray, dict[str, np.ndarray]]:
        """Each cell once, and a mask for each group. A file may repeat a cell for each group."""
        rows = np.vstack([rows for rows, _ in blocks])
        ordered = np.sort(rows, axis=1)
        collapsed = (ordered[:, 1:] == ordered[:, :-1]).any(axis=1)
        if collapsed.any():
            nodes = self.tags[rows[collapsed][0]].tolist()
            raise ModelError(f"the {kind} on nodes {nodes} uses one node twice.")
        _, first, which = np.unique(ordered, axis=0, return_index=True, return_inverse=True)
        in_file_order = np.argsort(first)
        masks: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(first), dtype=bool))
        start = 0
        for block, names in blocks:
            for name in names:
                masks[name][which[start : start + len(block)]] = True
            start += len(block)
        return rows[first[in_file_order]], {name: masks[name][in_file_order] for name in masks}


def text_of(data: bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def _by_name(blocks: list[tuple[np.ndarray, list[str]]]) -> dict[str, list[np.ndarray]]:
    parts = defaultdict(list)
    for rows, names in blocks:
        for name in names:
            parts[name].append(rows)
    return parts
