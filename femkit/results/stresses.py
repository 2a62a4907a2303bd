"""Stresses and heat fluxes: D (B a - ε₀)."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array, Sizes, gather, times
from femkit.assembly.batch import Batch, Sample
from femkit.assembly.material import term_sizes
from femkit.assembly.profile import Profile
from femkit.assembly.state import State
from femkit.assembly.structure import Structure
from femkit.elements.definition import Definition
from femkit.elements.density import TEMPERATURES
from femkit.elements.positions import settled
from femkit.errors import ModelError, choose
from femkit.names import X, x
from femkit.results.displaced import Equilibrium
from femkit.results.loaded import Loaded
from femkit.results.quantity import Quantity
from femkit.symbolic.values import poles

COMPONENTS = ("sxx", "syy", "sxy", "szz", "sxz", "syz")
PRINCIPAL = ("s1", "s2", "s3")
COMBINED = (*PRINCIPAL, "mises")
STRESSES, FLUXES = COMPONENTS + COMBINED, ("qx", "qy", "qz")


def outputs_of(batch: Batch) -> list[str]:
    """Those that the element's class names, and those that follow from them."""
    own = list(batch.definition.outputs.formulas)
    if "sxx" not in own:
        return own
    return [*own, *COMBINED] if "sxz" in own else [*own, "s1", "s2", "mises"]  # in a plane


def results_of(structure: Structure) -> str:
    """A sentence that lists the results of its plane cells and solids, if it has any."""
    cells = [batch for batch in structure.batches if batch.cell.dimension > 1]
    names = dict.fromkeys(name for batch in cells for name in outputs_of(batch))
    return f" Choose from: {', '.join(names)}." if names else ""


def elastic_strains(solved: Equilibrium, sample: Sample) -> Array:
    """B a - ε₀ at the points of a sample. It leaves their temperatures in it, for `outputs`."""
    state, parts = solved.state, sample.parts(sample.batch.definition.B)
    strains = np.vstack([times(_strain_rows(p), _deformation(solved, state, p)) for p in parts])
    sample.update(dict.fromkeys(TEMPERATURES.values(), solved.arithmetic.zeros(sample.shape)))
    for heated in solved.loads.heating(sample.batch):
        values, symbol = heated.at(sample), TEMPERATURES[heated.name]
        sample[symbol] = sample[symbol] + values
        strains = strains - sample.evaluate(heated.strains)[..., 0] * values[..., None]
    return strains


def stresses_at(solved: Equilibrium, sample: Sample) -> Array:
    """What does work on the strains: D (B a - ε₀) or, in a nonlinear element, s(B a)."""
    if isinstance(solved, Loaded) and sample.batch.definition.nonlinear:
        return solved.stressed(sample).stresses
    return times(sample.evaluate(sample.batch.definition.D), elastic_strains(solved, sample))


def strain_sizes(solved: Equilibrium, sample: Sample) -> Array:
    """The size of the terms of B a. It serves for B a - ε₀ too, where those two cancel."""
    return np.vstack([_strain_sizes(solved, p) for p in sample.parts(sample.batch.definition.B)])


def _strain_sizes(solved: Equilibrium, sample: Sample) -> Array:
    B = _strain_rows(sample)
    own = times(abs(B), abs(_deformation(solved, solved.state, sample)))
    return own + sum(abs(times(B, _deformation(solved, p, sample))) for p in solved.probes)


def _strain_rows(sample: Sample) -> Array:
    """B. Where a strain such as u/X meets X = 0, it takes its limit ∂u/∂X."""
    definition, arithmetic = sample.batch.definition, sample.arithmetic
    if poles(definition.B) != {1 / X}:
        return sample.evaluate(definition.B)
    at_zero = arithmetic.negligible(sample[X], sample.batch.centre(sample.rows)[X])
    sample[1 / X] = np.where(at_zero, sample[X], 1 / np.where(at_zero, 1, sample[X]))
    limits = sample.evaluate(_limits(definition))
    return np.where(at_zero[..., None, None], limits, sample.evaluate(definition.B))


