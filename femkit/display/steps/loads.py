"""Adding up F: the equivalent nodal loads of each element, and the loads at the nodes."""

import numpy as np

from femkit.arithmetic.arrays import Array
from femkit.display.steps.calculation import Calculation, Share
from femkit.display.steps.causes import THERMAL, causes
from femkit.display.steps.elements import MOST_PRINTED_ASIDE
from femkit.display.steps.results import force_name
from femkit.display.steps.thermal import thermal_strains
from femkit.notation.formulas import equal_to, total
from femkit.notation.matrices import Matrix, aligned, matrix, named
from femkit.notation.page import EQUALS, NOTHING, Math, Page, Words, bold, joined, math

MOST_ITEMISED = 3  # cells, up to which the loads of each are shown cause by cause


def loads(page: Page, work: Calculation, into: Calculation) -> None:
    structure, name = work.structure, bold("F", below=into.index)
    loaded = {share: F for share in work.shares if (F := work.shown(share.F)).any()}
    nodal = work.shown(work.applied.nodal, 0)
    cells = [s for s in loaded if s.batch.cell.dimension > 1 and not s.is_film]
    cells = cells if len(cells) <= MOST_ITEMISED else []
    if any(batch.definition.is_ring for batch in structure.batches):
        page.say("A force at a node of a ring is the total round its circle, and so is a reaction.")
    if loaded:
        page.say("Equivalent nodal loads do the same virtual work as ", *_kinds(work), ".")
        thermal_strains(page, work, cells)
        for share in cells:
            _itemised(page, work, share)
        others = [(s, F) for s, F in loaded.items() if s not in cells]
        if cells and others:
            page.say("The other equivalent loads are:")
        page.show(*(part for s, F in others for part in _equivalent(work, s, F)))
    else:
        page.say("The loads act at the nodes." if nodal.any() else "There are no loads.")
    if into is not work:
        _onto_free(page, work, into, nodal, bool(loaded))
    is_alone = len(loaded) == len(cells) == 1 and not nodal.any()
    if is_alone and np.array_equal(cells[0].slots, into.slots):
        page.say("There are no other loads, so ", name + EQUALS + bold("F", cells[0].tag), ".")
    elif into.unknowns:
        added = matrix(work.loads(into.F), into.unknowns)
        if loaded:
            page.say(
                "They are added up", ", with the loads at the nodes" if nodal.any() else "", ":"
            )
            add_up(page, name, _terms(work, into, list(loaded)), added)
        else:
            page.show(*named(name, added))
    direct = work.loads(work.applied.total).astype(bool) & (structure.numbering.dof < 0)
    if direct.any():
        unknowns = joined(work.unknown(slot) for slot in np.flatnonzero(direct).tolist())
        page.say(
            "No element is stiff along ", unknowns, ", so only a support can take the load there."
        )


def _kinds(work: Calculation) -> Words:
    structure = work.structure
    kinds: list[tuple[object, str, Math]] = [
        (
            work.applied.distributed,
            "the loads on an element, ",
            math(r"\int \mathbf{N} f", "∫ N f"),
        ),
        (work.applied.heated, "a thermal strain, ", THERMAL),
        (structure.films, "convection, ", math(r"\int \mathbf{N}\, h\, T_\infty", "∫ N h T∞")),
    ]
    words: Words = []
    for present, cause, integral in kinds:
        if present:
            words += [", and as " if words else "", cause, integral]
    return words


def _equivalent(work: Calculation, share: Share, F: np.ndarray) -> list[Math]:
    kept = np.flatnonzero(F)
    if share.stiff.size <= MOST_PRINTED_ASIDE:
        kept = np.union1d(share.stiff, kept)
    labels = [work.unknown(slot) for slot in share.slots[kept]]
    return named(bold("F", share.tag), matrix(F[kept], labels), share.colour)


def _itemised(page: Page, work: Calculation, share: Share) -> None:
    found = causes(work, share)
    if len(found) == 1:
        page.say(share.title, ": ", *found[0].words, " gives ", found[0].integral, ":")
    else:
        page.say(share.title, f" has {len(found)} parts, shown without their rows of zeros.")
        for words, integral, F in found:
            kept = np.flatnonzero(F := work.shown(F))
            page.say(*words, " gives:")
            page.show(*named(integral, matrix(F[kept], list(map(work.unknown, share.slots[kept])))))
        page.say("Together they are:")
    page.show(*_equivalent(work, share, work.shown(share.F)))


def _onto_free(
    page: Page, work: Calculation, into: Calculation, nodal: Array, any_others: bool
) -> None:
    """The loads at the nodes, if the equations do not show them all, and where each goes."""
    slots = np.flatnonzero(nodal).tolist()
    if elsewhere := not np.isin(slots, into.slots).all():
        if any_others:
            page.say("These loads act at the nodes:")
        page.show(*([force_name(work, slot, "F"), *equal_to(nodal[slot])] for slot in slots))
    tied = work.slots[work.structure.supports.dependent]
    if work.loads(work.applied.total)[tied].any() and into.unknowns:
        page.say(
            "Only the free unknowns have rows. Each row takes the work that the loads do when its ",
            "unknown moves by one, and the unknowns that follow it move too.",
        )
    elif (elsewhere or any_others) and into.unknowns:
        page.say("Only the rows of the free unknowns are needed for now.")


def _terms(work: Calculation, into: Calculation, loaded: list[Share]) -> list[list[Math]]:
    """For each row of F, what each element adds to it, and the load at its node."""
    parts = [
        (work.shown(work.product(s.F, into.spread[s.slots]), _size(s.F)), s.colour) for s in loaded
    ]
    nodal = work.shown(work.product(work.applied.nodal, into.spread), 0)
    rows = range(len(into.unknowns))
    return [total((F[i], None, colour) for F, colour in [*parts, (nodal, None)]) for i in rows]


def _size(F: Array) -> float | None:
    return None if F.dtype == object else np.abs(F).max()


def add_up(page: Page, name: Math, terms: list[list[Math]], added: Matrix) -> None:
    cells = [[joined(each, NOTHING)] for each in terms]
    if max(map(len, terms)) == 1 or Matrix(cells, rows=added.rows).reads_like(added):
        page.show(*named(name, Matrix(cells, rows=added.rows)))
    else:
        left, right = aligned(Matrix(cells), added)
        page.show([name + EQUALS + left, EQUALS + right])
