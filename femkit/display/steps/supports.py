"""Putting in the supports: by striking out rows and columns, or by a unit diagonal."""

from dataclasses import replace
from typing import Any

import numpy as np

from femkit.arithmetic.arrays import Array
from femkit.assembly.equations import reduce
from femkit.display.steps.calculation import Calculation
from femkit.notation.formulas import bracketed, equal_to, total, value
from femkit.notation.matrices import Matrix, aligned, column, fits, matrix, named
from femkit.notation.page import EQUALS, GREY, MINUS, PLUS, TIMES, Math, Page, bold, math

DOT, FREE = math(r"\,", " @ "), math("f")


def apply_supports(page: Page, work: Calculation, unit_diagonal: bool) -> None:
    supports, size = work.structure.supports, len(work.slots)
    free, tied = supports.free, np.sort(supports.dependent)
    T = work.arithmetic.array(np.eye(size, dtype=int))[:, free]
    T[supports.dependent] = work.dense(supports.ties)[:, free]
    held = np.flatnonzero(supports.held[work.slots])
    if len(free) == size:
        page.say("No unknown is held, so the equations stay as they are.")
        equation(page, work.stiffness(work.K), work.unknowns, work.loads(work.F))
        return
    _conditions(page, work, held, tied, T)
    if not len(free):
        page.say("That gives every unknown, so there is nothing left to solve for.")
        return
    K, F = reduce(work.K, work.F, supports)
    loads = T.T @ work.F
    moved = -reduce(work.K, 0 * work.F, supports)[1]
    names = [work.unknowns[i] for i in free]
    if tied.size:
        _transformation(page, work, T, names)
    K, F = work.stiffness(K), work.loads(F, moved)
    if (pull := work.shown(moved)).any():
        page.say("A known value takes its column, times that value, to the right side:")
        before, taken, after = aligned(matrix(work.loads(loads)), matrix(pull), matrix(F, names))
        page.show([bold("F", below="f") + EQUALS + before, MINUS + taken, EQUALS + after])
    if unit_diagonal:
        _unit_diagonal(page, work, K, F, T, tied)
        return
    if not tied.size:
        _strike_out(page, work, held)
    page.say("These equations remain:")
    equation(page, K, names, F)


def _conditions(page: Page, work: Calculation, held: Array, tied: Array, T: Array) -> None:
    supports = work.structure.supports
    offset, names = work.shown(supports.known, 0), [work.unknowns[i] for i in supports.free]
    if held.size:
        page.say("The supports prescribe:")
        page.show(*(work.unknowns[i] + EQUALS + value(offset[i]) for i in held))
    if tied.size:
        page.say("Each roller or constraint gives one unknown in terms of the others:")
    for i in tied:
        terms = [*zip(work.shown(T[i]), names, strict=True), (offset[i], None)]
        page.show([work.unknowns[i] + EQUALS, *total((*term, None) for term in terms)])


def _transformation(page: Page, work: Calculation, T: Array, names: list[Math]) -> None:
    C, K, free, known = bold("C"), bold("K"), bold("a", below="f"), bold("a", below="0")
    turned = math(r"\mathbf{C}^{\mathsf{T}}", "Cᵀ")
    right = turned + bracketed(bold("F") + MINUS + K + TIMES + known)
    page.say(
        "So ", bold("a") + EQUALS + C + TIMES + free + PLUS + known, ", where ", free,
        " holds the free unknowns and ", known, " the known values. Virtual displacements obey ",
        "the supports too, which leaves ", turned + K + C + TIMES + free + EQUALS + right, ".",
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
        struck(matrix(work.loads(work.F))),
    )
    if fits(K, a, EQUALS, F):
        page.show(K + DOT + a + EQUALS + F)
    elif fits(K):
        page.show(K)


def _crossed(cell: Math) -> Math:
    return Math(rf"\cancel{{{cell.latex}}}", f"~{cell.text}~", cell.width + 0.4).coloured(GREY)


def _unit_diagonal(
    page: Page, work: Calculation, K: Array, F: Array, T: Array, tied: Array
) -> None:
    page.say(
        "The row and the column of each known value become zeros, with 1 on the diagonal and ",
        "that value on the right side.",
        " The row of a constrained unknown states its constraint." if tied.size else "",
    )
    free = work.structure.supports.free
    whole = work.shown(work.arithmetic.array(np.eye(len(work.slots), dtype=int)))
    whole[np.ix_(tied, free)] = work.shown(-T[tied])
    whole[np.ix_(free, free)] = K
    right = work.shown(work.structure.supports.known, 0)
    right[free] = F
    # No factor stands outside here, or the diagonal would not read 1.
    equation(page, whole, work.unknowns, right, factor=1)


def equation(
    page: Page, K: Array, unknowns: list[Math], F: Array, factor: Any = None, below: Math = FREE
) -> None:
    if len(unknowns) == 1 and fits(value(K[0, 0]), *unknowns):
        page.show([*total([(K[0, 0], unknowns[0], None)]), *equal_to(F[0])])
    else:
        system(page, matrix(K, factor=factor), unknowns, matrix(F, factor=factor), below)


def system(page: Page, K: Matrix, unknowns: list[Math], F: Matrix, below: Math) -> None:
    """K a = F or, if that is too wide, the matrix and the right side, named with this index."""
    left, a, right = aligned(K, column(unknowns), F)
    if fits(left, a):
        page.show([left + DOT + a, EQUALS + right])
        return
    index = math(f"_{{{below.latex}}}", f"_{below.text}")
    page.show(
        *named(bold("K") + index, replace(K, rows=unknowns, columns=unknowns)),
        *named(bold("F") + index, replace(F, rows=unknowns)),
    )
