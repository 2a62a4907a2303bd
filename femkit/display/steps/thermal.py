"""The thermal strains that cannot be read off a model: from a gradient, or from a heat solution."""

import numpy as np

from femkit.assembly.heating import Heated
from femkit.assembly.profile import NodalProfile
from femkit.display.steps.calculation import Calculation, Share
from femkit.notation.formulas import equal_to, value
from femkit.notation.matrices import matrix, named
from femkit.notation.page import EQUALS, Math, Page, listing, math
from femkit.notation.typeset import unknown_latex


def thermal_strains(page: Page, work: Calculation) -> None:
    bent = [each for each in work.applied.heated if each.name != "dT"]
    nodal = [each for each in work.applied.heated if isinstance(each.profile, NodalProfile)]
    if not bent and not nodal:
        return
    if bent:
        curvatures = {
            "gradient": math(r"v'' = -\alpha\, dT/dy", "v'' = -alpha dT/dy"),
            "gradient_z": math(r"\theta_y' = -w'' = \alpha\, dT/dz", "ry' = -w'' = alpha dT/dz"),
        }
        stretches = any("ux" in each.batch.definition.N for each in bent)
        present = [each for name, each in curvatures.items() if name in {h.name for h in bent}]
        page.say(
            "A gradient of temperature makes the warmer side longer, so its thermal strain is a ",
            "curvature: ", *listing(present), ".",
            " A member that also stretches has that strain first." if stretches else "",
        )  # fmt: skip
    if nodal:
        page.say(
            "The heat solution gives these changes of temperature, which shape functions join:"
        )
        page.show(*_temperatures(work, nodal))
    shares = [
        s for s in work.shares
        if not s.is_film and any(h.batch is s.batch and s.row[0] in h.rows for h in bent + nodal)
    ]  # fmt: skip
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
    own = [each for each in work.applied.heated if each.batch is share.batch]
    parts = [centre.evaluate(each.strains)[0, 0, :, 0] * each.at(centre)[0, 0] for each in own]
    found = work.shown(np.sum(parts, axis=0), 0)
    name = math(rf"\boldsymbol{{\varepsilon}}_0^{{{share.tag}}}", f"eps0_{share.tag}")
    return named(name, matrix(found)) if len(found) > 1 else [name + EQUALS + value(found[0])]
