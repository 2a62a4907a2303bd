"""The solution, and the reactions."""

import numpy as np

from femkit.display.steps.calculation import Calculation
from femkit.names import LOAD_ON
from femkit.notation.factors import combination
from femkit.notation.formulas import equal_to, total, value
from femkit.notation.page import EQUALS, MINUS, TIMES, Math, Page, bold, joined, math
from femkit.notation.typeset import text_latex
from femkit.notation.width import SAFE
from femkit.results.reactions import unbalanced


def solution(page: Page, work: Calculation) -> None:
    values, structure = work.solution, work.structure
    found = np.flatnonzero(~structure.supports.held[work.slots])
    page.say("Solving the equations gives:" if found.size else "The supports alone give:")
    rows = found if found.size else range(len(values))
    page.show(*([work.unknowns[i], *equal_to(values[i])] for i in rows))
    signs = {"<": math(r"\lt", " < "), "<=": math(r"\le", " <= ")}
    claims = [
        value(a.lts) + signs[a.rel_op] + value(a.gts)
        for a in structure.arithmetic.ordering.assumptions
    ]
    if claims:
        page.say("This assumes that ", joined(claims), ".")


def reactions(page: Page, work: Calculation) -> None:
    structure, supports = work.structure, work.structure.supports
    acting = (structure.numbering.dof >= 0) | work.loads(work.applied.total).astype(bool)
    slots = np.union1d(np.flatnonzero(supports.held & acting), supports.tied).astype(int)
    springs = [s for s in work.shares if s.batch in structure.grounded and s.stiff.size]
    forces = work.shown(unbalanced(work.solved, slots), work.force_scale)
    if slots.size:
        page.say(
            "What a support", " or a constraint" if supports.tied else "", " exerts is its row of ",
            bold("K") + TIMES + bold("a") + MINUS + bold("F"), ". Unknowns held at zero drop out.",
        )  # fmt: skip
        for slot, force in zip(slots, forces, strict=True):
            page.show([_reaction(work, slot), *_row(work, slot), *equal_to(force)])
    if springs:
        page.say("A spring to the ground pushes back on its node:")
    elif not slots.size:
        page.say("Nothing is held, so there are no reactions.")
    for share in springs:
        K = share.K[np.ix_(share.stiff, share.stiff)]
        forces = work.shown(-K @ work.state.u[share.dofs], work.force_scale)
        for i, row, force in zip(share.dofs, work.shown(-K), forces, strict=True):
            first, *others = combination(row, [work.unknowns[j] for j in share.dofs])
            name = _reaction(work, work.slots[i]).coloured(share.colour)
            page.show([name, EQUALS + first, *others, *equal_to(force)])


def _row(work: Calculation, slot: int) -> list[Math]:
    """ "= a row of K a - F", or nothing where only the load is left or a term is too long."""
    structure, dof = work.structure, work.structure.numbering.dof[slot]
    moving = ~structure.supports.held[work.slots] | work.solution.astype(bool)
    if dof < 0 or not (row := work.stiffness(work.K)[dof, moving]).any():
        return []
    first, *others = combination(row, [work.unknowns[i] for i in np.flatnonzero(moving)])
    _, *load = total([(1, None, None), (work.loads(-work.applied.total)[slot], None, None)])
    parts = [EQUALS + first, *others, *load]
    return parts if all(part.width < SAFE for part in parts) else []


def _reaction(work: Calculation, slot: int) -> Math:
    """R for a force, and M for a moment, with the axis and the node. Q is a flow of heat."""
    node, name, _, _ = work.structure.numbering.unknown(slot)
    letter, axis = LOAD_ON[name][0].replace("F", "R"), LOAD_ON[name][1:]
    index = node if isinstance(node, int) else text_latex(node)
    return math(f"{letter}_{{{axis}{index}}}", f"{letter}{axis}_{node}")
