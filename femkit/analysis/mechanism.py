"""Saying, in the words of mechanics, why a model has no solution."""

import contextlib
from collections.abc import Iterator

import numpy as np
from scipy import linalg

from femkit.analysis.numbers import in_numbers
from femkit.analysis.rigid import rigid, rigid_in_elements
from femkit.arithmetic.arrays import Array, gather, times
from femkit.assembly import sparse
from femkit.assembly.loads import Loads
from femkit.assembly.structure import Structure
from femkit.cells.quadrature import REDUCED
from femkit.errors import MechanismError, ModelError, listed, quietly
from femkit.names import ROTATIONS, TRANSLATIONS
from femkit.results.displaced import Displaced
from femkit.solvers.elimination import Singular


@contextlib.contextmanager
def explained(structure: Structure) -> Iterator[None]:
    """Turn equations that have no single solution into an error that says what can move."""
    if structure.arithmetic.rounded:  # cos(1.0) as a fraction would make a mechanism stand
        _refuse_if_example_moves(structure)
    try:
        yield
    except Singular as singular:
        if not structure.arithmetic.exact:
            raise explain(structure, singular.motion) from None
        _refuse_if_example_moves(structure)
        message = "The model is a mechanism: it can move without straining any element."
        raise MechanismError(message) from None


def explain(structure: Structure, motion: Array | None) -> ModelError:
    """The error for a mechanism in floats. `motion` is a way to move, if the solver found one."""
    T = sparse.transformation(structure.supports)
    freedoms, as_a_body = _rigid_freedoms(structure)
    if motion is None and not freedoms:
        return ModelError(
            "The equations cannot be solved in floats: the model is a mechanism, or so nearly one "
            "that rounding decides. Check its supports and hinges, use fewer elements along a "
            "member or stiffnesses that are closer together, or solve with exact=True."
        )
    u = as_a_body if motion is None else T @ motion
    free = [structure.numbering.unknown(slot).pair for slot in structure.numbering.slots[u != 0]]
    by_node: dict[object, list[str]] = {}
    for node, name in free:
        by_node.setdefault(node, []).append(name)
    moving = listed([f"node {node!r} ({', '.join(names)})" for node, names in by_node.items()])
    if all(name == "T" for _, name in free):
        message = (
            f"Nothing sets the temperature of {moving}. "
            "Prescribe one with model.fix(node, T=…), or add convection."
        )
    elif freedoms:
        message = (
            f"The model is a mechanism: as a rigid body it is free to {listed(freedoms)}. "
            f"Add supports with model.fix. What moves: {moving}."
        )
    else:
        message = (
            f"The model is a mechanism: {moving} can move without straining any element. "
            "Add a support or an element that stops this motion."
        )
        if any(batch.definition.region is REDUCED for batch in structure.batches):
            message += ' If it is an hourglass mode, use integration="full".'
    return MechanismError(message, free, Displaced(structure, u))


def check_loads(loads: Loads) -> None:
    """Refuse a load in a direction that no element resists and no support holds."""
    try:
        loads.refuse_unresisted()
    except MechanismError as error:  # fk.draw shows the node as it follows that load
        with contextlib.suppress(ModelError):
            example = in_numbers(loads.structure)
            F = Loads(example).total * ~example.supports.held
            error.motion = Displaced(example, np.zeros(len(example.numbering)), F / abs(F).max())
        raise


def check_supported(structure: Structure) -> None:
    """A solid takes long to factorise, so first see whether it can move as a rigid body."""
    if any(b.cell.dimension == 3 for b in structure.batches) and _rigid_freedoms(structure)[0]:
        raise Singular


def check_stable(structure: Structure) -> None:
    """Refuse a negative stiffness in exact work, as the solve in floats does."""
    if structure.problem.symbols():  # then it depends on their values
        return
    stiffnesses = [term.D.diagonal(0, -2, -1) for term in structure.stiffness_terms]
    if any(structure.arithmetic.surely_negative(each).any() for each in stiffnesses):
        sparse.Factorised(in_numbers(structure))


def _refuse_if_example_moves(structure: Structure) -> None:
    """What moves for all values of the symbols also moves for an example of them."""
    try:
        with quietly():
            loads = Loads(in_numbers(structure))
            with explained(loads.structure):
                check_loads(loads)
                sparse.Factorised(loads.structure).solve(loads)
    except MechanismError as error:
        raise error from None
    except ModelError:
        pass  # only the example is at fault


