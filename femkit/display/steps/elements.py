"""Each element's stiffness matrix, and what it is made of."""

from collections.abc import Sequence

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array
from femkit.arithmetic.textbook import tidy
from femkit.assembly.batch import Batch
from femkit.assembly.equations import Term, element_matrices
from femkit.cells.isoparametric import shape_symbols
from femkit.cells.quadrature import WHOLE
from femkit.display.steps.calculation import Calculation, Share, stiff_columns
from femkit.display.steps.free import Reduced
from femkit.display.steps.mapped import BDB, Mapped
from femkit.names import COORDINATES
from femkit.notation.factors import shared_factor
from femkit.notation.formulas import multiplier, value
from femkit.notation.matrices import Matrix, fits, matrix, named
from femkit.notation.page import EQUALS, NOTHING, TIMES, Math, Page, bold, joined, listing, math
from femkit.notation.typeset import unknown_latex


def elements(
    page: Page, work: Calculation, shares: list[Share], full_size: bool, into: Calculation
) -> None:
    """`into` holds the equations that they go into: those of `work`, or only the free ones."""
    if full_size:
        page.say("Each matrix is at full size, with zeros for the unknowns that it does not touch.")
    for share in shares:
        labels = [work.unknowns[i] for i in share.dofs]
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
            formula, K = _working(page, work, share), share.K[np.ix_(share.stiff, share.stiff)]
            if full_size and into is work:
                K, labels = work.assembled([share]), work.unknowns
            written = matrix(work.stiffness(K), labels, labels)
            _result(page, bold("K", share.tag), formula, written, share.colour)
        if isinstance(into, Reduced):
            _free_part(page, into, share, full_size)


def _working(page: Page, work: Calculation, share: Share) -> Math:
    """Say what its matrix is made of, and return the formula for it."""
    dimension = share.batch.cell.dimension
    if share.is_film:
        integral = math(r"\int h\, \mathbf{N} \mathbf{N}^{\mathsf{T}}\, dS", "∫ h N Nᵀ dS")
        page.say(share.title, " from ", share.name, " adds ", integral, " over its surface.")
    elif dimension == 1:
        return _member(page, work, share)
    elif dimension == 0:
        page.say(share.title, ": ", share.name, ".")
    elif not _is_plain(share.batch) and (twin := _twin(work, share)):
        page.say(share.title, ": ", share.name, twin, ".")
    else:
        return _cell(page, work, share)
    return NOTHING


def _result(
    page: Page, name: Math, formula: Math, K: Matrix, colour: str, before: Sequence[Math] = ()
) -> None:
    if formula.text and not fits(name, formula, EQUALS, K.written()):
        page.show(*before)
        page.say("So ", name + formula, ":")
        formula, before = NOTHING, ()
    page.show(*before, *named(name + formula, K, colour))


def _free_part(page: Page, work: Reduced, share: Share, full_size: bool) -> None:
    """What is left of one element's matrix."""
    whole, name, formula = work.whole, bold("K", share.tag, "f"), NOTHING
    before: list[Math] = []
    part = work.shares[whole.shares.index(share)]
    labels = [work.unknowns[i] for i in part.dofs]
    if not labels:
        page.say("None of its unknowns is free, so it adds nothing to ", bold("K", below="f"), ".")
        return
    C = whole.C[np.ix_(share.dofs, part.dofs)]
    tied = np.isin(share.dofs, work.structure.supports.dependent) & C.astype(bool).any(axis=1)
    if tied.any():
        page.say("Its unknowns follow the free ones, by the factors in ", bold("C", share.tag), ":")
        rows = [whole.unknowns[i] for i in share.dofs]
        before = named(bold("C", share.tag), matrix(work.shown(C, 0), rows, labels, factor=1))
        turned = math(rf"(\mathbf{{C}}^{{{share.tag}}})^{{\mathsf{{T}}}}", f"C{share.tag}ᵀ")
        formula = EQUALS + turned + TIMES + bold("K", share.tag) + TIMES + bold("C", share.tag)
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


def _is_plain(batch: Batch) -> bool:
    """Whether it is a triangle with constant B and D, which lesson 11 works without a mapping."""
    varying = *shape_symbols(batch.cell)[:, 0], *batch.varying, *COORDINATES
    definition = batch.definition
    return batch.cell.name == "tri3" and not sp.Tuple(definition.B, definition.D).has(*varying)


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
    structural = [work.unknowns[i] for i in share.dofs]
    page.show(
        *named(bold("K'"), matrix(work.stiffness(K), local, local)),
        *named(bold("T"), matrix(T, local, structural, factor=1 if T.dtype != object else None)),
    )
    return EQUALS + math(r"\mathbf{T}^{\mathsf{T}} \mathbf{K'} \mathbf{T}", "TᵀK'T")


def _cell(page: Page, work: Calculation, share: Share) -> Math:
    batch, definition, centre = share.batch, share.batch.definition, share.batch.centre(share.row)
    size, A = ("area", "A") if batch.cell.dimension == 2 else ("volume", "V")
    whole = batch.mapping.rule(share.row, 4, WHOLE, [], False)
    measured = math(A) + EQUALS + value(work.shown(work.arithmetic.total(whole.weights))[0])
    words: list[str | Math] = [share.title, ": ", share.name, f", of {size} ", measured]
    volume, t = definition.volume or sp.S.One, NOTHING
    if volume in batch.properties:
        t = math(r"t\,", "t ")
        if volume not in batch.varying:
            thickness = value(work.shown(centre.scalar(volume))[0, 0])
            words += [
                " and thickness ",
                thickness if thickness.text == "t" else math("t") + EQUALS + thickness,
            ]
    elif volume.free_symbols <= set(COORDINATES):
        t = multiplier(volume)
    else:
        volume = sp.S.One  # it stays in D
    law, parts = tidy(definition.D / volume), []
    if plain := _is_plain(batch):
        B = work.shown(centre.evaluate(definition.B)[0, 0][:, share.stiff])
        parts += named(bold("B"), matrix(B, columns=[work.unknowns[i] for i in share.dofs]))
    if law.has(*batch.varying, *COORDINATES):
        words += [". Its properties vary over it"]
    else:
        D = work.stiffness(centre.evaluate(law)[0, 0])
        factor = shared_factor(D)
        if isinstance(factor, sp.Basic) and factor.has(sp.Add):  # books leave (1 - ν)/2 inside
            factor = factor.as_coeff_Mul()[1]
        parts += named(bold("D"), matrix(D, factor=factor))
    page.say(*words, ".")
    page.show(*parts)
    if plain:
        return EQUALS + t + math(rf"{A}\,", f"{A} ") + BDB
    return EQUALS + Mapped(work, share, volume, law).write(page, t)
