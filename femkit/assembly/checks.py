"""Faults that show only once the elements are in a model."""

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import ALL, Array
from femkit.arithmetic.quotient import too_large
from femkit.arithmetic.textbook import tidy
from femkit.assembly.batch import Batch, Sample
from femkit.assembly.grouping import Group
from femkit.assembly.numbering import Numbering
from femkit.assembly.supports import Supports
from femkit.cells.quadrature import WHOLE
from femkit.elements.arguments import broken_rule
from femkit.errors import ModelError, listed, warn
from femkit.limits import limits
from femkit.names import COORDINATES
from femkit.problem.actions import Rigid
from femkit.problem.problem import Problem
from femkit.symbolic.values import poles, symbols_in

_STEP = sp.Rational(2, 10**6)  # from a node towards the centre, as a taper may end in a point


def before_work(problem: Problem, groups: list[Group], exact: bool) -> None:
    if not groups:
        raise ModelError("The model has no elements. Add one with model.add(fk.Bar(...)).")
    labels = problem.nodes.labels
    counts = np.zeros(len(labels), dtype=np.int8)  # of the unknowns at each node
    names = {c.name for g in groups if g.definition.strains for c in g.definition.columns}
    for group in groups:
        definition, nodes = group.definition, group.nodes
        name = f"{definition.name} {tuple(labels[node] for node in nodes[0])}"
        if complaint := definition.ask("misfit", model_unknowns=names):
            raise ModelError(f"{name} {complaint}")
        if definition.doubt:
            warn(definition.doubt)
        if exact:
            _warn_of_fields_in_properties(group, name)
        used = np.zeros(len(labels), dtype=np.int8)
        used[nodes] = max(1, sum(column.node == 0 for column in definition.columns))
        counts = np.maximum(counts, used)
    for rigid in problem.of_kind(Rigid):
        counts[rigid.nodes] = counts[rigid.nodes].clip(min=1)
    _size(int(counts.sum(dtype=int)), exact)
    if not counts.all():
        loose = [repr(labels[node]) for node in np.flatnonzero(counts == 0)]
        nodes_word = "node" if len(loose) == 1 else "nodes"
        warn(f"No element uses {nodes_word} {listed(loose)}, which is left out.")


def _warn_of_fields_in_properties(group: Group, name: str) -> None:
    """With k=2*(1 + T/100), a user means the temperature, but T is a symbol like any other."""
    unknowns = {column.name for column in group.definition.columns}
    for prop, values in group.properties.items():
        held = {symbol.name for value, _ in values for symbol in symbols_in(value)}
        if field := min(held & unknowns, default=None):
            warn(
                f"{prop} of {name} holds a symbol {field}, which is taken as a constant, and not "
                f"as the field {field}. For a {prop} that changes with the solution, write an "
                f"element whose method law asks for {field}. Otherwise, rename the symbol."
            )


def _size(unknowns: int, exact: bool) -> None:
    if exact and unknowns > limits.exact_unknowns:
        raise too_large(f"it has about {unknowns:,} unknowns", "exact_unknowns")
    if not exact and unknowns > limits.unknowns:
        raise ModelError(
            f"This model has about {unknowns:,} unknowns, and the limit is {limits.unknowns:,}. "
            "Use a coarser mesh or, if this machine has the memory, raise fk.limits.unknowns."
        )


def elements(batch: Batch) -> None:
    definition, mapping = batch.definition, batch.mapping
    if advice := type(definition.element).along_X:
        mapping.refuse(mapping.sloping, f"is not parallel to X. {advice}")
    if batch.cell.dimension == 0 and len(batch.cell.nodes) == 2:
        mapping.refuse(batch.nodes[:, 0] == batch.nodes[:, 1], "joins a node to itself.")
    for name, symbol in definition.symbols.items():
        if symbol in batch.varying:
            _varying_property(batch, name)
    if definition.volume is not None and definition.volume.has(*COORDINATES):
        negative = batch.arithmetic.surely_negative(_at_nodes(batch, definition.volume))
        mapping.refuse(negative, "has a negative volume: a radius cannot be below zero.")
    if definition.poles:
        _poles(batch)
    misshapen = getattr(type(definition.element), "misshapen", None)
    if misshapen and not batch.arithmetic.exact:
        plan = batch.points[:, :2]
        if worst := misshapen(plan[batch.nodes], np.ptp(plan, axis=0)):
            warn(f"{batch.name(worst[0])} {worst[1]}")


