"""The first step: a number for each unknown, and the numbers that each element joins."""

import numpy as np

from femkit.display.steps.calculation import Calculation, Share, label
from femkit.notation.formulas import value
from femkit.notation.matrices import fits, table
from femkit.notation.page import Math, Page, bold, joined, math


def numbering(page: Page, work: Calculation, shares: list[Share]) -> None:
    structure, count = work.structure, len(work.slots)
    page.say(
        "There is 1 unknown." if count == 1 else f"There are {count} unknowns, node by node.",
        " Each has its place in ", bold("a"), ", and its row and column in ", bold("K"), ".",
    )  # fmt: skip
    owners = [structure.numbering.unknown(slot).node for slot in work.slots]
    rows = []
    for node, point in zip(structure.numbering.labels, work.shown(structure.points), strict=True):
        own = [i for i, owner in enumerate(owners) if owner == node]
        if own:
            unknowns = joined(work.unknowns[i] for i in own)
            rows.append([label(node), *map(value, point), unknowns, _numbers(own)])
    page.show(table(["node", *"XYZ"[: structure.points.shape[1]], "unknowns", "numbers"], rows))
    if (work.slots >= structure.numbering.shared).any():
        page.say(
            "At a hinge a member turns on its own. That rotation is an extra unknown, which is ",
            "marked with the member's nodes and numbered last.",
        )
    if shares:
        page.show(_elements(work, shares))


def _elements(work: Calculation, shares: list[Share]) -> Math:
    rows = [
        [s.title, s.name, joined(work.unknowns[i] for i in s.dofs), _numbers(s.dofs)]
        for s in shares
    ]
    whole = table(["", "kind and nodes", "unknowns", "numbers"], rows)
    if fits(whole):
        return whole
    return table(["", "kind and nodes", "numbers"], [[*row[:2], row[3]] for row in rows])


def _numbers(dofs: np.ndarray | list[int]) -> Math:
    return joined(math(str(dof + 1)) for dof in dofs)
