"""Results shown by the colours of members: tension and compression, or a scale of colours."""

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection
from matplotlib.colors import Colormap, LinearSegmentedColormap, ListedColormap

from femkit.arithmetic.arrays import Array
from femkit.display.draw import members, style
from femkit.display.draw.canvas import Canvas
from femkit.display.draw.diagrams import outwards
from femkit.display.draw.key_values import Wording, colour_of
from femkit.display.draw.pose import Pose
from femkit.display.draw.scene import bends
from femkit.display.draw.sketch import finish_result
from femkit.display.draw.springs import draw_springs
from femkit.display.draw.style import Pen
from femkit.display.draw.supports import draw_supports
from femkit.display.draw.traces import Trace
from femkit.display.draw.vectors import RIGHT, length

_KINDS = {
    1: Pen("tension", style.BLUE, 3, 3.1),
    -1: Pen("compression", style.VERMILION, 3, 3.1),
    0: Pen("no force", style.PALE, 1.4, 3.1),
}
_MOST_LABELS = 30


def is_truss(traces: list[Trace]) -> bool:
    """Whether one value says all there is to say about each member."""
    noise = 1e-6 * max(np.abs(trace.values).max() for trace in traces)
    return not any(bends(t.batch) or (np.ptp(t.values, axis=1) > noise).any() for t in traces)


def draw_truss(pose: Pose, traces: list[Trace], wording: Wording) -> None:
    """Tension in blue and compression in vermilion, each member as wide as its force."""
    scene, canvas = pose.scene, pose.canvas
    every = np.concatenate([trace.values[:, 0] for trace in traces])
    springs: list[tuple[int, str]] = []
    for trace in traces:
        lines, (places, sides) = pose.ends(trace.batch), pose.label_places(trace.batch)
        forces, coiled = trace.values[:, 0], trace.batch in scene.springs
        if coiled:
            springs += zip(trace.batch.numbers, map(colour_of, forces), strict=True)
        else:
            shares = forces / (np.abs(every).max() or 1)
            _draw_bars(canvas, lines, shares, 0.4 if scene.crowded else 1)
        rows = np.arange(len(forces))
        if len(every) > _MOST_LABELS:
            extremes = (forces == every.min(), forces == every.max())
            rows = np.concatenate([rows[each][:1] for each in extremes])
        for row in rows.tolist():
            start, end = lines[row]
            at = start + (end - start) * places[row]
            side = sides[row] * outwards(canvas, at, sides[row])
            if text := wording(trace.batch, row, forces[row]) if forces[row] else "0":
                options = {
                    "gap": 9 if coiled else 4,
                    "slide": 0.4 * places[row] * length(end - start),
                    "optional": True,
                }
                canvas.label(text, at, side, colour_of(forces[row]), **options)
    _draw_the_rest(pose, traces, springs)
    (_, bottom), _ = canvas.bounds()
    pens = [pen for sign, pen in _KINDS.items() if sign in np.sign(every)]
    for i, pen in enumerate(pens):
        start = np.array([canvas.frame[:, 0].mean() + 100 * (i - len(pens) / 2) + 14, bottom - 14])
        canvas.line(pen._replace(name="key"), [start, start + 14 * RIGHT])
        canvas.label(pen.name, start + 14 * RIGHT, RIGHT, role="key")


def draw_coloured(pose: Pose, traces: list[Trace], name: str) -> None:
    """Members coloured by a result, with a colour bar."""
    canvas, segments, values = pose.canvas, [], []
    for trace in traces:
        points = trace.points(pose.scene.points)
        segments.append(np.stack([points[:, :-1], points[:, 1:]], axis=2).reshape(-1, 2, 2))
        values.append(((trace.values[:, :-1] + trace.values[:, 1:]) / 2).ravel())
        canvas.avoid(points[:, [0, -1]] * canvas.per_unit)
    coloured = LineCollection(
        list(np.vstack(segments)), array=np.concatenate(values), zorder=3.1,
        linewidths=1.8 if pose.scene.crowded else 4, capstyle="round", gid="result",
    )  # fmt: skip
    low, high = min(t.values.min() for t in traces), max(t.values.max() for t in traces)
    coloured.set(cmap=_colours(name, low, high), clim=(low, high))
    canvas.ax.add_collection(coloured, autolim=False)
    _draw_the_rest(pose, traces, [])
    right, middle = canvas.bounds()[1, 0], canvas.frame[:, 1].mean()
    canvas.avoid(np.array([[right + 75, middle - 75], [right + 75, middle + 80]]))
    place = np.array([right + 14, middle - 65, 9, 130]) / canvas.per_unit
    bar = canvas.ax.inset_axes(tuple(place), transform=canvas.ax.transData)
    canvas.ax.figure.colorbar(coloured, cax=bar)


def _colours(name: str, low: float, high: float) -> Colormap:
    """As in contours, but zero is grey: a white member could not be seen."""
    if name == "T":
        return ListedColormap(colormaps["inferno"](np.linspace(0.2, 0.9, 256)))
    if name == "mises":
        return colormaps["viridis"]
    signed = LinearSegmentedColormap.from_list("", [style.VERMILION, style.PALE, style.BLUE])
    shares = np.linspace(low, high, 256) / (max(-low, high) or 1)
    return ListedColormap(signed(0.5 + shares / 2))


def _draw_bars(canvas: Canvas, lines: Array, shares: Array, weight: float) -> None:
    signs, widths = np.sign(shares), weight * (1.4 + np.round(7 * np.abs(shares)) / 2)
    for sign, width in np.unique(np.column_stack([signs, widths]), axis=0):
        canvas.line(_KINDS[sign]._replace(width=width), lines[(signs == sign) & (widths == width)])


def _draw_the_rest(pose: Pose, traces: list[Trace], springs: list[tuple[int, str]]) -> None:
    for batch in pose.scene.lines:
        if not any(batch is trace.batch for trace in traces):
            pose.canvas.line(members.pen_of(pose, batch), pose.ends(batch))
    members.draw_crossbars(pose)
    draw_springs(pose, own=springs)
    members.draw_joints(pose)
    draw_supports(pose)
    finish_result(pose)
