"""Values at enough points along members to draw them as curves."""

from typing import Any

import numpy as np

from femkit.arithmetic.arrays import Array
from femkit.assembly.batch import Batch, Sample
from femkit.assembly.careful import Seam
from femkit.assembly.profile import jumps_of
from femkit.display.draw.scene import axes_of, bends
from femkit.names import TRANSLATIONS, vector_of, xi
from femkit.results.displaced import Displaced, Equilibrium
from femkit.results.members import Deflection, SectionForce
from femkit.results.quantity import Quantity

BESIDE = 1e-9  # this far to each side of a jump, as a fraction of the member
_FEW = 100  # up to this many members, each is looked at on its own


class Field(Quantity):
    """An unknown between the nodes, in structural axes: N·a or, if `true`, the true deflection."""

    def __init__(self, motion: Displaced, name: str, true: bool = False):
        self.motion, self.name, self.true = motion, name, true

    def at(self, sample: Sample) -> Array:
        batch, group = sample.batch, vector_of(self.name)
        if self.name == "T":
            return self.motion.field(sample, "T")
        total, cosines = 0 * sample[xi], axes_of(batch, sample.rows)[:, :, group.index(self.name)]
        for name, cosine in zip(group, cosines.T[:, :, None], strict=True):
            if name in batch.definition.N and cosine.astype(bool).any():
                total = total + cosine * self.local(sample, name)
        return total

    def cuts(self, batch: Batch, row: Array) -> list[Any]:
        if self.true and isinstance(self.motion, Equilibrium):
            return SectionForce(self.motion, "N").cuts(batch, row)
        middle = [0.5] if batch.cell.order == 2 and not batch.arithmetic.exact else []
        return super().cuts(batch, row) + middle

    def local(self, sample: Sample, name: str) -> Array:
        motion = self.motion
        if self.true and isinstance(motion, Equilibrium) and name != "ux" and bends(sample.batch):
            return Deflection(motion, name).at(sample)
        return motion.field(sample, name)


def evenly(count: int) -> Array:
    """Fractions along each of `count` members: the more members, the fewer."""
    return np.linspace(0, 1, 33 if count <= 40 else 9 if count <= 4000 else 2)[None]


def stretches(batch: Batch) -> Array:
    """For each member, the fractions between which the formulas of its properties do not change."""
    cuts = batch.member.cuts(np.arange(len(batch)), jumps_of(batch.varying.values()))
    return np.broadcast_to(cuts, (len(batch), cuts.shape[1]))


def values_at(quantity: Quantity, batch: Batch, rows: Array, fractions: Array) -> Array:
    fractions = np.broadcast_to(fractions, (len(rows), fractions.shape[1]))
    return np.broadcast_to(quantity.at(batch.at(rows, fractions)), fractions.shape)


def traced(quantity: Quantity, batch: Batch, loaded: Array) -> tuple[Array, Array, Array]:
    """Fractions and values along each member, peaks included, and the places where it may jump.

    `loaded` are the rows that have a load on a part of their length.
    """
    rows, fractions = np.arange(len(batch)), evenly(len(batch))
    inner = {
        row: [cut for cut in quantity.cuts(batch, rows[row, None]) if 0 < cut < 1]
        for row in (rows if len(batch) <= _FEW else loaded)
    }
    cuts = np.zeros((len(batch), max(map(len, inner.values()), default=0)))
    jumps = cuts.copy()
    for row, own in inner.items():
        cuts[row, : len(own)] = own
        jumps[row, : len(own)] = [0 if isinstance(cut, Seam) else cut for cut in own]
    fractions = np.broadcast_to(fractions, (len(batch), fractions.shape[1]))
    fractions = np.sort(np.hstack([fractions, cuts - BESIDE, cuts + BESIDE]).clip(0, 1))
    values = values_at(quantity, batch, rows, fractions)
    peaks = np.array([values.argmin(axis=1), values.argmax(axis=1)])
    if ((peaks == 0) | (peaks == values.shape[1] - 1)).all():
        return fractions, values, jumps
    step = evenly(len(batch))[0, 1]
    around = fractions[rows, peaks][..., None] + step * np.linspace(-1, 1, 65)
    close = np.hstack(list(around.clip(0, 1)))
    found = values_at(quantity, batch, rows, close)
    best = rows[:, None], np.column_stack([found.argmin(axis=1), found.argmax(axis=1)])
    fractions, values = np.hstack([fractions, close[best]]), np.hstack([values, found[best]])
    order = rows[:, None], np.argsort(fractions, kind="stable")
    return fractions[order], values[order], jumps


def nodal_displacements(motion: Displaced, names: tuple[str, ...] = TRANSLATIONS) -> Array:
    nodes = np.arange(len(motion.structure.points))
    return np.column_stack([motion.at_nodes(nodes, name) for name in names])


def displacements(motion: Displaced, batch: Batch, rows: Array, fractions: Array) -> Array:
    """The true displacement at points of members, as vectors in structural axes."""
    ends = nodal_displacements(motion)[batch.nodes[rows][:, [0, -1]]]
    moved, axes = between(ends, fractions), axes_of(batch, rows)
    sample = batch.at(rows, np.broadcast_to(fractions, moved.shape[:2]))
    # Where a member has no field of its own, as along a Beam, it just follows its ends.
    for name, axis in zip(TRANSLATIONS, axes.swapaxes(0, 1)[:, :, None], strict=True):
        if name in batch.definition.N:
            own = Field(motion, name, true=True).local(sample, name)
            moved = moved + (own - (moved * axis).sum(axis=-1))[..., None] * axis
    return moved


def between(ends: Array, fractions: Array) -> Array:
    """Points on straight lines, from the two ends of each."""
    return ends[:, :1] + (ends[:, 1:] - ends[:, :1]) * fractions[..., None]
