"""Saying, in the words of mechanics, why a model has no solution."""

import numpy as np
from scipy import linalg

from femkit.arithmetic.arithmetic import Array, Reduction
from femkit.assembly.system import System
from femkit.elements.definition import local_axes
from femkit.errors import MechanismError, ModelError, listed
from femkit.names import ROTATIONS, TRANSLATIONS, UNKNOWNS
from femkit.results.motion import Motion
from femkit.solvers import sparse


def explain(system: System, motion: Array | None) -> ModelError:
    """`system` is in floats. `motion` holds its free unknowns, if the solver found one."""
    T = sparse.transformation(system.reduction)
    freedoms, rigid = _rigid_freedoms(system)
    if motion is None and not freedoms:
        return ModelError(
            "The equations cannot be solved in floats: the model is a mechanism, or so nearly one "
            "that rounding decides. Check its supports and hinges, use fewer elements along a "
            "member or stiffnesses that are closer together, or solve with exact=True."
        )
    u = rigid if motion is None else T @ motion
    free = [system.numbering.label(slot) for slot in system.numbering.slots[u != 0]]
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
    return MechanismError(message, free, Motion(system, u))


def _rigid_freedoms(system: System) -> tuple[list[str], Array]:
    """The rigid-body motions that the supports allow, in words, and a mixture of them."""
    slots, absent = system.numbering.slots, _held_though_absent(system)
    names, both = _rigid_motions(system, np.concatenate([slots, absent]))
    motions, at_supports = np.split(both, [len(slots)])
    reduction, every = system.reduction, np.arange(len(motions))
    if not names:
        return [], np.zeros(len(motions))
    B, D, _ = sparse.operators(
        system.terms, Reduction(every, every, every, every * 0 + 1.0, every * 0.0)
    )
    B, size = B[np.flatnonzero(D.diagonal())], np.abs(motions).max(axis=1)
    strained = B @ motions / np.maximum(abs(B) @ size, 1e-300)[:, None]
    T, free = sparse.transformation(reduction), reduction.free
    moved = (motions - T @ motions[free]) / np.maximum(size + abs(T) @ size[free], 1e-300)[:, None]
    resisted = linalg.qr(np.vstack([strained, moved, at_supports]), mode="economic")[1]
    stopped: list[int] = []
    words, mixture = [], np.zeros(len(motions))
    for i, name in enumerate(names):  # can this motion happen, perhaps with some earlier ones?
        shares = -linalg.lstsq(resisted[:, stopped], resisted[:, i])[0] if stopped else np.zeros(0)
        if np.linalg.norm(resisted[:, stopped] @ shares + resisted[:, i]) > 1e-9:
            stopped.append(i)
            continue
        motion = motions[:, stopped] @ shares + motions[:, i]
        motion[np.abs(motion) <= 1e-9 * size] = 0
        mixture += motion * (1 + i) ** 0.5
        helpers = [names[j] for j, share in zip(stopped, shares, strict=True) if abs(share) > 1e-9]
        words.append(_words(system, name, helpers, motion))
    return words, mixture


def _words(system: System, name: str, helpers: list[str], motion: Array) -> str:
    axes = [each[1].upper() for each in (*helpers, name) if each[0] == name[0]]
    axis = axes[0] if len(axes) == 1 else f"a line that slopes in {listed(axes)}"
    if name in TRANSLATIONS:
        return f"move along {axis}"
    moved = Motion(system, motion)
    nodes = np.unique(np.concatenate([batch.nodes.ravel() for batch in system.batches]))
    still = nodes[~np.any([moved._nodal(nodes, each)[0] for each in TRANSLATIONS], axis=0)]
    return f"turn about {axis}" + (
        f" at node {system.numbering.labels[still[0]]!r}" if len(still) == 1 else ""
    )


def _held_though_absent(system: System) -> Array:
    """A pin under a vertical bar has no unknown along X, but it still holds the body."""
    numbering = system.numbering
    slots = np.flatnonzero((system.supports.held & (numbering.dof < 0))[: numbering.shared])
    return slots[np.isin(numbering.names, TRANSLATIONS)[slots % len(numbering.names)]]


def _rigid_motions(system: System, slots: Array) -> tuple[list[str], Array]:
    """The translations and the rotations of the whole model that differ, one a column."""
    numbering = system.numbering
    points = np.pad(system.points - system.points[0], ((0, 0), (0, 3 - system.points.shape[1])))
    kept: list[Array] = []
    names, reach = [], np.abs(points).max() or 1
    for name in TRANSLATIONS + ROTATIONS:
        axis, table = np.eye(3)[UNKNOWNS.index(name) % 3], np.zeros((len(points), len(UNKNOWNS)))
        table[:, :3] = axis if name in TRANSLATIONS else np.cross(axis / reach, points)
        table[:, 3:6] = axis / reach * (name in ROTATIONS)
        motion = np.zeros(numbering.size)
        motion[: numbering.shared] = table[
            :, [UNKNOWNS.index(each) for each in numbering.names]
        ].ravel()
        for batch in system.batches:
            for column, (_, own, private) in enumerate(batch.definition.columns):
                if private:
                    cosines = local_axes(batch.definition.dimension)[ROTATIONS.index(own), :]
                    sample = batch.geometry.centre(slice(None))
                    motion[batch.slots[:, column]] = (
                        sample.evaluate(cosines)[:, 0, 0] @ table[0, 3:6]
                    )
        if np.linalg.matrix_rank(np.column_stack([*kept, motion[slots]]), rtol=1e-10) > len(kept):
            names.append(name)
            kept.append(motion[slots])
    return names, np.column_stack(kept) if kept else np.zeros((len(slots), 0))
