"""Between the nodes of a member: section forces from equilibrium, and the true deflection."""

import math
from typing import Any

import numpy as np
import sympy as sp

from femkit.arithmetic.arithmetic import Array, State, rows_of, times
from femkit.assembly.applied import Applied
from femkit.assembly.batch import Batch
from femkit.assembly.places import matches
from femkit.assembly.sample import Sample
from femkit.assembly.system import System
from femkit.elements.bending import PLANES
from femkit.elements.definition import LENGTH, MIDDLE
from femkit.errors import ModelError, choose
from femkit.names import x, xi
from femkit.results.motion import Motion
from femkit.results.quantity import Quantity

# Each section force, as a sum of sign × (the moment of that order of the loads on that field).
FORCES = {
    "N": [(-1, "ux", 0)],
    "Vy": [(-1, "uy", 0)],
    "Vz": [(-1, "uz", 0)],
    "Mx": [(-1, "rx", 0)],
    "My": [(-1, "ry", 0), (-1, "uz", 1)],
    "Mz": [(-1, "rz", 0), (1, "uy", 1)],
}
IN_PLANE = {
    "xy": {"M": FORCES["Mz"], "V": [(1, "uy", 0)]},
    "xz": {"M": FORCES["My"], "V": FORCES["Vz"]},
}


class FreeBody(Quantity):
    """The part of a member from its first node up to a cut, with all that acts on it."""

    def __init__(self, system: System, state: State, motion: Motion, side: str = "right"):
        self.system, self.state, self.motion = system, state, motion
        self.side = choose(side, ("left", "right"), "a side")

    def loads(self, batch: Batch) -> list[Applied]:
        return [load for load in self.system.applied if load.batch is batch]

    def cuts(self, batch: Batch, row: Array) -> list[Any]:
        cuts = super().cuts(batch, row)
        if MIDDLE in batch.geometry.values:
            cuts.append(batch.geometry.centre(row).scalar(MIDDLE / LENGTH)[0, 0])
        for load in self.loads(batch):
            for entry in np.flatnonzero(load.rows == row[0])[:, None]:
                where = load.where and [rows_of(end, entry) for end in load.where]
                cuts += list(batch.geometry.cuts(row, [load.profile], where)[0])
        return cuts

    def local(self, sample: Sample, forces: Array) -> Array:
        """Forces on the element's nodes, turned into its own axes."""
        return times(sample.evaluate(sample.batch.definition.rotation)[:, 0], forces)

    def moment(self, cut: Sample, nodal: Array, field: str, order: int) -> Array:
        """Σ load · (distance to the cut)^order / order!, over the loads on one local field."""
        batch, arithmetic = cut.batch, cut.arithmetic
        places = np.broadcast_to(cut[xi], (cut.count, cut[xi].shape[1]))
        total = arithmetic.zeros(places.shape)
        for column, (node, name) in enumerate(batch.definition.local):
            if name == field and node < batch.nodes.shape[1] - 1:
                at = cut.scalar(MIDDLE / LENGTH if node else 0)
                total += self._point(nodal[:, column, None], at, places, cut[LENGTH], order)
        for load in self.loads(batch):
            entries, mine = matches(load.rows, cut.rows)
            if field in load.shares and entries.size:
                np.add.at(total, mine, self._load(load, entries, places[mine], field, order))
        for strain, value in enumerate(batch.definition.strains):
            if value == batch.definition.fields.get(field):  # a foundation, which pushes back
                total += self._foundation(cut, places, strain, order)
        return total / math.factorial(order)

    def moment_size(self, cut: Sample, sizes: Array, field: str, order: int) -> Array:
        """The size of the terms of `moment`, from those of the forces that hold the member."""
        definition = cut.batch.definition
        local = times(abs(cut.evaluate(definition.rotation)[:, 0]), sizes)
        columns = [name == field for _, name in definition.local]
        return local[:, columns].sum(axis=1, keepdims=True) * cut[LENGTH] ** order

    def _point(self, force: Array, at: Array, places: Array, length: Array, order: int) -> Array:
        arithmetic, arm = self.system.arithmetic, (places - at) * length
        on_it = arithmetic.negligible(arm, length)
        # At an end of the member only the inner side exists.
        included = ~arithmetic.negligible(1 - places, 1) & (self.side == "right")
        included = np.where(
            on_it, included | arithmetic.negligible(places, 1), arithmetic.sign(arm) > 0
        )
        return np.where(included, force * arm**order, 0 * force)

    def _load(self, load: Applied, entries: Array, places: Array, field: str, order: int) -> Array:
        batch, share = load.batch, sp.ImmutableMatrix([load.shares[field]])
        whole = batch.arithmetic.array([[[0]], [[1]]])
        if load.per == "point":
            at = rows_of(load.where[0], entries)
            sample = batch.geometry.at(load.rows[entries], at)
            force = sample.scalar(share[0]) * load.intensity(sample, entries)
            return self._point(force, at, places, sample[LENGTH], order)
        entries, cut = np.repeat(entries, places.shape[1]), places.reshape(-1, 1)
        start, end = (rows_of(each, entries) for each in load.where or whole)
        where = start, batch.arithmetic.clip(cut, start, end)
        sample = batch.rule(
            load.rows[entries], (share, sp.ImmutableMatrix([x**order])), [load.profile], where
        )
        intensity = sample.scalar(share[0]) * load.intensity(sample, entries)
        return sample.integral(intensity * (cut * sample[LENGTH] - sample[x]) ** order).reshape(
            places.shape
        )

    def _foundation(self, cut: Sample, places: Array, strain: int, order: int) -> Array:
        batch, definition = cut.batch, cut.batch.definition
        rows, end = np.repeat(cut.rows, places.shape[1]), places.reshape(-1, 1)
        factors = definition.D, definition.B, sp.ImmutableMatrix([x**order])
        sample = batch.rule(rows, factors, where=(0 * end, end))
        DB = sample.evaluate(definition.D[strain, :] @ definition.B)[:, :, 0]
        push = -(DB * self.motion._at(batch.slots[rows])[:, None]).sum(axis=-1)
        return sample.integral(push * (end * sample[LENGTH] - sample[x]) ** order).reshape(
            places.shape
        )


