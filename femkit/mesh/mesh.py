"""A mesh: points, cells, and named groups of nodes, edges and cells."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from femkit.errors import ModelError, choose, listed, warn
from femkit.mesh import checks, merging, refining
from femkit.mesh.cells import Cells, are_lines, boundary, order, within
from femkit.mesh.conditions import satisfied
from femkit.mesh.groups import Groups

Where = str | Callable[..., Any]
# Where each node lies on a flat chart, and the map from that chart to the curved region.
Chart = tuple[np.ndarray, Callable[[np.ndarray], np.ndarray]]


class Mesh:
    """Points and the cells that join them. A mesh never changes.

    >>> import femkit as fk
    >>> fk.mesh.Mesh([(0, 0), (1, 0), (1, 1), (0, 1)], {"tri3": [(0, 1, 2), (0, 2, 3)]})
    <Mesh: 4 nodes, 2 tri3>
    """

    __slots__ = ("_cells", "_chart", "_groups", "_in_use", "_points")

    def __init__(
        self,
        points: Any,
        cells: Mapping[str, Any],
        *,
        _groups: Groups | None = None,
        _chart: Chart | None = None,
    ):
        self._points = checks.coordinates(points)
        self._cells = checks.connections(cells, self._points)
        self._groups = _groups or Groups()
        self._chart = _chart
        self._in_use: np.ndarray | None = None

    @property
    def points(self) -> np.ndarray:
        """The coordinates of the nodes: (n,) on a line, (n, 2) in a plane and (n, 3) in space.

        >>> import femkit as fk
        >>> fk.mesh.line(3, n=2).points
        array([0. , 1.5, 3. ])
        """
        return self._points

    @property
    def cells(self) -> Cells:
        """For each kind of cell, one row of node numbers a cell.

        >>> import femkit as fk
        >>> fk.mesh.rectangle(2, 1, cell="quad4").cells
        {'quad4': array([[0, 1, 3, 2]])}
        """
        return dict(self._cells)

    @property
    def groups(self) -> tuple[str, ...]:
        """The names that `nodes`, `edges` and `region` know.

        >>> import femkit as fk
        >>> fk.mesh.rectangle(2, 1).groups
        ('bottom', 'right', 'top', 'left')
        """
        return self._groups.names()

    def nodes(self, where: Where | None = None) -> np.ndarray:
        """The nodes of a group, those that meet a condition, or all, in increasing order.

        A group or a condition passes over loose nodes, which no cell uses.

        >>> import femkit as fk
        >>> mesh = fk.mesh.rectangle(2, 1, nx=2, ny=1)
        >>> mesh.nodes("left"), mesh.nodes(lambda x, y: (x >= 1) & (y == 0))
        (array([0, 3]), array([1, 2]))
        """
        if where is None:
            return np.arange(len(self._points))
        chosen = self._chosen(where)
        used = chosen[self._used()[chosen]]
        if used.size:
            return used
        warn(
            f"No cell uses node {listed([str(node) for node in chosen], word='or')}, so the mesh "
            "cannot be held, loaded or read there. mesh.nearest finds a node that is used. In "
            "Gmsh, `Point{1} In Surface{1};` makes a point a node of the cells."
        )
        return chosen

    def edges(self, where: Where | None = None) -> np.ndarray:
        """The edges of a group, or the boundary edges whose nodes all meet a condition.

        Each row is two corners, then the mid-side node if there is one.

        >>> import femkit as fk
        >>> fk.mesh.rectangle(2, 1, cell="quad9").edges("right")
        array([[2, 8, 5]])
        """
        if are_lines(self._cells):
            raise ModelError(
                "A mesh of lines has no edges. Use mesh.region(...) or mesh.nodes(...)."
            )
        if isinstance(where, str) and where in self._groups.edges:
            return self._groups.edges[where].copy()
        if isinstance(where, str) and self._group(where) not in self._groups.nodes:
            raise ModelError(f"The group {where!r} has no edges. {self._groups.use_of(where)}")
        outline = boundary(self._cells)
        found = outline if where is None else outline[within(outline, self._chosen(where))]
        if not found.size:
            raise ModelError("No edge of the boundary has all its nodes among those chosen.")
        return found

    def region(self, where: Where) -> Cells:
        """The cells of a group, or those whose centre meets a condition, in the form of `cells`.

        >>> import femkit as fk
        >>> fk.mesh.rectangle(2, 1, nx=2, cell="quad4").region(lambda x, y: x > 1)
        {'quad4': array([[1, 2, 5, 4]])}
        """
        if not isinstance(where, str):
            chosen = {
                kind: satisfied(where, self._points[rows].mean(axis=1))
                for kind, rows in self._cells.items()
            }
        elif self._group(where) in self._groups.cells:
            chosen = self._groups.cells[where]
        else:
            raise ModelError(f"The group {where!r} has no cells. {self._groups.use_of(where)}")
        found = {kind: self._cells[kind][mask] for kind, mask in chosen.items() if mask.any()}
        if not found:
            raise ModelError(f"No cell has its centre where the condition holds. {self._extent()}")
        return found

    def nearest(self, point: Any) -> int:
        """The nearest node that a cell uses. The point is x, (x, y) or (x, y, z), as the nodes are.

        >>> import femkit as fk
        >>> fk.mesh.rectangle(2, 1, nx=2, ny=1).nearest((2, 1))
        5
        """
        shape, used = self._points.shape[1:], np.flatnonzero(self._used())
        wanted = ("x", "(x, y)", "(x, y, z)")[self._dimension - 1]
        offsets = self._points[used] - checks.numbers(point, "point", shape, wanted)
        return int(used[np.argmin((offsets.reshape(len(offsets), -1) ** 2).sum(axis=1))])

    def refine(self, times: int = 1) -> "Mesh":
        """A mesh with every side halved. Nodes keep their numbers, and groups their meaning.

        >>> import femkit as fk
        >>> fk.mesh.rectangle(2, 1).refine(2)
        <Mesh: 25 nodes, 32 tri3; groups: bottom, right, top, left>
        """
        times = checks.count(times, "times", least=0)
        for halvings in range(1, times + 1):
            checks.fits(refining.nodes_at_least(self._cells, halvings), self._dimension)
        mesh = self
        for _ in range(times):
            mesh = mesh._rebuilt(refining.halve)
        return mesh

    def raise_order(self, quad: str = "quad8") -> "Mesh":
        """A mesh with a node in the middle of each side. Quadrilaterals become `quad`.

        >>> import femkit as fk
        >>> fk.mesh.rectangle(2, 1).raise_order()
        <Mesh: 9 nodes, 2 tri6; groups: bottom, right, top, left>
        """
        choose(quad, ("quad8", "quad9"), "a quadratic quadrilateral")
        if order(next(iter(self._cells))) == 2:
            raise ModelError("This mesh has mid-side nodes already, and there is no higher order.")
        checks.fits(refining.nodes_at_least(self._cells, halvings=1), self._dimension)
        return self._rebuilt(lambda blocks, count: refining.raise_order(blocks, count, quad))

    def merge(self) -> "Mesh":
        """A mesh whose coincident nodes are one. Groups keep their meaning, but numbers change.

        It warns where parts touch with nodes that do not match, since those stay apart.

        >>> import femkit as fk
        >>> points = [(0, 0), (1, 0), (0, 1), (1, 0), (1, 1), (0, 1)]
        >>> fk.mesh.Mesh(points, {"tri3": [(0, 1, 2), (3, 4, 5)]}).merge()
        <Mesh: 4 nodes, 2 tri3>
        """
        points, cells, groups = merging.merge(self._points, self._cells, self._groups)
        merging.warn_of_seams(points, cells)
        chart = self._chart if len(points) == len(self._points) else None
        return Mesh(points, cells, _groups=groups, _chart=chart)

    def _rebuilt(self, change: refining.Change) -> "Mesh":
        if self._chart is None:
            points, cells, groups = refining.apply(change, self._points, self._cells, self._groups)
            return Mesh(points, cells, _groups=groups)
        flat, bend = self._chart
        flat, cells, groups = refining.apply(change, flat, self._cells, self._groups)
        points = bend(flat)
        if not np.allclose(points[: len(self._points)], self._points, 0, 1e-9 * np.ptp(points)):
            raise ModelError("A curve of this mesh has changed since it was made. Make it again.")
        return Mesh(points, cells, _groups=groups, _chart=(flat, bend))

    @property
    def _dimension(self) -> int:
        return self._points[0].size

    def _chosen(self, where: Where) -> np.ndarray:
        if isinstance(where, str):
            return self._groups.nodes_of(self._group(where), self._cells)
        found = np.flatnonzero(satisfied(where, self._points))
        if not found.size:
            raise ModelError(f"No node meets the condition. {self._extent()}")
        return found

    def _used(self) -> np.ndarray:
        """Which nodes are not loose. A named line counts, since it may be a tie or a stiffener."""
        if self._in_use is None:
            self._in_use = np.zeros(len(self._points), dtype=bool)
            for rows in (*self._cells.values(), *self._groups.edges.values()):
                self._in_use[rows] = True
        return self._in_use

    def _group(self, name: str) -> str:
        if not self.groups:
            raise ModelError(f"This mesh has no named groups, so give a condition for {name!r}.")
        return choose(name, self.groups, "a group of this mesh")

    def _extent(self) -> str:
        columns = self._points.reshape(len(self._points), -1).T
        spans = [f"{c.min():g} ≤ {x} ≤ {c.max():g}" for x, c in zip("xyz", columns, strict=False)]
        return f"The mesh covers {' and '.join(spans)}."

    def __repr__(self) -> str:
        cells = ", ".join(f"{len(rows)} {kind}" for kind, rows in self._cells.items())
        groups = f"; groups: {', '.join(self.groups)}" if self.groups else ""
        return f"<Mesh: {len(self._points)} nodes, {cells}{groups}>"
