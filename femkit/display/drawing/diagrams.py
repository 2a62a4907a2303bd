"""Results drawn on the structure itself: diagrams on frames, and colours on trusses."""

from collections.abc import Iterator

import numpy as np
from matplotlib.collections import LineCollection

from femkit.calculus.arithmetic import Array
from femkit.display.drawing import annotations, members, style
from femkit.display.drawing.glyphs import RIGHT, length, unit, upper
from femkit.display.drawing.lettering import Label
from femkit.display.drawing.pose import Pose
from femkit.display.drawing.scene import axes_of, bends
from femkit.display.drawing.sketch import draw_structure
from femkit.display.drawing.springs import draw_springs
from femkit.display.drawing.style import Pen
from femkit.display.drawing.supports import draw_supports
from femkit.display.drawing.traces import Trace, Wording, key_points, own_name
from femkit.display.explore_scales import kept

_MOST_LABELS = 24
# The local axis along which each force is plotted. A bending moment lies on the side in tension.
_SIDES = {"Mz": (1, -1), "My": (2, 1), "Vz": (2, 1)}


def draw_diagram(pose: Pose, traces: list[Trace], wording: Wording) -> None:
    scene, canvas = pose.scene, pose.canvas
    largest = max(np.abs(trace.values).max() for trace in traces) or 1
    largest = kept(canvas.ax, wording.name, largest)
    typical = np.median(np.concatenate([length(pose.spans(trace.batch)) for trace in traces]))
    branching = np.bincount(np.concatenate([t.batch.nodes.ravel() for t in traces])).max() > 2
    height = min(40, 0.35 * typical) if branching else 40
    curves, sides = [], []
    for trace in traces:
        axis, sign = _SIDES.get(own_name(trace.batch, wording.name), (1, 1))
        side = sign * axes_of(trace.batch)[:, axis] @ scene.view
        base = trace.points(pose.nodes)
        curve = base + (trace.values * height / largest)[..., None] * side[:, None]
        for pen, area in signed_areas(base, curve, trace.values):
            canvas.shape(pen._replace(width=1 if scene.count < 200 else 0.4), area)
        curves.append(curve)
        sides.append(unit(side))
    draw_structure(pose, solid=False)
    for label in key_labels(traces, curves, sides, wording):
        canvas.label(label.text, label.anchor, label.towards, label.colour, optional=True)
    _finish(pose)


def is_truss(traces: list[Trace]) -> bool:
    """Whether one force says all there is to say about each member."""
    return not any(
        bends(trace.batch)
        or (np.ptp(trace.values, axis=1) > 1e-6 * np.abs(trace.values).max()).any()
        for trace in traces
    )


def draw_truss(pose: Pose, traces: list[Trace], wording: Wording) -> None:
    """Tension in blue and compression in vermilion, each member as wide as its force."""
    canvas, count = pose.canvas, sum(len(trace.batch) for trace in traces)
    largest = max(np.abs(trace.values).max() for trace in traces) or 1
    kinds = {
        1: Pen("tension", style.BLUE, 3, 3.1),
        -1: Pen("compression", style.VERMILION, 3, 3.1),
        0: Pen("no force", style.PALE, 1.4, 3.1),
    }
    present = set()
    for trace in traces:
        forces, ends = trace.values[:, 0], pose.nodes[trace.batch.nodes[:, [0, -1]]]
        widths = (1.4 + np.round(7 * np.abs(forces) / largest) / 2) * (1 if count <= 200 else 0.4)
        for sign, width in {*zip(np.sign(forces).tolist(), widths.tolist(), strict=True)}:
            chosen = (np.sign(forces) == sign) & (widths == width)
            canvas.line(kinds[sign]._replace(width=width), ends[chosen])
            present.add(sign)
        shown = np.abs(forces) == largest if count > 30 else np.ones(len(forces), dtype=bool)
        for row in np.flatnonzero(shown)[:30]:
            start, end = ends[row]
            # Off the middle where two members cross there.
            crossed = (length(ends.mean(axis=1) - (start + end) / 2) < 8).sum() > 1
            at = start + (end - start) * (0.28 if crossed else 0.5)
            text = wording(trace.batch, row, forces[row]) if forces[row] else "0"
            if text:
                canvas.label(
                    text, at, upper(unit(end - start)), colour_of(forces[row]), optional=True
                )
    for batch in pose.scene.lines:
        if not any(batch is trace.batch for trace in traces):
            canvas.line(style.BAR, pose.nodes[batch.nodes[:, [0, -1]]])
    _draw_fittings(pose)
    (_, bottom), _ = canvas.bounds()
    for i, sign in enumerate(sign for sign in kinds if sign in present):
        start = np.array([canvas.frame[:, 0].mean() + 95 * (i - len(present) / 2), bottom - 14])
        canvas.line(kinds[sign]._replace(name="key"), [start, start + 14 * RIGHT])
        canvas.label(kinds[sign].name, start + 14 * RIGHT, RIGHT, role="key")


