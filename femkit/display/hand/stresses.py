"""Back in each element: its section forces, its stresses and its heat fluxes."""

import numpy as np
import sympy as sp

from femkit.calculus.symbols import x
from femkit.display.hand.calculation import ROUNDING, Calculation, Share, label
from femkit.display.hand.elements import is_turned, own_axes
from femkit.display.hand.formulas import combination, equal_to, total, value
from femkit.display.hand.matrices import fits, matrix
from femkit.display.hand.page import EQUALS, Math, Page, math
from femkit.results.members import SectionForce
from femkit.results.motion import Motion
from femkit.results.quantity import pieces
from femkit.results.stresses import Stress

_OUTPUTS = {
    "sxx": r"\sigma_{xx}", "syy": r"\sigma_{yy}", "szz": r"\sigma_{zz}", "sxy": r"\tau_{xy}",
    "qx": "q_x", "qy": "q_y", "qz": "q_z",
}  # fmt: skip
_MOST_DEGREE = 5  # of a curve in floats that is still worth printing


def stresses(page: Page, work: Calculation) -> None:
    shares = [share for share in work.shares if share.stiff.size and not share.is_film]
    if any(share.batch.definition.kind == "line" and _forces_of(share) for share in shares):
        page.say(
            "Section forces follow from the equilibrium of each member, with its own loads. ",
            math("x"), " is the distance from its first node.",
        )  # fmt: skip
    if any(share.batch.definition.outputs[1] for share in shares):
        page.say(
            "A stress or a flux comes from the element's strain or gradient ",
            math(r"\mathbf{B}\,\mathbf{a}", "B a"), ". It is given at the centre.",
        )  # fmt: skip
    for share in shares:
        page.say(share.title, ": ", share.name, ".")
        forces = [line for name in _forces_of(share) for line in _force(work, share, name)]
        page.show(*_working(work, share), *forces, *_outputs(work, share))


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


def _working(work: Calculation, share: Share) -> list[list[Math]]:
    """The strain where it is constant. For a beam, the forces on its ends."""
    batch, definition = share.batch, share.batch.definition
    a, names = work.state.u[share.dofs], [work.unknowns[i] for i in share.dofs]
    if definition.kind == "line" and definition.B.has(x) and len(_forces_of(share)) > 1:
        return _end_forces(work, share)
    B = batch.geometry.centre(share.row).evaluate(definition.B)[0, 0][:, share.stiff]
    scale = None if B.dtype == object else (np.abs(B) @ np.abs(a)).max() * 1e-3
    strains = work.shown(B @ a, scale)
    if len(strains) == 1:
        name = math(r"\Delta", "stretch") if definition.kind == "point" else _BA
        first, *others = combination(work.shown(B[0]), names)
        return [[name, EQUALS + first, *others, *equal_to(strains[0])]]
    vector = matrix(strains).written()
    return [[_BA, EQUALS + vector]] if fits(_BA, EQUALS, vector) else []


_BA = math(r"\mathbf{B}\,\mathbf{a}", "B a")


def _end_forces(work: Calculation, share: Share) -> list[list[Math]]:
    _, T, local = own_axes(work, share)
    forces = (work.state.forces(share.batch.term, share.row)[0] - share.F)[share.stiff]
    latex, text = (
        rf"\mathbf{{K}}^{{{share.tag}}} \mathbf{{a}} - \mathbf{{F}}^{{{share.tag}}}",
        f"K{share.tag} a - F{share.tag}",
    )
    if is_turned(work.shown(T)):
        latex, text, forces = rf"\mathbf{{T}} ({latex})", f"T ({text})", T @ forces
    else:
        local = [work.unknowns[i] for i in share.dofs]
    name, vector = math(latex, text), matrix(work.shown(forces, work.force_scale), local).written()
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
    batch = share.batch
    names = [name for name, formula in batch.definition.outputs[1].items() if formula[0] != 0]
    if not names:
        return []
    found = [
        Stress(work.system, work.state, name).at(batch.geometry.centre(share.row))[0, 0]
        for name in names
    ]
    scale = None
    if work.force_scale is not None:
        scale = _output_scale(work, share, names)
    symbols = [math(_OUTPUTS[name], name) if name in _OUTPUTS else label(name) for name in names]
    return [[s, *equal_to(v)] for s, v in zip(symbols, work.shown(found, scale), strict=True)]


def _output_scale(work: Calculation, share: Share, names: list[str]) -> float:
    """A size beside which an output is rounding: what the largest unknown could cause alone."""
    definition, centre = share.batch.definition, share.batch.geometry.centre(share.row)
    strains, formulas = definition.outputs
    slopes = sp.ImmutableMatrix([formulas[name] for name in names]).jacobian(strains)
    if not slopes.free_symbols.isdisjoint(strains):
        return 0.0
    return 1e-3 * np.abs(centre.evaluate(slopes @ definition.B)).max() * np.abs(work.state.u).max()
