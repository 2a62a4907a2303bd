"""Patches: the cells that meet at a corner node, and have the same material there."""

from collections.abc import Iterator

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import ALL, Array, times
from femkit.assembly.batch import Batch, Sample
from femkit.results.displaced import Equilibrium
from femkit.results.stresses import elastic_strains, heating_of

_STEP = 1e-4  # of the way from a corner to the centre
_SAME = 1e-5  # values that differ by a smaller share of their size are one material


def patches_of(solved: Equilibrium, batches: list[Batch]) -> tuple[dict[Batch, Array], Array]:
    """The patch at each corner of each cell, and the node of each patch.

    Values are compared and not blocks, so it does not matter how a material was given.
    """
    corners = [batch.nodes[:, : batch.cell.corners] for batch in batches]
    nodes = np.concatenate([each.ravel() for each in corners])
    patch = (np.cumsum(np.bincount(nodes) > 0) - 1)[nodes]
    for values, sizes in (*_properties(batches), *_thermal_strains(solved, batches)):
        if np.ptp(values):
            order = np.lexsort((values, patch))
            differs = np.diff(values[order]) > _SAME * sizes[order[1:]]
            patch[order] = np.cumsum(np.append(False, differs | (np.diff(patch[order]) > 0)))
    node_of = np.zeros(patch.max() + 1, dtype=int)
    node_of[patch] = nodes
    parts = np.split(patch, np.cumsum([each.size for each in corners])[:-1])
    return {b: part.reshape(len(b), -1) for b, part in zip(batches, parts, strict=True)}, node_of


def _properties(batches: list[Batch]) -> Iterator[tuple[Array, Array]]:
    """Each property that the stiffness depends on, at all corners, with its size."""
    names = {
        name
        for definition in (batch.definition for batch in batches)
        for name, symbol in definition.symbols.items()
        if definition.D.has(symbol) or definition.B.has(symbol)
    }
    samples = [_near_corners(batch) for batch in batches]
    for name in sorted(names):
        symbols = [batch.definition.symbols.get(name, sp.S.Zero) for batch in batches]
        parts = [_at_corners(each, each[s]) for each, s in zip(samples, symbols, strict=True)]
        values = np.concatenate(parts)
        yield values, abs(values)


def _thermal_strains(solved: Equilibrium, batches: list[Batch]) -> Iterator[tuple[Array, Array]]:
    """Where these jump, so do the true strains and stresses."""
    if not any(heating_of(solved, batch) for batch in batches):
        return
    parts, noise = [], 0.0
    for batch in batches:
        sample = _near_corners(batch)
        total = times(sample.evaluate(batch.definition.B), solved.in_elements(sample)[:, None])
        thermal = total - elastic_strains(solved, sample)
        noise = max(noise, 1e-6 * abs(total).max())  # of that difference, where nothing is heated
        parts.append([_at_corners(sample, each) for each in np.moveaxis(thermal, -1, 0)])
    strains = np.hstack(parts)
    for values in strains:
        yield values, np.full(len(values), abs(strains).max() + noise)


def _near_corners(batch: Batch) -> Sample:
    """One step and two steps inside each corner. On a corner itself, a Piecewise has one value."""
    corners, centre = np.array(batch.cell.linear.nodes, float), np.array(batch.cell.centre, float)
    places = np.vstack([corners + n * _STEP * (centre - corners) for n in (1, 2)])
    return batch.at(ALL, *places.T[:, None])


def _at_corners(sample: Sample, values: Array) -> Array:
    """Extrapolate from `_near_corners`. At a corner, a smooth formula agrees in all cells."""
    near, far = np.hsplit(np.broadcast_to(values, (sample.count, 2 * sample.batch.cell.corners)), 2)
    return (2 * near - far).ravel()
