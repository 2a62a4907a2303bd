"""What can be seen of solids and plates: their faces, cut into small flat triangles."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from femkit.arithmetic.arrays import Array
from femkit.cells.cell import CELLS, Cell
from femkit.cells.connections import first_alike, groups_of
from femkit.display.draw.plane_cells import Cells, lattice
from femkit.display.draw.vectors import direction
from femkit.mesh.cells import on_boundary
from femkit.mesh.refining import shape_functions

_SQUARES = 3000  # into which the faces are cut, unless there are more faces than that
_SMOOTH = np.cos(np.radians(35))  # a sharper bend is a crease


class Faces(NamedTuple):
    """The same face of some cells of one block. A plate has one face, which is the cell itself."""

    block: int
    cell: Cell
    rows: Array
    number: int
    nodes: Array  # of the face, in each cell

    @property
    def shape(self) -> Cell:
        return self.cell.facet if self.cell.dimension == 3 else self.cell


class Edges(NamedTuple):
    """The sides of the small triangles, each once."""

    points: Array
    triangles: Array  # the two that meet there, or twice the same on the rim of a plate
    nodes: Array  # of the side of an element that it is a piece of, or -1 inside a face
    sharp: Array  # whether it is a crease or a rim


def faces_of(block: int, cells: Cells, rows: Array, number: int) -> Faces:
    cell = CELLS[cells.kind]
    return Faces(block, cell, rows, number, cells.nodes[rows][:, _own_nodes(cell, number)])


def _visible(blocks: Sequence[Cells]) -> list[Faces]:
    """Each plate, and the faces that no two solids share, whichever blocks they are in."""
    every = [
        faces_of(block, cells, np.arange(len(cells.nodes)), number)
        for block, cells in enumerate(blocks)
        for number in range(len(CELLS[cells.kind].facets) if CELLS[cells.kind].dimension > 2 else 1)
    ]
    corners = [_padded(each.nodes[:, : each.shape.corners], 4, -1) for each in every]
    ends = np.cumsum([len(each) for each in corners])
    alone = np.split(np.isin(np.arange(ends[-1]), on_boundary(np.vstack(corners), 3)), ends)
    return [
        each._replace(rows=each.rows[outer], nodes=each.nodes[outer])
        for each, single in zip(every, alone, strict=False)
        if (outer := single | (each.cell.dimension == 2)).any()
    ]


class Skin:
    """No two faces share a point, so that a result may jump from one element to the next."""

    def __init__(self, coordinates: Array, blocks: Sequence[Cells], faces: Sequence[Faces] = ()):
        """Of the given faces, or else of all that can be seen."""
        faces = faces or _visible(blocks)
        self.faces, counts = faces, [len(each.rows) for each in faces]
        self._cuts = int(np.clip(np.sqrt(_SQUARES / sum(counts)), 1, 12))
        if any(each.cell.order == 2 for each in faces):
            self._cuts += self._cuts % 2  # so that mid-side nodes are among the points
        self.points = self.interpolated(coordinates)
        self.size = float(np.ptp(self.points, axis=0).max())
        triangles, sides, start = [], [], 0
        for each in faces:
            places, pattern = lattice(each.shape.corners, self._cuts)
            backwards = _is_backwards(coordinates, blocks[each.block], each)[:, None, None]
            firsts = start + len(places) * np.arange(len(each.rows))[:, None, None]
            triangles.append(firsts + np.where(backwards, pattern[:, ::-1], pattern))
            on_sides = (_sides(each, places[order]) for order in (pattern[:, ::-1], pattern))
            sides.append(np.where(backwards[..., None], *on_sides).reshape(-1, 3))
            start += len(places) * len(each.rows)
        self.triangles = np.vstack([each.reshape(-1, 3) for each in triangles])
        self._sides = np.vstack(sides)
        pieces = np.repeat([each.shape[1] for each in triangles], counts)
        self.face = np.repeat(np.arange(sum(counts)), pieces)  # of each triangle
        self.nodes = np.vstack([_padded(each.nodes, 9, each.nodes[:, :1]) for each in faces])
        self.plate = np.repeat([each.cell.dimension == 2 for each in faces], counts)[self.face]
        self.normals = direction(areas(self.points[self.triangles]))

    def interpolated(self, nodal: Array) -> Array:
        """Rows of values at the nodes, as rows at the points."""
        found = [self._weights(each, each.shape) @ nodal[each.nodes] for each in self.faces]
        return np.vstack([each.reshape(-1, nodal.shape[1]) for each in found])

    def sampled(self, read: Callable[[Faces, Array], Array | float]) -> Array:
        """A value at each point. `read` gets some faces, and reference points in their cells."""
        values = []
        for each in self.faces:
            corners = _own_nodes(each.cell, each.number)[: each.shape.corners]
            places = (
                self._weights(each, each.shape.linear) @ np.array(each.cell.nodes, float)[corners]
            )
            values.append(
                np.broadcast_to(read(each, places), (len(each.rows), len(places))).ravel()
            )
        return np.concatenate(values)

    def among(self, block: int, rows: Array, number: int | None = None) -> Array:
        """For each triangle, whether it is on one of these cells, and on that face of it."""
        found = [
            np.isin(each.rows, rows) & (each.block == block and number in (None, each.number))
            for each in self.faces
        ]
        return np.concatenate(found)[self.face]

    def patches(self, chosen: Array, smooth: bool = False) -> list[Array]:
        """The chosen triangles, in groups that hang together, and if `smooth` have no crease."""
        edges = self.edges
        joined = chosen[edges.triangles].all(axis=1) & ~(edges.sharp & smooth)
        groups = groups_of(edges.triangles[joined], len(chosen))
        return [np.flatnonzero(groups == group) for group in np.unique(groups[chosen])]

    def rim(self, patch: Array) -> Array:
        """The numbers of the edges round some triangles."""
        first, second = self.edges.triangles.T
        inside = np.isin(self.edges.triangles, patch)
        return np.flatnonzero(inside.any(axis=1) & (~inside.all(axis=1) | (first == second)))

    @cached_property
    def edges(self) -> Edges:
        ends = np.stack([self.triangles, np.roll(self.triangles, -1, axis=1)], axis=2).reshape(
            -1, 2
        )
        first = first_alike(self.welded[ends])
        own, other = np.flatnonzero(first == np.arange(len(first))), first.copy()
        np.maximum.at(other, first, np.arange(len(first)))
        triangles = np.column_stack([own, other[own]]) // 3
        bends = self.normals[triangles].prod(axis=1).sum(axis=1)
        sharp = (bends < _SMOOTH) & (self._sides[own, 0] >= 0) | (own == other[own])
        return Edges(ends[own], triangles, self._sides[own], sharp)

    @cached_property
    def welded(self) -> Array:
        """For each point, the first that is the same blend of the same corners."""
        blends, whole = [], self._cuts**2
        for each in self.faces:
            shares = np.rint(self._weights(each, each.shape.linear) * whole).astype(int)
            terms = (each.nodes[:, None, : each.shape.corners] * whole + shares) * (shares > 0)
            blends.append(_padded(terms.reshape(-1, each.shape.corners), 4, 0))
        return first_alike(np.vstack(blends))

    def _weights(self, faces: Faces, shape: Cell) -> Array:
        return shape_functions(shape, lattice(faces.shape.corners, self._cuts)[0])


def areas(corners: Array) -> Array:
    """For each triangle its normal, as long as its area."""
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2


def _own_nodes(cell: Cell, number: int) -> list[int]:
    return list(cell.facets[number] if cell.dimension == 3 else range(len(cell.nodes)))


def _padded(rows: Array, width: int, filler: Array | int) -> Array:
    return np.hstack([rows, np.broadcast_to(filler, (len(rows), width - rows.shape[1]))])


def _is_backwards(coordinates: Array, cells: Cells, faces: Faces) -> Array:
    """Whether each face runs clockwise, seen from outside or, for a plate, from +Z."""
    cell = faces.cell.linear
    steps = np.array(cell.centre, float) + np.eye(cell.dimension + 1, cell.dimension, -1) / 100
    near = shape_functions(cell, steps) @ coordinates[cells.nodes[faces.rows, : cell.corners]]
    return np.linalg.det((near[:, 1:] - near[:, :1])[..., : cell.dimension]) < 0


def _sides(faces: Faces, corners: Array) -> Array:
    """For each side of these reference triangles in each face, the nodes of the side it lies on."""
    shape = faces.shape
    middles = (corners + np.roll(corners, -1, axis=1)) / 2
    shares = shape_functions(shape.linear, middles.reshape(-1, 2))
    on_side = shares + np.roll(shares, -1, axis=1) > 1 - 1e-9
    nodes = faces.nodes[:, np.array(shape.facets)[on_side.argmax(axis=1)][:, [0, 1, -1]]]
    return np.where(on_side.any(axis=1)[:, None], nodes, -1).reshape(len(nodes), -1, 3, 3)
