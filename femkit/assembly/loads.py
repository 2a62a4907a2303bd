"""The loads of a problem, sorted by batch, and the load vector that they make."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from femkit.arithmetic.arithmetic import Arithmetic, Array
from femkit.assembly.applied import Applied
from femkit.assembly.batch import Batch
from femkit.assembly.places import find_edges, find_elements
from femkit.assembly.profile import Profile, column, form
from femkit.errors import ModelError
from femkit.problem.actions import EdgeLoad, ElementLoad, Gravity
from femkit.problem.problem import Problem, as_array


def applied_loads(
    problem: Problem, batches: list[Batch], arithmetic: Arithmetic
) -> Iterator[Applied]:
    for (field, per, local, *_), loads in _alike(problem.of_kind(ElementLoad)).items():
        counts = [len(load.elements) for load in loads]
        numbers = _joined([load.elements for load in loads])
        values = [(load.values[field], count) for load, count in zip(loads, counts, strict=True)]
        profile = Profile(arithmetic, values, f"The load on {field}")
        spans = [
            column(arithmetic, list(zip(end, counts, strict=True)))
            for end in zip(*(load.span for load in loads), strict=True)
        ]
        for batch, rows, places in find_elements(batches, numbers):
            _check_kind(batch, rows[0], per)
            where = _fractions(
                batch, rows, [span[places] if len(span) > 1 else span for span in spans]
            )
            yield Applied(batch, rows, field, profile.part(places), per, local, where)
    for load in problem.of_kind(EdgeLoad):
        for field, value in load.values.items():
            profile = Profile(arithmetic, [(value, len(load.edges))], "An edge load")
            owner = "T" if field == "T" else "ux"
            for batch, rows, places, side in find_edges(
                batches, load.edges, owner, field == "normal"
            ):
                yield Applied(batch, rows, field, profile.part(places), "surface", where=side)
    for gravity in problem.of_kind(Gravity):
        heavy = [batch for batch in batches if batch.definition.inertia]
        if not heavy:
            raise ModelError("Gravity has nothing to pull on. Give the elements a density rho.")
        for field, value in gravity.values.items():
            profile = Profile(arithmetic, [(value, 1)], "Gravity")
            yield from (Applied(b, np.arange(len(b)), field, profile, "mass") for b in heavy)


def _joined(numbers: list[Any]) -> Array:
    if all(len(each) == 1 for each in numbers):
        return np.array([each[0] for each in numbers])
    return (
        as_array(numbers[0]) if len(numbers) == 1 else np.concatenate(list(map(as_array, numbers)))
    )


def _alike(loads: list[ElementLoad]) -> dict[Any, list[ElementLoad]]:
    groups: dict[Any, list[ElementLoad]] = {}
    for load in loads:
        for field, value in load.values.items():
            key = field, load.per, load.local, len(load.span), form(value)
            groups.setdefault(key, []).append(load)
    return groups


def _check_kind(batch: Batch, row: int, per: str) -> None:
    kind = batch.definition.kind
    if kind == "point" or kind == "plane" and per != "volume":
        instead = "model.load at its nodes" if kind == "point" else "edge_load or body_load"
        raise ModelError(f"{batch.name(row)} has no length to load. Use {instead}.")


def _fractions(batch: Batch, rows: Array, spans: list[Array]) -> tuple[Array, Array] | None:
    if not spans:
        return None
    fractions = [batch.geometry.fractions(rows, span, "The position of a load") for span in spans]
    if len(spans) == 2:
        size = fractions[1] - fractions[0]
        forward = batch.arithmetic.can_be_positive(
            size * batch.geometry.length[rows]
        ) & size.astype(bool)
        for row in rows[~forward[:, 0]][:1]:
            raise ModelError(f"over=(start, end) on {batch.name(row)} needs start < end.")
    return fractions[0], fractions[-1]
