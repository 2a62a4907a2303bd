"""Back in each element: its section forces, its stresses and its heat fluxes."""

import numpy as np
import sympy as sp

from femkit.display.steps.calculation import Calculation, Share, label
from femkit.display.steps.forces import bends, end_forces, end_forces_name, forces_of, section_force
from femkit.elements.definition import Definition
from femkit.notation.factors import combination
from femkit.notation.formulas import equal_to
from femkit.notation.matrices import fits, matrix
from femkit.notation.page import EQUALS, MINUS, Math, Page, Words, math
from femkit.results.stresses import Stress

_OUTPUTS = {
    "sxx": r"\sigma_{xx}", "syy": r"\sigma_{yy}", "szz": r"\sigma_{zz}", "sxy": r"\tau_{xy}",
    "syz": r"\tau_{yz}", "sxz": r"\tau_{xz}", "qx": "q_x", "qy": "q_y", "qz": "q_z",
    "mxx": "m_{xx}", "myy": "m_{yy}", "mxy": "m_{xy}", "vx": "v_x", "vy": "v_y",
}  # fmt: skip
_BA = math(r"\mathbf{B}\,\mathbf{a}", "B a")


def stresses(page: Page, work: Calculation) -> None:
    shares = [s for s in work.shares if s.stiff.size or s.batch.definition.inextensible]
    shares = [share for share in shares if not share.is_film]
    forces = {
        share: [section_force(work, share, name) for name in forces_of(share)] for share in shares
    }
    words: Words = []
    if any(map(bends, shares)):
        words += ["The nodes exert ", end_forces_name("e")]
        words += [" on the ends of element ", math("e"), ". "]
    if any(share.batch.cell.dimension == 1 and forces[share] for share in shares):
        words += ["Section forces follow from a member's equilibrium, at the distance ", math("x")]
        words += [" from its first node. "]
    if any(share.batch.definition.inextensible for share in shares):
        words += ["A member that keeps its length has no ", math("N"), " in its matrix: that "]
        words += ["force comes from the equilibrium of the nodes. "]
    strained = [share.batch.definition for share in shares if share.stiff.size]
    words += _about_outputs(work, [each for each in strained if each.outputs.formulas])
    page.say(*words or ["A spring's force is its stiffness times its stretch."])
    for share in shares:
        nodes = share.batch.nodes[share.row[0]]
        inside = len(nodes) > 1 and any(
            np.isin(nodes, b.nodes).all() for b in work.structure.bodies
        )
        rigid = " Its nodes lie on one rigid body, which carries what they pass to each other."
        page.say(share.title, ": ", share.name, ".", rigid if inside else "")
        if bends(share):
            page.show(*end_forces(work, share))
        whole = [lines[0] for lines in forces[share] if len(lines) == 1]
        page.show(*_strain(work, share), *whole, *_outputs(work, share))
        for lines in forces[share]:
            if len(lines) > 1:
                page.show(*lines)


def _about_outputs(work: Calculation, definitions: list[Definition]) -> Words:
    if not definitions:
        return []
    heat = all("T" in each.N for each in definitions)
    plates = [each for each in definitions if each.cell.dimension == 2 and each.bends]
    result = "flux" if heat else "stress"
    words = ["The gradient " if heat else "The strain ", _BA]
    words += [f" and the {result} are those at an element's centre."]
    if plates:
        words += [" A plate's stresses are its moments ", math("m"), " and its shear forces "]
        words += [math("v"), ", for each unit of length."]
    if any(each.is_ring for each in definitions):
        words += [" A ring's hoop stress is ", math(_OUTPUTS["szz"], "szz"), "."]
    if any(each.batch.cell.dimension > 1 for each in work.applied.heated):
        elastic = _BA + MINUS + math(r"\boldsymbol{\varepsilon}_0", "ε₀")
        words += [" In a heated element only ", elastic, " causes stress."]
    return words


def _strain(work: Calculation, share: Share) -> list[list[Math]]:
    if bends(share) or not share.stiff.size:
        return []
    batch, definition, a = share.batch, share.batch.definition, work.state.u[share.dofs]
    B = batch.centre(share.row).evaluate(definition.B)[0, 0][:, share.stiff]
    strains = work.shown(B @ a, work.reach(B))
    if len(strains) > 1:
        vector = matrix(strains).written()
        if fits(_BA, EQUALS, vector):
            return [[_BA, EQUALS + vector]]
        return [
            [math(rf"({_BA.latex})_{i}", f"(B a)_{i}"), *equal_to(e)]
            for i, e in enumerate(strains, 1)
        ]
    name = math(r"\Delta", "stretch") if definition.cell.dimension == 0 else _BA
    first, *others = combination(work.shown(B[0]), work.names(share.dofs))
    return [[name, EQUALS + first, *others, *equal_to(strains[0])]]


def _outputs(work: Calculation, share: Share) -> list[list[Math]]:
    strains, _, formulas = share.batch.definition.outputs
    lines = []
    for name, formula in formulas.items():
        if formula != 0:
            centre = share.batch.centre(share.row)
            found = Stress(work.solved, name).at(centre)
            slopes = centre.evaluate(
                sp.Matrix([formula]).jacobian(strains) @ share.batch.definition.B
            )
            symbol = math(_OUTPUTS[name], name) if name in _OUTPUTS else label(name)
            lines.append([symbol, *equal_to(work.shown(found, work.reach(slopes))[0, 0])])
    return lines
