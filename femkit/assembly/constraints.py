"""The relations between unknowns that rollers, constraints and inextensible members amount to."""

import itertools
from collections.abc import Iterator

import numpy as np

from femkit.arithmetic import Arithmetic
from femkit.arithmetic.arrays import ALL
from femkit.assembly.batch import Batch
from femkit.assembly.heating import heated
from femkit.assembly.relations import Constraint, Origin
from femkit.cells.straight import LENGTH
from femkit.errors import ModelError, listed
from femkit.problem.actions import Relation, Roller
from femkit.problem.problem import Problem


def of_rollers(problem: Problem, arithmetic: Arithmetic) -> Iterator[Constraint]:
    zero = arithmetic.zeros(1)[0]
    for roller in problem.of_kind(Roller):
        components = arithmetic.array(list(roller.values.values()))
        small = arithmetic.negligible(components[:, None], components).any(axis=1)
        direction = dict(zip(roller.values, np.where(small, zero, components), strict=True))
        if small.all():
            raise ModelError("The direction of a roller cannot be zero.")
        lead = next(name for name in direction if direction[name])
        for node, name in itertools.product(roller.nodes, sorted(direction.keys() - {lead})):
            factors = {(node, name): direction[lead], (node, lead): -direction[name]}
            origin = Origin("roller", f"the roller at node {problem.nodes.labels[node]!r}")
            yield Constraint({key: each for key, each in factors.items() if each}, zero, origin)


def of_relations(problem: Problem, arithmetic: Arithmetic) -> Iterator[Constraint]:
    """Those that the user wrote out."""
    for relation in problem.of_kind(Relation):
        numbers = arithmetic.array(list(relation.values.values()))
        factors = dict(zip(relation.values, numbers, strict=True))
        value = factors.pop(None)  # type: ignore[call-overload]
        unknowns = [f"{name} of node {problem.nodes.labels[node]!r}" for node, name in factors]
        origin = Origin("constraint", f"the constraint on {listed(unknowns, 4)}")
        yield Constraint({key: each for key, each in factors.items() if each}, value, origin)


def of_members(problem: Problem, batches: list[Batch]) -> Iterator[Constraint]:
    """The ends of an inextensible member move apart only by what heating adds: h B a = ∫ ε₀ dx."""
    for batch in (batch for batch in batches if batch.definition.inextensible):
        definition, stretches = batch.definition, batch.arithmetic.zeros(len(batch))
        for heating in heated(problem, [batch]):
            np.add.at(stretches, heating.rows, heating.stretch())
        cosines = batch.centre(ALL).evaluate(LENGTH * definition.B[definition.held_strain, :])
        for row, nodes in enumerate(batch.nodes):
            factors = zip(definition.columns, cosines[row, 0, 0], strict=True)
            terms = {(nodes[column.node], column.name): c for column, c in factors if c}
            origin = Origin("member", f"the inextensible {batch.name(row)}", batch.numbers[row])
            yield Constraint(terms, stretches[row], origin)
