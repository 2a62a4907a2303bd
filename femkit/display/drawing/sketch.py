"""The sketch of a model, and its deformed shape."""

import numpy as np
from matplotlib.axes import Axes

from femkit.display.drawing import annotations, glyphs, members, style
from femkit.display.drawing.canvas import Canvas
from femkit.display.drawing.glyphs import length, upper
from femkit.display.drawing.loads import draw_body_forces, draw_nodal_loads
from femkit.display.drawing.member_loads import draw_member_loads
from femkit.display.drawing.pose import Pose
from femkit.display.drawing.sampling import displacements, evenly, nodal_displacements
from femkit.display.drawing.scene import Scene
from femkit.display.drawing.springs import Place, draw_springs
from femkit.display.drawing.supports import draw_prescribed, draw_supports
from femkit.display.explore_scales import kept
from femkit.results.motion import Motion
from femkit.results.solution import Solution


def draw_structure(pose: Pose, colour: str = style.INK, solid: bool = True) -> dict[int, Place]:
    """Elements, joints and supports. Returns the places for the labels of the springs."""
    members.draw_members(pose, colour, solid)
    members.draw_crossbars(pose)
    springs = draw_springs(pose, colour)
    members.draw_joints(pose)
    draw_supports(pose)
    return springs


def draw_sketch(scene: Scene, canvas: Canvas) -> str:
    """Returns the title, as each of these painters does."""
    pose, title = Pose(scene, canvas), ""
    springs = draw_structure(pose)
    _draw_loads(pose)
    if scene.labels:
        annotations.name_nodes(pose)
        title = annotations.name_elements(pose, springs)
    annotations.draw_dimensions(pose)
    draw_body_forces(pose)
    annotations.draw_axes(pose)
    return title


def draw_deformed(scene: Scene, canvas: Canvas, motion: Motion, scale: float) -> None:
    pose = rest = Pose(scene, canvas, motion, scale)
    if scene.axis is None:
        members.draw_ghost(pose)
    else:
        # A row of rods would hide its own shape at rest, so that is drawn beside it.
        away = 62 + 2 * np.abs(pose.lanes).max()
        rest = Pose(scene, canvas, shift=away * upper(scene.axis))
        draw_structure(rest, style.PALE)
        nodes = glyphs.thinned(rest.nodes, 10)
        canvas.line(style.GHOST, np.stack([rest.nodes[nodes], pose.nodes[nodes]], axis=1))
    draw_structure(pose, style.BLUE)
    if isinstance(motion, Solution):
        _draw_loads(pose)
    if scene.labels:
        annotations.name_nodes(pose)
    annotations.draw_axes(pose)


def fitting_scale(scene: Scene, motion: Motion, ax: Axes) -> float:
    """A round magnification that makes the largest displacement about a tenth of the structure."""
    nodal = nodal_displacements(motion)
    largest = np.abs(nodal).max()
    for batch in scene.lines:
        moved = displacements(motion, batch, np.arange(len(batch)), evenly(scene.count))
        largest = max(largest, np.abs(moved).max())
    if not largest:
        return 1
    scale = 0.13 * scene.extent / largest
    for batch in scene.lines + scene.springs:  # nothing may shrink to less than half its length
        spans, moves = (
            np.diff(each[batch.nodes[:, [0, -1]]], axis=1)[:, 0]
            for each in (scene.points, nodal @ scene.view)
        )
        shrinking = -(spans * moves).sum(axis=1) / np.maximum(length(spans) ** 2, 1e-300)
        if not scene.spatial and shrinking.max() * scale > 0.5:
            scale = 0.5 / shrinking.max()
    scale = 1 / kept(ax, "displacement", 1 / scale, room=2)
    power = 10 ** np.floor(np.log10(scale))
    return float(
        power * max(step for step in (1, 1.5, 2, 3, 4, 5, 6, 8) if step <= scale / power + 1e-9)
    )


def _draw_loads(pose: Pose) -> None:
    draw_nodal_loads(pose)
    draw_prescribed(pose)
    draw_member_loads(pose)
