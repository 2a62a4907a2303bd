"""Faults that show only in the model as a whole."""

from typing import TYPE_CHECKING

import numpy as np

from femkit.arithmetic.arithmetic import Arithmetic
from femkit.assembly.batch import Batch
from femkit.assembly.numbering import Numbering, stiffened_columns
from femkit.assembly.supports import Supports
from femkit.elements.beam import Beam
from femkit.elements.definition import definition_of
from femkit.elements.spring import Spring
from femkit.errors import MechanismError, ModelError, listed, warn
from femkit.names import LOAD_ON
from femkit.problem.problem import Problem

if TYPE_CHECKING:
    from femkit.assembly.system import System


def size(problem: Problem, arithmetic: Arithmetic) -> None:
    """Before any work is done, from the nodes in use and the unknowns that each would have."""
    dimension, counts = problem.nodes.dimension, np.zeros(len(problem.nodes.labels), dtype=np.int8)
    if 7 * len(counts) <= arithmetic.max_unknowns:
        return
    for part in problem.parts:
        for shape, nodes in part.cells:
            columns = definition_of(part.element, shape, dimension).columns
            rows = np.asarray(nodes).ravel()
            counts[rows] = np.maximum(counts[rows], sum(node == 0 for node, _, _ in columns))
    arithmetic.check_size(int(counts.sum(dtype=int)))


def springs(batches: list[Batch]) -> None:
    names = {name for b in batches if b.definition.strains for _, name, _ in b.definition.columns}
    for batch in batches:
        if not isinstance(batch.element, Spring):
            continue
        if batch.element.dof is None and (batch.definition.dimension > 1 or names != {"ux"}):
            raise ModelError(
                f"{batch.name(0)} does not say which way it acts, and this model has more than "
                'axial motion. Give it a dof, such as dof="uy". For a spring along a sloping '
                "line, use a Bar with EA = kL."
            )
        if batch.nodes.shape[1] == 2:
            batch.geometry.refuse(batch.nodes[:, 0] == batch.nodes[:, 1], "joins a node to itself.")


def beams(batches: list[Batch], numbering: Numbering, supports: Supports) -> None:
    """A Beam has no axial stiffness, so a sloping member that needs it would give wrong answers."""
    beams = [batch for batch in batches if isinstance(batch.element, Beam)]
    if not beams or "ux" not in numbering.names:
        return
    pulled, anchored = np.zeros(numbering.size, dtype=bool), supports.held.copy()
    rollers = (each.terms for each in supports.relations)
    pulled[
        [s for terms in rollers if len({numbering.label(s)[0] for s in terms}) == 1 for s in terms]
    ] = True
    for batch in batches:
        sloping = np.broadcast_to(getattr(batch.geometry, "sloping", False), (len(batch), 1))
        pulled[batch.slots[stiffened_columns(batch.B) & sloping]] = True
        anchored[batch.slots[stiffened_columns(batch.B) & ~sloping]] = True
    for batch in beams:
        batch.geometry.refuse(
            (pulled & ~anchored)[numbering.slot(batch.nodes, "ux")],
            "would have to carry an axial force from what it is joined to, but a Beam only bends. "
            "Use fk.Frame.",
        )


def loose_nodes(batches: list[Batch]) -> None:
    labels = batches[0].labels
    used = np.zeros(len(labels), dtype=bool)
    for batch in batches:
        used[batch.nodes] = True
    if not used.all():
        loose = listed([repr(labels[node]) for node in np.flatnonzero(~used)])
        warn(f"No element uses node{'s' * int((~used).sum() > 1)} {loose}, which is left out.")


def loads(system: "System") -> None:
    """Refuse a load on an unknown that is neither stiffened nor held."""
    numbering, F = system.numbering, system.loads
    slots = np.flatnonzero((numbering.dof < 0) & ~system.supports.held)
    slots = slots[F[slots].astype(bool)]
    if not slots.size:
        return
    largest = np.array([F[system.arithmetic.pivot(F)]])
    free = [
        numbering.label(slot) for slot in slots[~system.arithmetic.negligible(F[slots], largest)]
    ]
    if free:
        node, name = free[0]
        bends = name == "ux" and any(isinstance(b.element, Beam) for b in system.batches)
        raise MechanismError(
            f"Node {node!r} carries a load {LOAD_ON[name]}, but no element resists its {name}, so "
            f"the model is a mechanism. Hold it with model.fix({node!r}, {name!r}), or add an "
            "element that is stiff in that direction."
            + " A Beam only bends: use fk.Frame."
            * bends,
            free,
        )
