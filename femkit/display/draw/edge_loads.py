"""Tractions, heat fluxes and convection on the edges of plane elements."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from femkit.arithmetic.arrays import ALL
from femkit.assembly.batch import Batch
from femkit.assembly.loads import Loads
from femkit.assembly.places import find_edges
from femkit.cells.isoparametric import Isoparametric
from femkit.cells.quadrature import Facet, Region
from femkit.display.draw.canvas import size_in_points
from femkit.display.draw.notation import is_short, size_of, written
from femkit.display.draw.plane_cells import Cells, along_side
from femkit.display.draw.scales import kept
from femkit.display.draw.style import BLUE, FONT_SIZE, VERMILION
from femkit.display.draw.vectors import interpolated, length, travelled, unit
from femkit.mesh.cells import side_keys
from femkit.names import TRANSLATIONS, xi
from femkit.problem.actions import Convection, EdgeLoad
from femkit.problem.problem import Problem
from femkit.symbolic.values import Linear

_LETTERS = {
    "ux": "${}_x$", "uy": "${}_y$", "uz": "${}_z$", "normal": "${}_n$",
    "T": "$q$", "h": "$h$", "ambient": r"$T_\infty$",
}  # fmt: skip
_FRACTIONS = np.linspace(0, 1, 9)


class Side(NamedTuple):
    """Points along a side, anticlockwise round the mesh, with the outward normal and a load."""

    points: np.ndarray
    normals: np.ndarray
    loads: np.ndarray  # along X, Y and Z


Sides = dict[tuple[int, int], Side]  # by first and last node


def draw_edge_loads(ax: Axes, every: Loads, stated: Problem) -> None:
    """`every` gives the arrows; `stated`, which may hold symbols, gives their labels."""
    structure = every.structure
    size = float(np.ptp(structure.points, axis=0).max())
    for heat in (False, True):
        sides = loaded_sides(every, heat)
        loads = [each for each in stated.of_kind(EdgeLoad) if ("T" in each.values) == heat]
        if peak := max((length(side.loads).max() for side in sides.values()), default=0):
            peak = kept(ax, f"edge {'heat' if heat else 'force'}", peak, room=1.5)
            for keys, run in runs_of(sides):
                reach = _arrows(ax, run._replace(loads=run.loads[:, :2] / peak), size)
                _name(ax, run, reach, stated_on(loads, keys), VERMILION)
    for film in stated.of_kind(Convection):
        if film.through == "edges":
            for _, run in runs_of(cooled_sides(structure.batches, film)):
                _name(ax, run, _ripples(ax, run, size), described(film.values), BLUE)


def cooled_sides(batches: list[Batch], film: Convection) -> Sides:
    found = find_edges(batches, np.asarray(film.where), "T", outer=True)
    return {key: side for each in found for key, side in _sides(each.batch, each.rows, each.region)}


def loaded_sides(loads: Loads, heat: bool) -> Sides:
    """The sum of the loads on each side. Heat that flows in points inwards."""
    total: Sides = {}
    for load in loads.applied:
        on_edge = isinstance(load.region, Facet) and load.batch.cell.dimension == 2
        if not on_edge or (load.field == "T") != heat:
            continue
        assert isinstance(load.region, Facet)
        batch, number, backwards = load.batch, load.region.number, load.region.backwards
        reference = along_side(batch.cell.name, number, _FRACTIONS)
        sample = batch.at(load.rows, *reference.T[:, None])
        sample[xi] = np.where(backwards[:, None], 1 - _FRACTIONS, _FRACTIONS)
        values = np.broadcast_to(load.intensity(sample, ALL), sample[xi].shape)
        assert isinstance(batch.mapping, Isoparametric)
        values = np.where(batch.mapping.sense[load.rows] < 0, values[:, ::-1], values)
        for (key, side), value in zip(_sides(batch, load.rows, load.region), values, strict=True):
            normals = np.pad(side.normals, ((0, 0), (0, 1)))
            ways = dict(zip(TRANSLATIONS, np.eye(3), strict=True), normal=normals, T=-normals)
            total.setdefault(key, side).loads[:] += value[:, None] * ways[load.field]
    return total


def _sides(batch: Batch, rows: np.ndarray, side: Region) -> Iterator[tuple[Any, Side]]:
    assert isinstance(side, Facet) and isinstance(batch.mapping, Isoparametric)
    number = side.number
    kind, nodes = batch.cell.name, batch.nodes[rows]
    lines = Cells(kind, nodes).at(batch.points[:, :2], along_side(kind, number, _FRACTIONS))
    ends = nodes[:, batch.cell.facets[number][:2]]
    for line, pair, sense in zip(lines, ends, batch.mapping.sense[rows, 0], strict=True):
        line, pair = line[:: int(sense)], pair[:: int(sense)]
        normals = np.gradient(line, axis=0, edge_order=2)[:, ::-1] * (1, -1)
        yield tuple(pair), Side(line, unit(normals), np.zeros((len(line), 3)))


def runs_of(sides: Sides) -> Iterator[tuple[list[tuple[int, int]], Side]]:
    """Sides joined end to end as far as the next corner, so that arrows can be evenly spaced."""
    starting = {key[0]: key for key in sides}
    following = {
        key: after
        for key, side in sides.items()
        if (after := starting.get(key[1])) and side.normals[-1] @ sides[after].normals[0] > 0.75
    }
    left, inner = set(sides), set(following.values())
    for first in sorted(sides, key=lambda key: key in inner):
        run, key = [], first
        while key in left:
            left.remove(key)
            run.append(key)
            key = following.get(key, first)
        if run:
            yield run, Side(*map(np.vstack, zip(*(sides[key] for key in run), strict=True)))


def spaced(run: Side, spacing: float, ends: bool) -> Side:
    """Evenly spaced places along a run: from end to end, or in the middle of each space."""
    distance = travelled(run.points)
    count = max(round(distance[-1] / spacing), 2)
    at = (np.arange(count + 1) if ends else np.arange(count) + 0.5) * distance[-1] / count
    return Side(*(interpolated(at, distance, each) for each in run))


def _arrows(ax: Axes, run: Side, size: float) -> float:
    """Outside the mesh: pulling, pushing or running beside it. Returns how far out they reach."""
    across = np.abs((run.loads * run.normals).sum(axis=1)).sum() > 0.3 * length(run.loads).sum()
    points, normals, loads = spaced(run, size * (0.045 if across else 0.06), ends=across)
    if across:
        arrows = 0.09 * size * loads
        tails = points - arrows * ((loads * normals).sum(axis=1, keepdims=True) < 0)
        outwards = np.sign((run.loads * run.normals).sum(axis=1, keepdims=True))
        envelope = run.points + 0.09 * size * run.loads * outwards
        ax.plot(*envelope.T, color=VERMILION, linewidth=0.8)
    else:
        arrows = 0.85 * length(points[1] - points[0]) * loads
        tails = points + 0.018 * size * normals - arrows / 2
    ax.quiver(
        *tails.T, *arrows.T, color=VERMILION, angles="xy", scale_units="xy", scale=1, zorder=3,
        units="inches", width=0.016, headwidth=4.5, headlength=5.5, headaxislength=5, minlength=0,
    )  # fmt: skip
    ax.update_datalim(np.vstack([tails, tails + arrows]))
    return float(0.09 * length(loads).max() if across else 0.025) * size


def _ripples(ax: Axes, run: Side, size: float) -> float:
    """Convection: ripples that leave the surface. They have no heads, as heat may go either way."""
    points, normals, _ = (each[:, None] for each in spaced(run, 0.05 * size, ends=False))
    t = np.linspace(0, 1, 25)[:, None]
    sideways = normals[..., ::-1] * (1, -1) * 0.007 * np.sin(4 * np.pi * t)
    ripples = points + size * (normals * (0.012 + 0.06 * t) + sideways)
    ax.add_collection(LineCollection(list(ripples), colors=BLUE, linewidths=1.1))
    ax.plot(*run.points.T, color=BLUE, linewidth=2, solid_capstyle="butt")
    return 0.075 * size


def stated_on(loads: list[EdgeLoad], keys: list[tuple[int, int]]) -> list[str]:
    """What the user gave for the loads that act on some of these sides."""
    own = side_keys(np.array(keys))
    acting = [load for load in loads if np.isin(side_keys(load.edges), own).any()]
    return [text for load in acting for text in described(load.values)]


def described(values: dict[str, Any], letter: str = "t") -> list[str]:
    texts = []
    for name, value in values.items():
        ends = [value.start, value.end] if isinstance(value, Linear) else [value]
        if all(np.ndim(end) == 0 and is_short(end) for end in ends):
            texts.append(f"{_LETTERS[name].format(letter)} = {' to '.join(map(written, ends))}")
    return texts


def _name(ax: Axes, run: Side, reach: float, texts: list[str], colour: str) -> None:
    """Write beyond the arrows, at the middle of a run. A small hole has no room for that."""
    at, normal, _ = (each[1] for each in spaced(run, np.inf, ends=True))
    bulge = (at - (run.points[0] + run.points[-1]) / 2) @ normal
    cramped = bulge < -0.1 * reach and length(np.ptp(run.points, axis=0)) < 7 * reach
    if cramped or not 0 < len(texts) <= 3:
        return
    way, at = np.round(normal * 0.9).astype(int), at + reach * normal
    ax.annotate(
        "\n".join(texts), at, 4 * normal, textcoords="offset points", color=colour,
        ha=("center", "left", "right")[way[0]], va=("center", "bottom", "top")[way[1]],
        fontsize=FONT_SIZE * 1.1, math_fontfamily="cm", annotation_clip=False,
    )  # fmt: skip
    room = 1.4 * np.array([max(size_of(text)[0] for text in texts), 14 * len(texts)])
    ax.update_datalim([at + way * room * (ax.dataLim.size / size_in_points(ax)).max()])
