"""Each kind of picture, from fresh axes to its title."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from femkit.display.draw import (
    colouring,
    curves,
    diagrams,
    graphs,
    planes,
    space_mesh,
    style,
    trusses,
)
from femkit.display.draw.camera import Wish
from femkit.display.draw.canvas import Canvas, canvas_for, canvas_in_space, stroke
from femkit.display.draw.dimensions import floor_of
from femkit.display.draw.face_contours import draw_face_contours
from femkit.display.draw.film import greatest, in_film, spanned
from femkit.display.draw.key_values import Wording
from femkit.display.draw.lettering import entitle
from femkit.display.draw.line_mesh import draw_line_mesh
from femkit.display.draw.members import draw_ghost
from femkit.display.draw.notation import ranging, written
from femkit.display.draw.pose import Pose, lanes_of
from femkit.display.draw.revolution import axis_of, draw_axis
from femkit.display.draw.scales import foreseen, foreseen_corners
from femkit.display.draw.scene import Scene
from femkit.display.draw.sketch import draw_deformed, draw_sketch, fitting_scale
from femkit.display.draw.traces import (
    BENDING_MOMENTS,
    SECTION_FORCES,
    checked_name,
    face_forwards,
    offers,
    traces_of,
)
from femkit.display.draw.vectors import across, broken, unit
from femkit.mesh.cells import are_lines
from femkit.mesh.mesh import Mesh
from femkit.problem.actions import EdgeLoad
from femkit.results.displaced import Displaced, Equilibrium
from femkit.results.series import Series

_UNDECIDED = "for one choice of the symbols"


def mesh(grid: Mesh, ax: Axes | None, labels: bool | None, wish: Wish) -> Axes:
    labelled = len(grid.points) <= planes.FEW if labels is None else labels
    own, camera = ax is None, wish.camera()
    if grid.points.shape[1:] == (3,):
        canvas = canvas_in_space(axes_for(ax), camera, grid.points, own, bare=True)
        space_mesh.draw_mesh(canvas, camera, grid, labelled)
        canvas.finish()
        return canvas.ax
    wish.refuse("mesh")
    ax = axes_for(ax)
    (draw_line_mesh if are_lines(grid.cells) else planes.draw_mesh)(ax, grid, labelled)
    return ax


def sketch(scene: Scene, ax: Axes | None) -> Axes:
    canvas = _canvas(scene, ax, floor_of(scene) if scene.spatial else axis_of(scene))
    if scene.planes:
        _draw_planes(scene, canvas, None)
    canvas.finish(draw_sketch(scene, canvas))
    return canvas.ax


def plot(series: Series, what: Any, ax: Axes | None, labels: bool | None) -> Axes:
    found = curves.curves_of(series, what)
    ax = axes_for(ax, 3.2, (0.125, 0.16, 0.85, 0.75))
    curves.draw_curves(ax, series, found, legend=labels is not False)
    return ax


def deformed(
    scene: Scene, motion: Displaced, given: Displaced, ax: Axes | None, scale: Any, title: str
) -> Axes:
    canvas = _canvas(scene, ax, axis_of(scene))
    # Where the forces depend on the shape, a magnified shape would be a false one.
    true = scale is None and isinstance(motion, Equilibrium) and scene.large_displacements
    if scale is None:
        scale = 1 if true else fitting_scale(scene, motion, canvas.ax)
    scale = float(scale)
    if scene.planes:
        _draw_planes(scene, canvas, motion, scale)
    draw_deformed(scene, canvas, motion, given, scale)
    if isinstance(motion, Equilibrium):
        size = "not to scale" if scene.examples else f"displacements × {written(scale)}"
        title = _in_one(title, f"Deformed shape, {'to true scale' if true else size}")
    canvas.finish(title)
    return canvas.ax


def result(
    scene: Scene, motion: Displaced, given: Displaced, what: Any, ax: Axes | None, title: str,
    scale: float | None, side: str | None,
) -> Axes:  # fmt: skip
    """`given` is the user's own solution, and `motion` the same in floats."""
    name = checked_name(scene, motion, what)
    if any(offers(scene, batch, name) for batch in scene.planes + scene.faced):
        title = title or _examples(scene).replace("for", "For", 1)
        if scene.planes or _is_in_plan(scene, scale):
            return _contours(scene, motion, name, axes_for(ax), title)
        remarks = [title, f"Deformed shape, displacements × {written(scale)}" if scale else ""]
        own, ax = _is_own(ax), axes_for(ax)
        draw_face_contours(ax, own, scene, motion, name, scale or 0, _in_one(*remarks))
        return ax
    traces, wording = traces_of(scene, motion, name), Wording(scene, given, name)
    # In space, above and below a graph are not the sides of a member.
    axis = None if side and scene.spatial else graphs.line_of(scene, traces, name)
    truss = name in ("N", "sxx") and trusses.is_truss(traces, axis is not None)
    if ax and in_film(ax):  # at rest, any bars would pass for a truss
        truss = not greatest(ax, "no truss", not truss)
    if axis is not None:
        face_forwards(scene, traces, name)
    # Elements side by side would hide each other in a graph.
    if axis is not None and not (truss and (lanes_of(scene).any() or scene.axis is None)):
        ax = axes_for(ax, 2.9, (0.125, 0.17, 0.85, 0.74))
        graphs.draw_graph(ax, scene, traces, axis, wording, side)
        drawn = f"Drawn on the side in {side}" if side else ""
        entitle(ax, _in_one(title, drawn, _UNDECIDED.capitalize() if wording.undecided else ""))
        return ax
    canvas = _canvas(scene, ax, roomy=scene.axis is None)
    low, high = min(t.values.min() for t in traces), max(t.values.max() for t in traces)
    low, high = spanned(canvas.ax, f"range of {name}", low, high)
    coloured = not truss and (name not in SECTION_FORCES or scene.crowded and not side)
    # An animation has no values on its members, so its title gives their range.
    extent = f" {ranging(low, high)}" if in_film(canvas.ax) and not coloured else ""
    pose, remarks = Pose(scene, canvas), [title, graphs.heading(name) + extent]
    if scene.large_displacements and (truss or coloured) and not scene.planes:
        pose = Pose(scene, canvas, motion, 1 if scale is None else scale)
        remarks.append("" if scale is None else f"displacements × {written(scale)}")
        if scene.axis is None:
            draw_ghost(pose)
    if scene.planes:
        _draw_planes(scene, canvas, motion, 0)
    if truss:
        remarks.append(trusses.draw_truss(pose, traces, wording))
    elif not coloured:
        diagrams.draw_diagram(pose, traces, wording, flipped=side == "compression")
        remarks.append(f"on the side in {side or 'tension'}" if name in BENDING_MOMENTS else "")
    else:
        colouring.draw_coloured(pose, traces, name, *foreseen(canvas.ax, "colours", low, high))
        remarks.append(_examples(scene))
    remarks.append(_UNDECIDED if wording.undecided else "")
    canvas.finish(_in_one(*remarks))
    return canvas.ax


