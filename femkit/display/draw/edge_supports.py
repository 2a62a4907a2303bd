"""Supports along an edge of a solid or a plate."""

from typing import NamedTuple

import numpy as np

from femkit.arithmetic.arrays import Array
from femkit.cells.connections import groups_of
from femkit.display.draw import glyphs, style
from femkit.display.draw.pose import Pose
from femkit.display.draw.sight import Sight
from femkit.display.draw.vectors import DOWN, chained, direction, interpolated, length, travelled

OF_PLATES = {"clamped", "simply supported", "symmetry"}  # each has a symbol, so is named only once


class Name(NamedTuple):
    """What to write about a support, and where."""

    text: str
    at: Array
    way: Array
    hidden: bool


def draw_held_edges(pose: Pose, sight: Sight, chosen: Array, kind: Array, usual: str) -> list[Name]:
    """`kind` says which unknowns they hold. A plate's may have a better name than `usual`."""
    skin, edges, names = sight.skin, sight.skin.edges, []
    words = np.full(len(chosen), usual, dtype=object)
    along = direction(np.diff(skin.points[edges.points[chosen]], axis=1)[:, 0])
    plate = skin.plate[edges.triangles[chosen, 0]]
    stiff = np.abs(along[:, ~kind[3:6]]).sum(axis=1) < 1e-6  # it cannot turn about itself
    words[plate & kind[2]] = "simply supported"
    words[plate & stiff] = "clamped" if kind[2] else "symmetry"
    for text in dict.fromkeys(words):
        own = chosen[words == text]
        if text == "clamped":
            _clamped(pose, sight, own)
        elif text == "simply supported":
            _on_knife_edges(pose, sight, own)
        else:
            pen = style.SYMMETRY if text == "symmetry" else style.HELD._replace(width=2.2)
            sight.draw_edges(own, style.GAPS, None)
            hidden = style.HELD._replace(name="hidden support", width=1.4, dashed=style.DASHES)
            sight.draw_edges(own, pen, hidden)
        groups = groups_of(edges.nodes[own, :2], len(pose.nodes))[edges.nodes[own, 0]]
        parts = [own] if text in OF_PLATES else [own[groups == each] for each in np.unique(groups)]
        names += [_edge_name(sight, part, text) for part in parts]
    return names


def _edge_name(sight: Sight, chosen: Array, text: str) -> Name:
    """At the middle of the stretch that is nearest to the reader."""
    middles = sight.points[sight.skin.edges.points[chosen]].mean(axis=1)
    outwards, hidden = _outwards(sight, chosen) @ sight.axes, sight.hides(middles)
    nearness = np.where(hidden, -np.inf, outwards[:, 2])
    best = np.flatnonzero(nearness >= nearness.max() - 1e-3 * np.abs(outwards).max())
    central = best[length(middles[best] - middles[best].mean(axis=0)).argmin()]
    way = direction(outwards[central])
    beyond = 14 * way if text in OF_PLATES else 0
    drop = (0, 9 * (text == "simply supported"), 0)
    return Name(text, middles[central] + beyond - drop, way, bool(hidden[central]))


def _outwards(sight: Sight, chosen: Array) -> Array:
    """Away from the body at some edges, in the model's axes. For a plate that is in its plane."""
    skin, edges = sight.skin, sight.skin.edges
    normals = direction(skin.normals[edges.triangles[chosen]].sum(axis=1))
    along = direction(np.diff(skin.points[edges.points[chosen]], axis=1)[:, 0])
    return np.where(skin.plate[edges.triangles[chosen, :1]], np.cross(along, normals), normals)


def _clamped(pose: Pose, sight: Sight, chosen: Array) -> None:
    """A heavy line, hatched on its outer side."""
    sight.draw_edges(chosen, style.GROUND._replace(name="clamped", width=2.2), None)
    ends = sight.points[sight.skin.edges.points[chosen]]
    outwards, along = (
        direction(_outwards(sight, chosen) @ sight.axes),
        direction(ends[:, 1] - ends[:, 0]),
    )
    points, owners = _spaced(ends, 6)
    strokes = np.stack([points, points + (11 * outwards + 7 * along)[owners]], axis=1)
    pose.canvas.line(style.HATCH._replace(colour=style.INK), sight.seen(strokes))


def _on_knife_edges(pose: Pose, sight: Sight, chosen: Array) -> None:
    """A row of triangles under the edge."""
    sight.draw_edges(chosen, style.GROUND._replace(name="simply supported"), None)
    points, _ = _spaced(sight.points[sight.skin.edges.points[chosen]], 30)
    triangles = points[:, None, :2] + glyphs.placed([(0, 0), (9, 5), (9, -5)], 0 * DOWN, DOWN)
    with pose.canvas.behind():
        pose.canvas.shape(style.SUPPORT, triangles)


def _spaced(pieces: Array, spacing: float) -> tuple[Array, Array]:
    """Evenly spaced points along pieces that join up, and the piece that each lies on."""
    found = []
    for line in chained(pieces):
        distance = travelled(line)
        at = np.linspace(0, distance[-1], 4 * max(round(distance[-1] / spacing / 4), 1) + 1)
        found.append(interpolated(at, distance, line))
    points = np.vstack(found)
    gaps = np.linalg.norm(points[:, None, None] - pieces, axis=-1).sum(axis=-1)
    return points, (gaps - np.linalg.norm(pieces[:, 1] - pieces[:, 0], axis=1)).argmin(axis=1)
