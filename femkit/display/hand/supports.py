"""Putting in the supports: by striking out rows and columns, or by a unit diagonal."""

from dataclasses import replace

import numpy as np

from femkit.calculus.arithmetic import Array
from femkit.display.hand.assembly import shown_loads
from femkit.display.hand.calculation import Calculation
from femkit.display.hand.formulas import bracketed, total, value
from femkit.display.hand.matrices import Matrix, aligned, column, fits, matrix, named
from femkit.display.hand.page import EQUALS, GREY, MINUS, Math, Page, bold, math

_TIMES = math(r"\,", " @ ")


def supports(page: Page, work: Calculation, unit_diagonal: bool) -> None:
    reduction, size = work.system.reduction, len(work.slots)
    free, offset = reduction.free, reduction.offset
    T = work.arithmetic.zeros((size, len(free)))
    T[reduction.rows, reduction.columns] = reduction.entries
    held = np.flatnonzero(work.system.supports.held[work.slots])
    tied = np.setdiff1d(np.arange(size), np.union1d(free, held))
    if len(free) == size:
        page.say("No unknown is held, so the equations stay as they are.")
        _equation(page, matrix(work.stiffness(work.K)), work.unknowns, matrix(shown_loads(work)))
        return
    _conditions(page, work, held, tied, T)
    if not len(free):
        page.say("That gives every unknown, so there is nothing left to solve for.")
        return
    K, loads, moved = T.T @ work.K @ T, T.T @ work.F, T.T @ (work.K @ offset)
    names = [work.unknowns[i] for i in free]
    if tied.size:
        _transformation(page, work, T, names)
    if (pull := work.shown(moved)).any():
        page.say(
            "A known value that is not zero takes its column, times that value, to the right side."
        )
        parts = aligned(
            *(matrix(each) for each in (work.shown(loads), pull)),
            matrix(work.shown(loads - moved), names),
        )
        page.show([bold("F", below="f") + EQUALS + parts[0], MINUS + parts[1], EQUALS + parts[2]])
    scale = (
        None
        if K.dtype == object
        else max(np.abs(each).max() for each in (work.F, moved, *(s.F for s in work.shares)))
    )
    K, F = work.stiffness(K), work.shown(loads - moved, scale)
    if unit_diagonal:
        _unit_diagonal(page, work, K, F, T, tied)
        return
    if not tied.size:
        _strike_out(page, work, held)
    page.say("These equations remain:")
    _equation(page, matrix(K), names, matrix(F))


def _conditions(page: Page, work: Calculation, held: Array, tied: Array, T: Array) -> None:
    reduction = work.system.reduction
    offset, names = work.shown(reduction.offset, 0), [work.unknowns[i] for i in reduction.free]
    if held.size:
        page.say("The supports prescribe:")
        page.show(*(work.unknowns[i] + EQUALS + value(offset[i]) for i in held))
    if tied.size:
        page.say("Each roller or constraint gives one unknown in terms of the others:")
    for i in tied:
        terms = [*zip(work.shown(T[i]), names, strict=True), (offset[i], None)]
        page.show([work.unknowns[i] + EQUALS, *total((*term, None) for term in terms)])


def _transformation(page: Page, work: Calculation, T: Array, names: list[Math]) -> None:
    C, a = r"\mathbf{C}", r"\mathbf{a}"
    page.say(
        "So ", math(rf"{a} = {C}\, {a}_f + {a}_0", "a = C a_f + a_0"), ", where ", bold("a", below="f"),
        " holds the free unknowns and ", bold("a", below="0"), " the known values. Virtual displacements ",
        "obey the supports too, which leaves ",
        math(
            rf"{C}^{{\mathsf{{T}}}} \mathbf{{K}} {C}\, {a}_f = {C}^{{\mathsf{{T}}}} (\mathbf{{F}} - \mathbf{{K}} {a}_0)",
            "CᵀK C a_f = Cᵀ(F - K a_0)",
        ),
        ".",
    )  # fmt: skip
    page.show(*named(bold("C"), matrix(work.shown(T), work.unknowns, names, factor=1)))


def _strike_out(page: Page, work: Calculation, held: Array) -> None:
    def struck(whole: Matrix, columns: Array | tuple[()] = ()) -> Matrix:
        cells = [
            [_crossed(cell) if i in held or j in columns else cell for j, cell in enumerate(row)]
            for i, row in enumerate(whole.cells)
        ]
        return replace(whole, cells=cells)

    page.say(
        "The row of a known value holds an unknown reaction, so it is kept for later. ",
        "Strike out that row and its column.",
    )
    K, a, F = aligned(
        struck(matrix(work.stiffness(work.K)), held),
        struck(column(work.unknowns)),
        struck(matrix(shown_loads(work))),
    )
    if fits(K, a, EQUALS, F):
        page.show(K + _TIMES + a + EQUALS + F)


def _crossed(cell: Math) -> Math:
    return Math(rf"\cancel{{{cell.latex}}}", f"~{cell.text}~", cell.width + 0.4).coloured(GREY)


def _unit_diagonal(
    page: Page, work: Calculation, K: Array, F: Array, T: Array, tied: Array
) -> None:
    page.say(
        "The row and the column of each known value become zeros, with 1 on the diagonal and ",
        "that value on the right side.",
        " The row of a constrained unknown states its constraint." * bool(tied.size),
    )
    free = work.system.reduction.free
    whole = work.shown(work.arithmetic.array(np.eye(len(work.slots), dtype=int)))
    whole[np.ix_(tied, free)] = work.shown(-T[tied])
    whole[np.ix_(free, free)] = K
    right = work.shown(work.system.reduction.offset, 0)
    right[free] = F
    # No factor stands outside here, or the diagonal would not read 1.
    _equation(page, matrix(whole, factor=1), work.unknowns, matrix(right, factor=1))


def _equation(page: Page, K: Matrix, unknowns: list[Math], F: Matrix) -> None:
    if len(unknowns) == 1:
        stiffness = K.cells[0][0]
        if " + " in stiffness.text or " - " in stiffness.text:
            stiffness = bracketed(stiffness)
        page.show([stiffness + math(r"\,", " * ") + unknowns[0], EQUALS + F.cells[0][0]])
        return
    left, a, right = aligned(K, column(unknowns), F)
    if fits(left, a):
        page.show([left + _TIMES + a, EQUALS + right])
    else:
        page.show(
            *named(bold("K", below="f"), replace(K, rows=unknowns, columns=unknowns)),
            *named(bold("F", below="f"), replace(F, rows=unknowns)),
        )