@cache
def _limits(definition: Definition) -> sp.ImmutableMatrix:
    """B at X = 0, by l'Hôpital's rule. A field varies with X through the element's own x."""
    tops = [sp.expand_mul(X * settled(sp.S(each))) for each in definition.strains]
    slopes = [(top.diff(X) + definition.axes[0, 0] * top.diff(x)).subs(X, 0) for top in tops]
    return definition.reader.rows(slopes) * definition.rotation


def _deformation(solved: Equilibrium, state: State, sample: Sample) -> Array:
    term, rows = solved.structure.terms[sample.batch], sample.indices
    # `deformation` keeps the digits of a very stiff member. For a mesh that would take too long.
    if sample.batch.cell.dimension > 1:
        return gather(state.u, term.dofs[rows])[:, None]
    return state.deformation(term, rows)[:, None]


def heating_of(solved: Equilibrium, batch: Batch) -> list[Profile]:
    return [heated.profile for heated in solved.loads.heating(batch)]


def thermal_factors(solved: Equilibrium, batch: Batch) -> list[sp.ImmutableMatrix]:
    """What its thermal strains add to the factors of an integral: one matrix, or none."""
    strains = dict.fromkeys(each.strains for each in solved.loads.heating(batch))
    return [sp.ImmutableMatrix.hstack(*strains)] if strains else []


def strain_energy(solved: Equilibrium) -> Array:
    if not solved.structure.symmetric:
        raise ModelError("The virtual work of this model is not symmetric, so it has no energy.")
    energy = solved.arithmetic.zeros(1)
    for batch in solved.structure.batches:
        definition, heating = batch.definition, heating_of(solved, batch)
        if not definition.strains:
            continue
        if isinstance(solved, Loaded) and definition.nonlinear:
            energy = energy + solved.energy(batch)
            continue
        thermal = thermal_factors(solved, batch)
        factors = [definition.B, definition.D, definition.B, *thermal, *thermal]
        sample = batch.rule(np.arange(len(batch)), factors, heating + heating, definition.region)
        strains = solved.arithmetic.cleaned(
            elastic_strains(solved, sample), partial(strain_sizes, solved, sample)
        )
        density = (strains * times(sample.evaluate(definition.D), strains)).sum(axis=-1)
        energy = energy + sample.integral(density).sum() / 2
    return energy


def potential_energy(solved: Equilibrium) -> Array:
    every = np.arange(solved.structure.numbering.size)
    external = solved.loads.added([solved.loads.distributed])  # thermal strain is in the energy
    total = strain_energy(solved) - external @ solved.at_slots(every)
    for film in solved.structure.films:
        forces = solved.state.forces(film.term, np.arange(len(film.rows)))
        total = total + (forces * gather(solved.u, film.term.dofs)).sum() / 2
    return total


