"""A result of members along one line, as a graph in the model's own coordinates."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from femkit.arithmetic.arrays import Array
from femkit.display.draw import style
from femkit.display.draw.canvas import joined, patch, size_in_points
from femkit.display.draw.diagrams import signed_areas
from femkit.display.draw.dimensions import stations
from femkit.display.draw.film import in_film
from femkit.display.draw.key_values import Plotted, Wording, key_values
from femkit.display.draw.lettering import Lettering
from femkit.display.draw.notation import named, written
from femkit.display.draw.placing import Lines, Placer
from femkit.display.draw.scales import foreseen_corners
from femkit.display.draw.scene import Scene
from femkit.display.draw.traces import SECTION_FORCES, Trace
from femkit.display.draw.vectors import UP, broken

MEANINGS = {
    "N": "Axial force", "V": "Shear force", "M": "Bending moment", "Mx": "Torque",
    "Vy": "Shear force", "Vz": "Shear force", "My": "Bending moment", "Mz": "Bending moment",
    "ux": "Displacement", "uy": "Displacement", "uz": "Displacement", "T": "Temperature",
    "rx": "Twist", "ry": "Rotation", "rz": "Rotation", "sxx": "Stress", "qx": "Heat flux",
}  # fmt: skip


def heading(name: str) -> str:
    return (
        "Deflection" if name == "deflection" else f"{MEANINGS.get(name, '')} {named(name)}".strip()
    )


def line_of(scene: Scene, traces: list[Trace], name: str) -> int | None:
    """The axis along which all these members lie, if a graph can show them."""
    nodes = scene.touched([trace.batch for trace in traces])
    spans = np.ptp(_coordinates(scene)[nodes], axis=0)
    axis = int(spans.argmax())
    straight = (spans > 1e-9 * spans.max()).sum() == 1
    turned = name in SECTION_FORCES and name != "N" and (axis or scene.given.points.shape[1] == 3)
    return axis if straight and not turned else None


def draw_graph(
    ax: Axes, scene: Scene, traces: list[Trace], axis: int, wording: Wording, side: str | None
) -> None:
    name, places = wording.name, _coordinates(scene)[:, axis, None]
    force = name in SECTION_FORCES
    curves = [np.dstack([trace.points(places), trace.values]) for trace in traces]
    points = np.vstack([joined(curve) for curve in curves])
    colour = {"color": style.INK, "linewidth": 1.5} if force else {"linewidth": 2}
    (line,) = ax.plot(*points.T, label="finite elements", gid="result", zorder=3, **colour)
    if force:
        for curve in curves:
            for pen, area in signed_areas(curve * (1, 0), curve, curve[..., 1]):
                ax.add_artist(patch(pen._replace(width=0), broken(np.hstack([area, area[:, :1]]))))
        if scene.count <= 40:
            ends = np.vstack([curve[:, [0, -1]].reshape(-1, 2) for curve in curves])
            risers = broken(np.stack([ends * (1, 0), ends], axis=1))
            ax.plot(*risers.T, color=style.GREY, linewidth=0.6, gid="ends")
    elif scene.count <= 40:
        ends = np.vstack([_at_nodes(t, c, places) for t, c in zip(traces, curves, strict=True)])
        ax.plot(*ends.T, "o", color=line.get_color(), markersize=4.5, gid="node", zorder=3)
    if name != "T":
        ax.update_datalim([(points[0, 0], 0)])
        draw_zero(ax)
    ax.update_datalim(foreseen_corners(ax, "graph", points))
    labelled = (force or bool(scene.examples)) and not in_film(ax)
    _dress(ax, scene, name, axis, labelled)
    if side:  # sagging is positive, and stretches the underside
        ax.yaxis.set_inverted(side == "tension")
    if labelled:
        _write_values(ax, traces, curves, wording)


def draw_zero(ax: Axes) -> None:
    """Not axhline, whose rounding would set the range of a graph that is zero everywhere."""
    zero = Line2D([0, 1], [0, 0], color=style.GREY, linewidth=0.8, gid="zero")
    ax.add_artist(zero).set_transform(ax.get_yaxis_transform())


def _coordinates(scene: Scene) -> Array:
    """Springs whose nodes all coincide have no coordinates to speak of, so they are spread."""
    if scene.lines or np.ptp(scene.coordinates, axis=0).any():
        return scene.coordinates
    return scene.points


def _at_nodes(trace: Trace, curve: Array, places: Array) -> Array:
    nearest = np.abs(curve[:, None, :, 0] - places[trace.batch.nodes]).argmin(axis=2)
    return curve[np.arange(len(curve))[:, None], nearest].reshape(-1, 2)


def _dress(ax: Axes, scene: Scene, name: str, axis: int, labelled: bool) -> None:
    ax.set_xlabel(named("XYZ"[axis]), math_fontfamily="cm", fontsize=12)
    ax.set_ylabel(heading(name), math_fontfamily="cm", fontsize=11)
    ax.spines[["top", "right"]].set_visible(False)
    ax.margins(x=style.MARGIN, y=0.2 if labelled else 0.08)
    if not scene.view[1].any() and name in ("uz", "deflection"):
        ax.yaxis.set_inverted(True)  # as in the sketch, where Z points down
    if scene.examples:  # numbers on the axes would be those of the examples
        marks = stations(scene, axis, scene.lines + scene.springs)
        marks = marks if len(marks) <= 9 else [marks[0], marks[-1]]
        texts = [written(scene.as_given(given)) for _, given in marks]
        ax.set_xticks([place for place, _ in marks], texts, math_fontfamily="cm", fontsize=12)
        ax.set_yticks([0] if name != "T" else [])
    else:
        ax.locator_params("x", nbins=7)
        ax.locator_params("y", nbins=5)
        ax.ticklabel_format(scilimits=(-3, 5))


def _write_values(ax: Axes, traces: list[Trace], curves: list[Array], wording: Wording) -> None:
    limits = np.array([ax.get_xlim(), ax.get_ylim()]).T
    per_unit = size_in_points(ax) / (limits[1] - limits[0])
    curves = [curve * per_unit for curve in curves]
    up = UP * np.sign(per_unit[1])
    plots = [
        Plotted(trace, curve * (1, 0), curve, np.tile(up, (len(curve), 1)))
        for trace, curve in zip(traces, curves, strict=True)
    ]
    values = key_values(plots, wording, most=12)
    values = [value._replace(feet=value.track) for value in values]  # not across the axis
    if wording.name not in SECTION_FORCES:
        values = [value._replace(colour=style.INK) for value in values]
    if not values:
        return
    (left, bottom), (right, top) = corners = np.sort(limits * per_unit, axis=0)
    ink = [*curves, [(left, top), (left, bottom), (right, bottom)], [(left, 0), (right, 0)]]
    if wording.name in SECTION_FORCES and wording.scene.count <= 40:
        ink += [np.stack([p.base[:, i], p.curve[:, i]], axis=1) for p in plots for i in (0, -1)]
    lettering = Lettering()
    # In a graph it is the curve that stands for a member.
    owned = [Lines(plot.trace.batch.numbers, plot.curve) for plot in plots]
    room = corners + [(0, 0), (8, 8)]
    Placer(lettering, [broken(each) for each in ink], [], owned, room).place(values)
    lettering.write(ax, per_unit)
