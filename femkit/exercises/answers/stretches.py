"""Names for the pieces of a formula, such as "L/3 < x < L/2", to say where an answer is wrong."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import sympy as sp

from femkit.exercises.answers.answer import Answer, Refusal, shorten
from femkit.exercises.answers.domain import Domain
from femkit.exercises.answers.editing import Draft
from femkit.exercises.answers.estimating import Estimate
from femkit.exercises.answers.evaluating import Point
from femkit.exercises.answers.pieces import State, by_preference, states
from femkit.exercises.answers.reading import read
from femkit.exercises.answers.rebuilding import as_text, rebuild


class Border(NamedTuple):
    """Two pieces meet where `left` equals `right`. If it could be solved, `left` is one symbol."""

    left: str
    right: str
    formulas: Answer  # both of them


def stretches(
    switches: Answer, points: Sequence[Point], domain: Domain
) -> list[tuple[str, list[int]]]:
    """The name of each piece in which there are points, and the numbers of those points."""
    groups: dict[State, list[int]] = {}
    for number, state in enumerate(states(switches, points)):
        groups.setdefault(state, []).append(number)
    if len(groups) == 1:
        return []
    borders = _borders(switches, list(groups), domain)
    places = [points[members[0]].floats(switches.names) for members in groups.values()]
    described = [_described(borders, place) for place in places]
    pairs = sorted(zip(described, groups.values(), strict=True))
    return [(name, members) for (_, name), members in pairs if name]


def changes(switches: Answer, points: Sequence[Point]) -> list[str]:
    """The borders that run between these points, as in "x = L"."""
    borders = _borders(switches, states(switches, points), Domain({}))
    return list(dict.fromkeys(f"{each.left} = {each.right}" for each in borders))


def _borders(switches: Answer, found: Sequence[State], domain: Domain) -> list[Border]:
    """Those of the switches that are not the same in all the states."""
    borders = []
    for number, entry in enumerate(switches.entries):
        step = switches.steps[entry]
        if step[0] == "sign" and len({state[number] for state in found}) > 1:
            formula = Draft(switches.steps).formula([step[1]])
            try:
                (difference,) = rebuild(formula, {}, largest=40)
            except Refusal:
                continue
            if difference.free_symbols:
                names = [each.name for each in difference.free_symbols]
                borders.append(_solved(difference, by_preference(names, domain)[0]))
    return borders


def _solved(difference: Any, name: str) -> Border:
    symbol = next(each for each in difference.free_symbols if each.name == name)
    slope = difference.diff(symbol)
    if difference.is_polynomial(symbol) and slope != 0 and not slope.has(symbol):
        left, right = symbol, sp.factor_terms(-difference.subs(symbol, 0) / slope)
    else:
        rest, left = difference.as_independent(symbol, as_Add=True)
        left, right = (-left, rest) if left.could_extract_minus_sign() else (left, -rest)
    return Border(as_text(left), as_text(right), read([left, right]))


def _described(borders: list[Border], place: Mapping[str, float]) -> tuple[int, str]:
    """The nearest border on each side of a place, and a number that puts such names in order."""
    sides: dict[str, tuple[list[tuple[float, str]], list[tuple[float, str]]]] = {}
    for border in borders:
        left, right = Estimate(border.formulas, place).entries()[:, 0].tolist()
        below, above = sides.setdefault(border.left, ([], []))
        (below if right < left else above).append((right, border.right))
    words = []
    for left, (below, above) in sides.items():
        if below and above:
            words.append(f"{max(below)[1]} < {left} < {min(above)[1]}")
        else:
            words.append(f"{left} > {max(below)[1]}" if below else f"{left} < {min(above)[1]}")
    passed = sum(len(below) for below, _ in sides.values())
    return passed, shorten(" with ".join(words), 120)
