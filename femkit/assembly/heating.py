"""Thermal strain: σ = D (B a - ε₀), so the nodes carry the loads ∫ BᵀD ε₀."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from femkit.arithmetic import Arithmetic
from femkit.arithmetic.arrays import ALL, Array, matches, rows_of, times, transposed
from femkit.assembly.batch import Batch, Sample
from femkit.assembly.places import find_elements
from femkit.assembly.profile import Profile
from femkit.errors import ModelError
from femkit.problem.actions import Heating
from femkit.problem.problem import Problem, as_array


@dataclass(eq=False)
class Heated:
    batch: Batch
    rows: Array
    profile: Profile

    def nodal(self) -> Array:
        definition = self.batch.definition
        B, D, expansion = definition.B, definition.D, definition.expansion
        sample = self.batch.rule(self.rows, (B, D, expansion), [self.profile], definition.region)
        stress = sample.evaluate(D @ expansion)[..., 0] * self.profile.at(sample, ALL)[..., None]
        return sample.integral(times(transposed(sample.evaluate(B)), stress))

    def add_to(self, change: Array, sample: Sample) -> None:
        """Add this change of temperature at the points of a sample."""
        entries, places = matches(self.rows, sample.indices)
        if entries.size:
            reference = [rows_of(values, places) for values in sample.reference.values()]
            points = self.batch.at(self.rows[entries], *reference)
            np.add.at(change, places, self.profile.at(points, entries))


def heated(problem: Problem, batches: list[Batch], arithmetic: Arithmetic) -> Iterator[Heated]:
    for heating in problem.of_kind(Heating):
        values = [(heating.values["dT"], len(heating.elements))]
        profile = Profile(arithmetic, values, "The temperature change")
        for batch, rows, places, _ in find_elements(batches, as_array(heating.elements)):
            if batch.definition.expansion is None:
                raise ModelError(
                    f"{batch.name(rows[0])} has no alpha, so heating cannot strain it. An element "
                    "of your own also needs the method expansion, or dT in its virtual_work."
                )
            yield Heated(batch, rows, profile.part(places))
