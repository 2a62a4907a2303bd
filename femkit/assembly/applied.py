"""A load on some elements of a batch, and the nodal loads that do the same work."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from femkit.arithmetic.arithmetic import Array, rows_of, times, transposed
from femkit.assembly.batch import ALL, Batch
from femkit.assembly.plane import NORMAL
from femkit.assembly.profile import Profile
from femkit.assembly.sample import Sample
from femkit.elements.definition import LENGTH, local_axes
from femkit.errors import ModelError
from femkit.names import LOAD_ON, vector_of, xi


@dataclass(eq=False)
class Applied:
    """One component of a load. `rows` names an element for each entry of `profile`."""

    batch: Batch
    rows: Array
    field: str  # the displacement that it does work on, or "normal"
    profile: Profile
    per: str  # "point", "length", "projection", "volume", "mass" or "surface"
    local: bool = False
    where: Any = None  # on a line (start, end) as fractions, and in a plane a side

    @cached_property
    def shares(self) -> dict[str, sp.Expr]:
        """The load on each local field, for a unit intensity."""
        definition, group = self.batch.definition, vector_of(self.field)
        shares = {self.field: sp.S.One}
        if self.field == "normal":
            shares = dict(zip(("ux", "uy"), NORMAL, strict=True))
        elif definition.kind == "line" and not self.local and len(group) == 3:
            axes = local_axes(definition.dimension)
            shares = dict(zip(group, axes[:, group.index(self.field)], strict=True))
        self._check(shares)
        scale = definition.section if self.per in ("volume", "surface") else 1
        return {
            name: share * (definition.inertia.get(name, 0) if self.per == "mass" else scale)
            for name, share in shares.items()
            if share != 0 and name in definition.N
        }

    def nodal(self) -> Array:
        """F = ∫ Nᵀ f for each entry."""
        batch = self.batch
        names = list(self.shares)
        if not names:
            return batch.arithmetic.zeros((len(self.rows), batch.slots.shape[1]))
        N = sp.ImmutableMatrix([batch.definition.N[name] for name in names])
        shares = sp.ImmutableMatrix([self.shares[name] for name in names])
        if self.per == "point":
            sample = batch.geometry.at(self.rows, self.where[0])
            sample.weights = batch.arithmetic.array([[1]])
        else:
            sample = batch.rule(batch.rows(self.rows), (N, shares), [self.profile], self.where)
        N, shares = (batch.arithmetic.evaluate(matrix, sample) for matrix in (N, shares))
        N, shares, intensity = transposed(N), shares[..., 0], self.intensity(sample, ALL)[..., None]
        loads = sample.integral(times(N, shares) * intensity)
        if len(names) > 1:  # on a slope, the parts of a load along and across can cancel
            loads = batch.arithmetic.cleaned(
                loads, lambda: sample.integral(times(abs(N), abs(shares)) * abs(intensity))
            )
        return np.broadcast_to(loads, (sample.count, loads.shape[-1]))

    def intensity(self, sample: Sample, entries: Any) -> Array:
        along = None
        if self.profile.form == "linear" and self.where and self.batch.definition.kind == "line":
            start, end = (rows_of(each, entries) for each in self.where)
            along = (sample[xi] - start) / (end - start) if self.per != "point" else None
        values = self.profile.at(sample, entries, along)
        if self.per != "projection":
            return values
        spans = [span[sample.rows] for span in self.batch.geometry.spans]
        across = [
            span for name, span in zip(vector_of("ux"), spans, strict=False) if name != self.field
        ]
        return values * sample.arithmetic.length(across or [0 * spans[0]], None) / sample[LENGTH]

    def _check(self, shares: dict[str, sp.Expr]) -> None:
        batch, definition = self.batch, self.batch.definition
        if self.per == "volume" and definition.section is None:
            raise ModelError(f"{batch.name(self.rows[0])} has no volume, so it takes no body load.")
        for name, share in shares.items():
            spins = name == "rx" and len(batch.element.hinges) == 2
            if share == 0 or name in definition.N and not spins:
                continue
            acting = batch.geometry.centre(batch.rows(self.rows)).scalar(share)[:, 0].astype(bool)
            if self.profile.formula is None:
                acting = acting & np.any(
                    [end[:, 0].astype(bool) for end in self.profile.ends], axis=0
                )
            for row in self.rows[acting][:1]:
                load = "heat" if name == "T" else f"a local {LOAD_ON[name]}"
                reason = (
                    "it is free to spin between its hinges"
                    if spins
                    else f"its fields are {', '.join(definition.N)}"
                )
                advice = " fk.Frame takes loads along and across itself." * (
                    definition.kind == "line" and name != "T" and not spins
                )
                raise ModelError(f"{batch.name(row)} cannot carry {load}: {reason}.{advice}")
