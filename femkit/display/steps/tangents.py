"""The elements at the trial displacements of Newton's method: strains, forces and tangents."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array
from femkit.assembly.loads import Loads
from femkit.assembly.material import Material, integration_points
from femkit.display.steps.board import typed
from femkit.display.steps.calculation import Calculation, Share, label
from femkit.display.steps.free import Reduced
from femkit.display.steps.terms import own_matrix
from femkit.elements.members import deformed_axis
from femkit.names import UNKNOWNS
from femkit.notation.formulas import value
from femkit.notation.matrices import matrix, named
from femkit.notation.page import EQUALS, Math, Page, Words, bold, listing, math
from femkit.notation.typeset import field_latex
from femkit.results.path import Iteration

_PAIR = math(
    r"\left[\begin{smallmatrix} I & -I \\ -I & I \end{smallmatrix}\right]",
    "[[I, -I], [-I, I]]",
)
_FORMULAS: dict[str, Words] = {
    "linear": ["For a linear element, ", typed("f = K a"), " and ", typed("K_T = K"), "."],
    "small": [
        "A bar has the strain ", typed("ε = u' = B a"), ", the end forces ", typed("f = L N Bᵀ"),
        " and the tangent ", typed("K_T = L (dN/dε) Bᵀ B"), ".",
    ],
    "large": [
        "A bar whose length has gone from ", math("L"), " to ", math("l"), " has the Green strain ",
        typed("ε = (l² - L²)/(2L²)"), ", with ", typed("B = ∂ε/∂a"), ". Its law gives the force ",
        math("S"), " for that strain, and the force along the bar is ", typed("N = S l/L"),
        ". Its end forces are ", typed("f = L S Bᵀ"), ", and their derivative is the tangent ",
        typed("K_T = L (dS/dε) Bᵀ B + (S/L) ") + _PAIR, ".",
    ],
    "any": [
        "The virtual work of a nonlinear element is ", typed("-δgᵀ s"), ", where ",
        typed("g = B a"), " holds its fields and slopes, in its own axes. Its forces are ",
        typed("f = ∫ Bᵀ s"), ", and its tangent is ", typed("K_T = ∫ Bᵀ D B"), " with ",
        typed("D = ∂s/∂g"), ". Here ", bold("g"), " and ", bold("s"), " have a column for each ",
        "integration point.",
    ],
}  # fmt: skip


class Tangent(Calculation):
    """Each share's K is its tangent, and its F holds its internal forces."""

    kind = "KT"

    def __init__(self, applied: Loads, iteration: Iteration):
        self.u, self.memory, self.laws = iteration.u, iteration.memory, {}
        for batch in applied.structure.nonlinear:
            sample = integration_points(batch, applied)
            material = Material(sample, applied)
            g = material.strains(self.u)
            stressed = material.at(g, iteration.factor, self.memory[batch])
            self.laws[batch] = material.B, np.broadcast_to(sample.weights, g.shape[:2]), g, stressed
        super().__init__(applied)

    def _shares(self) -> Iterator[Share]:
        for share in super()._shares():
            K, f = share.K, share.K[:, share.stiff] @ self.u[share.dofs]
            if share.batch in self.laws and not share.is_film:
                B, weights, _, s, D, _ = self.points(share)
                K = np.einsum("p,pki,pkl,plj->ij", weights, B, D, B)
                f = np.einsum("p,pki,pk->i", weights, B, s)
            yield replace(share, K=K, F=f)

    def reach(self, rows: Array) -> float:
        return 1e-3 * abs(rows).max() * abs(self.u).max()

    def points(self, share: Share) -> list[Array]:
        """At each integration point: B, the weight, g, s, D, and what it would remember."""
        *first, stressed = self.laws[share.batch]
        every = *first, stressed.stresses, stressed.tangent, stressed.memory
        return [each[share.row[0]] for each in every]


def tangents(page: Page, work: Reduced, whole: Tangent) -> None:
    told = set()
    for share in (each for each in whole.shares if each.stiff.size):
        kind, words, shown = _state(whole, share)
        if kind not in told:
            page.say(*_FORMULAS[kind])
            told.add(kind)
        page.say(share.title, ": ", share.name, *words)
        forces = matrix(whole.loads(share.F[share.stiff]), whole.names(share.dofs))
        page.show(*shown, *named(bold("f", share.tag), forces, share.colour))
        own_matrix(page, work, share)
    if any(share.stiff.size and not share.K.any() for share in whole.shares):
        page.say(
            "The solver leaves a trace of stiffness in place of a tangent that has gone to zero."
        )


