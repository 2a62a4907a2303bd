"""Thermal strain: σ = D (B a - ε₀), so the nodes carry the loads ∫ BᵀD ε₀."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array, Rows, matches, rows_of, times, transposed
from femkit.assembly.batch import Batch, Sample
from femkit.assembly.places import find_elements
from femkit.assembly.profile import NodalProfile, Profile
from femkit.elements.density import TEMPERATURES
from femkit.errors import ModelError
from femkit.problem.actions import Heating
from femkit.problem.problem import Problem, as_array
from femkit.symbolic.values import is_zero


@dataclass(eq=False)
class Heated:
    """`rows` names an element for each entry of `profile`."""

    batch: Batch
    rows: Array
    name: str  # "dT", "gradient" or "gradient_z"
    profile: Profile

    @property
    def strains(self) -> sp.ImmutableMatrix:
        """ε₀, for a unit value."""
        return self.batch.definition.thermal_strain(self.name)

    def nodal(self) -> Array:
        """F = ∫ BᵀD ε₀ for each entry."""
        definition = self.batch.definition
        B, D, strains = definition.B, definition.D, self.strains

        def work(sample: Sample, entries: Rows) -> Array:
            stresses = sample.evaluate(D @ strains)[..., 0] * self._values(sample, entries)
            return times(transposed(sample.evaluate(B)), stresses)

        factors = B, D, strains
        return self.batch.integral(work, self.rows, factors, [self.profile], definition.region)

    def stretch(self) -> Array:
        """∫ ε₀ dx for each entry: how much longer it makes a member that is inextensible."""
        strain = self.strains[self.batch.definition.held_strain, :]

        def growth(sample: Sample, entries: Rows) -> Array:
            return sample.evaluate(strain)[..., 0] * self._values(sample, entries)

        return self.batch.integral(growth, self.rows, [strain], [self.profile], tell=False)[:, 0]

    def at(self, sample: Sample) -> Array:
        """Its value at the points of a sample, which is 0 in elements that it does not heat."""
        values = sample.arithmetic.zeros(sample.shape)
        entries, places = matches(self.rows, sample.indices)
        if entries.size:
            reference = [rows_of(each, places) for each in sample.reference.values()]
            own = self.batch.at(self.rows[entries], *reference)
            np.add.at(values, places, self.profile.at(own, entries))
        return values

    def _values(self, sample: Sample, entries: Rows) -> Array:
        return self.profile.at(sample, entries)[..., None]


def heated(problem: Problem, batches: list[Batch]) -> Iterator[Heated]:
    for heating in problem.of_kind(Heating):
        for batch, rows, places, _ in find_elements(batches, as_array(heating.elements)):
            for name, value in heating.values.items():
                if batch.definition.thermal_strain(name) is not None:
                    yield Heated(batch, rows, name, _profile(heating, name, batch).part(places))
                elif not is_zero(value) or not _felt(batch):
                    raise ModelError(f"{batch.name(rows[0])} {_why_not(batch, name)}")


def _profile(heating: Heating, name: str, batch: Batch) -> Profile:
    value = heating.values[name]
    if name == "dT" and heating.nodal:
        return NodalProfile(batch.arithmetic, value, batch.cell, "The heat solution")
    what = "The temperature change" if name == "dT" else "The temperature gradient"
    return Profile(batch.arithmetic, [(value, len(heating.elements))], what)


def _felt(batch: Batch) -> set[str]:
    return {name for name in TEMPERATURES if batch.definition.thermal_strain(name) is not None}


def _why_not(batch: Batch, name: str) -> str:
    definition, thermal = batch.definition, _felt(batch)
    if name != "dT" and batch.cell.dimension > 1 and not definition.bends:
        return "is no member, so it takes no gradient. Give dT as a formula in fk.X, fk.Y, fk.Z."
    if name != "dT" and not definition.bends:
        return "does not bend, so it takes no gradient. Use fk.Beam or fk.Frame."
    if not thermal:
        hook = "expansion" if name == "dT" else "curling"
        return (
            "has no alpha, so heating cannot strain it. An element of your own also needs the "
            f"method {hook}, or {name} in its virtual_work."
        )
    if name == "dT":
        other = "fk.Frame" if batch.cell.dimension == 1 else "fk.PlaneStress"
        return f"only bends, so dT cannot strain it. Give {min(thermal)}= alone, or use {other}."
    if others := thermal - {"dT"}:
        return f"does not bend in the plane of {name}. Give {min(others)}= instead."
    return f"takes no {name}. It needs the method curling, or {name} in its virtual_work."