def _at_nodes(batch: Batch, formula: sp.Expr) -> Array:
    """With 0 for what is only rounding, such as a radius of cos 270°."""
    values = batch.at_nodes(ALL).scalar(formula)
    tiny = batch.arithmetic.negligible(values, batch.centre(ALL).scalar(formula))
    return np.where(tiny, 0 * values, values)


def _varying_property(batch: Batch, name: str) -> None:
    """It must keep to its range. Numbers are checked at many points."""
    definition, arithmetic = batch.definition, batch.arithmetic
    symbol, member = definition.symbols[name], batch.cell.dimension == 1
    profile = batch.varying[symbol]
    if definition.reader.differentiates(name):
        raise ModelError(
            f"{profile.what} must be constant, because the virtual work takes its derivative. "
            "To let it vary, give that derivative as a property of its own."
        )
    if definition.B.has(symbol):
        raise ModelError(
            f"{profile.what} must be constant, because the shape functions or the strains "
            "depend on it. Use several elements, each with a constant section."
        )
    inside = Sample(batch, batch.mapping.rule(ALL, 5 if member else 2, WHOLE, profile.jumps, False))
    nodes, centre = arithmetic.array(batch.cell.nodes), arithmetic.array(batch.cell.centre)
    near_nodes = batch.at(ALL, *(nodes + (centre - nodes) * arithmetic.array(_STEP)).T[:, None])
    for sample in (inside, near_nodes, batch.centre(ALL)):
        for row, value in arithmetic.extremes(sample.scalar(symbol)):
            if rule := broken_rule(type(definition.element), name, value):
                what = f"{name} of {batch.name(row)}"
                raise ModelError(f"{what} must be {rule}, but reaches {value}.")


def _poles(batch: Batch) -> None:
    """A ring may touch its axis, where its nodes are held. No other pole may be in an element."""
    B, D, arithmetic = batch.definition.local_B, batch.definition.D, batch.arithmetic
    found = poles(tidy(B.T * D * B)) if batch.cell.dimension == 1 else batch.definition.poles
    for pole in found:
        values = _at_nodes(batch, pole.base)
        below, above = (arithmetic.surely_negative(v).any(axis=1) for v in (values, -values))
        touches = ~values.astype(bool).all(axis=1) & (not pole.has(*COORDINATES))
        batch.mapping.refuse(
            below & above | touches,
            "has an infinite stiffness: its virtual work divides by something that is zero in it. "
            "fk.x starts at 0 in every element, and fk.X is the position in the structure.",
        )


def joints(stiffened: dict[Batch, Array], numbering: Numbering, supports: Supports) -> None:
    """A beam has no axial stiffness, so a sloping member that needs it would give wrong answers."""
    beams = [b for b in stiffened if type(b.definition.element).along_X and b.definition.only_bends]
    if not beams or "ux" not in numbering.names:
        return
    pulled, anchored = np.zeros(numbering.size, dtype=bool), supports.held.copy()
    for relation in supports.relations:
        names = {numbering.unknown(slot).name for slot in relation.terms}
        swings = relation.origin.kind == "rigid body" and len(names) > 1
        if swings or not supports.is_link(relation):  # or a roller
            pulled[list(relation.terms)] = True
    for batch, stiff in stiffened.items():
        pulled[numbering.slots_of[batch][stiff & batch.mapping.sloping]] = True
        anchored[numbering.slots_of[batch][stiff & ~batch.mapping.sloping]] = True
    for batch in beams:
        batch.mapping.refuse(
            (pulled & ~anchored)[numbering.slot(batch.nodes, "ux")],
            "would have to carry an axial force from what it is joined to, but a "
            f"{batch.definition.name} only bends. Use fk.Frame.",
        )
