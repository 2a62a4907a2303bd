"""Reactions, and the forces in members that keep their length, from the balance of the nodes."""

import numpy as np

from femkit.arithmetic.arrays import Array
from femkit.display.steps.calculation import Calculation
from femkit.display.steps.results import NOT_FIXED, force_name, mean_note, row_of, tension_name
from femkit.notation.formulas import equal_to
from femkit.notation.page import EQUALS, MINUS, TIMES, Math, Page, bold, math
from femkit.results.reactions import open_reactions, unbalanced

_ROWS = bold("K") + TIMES + bold("a") + MINUS + bold("F")


class NodalBalance:
    """Each of these forces is a sum of rows of r = K a - F. Its factors are a virtual motion."""

    def __init__(self, work: Calculation):
        self.work, self.conditions, supports = work, work.conditions, work.structure.supports
        self.r, self.letter = unbalanced(work.solved, work.slots), work.letter("r", "s", "z")
        self.names = [math(f"{self.letter}(") + each + math(")") for each in work.unknowns]
        self.moving = work.C.astype(bool).any(axis=1) | supports.known.astype(bool)
        self.acting = work.shown_K[:, self.moving].astype(bool).any(axis=1)
        self.acting |= work.loads(work.F).astype(bool)  # the other rows are plainly zero
        self.units = work.spread[work.slots]
        self.multipliers = np.array([self.conditions.multiples(-unit) for unit in self.units])

    def factors(self, weights: Array) -> Array:
        """The factor of each row of r in weights · λ."""
        factors = self.work.product(self.multipliers, weights)
        return np.where(self.acting, factors, 0 * factors)

    def row(self, dof: int) -> list[Math]:
        return [
            *row_of(self.work, self.work.slots[dof], self.moving),
            *self._value(self.units[dof]),
        ]

    def sum(self, factors: Array) -> list[Math]:
        first, *others = self.work.sum_of(factors, self.names)
        return [EQUALS + first, *others, *(self._value(factors) if factors.any() else [])]

    def _value(self, factors: Array) -> list[Math]:
        found = self.work.product(factors[None], self.r)
        return equal_to(self.work.shown(found, self.work.force_scale)[0])


def reactions(page: Page, work: Calculation) -> None:
    balance, conditions = NodalBalance(work), work.conditions
    is_open = open_reactions(work.structure, work.slots)
    own, passed, members, unknown = [], {}, {}, []
    for dof, weights in conditions.reactions().items():
        name = force_name(work, work.slots[dof])
        if is_open[dof]:
            unknown.append(name)
        elif conditions.G[conditions.links, dof].any():
            passed[name] = balance.factors(weights)
        else:
            own.append([name, *balance.row(dof)])
    units = work.arithmetic.array(np.eye(len(conditions.G), dtype=int))
    for row, source in enumerate(conditions.sources):
        if source.tag and conditions.is_open[row]:
            unknown.append(tension_name(source.tag))
        elif source.tag:
            members[tension_name(source.tag)] = balance.factors(units[row])
    if own:
        page.say(
            "What a support exerts is its row of ", _ROWS, ", which is added up from the elements ",
            "at its node. Unknowns held at zero drop out.",
        )  # fmt: skip
        page.show(*own)
    if members or passed:
        _passed_on(page, balance, members, passed)
    if unknown:
        page.say(
            "Parts that cannot deform are held here more often than they need be. Only their ",
            "deformation could share out the forces, so:",
        )
        page.show(*([name, NOT_FIXED] for name in unknown))
    if not (own or members or passed or unknown):
        page.say("No support holds an unknown.")


def _passed_on(
    page: Page, balance: NodalBalance, members: dict[Math, Array], supports: dict[Math, Array]
) -> None:
    r, sums = bold(balance.letter), np.array([*members.values(), *supports.values()])
    page.say(
        "A rigid part or a constraint passes forces on. Each row of ", r + EQUALS + _ROWS, " is ",
        "the force that a node needs from such parts and from its support, to be in balance.",
    )  # fmt: skip
    needed = np.flatnonzero(sums.astype(bool).any(axis=0)).tolist()
    page.show(*([balance.names[dof], *balance.row(dof)] for dof in needed))
    if members:
        force = f"axial force{mean_note(balance.work)}"
        page.say(f"For each member that keeps its length, that balance gives the {force}:")
        page.show(*([name, *balance.sum(factors)] for name, factors in members.items()))
    if supports:
        page.say(
            "Move a support by one, and keep the free unknowns still. Its reaction is the work of ",
            r, " in that motion:",
        )  # fmt: skip
        page.show(*([name, *balance.sum(factors)] for name, factors in supports.items()))
