"""The ways in which one element can move without storing energy."""

import numpy as np
import scipy.linalg
import sympy as sp

from femkit.analysis.rigid import MOTIONS, rigid_in_elements
from femkit.arithmetic.arrays import Array
from femkit.assembly.batch import Batch
from femkit.names import ROTATIONS

TOLERANCE = 1e-9


def offsets(batch: Batch) -> Array:
    """The nodes, from the first."""
    points = batch.points[batch.nodes[0]]
    return points - points[0]


def size_of(batch: Batch) -> float:
    return float(np.abs(offsets(batch)).max()) or 1.0


class Spectrum:
    """Counts the motions that store energy, the rigid ones and the spurious ones.

    It counts with scaled strains and not with K, in which a soft motion could pass for a free one.
    """

    def __init__(self, batch: Batch):
        kept = _columns(batch)
        self.unknowns, self.negative = len(kept), False
        self.symmetric = batch.definition.symmetric
        self.rank = self.rigid_body_modes = self.spurious_modes = 0
        self.resisted: tuple[str, ...] = ()
        if not self.unknowns:
            return
        turns = np.array([name in ROTATIONS for _, name, _ in batch.definition.columns])
        definition = batch.definition
        (B,), (D,) = batch.operators(definition.B, definition.D, definition.region)
        B = (B / np.where(turns, size_of(batch), 1))[..., kept]
        strains = np.vstack([self._stored(*each) for each in zip(B, _unit(B), D, strict=True)])
        points = (batch.points - batch.points[batch.nodes[0, 0]]) / size_of(batch)
        motions = rigid_in_elements(batch, points)[0, kept]
        basis = scipy.linalg.orth(motions, TOLERANCE)
        self.rank = _rank(strains)
        self.rigid_body_modes = basis.shape[1] - _rank(strains @ basis)
        self.spurious_modes = self.unknowns - self.rank - self.rigid_body_modes
        straining = np.abs(strains @ motions).max(axis=0, initial=0) > TOLERANCE
        self.resisted = tuple(MOTIONS[i] for i in np.flatnonzero(straining))

    def _stored(self, B: Array, unit_B: Array, D: Array) -> Array:
        """The combinations of strains that store energy at one integration point."""
        scale = np.sqrt(np.abs(D.diagonal()))
        scale[scale == 0] = 1
        D = D / np.outer(scale, scale)
        if self.symmetric:
            self.negative |= bool(np.linalg.eigvalsh(D).min() < -TOLERANCE)
        _, sizes, directions = np.linalg.svd(D)
        storing = sizes > TOLERANCE
        if storing.all():
            return unit_B
        return _unit((directions * scale)[None, storing] @ B)[0]


def _columns(batch: Batch) -> Array:
    """All unknowns of the fields that are strained. A bar's sideways motion only carries mass."""
    definition = batch.definition
    if not definition.strains:
        return np.zeros(0, dtype=int)

    def unknowns_of(rows: sp.MatrixBase) -> set[int]:
        return {j for _, j in rows.todok()}

    strained = unknowns_of(definition.local_B)
    if definition.cell.dimension != 1 or not strained:
        return np.arange(len(definition.columns))
    fields = [unknowns_of(definition.reader.rows([field])) for field in definition.fields.values()]
    local = sorted(strained.union(*(each for each in fields if each & strained)))
    T = batch.centre(np.array([0])).evaluate(definition.rotation)[0, 0]
    return np.flatnonzero(T[local].any(axis=0))


def _unit(B: Array) -> Array:
    """Each strain, scaled so that its largest entry is 1."""
    largest = np.abs(B).max(axis=(0, 2), keepdims=True, initial=0)
    return B / np.where(largest, largest, 1)


def _rank(matrix: Array) -> int:
    return int(np.linalg.matrix_rank(matrix, TOLERANCE)) if matrix.size else 0
