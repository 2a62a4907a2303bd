"""What a sketch says in writing: names of nodes and elements, stiffnesses, dimensions and axes."""

from typing import Any

import numpy as np
import sympy as sp

from femkit.calculus.values import Linear, symbols_in
from femkit.display.drawing import glyphs, style
from femkit.display.drawing.glyphs import DOWN, RIGHT, UP, across, unit, upper
from femkit.display.drawing.members import half_widths
from femkit.display.drawing.notation import is_short, named, plain, size_of, written
from femkit.display.drawing.pose import Pose
from femkit.display.drawing.springs import Place
from femkit.elements.element import Element, pick

_MIDDLE = np.array([[0.5]])
# The products in which the properties of femkit's own members appear.
_RIGIDITIES = {
    "Bar": ["E A"], "Beam": ["E I"], "Shaft": ["G J"], "Frame": ["E A", "E I", "E Iy", "E Iz", "G J"],
    "Conduction": ["k", "A"],
}  # fmt: skip


def name_nodes(pose: Pose) -> None:
    scene = pose.scene
    in_plates = scene.touched(scene.plates)  # a plate names its own
    for node in np.flatnonzero(~in_plates):
        at, text = pose.nodes[node], plain(scene.system.numbering.labels[node])
        if scene.axis is not None:
            way, gap = -upper(scene.axis), pose.girth[node] + 4
        else:
            way, gap = pose.widest(node), pose.girth[node] + 5
        pose.canvas.label(text, at, way, gap=gap, role="node")


def name_elements(pose: Pose, springs: dict[int, Place]) -> str:
    """Ring each element's number, and write its stiffness. Returns what all members share."""
    scene, places = pose.scene, {number: (*place, 9.0) for number, place in springs.items()}
    for batch in scene.lines:
        rows = np.arange(len(batch))
        middles = _MIDDLE * (0.5 if batch.nodes.shape[1] == 3 else 1)
        points, sides = pose.along(batch, rows, middles)[:, 0], upper(unit(pose.spans(batch)))
        gaps = half_widths(pose, batch, rows, middles)[:, 0] + 3
        places |= zip(batch.numbers, zip(points, sides, gaps, strict=True), strict=True)
    for batch in scene.masses:
        places |= {
            n: (pose.nodes[node], UP, 11)
            for n, (node,) in zip(batch.numbers, batch.nodes, strict=True)
        }
    texts = {
        number: _stiffness(part.element, row)
        for part in scene.given.problem.parts
        for row, number in enumerate(part.numbers)
        if number in places
    }
    members = [number for batch in scene.lines for number in batch.numbers]
    shared = {texts[number] for number in members}
    common = shared.pop() if len(shared) == 1 and len(members) > 2 and scene.axis is None else ""
    for number, (at, side, gap) in sorted(places.items()):
        if texts[number] and not (common and number in members):
            pose.canvas.label(texts[number], at, side, gap=gap, role="property", optional=True)
        if scene.count > 1:
            pose.canvas.label(str(number + 1), at, -side, style.GREY, gap=gap, role="element")
    return common and f"All members: {common}"


def _stiffness(element: Element, row: int) -> str:
    values = {name: pick(getattr(element, name), row) for name in element.properties}
    values = {name: value for name, value in values.items() if value is not None}
    if element.shapes[0].startswith("point"):
        texts = {name: written(value) for name, value in values.items()}
        return ", ".join(t if "$" in t else f"{plain(name)} = {t}" for name, t in texts.items())
    texts_of_products = []
    for product in _RIGIDITIES.get(type(element).__name__, list(values)):
        factors = [values.get(name) for name in product.split()]
        if all(each is not None for each in factors) and any(map(symbols_in, factors)):
            ends = [
                sp.Mul(*(getattr(f, end) if isinstance(f, Linear) else f for f in factors))
                for end in ("start", "end")
            ]
            if all(map(is_short, ends)):
                texts_of_products.append(" → ".join(dict.fromkeys(map(written, ends))))
    return ", ".join(texts_of_products)


def draw_dimensions(pose: Pose) -> None:
    """A chain of lengths below the structure, and a chain of heights beside it."""
    scene, canvas = pose.scene, pose.canvas
    if scene.spatial or not scene.lines + scene.plates:
        return
    corners = canvas.bounds()
    for axis, way, out in ((0, RIGHT, DOWN), (1, UP, RIGHT)):
        stations = _stations(pose, axis)
        texts = _lengths(pose, stations)
        gaps = np.diff([place for place, _ in stations])
        if len(gaps) > 8 or any(
            gap < (size_of(text)[axis] + 2) * 0.8 for gap, text in zip(gaps, texts, strict=True)
        ):
            stations = [stations[0], stations[-1]]
            texts = _lengths(pose, stations)
        level = (corners @ out).max() + 12
        points = np.array([place * way + level * out for place, _ in stations])
        if texts:
            canvas.line(style.DIMENSION, points[[0, -1]])
            canvas.line(style.DIMENSION, points[:, None] + np.outer([-7, 4], out))
            slashes = points[:, None] + np.outer([-2.5, 2.5], way + across(way))
            canvas.line(style.DIMENSION._replace(width=1.2), slashes)
        for text, start, end in zip(texts, points, points[1:], strict=False):
            canvas.label(text, (start + end) / 2, out, style.GREY, gap=2.5, role="dimension")


def _stations(pose: Pose, axis: int) -> list[tuple[float, Any]]:
    """The places of nodes and of loads along an axis: on the paper, and as they were given."""
    scene, found = pose.scene, []
    nodes = np.flatnonzero(scene.touched(scene.lines + scene.plates))
    places, given = pose.at_rest[:, axis], scene.given.points
    if np.ptp(places[nodes]) < 1e-6:
        return [(0, 0)]
    if not scene.small:  # of a fine mesh, only the ends and the supports
        held = scene.table(scene.system.supports.held)[nodes].any(axis=1) & (not scene.plates)
        nodes = np.array(
            [*nodes[held], nodes[places[nodes].argmin()], nodes[places[nodes].argmax()]]
        )
    found = [(places[node], given[node, axis]) for node in nodes]
    for load, twin in zip(scene.system.applied, scene.given.applied, strict=True):
        if load.batch in scene.lines and load.where and scene.small:
            first, last = load.batch.nodes[load.rows][:, [0, -1]].T
            for numbers, formulas in zip(load.where, twin.where, strict=True):
                found += zip(
                    places[first] + (places[last] - places[first]) * numbers[:, 0],
                    given[first, axis] + (given[last, axis] - given[first, axis]) * formulas[:, 0],
                    strict=True,
                )
    return sorted({round(place, 4): value for place, value in found}.items(), key=lambda s: s[0])


def _lengths(pose: Pose, stations: list[tuple[float, Any]]) -> list[str]:
    pairs = zip(stations, stations[1:], strict=False)
    return [written(pose.scene.as_given(end - start)) for (_, start), (_, end) in pairs]


def draw_axes(pose: Pose) -> None:
    """The structural axes, wherever they are not simply X to the right and Y up."""
    scene, canvas = pose.scene, pose.canvas
    if not scene.view[2].any():
        return
    (left, bottom), _ = canvas.bounds()
    origin = np.array([left - 38, bottom + 22 if scene.spatial else canvas.frame[0, 1]])
    for name, way in zip("XYZ", scene.view, strict=True):
        if way.any():
            glyphs.arrows(canvas, style.DIMENSION._replace(name="axes"), origin, origin + 22 * way)
            canvas.label(named(name), origin + 22 * way, way, style.GREY, gap=1, role="axis")
