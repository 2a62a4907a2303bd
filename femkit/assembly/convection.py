"""Convection: δw = -δT h (T - ambient) on a surface, which adds to both K and F."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from femkit.arithmetic.arithmetic import Arithmetic, Array, Term
from femkit.assembly.batch import ALL, Batch
from femkit.assembly.places import find_edges, find_elements, find_ends
from femkit.assembly.profile import Profile
from femkit.errors import ModelError
from femkit.problem.actions import Convection
from femkit.problem.problem import Problem, as_array


@dataclass(eq=False)
class Film:
    batch: Batch
    rows: Array
    term: Term
    loads: Array


def films(problem: Problem, batches: list[Batch], arithmetic: Arithmetic) -> Iterator[Film]:
    for action in problem.of_kind(Convection):
        where = as_array(action.where)
        profiles = {
            name: Profile(arithmetic, [(value, len(where))], f"{name} of the convection")
            for name, value in action.values.items()
        }
        found: Any
        if action.through == "edges":
            found = find_edges(batches, where, "T", outer=True)
        elif action.through == "nodes":
            found = find_ends(batches, where)
        else:
            found = ((*each, None) for each in find_elements(batches, where))
        for batch, rows, places, place in found:
            yield _film(batch, rows, place, {name: p.part(places) for name, p in profiles.items()})


def _film(batch: Batch, rows: Array, place: Any, profiles: dict[str, Profile]) -> Film:
    definition = batch.definition
    if "T" not in definition.N or place is None and definition.kind != "line":
        raise ModelError(
            f"{batch.name(rows[0])} is no Conduction rod, so it has no perimeter to cool."
        )
    N = definition.N["T"]
    surface = sp.ImmutableMatrix([1 if place is None else definition.section])
    if isinstance(place, int):
        sample = batch.geometry.at(rows, batch.arithmetic.array([[place]]))
        sample.weights = batch.arithmetic.array([[1]])
    else:
        sample = batch.rule(rows, (N, surface, N), list(profiles.values()), place)
    values = {name: profile.at(sample, ALL) for name, profile in profiles.items()}
    conductance = (
        values["h"] * values.get("perimeter", 1) * sample.scalar(surface[0]) * sample.weights
    )
    for row, value in batch.arithmetic.extremes(values["h"] * values.get("perimeter", 1)):
        if sp.sympify(value).is_negative:
            raise ModelError(
                f"h and the perimeter cannot be negative, as on {batch.name(rows[row])}."
            )
    B = sample.evaluate(N)
    loads = batch.arithmetic.total(B[:, :, 0] * (conductance * values["ambient"])[..., None])
    return Film(
        batch, rows, Term(B, np.asarray(conductance)[..., None, None], batch.dofs[rows]), loads
    )