class SectionForce(FreeBody):
    def __init__(
        self, system: System, state: State, motion: Motion, name: str, side: str = "right"
    ):
        super().__init__(system, state, motion, side)
        self.name = choose(name, [*FORCES, "M", "V"], "a section force")

    def at(self, sample: Sample) -> Array:
        batch, rows = sample.batch, sample.rows
        terms = self._terms(batch)
        loads = self.system.element_loads(batch, rows)
        forces = self.state.forces(batch.term, rows) - loads

        def sizes() -> Array:
            ends = self.state.force_sizes(batch.term, rows) + abs(loads)
            if batch.definition.kind == "point":
                return ends[:, -1:]
            return np.sum([self.moment_size(sample, ends, *term[1:]) for term in terms], axis=0)

        if batch.definition.kind == "point":
            return batch.arithmetic.cleaned(forces[:, -1:], sizes)
        nodal = self.local(sample, forces)
        moments = [sign * self.moment(sample, nodal, field, order) for sign, field, order in terms]
        return batch.arithmetic.cleaned(np.sum(moments, axis=0), sizes)

    def constant(self, batch: Batch, rows: Array) -> bool:
        definition, (*_, (_, field, order)) = batch.definition, self._terms(batch)
        loaded = any(
            field in each.shares and np.isin(rows, each.rows).any() for each in self.loads(batch)
        )
        bedded = definition.fields.get(field) in definition.strains
        return not (order or loaded or bedded or definition.shape == "line3")

    def _terms(self, batch: Batch) -> list[tuple[int, str, int]]:
        definition, name = batch.definition, batch.name(0)
        if definition.kind == "plane" or "T" in definition.N or not definition.strains:
            raise ModelError(f"{name} has no section forces. Ask for a stress or a flux.")
        if definition.kind == "point" and self.name != "N":
            raise ModelError(f'{name} has only the force "N", which is k times its stretch.')
        if self.name in FORCES:
            return FORCES[self.name]
        if "ry" in definition.N and "rz" in definition.N:
            raise ModelError(
                f'{name} bends in two planes. Ask for "{self.name}y" or "{self.name}z".'
            )
        return IN_PLANE["xz" if "ry" in definition.N else "xy"][self.name]


class Deflection(FreeBody):
    """N·a, plus what the member's own loads would do to it if both its ends were clamped."""

    def __init__(self, system: System, state: State, motion: Motion, field: str | None = None):
        super().__init__(system, state, motion)
        self.field = field

    def at(self, sample: Sample) -> Array:
        batch, definition = sample.batch, sample.batch.definition
        across = [name for name in ("uy", "uz") if name in definition.N]
        if definition.kind != "line" or not across:
            raise ModelError(f"{batch.name(0)} has no deflection. Use solution.approximation.")
        field = choose(self.field or across[0], across, f"a deflection of {definition.name}")
        values, plane = self.motion._field(sample, field), "xy" if field == "uy" else "xz"
        rigidities = (definition.optional("_rigidities") or {}).get(plane)
        if rigidities is None or batch not in self.system.member_loads:
            return values
        _, rotation, sign = PLANES[plane]
        EI, *GAs = (batch.geometry.centre(sample.rows).scalar(each) for each in rigidities)
        loads = self.system.member_loads[batch][sample.rows]
        clamps = self.local(sample, -loads)
        bending = self.moment(sample, clamps, field, 3) - sign * self.moment(
            sample, clamps, rotation, 2
        )
        shear = sum(self.moment(sample, clamps, field, 1) / each for each in GAs)

        def sizes() -> Array:
            terms = [(field, 3, EI), (rotation, 2, EI), *((field, 1, each) for each in GAs)]
            return self.motion._field_sizes(sample, field) + sum(
                self.moment_size(sample, abs(loads), name, order) / rigidity
                for name, order, rigidity in terms
            )

        return batch.arithmetic.cleaned(values + bending / EI - shear, sizes)
