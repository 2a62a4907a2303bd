"""Supports by Lagrange multipliers. The penalty method shares their equations and reactions."""

import itertools

import numpy as np

from femkit.display.steps.calculation import Calculation
from femkit.display.steps.results import NOT_FIXED, reaction_name
from femkit.display.steps.supports import DOT, equation
from femkit.notation.formulas import equal_to
from femkit.notation.matrices import Matrix, aligned, column, matrix, named
from femkit.notation.page import EQUALS, MINUS, PLUS, TIMES, Math, Page, bold, joined, math


class Letters:
    """The names in G a = b and of the multipliers λ. None is a symbol of the model."""

    def __init__(self, work: Calculation):
        G, b = work.letter("G", "H", "Z", "W"), work.letter("b", "c", "r", "s")
        self.G, self.b, self.Gt = (
            bold(G),
            bold(b),
            math(rf"\mathbf{{{G}}}^{{\mathsf{{T}}}}", f"{G}ᵀ"),
        )
        self.name = work.letter("lambda", "mu", "chi", "psi")
        self.vector = math(rf"\boldsymbol{{\{self.name}}}", self.name)
        numbers = range(1, len(work.conditions.kept) + 1)
        self.each = [math(rf"\{self.name}_{{{n}}}", f"{self.name}_{n}") for n in numbers]


def constraint_equations(page: Page, work: Calculation) -> None:
    conditions, letters = work.conditions, Letters(work)
    kept, b = conditions.kept, work.shown(conditions.b, 0)

    def written(i: int) -> list[Math]:
        first, *others = work.sum_of(conditions.G[i], work.unknowns)
        if i in kept:
            first = math(rf"({kept.index(i) + 1})\quad", f"({kept.index(i) + 1}) ") + first
        return [first, *others, *equal_to(b[i])]

    for source, rows in itertools.groupby(kept, key=conditions.sources.__getitem__):
        page.say(source.words, ":")
        page.show(*map(written, rows))
    for i in sorted(set(range(len(b))) - set(kept)):
        page.say(
            conditions.sources[i].words, " one more equation. It only repeats what those above ",
            "say, so it is left out:",
        )  # fmt: skip
        page.show(written(i))
    page.say(
        "In matrix form this is ", letters.G + TIMES + bold("a") + EQUALS + letters.b,
        ", with one row for each numbered equation:",
    )  # fmt: skip
    G = matrix(work.shown(conditions.G[kept], 0), columns=work.unknowns, factor=1)
    page.show(*named(letters.G, G), *named(letters.b, matrix(b[kept], factor=1)))


def bordered_system(page: Page, work: Calculation) -> None:
    constraint_equations(page, work)
    kept, letters = work.conditions.kept, Letters(work)
    blocks = aligned(
        Matrix([[bold("K"), letters.Gt], [letters.G, bold("0")]]),
        column([bold("a"), letters.vector]),
        column([bold("F"), letters.b]),
    )
    page.say(
        "Each equation gets a multiplier, which is one more unknown. Equilibrium becomes ",
        bold("K") + TIMES + bold("a") + PLUS + letters.Gt + TIMES + letters.vector + EQUALS
        + bold("F"), ", and the equations of the supports border the matrix:",
    )  # fmt: skip
    page.show(blocks[0] + DOT + blocks[1] + EQUALS + blocks[2])
    G, corner = work.shown(work.conditions.G[kept], 0), work.arithmetic.zeros((len(kept),) * 2)
    K = np.block([[work.stiffness(work.K), G.T], [G, work.shown(corner)]])
    F = np.concatenate([work.loads(work.F), work.shown(work.conditions.b[kept], 0)])
    # No factor stands outside here, or the border would not read as G.
    below = math(rf"\{letters.name}", letters.name)
    equation(page, K, work.unknowns + letters.each, F, factor=1, below=below)


def solution(page: Page, work: Calculation) -> None:
    page.say("Solving the bordered equations gives the unknowns and the multipliers:")
    page.show(*([name, *equal_to(a)] for name, a in zip(work.unknowns, work.solution, strict=True)))
    multipliers = zip(Letters(work).each, work.multipliers, strict=True)
    page.show(*([name, *equal_to(force)] for name, force in multipliers))


def reactions(page: Page, work: Calculation) -> None:
    letters = Letters(work)
    page.say(
        "The first rows say that ", bold("K") + TIMES + bold("a") + EQUALS + bold("F") + MINUS
        + letters.Gt + TIMES + letters.vector, ". So beside the loads, the force ",
        math("-") + letters.Gt + TIMES + letters.vector, " acts on the structure. The multiplier ",
        "of a held unknown is what the structure exerts on the support, and the reaction is its ",
        "opposite.",
    )  # fmt: skip
    from_multipliers(page, work)


def from_multipliers(page: Page, work: Calculation) -> None:
    """-Gᵀλ: first from the supports, and then from each constraint between nodes."""
    conditions, names = work.conditions, Letters(work).each
    kept, forces = conditions.kept, work.multiples
    of_supports = np.where(conditions.links[:, None], 0 * conditions.G, -conditions.G)
    for dof in np.flatnonzero(of_supports.astype(bool).any(axis=0)):
        name, weights = reaction_name(work, work.slots[dof]), of_supports[:, dof]
        if conditions.is_open(weights):
            page.show([name, NOT_FIXED])
            continue
        first, *others = work.sum_of(weights[kept], names)
        force = work.shown(np.array([weights @ forces]), work.force_scale)[0]
        page.show([name, EQUALS + first, *others, *equal_to(force)])
    links = [name for name, i in zip(names, kept, strict=True) if conditions.links[i]]
    if links:
        page.say(
            "A constraint between nodes passes a force from one to another, and gives no ",
            "reaction. Here that force is given by ", joined(links), ".",
        )  # fmt: skip
    units = work.arithmetic.array(np.eye(len(forces), dtype=int))[kept]
    if shared := [name for name, i in zip(names, units, strict=True) if conditions.is_open(i)]:
        page.say(
            "An equation that was left out could carry a share of ", joined(shared),
            ". Equilibrium does not say how much, and here its share is taken as zero.",
        )  # fmt: skip