def _state(work: Tangent, share: Share) -> tuple[str, Words, list[Math]]:
    """Its kind, words for it, and the formulas to show."""
    if share.is_film or share.batch not in work.laws:
        return "linear", ["."], []
    if bar := _as_bar(work, share):
        kind, numbers, B = bar
        given = [typed(name) + EQUALS + value(number) for name, number in numbers.items()]
        row = matrix(work.shown(B[share.stiff]), work.names(share.dofs), factor=1)
        return (
            kind,
            [", with ", *listing(given), ".", *_yielding(work, share)],
            named(typed("Bᵀ"), row),
        )
    _, _, g, s, D, _ = work.points(share)
    names = [_slope(each) for each in share.batch.definition.response.g]
    shown = named(bold("g"), matrix(work.shown(g.T), names))
    shown += named(bold("s"), matrix(work.shown(s.T), names))
    if len(g) == 1:
        shown += named(bold("D"), matrix(work.stiffness(D[0]), names, names))
    return "any", [".", *_yielding(work, share)], shown


def _as_bar(work: Tangent, share: Share) -> tuple[str, dict[str, float], Array] | None:
    """Its kind, its numbers and B, if it carries only an axial force, the same all along."""
    batch, (rows, weights, g, s, D, _) = share.batch, work.points(share)
    if len(batch.cell.nodes) != 2 or len(g) > 1:
        return None
    (L,), a = weights, work.u[share.dofs]
    if [each.name for each in batch.definition.response.g] == ["ux_x"]:
        strain = work.shown(g[0, 0], work.reach(rows))
        force = work.shown(s[0, 0], abs(D[0, 0, 0]) * work.reach(rows))
        return "small", {"L": L, "ε": strain, "N": force, "dN/dε": D[0, 0, 0]}, rows[0, 0]
    if (axis := deformed_axis(batch.definition)) is None:
        return None
    G = batch.centre(share.row).evaluate(axis)[0, 0]  # gives u', v' and w'
    slopes = G[:, share.stiff] @ a
    B, strain = G[0] + slopes @ G, slopes[0] + slopes @ slopes / 2
    if not B.any():
        return None
    S = share.F @ B / (L * B @ B)
    material = share.K - S * L * G.T @ G
    slope = work.shown(B @ material @ B / (L * (B @ B) ** 2), abs(share.K).max() * L)
    if not work.alike(share.K, L * (slope * np.outer(B, B) + S * G.T @ G)):
        return None
    stretch, reach = np.sqrt(1 + 2 * strain), work.reach(G)
    strain, S = work.shown(strain, reach), work.shown(S, abs(slope) * reach)
    numbers = {"L": L, "l": L * stretch, "ε": strain, "S": S, "N": S * stretch, "dS/dε": slope}
    return "large", numbers, B


def _yielding(work: Tangent, share: Share) -> Words:
    """What an element with a memory would remember, if this were the end of the step."""
    names = [each.name for each in share.batch.definition.response.memory]
    before, after = work.memory[share.batch][share.row[0]], work.points(share)[-1]
    changed = (before != after).any(axis=1)
    if "plastic_strain" not in names:
        return [" What it remembers changes."] if changed.any() else []
    if len(before) > 1:
        return [f" It yields at {changed.sum()} of its {len(before)} integration points."]
    old, new = (value(each[0, names.index("plastic_strain")]) for each in (before, after))
    if changed[0]:
        return [" It yields, and its plastic strain goes from ", old, " to ", new, "."]
    return [" It does not yield, so its plastic strain stays ", old, "."]


def _slope(symbol: sp.Symbol) -> Math:
    """A field, with what it is differentiated by after a comma."""
    name, *by = symbol.name.split("_")
    if name not in UNKNOWNS:
        return label(symbol.name)
    return math(f"{{{field_latex(name)}}}_{{{',' if by else ''}{''.join(by)}}}", symbol.name)
