"""Where each part of a structure lies on the paper, at rest or displaced."""

from functools import cached_property
from typing import Any

import numpy as np

from femkit.assembly.batch import Batch
from femkit.calculus.arithmetic import Array
from femkit.display.drawing.canvas import Canvas
from femkit.display.drawing.glyphs import RIGHT, across, length, unit, ways
from femkit.display.drawing.sampling import between, displacements, nodal_displacements
from femkit.display.drawing.scene import Scene
from femkit.results.motion import Motion

_LANE = 48  # between elements that lie side by side


class Pose:
    """It also keeps track of the ways that are taken at each node, so that symbols keep apart."""

    def __init__(
        self, scene: Scene, canvas: Canvas, motion: Motion | None = None, scale: float = 0,
        shift: Any = 0,
    ):  # fmt: skip
        self.scene, self.canvas, self.motion = scene, canvas, motion
        self.nodes = self.at_rest = scene.points * canvas.per_unit + shift
        self._magnified = scene.view * scale * canvas.per_unit
        if motion is not None:
            self.nodes = self.at_rest + nodal_displacements(motion) @ self._magnified
        self.lanes = np.outer(
            lanes_of(scene) * _LANE, RIGHT if scene.axis is None else across(scene.axis)
        )
        self.girth = np.zeros(len(self.nodes))  # half the width of what is drawn at each node
        self._taken: dict[int, list[Array]] = {}

    def along(self, batch: Batch, rows: Array, fractions: Array) -> Array:
        """Points of members: one row for each member."""
        points = between(self.at_rest[batch.nodes[rows][:, [0, -1]]], fractions)
        points = points + self.lanes[batch.numbers[rows], None]
        if self.motion is None:
            return points
        return points + displacements(self.motion, batch, rows, fractions) @ self._magnified

    def spans(self, batch: Batch) -> Array:
        """From the first node of each element to its last, at rest."""
        return self.at_rest[batch.nodes[:, -1]] - self.at_rest[batch.nodes[:, 0]]

    def take(self, node: int, *taken: Array) -> None:
        self._taken.setdefault(node, []).extend(taken)

    def neighbours(self, node: int) -> Array:
        """The ways in which elements leave a node."""
        nodes, leaving = self._leaving
        return leaving[slice(*np.searchsorted(nodes, [node, node + 1]))]

    def clearance(self, node: int, options: Any) -> Array:
        """The angle in degrees from each way to the nearest that is taken."""
        taken = np.vstack([self.neighbours(node), *self._taken.get(node, [])])
        return np.degrees(np.arccos((options @ taken.T).max(axis=-1, initial=-1).clip(-1, 1)))

    def free(self, node: int, options: Any, enough: float = 55) -> Array:
        """The first of these ways that is clear enough, or else the clearest."""
        options = np.array(options)
        return options[np.minimum(self.clearance(node, options), enough).round(3).argmax()]

    def widest(self, node: int) -> Array:
        """The middle of the widest gap at a node."""
        return self.free(node, ways(np.radians([90, 135, 45, 180, 0, 270, 225, 315])), 180)

    @cached_property
    def _leaving(self) -> tuple[Array, Array]:
        nodes, vectors = [np.zeros(0, dtype=int)], [np.zeros((0, 2))]
        for batch in self.scene.system.batches:
            points = self.at_rest[batch.nodes]
            if batch.definition.kind == "line" and batch.nodes.shape[1] == 3:
                nodes += [batch.nodes[:, 1]] * 2
                vectors += [self.spans(batch), -self.spans(batch)]
            nodes.append(batch.nodes.ravel())
            vectors.append((points.mean(axis=1, keepdims=True) - points).reshape(-1, 2))
        every, leaving = np.concatenate(nodes), np.vstack(vectors)
        real = np.flatnonzero(length(leaving) > 1e-9)
        order = real[np.argsort(every[real], kind="stable")]
        return every[order], unit(leaving[order])


def lanes_of(scene: Scene) -> Array:
    """For each element, how many lanes it steps aside from others that span the same stretch."""
    lanes = np.zeros(scene.count)
    if scene.axis is None or scene.count > 60:
        return lanes
    stretches = [
        (*sorted(scene.points[nodes[[0, -1]]] @ scene.axis), number)
        for batch in scene.lines + scene.springs
        for nodes, number in zip(batch.nodes, batch.numbers, strict=True)
        if len(nodes) > 1
    ]
    reached: list[float] = []  # by each lane of the present group
    group: list[int] = []
    for start, end, number in [*sorted(stretches, key=lambda s: s[::2]), (np.inf, np.inf, -1)]:
        if group and start >= max(reached):
            lanes[group] = (len(reached) - 1) / 2 - lanes[group]
            reached, group = [], []
        if number >= 0:
            lane = next((i for i, far in enumerate(reached) if far <= start), len(reached))
            reached[lane : lane + 1], lanes[number] = [end], lane
            group.append(number)
    return lanes
