"""Prescribed values, and linear relations between nodes."""

import numpy as np
import sympy as sp

from femkit.display.draw import style
from femkit.display.draw.loads import draw_vector
from femkit.display.draw.notation import named, named_at, written
from femkit.display.draw.pose import Pose
from femkit.display.draw.vectors import DOWN, UP, unit, upper
from femkit.names import UNKNOWNS
from femkit.problem.actions import Hold, Relation


def draw_prescribed(pose: Pose) -> None:
    """Each temperature that is set, and each displacement that is not zero."""
    scene = pose.scene
    values = scene.table(scene.structure.supports.values)
    for hold in scene.stated.of_kind(Hold)[:40]:
        places = scene.coordinates[hold.nodes] if scene.faced else pose.nodes[hold.nodes]
        central = hold.nodes[np.linalg.norm(places - places.mean(axis=0), axis=1).argmin()]
        few = len(hold.nodes) <= 3 and not (scene.planes or scene.faced)
        for name, value in (hold.values or {"T": 0}).items():
            column = UNKNOWNS.index(name)
            for node in hold.nodes if few else [central]:
                number = values[node, column]
                if not (number or name == "T" and scene.exists[node, column]):
                    continue
                shown = value[list(hold.nodes).index(node)] if np.ndim(value) else value
                text = f"{named(name)} = {written(shown)}"
                if name == "T" and pose.sight and (normal := pose.normal(node)) is not None:
                    at, way = np.array([scene.coordinates[node], normal]) @ pose.sight.axes
                    pose.sight.call_out(text, at, way, style.GREEN, pose.hidden[node])
                elif name == "T":
                    way = -unit(pose.neighbours(node).sum(axis=0))
                    at = pose.nodes[node] + 6 * way
                    pose.canvas.label(text, at, way if way.any() else UP, style.GREEN)
                else:
                    vector = np.eye(3)[column % 3] * np.sign(number)
                    draw_vector(pose, style.PRESCRIBED, node, vector, column > 2, text, 26)


def draw_links(pose: Pose) -> None:
    """A dashed bow from node to node, with the equation."""
    scene, relations = pose.scene, pose.scene.stated.of_kind(Relation)
    for relation in relations:
        terms = {key: factor for key, factor in relation.values.items() if key is not None}
        points = pose.nodes[list(dict.fromkeys(node for node, _ in terms))]
        if len(points) == 1:
            continue
        for start, end in zip(points, points[1:], strict=False):
            s = np.linspace(0, 1, 17)[:, None]
            side = -upper(unit(end - start)) if (end - start).any() else DOWN
            bow = start + s * (end - start) + 80 * s * (1 - s) * side
            pose.canvas.line(style.LINK, bow)
        if len(relations) <= 4:
            labels = scene.structure.numbering.labels
            parts = [
                f"{_factor(factor)}{named_at(name, labels[node])}"
                for (node, name), factor in terms.items()
            ]
            text = f"{' '.join(parts).removeprefix('+ ')} = {written(relation.values[None])}"
            pose.canvas.label(text, bow[8], side, style.GREEN)


def _factor(value: sp.Expr) -> str:
    value = sp.sympify(value)
    sign, size = ("− ", -value) if value.could_extract_minus_sign() else ("+ ", value)
    text = written(size)
    return sign + ("" if text == "1" else f"({text}) " if size.is_Add else f"{text} ")
