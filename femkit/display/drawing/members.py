"""Members, and the joints between them."""

import numpy as np

from femkit.assembly.batch import ALL, Batch
from femkit.calculus.arithmetic import Array
from femkit.display.drawing import glyphs, style
from femkit.display.drawing.glyphs import across, length, unit, upper
from femkit.display.drawing.pose import Pose
from femkit.display.drawing.sampling import evenly
from femkit.display.drawing.scene import bends
from femkit.display.drawing.style import Pen

ENDS = np.array([[0.0, 1.0]])
_TONES = [style.ROD.fill, "#b9c9d9", "#97adc3", "#7d95ae"]  # from the softest material upwards


def draw_members(pose: Pose, colour: str = style.INK, solid: bool = True) -> None:
    """A row of rods is drawn `solid`, each as wide as its section. All else is drawn as lines."""
    scene = pose.scene
    if scene.axis is not None and solid:
        _rods(pose, style.ROD._replace(colour=colour))
        return
    for batch in scene.lines:
        curved = pose.motion is not None and bends(batch)
        points = pose.along(batch, np.arange(len(batch)), evenly(scene.count) if curved else ENDS)
        pose.canvas.line(pen_of(pose, batch)._replace(colour=colour), points)
        if batch.definition.fields.get("uy") in batch.definition.strains:
            _foundation(pose, batch)


def draw_ghost(pose: Pose) -> None:
    """The members at rest, faintly."""
    for batch in pose.scene.lines:
        pen = style.GUIDE if pose.scene.crowded else style.GHOST
        pose.canvas.line(pen, pose.at_rest[batch.nodes[:, [0, -1]]])


def pen_of(pose: Pose, batch: Batch) -> Pen:
    if pose.scene.crowded:
        return style.THIN
    return style.BEAM if bends(batch) else style.BAR


def draw_joints(pose: Pose) -> None:
    """Masses, a dot at each node, and a ring wherever members are free to turn."""
    scene, canvas = pose.scene, pose.canvas
    for batch in scene.masses:
        glyphs.discs(canvas, style.MASS, pose.nodes[batch.nodes[:, 0]], 8)
        np.maximum.at(pose.girth, batch.nodes, 8)
    spans = np.concatenate([[np.inf], *(length(pose.spans(batch)) for batch in scene.lines)])
    if np.median(spans) < 11 or scene.crowded:
        return
    shown = scene.touched(scene.lines + scene.springs) | ~scene.touched(scene.plates) | scene.labels
    shown &= ~scene.touched(scene.masses)
    rigid = scene.exists[:, 3:6].any(axis=1)
    pinned = scene.touched([batch for batch in scene.lines if "T" not in batch.definition.N])
    pinned &= ~rigid & (scene.axis is None)
    glyphs.discs(canvas, style.NODE, pose.nodes[shown & ~pinned], 2.9)
    glyphs.discs(canvas, style.HINGE, pose.nodes[pinned], 3.2)
    meeting = sum(np.bincount(batch.nodes.ravel(), minlength=len(rigid)) for batch in scene.lines)
    held = scene.table(scene.system.supports.held)[:, 3:6].any(axis=1)
    for batch in scene.lines:
        for end in batch.element.hinges:
            nodes = batch.nodes[:, 0 if end == "start" else -1]
            # Where other members stay joined to each other, the ring moves onto its own member.
            aside = rigid[nodes] & ((np.take(meeting, nodes) > 2) | held[nodes])
            steps = np.minimum(7.5 * aside / length(pose.spans(batch)).clip(1), 0.3)[:, None]
            rings = pose.along(batch, np.arange(len(batch)), steps if end == "start" else 1 - steps)
            glyphs.discs(canvas, style.HINGE, rings[:, 0], 3.4)


def draw_crossbars(pose: Pose) -> None:
    """The rigid pieces that join elements that lie side by side."""
    for batch in pose.scene.lines + pose.scene.springs:
        lanes = pose.lanes[batch.numbers]
        for row in np.flatnonzero(lanes.any(axis=1)):
            for node in batch.nodes[row, [0, -1]]:
                pose.canvas.line(style.BEAM, [pose.nodes[node], pose.nodes[node] + lanes[row]])
                pose.girth[node] = max(pose.girth[node], length(lanes[row]))


