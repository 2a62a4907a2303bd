"""The ways in which one element can move without storing energy."""

from typing import Any

import numpy as np
import scipy.linalg

from femkit.arithmetic.arithmetic import Array
from femkit.assembly.batch import Batch
from femkit.elements.definition import local_axes
from femkit.names import ROTATIONS, TRANSLATIONS, UNKNOWNS

TOLERANCE = 1e-9
MOTIONS = (
    *(f"a rigid translation along {axis}" for axis in "xyz"),
    *(f"a rigid rotation about {axis}" for axis in "xyz"),
    "a uniform temperature",
)


def rigid(name: str, point: Array) -> Array:
    """The value that each of the `MOTIONS` gives one unknown at a point."""
    values = np.eye(len(MOTIONS))[UNKNOWNS.index(name)]
    if name in TRANSLATIONS:
        arm = np.pad(point, (0, 3 - len(point)))
        values[3:6] = np.cross(np.eye(3), arm)[:, TRANSLATIONS.index(name)]
    return values


def offsets(batch: Batch) -> Array:
    """The nodes, from the first."""
    points = batch.points[batch.nodes[0]]
    return points - points[0]


def size_of(batch: Batch) -> float:
    return float(np.abs(offsets(batch)).max()) or 1.0


class Spectrum:
    """Ranks come from the strains with no units left in them, so stiffness cannot fool them."""

    def __init__(self, batch: Batch):
        kept = _columns(batch)
        self.unknowns, self.negative = len(kept), False
        self.rank = self.rigid_body_modes = self.spurious_modes = 0
        self.resisted: tuple[str, ...] = ()
        if not self.unknowns:
            return
        turns = np.array([name in ROTATIONS for _, name, _ in batch.definition.columns])
        B = (batch.B[0] / np.where(turns, size_of(batch), 1))[..., kept]
        strains = np.vstack(
            [self._stored(*each) for each in zip(_unit(B), batch.D[0], strict=True)]
        )
        motions = _rigid_motions(batch)[kept]
        basis = scipy.linalg.orth(motions, TOLERANCE)
        self.rank = _rank(strains)
        self.rigid_body_modes = basis.shape[1] - _rank(strains @ basis)
        self.spurious_modes = self.unknowns - self.rank - self.rigid_body_modes
        straining = np.abs(strains @ motions).max(axis=0, initial=0) > TOLERANCE
        self.resisted = tuple(MOTIONS[i] for i in np.flatnonzero(straining))

    def _stored(self, B: Array, D: Array) -> Array:
        """The combinations of strains that store energy at one integration point."""
        scale = np.sqrt(np.abs(D.diagonal()))
        scale[scale == 0] = 1
        energies, directions = np.linalg.eigh(D / np.outer(scale, scale))
        self.negative |= bool(energies.min() < -TOLERANCE)
        storing = np.abs(energies) > TOLERANCE
        if storing.all():
            return B
        return _unit((directions.T * scale)[None, storing] @ B)[0]


def _columns(batch: Batch) -> Array:
    """All unknowns of the fields that are strained. A bar's sideways motion only carries mass."""
    definition = batch.definition
    if not definition.strains:
        return np.zeros(0, dtype=int)

    def unknowns_of(formulas: list[Any]) -> set[int]:
        return {j for _, j in definition.rows(formulas, turned=False).todok()}

    strained = unknowns_of(definition.strains)
    if definition.kind != "line" or not strained:
        return np.arange(len(definition.columns))
    fields = [unknowns_of([field]) for field in definition.fields.values()]
    local = sorted(strained.union(*(each for each in fields if each & strained)))
    T = batch.geometry.centre(np.array([0])).evaluate(definition.rotation)[0, 0]
    return np.flatnonzero(T[local].any(axis=0))


def _unit(B: Array) -> Array:
    """Each strain, scaled so that its largest entry is 1."""
    largest = np.abs(B).max(axis=(0, 2), keepdims=True, initial=0)
    return B / np.where(largest, largest, 1)


def _rank(matrix: Array) -> int:
    return int(np.linalg.matrix_rank(matrix, TOLERANCE)) if matrix.size else 0


def _rigid_motions(batch: Batch) -> Array:
    """One column for each motion, in units of the element's size."""
    definition, points = batch.definition, offsets(batch) / size_of(batch)
    rows = [rigid(name, points[node]) for node, name, _ in definition.columns]
    for row, (_, name, private) in zip(rows, definition.columns, strict=True):
        if private:  # the rotation at a hinge is about the member's own axes
            axes = local_axes(definition.dimension).as_immutable()
            row[3:6] = batch.geometry.centre(np.array([0])).evaluate(axes)[0, 0][
                ROTATIONS.index(name)
            ]
    return np.array(rows)
