"""Elements whose temperature changes."""

import re
from typing import Any

import numpy as np
from matplotlib import colormaps

from femkit.arithmetic.arrays import ALL, Array
from femkit.assembly.batch import Batch
from femkit.assembly.heating import Heated
from femkit.assembly.places import find_elements
from femkit.assembly.profile import NodalProfile
from femkit.display.draw import style
from femkit.display.draw.notation import stated, written
from femkit.display.draw.plane_cells import Cells, triangulated
from femkit.display.draw.pose import Pose
from femkit.display.draw.rods import half_widths
from femkit.display.draw.sampling import evenly
from femkit.display.draw.scene import axes_of
from femkit.display.draw.vectors import UP, across, unit, upper
from femkit.problem.actions import Heating
from femkit.problem.problem import as_array
from femkit.symbolic.values import Linear, symbols_in


def draw_heating(pose: Pose) -> None:
    """A glow round each heated member, and the values. A gradient has a warm and a cool side."""
    scene = pose.scene
    heatings = scene.stated.of_kind(Heating)
    for heating in heatings:
        found = find_elements(scene.structure.batches, as_array(heating.elements))
        nodes = np.concatenate([each.batch.nodes[each.rows].ravel() for each in found])
        for batch, rows, _, _ in found:
            gap = _glow(pose, batch, rows, heating) if batch in scene.lines else 0
            if pose.sight and batch in scene.faced and pose.motion is None and not heating.nodal:
                warm = scene.skin.among(scene.faced.index(batch), rows)
                pose.sight.shading.tint(warm, style.HEATED_FACE, over=False)
            if len(heatings) <= 12:
                at, side = _label_place(pose, batch, rows, heating)
                text = _words(heating, nodes)
                pose.canvas.label(text, at, side, style.VERMILION, gap=gap + 2, slide=25)
    for heated in scene.loads.heated:
        if heated.name != "dT" and heated.batch in scene.lines:
            _draw_sides(pose, heated)
    if pose.motion is None:
        _shade_planes(pose)
        _shade_faces(pose)


def _glow(pose: Pose, batch: Batch, rows: Array, heating: Heating) -> float:
    """Returns how far the colour reaches from the axis."""
    fractions = evenly(len(rows))
    reach = half_widths(pose, batch, rows, fractions).max() + 3
    if "dT" in heating.values:
        pose.canvas.line(style.HEATED._replace(width=2 * reach), pose.along(batch, rows, fractions))
    return reach if heating.values.keys() == {"dT"} else reach + 2


def _label_place(pose: Pose, batch: Batch, rows: Array, heating: Heating) -> tuple[Array, Array]:
    if heating.nodal and batch in pose.scene.planes or batch in pose.scene.faced:  # clear of it
        points = pose.nodes[batch.nodes[rows]].reshape(-1, 2)
        return np.array([points[:, 0].mean(), points[:, 1].max()]), UP
    row = rows[len(rows) // 2]
    return pose.nodes[batch.nodes[row]].mean(axis=0), upper(unit(pose.spans(batch)[row]))


def _draw_sides(pose: Pose, heated: Heated) -> None:
    batch, rows, fractions = heated.batch, heated.rows, evenly(len(heated.rows))
    places = np.broadcast_to(fractions.clip(0.01, 0.99), (len(rows), fractions.shape[1]))
    values = np.broadcast_to(heated.profile.at(batch.at(rows, places), ALL), places.shape)
    axis = axes_of(batch, rows)[:, 1 if heated.name == "gradient" else 2] @ pose.scene.view
    side = across(unit(pose.spans(batch)[rows]))
    side = side * np.where((side * axis).sum(axis=1) < 0, -1, 1)[:, None]
    points = pose.along(batch, rows, fractions)
    for pen, sign in ((style.HEATED, 1), (style.COOLED, -1)):
        for way in (1, -1):
            band = points + 4 * sign * way * side[:, None]
            band[way * values <= 0] = np.nan
            pose.canvas.line(
                pen._replace(width=6.5, layer=2.06), band[(way * values > 0).any(axis=1)]
            )


def _shade_planes(pose: Pose) -> None:
    """The temperatures of a heat solution: the warmer, the deeper the colour."""
    if heated := _from_heat_solutions(pose, pose.scene.planes):
        blocks = [cells for cells, _ in heated]
        mesh, values = triangulated(
            pose.scene.points, blocks, lambda i, places: blocks[i].at(heated[i][1][:, None], places)
        )
        if bands := _warmth(values):
            ax = pose.canvas.ax
            ax.tricontourf(mesh, values, bands[0], colors=bands[1], zorder=0.6, gid="heated")


def _shade_faces(pose: Pose) -> None:
    nodal = np.full(len(pose.nodes), np.nan)
    for cells, values in _from_heat_solutions(pose, pose.scene.faced):
        nodal[cells.nodes] = values[cells.nodes]
    if pose.sight and (bands := _warmth(nodal[np.isfinite(nodal)])):
        pose.sight.contour(pose.sight.skin.interpolated(nodal[:, None])[:, 0], *bands)


def _from_heat_solutions(pose: Pose, batches: list[Batch]) -> list[tuple[Cells, Array]]:
    """The cells that each one warms, and its temperatures at all nodes."""
    return [
        (Cells(each.batch.cell.name, each.batch.nodes[each.rows]), each.profile.values)
        for each in pose.scene.loads.heated
        if isinstance(each.profile, NodalProfile) and each.batch in batches
    ]


def _warmth(values: Array) -> tuple[Array, Array] | None:
    """Levels and the colours between them, unless all are equally warm."""
    if not values.size or np.ptp(values) <= 1e-9 * abs(values).max():
        return None
    levels = values.min() + np.ptp(values) * np.linspace(-1e-6, 1 + 1e-6, 11)
    return levels, colormaps["Oranges"](np.linspace(0.02, 0.45, 10))


def _words(heating: Heating, nodes: Array) -> str:
    words = []
    for name, value in heating.values.items():
        if name != "dT":
            letters = f"$dT/d{'y' if name == 'gradient' else 'z'}$"
            words.append(letters if np.ndim(value) else f"{letters} = {_ends(value)}")
        elif not heating.nodal:
            words.append(_change(value))
        elif symbols_in(value):
            words.append(r"$\Delta T$ from a heat solution")
        else:
            low, high = (written(each) for each in (min(value[nodes]), max(value[nodes])))
            words.append(
                rf"$\Delta T$ = {low}" if low == high else rf"$\Delta T$ from {low} to {high}"
            )
    return ", ".join(words)


def _ends(value: Any) -> str:
    if not isinstance(value, Linear):
        return written(value)
    return " → ".join("…" if np.ndim(end) else written(end) for end in (value.start, value.end))


def _change(value: Any) -> str:
    speaks = np.ndim(value) or re.fullmatch(r"(d|Delta|Δ)_? ?T\w*", str(value))
    return stated(r"$\Delta T$", value) if speaks else rf"$\Delta T$ = {_ends(value)}"
