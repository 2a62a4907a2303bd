"""Between the nodes of a member: section forces from equilibrium, and the true deflection."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array, Rows, matches, times
from femkit.assembly.applied import Applied
from femkit.assembly.batch import Batch, Sample
from femkit.assembly.heating import Heated
from femkit.assembly.material import stress_factors
from femkit.assembly.profile import Profile
from femkit.cells.quadrature import Spot, Stretch
from femkit.cells.straight import LENGTH, stations
from femkit.elements.members import Rigidity, deformed_axis, is_held_along, rigid_work, rigidity
from femkit.errors import ModelError, choose
from femkit.names import BENDING, TRANSLATIONS, x, xi
from femkit.results.displaced import Equilibrium
from femkit.results.quantity import Quantity
from femkit.results.reactions import tensions
from femkit.results.stresses import heating_of, stresses_at

# Each section force balances what acts on the member before the cut. A term (sign, field, order)
# takes the loads along that field: their sum for the order 0, and their moment for the order 1.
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

    def __init__(self, solved: Equilibrium, side: str = "right"):
        self.solved, self.side = solved, choose(side, ("left", "right"), "a side")

    def cuts(self, batch: Batch, row: Array) -> list[Any]:
        cuts = super().cuts(batch, row) + list(batch.at_nodes(row)[xi][0, 1:-1])
        for load in self.solved.loads.along(batch):
            for entry in np.flatnonzero(load.rows == row[0])[:, None]:
                cuts += batch.cuts(row, [load.profile], load.region.part(entry))
        return cuts

    def local(self, sample: Sample, forces: Array) -> Array:
        """Forces on the element's nodes, turned into its own axes."""
        return times(sample.evaluate(sample.batch.definition.rotation)[:, 0], forces)

    def moment(self, cut: Sample, nodal: Array, field: str, order: int) -> Array:
        """Σ load · (distance to the cut)^order / order!, over the loads on one local field."""
        batch, arithmetic = cut.batch, cut.arithmetic
        places = cut.fractions
        total = arithmetic.zeros(places.shape)
        for column, (node, name, _) in enumerate(batch.definition.local):
            if name == field and node < batch.nodes.shape[1] - 1:
                at = cut.scalar(stations(batch.cell)[node] / LENGTH)
                total += self._point(nodal[:, column, None], at, places, cut[LENGTH], order)
        for load in self.solved.loads.along(batch):
            entries, mine = matches(load.rows, cut.indices)
            if field in load.shares and entries.size:
                np.add.at(total, mine, self._load(load, entries, places[mine], field, order))
        if rigid_work(batch.definition, field).exists:
            total += self._surroundings(cut, field, order)
        return total / math.factorial(order)

    def moment_size(self, cut: Sample, sizes: Array, field: str, order: int) -> Array:
        """The size of the terms of `moment`, from those of the forces that hold the member."""
        definition = cut.batch.definition
        local = times(abs(cut.evaluate(definition.rotation)[:, 0]), sizes)
        columns = [column.name == field for column in definition.local]
        return local[:, columns].sum(axis=1, keepdims=True) * cut[LENGTH] ** order

    def _point(self, force: Array, at: Array, places: Array, length: Array, order: int) -> Array:
        """The part in `moment` of a force that acts at the fraction `at`."""
        arithmetic, arm = self.solved.arithmetic, (places - at) * length
        on_it = arithmetic.negligible(arm, length)
        # At an end of the member only the inner side exists.
        first, last = arithmetic.negligible(places, 1), arithmetic.negligible(1 - places, 1)
        on_it_counts = first | (~last & (self.side == "right"))
        included = np.where(on_it, on_it_counts, arithmetic.sign(arm) > 0)
        return np.where(included, force * arm**order, 0 * force)

    def _load(self, load: Applied, entries: Array, places: Array, field: str, order: int) -> Array:
        """The part in `moment` of a load on the member, at a point or along a stretch."""
        batch, share = load.batch, sp.ImmutableMatrix([load.shares[field]])
        if isinstance(load.region, Spot):
            at = load.region.part(entries).start
            sample = batch.at(load.rows[entries], at)
            force = sample.scalar(share[0]) * load.intensity(sample, entries)
            return self._point(force, at, places, sample[LENGTH], order)
        owners, stretches = load.stretches
        pieces, at = matches(owners, np.repeat(entries, places.shape[1]))
        before, cut = stretches.part(pieces), places.reshape(-1, 1)[at]
        before.end = batch.arithmetic.clip(cut, before.start, before.end)
        moments, kept = batch.arithmetic.zeros(places.size), _with_length(batch, before)
        if kept.size:
            entries, factors = owners[pieces[kept]], (share, _arm(order))
            sample = batch.rule(load.rows[entries], factors, [load.profile], before.part(kept))
            intensity = sample.scalar(share[0]) * load.intensity(sample, entries)
            np.add.at(
                moments, at[kept], sample.integral(intensity * _lever(cut[kept], sample, order))
            )
        return moments.reshape(places.shape)

    def _surroundings(self, cut: Sample, field: str, order: int) -> Array:
        """What the element's own virtual work puts on it, such as the push of a foundation."""
        definition, heating = cut.batch.definition, heating_of(self.solved, cut.batch)
        work = rigid_work(definition, field)

        def net(sample: Sample) -> Array:
            stresses = stresses_at(self.solved.resisted, sample)
            push = times(sample.evaluate(work.strains.T), stresses)[..., 0]
            return self.solved.loads.factor * sample.scalar(work.load) - push

        law = stress_factors(definition) if definition.nonlinear else [definition.D, definition.B]
        factors = [work.strains, *law, sp.ImmutableMatrix([work.load])]
        return _moment_up_to(cut, net, order, factors, heating)