def draw_coloured(pose: Pose, traces: list[Trace]) -> None:
    """Members coloured by a result, with a colour bar."""
    segments, values = [], []
    for trace in traces:
        points = trace.points(pose.scene.points)
        segments.append(np.stack([points[:, :-1], points[:, 1:]], axis=2).reshape(-1, 2, 2))
        values.append(((trace.values[:, :-1] + trace.values[:, 1:]) / 2).ravel())
        pose.canvas.avoid(points * pose.canvas.per_unit)
    coloured = LineCollection(
        list(np.vstack(segments)), array=np.concatenate(values), cmap="viridis", zorder=3.1,
        linewidths=4 if pose.scene.count <= 200 else 1.5, capstyle="round", gid="result",
    )  # fmt: skip
    coloured.set_clim(min(t.values.min() for t in traces), max(t.values.max() for t in traces))
    pose.canvas.ax.add_collection(coloured)
    members.draw_ghost(pose)
    _draw_fittings(pose)
    canvas = pose.canvas
    (_, _), (right, _) = canvas.bounds()
    middle = canvas.frame[:, 1].mean()
    canvas.avoid(np.array([[right + 75, middle - 75], [right + 75, middle + 75]]))
    place = np.array([right + 14, middle - 65, 9, 130]) / canvas.per_unit
    bar = canvas.ax.inset_axes(tuple(place), transform=canvas.ax.transData)
    canvas.ax.figure.colorbar(coloured, cax=bar)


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


def key_labels(
    traces: list[Trace], curves: list[Array], sides: list[Array], wording: Wording
) -> list[Label]:
    """Labels for the key values, largest first. Of very many, only the two extremes are kept."""
    found = []
    many = sum(len(trace.batch) for trace in traces) > 16
    for trace, curve, side in zip(traces, curves, sides, strict=True):
        peaks = {trace.values.max(axis=1).argmax(), trace.values.min(axis=1).argmin()}
        for row in sorted(peaks) if many else range(len(curve)):
            for fraction, value in key_points(trace, row):
                at = np.array([np.interp(fraction, trace.fractions[row], c) for c in curve[row].T])
                found.append((value, at, side[row] * np.sign(value), trace.batch, row))
    chosen: list[tuple] = []
    for each in sorted(found, key=lambda each: -abs(each[0])):
        value, at, *_ = each
        if abs(value) > 1e-6 * abs(chosen[0][0] if chosen else 0) and not any(
            abs(value - other) <= 1e-5 * abs(value) and length(at - near) < 62
            for other, near, *_ in chosen
        ):
            chosen.append(each)
    if chosen and (many or len(chosen) > _MOST_LABELS):
        values = [value for value, *_ in chosen]
        chosen = [chosen[i] for i in {np.argmax(values), np.argmin(values)}]
    labels = [
        Label(wording(batch, row, value), at, side, colour_of(value), optional=True)
        for value, at, side, batch, row in chosen
    ]
    return [label for label in labels if label.text]


def colour_of(value: float) -> str:
    return style.BLUE if value > 0 else style.VERMILION if value < 0 else style.GREY


def _draw_fittings(pose: Pose) -> None:
    draw_springs(pose)
    members.draw_joints(pose)
    draw_supports(pose)
    _finish(pose)


def _finish(pose: Pose) -> None:
    if pose.scene.labels:
        annotations.name_nodes(pose)
    annotations.draw_axes(pose)
