"""Rigid bodies. Each node follows a leading one: u = u₀ + θ₀ × r, and θ = θ₀."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from femkit.arithmetic import Arithmetic
from femkit.arithmetic.arrays import Array
from femkit.assembly.batch import Batch
from femkit.assembly.relations import Constraint, Origin
from femkit.errors import ModelError, listed
from femkit.names import ROTATIONS, TRANSLATIONS, UNKNOWNS
from femkit.problem import actions
from femkit.problem.problem import Problem
from femkit.symbolic.values import is_zero

MOTIONS = TRANSLATIONS + ROTATIONS


class Body(NamedTuple):
    nodes: Array  # the first one leads
    arms: Array  # from the first node to each, with three components
    origin: Origin


class Uses(NamedTuple):
    """Each has a row for every node of the model, and a column for each of `UNKNOWNS`."""

    joined: Array  # to an element that is stiff in it, or to a constraint
    held: Array
    loaded: Array  # or moved by its support


def bodies_of(problem: Problem, points: Array, arithmetic: Arithmetic) -> list[Body]:
    """Two that share a node share its rotation too, and so are one."""
    groups: list[set[int]] = []
    for rigid in problem.of_kind(actions.Rigid):
        nodes = set(rigid.nodes.tolist())
        nodes = nodes.union(*(group for group in groups if group & nodes))
        groups = [*(group for group in groups if not group & nodes), nodes]
    held = {node for hold in problem.of_kind(actions.Hold) if groups for node in hold.nodes}
    bodies = []
    for group in groups:
        labels = [repr(problem.nodes.labels[node]) for node in sorted(group)]
        origin = Origin("rigid body", f"the rigid body of nodes {listed(labels, 5)}")
        # As by hand, a body that is pinned is described by its turn about the pin.
        order = np.array(sorted(group, key=lambda node: (node not in held, node)))
        places, arms = points[order], arithmetic.zeros((len(order), 3))
        offsets = places - places[0]
        arms[:, : points.shape[1]] = np.where(
            arithmetic.negligible(offsets * 256, places), 0 * offsets, offsets
        )
        bodies.append(Body(order, arms, origin))
    return bodies


def of_bodies(bodies: list[Body], uses: Uses, arithmetic: Arithmetic) -> Iterator[Constraint]:
    zero, one = arithmetic.array([0, 1])
    for body in bodies:
        lead, motions = body.nodes[0], _motions(body, uses)
        for node, arm in zip(body.nodes[1:], body.arms[1:], strict=True):
            for name in motions:
                terms = {(node, name): one, (lead, name): -one}
                terms |= {(lead, turn): -lever for turn, lever in _levers(name, arm).items()}
                yield Constraint(terms, zero, body.origin, gives=(node, name))
        if axis := _idle_spin(body, motions, uses, arithmetic):
            yield Constraint({(lead, turn): c for turn, c in axis.items()}, zero, body.origin)


def of_rings(bodies: list[Body], arithmetic: Arithmetic) -> Iterator[Constraint]:
    """In a body of revolution, a rigid part can only slide along the axis."""
    zero, one = arithmetic.array([0, 1])
    for body in bodies:
        for node in body.nodes:
            yield Constraint({(node, "ux"): one}, zero, body.origin, gives=(node, "ux"))
        for node in body.nodes[1:]:
            terms = {(node, "uy"): one, (body.nodes[0], "uy"): -one}
            yield Constraint(terms, zero, body.origin, gives=(node, "uy"))


def _levers(name: str, arm: Array) -> dict[str, Array]:
    """How far a unit of each rotation moves the end of an arm along one unknown: θ × r."""
    if name not in TRANSLATIONS:
        return {}
    i = TRANSLATIONS.index(name)
    j, k = (i + 1) % 3, (i + 2) % 3
    levers = {ROTATIONS[j]: arm[k], ROTATIONS[k]: -arm[j]}
    return {turn: lever for turn, lever in levers.items() if lever}


def _motions(body: Body, uses: Uses) -> list[str]:
    """Those that concern the model. A level body on upright springs gets no ux, as a beam has none.

    A rotation and the translations that it causes come together or not at all.
    """
    families = {name: {name} for name in MOTIONS}
    reach = body.arms.astype(bool).any(axis=0).astype(int)
    for name in TRANSLATIONS:
        family = families[name].union(*(families[turn] for turn in _levers(name, reach)))
        families |= dict.fromkeys(family, family)
    joined, held, loaded = (_names(table, body) for table in uses)
    wanted = [n for n, own in families.items() if own & joined or (own & held and own & loaded)]
    if not (joined | held) & set(MOTIONS):
        raise ModelError(
            f"Nothing is joined to {body.origin.name}. Let it share a node with an element that "
            "carries force, or with a support."
        )
    return wanted


def _idle_spin(
    body: Body, motions: list[str], uses: Uses, arithmetic: Arithmetic
) -> dict[str, Array]:
    """The axis of a straight body whose spin moves no node and meets nothing, and so is held."""
    far = body.arms[arithmetic.pivot(np.array([arm @ arm for arm in body.arms]))]
    axis = {turn: c for turn, c in zip(ROTATIONS, far, strict=True) if c}
    if not axis.keys() <= set(motions) or any(axis.keys() & _names(t, body) for t in uses):
        return {}
    aside = np.cross(body.arms, far)
    return axis if arithmetic.negligible(aside, far @ far).all() else {}


def _names(table: Array, body: Body) -> set[str]:
    return {UNKNOWNS[i] for i in np.flatnonzero(table[body.nodes].any(axis=0))}


def uses_of(problem: Problem, stiffened: dict[Batch, Array], others: list[Constraint]) -> Uses:
    joined, held, loaded = np.zeros((3, len(problem.nodes.labels), len(UNKNOWNS)), dtype=bool)
    spread = any(isinstance(a, actions.ElementLoad | actions.Gravity) for a in problem.actions)
    for batch, stiff in stiffened.items():
        for i, (node, name, private) in enumerate(batch.definition.columns):
            if not private:
                joined[batch.nodes[stiff[:, i], node], UNKNOWNS.index(name)] = True
                loaded[batch.nodes[:, node], UNKNOWNS.index(name)] |= spread
    for other in others:
        for node, name in other.terms:
            joined[node, UNKNOWNS.index(name)] = True
    for load in problem.of_kind(actions.NodalLoad):
        for name in load.values:
            loaded[load.nodes, UNKNOWNS.index(name)] = True
    for hold in problem.of_kind(actions.Hold):
        for name, value in (hold.values or dict.fromkeys(UNKNOWNS, 0)).items():
            held[hold.nodes, UNKNOWNS.index(name)] = True
            loaded[hold.nodes, UNKNOWNS.index(name)] |= not is_zero(value)
    return Uses(joined, held, loaded)
