"""Back in each element: its section forces, its stresses and its heat fluxes."""

import sympy as sp

from femkit.calculus.symbols import x
from femkit.display.hand.calculation import ROUNDING, Calculation, Share, label
from femkit.display.hand.elements import is_turned, own_axes
from femkit.display.hand.factors import combination
from femkit.display.hand.formulas import bracketed, equal_to, total, value
from femkit.display.hand.matrices import fits, matrix
from femkit.display.hand.page import EQUALS, Math, Page, bold, math
from femkit.results.members import SectionForce
from femkit.results.motion import Motion
from femkit.results.quantity import pieces
from femkit.results.stresses import Stress

_OUTPUTS = {
    "sxx": r"\sigma_{xx}", "syy": r"\sigma_{yy}", "szz": r"\sigma_{zz}", "sxy": r"\tau_{xy}",
    "qx": "q_x", "qy": "q_y", "qz": "q_z",
}  # fmt: skip
_BA = math(r"\mathbf{B}\,\mathbf{a}", "B a")
_END_FORCES = r"\mathbf{K}^{#} \mathbf{a} - \mathbf{F}^{#}"
_MOST_DEGREE = 5  # of a curve in floats that is still worth printing


def stresses(page: Page, work: Calculation) -> None:
    shares = [share for share in work.shares if share.stiff.size and not share.is_film]
    forces = {share: [_force(work, share, name) for name in _forces_of(share)] for share in shares}
    words: list[str | Math] = []
    if any(map(_bends, shares)):
        words += ["The nodes exert ", math(_END_FORCES.replace("#", "e"), "Ke a - Fe")]
        words += [" on the ends of element ", math("e"), ". "]
    if any(share.batch.definition.kind == "line" and forces[share] for share in shares):
        words += ["Section forces follow from a member's equilibrium, at the distance ", math("x")]
        words += [" from its first node. "]
    if outputs := [s.batch.definition for s in shares if s.batch.definition.outputs[1]]:
        heat = all("T" in definition.N for definition in outputs)
        words += ["The gradient " if heat else "The strain ", _BA]
        words += [f" and the {'flux' if heat else 'stress'} are those at an element's centre."]
    page.say(*words or ["A spring's force is its stiffness times its stretch."])
    for share in shares:
        page.say(share.title, ": ", share.name, ".")
        if _bends(share):
            page.show(*_end_forces(work, share))
        whole = [lines[0] for lines in forces[share] if len(lines) == 1]
        page.show(*_strain(work, share), *whole, *_outputs(work, share))
        for lines in forces[share]:
            page.show(*lines * (len(lines) > 1))


def _bends(share: Share) -> bool:
    return not {"M", "My", "Mz"}.isdisjoint(_forces_of(share))


def _forces_of(share: Share) -> list[str]:
    definition = share.batch.definition
    if definition.kind == "plane" or "T" in definition.N:
        return []
    if definition.kind == "point":
        return ["N"]
    B = definition.rows(definition.strains, turned=False)
    stiff = {definition.local[j][1] for _, j in B.todok()}
    across = [("uy", "Vy"), ("uz", "Vz"), ("ry", "My"), ("rz", "Mz")]
    if len(stiff & {"ry", "rz"}) == 1:
        across = [("uy", "V"), ("uz", "V"), ("ry", "M"), ("rz", "M")]
    return [force for field, force in [("ux", "N"), ("rx", "Mx"), *across] if field in stiff]


def _strain(work: Calculation, share: Share) -> list[list[Math]]:
    if _bends(share):
        return []
    batch, definition, a = share.batch, share.batch.definition, work.state.u[share.dofs]
    B = batch.geometry.centre(share.row).evaluate(definition.B)[0, 0][:, share.stiff]
    strains = work.shown(B @ a, work.reach(B))
    if len(strains) > 1:
        vector = matrix(strains).written()
        if fits(_BA, EQUALS, vector):
            return [[_BA, EQUALS + vector]]
        return [
            [math(rf"({_BA.latex})_{i}", f"(B a)_{i}"), *equal_to(e)]
            for i, e in enumerate(strains, 1)
        ]
    name = math(r"\Delta", "stretch") if definition.kind == "point" else _BA
    first, *others = combination(work.shown(B[0]), [work.unknowns[i] for i in share.dofs])
    return [[name, EQUALS + first, *others, *equal_to(strains[0])]]


def _end_forces(work: Calculation, share: Share) -> list[list[Math]]:
    _, T, local = own_axes(work, share)
    forces = (work.state.forces(share.batch.term, share.row)[0] - share.F)[share.stiff]
    name = math(_END_FORCES.replace("#", share.tag), f"K{share.tag} a - F{share.tag}")
    if is_turned(work.shown(T)):
        name, forces = bold("T") + bracketed(name), T @ forces
    else:
        local = [work.unknowns[i] for i in share.dofs]
    vector = matrix(work.shown(forces, work.force_scale), local).written()
    return [[name, EQUALS + vector]] if fits(name, EQUALS, vector) else []


def _force(work: Calculation, share: Share, name: str) -> list[list[Math]]:
    batch, symbol = share.batch, math("_".join(name), name)
    force = SectionForce(work.system, work.state, Motion(work.system, work.state.u, True), name)
    if batch.definition.kind == "point" or force.constant(batch, share.row):
        found = work.shown(force.at(batch.geometry.centre(share.row)), work.force_scale)
        return [[symbol, *equal_to(found[0, 0])]]
    lines, stretches = [], pieces(batch, share.row, force)
    for start, end, curve in stretches:
        if work.force_scale is None:
            line = equal_to(curve)
        else:
            start, end = float(start), float(end)
            line = _rounded_curve(sp.sympify(curve), start, end, ROUNDING * work.force_scale)
        if len(stretches) > 1:
            line += [
                math(r"\quad\text{for }", " for ")
                + value(start)
                + math(r"\lt x \lt", " < x < ")
                + value(end)
            ]
        lines.append([symbol, *line])
    return lines


def _rounded_curve(curve: sp.Expr, start: float, end: float, noise: float) -> list[Math]:
    if not curve.is_polynomial(x) or sp.degree(curve, x) > _MOST_DEGREE:
        left, right = (
            value(c if abs(c := float(curve.subs(x, at))) > noise else 0.0) for at in (start, end)
        )
        return [
            math(r"\text{ runs from }", " runs from ") + left + math(r"\text{ to }", " to ") + right
        ]
    factors = [float(each) for each in reversed(sp.Poly(curve, x).all_coeffs())]
    first, *others = total(
        (factor, value(x**n) if n else None, None)
        for n, factor in enumerate(factors)
        if abs(factor) * end**n > noise
    )
    return [EQUALS + first, *others]


def _outputs(work: Calculation, share: Share) -> list[list[Math]]:
    strains, formulas = share.batch.definition.outputs
    lines = []
    for name, formula in formulas.items():
        if formula[0] != 0:
            centre = share.batch.geometry.centre(share.row)
            found = Stress(work.system, work.state, name).at(centre)
            slopes = centre.evaluate(formula.jacobian(strains) @ share.batch.definition.B)
            symbol = math(_OUTPUTS[name], name) if name in _OUTPUTS else label(name)
            lines.append([symbol, *equal_to(work.shown(found, work.reach(slopes))[0, 0])])
    return lines