def _moment_up_to(
    cut: Sample, density: Callable[[Sample], Array], order: int, factors: list[sp.Matrix],
    profiles: list[Profile],
) -> Array:  # fmt: skip
    """∫ density · (distance to the cut)^order, from the first node to the cut.

    `factors` and `profiles` are what the density is a product of. They decide the rule.
    """
    batch, places = cut.batch, cut.fractions
    ends, moments = places.reshape(-1, 1), batch.arithmetic.zeros(places.size)
    before = Stretch(0 * ends, ends)
    kept = _with_length(batch, before)
    rows, before = np.repeat(cut.indices, places.shape[1])[kept], before.part(kept)

    def moment(sample: Sample, entries: Rows) -> Array:
        return density(sample) * _lever(before.end[entries], sample, order)

    if kept.size:
        factors = [*factors, _arm(order)]
        moments[kept] = batch.integral(moment, rows, factors, profiles, before, tell=False)
    return moments.reshape(places.shape)


def _with_length(batch: Batch, stretches: Stretch) -> Array:
    """Which stretches have a length. A load may be infinite at a point, so skip the others."""
    sizes = 1000 * (stretches.end - stretches.start)[:, 0]
    return np.flatnonzero(~batch.arithmetic.negligible(sizes, 1))


def _arm(order: int) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix([x**order])


def _lever(cut: Array, sample: Sample, order: int) -> Array:
    return (cut * sample[LENGTH] - sample[x]) ** order


class SectionForce(FreeBody):
    def __init__(self, solved: Equilibrium, name: str, side: str = "right"):
        super().__init__(solved, side)
        self.name = choose(name, [*FORCES, "M", "V"], "a section force")

    def at(self, sample: Sample) -> Array:
        batch, rows, state = sample.batch, sample.indices, self.solved.state
        terms, stiffness = self._terms(batch, rows), self.solved.structure.terms[batch]
        loads = self.solved.loads.on_elements(batch, rows)
        sway = self.solved.sway_loads(batch, rows)
        forces = state.forces(stiffness, rows) - loads - sway  # what the nodes exert on the element

        def end_sizes() -> Array:
            return state.force_sizes(stiffness, rows) + abs(loads) + abs(sway)

        def sizes() -> Array:
            return np.sum([self.moment_size(sample, end_sizes(), *t[1:]) for t in terms], axis=0)

        if not batch.cell.dimension:  # a spring
            return batch.arithmetic.cleaned(forces[:, -1:], lambda: end_sizes()[:, -1:])
        nodal = self.local(sample, forces)
        moments = [sign * self.moment(sample, nodal, field, order) for sign, field, order in terms]
        values = np.sum(moments, axis=0) + self.solved.sway_moment(sample, terms[0][1])
        if (axis := deformed_axis(batch.definition)) is not None:  # N acts along the turned bar
            along = self.solved.applied(axis, sample) + np.array([1, 0, 0])
            whole = np.stack([-self.moment(sample, nodal, name, 0) for name in TRANSLATIONS], -1)
            values = (whole * along).sum(axis=-1) / np.linalg.norm(along, axis=-1)
        if self.name == "N" and batch.definition.inextensible:  # K holds no EA, and so no N
            values = values + tensions(self.solved, batch, rows)[:, None]
        return batch.arithmetic.cleaned(values, sizes)

    def constant(self, batch: Batch, rows: Array) -> bool:
        definition = batch.definition
        _, field, order = self._terms(batch, rows)[-1]
        loads = self.solved.loads.along(batch)
        loaded = any(field in load.shares and np.isin(rows, load.rows).any() for load in loads)
        if deformed_axis(definition) is not None:  # a load across it now has a part along it
            loaded = batch in self.solved.loads.distributed
        return not (order or loaded or batch.cell.order > 1 or rigid_work(definition, field).exists)

    def _terms(self, batch: Batch, rows: Array) -> list[tuple[int, str, int]]:
        definition, name = batch.definition, batch.name(rows[0])
        if batch.cell.dimension > 1 or list(definition.N) == ["T"] or not definition.strains:
            raise ModelError(f"{name} has no section forces. Ask for a stress or a flux.")
        if not batch.cell.dimension and self.name != "N":
            raise ModelError(f'{name} has only the force "N", which is k times its stretch.')
        if self.name != "N" and deformed_axis(definition) is not None:
            raise ModelError(f'{name} has only the force "N", which acts along it as it turns.')
        unbent_moment = self.name in ("M", "My", "Mz") and not definition.bends
        if unbent_moment and any(is_held_along(definition, r) for r in ("ry", "rz")):
            raise ModelError(f"{name} has no stiffness in bending, so it has no {self.name}.")
        if self.name in FORCES:
            return FORCES[self.name]
        if "ry" in definition.N and "rz" in definition.N:
            raise ModelError(
                f'{name} bends in two planes. Ask for "{self.name}y" or "{self.name}z".'
            )
        return IN_PLANE["xz" if "ry" in definition.N else "xy"][self.name]


