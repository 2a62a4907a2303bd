"""The geometric stiffness ∫ slopesᵀ S slopes, which the stresses S of a solution give."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array, Sizes, times
from femkit.assembly.batch import Batch, Sample
from femkit.assembly.bodies import Body
from femkit.assembly.equations import Term
from femkit.cells.quadrature import WHOLE, Region, Stretch
from femkit.elements.definition import Definition
from femkit.errors import ModelError
from femkit.names import ROTATIONS, TRANSLATIONS, x, xi
from femkit.results.displaced import Equilibrium
from femkit.results.members import SectionForce
from femkit.results.quantity import pieces
from femkit.results.reactions import multipliers
from femkit.results.stresses import elastic_strains, heating_of


@dataclass(eq=False)
class Geometric(Term):
    """A member has one entry for each stretch along which its axial force is smooth."""

    slots: Array  # like `dofs`
    batch: Batch | None  # None for a rigid body
    rows: Array  # the element of each entry


class Slopes(NamedTuple):
    local: sp.ImmutableMatrix  # their rows, for the unknowns in the element's own axes
    G: sp.ImmutableMatrix  # and in structural axes
    S: sp.ImmutableMatrix
    stresses: list[sp.Dummy]  # the symbols in S


@cache
def slopes_of(definition: Definition) -> Slopes | None:
    stresses = [sp.Dummy() for _ in definition.strains]
    slopes, S = definition.ask("prestress", stresses=stresses) or ([], None)
    if not slopes:
        return None
    local = definition.reader.rows(slopes)
    return Slopes(local, local * definition.rotation, sp.ImmutableMatrix(S), stresses)


def geometric_stiffness(solved: Equilibrium) -> list[Geometric]:
    structure, numbering = solved.structure, solved.structure.numbering
    terms, largest = [], cache(lambda: _largest_force(solved))
    for batch in structure.batches:
        if slopes := slopes_of(batch.definition):
            for sample in _samples(solved, batch, slopes, largest):
                B, D = sample.integrand(slopes.G, slopes.S)
                rows, dofs = sample.indices, numbering.dofs_of[batch]
                slots = numbering.slots_of[batch][sample.rows]
                terms.append(Geometric(B, D, dofs[sample.rows], slots, batch, rows))
    bodies = (_of_body(solved, body, largest) for body in structure.bodies)
    return terms + [term for term in bodies if term.dofs.size]


def stressed(solved: Equilibrium, batch: Batch, rows: Array, region: Region = WHOLE) -> Sample:
    """Points that integrate the geometric stiffness, with the stresses D·B·a there."""
    definition, slopes = batch.definition, slopes_of(batch.definition)
    assert slopes
    factors = slopes.G, definition.D, slopes.G, definition.B, sp.ImmutableMatrix([x**2])
    along = [load.profile for load in _axial_loads(solved, batch)]
    formulas = [profile for profile in along if profile.formula is not None]
    sample = batch.rule(rows, factors, heating_of(solved, batch) + formulas, region)
    stresses = times(sample.evaluate(definition.D), elastic_strains(solved, sample))
    sample.update(zip(slopes.stresses, np.moveaxis(stresses, -1, 0), strict=True))
    return sample


def smooth_stretches(solved: Equilibrium, batch: Batch) -> tuple[Array, Stretch]:
    """In floats: the parts of members between nodes and the ends of loads, and each one's row."""
    every = np.arange(len(batch))
    cuts = [(every, batch.at_nodes(every)[xi])]
    for load in _axial_loads(solved, batch):
        if isinstance(load.region, Stretch):
            cuts += [(load.rows, load.region.start), (load.rows, load.region.end)]
    pairs = [np.stack(np.broadcast_arrays(rows[:, None], at), axis=-1) for rows, at in cuts]
    rows, places = np.unique(np.vstack([each.reshape(-1, 2) for each in pairs]), axis=0).T
    kept = np.flatnonzero(np.diff(places) > 1e-12)  # a step back is the start of the next member
    return rows[kept].astype(int), Stretch(places[kept, None], places[kept + 1, None])


