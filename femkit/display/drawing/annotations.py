"""The names of nodes, and the numbers and stiffnesses of elements."""

import numpy as np
import sympy as sp

from femkit.calculus.values import Linear, symbols_in
from femkit.display.drawing.glyphs import UP, unit, upper
from femkit.display.drawing.lettering import Label
from femkit.display.drawing.members import half_widths
from femkit.display.drawing.notation import is_short, plain, written
from femkit.display.drawing.pose import Pose
from femkit.display.drawing.scene import Scene
from femkit.display.drawing.springs import Place
from femkit.elements.bar import Bar
from femkit.elements.beam import Beam
from femkit.elements.conduction import Conduction
from femkit.elements.element import Element, pick
from femkit.elements.frame import Frame
from femkit.elements.shaft import Shaft

# The products in which the properties of femkit's own members appear.
_RIGIDITIES = {
    Bar: ["E A"],
    Beam: ["E I"],
    Shaft: ["G J"],
    Frame: ["E A", "E I", "E Iy", "E Iz", "G J"],
    Conduction: ["k", "A"],
}


def name_nodes(pose: Pose) -> None:
    scene = pose.scene
    for node, label in enumerate(scene.system.numbering.labels):
        way = pose.widest(node) if scene.axis is None else -upper(scene.axis)
        gap = pose.girth[node] + 4.5
        pose.canvas.label(plain(label), pose.nodes[node], way, gap=gap, role="node")


def name_elements(pose: Pose, springs: dict[int, Place]) -> str:
    """Ring each element's number, and write its stiffness. Returns what all members share."""
    scene, places = pose.scene, {number: (*place, 9.0) for number, place in springs.items()}
    for batch in scene.lines:
        rows, middle = np.arange(len(batch)), np.array([[1 / (2 * batch.nodes.shape[1] - 2)]])
        points, sides = pose.along(batch, rows, middle)[:, 0], upper(unit(pose.spans(batch)))
        gaps = half_widths(pose, batch, rows, middle)[:, 0] + 2.5
        places |= zip(batch.numbers, zip(points, sides, gaps, strict=True), strict=True)
    for batch in scene.masses:
        for number, node in zip(batch.numbers, batch.nodes[:, 0], strict=True):
            places[number] = pose.nodes[node], UP, 10
    for batch in scene.plates:
        for number, centre in zip(batch.numbers, pose.nodes[batch.nodes].mean(axis=1), strict=True):
            pose.canvas.lettering.put(Label("", centre, UP, number=number + 1), centre)
    texts, shared = _stiffnesses(pose.scene)
    for number, (at, side, gap) in sorted(places.items()):
        ring = number + 1 if scene.count > 1 else None
        if ring or texts[number]:
            options = {"gap": gap, "role": "property", "number": ring, "along": True}
            pose.canvas.label(texts[number], at, side, **options)
    return shared and f"All members: {shared}"


def _stiffnesses(scene: Scene) -> tuple[dict[int, str], str]:
    """The words for each element, and those that are said once for all members."""
    parts = {
        number: _rigidities(part.element, row)
        for part in scene.given.problem.parts
        for row, number in enumerate(part.numbers)
    }
    members = [number for batch in scene.lines for number in batch.numbers]
    alike = set.intersection(*(set(parts[number]) for number in members)) if members else set()
    texts = {}
    for number, pairs in parts.items():
        # A number is worth its space only where it tells a few members apart.
        kept = [
            text
            for text, symbolic in pairs
            if symbolic or number not in members or len(members) <= 6 and (text, False) not in alike
        ]
        texts[number] = ", ".join(dict.fromkeys(kept))
    shared = {texts[number] for number in members}
    if len(shared) == 1 and len(members) > (2 if scene.axis is None else 5):
        return texts | dict.fromkeys(members, ""), shared.pop()
    return texts, ""


def _rigidities(element: Element, row: int) -> list[tuple[str, bool]]:
    """The text for each, and whether it holds symbols."""
    values = {name: pick(getattr(element, name), row) for name in element.properties}
    values = {name: value for name, value in values.items() if value is not None}
    found = []
    for product in _RIGIDITIES.get(type(element), list(values)):
        factors = [values[name] for name in product.split() if name in values]
        if len(factors) < len(product.split()):
            continue
        start, end = (
            sp.Mul(*(getattr(f, which) if isinstance(f, Linear) else f for f in factors))
            for which in ("start", "end")
        )
        if is_short(start) and is_short(end):
            symbolic = any(map(symbols_in, factors))
            text = " → ".join(dict.fromkeys([written(start), written(end)]))
            letters = plain(product.replace(" ", ""))
            found.append((text if symbolic else f"{letters} = {text}", symbolic))
    return found
