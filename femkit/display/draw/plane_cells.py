"""Cells of one kind, and the points inside them that a picture needs."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from matplotlib.tri import Triangulation

from femkit.cells.cell import CELLS
from femkit.mesh.cells import side_keys
from femkit.mesh.refining import shape_functions

_FINE = 3000  # cells; beyond this, each is too small for its curves to show


class Cells(NamedTuple):
    kind: str
    nodes: np.ndarray

    def at(self, values: np.ndarray, reference: np.ndarray) -> np.ndarray:
        """Nodal values, such as coordinates, at the same reference points (r, s) of each cell."""
        weights = shape_functions(CELLS[self.kind], reference)
        return np.asarray(weights @ values[self.nodes])

    def centres(self, points: np.ndarray) -> np.ndarray:
        return self.at(points, np.array([CELLS[self.kind].centre], float))[:, 0]


def along_side(kind: str, side: int, fractions: np.ndarray) -> np.ndarray:
    """The reference points at these fractions of a side."""
    cell = CELLS[kind]
    start, end = (np.array(cell.nodes[corner], float) for corner in cell.facets[side][:2])
    return np.asarray(start + fractions[:, None] * (end - start))


def edges(blocks: list[Cells]) -> tuple[np.ndarray, np.ndarray]:
    """Each side once, as two corners and a mid-side node or -1, and which are on the outline."""
    sides = []
    for kind, nodes in blocks:
        rows = nodes[:, CELLS[kind].edges].reshape(-1, len(CELLS[kind].edges[0]))
        sides.append(np.pad(rows, [(0, 0), (0, 3 - rows.shape[1])], constant_values=-1))
    every = np.vstack(sides)
    _, first, count = np.unique(side_keys(every), return_index=True, return_counts=True)
    return every[first], count == 1


def curves(points: np.ndarray, sides: np.ndarray) -> np.ndarray:
    """Points along each side: a parabola where it has a mid-side node."""
    start, end, middle = (points[nodes][:, None] for nodes in sides.T)
    curved = sides[:, 2] >= 0
    t = np.linspace(0, 1, 9 if curved.any() and len(sides) < 2 * _FINE else 2)[:, None]
    bulge = (middle - (start + end) / 2) * curved[:, None, None]
    return np.asarray(start + (end - start) * t + bulge * 4 * t * (1 - t))


def triangulated(
    points: np.ndarray, blocks: list[Cells], read: Callable[[int, np.ndarray], np.ndarray]
) -> tuple[Triangulation, np.ndarray]:
    """Small triangles, of which no two cells share a point, and the values at their points.

    `read` gets the number of a block, and reference points. The fewer the cells, the more of those.
    """
    cuts = int(np.clip(np.sqrt(4 * _FINE / sum(len(block.nodes) for block in blocks)), 1, 12))
    places, triangles, values, start = [], [], [], 0
    for number, block in enumerate(blocks):
        reference, pattern = lattice(CELLS[block.kind].corners, 1 if block.kind == "tri3" else cuts)
        values.append(read(number, reference).ravel())
        places.append(block.at(points, reference).reshape(-1, 2))
        firsts = start + len(reference) * np.arange(len(block.nodes))
        triangles.append((firsts[:, None, None] + pattern).reshape(-1, 3))
        start += len(places[-1])
    (x, y), every, corners = np.vstack(places).T, np.concatenate(values), np.vstack(triangles)
    finite = np.isfinite(every)  # a stress is not, at a corner of 180°
    return Triangulation(x, y, corners[finite[corners].all(axis=1)]), np.where(finite, every, 0)


def lattice(corners: int, n: int) -> tuple[np.ndarray, np.ndarray]:
    """The points and the small triangles of a triangle or a square, its sides cut into n."""
    i, j = np.indices((n + 1, n + 1)).reshape(2, -1)
    first = np.flatnonzero((i < n) & (j < n))[:, None]
    triangles = np.vstack([first + (0, n + 1, 1), first + (n + 1, n + 2, 1)])
    inside = i + j <= (n if corners == 3 else 2 * n)
    triangles = triangles[inside[triangles].all(axis=1)]
    return np.c_[i, j][inside] / n, (np.cumsum(inside) - 1)[triangles]
