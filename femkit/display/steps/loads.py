"""Adding up F: the equivalent nodal loads of each element, and the loads at the nodes."""

import numpy as np

from femkit.display.steps.calculation import Calculation, Share
from femkit.notation.formulas import total
from femkit.notation.matrices import Matrix, aligned, matrix, named
from femkit.notation.page import EQUALS, NOTHING, Math, Page, bold, joined, math

_THERMAL = r"\int \mathbf{B}^{\mathsf{T}} \mathbf{D}\, \boldsymbol{\varepsilon}_0"


def loads(page: Page, work: Calculation) -> None:
    structure, name = work.structure, bold("F")
    loaded = {share: F for share in work.shares if (F := work.shown(share.F)).any()}
    nodal, added = work.shown(work.applied.nodal, 0), matrix(work.loads(work.F), work.unknowns)
    if not loaded:
        page.say("The loads act at the nodes." if nodal.any() else "There are no loads.")
        page.show(*named(name, added))
    else:
        page.say("Equivalent nodal loads do the same virtual work as ", *_causes(work), ".")
        page.show(*(part for s, F in loaded.items() for part in _equivalent(work, s, F)))
        page.say("They are added up", ", with the loads at the nodes" if nodal.any() else "", ":")
        terms = [_terms_at(slot, nodal, loaded) for slot in work.slots]
        cells = [[joined(each, NOTHING)] for each in terms]
        if max(map(len, terms)) == 1:
            page.show(*named(name, Matrix(cells, rows=work.unknowns)))
        else:
            left, right = aligned(Matrix(cells), added)
            page.show([name + EQUALS + left, EQUALS + right])
    direct = work.loads(work.applied.total).astype(bool) & (structure.numbering.dof < 0)
    if direct.any():
        unknowns = joined(work.unknown(slot) for slot in np.flatnonzero(direct).tolist())
        page.say(
            "No element is stiff along ", unknowns, ", so only a support can take the load there."
        )


def _causes(work: Calculation) -> list[str | Math]:
    structure = work.structure
    causes: list[tuple[object, str, Math]] = [
        (
            work.applied.distributed,
            "the loads on an element, ",
            math(r"\int \mathbf{N} f", "∫ N f"),
        ),
        (work.applied.heated, "a thermal strain, ", math(_THERMAL, "∫ BᵀD ε₀")),
        (structure.films, "convection, ", math(r"\int \mathbf{N}\, h\, T_\infty", "∫ N h T∞")),
    ]
    words: list[str | Math] = []
    for present, cause, integral in causes:
        if present:
            words += [", and as " if words else "", cause, integral]
    return words


def _equivalent(work: Calculation, share: Share, F: np.ndarray) -> list[Math]:
    kept = np.union1d(share.stiff, np.flatnonzero(F))
    labels = [work.unknown(slot) for slot in share.slots[kept]]
    return named(bold("F", share.tag), matrix(F[kept], labels), share.colour)


def _terms_at(slot: int, nodal: np.ndarray, loaded: dict[Share, np.ndarray]) -> list[Math]:
    terms = [(each, None, s.colour) for s, F in loaded.items() for each in F[s.slots == slot]]
    return total([*terms, (nodal[slot], None, None)])
