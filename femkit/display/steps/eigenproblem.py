"""Modes and buckling by hand: the second matrix, the determinant, its roots and the shapes."""

from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from femkit.analysis.buckling import Buckling
from femkit.analysis.modes import Modes, eigenproblem_of
from femkit.arithmetic.arrays import Array
from femkit.assembly.loads import Loads
from femkit.display.steps.assembly import assembly
from femkit.display.steps.calculation import Calculation, Share
from femkit.display.steps.determinant import DET, determinant, without_factors
from femkit.display.steps.elements import elements
from femkit.display.steps.free import Reduced
from femkit.display.steps.numbering import numbering
from femkit.display.steps.outline import Section
from femkit.display.steps.results import assumptions, tension_name
from femkit.display.steps.supports import DOT
from femkit.display.steps.terms import BodyShare, Summed, own_matrix
from femkit.notation.formulas import ZERO, bracketed, equal_to, value
from femkit.notation.matrices import aligned, column, fits, matrix, named
from femkit.notation.page import (
    EQUALS,
    MINUS,
    PLUS,
    TIMES,
    Math,
    Page,
    Words,
    bold,
    listing,
    math,
)  # fmt: skip
from femkit.results.displaced import Equilibrium
from femkit.results.members import SectionForce
from femkit.results.solution import displaced_of

PHI, NULL = math(r"\boldsymbol{\phi}", "phi"), bold("0")


