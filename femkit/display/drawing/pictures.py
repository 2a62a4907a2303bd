"""Each kind of picture, from fresh axes to its title."""

from typing import Any

from matplotlib.axes import Axes

from femkit.display.drawing import diagrams, graphs, plates, style
from femkit.display.drawing.canvas import Canvas
from femkit.display.drawing.notation import written
from femkit.display.drawing.pose import Pose
from femkit.display.drawing.scene import Scene
from femkit.display.drawing.sketch import draw_deformed, draw_sketch, fitting_scale
from femkit.display.drawing.traces import SECTION_FORCES, Wording, checked_name, offers, traces_of
from femkit.mesh.mesh import Mesh
from femkit.results.motion import Motion
from femkit.results.solution import Solution


def mesh(grid: Mesh, ax: Axes | None, labels: bool | None) -> Axes:
    ax = ax or _new_axes()
    plates.draw_mesh(ax, grid, labels)
    return ax


def sketch(scene: Scene, ax: Axes | None) -> Axes:
    canvas = _canvas(scene, ax)
    if scene.plates:
        _draw_plates(scene, canvas, None)
    canvas.finish(draw_sketch(scene, canvas))
    return canvas.ax


def deformed(scene: Scene, motion: Motion, ax: Axes | None, scale: Any, title: str) -> Axes:
    canvas = _canvas(scene, ax)
    scale = fitting_scale(scene, motion, canvas.ax) if scale is None else float(scale)
    if scene.plates:
        _draw_plates(scene, canvas, motion, scale)
    draw_deformed(scene, canvas, motion, scale)
    if isinstance(motion, Solution):
        size = "not to scale" if scene.examples else f"displacements × {written(scale)}"
        title = f"Deformed shape, {size}"
    canvas.finish(title)
    return canvas.ax


def result(
    scene: Scene, motion: Motion, given: Motion, what: Any, ax: Axes | None, title: str
) -> Axes:
    """`given` is the user's own solution, and `motion` the same in floats."""
    name = checked_name(scene, motion, what)
    if any(offers(scene, batch, name) for batch in scene.plates):
        ax = ax or _new_axes()
        plates.draw_plates(ax, scene.system, motion, name, labels=scene.labels_asked)
        _entitle(ax, title or _examples(scene))
        return ax
    traces, wording = traces_of(scene, motion, name), Wording(scene, given, name)
    axis = graphs.line_of(scene, traces, name)
    if axis is not None:
        ax = ax or _new_axes(2.9, (0.125, 0.17, 0.85, 0.74))
        graphs.draw_graph(ax, scene, traces, axis, wording)
        _entitle(ax, title)
        return ax
    canvas = _canvas(scene, ax)
    pose, title = Pose(scene, canvas), graphs.heading(name)
    if scene.plates:
        plates.draw_plates(canvas.ax, scene.system, motion, scale=0, labels=False)
    if name in ("N", "sxx") and diagrams.is_truss(traces):
        diagrams.draw_truss(pose, traces, wording)
    elif name in SECTION_FORCES:
        diagrams.draw_diagram(pose, traces, wording)
        title += ", drawn on the side in tension" * (name in ("M", "My", "Mz"))
    else:
        diagrams.draw_coloured(pose, traces)
        title = " ".join(filter(None, [title, _examples(scene).replace("For", "for", 1)]))
    canvas.finish(title)
    return canvas.ax


def _new_axes(height: float = 3.8, box: Any = (0.04, 0.04, 0.92, 0.88)) -> Axes:
    import matplotlib.pyplot as plt  # only here: with axes given, pyplot is left alone

    return plt.figure(figsize=(6.4, height)).add_axes(box)


def _canvas(scene: Scene, ax: Axes | None) -> Canvas:
    return Canvas(ax or _new_axes(), scene.points, resize=ax is None)


def _draw_plates(scene: Scene, canvas: Canvas, motion: Motion | None, scale: Any = None) -> None:
    ax, labels = canvas.ax, scene.labels_asked
    plates.draw_plates(ax, scene.system, motion, None, scale, labels, scene.given.problem)
    canvas.avoid(ax.dataLim.corners()[[0, 1, 3, 2, 0]] * canvas.per_unit)


def _entitle(ax: Axes, title: str) -> None:
    if title:
        ax.set_title(title, fontsize=style.FONT_SIZE, color=style.INK, math_fontfamily="cm")


def _examples(scene: Scene) -> str:
    """A colour bar needs numbers, so say which stand for the symbols."""
    values = [f"{written(symbol)} = {written(value)}" for symbol, value in scene.examples.items()]
    return f"For {', '.join(values)}" if values else ""