def _rigid_freedoms(structure: Structure) -> tuple[list[str], Array]:
    """The rigid-body motions that the supports allow, in words, and a mixture of them."""
    slots, absent = structure.numbering.slots, _held_though_absent(structure)
    names, both = _rigid_motions(structure, np.concatenate([slots, absent]))
    motions, at_supports = np.split(both, [len(slots)])
    if not names:
        return [], np.zeros(len(motions))
    # `stops` gets a row for each thing that resists these motions: first the supports, and then
    # the strains. QR keeps it as small as the number of motions.
    size = np.abs(motions).max(axis=1)
    T, free = sparse.transformation(structure.supports), structure.supports.free
    moved = (motions - T @ motions[free]) / np.maximum(size + abs(T) @ size[free], 1e-300)[:, None]
    stops = np.linalg.qr(np.vstack([moved, at_supports])).R
    if np.linalg.matrix_rank(stops, tol=1e-6) == len(names):  # the supports alone stop them all
        return [], np.zeros(len(motions))
    for term in sparse.in_parts(structure.stiffness_terms):
        strains = term.B @ np.where(term.dofs[..., None] < 0, 0, motions[term.dofs])[:, None]
        sizes = times(abs(term.B), gather(size, term.dofs)[:, None])
        resisted = np.broadcast_to(term.D.any(axis=-2), sizes.shape)
        strained = strains[resisted] / np.maximum(sizes[resisted], 1e-300)[:, None]
        stops = np.linalg.qr(np.vstack([stops, strained])).R
    stopped: list[int] = []
    words, mixture = [], np.zeros(len(motions))
    for i, name in enumerate(names):  # can this motion happen, perhaps with some earlier ones?
        shares = -linalg.lstsq(stops[:, stopped], stops[:, i])[0] if stopped else np.zeros(0)
        if np.linalg.norm(stops[:, stopped] @ shares + stops[:, i]) > 1e-9:
            stopped.append(i)
            continue
        motion = motions[:, stopped] @ shares + motions[:, i]
        motion[np.abs(motion) <= 1e-9 * size] = 0
        mixture += motion * (1 + i) ** 0.5
        helpers = [names[j] for j, share in zip(stopped, shares, strict=True) if abs(share) > 1e-9]
        words.append(_words(structure, name, helpers, motion))
    return words, mixture


def _words(structure: Structure, name: str, helpers: list[str], motion: Array) -> str:
    axes = [each[1].upper() for each in (*helpers, name) if each[0] == name[0]]
    axis = axes[0] if len(axes) == 1 else f"a line that slopes in {listed(axes)}"
    if name in TRANSLATIONS:
        return f"move along {axis}"
    moved = Displaced(structure, motion)
    used = [batch.nodes.ravel() for batch in structure.batches]
    nodes = np.unique(np.concatenate([*used, *(body.nodes for body in structure.bodies)]))
    still = nodes[~np.any([moved.at_nodes(nodes, each) for each in TRANSLATIONS], axis=0)]
    pivot = f" at node {structure.numbering.labels[still[0]]!r}" if len(still) == 1 else ""
    return f"turn about {axis}{pivot}"


def _held_though_absent(structure: Structure) -> Array:
    """A pin under a vertical bar has no unknown along X, but it still holds the body."""
    numbering = structure.numbering
    slots = np.flatnonzero(structure.supports.held & (numbering.dof < 0))
    return slots[[numbering.unknown(slot).name in TRANSLATIONS for slot in slots.tolist()]]


def _rigid_motions(structure: Structure, slots: Array) -> tuple[list[str], Array]:
    """The translations and the rotations of the whole model that differ, one a column."""
    numbering = structure.numbering
    points = structure.points - structure.points[0]
    reach = np.abs(points).max() or 1
    motions = np.zeros((numbering.size, 7))
    for name in numbering.names:
        motions[numbering.slot(np.arange(len(points)), name)] = rigid(name, points)
    for batch, own in numbering.slots_of.items():
        if batch.definition.element.hinges:
            motions[own] = rigid_in_elements(batch, points)
    motions = motions[slots, :6] / [1, 1, 1, reach, reach, reach]
    kept: list[int] = []
    for i in range(6):
        if np.linalg.matrix_rank(motions[:, [*kept, i]], rtol=1e-10) > len(kept):
            kept.append(i)
    return [(TRANSLATIONS + ROTATIONS)[i] for i in kept], motions[:, kept]