def half_widths(pose: Pose, batch: Batch, rows: Array, fractions: Array) -> Array:
    """Half the drawn width of members, at some points of each."""
    shape = len(rows), fractions.shape[1]
    if pose.scene.axis is None:
        return np.full(shape, 1.5)
    sections = _sections(batch, rows, fractions)
    alike = [each for each in pose.scene.lines if _section(each) == _section(batch)]
    every = [_sections(each, np.arange(len(each)), evenly(len(each))) for each in alike]
    least, most = min(each.min() for each in every), max(each.max() for each in every)
    # Width follows the section, as in a flat bar, or its root where that would be too extreme.
    shares = (sections / most) ** (1 if most <= 3.01 * least else 0.5)
    return np.broadcast_to(np.maximum((17 if most > 1.2 * least else 10) * shares, 2), shape)


def _section(batch: Batch) -> str | None:
    return next((name for name in ("A", "J") if name in batch.definition.symbols), None)


def _sections(batch: Batch, rows: Array, fractions: Array) -> Array:
    name, inside = _section(batch), fractions.clip(1e-6, 1 - 1e-6)
    return batch.geometry.at(rows, inside).scalar(batch.definition.symbols[name] if name else 1)


def _materials(batch: Batch) -> Array:
    """The modulus or the conductivity of each element, where it has just one."""
    for name in ("E", "G", "k"):
        if (symbol := batch.definition.symbols.get(name)) and symbol not in batch.varying:
            return batch.geometry.centre(ALL).scalar(symbol)[:, 0]
    return np.zeros(len(batch))


def _rods(pose: Pose, pen: Pen) -> None:
    every = np.unique(np.concatenate([[], *map(_materials, pose.scene.lines)]))
    for batch in pose.scene.lines:
        rows = np.arange(len(batch))
        fractions = np.linspace(0, 1, 129)[None] if batch.varying and len(batch) < 40 else ENDS
        centres, halves = (
            pose.along(batch, rows, fractions),
            half_widths(pose, batch, rows, fractions),
        )
        sides = halves[..., None] * across(unit(pose.spans(batch)))[:, None]
        outline = np.hstack([centres + sides, (centres - sides)[:, ::-1]])
        if np.median(length(pose.spans(batch))) > 4:
            pose.canvas.avoid(np.vstack([centres + sides / 2, centres - sides / 2]))
            tones = np.searchsorted(every, _materials(batch)) * (len(every) <= len(_TONES))
            for tone in np.unique(tones):
                pose.canvas.shape(pen._replace(fill=_TONES[tone]), outline[tones == tone])
        else:  # the cuts between so many elements would blacken the rod
            pose.canvas.shape(pen._replace(width=0), outline)
            pose.canvas.line(pen, np.vstack([centres + sides, centres - sides]))
        np.maximum.at(pose.girth, batch.nodes, halves[:, [0, *[-1] * (batch.nodes.shape[1] - 1)]])


def _foundation(pose: Pose, batch: Batch) -> None:
    """A bed of small springs under members whose deflection is itself a strain."""
    rows, fractions = np.arange(len(batch)), evenly(len(batch))
    down = -upper(unit(pose.spans(batch)))
    rest = Pose(pose.scene, pose.canvas).along(batch, rows, fractions)
    tops = pose.along(batch, rows, fractions)
    depth = 26 + max(0, ((tops - rest) * down[:, None]).sum(axis=-1).max())
    feet = rest + depth * down[:, None]
    tops, every = tops.reshape(-1, 2), feet.reshape(-1, 2)
    for i in glyphs.thinned(every, 20):
        glyphs.coil(pose.canvas, style.HATCH._replace(name="foundation"), tops[i], every[i], 20)
    pose.canvas.line(style.GROUND, feet[:, [0, -1]])
    for i in glyphs.thinned(every, 5):
        way = down[i // feet.shape[1]]
        pose.canvas.line(style.HATCH, glyphs.placed([(0, 0), (5, -5)], every[i], way))
