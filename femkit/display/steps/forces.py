"""The forces on the ends of a member, and its section forces."""

import itertools

import numpy as np
import sympy as sp

from femkit.display.steps.calculation import ROUNDING, Calculation, Share
from femkit.display.steps.elements import is_turned, own_axes
from femkit.display.steps.results import NOT_FIXED
from femkit.names import x
from femkit.notation.formulas import ZERO, bracketed, equal_to, total, value
from femkit.notation.matrices import fits, matrix
from femkit.notation.page import EQUALS, MINUS, TIMES, Math, bold, math
from femkit.results.members import SectionForce
from femkit.results.quantity import pieces
from femkit.results.reactions import open_tensions

_MOST_DEGREE = 5  # of a curve in floats that is still worth printing
_LESS = math("<", " < ")


def forces_of(share: Share) -> list[str]:
    definition = share.batch.definition
    if definition.cell.dimension > 1 or list(definition.N) == ["T"]:
        return []
    if definition.cell.dimension == 0:
        return ["N"]
    B = definition.local_B
    stiff = {definition.local[j].name for _, j in B.todok()}
    across = [("uy", "Vy"), ("uz", "Vz"), ("ry", "My"), ("rz", "Mz")]
    if len(stiff & {"ry", "rz"}) == 1:
        across = [("uy", "V"), ("uz", "V"), ("ry", "M"), ("rz", "M")]
    return [force for field, force in [("ux", "N"), ("rx", "Mx"), *across] if field in stiff]


def bends(share: Share) -> bool:
    return not {"M", "My", "Mz"}.isdisjoint(forces_of(share))


def end_forces_name(tag: str) -> Math:
    return bold("K", tag) + TIMES + bold("a") + MINUS + bold("F", tag)


def end_forces(work: Calculation, share: Share) -> list[Math]:
    """In the member's own axes. They are left out if their formulas are wider than the page."""
    _, T, local = own_axes(work, share)
    Ka = work.state.forces(work.structure.terms[share.batch], share.row)[0]
    forces = (Ka - share.F)[share.stiff]
    name = end_forces_name(share.tag)
    if is_turned(work.shown(T)):
        name, forces = bold("T") + TIMES + bracketed(name), T @ forces
    else:
        local = work.names(share.dofs)
    whole = name + EQUALS + matrix(work.shown(forces, work.force_scale), local).written()
    return [whole] if fits(whole) else []


def section_force(work: Calculation, share: Share, name: str) -> list[list[Math]]:
    """One formula for each stretch of the member."""
    batch, symbol = share.batch, math("_".join(name), name)
    if name == "N" and open_tensions(work.structure, batch, share.row).any():
        return [[symbol, NOT_FIXED]]
    force = SectionForce(work.solved, name)
    if batch.cell.dimension == 0 or force.constant(batch, share.row):
        found = work.shown(force.at(batch.centre(share.row)), work.force_scale)
        return [[symbol, *equal_to(found[0, 0])]]
    if work.force_scale is None:
        written = [(a, b, equal_to(curve)) for a, b, curve in pieces(batch, share.row, force)]
    else:
        noise = ROUNDING * work.force_scale
        stretches = ((float(a), float(b), sp.S(c)) for a, b, c in pieces(batch, share.row, force))
        written = [(a, b, _rounded(curve, a, b, noise)) for a, b, curve in stretches]
    alike = [list(group) for _, group in itertools.groupby(written, key=lambda each: each[2])]
    if len(alike) == 1:
        return [[symbol, *written[0][2]]]
    return [[symbol, *each[0][2], _between(each[0][0], each[-1][1])] for each in alike]


def _between(start: object, end: object) -> Math:
    words = math(r"\quad \text{for }", " for ")
    return words + value(start) + _LESS + math("x") + _LESS + value(end)


def _rounded(curve: sp.Expr, start: float, end: float, noise: float) -> list[Math]:
    samples = np.array([float(curve.subs(x, at)) for at in np.linspace(start, end, 8)])
    samples[np.abs(samples) <= noise] = 0
    if not samples.any():
        return [EQUALS + ZERO]
    if not curve.is_polynomial(x) or sp.degree(curve, x) > _MOST_DEGREE:
        runs, to = (math(rf"\text{{{words}}}", words) for words in (" runs from ", " to "))
        return [runs + value(samples[0]) + to + value(samples[-1])]
    factors = map(float, reversed(sp.Poly(curve, x).all_coeffs()))
    first, *others = total(
        (factor, value(x**n) if n else None, None)
        for n, factor in enumerate(factors)
        if abs(factor) * end**n > noise
    )
    return [EQUALS + first, *others]
