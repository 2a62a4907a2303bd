"""Forces, moments and heat at points, and what acts on the whole structure."""

from typing import Any

import numpy as np

from femkit.arithmetic.arrays import ALL, Array, rows_of
from femkit.assembly.applied import Applied
from femkit.display.draw import glyphs, style
from femkit.display.draw.film import greatest, in_film
from femkit.display.draw.instant import load_in_time
from femkit.display.draw.notation import stated, written
from femkit.display.draw.pose import Pose
from femkit.display.draw.scene import axes_of
from femkit.display.draw.style import Pen
from femkit.display.draw.vectors import DOWN, LEFT, RIGHT, UP, across, unit, upper
from femkit.names import ROTATIONS, UNKNOWNS
from femkit.problem.actions import ElementLoad, Gravity
from femkit.problem.timing import travels
from femkit.symbolic.values import Linear

_MOST_LABELS = 12


def draw_nodal_loads(pose: Pose) -> None:
    scene = pose.scene
    loads, given = scene.table(scene.loads.nodal), scene.table(scene.given_loads.nodal)
    peaks = greatest(pose.canvas.ax, "nodal loads", np.abs(loads))
    for column, name in enumerate(UNKNOWNS):
        nodes = np.flatnonzero(peaks[:, column])
        crowded, seen = len(nodes) > _MOST_LABELS, set[str]()
        if crowded:
            nodes = nodes[glyphs.thinned(pose.nodes[nodes], 9)]
        for node in nodes.tolist():
            value = loads[node, column]
            share = abs(value) / peaks[node, column]  # in an animation, an arrow grows and shrinks
            if share < 0.05:
                continue
            timed = load_in_time(scene.stated, node, name) if scene.is_timed else None
            text = written((timed or scene.as_given(given[node, column])) * int(np.sign(value)))
            if crowded and (text in seen or len(seen) == 3) or in_film(pose.canvas.ax):
                text = ""
            seen |= {text} - {""}
            if name == "T":
                _heat(pose, pose.nodes[node], pose.widest(node), value, text)
            else:
                vector, size = np.eye(3)[column % 3] * np.sign(value), 24 if crowded else 42
                draw_vector(pose, style.FORCE, node, vector, name in ROTATIONS, text, size * share)


def draw_vector(
    pose: Pose, pen: Pen, node: int, vector: Array, turns: bool, text: str, size: float
) -> None:
    """An arrow that pushes or pulls on a node, from whichever side is clear."""
    scene, at = pose.scene, pose.nodes[node]
    way = unit(vector @ scene.view)
    if not (way.any() or turns):
        glyphs.end_on(pose.canvas, pen, at, vector @ np.cross(*scene.view.T) > 0)
        pose.canvas.label(text, at, UP, pen.colour, gap=8)
        return
    if not way.any():
        side = pose.free(node, [UP, RIGHT, LEFT, DOWN], 100)
        _moment(pose, pen, at, side, vector, text)
        return
    side = pose.free(node, [way, -way] if way[1] > -0.5 else [-way, way], 28)
    gap = 8 if scene.touched(scene.masses)[node] else 3.5
    beside = None
    if (normal := pose.normal(node)) is not None:  # outside the body
        side = way * np.sign(vector @ normal) if abs(vector @ normal) > 0.1 else side
    elif pose.clearance(node, side) < 15:
        side, beside = way, pose.free(node, [upper(way), -upper(way)])
        in_rod = scene.axis is not None and not scene.touched(scene.springs)[node]
        if in_rod and pen is style.FORCE and not pose.lanes.any():
            size = min(size, 34)
        else:  # on a stalk, clear of the members and of the support
            at, gap = at + beside * (max(pose.girth[node], 8) + 14), 0
            pose.canvas.line(pen._replace(width=0.7), [pose.nodes[node], at])
            pose.take(node, beside)
    near, far = at + gap * side, at + (gap + size) * side
    with pose.canvas.behind(pose.hidden[node]):
        glyphs.arrows(
            pose.canvas, pen, *((near, far) if side @ way > 0 else (far, near)), 1 + turns
        )
    pose.take(node, side)
    if text and pose.sight and normal is not None:
        pose.sight.call_out(text, far, side, pen.colour, dot=False)
    elif text and beside is None:
        pose.canvas.label(text, far, side, pen.colour)
    elif text:
        pose.canvas.label(
            text, (near + far) / 2, beside, pen.colour, gap=5 + pose.girth[node] * bool(gap)
        )