class Deflection(FreeBody):
    """N·a, plus what the member's own loads would do to it if both its ends were clamped."""

    def __init__(self, solved: Equilibrium, field: str | None = None):
        super().__init__(solved.crept)
        self.field = field

    def at(self, sample: Sample) -> Array:
        batch, definition, solved = sample.batch, sample.batch.definition, self.solved
        across = [name for name in ("uy", "uz") if name in definition.N]
        if batch.cell.dimension != 1 or not across:
            raise ModelError(f"{sample.name} has no deflection. Use solution.approximation.")
        field = choose(self.field or across[0], across, f"a deflection of {definition.name}")
        values, plane = solved.field(sample, field), "xy" if field == "uy" else "xz"
        loaded = solved.loads.spread_over(batch) or batch in solved.loads.thermal
        if not loaded or not (beam := rigidity(definition, plane)):
            return values
        curling = self._curling(batch, beam)
        if not solved.loads.spread_over(batch) and not curling:
            return values
        _, rotation, sign = BENDING[plane]
        EI, flexibility = (batch.centre(sample.rows).scalar(each) for each in beam[:2])
        loads = solved.loads.on_elements(batch, sample.indices, thermal=bool(curling))
        clamps = self.local(sample, -loads)
        bending = self.moment(sample, clamps, field, 3)
        for heated in curling:
            bending = bending + _curled(heated, beam, sample)
        bending = bending - sign * self.moment(sample, clamps, rotation, 2)
        shear = self.moment(sample, clamps, field, 1) if beam.shear_flexibility else 0

        def sizes() -> Array:
            terms = [(field, 3, 1 / EI), (rotation, 2, 1 / EI), (field, 1, flexibility)]
            return solved.field_sizes(sample, field) + sum(
                self.moment_size(sample, abs(loads), name, order) * factor
                for name, order, factor in terms
            )

        return batch.arithmetic.cleaned(values + bending / EI - shear * flexibility, sizes)

    def cuts(self, batch: Batch, row: Array) -> list[Any]:
        return super().cuts(batch, row) + batch.cuts(row, heating_of(self.solved, batch))

    def _curling(self, batch: Batch, beam: Rigidity) -> list[Heated]:
        """The gradients that bend these members. In a tapered one, N·a is left to follow them."""
        heatings = [] if beam.bending.has(*batch.varying) else self.solved.loads.heating(batch)
        return [h for h in heatings if any(beam.moment * h.strains)]


def _curled(heated: Heated, beam: Rigidity, cut: Sample) -> Array:
    """EI times the deflection that a gradient gives a member which is clamped at its start."""
    moment = beam.moment * heated.strains

    def thermal_moment(sample: Sample) -> Array:
        return sample.scalar(moment[0]) * heated.at(sample)

    return _moment_up_to(cut, thermal_moment, 1, [moment], [heated.profile])
