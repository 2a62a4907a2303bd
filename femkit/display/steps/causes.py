"""The equivalent loads of one cell, cause by cause: its faces, its volume, its weight, its heat."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array, rows_of
from femkit.assembly.applied import Applied
from femkit.cells.quadrature import Facet
from femkit.display.steps.calculation import Calculation, Share
from femkit.display.steps.cells import across, facet_words
from femkit.notation.formulas import value
from femkit.notation.page import EQUALS, Math, Words, joined, listing, math

THERMAL = math(r"\int \mathbf{B}^{\mathsf{T}} \mathbf{D}\, \boldsymbol{\varepsilon}_0", "∫ BᵀD ε₀")
_SPREAD = math(r"\int \mathbf{N}\,", "∫ N ")


class Cause(NamedTuple):
    words: Words
    integral: Math
    F: Array


def causes(work: Calculation, share: Share) -> list[Cause]:
    """They add up to the element's F."""
    batch, groups = share.batch, defaultdict(list)
    for load in work.applied.applied:
        facet = load.region.number if isinstance(load.region, Facet) else None
        for entry in np.flatnonzero(load.rows == share.row[0]) if load.batch is batch else ():
            groups[load.per, facet].append((load, int(entry)))
    found = [_cause(work, share, *key, loads) for key, loads in groups.items()]
    spread = work.applied.on_elements(batch, share.row, thermal=False)[0]
    if any(batch.definition.local_load):
        own = spread - sum(each.F for each in found)
        found.append(Cause(["The load in its own virtual work"], _SPREAD + math("f"), own))
    if batch in work.applied.thermal:
        F = work.applied.thermal[batch][share.row[0]]
        found.append(Cause(["Its thermal strain"], THERMAL, F))
    return [each for each in found if each.F.astype(bool).any()]


def _cause(
    work: Calculation, share: Share, per: str, facet: int | None, loads: list[tuple[Applied, int]]
) -> Cause:
    batch, definition = share.batch, share.batch.definition
    F = np.sum([load.nodal()[entry] for load, entry in loads], axis=0)
    given = listing([_intensity(work, load, entry) for load, entry in loads])
    step = math(("ds", "dA", "dV")[batch.cell.dimension - 1 - (facet is not None)])
    if per != "area":
        step = across(batch, definition.volume or sp.S.One) + step
    if per == "mass":
        return Cause(["Gravity, with ", *given, ","], _SPREAD + math(r"\rho g\,", "ρ g ") + step, F)
    words: Words = ["The load ", *given]
    if facet is None:
        words += [" on its area" if per == "area" else " in its volume"]
    else:
        normal = any(load.field == "normal" for load, _ in loads)
        words += [" on its ", *facet_words(work, share, facet, normal), ","]
    return Cause(words, _SPREAD + math(r"f\,", "f ") + step, F)


def _intensity(work: Calculation, load: Applied, entry: int) -> Math:
    """Such as f_x = q. Along the outward normal it is f_n, and heat is a plain f."""
    letter = "g" if load.per == "mass" else "f"
    axis = {"normal": "n", "T": ""}.get(load.field, load.field[-1])
    name, profile = math(f"{letter}_{axis}" if axis else letter), load.profile
    if profile.formula is not None:
        return name + EQUALS + value(profile.form)
    ends = (work.shown(rows_of(end, np.array([entry])), 0)[0, 0] for end in profile.ends)
    return name + EQUALS + joined(map(value, ends), math(r"\text{ to }", " to "))
