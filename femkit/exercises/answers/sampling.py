"""The points at which a key is compared, chosen so that every piece and every term matters."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from femkit.errors import ModelError
from femkit.exercises.answers.answer import FUNCTIONS, KINKS, Answer
from femkit.exercises.answers.domain import Domain
from femkit.exercises.answers.estimating import Estimate, cloud_of
from femkit.exercises.answers.evaluating import Point, differ, evaluate
from femkit.exercises.answers.key import Anchor
from femkit.exercises.answers.pieces import PieceFinder
from femkit.exercises.answers.terms import points_for_terms
from femkit.names import POSITIONS


@dataclass
class Sampler:
    key: Answer
    domain: Domain
    rtol: float
    atol: float
    seed: int  # a self-check has another than the grader

    def points(self) -> list[Point]:
        if not self.key.names and not self.domain.ranges:
            points = self._arbitrary(0.35, 1)
        else:
            points = self._arbitrary(0.35, 16) or self._arbitrary(1.5, 16)
            points = points or self._arbitrary(8, 16)
            if not self.domain.ranges:
                points = sorted(points, key=lambda point: round(self.losses([point]).max()))[:6]
            if not self.key.uses(*FUNCTIONS, *KINKS):  # far apart too, for the terms of an answer
                points += self._arbitrary(5, 12)
        if not points:
            where = " where its symbols are arbitrary real numbers" if self.key.names else ""
            where = " within its ranges, or these are empty" if self.domain.ranges else where
            raise ModelError(f"The key cannot be used. It has no real, finite value{where}.")
        points += self.in_pieces(points)
        more = points_for_terms(self.key, self.domain, points, self.rtol, self.atol)
        return points + self._usable([*more, *self._at_the_ends(points)])

    def in_pieces(self, starts: Sequence[Point], answer: Answer | None = None) -> list[Point]:
        if not (answer or self.key).uses(*KINKS):
            return []
        finder = PieceFinder(self.key, self.domain, slack=min(2 * self.rtol, 0.05))
        return self._usable(finder.points(starts, answer))

    def losses(self, points: Sequence[Point]) -> np.ndarray:
        """For each entry and each point, how many times its terms are larger than its value."""
        estimate = Estimate(self.key, cloud_of(points, self.key.names))
        with np.errstate(all="ignore"):
            losses = estimate.magnitudes("earlier") / np.abs(estimate.entries())
        return np.broadcast_to(
            np.nan_to_num(losses, nan=1, posinf=1e16), (len(losses), len(points))
        )

    def symbols(self, points: Sequence[Point]) -> list[str]:
        """Those that matter. One that cancels, or is left by rounding only, does not."""
        return [name for name in self.key.names if any(self._matters(name, p) for p in points)]

    def anchors(self, points: Sequence[Point]) -> list[Anchor | None]:
        """For each point, a value of the key that is well away from zero, to divide it by.

        A factor may hold any symbol but a position, so the anchor differs in the positions alone.
        """
        moving = [name for name in self.key.names if name in POSITIONS]
        if not moving and not self.key.shape:
            moving = [name for name in self.key.names if name in self.domain.ranges]
            moving = moving or self.key.names
        models = [points[i] for i in np.argsort(self._ranks(points).min(axis=0), kind="stable")[:3]]
        others = [
            [self._placed(point, model, moving) for model in models if model != point or not moving]
            for point in points
        ]
        candidates = [each for group in others for each in group]
        ranks = dict(zip(map(id, candidates), self._ranks(candidates).T, strict=True))
        anchors: list[Anchor | None] = []
        for group in others:
            best = min(group, key=lambda candidate: ranks[id(candidate)].min())
            entry = int(ranks[id(best)].argmin())
            usable = ranks[id(best)][entry] < 1e3 and abs(evaluate(self.key, best)[entry]) > 0
            anchors.append(Anchor(entry, best) if usable else None)
        return anchors

    def _at_the_ends(self, points: Sequence[Point]) -> Iterator[Point]:
        """A layer so thin that floats overflow cannot be searched for, but it lies at an end."""
        values = Estimate(self.key, cloud_of(points, self.key.names)).values
        if any(np.isinf(each).any() for each in values):
            for fraction in (1e-2, 1e-3, 1e-4, 1e-5):
                yield from self.domain.near_the_ends(points[0], fraction)

    def _placed(self, point: Point, model: Point, moving: list[str]) -> Point:
        names = self.domain.names(self.key)
        for name in moving:
            place = self.domain.carried(name, model.floats(names), point.floats(names))
            point = self.domain.moved(point, name, float(place))
        return point

    def _ranks(self, points: Sequence[Point]) -> np.ndarray:
        """Low for a value that loses few digits and, of those, for the largest at its point."""
        sizes = np.abs(Estimate(self.key, cloud_of(points, self.key.names)).entries())
        smaller = sizes < 0.999 * sizes.max(axis=0)
        return np.where(sizes == 0, math.inf, np.round(self.losses(points)) + smaller / 2)

    def _matters(self, name: str, point: Point) -> bool:
        # The first move crosses a break that is near, and the second stays in a narrow range.
        moves = (point.scaled(name, factor) for factor in (1.01, 1.000001))
        moved = next(filter(self.domain.holds, moves), None)
        return moved is not None and differ(evaluate(self.key, point), evaluate(self.key, moved))

    def _arbitrary(self, decades: float, count: int) -> list[Point]:
        points: list[Point] = []
        start = 10_000 * self.seed + int(1000 * decades)
        for seed in range(start, start + 10 * count):
            point = self.domain.point(seed, decades)
            points += self._usable([point] if point else [])
            if len(points) == count:
                break
        return points

    def _usable(self, points: Iterable[Point]) -> list[Point]:
        return [
            point
            for point in points
            if self.domain.holds(point)
            and all(v == 0 or 1e-280 < abs(v) < 1e280 for v in evaluate(self.key, point))
        ]
