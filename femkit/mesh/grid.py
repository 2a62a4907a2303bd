"""Rows and columns of cells on a flat chart, which every plane generator bends to its shape."""

from collections.abc import Callable

import numpy as np

from femkit.cells.cell import CELLS, PLANES
from femkit.errors import ModelError, choose
from femkit.mesh import checks
from femkit.mesh.cells import SQUARE, order

Bend = Callable[[np.ndarray], np.ndarray]

# A square's two triangles, for either diagonal.
_RISING = np.array([[0, 1, 2, 4, 5, 8], [0, 2, 3, 8, 6, 7]])
_FALLING = np.array([[0, 1, 3, 4, 8, 7], [1, 2, 3, 5, 6, 8]])


def check_size(nx: int, ny: int, cell: str) -> None:
    step = order(choose(cell, PLANES, "a kind of plane cell"))
    checks.fits((step * nx + 1) * (step * ny + 1) - (nx * ny if cell == "quad8" else 0), 2)


def divisions(n: int, grading: float = 1) -> np.ndarray:
    """The ends of n cells from 0 to 1, growing steadily until the last is `grading` firsts."""
    if grading == 1:
        return np.arange(n + 1) / n
    ends = np.concatenate([[0], np.cumsum(grading ** np.linspace(0, 1, n))])
    ends /= ends[-1]
    if np.diff(ends).min() < 1e-12:
        raise ModelError(f"A grading of {grading:g} makes cells too small to tell from points.")
    return ends


def with_middles(ends: np.ndarray) -> np.ndarray:
    stations = np.repeat(ends, 2)[:-1]
    stations[1::2] = (ends[:-1] + ends[1:]) / 2
    return stations


def grid(
    us: np.ndarray, vs: np.ndarray, cell: str, bend: Bend | None = None, keep: Bend | None = None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The nodes on the chart, the same nodes once bent, and the cells.

    `keep` chooses squares by their centres on the chart.
    """
    step, nx, ny = order(cell), len(us) - 1, len(vs) - 1
    if step == 2:
        us, vs = with_middles(us), with_middles(vs)
    flat = np.column_stack([np.tile(us, len(vs)), np.repeat(vs, len(us))])
    points = bend(flat) if bend else flat

    offsets = (np.array(SQUARE) * step // 2) @ (1, len(us))
    first = step * (np.arange(ny)[:, None] * len(us) + np.arange(nx)).reshape(-1, 1)
    if keep:
        first = first[keep((flat[first[:, 0]] + flat[first[:, 0] + offsets[2]]) / 2)]
    width = len(CELLS[cell].nodes)
    triangles = cell.startswith("tri")
    rows = first + offsets[_RISING[:, :width].ravel() if triangles else slice(width)]
    if bend:
        # As complex numbers, points are quick to gather and to compare.
        z = points[:, 0] + 1j * points[:, 1]
        a, b, c, d = (z[first[:, 0] + offset] for offset in offsets[:4])
        _refuse_folds(a, b, c, d)
        if triangles:
            shorter = abs(d - b) < (1 - 1e-9) * abs(c - a)
            rows[shorter] = first[shorter] + offsets[_FALLING[:, :width].ravel()]
    rows = rows.reshape(-1, width)
    if keep or cell == "quad8":
        used = np.zeros(len(flat), dtype=bool)
        used[rows] = True
        flat, points = flat.compress(used, axis=0), points.compress(used, axis=0)
        rows = (np.cumsum(used) - 1)[rows]
    return flat, points, rows


def side(on_it: np.ndarray, along: np.ndarray, cell: str, backwards: bool = False) -> np.ndarray:
    """The edges that join the nodes of one side, in the order of `along`."""
    nodes = np.flatnonzero(on_it)
    nodes = nodes[np.argsort(along[nodes])][:: -1 if backwards else 1]
    if order(cell) == 1:
        return np.column_stack([nodes[:-1], nodes[1:]])
    return np.column_stack([nodes[:-2:2], nodes[2::2], nodes[1::2]])


def _refuse_folds(a: np.ndarray, b: np.ndarray, c: np.ndarray, d: np.ndarray) -> None:
    legs = [b - a, c - b, d - c, a - d]
    turns = np.array([(legs[i - 1].conj() * legs[i]).imag for i in range(4)])
    folded = (turns * np.sign(turns.sum()) <= 0).any(axis=0)
    if folded.any():
        at = (a + b + c + d)[folded][0] / 4
        raise ModelError(
            f"The mesh folds over near ({at.real:.4g}, {at.imag:.4g}). List the corners in order "
            "round a region with no inward corner, and use enough cells to follow its curves."
        )