class EigenSteps:
    """det(K + r S) = 0 in the free unknowns. r is ω² and S is -M, or r is λ and S is Kg."""

    def __init__(self, result: Modes | Buckling):
        self.result, self.problem = result, eigenproblem_of(result)
        structure = self.problem.structure
        # A mode adds to the loaded shape, so each prescribed value is zero in it.
        unloaded = structure.under(structure.problem.with_amounts(lambda amount: 0 * amount))
        work = Calculation(Loads(unloaded))
        if isinstance(result, Modes):
            second = Summed(work, "M", self.problem.terms)
            self.r, self.sign = sp.Symbol(work.letter("omega", "Omega")) ** 2, -1
            self.found = [omega**2 for omega in result.omega]
        else:
            second = Summed(work, "Kg", self.problem.terms)
            self.r, self.sign = sp.Symbol(work.letter("lambda", "Lambda")), 1
            self.found = list(result.factors)
        self.first, self.second = Reduced(work), Reduced(second)

    def sections(self) -> dict[str, Section]:
        own = {"mass": Section("Mass matrices", self.masses)}
        if isinstance(self.result, Buckling):
            own = {"geometric": Section("Geometric stiffness", self.geometric)}
        return {
            "numbering": Section("Numbering", lambda page: numbering(page, self.first, None)),
            "elements": Section("Stiffness matrices", self.stiffnesses),
            **own,
            "assembly": Section("Assembly", self.assembly),
            "roots": Section("The eigenproblem and its roots", self.roots),
            "shapes": Section("Shapes", self.shapes),
        }

    def stiffnesses(self, page: Page) -> None:
        whole = self.first.whole
        for share in whole.shares:
            if share.batch.definition.strains:
                into = whole if self.first.keeps(share) else self.first
                elements(page, whole, [share], False, into)

    def masses(self, page: Page) -> None:
        if not any(share.batch.cell.dimension for share in self._acting()):
            page.say("All the mass sits at nodes.")
        elif self.problem.lump:
            page.say("The mass is lumped: each element shares its own among its nodes.")
        else:
            integral = math(r"\int \rho\, \mathbf{N} \mathbf{N}^{\mathsf{T}}\, dV", "∫ ρ N Nᵀ dV")
            page.say(
                "The mass is consistent: it moves with the shape functions, so ",
                bold("M", "e") + EQUALS + integral, ".",
            )  # fmt: skip
        for share in self._acting():
            page.say(share.title, ": ", share.name, ".")
            own_matrix(page, self.second, share)

    def geometric(self, page: Page) -> None:
        solved = self.problem.solved
        assert solved
        slopes = math(r"\int N\, \mathbf{G}^{\mathsf{T}} \mathbf{G}\, dx", "∫ N Gᵀ G dx")
        page.say(
            "The loads as they are given cause the forces below, which fk.steps(model) works out. ",
            "An axial force ", math("N"), " does work as its member tilts. That adds ",
            bold("K", "e", "g") + EQUALS + slopes, ", where ", bold("G") + TIMES + bold("a"),
            " is the slope. Tension is positive.",
        )  # fmt: skip
        for share in self._acting():
            if isinstance(share, BodyShare):
                cause: Words = [". The forces on it do work as it turns."]
            elif share.batch.cell.dimension == 1:
                cause = _axial(solved, share, self.first)
            else:
                cause = [". Its stresses take the place of ", math("N"), "."]
            page.say(share.title, ": ", share.name, *cause)
            own_matrix(page, self.second, share)
        if {share.tag for share in self.first.shares} - {share.tag for share in self._acting()}:
            page.say("The other elements have no such force, or cannot tilt.")

    def assembly(self, page: Page) -> None:
        assembly(page, self.first, None, full_size=False, after_elements=False)
        assembly(page, self.second, None, full_size=False, after_elements=False)

    def roots(self, page: Page) -> None:
        result, (K, S, r, ratio) = self.result, self._board
        term = (PLUS if self.sign > 0 else MINUS) + value(self.r) + TIMES + self.second.name()
        pencil = bracketed(self.first.name() + term)
        page.say(
            "In a free vibration the shape stays the same, so " if isinstance(result, Modes) else
            "With all loads times a factor, a buckled shape is in equilibrium if ",
            pencil + TIMES + PHI + EQUALS + NULL, ". A shape that is not zero needs ",
            DET + pencil + EQUALS + ZERO, ".",
        )  # fmt: skip
        if idle := [u for u, row in zip(self.first.unknowns, S, strict=True) if not row.any()]:
            page.say(
                f"There is no {self.second.quality} in ", *listing(idle), ". Such a row only says ",
                "how its unknown follows the others, and it gives no root.",
            )  # fmt: skip
        if ratio != 1:
            given = value(r) + EQUALS + value(self.r * ratio)
            page.say("With ", given, ", the common factors drop out:")
        degree, count = determinant(page, K, S, r), len(result)
        which = "lowest" if isinstance(result, Modes) else "lowest positive"
        if count == degree:
            page.say("Its root is:" if count == 1 else "Its roots are:")
        else:
            asked = f"{which} is" if count == 1 else f"{count} {which} ones are"
            page.say(f"It has {degree} roots, and the {asked}:")
        for i, root in enumerate(self.found):
            values = {r: self._root(i), self.r: root}
            if isinstance(result, Modes) and K.dtype != object:
                values[self.r.base] = result.omega[i]
            page.show(*([_numbered(name, i), *equal_to(each)] for name, each in values.items()))
        assumptions(page, self.first, result.assumptions)
        if any(root == 0 for root in self.found):
            page.say("A root of zero is a motion that strains nothing: no support stops it.")

    def shapes(self, page: Page) -> None:
        whole, (K, S, r, _) = self.first.whole, self._board
        page.say(
            "With a root put in, the equations fix a shape but not its size. The largest ",
            "translation is made 1, or the largest rotation if nothing else moves.",
            " The constraints give the unknowns that are not free."
            if whole.structure.supports.tied else "",
        )  # fmt: skip
        rows = np.flatnonzero(whole.C.astype(bool).any(axis=1))
        for i, mode in enumerate(self.result):
            name, part = PHI + math(f"_{{{i + 1}}}", f"_{i + 1}"), self._root(i) * S
            if K.dtype == object:
                singular = np.vectorize(sp.expand)(K + part)
            else:
                singular = whole.shown(K + part, 1e3 * (abs(K) + abs(part)))
            left, unknowns = aligned(matrix(singular), column(self.first.unknowns))
            system = left + DOT + unknowns + EQUALS + NULL
            page.say("For ", _numbered(r, i), ":")
            u = whole.displacements(displaced_of(mode).u)[rows]
            shape = matrix(u, whole.names(rows), factor=1)
            page.show(*([system] if len(K) > 1 and fits(system) else []), *named(name, shape))

    @cached_property
    def _board(self) -> tuple[Array, Array, sp.Expr, Any]:
        """K, S and r as they are written, and the ratio of that r to the true one."""
        K, A, ratio = self.first.shown_K, self.second.shown_K, 1
        if K.dtype == object and len(K) > 1:
            K, A, ratio = without_factors(K, A)
            if ratio.could_extract_minus_sign():
                A, ratio = -A, -ratio
        r = self.r if ratio == 1 else sp.Symbol(self.first.letter("mu", "kappa"))
        return K, self.sign * A, r, ratio

    def _root(self, index: int) -> Any:
        root, ratio = self.found[index], self._board[3]
        return root if ratio == 1 else self.first.shown([root * ratio])[0]

    def _acting(self) -> list[Share]:
        return [share for share in self.second.whole.shares if share.stiff.size]


def _numbered(r: sp.Expr, index: int) -> Math:
    letter, power = r.as_base_exp()
    return value(sp.Symbol(f"{letter}_{index + 1}") ** power)


def _axial(solved: Equilibrium, share: Share, work: Calculation) -> Words:
    """Words for a member's axial force."""
    places = solved.arithmetic.array([[sp.Rational(i, 8) for i in range(9)]])
    forces = SectionForce(solved, "N").at(share.batch.at(share.row, places)).ravel()
    name, (first, *_, last) = tension_name(share.tag), work.shown(np.resize(forces, 9))
    if work.alike(forces, np.roll(forces, 1)):
        return [", with ", name + EQUALS + value(first), "."]
    return [". Its force ", name, " varies, from ", value(first), " to ", value(last), "."]
