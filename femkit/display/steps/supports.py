"""Putting in the supports: by striking out rows and columns, or by a unit diagonal."""

import itertools
from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from femkit.arithmetic.arrays import Array
from femkit.assembly.equations import reduce
from femkit.display.steps.calculation import Calculation
from femkit.display.steps.conditions import has_rigid_parts
from femkit.display.steps.free import Reduced
from femkit.notation.formulas import bracketed, equal_to, total, value
from femkit.notation.matrices import Matrix, aligned, column, fits, matrix, named
from femkit.notation.page import EQUALS, MINUS, PLUS, TIMES, Math, Page, bold, math
from femkit.notation.striking import crossed

DOT, FREE = math(r"\,", " @ "), math("f")


def apply_supports(page: Page, work: Calculation, unit_diagonal: bool) -> None:
    supports, size = work.structure.supports, len(work.slots)
    free, tied = supports.free, np.sort(supports.dependent)
    T, held = work.C, np.flatnonzero(supports.held[work.slots])
    if len(free) == size:
        page.say("No unknown is held, so the equations stay as they are.")
        equation(page, work.shown_K, work.unknowns, work.loads(work.F))
        return
    if has_rigid_parts(work.structure):
        known_values(page, work)
    else:
        _conditions(page, work, held, tied, T)
    if not len(free):
        page.say("That gives every unknown, so there is nothing left to solve for.")
        return
    K, F = reduce(work.K, work.F, supports)
    loads = work.product(work.F, T)
    moved = -reduce(work.K, 0 * work.F, supports)[1]
    names = work.names(free)
    if tied.size:
        _transformation(page, work, T, names)
        K = work.product(T.T, work.K, T)  # the same, without the rounding of rigid motions
    K, F = work.stiffness(K), work.loads(F, moved)
    if (pull := work.shown(moved)).any():
        page.say("A known value takes its column, times that value, to the right side:")
        before, taken, after = aligned(matrix(work.loads(loads)), matrix(pull), matrix(F, names))
        page.show([bold("F", below="f") + EQUALS + before, _less(taken), EQUALS + after])
    if unit_diagonal:
        _unit_diagonal(page, work, K, F, T, tied)
        return
    if not tied.size:
        _strike_out(page, work, held)
    page.say("These equations remain:")
    equation(page, K, names, F)


def free_equations(page: Page, whole: Calculation, into: Reduced, numbered: bool) -> None:
    """Where only the free unknowns were assembled. `numbered` says if the first step was shown."""
    work, known = into, whole.structure.supports.known
    if not numbered:
        known_values(page, whole)
    if not work.unknowns:
        page.say("Every unknown is known, so there is nothing left to solve for.")
        return
    F, moved = work.loads(work.F), np.flatnonzero(work.shown(known, 0))
    columns = work.product(whole.C.T, whole.K[:, moved])
    if (pull := work.product(columns, known[moved])).any():
        page.say(
            "A known value that is not zero takes its column, times that value, to the right ",
            "side. Those columns are added up from the elements' matrices too:",
        )
        labels = whole.names(moved)
        page.show(
            *named(bold("K", below="f0"), matrix(work.shown(columns, 0), work.unknowns, labels)),
            *named(bold("a", below="0"), matrix(work.shown(known[moved], 0), labels)),
        )
        before, F = matrix(F), work.loads(work.F - pull, pull)
        parts = aligned(before, matrix(work.shown(pull)), matrix(F, work.unknowns))
        name = bold("F", below="f") + MINUS + bold("K", below="f0") + TIMES + bold("a", below="0")
        page.show([name, EQUALS + parts[0], _less(parts[1]), EQUALS + parts[2]])
    page.say("The supports are in already, so these are the equations of the free unknowns:")
    equation(page, work.shown_K, work.unknowns, F)


def _less(vector: Math) -> Math:
    return MINUS + (bracketed(vector) if vector.text.startswith("-") else vector)


def known_values(page: Page, work: Calculation) -> None:
    """Each unknown that is not free, under the support or the constraint that gives it."""
    conditions, supports = work.conditions, work.structure.supports
    offset, free = work.shown(supports.known, 0), work.names(supports.free)
    pairs = zip(conditions.kept, conditions.given, strict=True)
    for source, group in itertools.groupby(pairs, key=lambda pair: conditions.sources[pair[0]]):
        formulas, alike = [], defaultdict(list)
        for row, dof in group:
            terms = [*zip(work.shown(work.C[dof], 0), free, strict=True), (offset[dof], None)]
            name, (first, *others) = work.unknowns[dof], total((*term, None) for term in terms)
            right, joined = (EQUALS + first, *others), np.flatnonzero(conditions.G[row])
            # An equation is given first where it cannot be seen in what it leads to.
            needs_others = np.isin(joined, supports.dependent).sum() > 1
            if source.kind != "rigid body" and (needs_others or len(joined) > 2):
                so = ", so with the others " if needs_others else ", so "
                formulas.append([*condition(work, row), math(rf"\text{{{so}}}", so) + name, *right])
            else:
                alike[right].append(name)
        page.say(source.words, ":")
        chains = [[n, *(EQUALS + m for m in more), *right] for right, (n, *more) in alike.items()]
        page.show(*formulas, *sorted(chains, key=len))
    repeats(page, work)


def condition(work: Calculation, row: int) -> list[Math]:
    G, b = work.conditions.G[row], work.shown(work.conditions.b, 0)[row]
    return [*work.sum_of(G, work.unknowns), *equal_to(b)]


def repeats(page: Page, work: Calculation) -> None:
    sources = work.conditions.sources
    for source, rows in itertools.groupby(work.conditions.repeated, key=sources.__getitem__):
        page.say(source.words, " what follows. That holds already, so it is left out:")
        page.show(*(condition(work, row) for row in rows))


def _conditions(page: Page, work: Calculation, held: Array, tied: Array, T: Array) -> None:
    supports = work.structure.supports
    offset, names = work.shown(supports.known, 0), work.names(supports.free)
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
            [crossed(cell) if i in held or j in columns else cell for j, cell in enumerate(row)]
            for i, row in enumerate(whole.cells)
        ]
        return replace(whole, cells=cells)

    page.say(
        "The row of a known value holds an unknown reaction, so it is kept for later. ",
        "Strike out that row and its column.",
    )
    K, a, F = aligned(
        struck(matrix(work.shown_K), held),
        struck(column(work.unknowns)),
        struck(matrix(work.loads(work.F))),
    )
    if fits(K, a, EQUALS, F):
        page.show(K + DOT + a + EQUALS + F)
    elif fits(K):
        page.show(K)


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
