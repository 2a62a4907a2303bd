"""Stresses and heat fluxes: D (B a - ε₀)."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
import sympy as sp

from femkit.arithmetic.arithmetic import Array, Sizes, State, gather, times
from femkit.assembly.batch import Batch
from femkit.assembly.sample import Sample
from femkit.assembly.system import System
from femkit.elements.definition import HEATING, LENGTH, MIDDLE
from femkit.errors import ModelError, choose
from femkit.results.quantity import Quantity

COMPONENTS = ("sxx", "syy", "sxy", "szz")
COMBINED = ("s1", "s2", "mises")
STRESSES, FLUXES = COMPONENTS + COMBINED, ("qx", "qy", "qz")


def elastic_strains(system: System, state: State, sample: Sample) -> Array:
    """B a - ε₀ at the points of a sample, which also learns its change of temperature."""
    batch, definition = sample.batch, sample.batch.definition
    strains = times(sample.evaluate(definition.B), _deformation(state, sample))
    points = max([1, *(each.shape[1] for each in sample.reference.values())])
    sample[HEATING] = system.arithmetic.zeros((sample.count, points))
    if batch not in system.thermal_loads:
        return strains
    for heated in system.heated:
        if heated.batch is batch:
            heated.add_to(sample[HEATING], sample)
    return strains - sample.evaluate(definition.expansion)[..., 0] * sample[HEATING][..., None]


def strain_sizes(state: State, sample: Sample) -> Array:
    """The size of the terms of B a. Where ε₀ cancels them, it is no larger."""
    B = sample.evaluate(sample.batch.definition.B)
    own = times(abs(B), abs(_deformation(state, sample)))
    return own + sum(abs(times(B, _deformation(probe, sample))) for probe in state.probes)


def _deformation(state: State, sample: Sample) -> Array:
    if sample.batch.definition.kind == "plane":
        return gather(state.u, sample.batch.dofs[sample.rows])[:, None]
    return state.deformation(sample.batch.term, sample.rows)[:, None]


def heating_of(system: System, batch: Batch) -> list[Any]:
    return [heated.profile for heated in system.heated if heated.batch is batch]


def strain_energy(system: System, state: State) -> Any:
    energy = system.arithmetic.zeros(1)
    for batch in system.batches:
        definition, heating = batch.definition, heating_of(system, batch)
        if definition.strains:
            factors = [definition.B, definition.D, definition.B] + [
                definition.expansion
            ] * 2 * bool(heating)
            sample = batch.rule(np.arange(len(batch)), factors, heating * 2, batch.integration)
            strains = system.arithmetic.cleaned(
                elastic_strains(system, state, sample), partial(strain_sizes, state, sample)
            )
            density = (strains * times(sample.evaluate(definition.D), strains)).sum(axis=-1)
            energy = energy + sample.integral(density).sum() / 2
    return energy


class Stress(Quantity):
    """A stress or a flux, which each element class names in its method `outputs`."""

    def __init__(self, system: System, state: State, name: str):
        self.system, self.state, self.name = system, state, name

    def offered_by(self, batch: Batch) -> bool:
        return ("sxx" if self.name in COMBINED else self.name) in batch.definition.outputs[1]

    def at(self, sample: Sample) -> Array:
        return self._combined(self._components(sample), partial(self._sizes, sample))

    def cuts(self, batch: Batch, row: Array) -> list[Any]:
        return list(
            batch.geometry.cuts(row, [*batch.varying.values(), *heating_of(self.system, batch)])[0]
        )

    def at_nodes(self, nodes: Array) -> Array:
        """The mean of what the elements at each node give there. Plates come before members."""
        batches = [batch for batch in self.system.batches if self.offered_by(batch)]
        batches = [batch for batch in batches if batch.definition.kind == "plane"] or batches
        size, arithmetic = len(self.system.points), self.system.arithmetic
        wanted, counts = np.zeros(size, dtype=bool), np.zeros(size, dtype=int)
        wanted[nodes] = True
        touching = [(b, np.flatnonzero(wanted[b.nodes].any(axis=1))) for b in batches]
        samples = [(b.nodes[rows], _at_own_nodes(b, rows)) for b, rows in touching if rows.size]
        for own, _ in samples:
            np.add.at(counts, own, 1)
        for node in nodes[counts[nodes] == 0][:1]:
            raise ModelError(
                f"No element at node {self.system.numbering.labels[node]!r} gives {self.name}."
            )

        def mean(read: Callable[[Sample], Array]) -> Array:
            sums = arithmetic.zeros((size, len(COMPONENTS) if self.name in COMBINED else 1))
            for own, sample in samples:
                np.add.at(sums, own, read(sample))
            return sums[nodes] / arithmetic.array(counts[nodes, None])

        return self._combined(mean(self._components), partial(mean, self._sizes))

    def _components(self, sample: Sample) -> Array:
        definition = sample.batch.definition
        symbols, outputs = definition.outputs
        if not outputs:
            raise ModelError(
                f"{sample.batch.name(0)} gives no {self.name}. Ask for solution.force."
            )
        choose(
            self.name, [*outputs, *COMBINED * ("sxx" in outputs)], f"a result of {definition.name}"
        )
        strains = elastic_strains(self.system, self.state, sample)
        sample.update(zip(symbols, np.moveaxis(strains, -1, 0), strict=True))
        return sample.evaluate(self._formulas(outputs))[..., 0]

    def _sizes(self, sample: Sample) -> Array:
        """The size of the terms of each component, at a sample that `_components` has read."""
        symbols, outputs = sample.batch.definition.outputs
        slopes = sample.evaluate(_jacobian(self._formulas(outputs), tuple(symbols)))
        return times(abs(slopes), strain_sizes(self.state, sample))

    def _formulas(self, outputs: dict[str, Any]) -> sp.ImmutableMatrix:
        names = COMPONENTS if self.name in COMBINED else [self.name]
        return sp.ImmutableMatrix([outputs.get(name, [0])[0] for name in names])

    def _combined(self, components: Array, sizes: Sizes) -> Array:
        cleaned, sizes = self.system.arithmetic.cleaned, cache(sizes)
        components = cleaned(components, sizes)
        if self.name not in COMBINED:
            return components[..., 0]
        sxx, syy, sxy, szz = np.moveaxis(components, -1, 0)
        root = self.system.arithmetic.root
        if self.name == "mises":
            return root(((sxx - syy) ** 2 + (syy - szz) ** 2 + (szz - sxx) ** 2) / 2 + 3 * sxy**2)
        radius = root((sxx - syy) ** 2 / 4 + sxy**2)
        principal = (sxx + syy) / 2 + (radius if self.name == "s1" else -radius)
        return cleaned(principal, lambda: sizes()[..., :3].sum(axis=-1))


@cache
def _jacobian(formulas: sp.ImmutableMatrix, symbols: tuple[sp.Dummy, ...]) -> sp.ImmutableMatrix:
    return formulas.jacobian(symbols)


def _at_own_nodes(batch: Batch, rows: Array) -> Sample:
    geometry = batch.geometry
    if batch.definition.kind == "plane":
        return geometry.at(rows, *batch.arithmetic.array(geometry.cell.nodes).T[:, None])
    fractions = sp.ImmutableMatrix([0, MIDDLE / LENGTH, 1] if MIDDLE in geometry.values else [0, 1])
    return geometry.at(rows, geometry.centre(rows).evaluate(fractions)[:, 0, :, 0])
