"""An element with an area or a volume: its size, its strains, its law, and the formula for Kᵉ."""

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array
from femkit.arithmetic.textbook import tidy
from femkit.assembly.batch import Batch
from femkit.cells.isoparametric import NORMAL, node_symbols, shape_symbols
from femkit.cells.quadrature import Facet
from femkit.display.steps.calculation import Calculation, Share
from femkit.display.steps.mapped import BDB, Mapped
from femkit.display.steps.strains import about_strains, curvatures
from femkit.names import COORDINATES
from femkit.notation.factors import shared_factor
from femkit.notation.formulas import bracketed, multiplier, total, value
from femkit.notation.matrices import Matrix, matrix, named
from femkit.notation.page import EQUALS, Math, Page, Words, bold, joined, math


def cell_working(page: Page, work: Calculation, share: Share) -> Math:
    """Say what its matrix is made of, and return the formula for it."""
    batch, definition = share.batch, share.batch.definition
    volume = definition.volume or sp.S.One
    law = tidy(definition.D / volume)
    is_simple = volume in batch.properties or volume.free_symbols <= set(COORDINATES)
    # The thickness stands in front of D, unless D would still hold it, as a plate's t³ does.
    if not is_simple or (volume in batch.properties and law.has(volume)):
        volume, law = sp.S.One, definition.D
    page.say(share.title, ": ", share.name, *_size(work, share), ".")
    is_first = share is next(s for s in work.shares if s.batch.definition is definition)
    if is_first and (words := about_strains(definition)):
        page.say(*words)
    _law(page, work, share, law)
    t = across(batch, volume)
    if not is_plain(batch):
        return EQUALS + Mapped(work, share, volume, law).write(page, t)
    page.say(
        "Its shape functions are linear, so ", bold("B"), " is constant, and the integral needs ",
        "no Gauss points:",
    )  # fmt: skip
    page.show(*_linear_functions(work, share))
    B = work.shown(batch.centre(share.row).evaluate(definition.B)[0, 0][:, share.stiff])
    page.show(*named(bold("B"), matrix(B, columns=work.names(share.dofs))))
    size = "A" if batch.cell.dimension == 2 else "V"
    return EQUALS + t + math(rf"{size}\,", f"{size} ") + BDB


def is_plain(batch: Batch) -> bool:
    """Whether it is a triangle or a tetrahedron with constant B and D, which needs no mapping."""
    cell, definition = batch.cell, batch.definition
    varying = *shape_symbols(cell)[:, 0], *batch.varying, *COORDINATES
    linear = cell.simplex and cell.order == 1
    return linear and not sp.Tuple(definition.B, definition.D).has(*varying)


def across(batch: Batch, volume: sp.Expr) -> Math:
    """What turns an area into a volume, as a factor: t, or 2πX."""
    if volume in batch.properties:
        return math(r"t\,", "t ")
    return multiplier(volume.xreplace({s: sp.Symbol(s.name) for s in batch.properties}))


def facet_words(work: Calculation, share: Share, number: int, normal: bool = False) -> Words:
    """Such as: face (2, 3, 4), of area 6. A curved one has no short size, and no one normal."""
    batch, size = share.batch, share.batch.cell.dimension
    nodes = batch.nodes[share.row[0], list(batch.cell.facets[number])]
    name, extent = ("side", "length") if size == 2 else ("face", "area")
    name += f" ({', '.join(str(batch.labels[i]) for i in nodes[: batch.cell.facet.corners])})"
    sample = batch.rule(share.row, [], region=Facet(number, np.zeros(1, dtype=bool)))
    outwards = sample.integral(sample.evaluate(sp.ImmutableMatrix(NORMAL[:size]))[..., 0])[0]
    spans = batch.points[nodes, :size] - batch.points[nodes[0], :size]
    scale = None if work.arithmetic.exact else np.abs(spans).max() ** size
    if work.shown(spans @ outwards, scale).any():
        return [f"curved {name}"]
    length = work.arithmetic.length(list(2 * outwards[:, None])) / 2  # no halves under the root
    words: Words = [f"{name}, of {extent} ", value(work.shown(length)[0])]
    if normal:
        n = bracketed(joined(map(value, work.shown(outwards / length))))
        words += [" and with the outward normal ", bold("n") + EQUALS + n]
    return words


def _measure(work: Calculation, share: Share, density: sp.Expr = sp.S.One) -> Math:
    sample = share.batch.rule(share.row, [sp.ImmutableMatrix([density])])
    return value(work.shown(sample.integral(sample.scalar(density)))[0])


def _size(work: Calculation, share: Share) -> Words:
    batch, volume = share.batch, share.batch.definition.volume
    size, letter = ("area", "A") if batch.cell.dimension == 2 else ("volume", "V")
    words: Words = [f", of {size} ", math(letter) + EQUALS + _measure(work, share)]
    if batch.definition.is_ring and volume is not None:
        integral = math(r"V = \int", "V = ∫ ") + across(batch, volume) + math("dA") + EQUALS
        words += [". The ring has the volume ", integral + _measure(work, share, volume)]
    elif volume in batch.properties and volume not in batch.varying:
        t = value(work.shown(batch.centre(share.row).scalar(volume))[0, 0])
        words += [" and thickness ", t if t.text == "t" else math("t") + EQUALS + t]
    return words


def _law(page: Page, work: Calculation, share: Share, law: sp.Matrix) -> None:
    batch, first = share.batch, curvatures(share.batch.definition)
    if law.has(*batch.varying, *COORDINATES):
        page.say("Its properties vary over it.")
        return
    D = work.stiffness(batch.centre(share.row).evaluate(law)[0, 0])
    if first and not any(law[:first, first:]) and not any(law[first:, :first]):
        bending, shear = bold("D", below="b"), bold("D", below="s")
        blocks = Matrix([[bending, bold("0")], [bold("0"), shear]])
        page.show(
            *named(bold("D"), blocks),
            *named(bending, _as_in_books(D[:first, :first])),
            *named(shear, _as_in_books(D[first:, first:])),
        )
    else:
        page.show(*named(bold("D"), _as_in_books(D)))
    if law.has(*node_symbols(batch.cell)):
        page.say("This law depends on the size of the element, as well as on its properties.")


def _as_in_books(D: Array) -> Matrix:
    """They leave (1 - ν)/2 inside, and start with a 1 where they can."""
    factor = shared_factor(D)
    if isinstance(factor, sp.Basic) and factor.has(sp.Add):
        factor = D[0, 0] if (D[0, 0] / factor).is_number else factor.as_coeff_Mul()[1]
    return matrix(D, factor=factor)


def _linear_functions(work: Calculation, share: Share) -> list[list[Math]]:
    """N = 1 or 0 at the first node, plus its gradient times the way from there."""
    batch, cell = share.batch, share.batch.cell
    slopes = batch.centre(share.row).evaluate(shape_symbols(cell)[:, 1:])[0, 0]
    start = batch.points[batch.nodes[share.row[0], 0], : cell.dimension]
    at_start = work.arithmetic.array(np.eye(len(slopes), 1, dtype=int))
    constants = work.product(np.hstack([at_start, -slopes]), np.append(at_start[0], start))
    axes = [value(each) for each in COORDINATES[: cell.dimension]]
    formulas, rows = [], zip(work.shown(constants, 0), work.shown(slopes), strict=True)
    for i, (constant, row) in enumerate(rows):
        terms = [(constant, None), *zip(row, axes, strict=True)]
        first, *others = total((*term, None) for term in terms)
        formulas.append([work.shape_function(share, i), EQUALS + first, *others])
    return formulas
