"""What shape functions and strains must get right, checked in an element's own axes."""

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from femkit.analysis.rigid import MOTIONS, rigid
from femkit.analysis.spectrum import TOLERANCE, offsets, size_of
from femkit.arithmetic.arrays import Array
from femkit.assembly.batch import Batch, Sample
from femkit.errors import listed
from femkit.names import COORDINATES, ROTATIONS, TRANSLATIONS, x
from femkit.notation.typeset import rounded

_ROW = np.array([0])
_INSIDE = np.array([[13, 29, 47, 61, 83], [71, 17, 37, 23, 11], [7, 41, 5, 13, 3]]) / 100


def shape_faults(batch: Batch) -> list[str]:
    """Each field must take its nodal values at the nodes, and follow rigid and linear motions."""
    if batch.cell.dimension == 0:
        return []
    names = batch.definition.local_N
    at_nodes = [fault for name in names for fault in _at_nodes(batch, name)]
    between = [fault for name in names for fault in _between_nodes(batch, name)]
    return at_nodes[:1] + between[:1]


def strain_faults(batch: Batch) -> list[str]:
    """A rigid motion must strain nothing, but for what rests on a foundation or is held taut."""
    definition = batch.definition
    if definition.cell.dimension == 0 or not definition.strains or not definition.from_law:
        return []
    functions = definition.reader.any_fields
    B = _inside(batch).evaluate(definition.local_B)[0]
    motions, faults, size = _nodal_motions(batch), [], batch.cell.dimension
    for i, strain in enumerate(map(sp.sympify, definition.ask("strains", **functions))):
        held = {each.func for each in strain.atoms(AppliedUndef)}
        fields = [name for name, function in functions.items() if function.func in held]
        spatial = size > 1 and set(fields) <= set(TRANSLATIONS[:size])
        if len(fields) == 1 and not (spatial and strain.has(sp.Derivative)):
            continue
        scale = (np.abs(B[:, i]) @ np.abs(motions)).max(axis=0)
        straining = np.abs(B[:, i] @ motions).max(axis=0) > TOLERANCE * scale
        if straining.any():
            faults.append(
                f"Strain {i + 1} is not zero in {_named(straining)}, which deforms nothing. "
                "Check its terms and their signs."
            )
    return faults


def _at_nodes(batch: Batch, name: str) -> list[str]:
    definition, labels, faults = batch.definition, batch.node_labels(0), []
    N = _functions(batch, name, batch.at_nodes(_ROW))
    N = np.broadcast_to(N, (len(labels), len(definition.local)))
    units = _units(batch, [name]) / _units(batch, [each for _, each, _ in definition.local])
    for node in (node for node, each, _ in definition.local if each == name):
        wanted = np.array([key[:2] == (node, name) for key in definition.local], dtype=int)
        for j in np.flatnonzero(np.abs(N[node] - wanted) > TOLERANCE * units):
            owner, unknown, _ = definition.local[j]
            faults.append(
                f"The shape function for {unknown} of node {labels[owner]!r} is wrong: it gives "
                f"{name} = {rounded(N[node, j], units[j])} at node {labels[node]!r}, "
                f"where it must give {wanted[j]}."
            )
    return faults


def _between_nodes(batch: Batch, name: str) -> list[str]:
    definition, sample = batch.definition, _inside(batch)
    if definition.cell.dimension > 1:
        points = np.column_stack([sample[each][0] for each in COORDINATES[: batch.cell.dimension]])
        points = points - batch.points[batch.nodes[0, 0]]
    else:
        points = sample[x].T
    N, motions = _functions(batch, name, sample), _nodal_motions(batch)
    wanted = rigid(name, points)
    scale = (np.abs(N) @ np.abs(motions) + np.abs(wanted)).max(axis=0)
    missed = np.abs(N @ motions - wanted).max(axis=0) > TOLERANCE * scale
    if missed.any():
        return [
            f"The shape functions of {name} cannot follow {_named(missed)}: given its nodal "
            "values, they give something else in between. Check their signs and factors."
        ]
    own = np.array([each == name for _, each, _ in definition.local])
    if not N[:, ~own].any():  # with no rotations to help, a linear field has these nodal values
        linear = _nodes(batch)[[node for node, _, _ in definition.local]]
        if np.abs(N @ linear - points).max() > TOLERANCE * size_of(batch):
            return [
                f"The shape functions of {name} cannot give a field that varies linearly, so "
                "they miss a constant strain."
            ]
    return []


def _functions(batch: Batch, name: str, sample: Sample) -> Array:
    return sample.evaluate(batch.definition.local_N[name])[0, :, 0]


def _inside(batch: Batch) -> Sample:
    return batch.at(_ROW, *_INSIDE[: batch.cell.dimension, None])


def _nodes(batch: Batch) -> Array:
    if batch.cell.dimension > 1:
        return offsets(batch)
    return np.linalg.norm(offsets(batch), axis=1, keepdims=True)


def _nodal_motions(batch: Batch) -> Array:
    points = _nodes(batch)
    return np.array([rigid(name, points)[node] for node, name, _ in batch.definition.local])


def _units(batch: Batch, names: list[str]) -> Array:
    return np.array([1.0 if name in ROTATIONS else size_of(batch) for name in names])


def _named(which: Array) -> str:
    return listed([MOTIONS[i] for i in np.flatnonzero(which)])
