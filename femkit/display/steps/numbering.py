"""The first step: a number for each unknown, and the numbers that each element joins."""

import numpy as np

from femkit.display.steps.calculation import Calculation, Share, label
from femkit.display.steps.free import Reduced
from femkit.display.steps.supports import known_values
from femkit.notation.formulas import value
from femkit.notation.matrices import fits, table
from femkit.notation.page import Math, Page, bold, joined, math

MOST_ROWS = 36  # of a table, which must fit on a sheet of paper


def numbering(page: Page, work: Calculation, upto: int | None) -> None:
    structure, count, shares = work.structure, len(work.slots), work.shares[:upto]
    if isinstance(work, Reduced):
        _free_only(page, work)
        shares = [share for share in shares if share.dofs.size]
    else:
        page.say(
            "There is 1 unknown." if count == 1 else f"There are {count} unknowns, node by node.",
            " Each has its place in ", bold("a"), ", and its row and column in ", bold("K"), ".",
        )  # fmt: skip
    owners = [structure.numbering.unknown(slot).node for slot in work.slots]
    rows = []
    for node, point in zip(structure.numbering.labels, work.shown(structure.points), strict=True):
        own = [i for i, owner in enumerate(owners) if owner == node]
        if own or work.index:
            unknowns = joined(work.unknowns[i] for i in own)
            rows.append([label(node), *map(value, point), unknowns, _numbers(own)])
    axes = "XYZ"[: structure.points.shape[1]]
    parts = (rows[first : first + MOST_ROWS] for first in range(0, len(rows), MOST_ROWS))
    page.show(*(table(["node", *axes, _heading(work), "numbers"], each) for each in parts))
    if (work.slots >= structure.numbering.shared).any():
        page.say(
            "At a hinge a member turns on its own. That rotation is an extra unknown, which is ",
            "marked with the member's nodes and numbered last.",
        )
    if shares:
        _elements(page, work, shares)


def _free_only(page: Page, work: Reduced) -> None:
    count = len(work.slots)
    if count == len(work.whole.slots):
        page.say("No unknown is held, so each has its row and its column in ", work.name(), ".")
        return
    page.say(
        f"The nodes have {len(work.whole.slots)} unknowns. As by hand, the known ones go first."
    )
    known_values(page, work.whole)
    if not count:
        page.say("That leaves no free unknown.")
        return
    page.say(
        f"That leaves {count} free unknown{'s' if count > 1 else ''}, in ", bold("a", below="f"),
        ". Only free unknowns get a number, and a row and a column in ", bold("K", below="f"), ".",
    )  # fmt: skip


def _heading(work: Calculation) -> str:
    return "free unknowns" if work.index else "unknowns"


def _elements(page: Page, work: Calculation, shares: list[Share]) -> None:
    rows = [
        [s.title, s.name, joined(work.unknowns[i] for i in s.dofs), _numbers(s.dofs)]
        for s in shares
    ]
    whole = table(["", "kind and nodes", _heading(work), "numbers"], rows)
    short = table(["", "kind and nodes", "numbers"], [[*row[:2], row[3]] for row in rows])
    if fits(short):
        page.show(whole if fits(whole) else short)
        return
    for title, name, _, numbers in rows:  # as text, which may wrap
        page.say(title, f": {name.text} has the numbers {numbers.text}.")


def _numbers(dofs: np.ndarray | list[int]) -> Math:
    return joined(math(str(dof + 1)) for dof in dofs)