def draw_point_loads(pose: Pose, load: Applied, given: Applied) -> None:
    """Forces, moments and heat inside members."""
    batch, scene, canvas = load.batch, pose.scene, pose.canvas
    at = batch.member.cuts(load.rows, [], load.region)[:, :1]
    points = pose.along(batch, load.rows, at)[:, 0]
    values = np.broadcast_to(load.profile.at(batch.at(load.rows, at), ALL), (len(points), 1))
    vectors, members = directions(load) * np.sign(values), unit(pose.spans(batch)[load.rows])
    for i in np.flatnonzero(values).tolist():
        at, way, side = points[i], unit(vectors[i] @ scene.view), upper(members[i])
        text = size_of_load(pose, given, i, 0, values[i, 0]) if len(points) <= _MOST_LABELS else ""
        if load.field == "T":
            _heat(pose, at, side, values[i, 0], text)
        elif not way.any():
            _moment(pose, style.FORCE, at, side, vectors[i], text)
        else:
            tail, tip = at - 44 * way, at - 2 * way
            anchor, towards = tail, -way
            if abs(way @ across(members[i])) < 0.2:
                tail = at + side * (0 if scene.axis is not None else 10)
                tip = tail + 34 * way
                anchor, towards = (tail + tip) / 2, side
                canvas.line(style.SPREAD, [at - 4 * side, tail + 4 * side])
            glyphs.arrows(canvas, style.FORCE, tail, tip, 1 + (load.field in ROTATIONS))
            if text:
                canvas.label(text, anchor, towards, style.VERMILION)


def draw_body_forces(pose: Pose) -> None:
    """Gravity, and loads on the volume of cells, as arrows beside the structure."""
    scene = pose.scene
    planes, faced = ([batch.numbers for batch in each] for each in (scene.planes, scene.faced))
    cells = {"area": np.concatenate([[], *planes]), "volume": np.concatenate([[], *planes, *faced])}
    actions = zip(scene.stated.actions, scene.structure.problem.actions, strict=True)
    everywhere = [
        ("$g$" if isinstance(action, Gravity) else "$f$", name, value, given.values[name])
        for given, action in actions
        if isinstance(action, Gravity)
        or (isinstance(action, ElementLoad) and action.elements[0] in cells.get(action.per, ()))
        for name, value in action.values.items()
    ]
    for place, (letter, name, value, given) in enumerate(everywhere[:4]):
        number = 1 if getattr(value, "free_symbols", None) else float(np.mean(value))
        if not number:
            continue
        (_, _), (right, top) = pose.canvas.bounds()
        centre = np.array([right + 26, pose.canvas.frame[1, 1] - 16])
        if scene.axis is not None and scene.axis[0]:
            centre = np.array([pose.canvas.frame[:, 0].mean(), top + 10])
        if pose.canvas.steady:
            centre = pose.canvas.corner(1, 1) - (76, 26 + 44 * place)
        sign = -1 if number < 0 else 1
        if name == "T":
            text = "heat source" if np.ndim(given) else f"heat source {written(given)}"
        else:
            text, way = stated(letter, sign * given), 16 * sign * scene.way_of(name)
            if way.any():
                glyphs.arrows(pose.canvas, style.WEIGHT, centre - way, centre + way)
            else:
                towards = sign * np.cross(*scene.view.T)[UNKNOWNS.index(name) % 3] > 0
                glyphs.end_on(pose.canvas, style.WEIGHT, centre, towards)
        pose.canvas.label(text, centre, UP if name == "ux" else RIGHT, style.VERMILION, gap=5)


def directions(load: Applied) -> Array:
    """For each entry of a load on members, the direction in which it is positive."""
    axis = UNKNOWNS.index(load.field) % 3
    if load.local:
        return axes_of(load.batch, load.rows)[:, axis]
    return np.broadcast_to(np.eye(3)[axis], (len(load.rows), 3))


def size_of_load(pose: Pose, given: Applied, entry: int, end: int, value: float) -> str:
    """The label of one entry of a load, at its start or its end. Its arrow shows the sign."""
    scene, profile, sign = pose.scene, given.profile, -1 if value < 0 else 1
    if scene.is_timed and given.origin:
        load: Any = scene.stated.actions[scene.given.problem.actions.index(given.origin(entry))]
        size = load.values[given.field]
        size = (size.start, size.end)[end] if isinstance(size, Linear) else size
        if np.ndim(size):
            number = given.batch.numbers[given.rows[entry]]
            size = size[list(load.elements).index(number)]
        places = " to ".join(map(written, load.span))
        where = f" {'at' if len(load.span) == 1 else 'from'} $x$ = {places}"
        return written(sign * size) + (where if travels(load) else "")
    if profile.formula is not None:
        return written(sign * profile.form)
    return written(sign * scene.as_given(rows_of(profile.ends[end], np.array([entry]))[0, 0]))


def _moment(pose: Pose, pen: Pen, at: Array, side: Array, vector: Array, text: str) -> None:
    towards_reader = np.cross(*pose.scene.view.T)
    glyphs.turning_arrow(pose.canvas, pen._replace(width=1.6), at, side, vector @ towards_reader)
    if text:
        pose.canvas.label(text, at + 17 * side, side, pen.colour)


def _heat(pose: Pose, at: Array, side: Array, value: float, text: str) -> None:
    near, far = at + 4 * side, at + 40 * side
    pen = style.FORCE._replace(width=1.3)
    glyphs.wavy_arrow(pose.canvas, pen, *((far, near) if value > 0 else (near, far)))
    if text:
        pose.canvas.label(text, far, side, style.VERMILION)
