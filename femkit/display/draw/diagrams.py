"""Diagrams of section forces, drawn on a frame."""

from collections.abc import Iterator

import numpy as np

from femkit.arithmetic.arrays import Array
from femkit.display.draw import style
from femkit.display.draw.canvas import Canvas
from femkit.display.draw.film import in_film
from femkit.display.draw.key_values import Plotted, Wording, key_values
from femkit.display.draw.placing import Lines
from femkit.display.draw.pose import Pose
from femkit.display.draw.scales import kept
from femkit.display.draw.scene import axes_of
from femkit.display.draw.sketch import draw_structure, finish_result
from femkit.display.draw.style import Pen
from femkit.display.draw.traces import Trace, is_branching, own_name
from femkit.display.draw.vectors import length, unit

# The local axis along which each force is plotted. For a bending moment it is the side in tension.
_SIDES = {"Mz": (1, -1), "My": (2, 1), "Vz": (2, 1)}


def draw_diagram(pose: Pose, traces: list[Trace], wording: Wording, flipped: bool) -> None:
    """A `flipped` diagram lies on the other side of each member, with the same values."""
    scene, canvas = pose.scene, pose.canvas
    largest = max(np.abs(trace.values).max() for trace in traces)
    largest = kept(canvas.ax, wording.name, largest) or 1
    typical = np.median(np.concatenate([length(pose.spans(trace.batch)) for trace in traces]))
    height = min(40, 0.35 * typical) if is_branching(traces) else 40
    plots, outlines = [], []
    for trace in traces:
        axis, sign = _SIDES.get(own_name(trace.batch, wording.name), (1, 1))
        side = (-sign if flipped else sign) * axes_of(trace.batch)[:, axis] @ scene.view
        base = trace.points(pose.nodes)
        if wording.name == "N":  # the side means nothing, so choose the one with more room
            mean = np.where(trace.values.sum(axis=1) < 0, -1, 1)[:, None]
            mean = np.ones_like(mean) if in_film(canvas.ax) else mean  # or it would leap across
            side = side * outwards(canvas, base.mean(axis=1), mean * side)[:, None]
        curve = base + (trace.values * height / largest)[..., None] * side[:, None]
        for pen, area in signed_areas(base, curve, trace.values):
            canvas.shape(pen._replace(width=1 if scene.count <= 40 else 0.5), area)
        plots.append(Plotted(trace, base, curve, unit(side)))
        outlines.append(Lines(trace.batch.numbers, np.hstack([base[:, :1], curve, base[:, -1:]])))
    draw_structure(pose, solid=False)
    most = 48 if canvas.resize else 24  # given axes have less room, and a slider cannot wait
    finish_result(pose, [] if in_film(canvas.ax) else key_values(plots, wording, most), outlines)


def outwards(canvas: Canvas, points: Array, sides: Array) -> Array:
    """-1 where a side faces the middle of the structure, and otherwise 1."""
    return np.where(((points - canvas.frame.mean(axis=0)) * sides).sum(axis=-1) < -1e-6, -1, 1)


def signed_areas(base: Array, curve: Array, values: Array) -> Iterator[tuple[Pen, Array]]:
    """The polygons between members and their curves, apart for positive and negative values."""
    before, after = values[:, :-1], values[:, 1:]
    crossing = before * after < 0
    share = np.where(crossing, before / np.where(crossing, before - after, 1), 0)[..., None]
    roots = base[:, :-1] + share * np.diff(base, axis=1)
    for pen, sign in ((style.POSITIVE, 1), (style.NEGATIVE, -1)):
        own = np.where((sign * values > 0)[..., None], curve, base)
        outline = np.repeat(own, 2, axis=1)[:, :-1]
        outline[:, 1::2] = np.where(crossing[..., None], roots, own[:, :-1])
        rows = (sign * values > 0).any(axis=1)
        if rows.any():
            yield pen, np.hstack([base[:, :1], outline, base[:, -1:]])[rows]
