"""The pieces of a formula: where they meet, and points within each of them."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from femkit.exercises.answers.answer import Answer
from femkit.exercises.answers.domain import Domain
from femkit.exercises.answers.editing import Draft, joined
from femkit.exercises.answers.estimating import Cloud, Estimate, cloud_of
from femkit.exercises.answers.evaluating import Point, draw
from femkit.names import POSITIONS

State = tuple[float, ...]  # the values of all switches: it is the same throughout one piece
_RELATIONS = ("<", "<=", ">", ">=", "==", "!=")
_MOST_SWITCHES, _MOST_BREAKS, _MOST_STARTS, _MOST_POINTS = 100, 60, 5, 100


def switches_of(formula: Answer) -> Answer:
    """A formula whose entries jump where this one goes from piece to piece."""
    draft = Draft(formula.steps)
    found = []
    for position, (operation, *inputs) in enumerate(formula.steps):
        if operation in (*_RELATIONS, "min", "max"):
            pairs = itertools.islice(itertools.combinations(inputs, 2), _MOST_SWITCHES)
            found += [draft.add("sign", draft.minus(left, right)) for left, right in pairs]
        elif operation in ("abs", "sign", "heaviside") and inputs:
            found.append(draft.add("sign", inputs[0]))
        elif operation in ("floor", "ceiling") and inputs:
            found.append(position)
    return draft.formula(found[:_MOST_SWITCHES])


def states(switches: Answer, points: Sequence[Point]) -> list[State]:
    table = _settings(switches, cloud_of(points, switches.names))
    return [tuple(each) for each in np.broadcast_to(table, (len(table), len(points))).T.tolist()]


def by_preference(names: Sequence[str], domain: Domain) -> list[str]:
    """In x < a, it is x that a reader thinks of as moving."""
    return sorted(names, key=lambda n: (n not in POSITIONS, n not in domain.ranges, n != "t", n))


class PieceFinder:
    """Walks along each symbol from a few points, and stops in every piece that it crosses.

    A break may be rounded like any other number, so no point lies within `slack` of the key's.
    """

    def __init__(self, key: Answer, domain: Domain, slack: float) -> None:
        self.known = switches_of(key)
        self.domain, self.slack = domain, slack

    def points(self, starts: Sequence[Point], answer: Answer | None = None) -> list[Point]:
        """Points in the key's pieces or, with an answer, in the further pieces that this has."""
        own = self.known if answer is None else switches_of(answer)
        both = self.known if answer is None else joined([self.known, own])
        queue, visits = list(starts[:2]), Counter[State]()
        ranked: list[tuple[int, Point]] = []
        for start in itertools.islice(queue, _MOST_STARTS):  # it grows as pieces are found
            for name in by_preference(own.names, self.domain)[:6]:
                values = start.floats(self.domain.names(both))
                for places in self._pieces_along(values, name, own, start.seed):
                    cloud = self.domain.along(values, name, places[0])
                    state = tuple(_settings(both, cloud)[:, 0].tolist())
                    visits[state] += 1
                    wanted = {1: places, 2: places[:2]}.get(visits[state], [])
                    found = [self.domain.moved(start, name, place) for place in wanted]
                    ranked += enumerate(found, 10 * visits[state])
                    if visits[state] == 1 and len(own.names) > 1:
                        queue.append(found[0])
        # With too many pieces, each still gets a point before any gets a second.
        most = _MOST_POINTS if answer is None else _MOST_BREAKS + 1
        return [point for _, point in sorted(ranked, key=lambda pair: pair[0])[:most]]

    def _pieces_along(
        self, start: Mapping[str, float], name: str, own: Answer, seed: int
    ) -> Iterator[list[float]]:
        """For each piece between two breaks, some places in it. The first is near its middle."""
        low, high = map(float, self.domain.limits(name, start))
        known = new = self._breaks(self.known, start, name)
        if own is not self.known:
            ends = [end for end in (low, *known, high) if math.isfinite(end)]
            new = _apart_from(ends, self._breaks(own, start, name), self.slack)
        breaks = sorted({*known, *new})
        for left, right in itertools.pairwise([low, *breaks, high]):
            if left in new or right in new:
                yield self._places(left, right, breaks, draw(f"{seed} {name}") / 2**64)

    def _places(self, left: float, right: float, breaks: list[float], chance: float) -> list[float]:
        further = []
        if math.isinf(right):
            further, right = [left + (30 + chance) * (abs(left) or 1)], left + 2 * (abs(left) or 1)
        elif math.isinf(left):
            further, left = (
                [right - (30 + chance) * (abs(right) or 1)],
                right - 2 * (abs(right) or 1),
            )
        elif 0 < 20 * left < right:
            further = [math.sqrt(left * right) * (1 + chance / 10)]
        width = right - left
        places = [left + width * (fraction + chance / 10) for fraction in (0.45, 0.75, 0.15)]
        for end, inwards in ((left, 1), (right, -1)):
            if end in breaks and end != 0:  # to tell where exactly the piece ends
                places.append(end + inwards * min(self.slack * abs(end), width / 3))
        return places + further

    def _breaks(self, switches: Answer, start: Mapping[str, float], name: str) -> list[float]:
        """Where a switch changes along one symbol, found by dividing each such gap again."""
        if not switches.entries:
            return []
        rows = self.domain.grid(start, name)[None, :]
        for _ in range(8):
            settings = _settings(switches, self.domain.along(start, name, rows))
            changes = (settings[..., 1:] != settings[..., :-1]).any(axis=0)
            lows, highs = rows[:, :-1][changes], rows[:, 1:][changes]
            nearest = np.argsort(np.abs(lows - start[name]), kind="stable")[:_MOST_BREAKS]
            if not len(nearest):
                return []
            rows = np.linspace(lows[nearest], highs[nearest], 33, axis=1)
        found = sorted(0.0 if row[0] * row[-1] <= 0 else float(row[16]) for row in rows)
        gaps = itertools.pairwise([-math.inf, *found])
        return [this for last, this in gaps if this - last > 1e-8 * abs(this)]


def _apart_from(ends: list[float], breaks: list[float], slack: float) -> list[float]:
    """The breaks that are not merely one of these ends, rounded. Each end excuses the nearest."""
    if not breaks:
        return []
    excused = set()
    for end in ends:
        nearest = min(breaks, key=lambda place: abs(place - end))  # noqa: B023
        if abs(nearest - end) <= slack * abs(end):
            excused.add(nearest)
    return [place for place in breaks if place not in excused]


def _settings(switches: Answer, cloud: Cloud) -> np.ndarray:
    return np.nan_to_num(Estimate(switches, cloud).entries(), nan=0.5)
