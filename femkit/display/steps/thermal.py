"""The thermal strains that cannot be read off a model: in a cell, or from a gradient or heat."""

import numpy as np

from femkit.assembly.heating import Heated
from femkit.assembly.profile import NodalProfile
from femkit.display.steps.calculation import Calculation, Share
from femkit.notation.formulas import equal_to, value
from femkit.notation.matrices import matrix, named
from femkit.notation.page import EQUALS, Math, Page, listing, math
from femkit.notation.typeset import unknown_latex


def thermal_strains(page: Page, work: Calculation, cells: list[Share]) -> None:
    """Those of `cells` are shown whatever causes them."""
    heated = work.applied.heated
    bent = [each for each in heated if each.name != "dT"]
    nodal = [each for each in heated if isinstance(each.profile, NodalProfile)]
    shares = [
        s for s in work.shares if not s.is_film and any(
            h.batch is s.batch and s.row[0] in h.rows
            for h in (heated if s in cells else bent + nodal)
        )
    ]  # fmt: skip
    if not shares:
        return
    members = [each for each in bent if each.batch.cell.dimension == 1]
    if members:
        curvatures = {
            "gradient": math(r"v'' = -\alpha\, dT/dy", "v'' = -alpha dT/dy"),
            "gradient_z": math(r"\theta_y' = -w'' = \alpha\, dT/dz", "ry' = -w'' = alpha dT/dz"),
        }
        stretches = any("ux" in each.batch.definition.N for each in members)
        present = [each for name, each in curvatures.items() if name in {h.name for h in members}]
        page.say(
            "A gradient of temperature makes the warmer side longer, so its thermal strain is a ",
            "curvature: ", *listing(present), ".",
            " A member that also stretches has that strain first." if stretches else "",
        )  # fmt: skip
    if len(members) < len(bent):
        page.say(
            "A gradient of temperature through a plate makes its warmer face larger, so its ",
            "thermal strains are curvatures.",
        )
    if nodal:
        page.say(
            "The heat solution gives these changes of temperature, which shape functions join:"
        )
        page.show(*_temperatures(work, nodal))
    page.say("At the centre of each element the thermal strain is:")
    page.show(*(part.coloured(s.colour) for s in shares for part in _at_centre(work, s)))
    page.say("The equivalent loads are:")


def _temperatures(work: Calculation, nodal: list[Heated]) -> list[list[Math]]:
    """One for each heated node of each solution."""
    found = {}
    for each in nodal:
        nodes = np.unique(each.batch.nodes[each.rows])
        values = work.shown(each.profile.values[nodes])  # type: ignore[attr-defined]
        for node, change in zip(nodes, values, strict=True):
            at = each.batch.labels[node]
            name = math(rf"\Delta {unknown_latex(at, 'T')}", f"dT_{at}")
            found[node, change] = [name, *equal_to(change)]
    return list(found.values())


def _at_centre(work: Calculation, share: Share) -> list[Math]:
    centre = share.batch.centre(share.row)
    own = work.applied.heating(share.batch)
    parts = [centre.evaluate(each.strains)[0, 0, :, 0] * each.at(centre)[0, 0] for each in own]
    found = work.shown(np.sum(parts, axis=0), 0)
    name = math(rf"\boldsymbol{{\varepsilon}}_0^{{{share.tag}}}", f"eps0_{share.tag}")
    return named(name, matrix(found)) if len(found) > 1 else [name + EQUALS + value(found[0])]
