"""Tractions, heat fluxes and convection on the edges of plates."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from femkit.assembly.batch import ALL, Batch
from femkit.assembly.places import find_edges
from femkit.assembly.system import System
from femkit.calculus.symbols import xi
from femkit.display.drawing.plate_cells import Cells, along_side
from femkit.display.explore_scales import kept
from femkit.problem.actions import Convection

FORCE, HEAT, COOLING = "#D55E00", "#CC79A7", "#0072B2"
_FRACTIONS = np.linspace(0, 1, 9)


class Side(NamedTuple):
    """Points along a side, anticlockwise round the plate, with the outward normal and a load."""

    points: np.ndarray
    normals: np.ndarray
    loads: np.ndarray


Sides = dict[tuple[int, int], Side]  # by first and last node


def draw_edge_loads(ax: Axes, system: System) -> None:
    size = float(np.ptp(system.points, axis=0).max())
    for heat, colour in ((False, FORCE), (True, HEAT)):
        sides = _loaded_sides(system, heat)
        peak = max((np.hypot(*side.loads.T).max() for side in sides.values()), default=0)
        if peak:
            peak = kept(ax, f"edge load {colour}", peak, room=1.5)
            for run in _runs(sides):
                _arrows(ax, run._replace(loads=run.loads / peak), size, colour)
    for action in system.problem.of_kind(Convection):
        if action.through == "edges":
            found = find_edges(system.batches, action.where, "T", outer=True)
            cooled = {k: v for b, rows, _, (side, _) in found for k, v in _sides(b, rows, side)}
            for run in _runs(cooled):
                _waves(ax, run, size)


def _loaded_sides(system: System, heat: bool) -> Sides:
    """The sum of the loads on each side. Heat that flows in points inwards."""
    total: Sides = {}
    for load in system.applied:
        if load.per != "surface" or (load.field == "T") != heat:
            continue
        batch, (number, backwards) = load.batch, load.where
        reference = along_side(batch.definition.shape, number, _FRACTIONS)
        sample = batch.geometry.at(load.rows, *reference.T[:, None])
        sample[xi] = np.where(backwards[:, None], 1 - _FRACTIONS, _FRACTIONS)
        values = np.broadcast_to(load.intensity(sample, ALL), sample[xi].shape)
        values = np.where(batch.geometry.sense[load.rows] < 0, values[:, ::-1], values)
        for (key, side), value in zip(_sides(batch, load.rows, number), values, strict=True):
            ways = {"ux": (1, 0), "uy": (0, 1), "normal": side.normals, "T": -side.normals}
            total.setdefault(key, side).loads[:] += value[:, None] * ways[load.field]
    return total


def _sides(batch: Batch, rows: np.ndarray, number: int) -> Iterator[tuple[Any, Side]]:
    kind, nodes = batch.definition.shape, batch.nodes[rows]
    lines = Cells(kind, nodes).at(batch.points, along_side(kind, number, _FRACTIONS))
    ends = nodes[:, batch.geometry.cell.sides[number]]
    for line, pair, sense in zip(lines, ends, batch.geometry.sense[rows, 0], strict=True):
        line, pair = line[:: int(sense)], pair[:: int(sense)]
        normals = np.gradient(line, axis=0, edge_order=2)[:, ::-1] * (1, -1)
        yield tuple(pair), Side(line, normals / np.hypot(*normals.T)[:, None], 0 * line)


def _runs(sides: Sides) -> Iterator[Side]:
    """Sides joined end to end as far as the next corner, so that arrows can be evenly spaced."""
    starting = {key[0]: key for key in sides}
    following = {
        key: after
        for key, side in sides.items()
        if (after := starting.get(key[1])) and side.normals[-1] @ sides[after].normals[0] > 0.75
    }
    left, inner = dict(sides), set(following.values())
    for first in sorted(sides, key=lambda key: key in inner):
        run, key = [], first
        while key in left:
            run.append(left.pop(key))
            key = following.get(key, first)
        if run:
            yield Side(*map(np.vstack, zip(*run, strict=True)))


def _spaced(run: Side, spacing: float, ends: bool) -> Side:
    """Evenly spaced places along a run: from end to end, or in the middle of each space."""
    distance = np.r_[0, np.cumsum(np.hypot(*np.diff(run.points, axis=0).T))]
    count = max(round(distance[-1] / spacing), 2)
    at = (np.arange(count + 1) if ends else np.arange(count) + 0.5) * distance[-1] / count
    return Side(*(np.column_stack([np.interp(at, distance, c) for c in each.T]) for each in run))


def _arrows(ax: Axes, run: Side, size: float, colour: str) -> None:
    """Outside the plate: pulling on the edge, pushing on it, or running beside it."""
    across = (
        np.abs((run.loads * run.normals).sum(axis=1)).sum() > 0.3 * np.hypot(*run.loads.T).sum()
    )
    points, normals, loads = _spaced(run, size * (0.045 if across else 0.06), ends=across)
    if across:
        arrows = 0.09 * size * loads
        tails = points - arrows * ((loads * normals).sum(axis=1, keepdims=True) < 0)
        outwards = np.sign((run.loads * run.normals).sum(axis=1, keepdims=True))
        ax.plot(*(run.points + 0.09 * size * run.loads * outwards).T, color=colour, linewidth=0.8)
    else:
        arrows = 0.85 * np.hypot(*(points[1] - points[0])) * loads
        tails = points + 0.018 * size * normals - arrows / 2
    ax.quiver(
        *tails.T, *arrows.T, color=colour, angles="xy", scale_units="xy", scale=1, zorder=3,
        units="inches", width=0.016, headwidth=4.5, headlength=5.5, headaxislength=5, minlength=0,
    )  # fmt: skip
    ax.update_datalim(np.vstack([tails, tails + arrows]))


def _waves(ax: Axes, run: Side, size: float) -> None:
    """Convection: ripples that leave the surface. They have no heads, as heat may go either way."""
    points, normals, _ = (each[:, None] for each in _spaced(run, 0.05 * size, ends=False))
    t = np.linspace(0, 1, 25)[:, None]
    sideways = normals[..., ::-1] * (1, -1) * 0.007 * np.sin(4 * np.pi * t)
    ripples = points + size * (normals * (0.012 + 0.06 * t) + sideways)
    ax.add_collection(LineCollection(list(ripples), colors=COOLING, linewidths=1.1))
    ax.plot(*run.points.T, color=COOLING, linewidth=2, solid_capstyle="butt")
