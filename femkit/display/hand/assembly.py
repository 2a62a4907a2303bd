"""Adding up K and F, with each element's part in its own colour."""

from collections.abc import Callable
from typing import Any

import numpy as np

from femkit.display.hand.calculation import Calculation, Share
from femkit.display.hand.formulas import ZERO, divided, multiplier, shared_factor, total
from femkit.display.hand.matrices import Matrix, aligned, column, fits, matrix, named
from femkit.display.hand.page import (
    EQUALS,
    GREY,
    NOTHING,
    PLUS,
    Math,
    Page,
    bold,
    joined,
    math,
)  # fmt: skip

MOST_UNLIKE = 8  # unknowns, up to which sums of formulas with no common factor can be read


def assembly(page: Page, work: Calculation, shares: list[Share], full_size: bool) -> None:
    # The form and the factor come from all elements, so they stay put as `upto` grows.
    own = {s: work.stiffness(s.K[np.ix_(s.stiff, s.stiff)]) for s in work.shares if s.stiff.size}
    if not own:
        page.say("No element has any stiffness.")
        return
    factor = shared_factor(np.concatenate([K.ravel() for K in own.values()]))
    inside = {share: divided(K, factor) for share, K in own.items()}

    def values(terms: list[tuple[Share, int, int]]) -> Math:
        return joined(total((inside[s][i, j], None, s.colour) for s, i, j in terms), NOTHING)

    unlike = work.K.dtype == object and factor == 1 and len(work.slots) > MOST_UNLIKE
    name, shares = bold("K"), [share for share in shares if share in own]
    if full_size and 0 < len(shares) <= 6:
        name += EQUALS + joined((bold("K", s.tag).coloured(s.colour) for s in shares), PLUS)
    fitting = fits(name, EQUALS, _sums(work, list(own), values, factor).written())
    page.say(
        "The matrices are added entry by entry." if full_size else
        "Each entry of an element's matrix is added at the row and the column of its two unknowns."
    )  # fmt: skip
    if len(shares) < len(own):
        page.say(f"So far {len(shares)} of {len(own)} matrices are in.")
    page.show(
        *(
            math(r"\blacksquare\,", "").coloured(s.colour) + s.title + math(r"\;", ": ") + s.name
            for s in shares
        )
    )
    if fitting and not unlike:
        sums = _sums(work, shares, values, factor)
    else:
        page.say(
            "Here ", math("k^{e}_{ij}", "ke_ij"), " is the entry in row ", math("i"), " and column ",
            math("j"), " of the small matrix of element ", math("e"), ".",
        )  # fmt: skip
        sums = _sums(work, shares, _indexed, 1)
    K = work.stiffness(work.assembled(shares))
    added = matrix(K, work.unknowns, work.unknowns, factor if fitting and not unlike else None)
    parts = named(name, sums)
    if [c.text for row in sums.cells for c in row] == [c.text for row in added.cells for c in row]:
        page.show(*parts)
    elif len(parts) == 1 and fits(EQUALS, added.written()):
        page.show([parts[0], EQUALS + added.written()])
    else:
        page.show(*parts, *named(bold("K"), added))


def loads(page: Page, work: Calculation) -> None:
    system, name = work.system, bold("F")
    loaded = {share: F for share in work.shares if (F := work.shown(share.F)).any()}
    nodal = work.shown(system.nodal_loads, 0)
    F = shown_loads(work)
    if not loaded:
        page.say("The loads act at the nodes." if nodal.any() else "There are no loads.")
        page.show(*named(name, matrix(F, work.unknowns)))
    else:
        page.say(*_causes(work))
        page.show(*(part for s, F in loaded.items() for part in _equivalent(work, s, F)))
        page.say(
            "They are added up"
            + ", with the loads at the nodes." * bool(nodal.any())
            + "." * (not nodal.any())
        )
        sums = column([_load_sum(nodal, loaded, slot) for slot in work.slots])
        left, right = aligned(sums, matrix(F, work.unknowns))
        same = [cell.text for (cell,) in sums.cells] == [c.text for (c,) in matrix(F).cells]
        if same:
            page.show(*named(name, Matrix(sums.cells, rows=work.unknowns)))
        else:
            page.show([name + EQUALS + left, EQUALS + right])
    direct = (
        work.shown(system.loads).astype(bool) & (system.numbering.dof < 0) & system.supports.held
    )
    if direct.any():
        page.say(
            "No element is stiff along ", joined(map(work.unknown, np.flatnonzero(direct))),
            ", so the load there goes straight into the support.",
        )  # fmt: skip


def shown_loads(work: Calculation) -> np.ndarray:
    """F, without the rounding that is left where the loads of two elements cancel."""
    if work.F.dtype == object:
        return work.shown(work.F)
    return work.shown(work.F, max(np.abs(share.F).max() for share in work.shares))


def _sums(
    work: Calculation, shares: list[Share], write: Callable[..., Math], factor: Any
) -> Matrix:
    size = range(len(work.slots))
    terms: list[list[list[Any]]] = [[[] for _ in size] for _ in size]
    for share in shares:
        for i, row in enumerate(share.dofs):
            for j, across in enumerate(share.dofs):
                terms[row][across].append((share, i, j))
    cells = [[write(each) if each else ZERO.coloured(GREY) for each in row] for row in terms]
    return Matrix(cells, multiplier(factor), work.unknowns, work.unknowns)


def _indexed(terms: list[tuple[Share, int, int]]) -> Math:
    written = []
    for share, i, j in terms:
        index = f"{i + 1}{',' * (len(share.dofs) > 9)}{j + 1}"
        latex = f"k^{{{share.tag}}}_{{{index}}}"
        entry = Math(latex, f"k{share.tag}_{index}", math(f"k_{{{index}}}").width)
        written.append(entry.coloured(share.colour))
    return joined(written, PLUS)


def _causes(work: Calculation) -> list[str | Math]:
    system, N = work.system, r"\mathbf{N}^{\mathsf{T}}"
    thermal = r"\int \mathbf{B}^{\mathsf{T}} \mathbf{D}\, \boldsymbol{\varepsilon}_0"
    causes = [
        (system.applied, math(rf"\int {N} f", "∫ Nᵀf"), " for a load on it"),
        (system.heated, math(thermal, "∫ BᵀD ε₀"), " for its thermal strain"),
        (system.films, math(rf"\int {N} h\, T_\infty", "∫ Nᵀh T∞"), " for convection"),
    ]
    words = [w for present, *said in causes if present for w in (", and ", *said)]
    return [
        "An element's equivalent nodal loads do the same virtual work as what acts on it: ",
        *words[1:],
        ".",
    ]


def _equivalent(work: Calculation, share: Share, F: np.ndarray) -> list[Math]:
    kept = np.union1d(share.stiff, np.flatnonzero(F))
    labels = [work.unknown(slot) for slot in share.slots[kept]]
    return named(bold("F", share.tag), matrix(F[kept], labels), share.colour)


def _load_sum(nodal: np.ndarray, loaded: dict[Share, np.ndarray], slot: int) -> Math:
    terms = [(each, None, s.colour) for s, F in loaded.items() for each in F[s.slots == slot]]
    return joined(total([*terms, (nodal[slot], None, None)]), NOTHING)
