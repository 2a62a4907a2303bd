"""The picture of a truss: each bar coloured by its sign, with its value beside it."""

from collections.abc import Iterator

import numpy as np

from femkit.arithmetic.arrays import Array
from femkit.display.draw import style
from femkit.display.draw.canvas import Canvas
from femkit.display.draw.colouring import draw_the_rest
from femkit.display.draw.diagrams import outwards
from femkit.display.draw.film import greatest, in_film
from femkit.display.draw.key_values import Wording, along, colour_of
from femkit.display.draw.placing import Value
from femkit.display.draw.pose import Pose
from femkit.display.draw.sampling import between
from femkit.display.draw.scene import bends
from femkit.display.draw.sketch import finish_result
from femkit.display.draw.style import Pen
from femkit.display.draw.traces import Trace, is_branching
from femkit.display.draw.vectors import RIGHT

_KINDS = {
    1: Pen("tension", style.BLUE, 3, 3.1),
    -1: Pen("compression", style.VERMILION, 3, 3.1),
    0: Pen("no force", style.PALE, 1.4, 3.1),
}
_FEW, _MOST_LABELS = 8, 30  # bars: the values of a few have room to be horizontal
_STEADY = 0.25  # of the largest force: a bar that varies more than this is labelled with its range


def is_truss(traces: list[Trace], on_one_line: bool) -> bool:
    """Whether these are bars that each have one value, or that leave no room for diagrams."""
    if any(bends(trace.batch) for trace in traces):
        return False
    noise = 1e-6 * max(np.abs(trace.values).max() for trace in traces)
    uniform = all((np.ptp(trace.values, axis=1) <= noise).all() for trace in traces)
    return uniform or is_branching(traces) and not on_one_line


def draw_truss(pose: Pose, traces: list[Trace], wording: Wording) -> str:
    """Tension in blue and compression in vermilion, each member as wide as its force.

    Returns a remark for the title.
    """
    scene, canvas = pose.scene, pose.canvas
    largest = greatest(canvas.ax, "force", max(np.abs(t.values).max() for t in traces)) or 1
    summaries = [_summary(trace, largest) for trace in traces]
    every = np.concatenate([forces for forces, _ in summaries])
    springs: list[tuple[int, str]] = []
    values: list[Value] = []
    remark = ""
    for trace, (forces, ranging) in zip(traces, summaries, strict=True):
        widths = (0.4 if scene.crowded else 1) * (1.4 + np.round(7 * np.abs(forces / largest)) / 2)
        if trace.batch in scene.springs:
            springs += zip(trace.batch.numbers, map(colour_of, forces), strict=True)
        else:
            _draw_bars(canvas, pose.ends(trace.batch), np.sign(forces), widths)
        if in_film(canvas.ax):
            continue
        rows = np.arange(len(forces))
        if len(every) > _MOST_LABELS:
            extremes = (forces == every.min(), forces == every.max())
            rows = np.unique(np.concatenate([rows[each][:1] for each in extremes]))
        values += _values(pose, trace, rows, forces, ranging, widths, wording)
        if (np.ptp(trace.values[~ranging], axis=1) > 1e-6 * largest).any():
            remark = "at mid-length"
    draw_the_rest(pose, traces, springs)
    finish_result(pose, values)
    (_, bottom), _ = canvas.bounds()
    pens = [pen for sign, pen in _KINDS.items() if sign in np.sign(every) or in_film(canvas.ax)]
    for i, pen in enumerate(pens):
        start = np.array([canvas.frame[:, 0].mean() + 100 * (i - len(pens) / 2) + 14, bottom - 14])
        canvas.line(pen._replace(name="key"), [start, start + 14 * RIGHT])
        canvas.label(pen.name, start + 14 * RIGHT, RIGHT, role="key")
    return remark


def _summary(trace: Trace, largest: float) -> tuple[Array, Array]:
    """Each bar's value at mid-length, or its peak if it varies too much, and which bars do."""
    values, rows = trace.values, np.arange(len(trace.values))
    middles = values[rows, np.abs(trace.fractions - 0.5).argmin(axis=1)]
    spread = np.ptp(values, axis=1)
    sampled = (trace.fractions == 0.5).any(axis=1)
    middles = np.where(sampled, middles, values.mean(axis=1))
    ranging = spread > np.where(middles == 0, 0, _STEADY * largest)
    return np.where(ranging, values[rows, np.abs(values).argmax(axis=1)], middles), ranging


def _values(
    pose: Pose, trace: Trace, rows: Array, forces: Array, ranging: Array, widths: Array,
    wording: Wording,
) -> Iterator[Value]:  # fmt: skip
    batch = trace.batch
    tracks = between(pose.ends(batch)[rows], along(0, 1)[None])
    _, sides = pose.label_places(batch)
    for row, track in zip(rows.tolist(), tracks, strict=True):
        force, own = forces[row], trace.values[row]
        shown = (own.min(), own.max()) if ranging[row] else (force,)
        texts = [wording(batch, row, each) if each else "0" for each in shown]
        side = sides[row] * outwards(pose.canvas, track[0], sides[row])
        if all(texts):
            text, owners = " to ".join(texts), np.arange(pose.scene.count) == batch.numbers[row]
            turned = pose.scene.count > _FEW and text != "0"
            yield Value(
                force, text, colour_of(force), owners, track, track, side, level=True,
                turned=turned, girth=widths[row] / 2,
            )  # fmt: skip


def _draw_bars(canvas: Canvas, lines: Array, signs: Array, widths: Array) -> None:
    for sign, width in np.unique(np.column_stack([signs, widths]), axis=0):
        canvas.line(_KINDS[sign]._replace(width=width), lines[(signs == sign) & (widths == width)])