def _axial_loads(solved: Equilibrium, batch: Batch) -> list:
    loads = solved.loads.along(batch) if batch.cell.dimension == 1 else []
    return [load for load in loads if "ux" in load.shares]


def _samples(solved: Equilibrium, batch: Batch, slopes: Slopes, largest: Sizes) -> Iterator[Sample]:
    """In a member, equilibrium knows how the axial force varies, unlike D·B·a."""
    arithmetic, every, force = solved.arithmetic, np.arange(len(batch)), slopes.stresses[0]
    axial = SectionForce(solved, "N")
    if batch.cell.dimension != 1:
        yield stressed(solved, batch, every)
    elif axial.constant(batch, every):
        sample = stressed(solved, batch, every)
        sample[force] = arithmetic.cleaned(axial.at(batch.centre(every)), largest)
        yield sample
    elif not arithmetic.exact:
        sample = stressed(solved, batch, *smooth_stretches(solved, batch))
        sample[force] = arithmetic.cleaned(axial.at(sample), largest)
        yield sample
    else:
        # The point of an exact rule is a symbol, and the integral of a load inside N would use the
        # same one. So N is first found as a formula in x.
        for row in every[:, None]:
            for start, end, curve in pieces(batch, row, axial):
                ends = arithmetic.array([[start, end]]) / batch.member.length[row]
                sample = stressed(solved, batch, row, Stretch(*np.hsplit(ends, 2)))
                sample[force] = arithmetic.formula(curve, {x: sample[x]})
                yield sample


def _largest_force(solved: Equilibrium) -> Array:
    """The scale of rounding in axial forces. It is generous, or noise would seem compression."""
    terms = solved.structure.stiffness_terms
    forces = [solved.state.forces(term, np.arange(len(term.B))) for term in terms]
    return 1e4 * max(np.abs(each).max() for each in [solved.loads.total, *forces])


def _of_body(solved: Equilibrium, body: Body, largest: Sizes) -> Geometric:
    """A turn θ also moves each node by θ × (θ × r)/2, along which the force f on it does work."""
    numbering, supports = solved.structure.numbering, solved.structure.supports
    own = supports.picked(lambda relation: relation.origin is body.origin)
    arithmetic = solved.arithmetic
    unit = arithmetic.array(np.eye(3, dtype=int).tolist())

    def stiffness(forces: Array) -> Array:
        on_slots, f = supports.on_slots(own * forces), 0 * body.arms
        for i, name in enumerate(TRANSLATIONS):
            if name in numbering.names:
                f[:, i] = -on_slots[numbering.slot(body.nodes, name)]
        levers = f.T @ body.arms
        return unit * np.trace(levers) - (levers + levers.T) / 2

    names = [name for name in ROTATIONS if name in numbering.names]
    slots = np.array([numbering.slot(body.nodes[0], name) for name in names], dtype=int)
    dofs = numbering.dof[slots]
    turns = [ROTATIONS.index(name) for name, dof in zip(names, dofs, strict=True) if dof >= 0]
    slots, dofs, kept = slots[dofs >= 0], dofs[dofs >= 0], np.ix_(turns, turns)
    tied = supports.ties[:, supports.free].astype(bool).sum(axis=1) > 0
    moves = np.isin(dofs, [*supports.free, *supports.dependent[tied]])
    doubt = arithmetic.cleaned(
        stiffness(supports.self_stress)[kept][np.ix_(moves, moves)],
        lambda: 1e5 * abs(body.arms).max() * abs(supports.self_stress).max(initial=0),
    )
    if doubt.astype(bool).any():
        raise ModelError(
            f"Equilibrium leaves the forces in {body.origin.name} open, and buckling depends on "
            "them. Hold the body at fewer nodes, or stand it on springs."
        )
    D = stiffness(multipliers(solved))[kept]
    D = arithmetic.cleaned(D, lambda: largest() * abs(body.arms).max())
    B, row = unit[kept][None, None], np.zeros(1, dtype=int)
    return Geometric(B, D[None, None], dofs[None], slots[None], None, row)
