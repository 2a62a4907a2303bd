"""Halving cells and raising their order.

Both take two steps: number the new nodes, then place them with the old cells' shape functions.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
import sympy as sp

from femkit.cells.cell import CELLS, Cell
from femkit.cells.connections import first_alike
from femkit.mesh.cells import (
    Cells,
    as_line,
    as_plane,
    boundary,
    dimension,
    facets,
    order,
    side_keys,
    sides,
    within,
)
from femkit.mesh.groups import Groups


class Block(NamedTuple):
    kind: str
    rows: np.ndarray


class Parts(NamedTuple):
    """What a block becomes."""

    kind: str
    rows: np.ndarray
    parents: np.ndarray  # for each row, the row of the block that it lies in


# From blocks and their points to the new ones.
Change = Callable[[list[Block], np.ndarray], tuple[list[Parts], np.ndarray]]

_QUADRATIC = {"line2": "line3", "tri3": "tri6", "quad4": "quad8", "tet4": "tet10", "hex8": "hex20"}
# The corners of each square in a cell. Halving puts a node at its centre.
_SQUARES: dict[str, list[tuple[int, ...]]] = {
    "quad8": [(0, 1, 2, 3)],
    "hex20": list(CELLS["hex8"].facets),
}
# A halved cell has a small copy of itself at each corner. These parts fill what is left between.
# Those of a tetrahedron lie round a diagonal, from the middle of side 0-2 to that of side 1-3.
_INNER = {"tri3": [[3, 4, 5]], "tet4": [[4, 6, 7, 8], [4, 8, 5, 6], [6, 7, 8, 9], [6, 9, 8, 5]]}
# The nodes that a cell brings to a large mesh, where it shares them with its neighbours.
_SHARE = {"line2": 1, "line3": 2, "tri3": 1 / 2, "tri6": 2, "quad4": 1, "quad8": 3, "quad9": 4}
_SHARE |= {"tet4": 1 / 6, "tet10": 4 / 3, "hex8": 1, "hex20": 4}


def halve(blocks: list[Block], points: np.ndarray) -> tuple[list[Parts], np.ndarray]:
    filled, count = _with_middles(blocks, len(points))
    full, count = _with_centres(filled, count)
    parts = []
    for (kind, _), rows in zip(blocks, full, strict=True):
        cell = CELLS[kind].linear
        parts.append(Block(cell.name, rows[:, _parts(cell)].reshape(-1, cell.corners)))
    if order(blocks[0].kind) == 2:
        parts, count = _raised(parts, count, [kind for kind, _ in blocks])
    return _placed(blocks, parts, points, count)


def raise_order(
    quad: str, blocks: list[Block], points: np.ndarray
) -> tuple[list[Parts], np.ndarray]:
    filled, count = _raised(blocks, len(points), [quadratic(kind, quad) for kind, _ in blocks])
    return _placed(blocks, filled, points, count)


def quadratic(kind: str, quad: str) -> str:
    return quad if kind == "quad4" else _QUADRATIC[kind]


def nodes_at_least(cells: Cells, halvings: int = 0) -> int:
    nodes = sum(_SHARE[kind] * len(rows) for kind, rows in cells.items())
    return int(nodes * 2 ** (dimension(cells) * halvings))


def turned(points: np.ndarray, cells: Cells) -> Cells:
    """The same cells, with tetrahedra listed so that halving cuts them by their shortest diagonal.

    That keeps their parts from growing flatter, however often they are halved.
    """
    (kind, rows), *_ = cells.items()
    if CELLS[kind].linear.name != "tet4":
        return cells
    nodes = CELLS[kind].nodes
    turns = np.array([[nodes.index(n[k:] + n[:k]) for n in nodes] for k in range(3)])
    diagonals = np.linalg.norm((1, -1, 1, -1) @ points[rows[:, turns[:, :4]]], axis=2)
    shortest = (diagonals < (1 + 1e-9) * diagonals.min(axis=1, keepdims=True)).argmax(axis=1)
    return {kind: np.take_along_axis(rows, turns[shortest], axis=1)}


def apply(
    change: Change, points: np.ndarray, cells: Cells, groups: Groups
) -> tuple[np.ndarray, Cells, Groups]:
    """Change the cells, and with them the edges, faces and node sets that lie on them."""
    spanned = _spanned(groups.nodes, cells)
    old = [*cells.items(), *map(as_line, groups.edges.values())]
    old += map(as_plane, groups.faces.values())
    old += [block for blocks, _ in spanned.values() for block in blocks]
    new, placed = change([Block(*block) for block in old], points)
    new_cells = {kind: rows for kind, rows, _ in new[: len(cells)]}
    following = (Block(kind, rows) for kind, rows, _ in new[len(cells) :])

    def inherited(masks: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        pairs = zip(cells, new, strict=False)
        return {parts.kind: masks[kind][parts.parents] for kind, parts in pairs if kind in masks}

    edges = {name: sides(dict([next(following)])) for name in groups.edges}
    faces = {name: next(following).rows for name in groups.faces}
    nodes = {}
    for name, (blocks, masks) in spanned.items():
        covered = [new_cells[kind][mask] for kind, mask in inherited(masks).items()]
        parts = [groups.nodes[name], *(next(following).rows for _ in blocks), *covered]
        nodes[name] = np.unique(np.concatenate(parts, axis=None))
    regions = {name: inherited(masks) for name, masks in groups.cells.items()}
    return placed, new_cells, Groups(groups.points, nodes, edges, faces, regions)


def _spanned(
    sets: dict[str, np.ndarray], cells: Cells
) -> dict[str, tuple[list[tuple[str, np.ndarray]], dict[str, np.ndarray]]]:
    """The sides, faces and cells that each node set stands for.

    A set on the boundary stays on it, unless it is just the nodes of some solids: one layer of
    them has no others.
    """
    if not sets:
        return {}
    solid, outline, spanned = dimension(cells) == 3, boundary(cells), {}
    for name, nodes in sets.items():
        masks = {kind: within(rows, nodes) for kind, rows in cells.items()}
        filled = solid and all(np.isin(nodes, cells[k][m]).all() for k, m in masks.items())
        outer = np.isin(nodes, outline).all() and not filled
        own = outline if outer else facets(cells)
        lying = [as_plane(own), as_line(sides(dict([as_plane(own)])))] if solid else [as_line(own)]
        spanned[name] = (
            [(k, rows[within(rows, nodes)]) for k, rows in lying],
            {} if outer else masks,
        )
    return spanned


def _raised(blocks: list[Block], count: int, kinds: list[str]) -> tuple[list[Block], int]:
    """Number the nodes that turn each block of linear cells into the kind given."""
    filled, count = _with_middles(blocks, count)
    for index in (index for index, kind in enumerate(kinds) if kind == "quad9"):
        (rows,), count = _with_centres([filled[index]], count)
        filled[index] = Block("quad9", rows)
    return filled, count


def _with_middles(blocks: list[Block], count: int) -> tuple[list[Block], int]:
    """Number a node on each side that has none. Neighbours share theirs."""
    if order(blocks[0].kind) == 2:
        return blocks, count
    keys = [side_keys(sides({kind: rows})) for kind, rows in blocks]
    distinct, which = np.unique(np.concatenate(keys), return_inverse=True)
    filled = []
    for (kind, rows), middles in zip(blocks, _shared_out(count + which, keys), strict=True):
        rows = np.hstack([rows, middles.reshape(len(rows), len(CELLS[kind].edges))])
        filled.append(Block(_QUADRATIC[kind], rows[:, [0, 2, 1]] if kind == "line2" else rows))
    return filled, count + len(distinct)


def _with_centres(blocks: list[Block], count: int) -> tuple[list[np.ndarray], int]:
    """Number a node at the centre of each square that has none, and of each hexahedron."""
    squares = [rows[:, _SQUARES.get(kind, [])].reshape(-1, 4) for kind, rows in blocks]
    distinct, which = np.unique(first_alike(np.vstack(squares)), return_inverse=True)
    centres, count, filled = _shared_out(count + which, squares), count + len(distinct), []
    for (kind, rows), own in zip(blocks, centres, strict=True):
        rows = np.hstack([rows, own.reshape(len(rows), len(_SQUARES.get(kind, [])))])
        if kind == "hex20":
            rows, count = np.column_stack([rows, count + np.arange(len(rows))]), count + len(rows)
        filled.append(rows)
    return filled, count


def _shared_out(numbers: np.ndarray, takers: list[np.ndarray]) -> list[np.ndarray]:
    return np.split(numbers, np.cumsum([len(each) for each in takers])[:-1])


@cache
def _places(cell: Cell) -> np.ndarray:
    """Where the nodes of a linear cell lie, once it has its middles and then its centres."""
    kind = _QUADRATIC[cell.name]
    nodes = np.array(CELLS[kind].nodes, dtype=float)
    spans = [*_SQUARES.get(kind, []), *([range(8)] if kind == "hex20" else [])]
    return np.vstack([nodes, *(nodes[list(span)].mean(axis=0) for span in spans)])


@cache
def _parts(cell: Cell) -> list[list[int]]:
    """The corners of the parts of a linear cell, among its `_places`."""
    places, corners = _places(cell).tolist(), np.array(cell.nodes, dtype=float)
    copies = [[places.index(at) for at in ((corners + each) / 2).tolist()] for each in corners]
    return copies + _INNER.get(cell.name, [])


def _placed(
    old: list[Block], new: list[Block], points: np.ndarray, count: int
) -> tuple[list[Parts], np.ndarray]:
    """For a change that treats all cells alike. Each cell's parts follow one another."""
    placed, made = np.empty((count, *points.shape[1:])), []
    for before, after in zip(old, new, strict=True):
        weights = _weights(before.kind, after.kind)
        rows = after.rows.reshape(len(before.rows), len(weights))
        placed[rows] = np.einsum("ij,cj...->ci...", weights, points[before.rows], optimize=True)
        made.append(Parts(*after, np.arange(len(rows)).repeat(len(weights) // after.rows.shape[1])))
    placed[: len(points)] = points
    return made, placed


@cache
def _weights(before: str, after: str) -> np.ndarray:
    """An old cell's shape functions at the nodes of what it becomes, one row a node."""
    cell, at = CELLS[before], np.array(CELLS[after].nodes, dtype=float)
    if before == after:
        corners = _places(cell.linear)[_parts(cell.linear)]
        at = (shape_functions(cell.linear, at) @ corners).reshape(-1, cell.dimension)
    return shape_functions(cell, at)


def shape_functions(cell: Cell, at: np.ndarray) -> np.ndarray:
    """A row for each reference point. Those of refinement are binary fractions, and so exact."""
    return np.column_stack(_compiled(cell)(*at.T))


@cache
def _compiled(cell: Cell) -> Callable[..., list[np.ndarray]]:
    return sp.lambdify(cell.coordinates, list(cell.functions))
