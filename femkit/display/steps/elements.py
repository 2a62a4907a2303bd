"""Each element's stiffness matrix, and what it is made of."""

from collections.abc import Sequence

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array
from femkit.assembly.equations import Term, element_matrices
from femkit.display.steps.calculation import Calculation, Share, stiff_columns
from femkit.display.steps.cells import across, cell_working, facet_words, is_plain
from femkit.display.steps.free import Reduced
from femkit.notation.formulas import value
from femkit.notation.matrices import Matrix, fits, matrix, named
from femkit.notation.page import (
    EQUALS,
    NOTHING,
    TIMES,
    Math,
    Page,
    Words,
    bold,
    joined,
    listing,
    math,
)
from femkit.notation.typeset import unknown_latex

# The most unknowns of a matrix that is printed: a hex8's if the calculation goes on with all of it,
# and a quad9's if only its free part is needed.
MOST_PRINTED, MOST_PRINTED_ASIDE = 24, 18


def elements(
    page: Page, work: Calculation, shares: list[Share], full_size: bool, into: Calculation
) -> None:
    """`into` holds the equations that they go into: those of `work`, or only the free ones."""
    if full_size:
        page.say("Each matrix is at full size, with zeros for the unknowns that it does not touch.")
    for share in shares:
        labels = work.names(share.dofs)
        if not share.stiff.size:
            keeps = (
                " keeps its length, so it needs no matrix. Its force will come from equilibrium."
            )
            none = keeps if share.batch.definition.inextensible else " has no stiffness."
            page.say(share.title, ": ", share.name, none)
            continue
        if into is not work and (twin := _twin(work, share)):
            page.say(share.title, ": ", share.name, twin, ", in ", *listing(labels), ".")
        else:
            formula, K = _working(page, work, share), share.stiff_K
            if full_size and into is work:
                K, labels = work.assembled([share]), work.unknowns
            name = bold("K", share.tag)
            if share.stiff.size > (MOST_PRINTED if into is work else MOST_PRINTED_ASIDE):
                page.say(
                    "Its matrix ", name + formula, f" has {len(K)} rows and columns, too many to ",
                    "print here. It is in model.assemble().element(...).K.",
                )  # fmt: skip
            else:
                written = matrix(work.stiffness(K), labels, labels)
                _result(page, name, formula, written, share.colour)
        if isinstance(into, Reduced):
            free_part(page, into, share, full_size)


def _working(page: Page, work: Calculation, share: Share) -> Math:
    """Say what its matrix is made of, and return the formula for it."""
    dimension = share.batch.cell.dimension
    if share.is_film:
        integral = math(r"\int h\, \mathbf{N} \mathbf{N}^{\mathsf{T}}\, dS", "∫ h N Nᵀ dS")
        page.say(share.title, " from ", share.name, " adds ", integral, *_cooled(work, share))
    elif dimension == 1:
        return _member(page, work, share)
    elif dimension == 0:
        page.say(share.title, ": ", share.name, ".")
    elif not is_plain(share.batch) and (twin := _twin(work, share)):
        page.say(share.title, ": ", share.name, twin, ".")
    else:
        return cell_working(page, work, share)
    return NOTHING


def _cooled(work: Calculation, share: Share) -> Words:
    batch, definition = share.batch, share.batch.definition
    if batch.cell.dimension == 1:
        return [" over its surface."]
    nodes = {definition.columns[i].node for i in share.stiff}
    number = next(i for i, facet in enumerate(batch.cell.facets) if nodes <= set(facet))
    words = [" over its ", *facet_words(work, share, number), "."]
    if batch.cell.dimension == 2:
        step = across(batch, definition.volume or sp.S.One) + math("ds")
        words += [" Here ", math("dS") + EQUALS + step, "."]
    return words


def _result(
    page: Page, name: Math, formula: Math, K: Matrix, colour: str | None,
    before: Sequence[Math] = (),
) -> None:  # fmt: skip
    if formula.text and not fits(name, formula, EQUALS, K.written()):
        page.show(*before)
        page.say("So ", name + formula, ":")
        formula, before = NOTHING, ()
    page.show(*before, *named(name + formula, K, colour))


