"""The solution, and the reactions."""

from collections.abc import Sequence

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array
from femkit.display.steps.calculation import Calculation, Share
from femkit.names import LOAD_ON
from femkit.notation.factors import combination
from femkit.notation.formulas import equal_to, total, value
from femkit.notation.page import EQUALS, MINUS, TIMES, Math, Page, bold, joined, math
from femkit.notation.typeset import node_latex
from femkit.notation.width import SAFE
from femkit.results.reactions import unbalanced

NOT_FIXED = math(r"\text{ is left open by equilibrium}", " is left open by equilibrium")


def solution(page: Page, work: Calculation) -> None:
    values, structure = work.solution, work.structure
    found = np.flatnonzero(~structure.supports.held[work.slots])
    page.say("Solving the equations gives:" if found.size else "The supports alone give:")
    rows = found if found.size else range(len(values))
    page.show(*([work.unknowns[i], *equal_to(values[i])] for i in rows))


def free_solution(page: Page, work: Calculation) -> None:
    """The free unknowns, and then those that follow them."""
    values, free = work.solution, work.structure.supports.free
    if not free.size:
        page.say("The supports and the constraints alone give every unknown:")
        page.show(*([name, *equal_to(a)] for name, a in zip(work.unknowns, values, strict=True)))
        return
    page.say("Solving the equations gives:")
    page.show(*([work.unknowns[i], *equal_to(values[i])] for i in free))
    dependent = np.sort(work.structure.supports.dependent)
    if following := [i for i in dependent if work.C[i].any() or values[i]]:
        page.say("The constraints then give:")
        page.show(*([work.unknowns[i], *equal_to(values[i])] for i in following))


def assumptions(page: Page, work: Calculation, made: Sequence[sp.Rel] = ()) -> None:
    signs = {"<": math("<", " < "), "<=": math(r"\le", " <= ")}
    claims = [
        value(a.lts) + signs[a.rel_op] + value(a.gts)
        for a in made or work.arithmetic.ordering.assumptions
    ]
    if claims:
        page.say("This assumes that ", joined(claims), ".")


def reactions(page: Page, work: Calculation) -> None:
    supports = work.structure.supports
    slots = np.union1d(_supported(work), supports.tied).astype(int)
    forces = work.shown(unbalanced(work.solved, slots), work.force_scale)
    if slots.size:
        page.say(
            "What a support", " or a constraint" if supports.tied else "", " exerts is its row of ",
            bold("K") + TIMES + bold("a") + MINUS + bold("F"), ". Unknowns held at zero drop out.",
        )  # fmt: skip
        for slot, force in zip(slots, forces, strict=True):
            page.show([force_name(work, slot), *row_of(work, slot), *equal_to(force)])
    elif not _grounded(work):
        page.say("Nothing is held, so there are no reactions.")


def direct_reactions(page: Page, work: Calculation) -> None:
    """Those that no equation holds."""
    slots = [slot for slot in _supported(work) if work.structure.numbering.dof[slot] < 0]
    if slots:
        page.say("Where no element is stiff, the load goes straight into the support:")
        forces = work.loads(-work.applied.total)
        page.show(*([force_name(work, slot), *equal_to(forces[slot])] for slot in slots))


def ground_springs(page: Page, work: Calculation) -> None:
    if springs := _grounded(work):
        page.say("A spring to the ground pushes back on its node:")
    for share in springs:
        K = share.stiff_K
        forces = work.shown(-K @ work.state.u[share.dofs], work.force_scale)
        for i, row, force in zip(share.dofs, work.shown(-K), forces, strict=True):
            first, *others = combination(row, work.names(share.dofs))
            name = force_name(work, work.slots[i]).coloured(share.colour)
            page.show([name, EQUALS + first, *others, *equal_to(force)])


def _supported(work: Calculation) -> Array:
    """The held slots on which an element or a load acts."""
    acting = (work.structure.numbering.dof >= 0) | work.loads(work.applied.total).astype(bool)
    return np.flatnonzero(work.structure.supports.held & acting)


def _grounded(work: Calculation) -> list[Share]:
    return [s for s in work.shares if s.batch in work.structure.grounded and s.stiff.size]


def row_of(work: Calculation, slot: int, moving: Array | None = None) -> list[Math]:
    """ "= a row of K a - F", or nothing where only the load is left or a term is too long."""
    structure, dof = work.structure, work.structure.numbering.dof[slot]
    if moving is None:
        moving = ~structure.supports.held[work.slots] | work.solution.astype(bool)
    if dof < 0 or not (row := work.shown_K[dof, moving]).any():
        return []
    first, *others = combination(row, [work.unknowns[i] for i in np.flatnonzero(moving)])
    _, *load = total([(1, None, None), (work.loads(-work.applied.total)[slot], None, None)])
    parts = [EQUALS + first, *others, *load]
    return parts if all(part.width < SAFE for part in parts) else []


def tension_name(tag: str) -> Math:
    return math(f"N^{{({tag})}}", f"N{tag}")  # N² would read as a square


def mean_note(work: Calculation) -> str:
    """To follow the words "axial force"."""
    loaded = any(batch.definition.inextensible for batch in work.applied.distributed)
    return " (the mean, if a load acts along it)" if loaded else ""


def force_name(work: Calculation, slot: int, force: str = "R") -> Math:
    """R for a force, and M for a moment, with the axis and the node. Q is a flow of heat."""
    node, name, _, _ = work.structure.numbering.unknown(slot)
    letter, axis = LOAD_ON[name][0].replace("F", force), LOAD_ON[name][1:]
    return math(f"{letter}_{{{axis}{node_latex(node)}}}", f"{letter}{axis}_{node}")
