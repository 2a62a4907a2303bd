"""The motions that deform nothing."""

import numpy as np

from femkit.arithmetic.arrays import ALL, Array
from femkit.assembly.batch import Batch
from femkit.names import ROTATIONS, TRANSLATIONS, UNKNOWNS

MOTIONS = (
    *(f"a rigid translation along {axis}" for axis in "xyz"),
    *(f"a rigid rotation about {axis}" for axis in "xyz"),
    "a uniform temperature",
)


def rigid(name: str, points: Array) -> Array:
    """The value of one unknown, with a row for each point and a column for each of `MOTIONS`."""
    values = np.zeros((len(points), len(MOTIONS)))
    values[:, UNKNOWNS.index(name)] = 1
    if name in TRANSLATIONS:
        arms = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))
        values[:, 3:6] = np.cross(arms, np.eye(3)[TRANSLATIONS.index(name)])
    return values


def rigid_in_elements(batch: Batch, points: Array) -> Array:
    """The same for each unknown of each element, whose nodes are at `points`."""
    columns = []
    for node, name, private in batch.definition.columns:
        columns.append(rigid(name, points[batch.nodes[:, node]]))
        if private:  # the rotation at a hinge is about the member's own axes
            axes = batch.centre(ALL).evaluate(batch.definition.axes)
            columns[-1][:, 3:6] = axes[:, 0, ROTATIONS.index(name)]
    return np.stack(columns, axis=1)