class Stress(Quantity):
    """A stress or a flux, which each element class names in its method `outputs`."""

    def __init__(self, solved: Equilibrium, name: str):
        self.solved, self.name = solved, name

    def offered_by(self, batch: Batch) -> bool:
        return self.name in outputs_of(batch)

    def at(self, sample: Sample) -> Array:
        return self._combined(self._components(sample), partial(self._sizes, sample), sample.batch)

    def cuts(self, batch: Batch, row: Array) -> list[Any]:
        return batch.cuts(row, heating_of(self.solved, batch))

    def at_nodes(self, nodes: Array) -> Array:
        """The mean of what the elements at each node give there. Cells come before members."""
        structure, arithmetic = self.solved.structure, self.solved.arithmetic
        batches = [batch for batch in structure.batches if self.offered_by(batch)]
        batches = [batch for batch in batches if batch.cell.dimension > 1] or batches
        batches.sort(key=lambda batch: "s3" not in outputs_of(batch))  # stresses in space first
        size = len(structure.points)
        wanted, counts = np.zeros(size, dtype=bool), np.zeros(size, dtype=int)
        wanted[nodes] = True
        touching = [(b, np.flatnonzero(wanted[b.nodes].any(axis=1))) for b in batches]
        samples = [(b.nodes[rows], b.at_nodes(rows)) for b, rows in touching if rows.size]
        for own, _ in samples:
            np.add.at(counts, own, 1)
        if not counts[nodes].all():
            label = structure.numbering.labels[nodes[counts[nodes] == 0][0]]
            advice = "" if batches else results_of(structure)
            raise ModelError(f"No element at node {label!r} gives {self.name}.{advice}")

        def mean(read: Callable[[Sample], Array]) -> Array:
            sums = arithmetic.zeros((size, len(COMPONENTS) if self.name in COMBINED else 1))
            for own, sample in samples:
                np.add.at(sums, own, read(sample))
            return sums[nodes] / arithmetic.array(counts[nodes, None])

        return self._combined(mean(self._components), partial(mean, self._sizes), batches[0])

    def _components(self, sample: Sample) -> Array:
        batch, definition = sample.batch, sample.batch.definition
        if definition.inextensible:
            raise ModelError(
                f"{sample.name} gives no {self.name}. Ask for solution.force: it keeps its length, "
                'so it has an axial force "N", but no finite area to divide that by.'
            )
        if not outputs_of(batch):
            raise ModelError(
                f"{sample.name} gives no {self.name}. Ask for solution.force. An element of your "
                "own gives what its own method outputs returns."
            )
        choose(self.name, outputs_of(batch), f"a result of {definition.name}")
        formulas, strains = self._formulas(batch), elastic_strains(self.solved, sample)
        sample.update(zip(definition.outputs.strains, np.moveaxis(strains, -1, 0), strict=True))
        if isinstance(self.solved, Loaded) and definition.nonlinear:
            self.solved.remind(sample)
        if formulas.has(*definition.outputs.unknowns):
            a = times(sample.evaluate(definition.rotation)[:, 0], self.solved.in_elements(sample))
            sample.update(zip(definition.outputs.unknowns, a.T[..., None], strict=True))
        return sample.evaluate(formulas)[..., 0]

    def _sizes(self, sample: Sample) -> Array:
        """The size of the terms of each component, at a sample that `_components` has read."""
        definition, formulas = sample.batch.definition, self._formulas(sample.batch)
        if definition.nonlinear:
            return sample.evaluate(formulas.applyfunc(term_sizes))[..., 0]
        strains, unknowns, _ = definition.outputs
        slopes = sample.evaluate(_jacobian(formulas, *strains))
        sizes = times(abs(slopes), strain_sizes(self.solved, sample))
        if formulas.has(*unknowns):
            slopes = sample.evaluate(_jacobian(formulas, *unknowns) * definition.rotation)
            sizes = sizes + times(abs(slopes), self.solved.sizes_in_elements(sample)[:, None])
        return sizes

    def _formulas(self, batch: Batch) -> sp.ImmutableMatrix:
        names = COMPONENTS if self.name in COMBINED else [self.name]
        return sp.ImmutableMatrix([batch.definition.outputs.formulas.get(n, 0) for n in names])

    def _combined(self, components: Array, sizes: Sizes, batch: Batch) -> Array:
        cleaned, root = self.solved.arithmetic.cleaned, self.solved.arithmetic.root
        sizes = cache(sizes)
        components = cleaned(components, sizes)
        if self.name not in COMBINED:
            return components[..., 0]
        sxx, syy, sxy, szz, sxz, syz = np.moveaxis(components, -1, 0)
        if self.name == "mises":
            normal = (sxx - syy) ** 2 + (syy - szz) ** 2 + (szz - sxx) ** 2
            return root(normal / 2 + 3 * (sxy**2 + sxz**2 + syz**2))
        if "s3" in outputs_of(batch):
            tensors = components[..., [[0, 2, 4], [2, 1, 5], [4, 5, 3]]]
            values = self.solved.arithmetic.eigenvalues(tensors)
            return cleaned(values[..., PRINCIPAL.index(self.name)], lambda: sizes().sum(axis=-1))
        radius = root((sxx - syy) ** 2 / 4 + sxy**2)  # of Mohr's circle
        principal = (sxx + syy) / 2 + (radius if self.name == "s1" else -radius)
        return cleaned(principal, lambda: sizes()[..., :3].sum(axis=-1))


@cache
def _jacobian(formulas: sp.ImmutableMatrix, *symbols: sp.Symbol) -> sp.ImmutableMatrix:
    return formulas.jacobian(symbols)
