"""An answer of the right shape, evaluated at the key's points: what it meets and misses."""

from collections.abc import Iterable, Sequence

from flint import arb

from femkit.exercises.answers.answer import Answer
from femkit.exercises.answers.key import NEAR, Key, Stretch


class Attempt:
    def __init__(self, answer: Answer, key: Key) -> None:
        self.answer, self.key = answer, key
        rows = [key.sample(answer, number) for number in range(len(key.points))]
        self.table = list(zip(*rows, strict=True))  # for each entry, its value at each point
        self.exactly = key.exact and not _may_be_rounded(answer, key)
        self.hits = self._hits(self.table)
        if key.up_to == "sign":
            negated = [tuple(-value for value in values) for values in self.table]
            if self._merit(negated) > self._merit(self.table):
                self.table, self.hits = negated, self._hits(negated)

    @property
    def wrong(self) -> list[int]:
        return [entry for entry, hit in enumerate(self.hits) if not hit]

    @property
    def gaps(self) -> list[int]:
        steps = self.answer.steps
        return [i for i, entry in enumerate(self.answer.entries) if steps[entry][0] == "gap"]

    def share(self) -> float:
        """How much is right. Zeros that are right earn nothing: most of a matrix may be zeros."""
        if self.key.anchors:  # some multiple of any entry is right
            return 0.0
        pairs = zip(self.hits, self.table, strict=True)
        counted = [hit for hit, values in pairs if not hit or any(not v == 0 for v in values)]  # noqa: SIM201
        return sum(counted) / len(counted) if counted and not all(self.hits) else 0.0

    def right_times(self, factor: float) -> bool:
        return self.right_with([arb(factor)] * len(self.key.points), range(len(self.table)))

    def right_with(self, weights: Sequence[arb], entries: Iterable[int]) -> bool:
        """Whether these entries are right, once each point's values are multiplied by a weight."""
        return all(self.key.entries[i].holds(_times(self.table[i], weights)) for i in entries)

    def proportional(self, weights: Sequence[arb] = ()) -> bool:
        if self.key.pattern is None:
            return False
        weights = weights or [arb(1)] * len(self.key.points)
        values = [value for row in self.table for value in _times(row, weights)]
        return self.key.pattern.holds([value / values[self.key.pivot] for value in values])

    def is_near(self) -> bool:
        """Whether too few digits, or too coarse a mesh, would explain the miss."""
        if self.exactly:
            return self.right_times(1)
        if not self.key.near:  # a self-check of version 1
            return any(self.right_times(1 + step / 2000) for step in range(-10, 11))
        loosest = int(rounding(self.answer) > NEAR[0])
        return self.key.near[loosest].holds(_at(self.table, range(len(self.key.points))))

    def wrong_stretches(self) -> list[Stretch]:
        return [
            each
            for each in self.key.stretches
            if not each.target.holds(_at(self.table, each.points), self.exactly)
        ]

    def _hits(self, table: Sequence[Sequence[arb]]) -> list[bool]:
        pairs = zip(self.key.entries, table, strict=True)
        return [target.holds(values, self.exactly) for target, values in pairs]

    def _merit(self, table: Sequence[Sequence[arb]]) -> tuple[bool, int, int]:
        near = self.key.near[-1].holds(_at(table, range(len(self.key.points))))
        stretches = sum(
            target.holds(_at(table, points)) for _, points, target in self.key.stretches
        )
        return near, sum(self._hits(table)), stretches


def rounding(answer: Answer) -> float:
    """The largest share by which rounding may have changed one of its numbers."""
    numbers = [step[1] for step in answer.steps if step[0] == "decimal"]
    numbers += [
        step[1]
        for step in answer.steps
        if step[0] == "fraction" and step[2] == 1 and 10 <= abs(step[1]) < 1e15
    ]
    digits = [
        f"{abs(number):.11e}".split("e")[0].replace(".", "").rstrip("0") for number in numbers
    ]
    return max((0.5 / int(each) for each in digits if each), default=0)


def _may_be_rounded(answer: Answer, key: Key) -> bool:
    """A whole number may stand for one that is not: 1667*P for 5000*P/3."""
    if answer.uses("decimal"):
        return True
    largest = max((abs(step[1]) for step in answer.steps if step[0] == "fraction"), default=0)
    return answer.whole_numbers and not key.whole and (largest >= 100 or not answer.names)


def _times(values: Sequence[arb], weights: Sequence[arb]) -> list[arb]:
    return [value * weight for value, weight in zip(values, weights, strict=True)]


def _at(table: Sequence[Sequence[arb]], points: Iterable[int]) -> list[arb]:
    return [values[point] for point in points for values in table]
