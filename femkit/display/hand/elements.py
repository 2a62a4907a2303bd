"""Each element's stiffness matrix, and what it is made of."""

import numpy as np
import sympy as sp

from femkit.arithmetic.arithmetic import Array
from femkit.assembly.numbering import stiffened_columns
from femkit.display.hand.calculation import Calculation, Share
from femkit.display.hand.factors import shared_factor
from femkit.display.hand.formulas import value
from femkit.display.hand.matrices import matrix, named
from femkit.display.hand.page import EQUALS, NOTHING, TIMES, Math, Page, bold, joined, math
from femkit.elements.definition import SHAPES
from femkit.symbolic.typeset import unknown_latex

_BDB = r"\mathbf{B}^{\mathsf{T}} \mathbf{D} \mathbf{B}"


def elements(page: Page, work: Calculation, shares: list[Share], full_size: bool) -> None:
    if full_size:
        page.say("Each matrix is at full size, with zeros for the unknowns that it does not touch.")
    for share in shares:
        kind, name = share.batch.definition.kind, bold("K", share.tag)
        if not share.stiff.size:
            page.say(share.title, ": ", share.name, " has no stiffness.")
            continue
        if share.is_film:
            integral = math(r"\int h\, \mathbf{N} \mathbf{N}^{\mathsf{T}}\, dS", "∫ h N Nᵀ dS")
            page.say(share.title, " from ", share.name, " adds ", integral, " over its surface.")
        elif kind == "line":
            name += _member(page, work, share)
        elif kind == "plane":
            name += _plate(page, work, share)
        else:
            page.say(share.title, ": ", share.name, ".")
        K = work.full_size(share) if full_size else share.K[np.ix_(share.stiff, share.stiff)]
        labels = work.unknowns if full_size else [work.unknowns[i] for i in share.dofs]
        page.show(*named(name, matrix(work.stiffness(K), labels, labels), share.colour))


def own_axes(work: Calculation, share: Share) -> tuple[Array, Array, list[Math]]:
    """A member's K in its own axes, the T that gives its own unknowns, and their names."""
    batch, definition = share.batch, share.batch.definition
    sample = batch.rule(share.row, (definition.B, definition.D, definition.B))
    B, D = sample.operators(definition.rows(definition.strains, turned=False), definition.D)
    kept = np.flatnonzero(stiffened_columns(B)[0])
    T = batch.geometry.centre(share.row).evaluate(definition.rotation)[0, 0]
    names = []
    for node, name in (definition.local[i] for i in kept):
        at = batch.labels[batch.nodes[share.row[0], node]]
        names.append(math(unknown_latex(at, name).replace("_", "'_", 1), f"{name}'_{at}"))
    return work.integrated(B[..., kept], D), T[np.ix_(kept, share.stiff)], names


def is_turned(T: Array) -> bool:
    """Whether T changes the matrix. It does not for a bar along an axis, in either sense."""
    return not any(np.array_equal(T, sign * np.eye(len(T), dtype=int)) for sign in (1, -1))


def _has_constant_strain(share: Share) -> bool:
    definition = share.batch.definition
    return definition.shape == "tri3" and definition.B.free_symbols.isdisjoint(SHAPES[:, 0])


def _member(page: Page, work: Calculation, share: Share) -> Math:
    geometry = share.batch.geometry
    length = value(work.shown(geometry.length[share.row[0]])[0])
    K, T, local = own_axes(work, share)
    if not is_turned(T := work.shown(T)):
        page.say(share.title, ": ", share.name, ", of length ", length, ".")
        return NOTHING
    cosines = joined(value(work.shown(c[share.row[0]])[0]) for c in geometry.direction)
    page.say(
        share.title, ": ", share.name, ", of length ", length, " and with direction cosines ",
        cosines, ". In its own axes its matrix is ", bold("K'"), " and its unknowns are ",
        bold("a'") + EQUALS + bold("T") + TIMES + bold("a"), ".",
    )  # fmt: skip
    structural = [work.unknowns[i] for i in share.dofs]
    page.show(
        *named(bold("K'"), matrix(work.stiffness(K), local, local)),
        *named(bold("T"), matrix(T, local, structural, factor=1 if T.dtype != object else None)),
    )
    return EQUALS + math(r"\mathbf{T}^{\mathsf{T}} \mathbf{K'} \mathbf{T}", "TᵀK'T")


def _plate(page: Page, work: Calculation, share: Share) -> Math:
    batch, definition = share.batch, share.batch.definition
    whole, centre = batch.geometry.rule(share.row, 4, []), batch.geometry.centre(share.row)
    area = value(work.shown(work.arithmetic.total(whole.weights))[0])
    words: list[str | Math] = [
        share.title,
        ": ",
        share.name,
        ", of area ",
        math("A") + EQUALS + area,
    ]
    t = NOTHING if definition.section is None else math(r"t\,", "t ")
    if definition.section is not None and definition.section not in batch.varying:
        thickness = value(work.shown(centre.scalar(definition.section))[0, 0])
        words += [
            " and thickness ",
            math("t") + EQUALS + thickness if thickness.text != "t" else thickness,
        ]
    constant, parts = _has_constant_strain(share), []
    if constant:
        B = work.shown(centre.evaluate(definition.B)[0, 0][:, share.stiff])
        parts += named(bold("B"), matrix(B, columns=[work.unknowns[i] for i in share.dofs]))
    if batch.varying:
        words += [". Its properties vary over it"]
    else:
        D = work.stiffness(centre.evaluate(definition.D / (definition.section or 1))[0, 0])
        factor = shared_factor(D)
        if isinstance(factor, sp.Basic) and factor.has(sp.Add):  # books leave (1 - ν)/2 inside
            factor = factor.as_coeff_Mul()[1]
        parts += named(bold("D"), matrix(D, factor=factor))
    if not constant:
        rule = ", with the reduced Gauss rule" * bool(batch.integration)
        words += [". ", bold("B"), f" varies over it, so the product is integrated{rule}"]
    page.say(*words, ".")
    page.show(*parts)
    if constant and not batch.varying:
        return EQUALS + t + math(rf"A\, {_BDB}", "A BᵀDB")
    return EQUALS + math(r"\int", "∫ ") + t + math(rf"{_BDB}\, dA", "BᵀDB dA")
