"""A result along the members that have it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from femkit.arithmetic.arrays import Array
from femkit.assembly.batch import Batch
from femkit.cells.quadrature import WHOLE
from femkit.display.draw.sampling import Field, between, traced
from femkit.display.draw.scene import Scene, acts_on, axes_of
from femkit.errors import ModelError, choose, listed
from femkit.names import UNKNOWNS, vector_of
from femkit.results.displaced import Displaced, Equilibrium
from femkit.results.members import FORCES, SectionForce
from femkit.results.quantity import Quantity
from femkit.results.stresses import FLUXES, STRESSES, Stress, outputs_of

SECTION_FORCES = (*FORCES, "V", "M")
BENDING_MOMENTS = ("M", "My", "Mz")
RESULTS = (*SECTION_FORCES, "deflection", *UNKNOWNS, *STRESSES, *FLUXES)
# The local field without which a member has no such force.
_NEEDS = {"N": "ux", "Mx": "rx", "Vy": "rz", "Mz": "rz", "Vz": "ry", "My": "ry"}


@dataclass
class Trace:
    """One row for each element of a batch."""

    batch: Batch
    fractions: Array
    values: Array
    cuts: Array  # the fractions at which it may jump or kink, padded with zeros

    def points(self, nodes: Array) -> Array:
        return between(nodes[self.batch.nodes[:, [0, -1]]], self.fractions)


def checked_name(scene: Scene, motion: Displaced, what: Any) -> str:
    """Refuse a name that is no result, or none of this model."""
    batches = scene.structure.batches
    own = [name for batch in batches for name in batch.definition.outputs.formulas]
    every = dict.fromkeys([*RESULTS, *own])
    usable = [
        name
        for name in every
        if any(offers(scene, batch, name) for batch in batches)
        and (isinstance(motion, Equilibrium) or name in UNKNOWNS)
    ]
    if isinstance(what, str) and what in every and what not in usable:
        kind = "model" if isinstance(motion, Equilibrium) else "shape"
        raise ModelError(f"This {kind} has no {what} to draw. It has {listed(usable, 20)}.")
    return choose(what, usable, "a result to draw")


def quantity_of(motion: Displaced, name: str) -> Quantity:
    if name == "deflection":
        return Field(motion, "uy" if "rz" in motion.structure.numbering.names else "uz", true=True)
    if name in UNKNOWNS:
        return Field(motion, name)
    assert isinstance(motion, Equilibrium)  # checked_name has seen to that
    return SectionForce(motion, name) if name in SECTION_FORCES else Stress(motion, name)


def traces_of(scene: Scene, motion: Displaced, name: str) -> list[Trace]:
    quantity, traces = quantity_of(motion, name), []
    for batch in scene.lines + scene.springs:
        if not offers(scene, batch, name):
            continue
        if batch in scene.lines:
            partial = [
                a.rows for a in scene.loads.applied if a.batch is batch and a.region is not WHOLE
            ]
            loaded = np.unique(np.concatenate([np.zeros(0, dtype=int), *partial]))
            traces.append(Trace(batch, *traced(quantity, batch, loaded)))
        else:
            ends = np.tile([0.0, 1.0], (len(batch), 1))
            traces.append(Trace(batch, ends, in_springs(motion, batch, name), 0 * ends))
    largest = max((np.abs(trace.values).max() for trace in traces), default=0)
    if name in SECTION_FORCES:  # beside the loads, a force may be nothing but rounding
        loads = np.abs(scene.table(scene.loads.total))[:, :3].max()
        largest = max(largest, loads * (scene.extent if name[0] == "M" else 1) / 100)
    for trace in traces:
        trace.values = np.where(np.abs(trace.values) > 1e-8 * largest, trace.values, 0.0)
    return traces


def face_forwards(scene: Scene, traces: list[Trace], name: str) -> None:
    """Give forces the signs that they have in elements listed along the axis, not against it."""
    for trace in traces:
        batch = trace.batch
        if batch in scene.springs and name in SECTION_FORCES:
            spans = scene.points[batch.nodes[:, -1]] - scene.points[batch.nodes[:, 0]]
            trace.values = trace.values * np.where(spans @ scene.axis < 0, -1, 1)[:, None]
        elif name in SECTION_FORCES and name != "N":
            axes, own = axes_of(batch), "xyz".index(own_name(batch, name)[1])
            trace.values = trace.values * (axes[:, 0, :1] * axes[:, own, own, None])


def is_branching(traces: list[Trace]) -> bool:
    """Whether more than two of these members meet anywhere."""
    return bool(np.bincount(np.concatenate([t.batch.nodes.ravel() for t in traces])).max() > 2)


def own_name(batch: Batch, name: str) -> str:
    """V and M, as the components that they stand for in these members."""
    in_xz = "ry" in batch.definition.N
    return {"V": "Vz" if in_xz else "Vy", "M": "My" if in_xz else "Mz"}.get(name, name)


def in_springs(motion: Displaced, batch: Batch, name: str) -> Array:
    """The values at both ends of each spring."""
    if name in UNKNOWNS:
        return motion.at_nodes(batch.nodes[:, [0, -1]].ravel(), name).reshape(-1, 2)
    return np.tile(quantity_of(motion, "N").at(batch.centre(np.arange(len(batch)))), 2)


def offers(scene: Scene, batch: Batch, name: str) -> bool:
    definition = batch.definition
    fields = definition.N.keys()
    if definition.cell.dimension == 0:
        if batch not in scene.springs or batch.nodes.shape[1] == 1:
            return False
        force = {"rx": "Mx", "T": "", "ry": "", "rz": ""}.get(acts_on(batch), "N")
        return scene.axis is not None and name in (acts_on(batch), force)
    if name in UNKNOWNS:
        if definition.cell.dimension > 1 or name == "T":
            return name in fields
        group = vector_of(name)
        cosines = axes_of(batch)[:, [each in fields for each in group], group.index(name)]
        return bool(cosines.any() and scene.exists[:, UNKNOWNS.index(name)].any())
    if name in (*SECTION_FORCES, "deflection"):
        planes = len(fields & {"ry", "rz"})
        carried = _NEEDS[name] in fields if name in _NEEDS else planes == 1
        return definition.cell.dimension == 1 and carried
    return name in outputs_of(batch)
