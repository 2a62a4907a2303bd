"""Convection: δw = -δT h (T - ambient) on a surface, which adds to both K and F."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from femkit.arithmetic.arrays import ALL, Array
from femkit.assembly.batch import Batch
from femkit.assembly.equations import Term
from femkit.assembly.numbering import Numbering
from femkit.assembly.places import Found, find_edges, find_elements, find_ends, find_faces
from femkit.assembly.profile import Profile
from femkit.cells.quadrature import WHOLE
from femkit.errors import ModelError
from femkit.problem.actions import Convection
from femkit.problem.problem import Problem, as_array


class Film(NamedTuple):
    """A cooled surface of each of some elements."""

    batch: Batch
    rows: Array
    term: Term
    loads: Array
    profiles: dict[str, Profile]  # h, ambient and, along a rod, its perimeter


def films(problem: Problem, batches: list[Batch], numbering: Numbering) -> Iterator[Film]:
    for action in problem.of_kind(Convection):
        where, arithmetic = as_array(action.where), batches[0].arithmetic
        profiles = {
            name: Profile(arithmetic, [(value, len(where))], f"{name} of the convection")
            for name, value in action.values.items()
        }
        if action.through == "faces":
            found = find_faces(batches, where, "T", outer=True)
        elif action.through == "edges":
            found = find_edges(batches, where, "T", outer=True)
        elif action.through == "nodes":
            found = find_ends(batches, where)
        else:
            found = find_elements(batches, where)
        for each in found:
            own = {name: profile.part(each.places) for name, profile in profiles.items()}
            yield _film(each, own, numbering)


def _film(found: Found, profiles: dict[str, Profile], numbering: Numbering) -> Film:
    batch, rows, _, region = found
    definition, name = batch.definition, batch.name(rows[0])
    if "T" not in definition.N or (region is WHOLE and batch.cell.dimension != 1):
        raise ModelError(f"{name} is no Conduction rod, so it has no perimeter to cool.")
    N = definition.N["T"]
    surface = sp.ImmutableMatrix([1 if region is WHOLE else definition.volume or 1])
    sample = batch.rule(rows, (N, surface, N), list(profiles.values()), region)
    values = {key: profile.at(sample, ALL) for key, profile in profiles.items()}
    h = values["h"] * values.get("perimeter", 1)
    for row, value in batch.arithmetic.extremes(h):
        if sp.sympify(value).is_negative:
            name = batch.name(rows[row])
            raise ModelError(f"h and the perimeter cannot be negative, as on {name}.")
    B, D = sample.evaluate(N), h * sample.scalar(surface[0]) * sample.weights
    loads = batch.arithmetic.total(B[:, :, 0] * (D * values["ambient"])[..., None])
    term = Term(B, D[..., None, None], numbering.dofs_of[batch][rows])
    return Film(batch, rows, term, loads, profiles)