def free_part(page: Page, work: Reduced, share: Share, full_size: bool) -> None:
    """What is left of one element's matrix."""
    whole, name, formula = work.whole, work.name(share.tag), NOTHING
    before: list[Math] = []
    part = work.shares[whole.shares.index(share)]
    labels = work.names(part.dofs)
    if not labels:
        page.say("None of its unknowns is free, so it adds nothing to ", work.name(), ".")
        return
    C = whole.C[np.ix_(share.dofs, part.dofs)]
    tied = np.isin(share.dofs, work.structure.supports.dependent) & C.astype(bool).any(axis=1)
    if tied.any():
        page.say("Its unknowns follow the free ones, by the factors in ", bold("C", share.tag), ":")
        rows = whole.names(share.dofs)
        before = named(bold("C", share.tag), matrix(work.shown(C, 0), rows, labels, factor=1))
        turned = math(rf"(\mathbf{{C}}^{{{share.tag}}})^{{\mathsf{{T}}}}", f"C{share.tag}ᵀ")
        formula = EQUALS + turned + TIMES + whole.name(share.tag) + TIMES + bold("C", share.tag)
    else:
        page.say("Only the rows and columns of its free unknowns are assembled:")
    K, labels = (work.assembled([part]), work.unknowns) if full_size else (part.K, labels)
    _result(page, name, formula, matrix(work.stiffness(K), labels, labels), share.colour, before)


def own_axes(work: Calculation, share: Share) -> tuple[Array, Array, list[Math]]:
    """A member's K in its own axes, the T that gives its own unknowns, and their names."""
    batch, definition = share.batch, share.batch.definition
    sample = batch.rule(
        share.row, (definition.B, definition.D, definition.B), region=definition.region
    )
    B, D = sample.integrand(definition.local_B, definition.D)
    kept = stiff_columns(B, definition.held_strain)
    T = batch.centre(share.row).evaluate(definition.rotation)[0, 0]
    names = []
    for node, name, _ in (definition.local[i] for i in kept):
        at = batch.labels[batch.nodes[share.row[0], node]]
        names.append(math(unknown_latex(at, name).replace("_", "'_", 1), f"{name}'_{at}"))
    return (
        element_matrices(Term(B[..., kept], D, kept[None]), work.arithmetic)[0],
        T[np.ix_(kept, share.stiff)],
        names,
    )


def is_turned(T: Array) -> bool:
    """Whether T changes the matrix. It does not for a bar along an axis, in either sense."""
    return not any(np.array_equal(T, sign * np.eye(len(T), dtype=int)) for sign in (1, -1))


def _twin(work: Calculation, share: Share) -> str | None:
    """Words that refer to an earlier element, if one has its shape and its matrix."""
    if share.is_film or not share.batch.cell.dimension:
        return None

    def shape(each: Share) -> Array:
        points = each.batch.points[each.batch.nodes[each.row[0]]]
        return points - points[0]

    for other in work.shares[: work.shares.index(share)]:
        same_kind = other.batch.definition is share.batch.definition
        if same_kind and work.alike(shape(other), shape(share)) and work.alike(other.K, share.K):
            return f" has the shape and the matrix of element {other.tag}"
    return None


def _member(page: Page, work: Calculation, share: Share) -> Math:
    member = share.batch.member
    length = value(work.shown(member.length[share.row[0]])[0])
    K, T, local = own_axes(work, share)
    keeps = " It keeps its length, so it has no axial terms."
    keeps = keeps if share.batch.definition.inextensible else ""
    if not is_turned(T := work.shown(T)):
        page.say(share.title, ": ", share.name, ", of length ", length, ".", keeps)
        return NOTHING
    cosines = joined(value(work.shown(c[share.row[0]])[0]) for c in member.direction)
    page.say(
        share.title, ": ", share.name, ", of length ", length, " and with direction cosines ",
        cosines, ".", keeps, " In its own axes its matrix is ", bold("K'"), " and its unknowns ",
        "are ", bold("a'") + EQUALS + bold("T") + TIMES + bold("a"), ".",
    )  # fmt: skip
    structural = work.names(share.dofs)
    page.show(
        *named(bold("K'"), matrix(work.stiffness(K), local, local)),
        *named(bold("T"), matrix(T, local, structural, factor=1 if T.dtype != object else None)),
    )
    return EQUALS + math(r"\mathbf{T}^{\mathsf{T}} \mathbf{K'} \mathbf{T}", "TᵀK'T")