def _contours(scene: Scene, motion: Displaced, name: str, ax: Axes, title: str) -> Axes:
    planes.draw_planes(ax, scene.loads, motion, name, labels=scene.labels_asked)
    for batch in scene.lines:
        ends = scene.coordinates[batch.nodes[:, [0, -1]], :2]
        ax.add_line(stroke(style.BAR, broken(ends)))
        columns = ends[(ends[:, 0] == ends[:, 1]).all(axis=1), 0]
        if len(columns):
            ax.plot(*columns.T, "s", color=style.INK, markersize=5, clip_on=False, gid="column")
    draw_axis(ax, scene)
    ax.autoscale_view()
    entitle(ax, title)
    return ax


def _is_in_plan(scene: Scene, scale: float | None) -> bool:
    """Plates at one level are seen from above, unless a view or their deflection is asked for."""
    assert scene.camera
    level = np.ptp(scene.coordinates[scene.touched(scene.faced), 2]) < 1e-9 * scene.extent
    return bool(level) and scene.camera.wish.azimuth is None and not scale


def axes_for(ax: Axes | None, height: float = 3.8, box: Any = (0.04, 0.04, 0.92, 0.88)) -> Axes:
    """The user's axes as they are, or else axes of this size in a figure of their own."""
    if ax is None:
        import matplotlib.pyplot as plt  # only here: with axes given, pyplot is left alone

        return plt.figure(figsize=(6.4, height)).add_axes(box)
    if in_film(ax):
        ax.figure.figure.set_size_inches(6.4, height)
        ax.set_position(box)
    return ax


def _is_own(ax: Axes | None) -> bool:
    return ax is None or in_film(ax)


def _in_one(*remarks: str) -> str:
    first, *others = [each for each in remarks if each] or [""]
    return ", ".join([first, *(each[0].lower() + each[1:] for each in others)])


def _canvas(scene: Scene, ax: Axes | None, more: Any = (), roomy: bool = False) -> Canvas:
    own, ax = _is_own(ax), axes_for(ax)
    return canvas_for(ax, scene, own, [*more, *foreseen_corners(ax, "nodes", scene.points)], roomy)


def _draw_planes(scene: Scene, canvas: Canvas, motion: Displaced | None, scale: Any = None) -> None:
    ax = canvas.ax
    planes.draw_planes(ax, scene.loads, motion, None, scale, False, scene.stated)
    draw_axis(ax, scene)
    canvas.avoid(ax.dataLim.corners()[:, None] * canvas.per_unit)
    if not scene.labels:
        return
    nodes = Pose(scene, canvas, motion, scale or 0).nodes
    for batch in scene.planes:
        canvas.avoid(nodes[batch.nodes[:, [*range(batch.cell.corners), 0]]])
    for load in scene.structure.problem.of_kind(EdgeLoad) if motion is None else ():
        edges = nodes[load.edges[:, :2]]
        normals = across(unit(edges[:, 1] - edges[:, 0]))
        normals *= diagrams.outwards(canvas, edges.mean(axis=1), normals)[:, None]
        for reach in (7, 14):  # where its arrows are
            canvas.avoid(edges + reach * normals[:, None])


def _examples(scene: Scene) -> str:
    """A colour bar needs numbers, so say which stand for the symbols."""
    values = [f"{written(symbol)} = {written(value)}" for symbol, value in scene.examples.items()]
    return f"for {', '.join(values)}" if values else ""
