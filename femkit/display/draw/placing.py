"""Writing each value of a result where it can belong only to its own member.

A value stands beside its member, horizontally or along it, or else at the end of a leader. Where
there is no room for that, it is left out. Lengths are in points, and lines are rows of dots.
"""

from typing import NamedTuple

import numpy as np

from femkit.arithmetic.arrays import Array
from femkit.display.draw.lettering import Label, Lettering, dotted
from femkit.display.draw.notation import size_of
from femkit.display.draw.vectors import RIGHT, across, broken, length, unit, ways

_CLEAR = 3.4  # from a text to the middle of any line
_GAPS, _GAP_COSTS = np.array([5, 3.6, 9]), np.array([[0], [3], [5]])
_MINOR = 0.12  # of the largest: the ends of a diagram that are below this are not worth a leader
_DEEPEST = 60  # from a text to its member, across a diagram
_COMPASS = ways(np.arange(8) * np.pi / 4)
_ROUND = ways(np.arange(1, 16) * np.pi / 8)  # a leader to the right would look like a minus sign
_SHORT, _LONG = np.array([13, 20, 30, 42, 54]), np.array([20, 35, 55, 80, 110, 150])  # leaders


class Value(NamedTuple):
    number: float
    text: str
    colour: str
    owners: Array  # for each element, whether it has this value
    track: Array  # the point that it belongs to, then others at which it may stand
    feet: Array  # the points of the member that go with those, if it may stand across the member
    side: Array  # the side that is tried first
    level: bool  # whether it holds all along its track
    turned: bool = False  # whether it runs along its member even where it could be horizontal
    inwards: Array | None = None  # at a jump, the way along the member to the side where it holds
    girth: float = 0  # half the width of a thick bar, which it keeps off


class Lines(NamedTuple):
    """One line for each of some elements."""

    numbers: Array
    points: Array


class _Dots(NamedTuple):
    points: Array
    numbers: Array

    def near(self, low: Array, high: Array) -> "_Dots":
        inside = _inside(self.points, low, high)
        return _Dots(self.points[inside], self.numbers[inside])


class Placer:
    """`curves` are the outlines of a diagram. With `within`, texts stay between those corners."""

    def __init__(
        self, lettering: Lettering, ink: list[Array], members: list[Lines], curves: list[Lines],
        within: Array | None = None,
    ):  # fmt: skip
        self.lettering, self.within = lettering, within
        self.members, self.figures = _owned(members), _owned(members + curves)
        self.ink = _thinned(dotted(np.vstack(ink))[0])
        filled = [_filled(box[:2], box[2:], RIGHT) for box in lettering.boxes]
        self.texts = np.vstack([np.zeros((0, 2)), *filled])

    def place(self, values: list[Value]) -> None:
        """The extremes choose first, and get a leader of any length. Then the larger choose."""
        numbers, waiting = [value.number for value in values], []
        extremes = {int(np.argmin(numbers)), int(np.argmax(numbers))}
        for i in sorted(range(len(values)), key=lambda i: (i not in extremes, -abs(numbers[i]))):
            value = values[i]
            along = _reading_way(value.side)
            options = (along, RIGHT) if value.turned else (RIGHT, along)
            if any(self._beside(value, way) for way in options[: 1 if along[0] > 0.999 else 2]):
                continue
            if i in extremes:
                if not self._on_leader(value, _SHORT, needed=False):
                    self._on_leader(value, _LONG, needed=True)
            elif value.level or abs(value.number) > _MINOR * np.abs(numbers).max():
                waiting.append(value)
        for value in waiting:
            self._on_leader(value, _SHORT, needed=False)

    def _beside(self, value: Value, way: Array) -> bool:
        half, axes = _half(value.text), np.array([way, across(way)])
        centres, cost = _places_beside(value, half, axes)
        if not value.level:  # it must stay by the one point at which it holds
            away = _gaps(centres, np.array([value.track[0], value.feet[0]]), half, axes).min(axis=1)
            close = away < 13
            if value.inwards is not None:
                close &= (centres - value.track[0]) @ value.inwards > -2
            centres, cost = centres[close], (cost + away)[close]
        free = self._free(centres, half, axes)
        centres, cost = centres[free], cost[free]
        if not len(centres):
            return False
        reach = length(half) + _DEEPEST
        low, high = centres.min(axis=0) - reach, centres.max(axis=0) + reach
        members, figures = self.members.near(low, high), self.figures.near(low, high)
        margin = 3 if value.level else 5.5  # most of the others stand by a joint
        plain = _nearer(_gaps(centres, figures.points, half, axes), figures, value, 1, margin)
        if len(self.members.points):
            edges, middles = (_gaps(centres, members.points, h, axes) for h in (half, 0 * half))
            plain &= _nearer(edges, members, value, 1, 2)
            plain &= _nearer(middles, members, value, 1.15, 3)
        if plain.any():
            self._write(value, value.track[0], centres[plain][cost[plain].argmin()], way)
        return bool(plain.any())

    def _on_leader(self, value: Value, lengths: Array, needed: bool) -> bool:
        half, level = _half(value.text), np.eye(2)
        tips = self._tips(value, needed)
        # A leader that ran along the member would be lost in it.
        leaving = _ROUND[np.abs(_ROUND @ value.side) > 0.5]
        tip, way, size = np.indices((len(tips), len(leaving), len(lengths))).reshape(3, -1)
        tips, leaving = tips[tip], leaving[way]
        ends = tips + lengths[size, None] * leaving
        centres = ends + _hanging(leaving, half + 1.5)
        cost = lengths[size] + 2 * tip + 6 * (leaving @ value.side < 0)
        rows = np.flatnonzero(self._free(centres, half + 2, level))
        if not len(rows):
            return False
        crossed = _met(tips[rows], ends[rows], self.ink, 1.6)
        fit = ((crossed <= 3) | needed) & (_met(tips[rows], ends[rows], self.texts, 3) == 0)
        if fit.any():
            rows, cost = rows[fit], (cost[rows] + 12 * crossed)[fit]
            near = self.figures.near(centres.min(axis=0), centres.max(axis=0))
            home = _nearer(_gaps(centres[rows], near.points, 0 * half, level), near, value, 1, 0)
            best = rows[(cost + 15 * ~home).argmin()]
            self._write(value, tips[best], centres[best], RIGHT, ends[best] - tips[best])
            self.texts = np.vstack([self.texts, np.linspace(tips[best], ends[best], 20)])
        return bool(fit.any())

    def _tips(self, value: Value, needed: bool) -> Array:
        """Where a leader may point: at the value's place, but not at a line of another member."""
        track = value.track
        if not value.level:
            track = track[0] + np.outer([0, 4, 8, 12], unit(track[1] - track[0]))
        near = self.figures.near(track.min(axis=0) - 8, track.max(axis=0) + 8)
        others = near.points[~value.owners[near.numbers]]
        clear = length(track[:, None] - others).min(axis=1, initial=8)
        enough = min(4.5, clear.max() if needed else max(clear.max(), 3))
        return track[clear >= enough][: 4 if value.level else 1]

    def _free(self, centres: Array, half: Array, axes: Array) -> Array:
        """Which of these boxes keep clear of all lines and texts."""
        if not len(centres):
            return np.zeros(0, dtype=bool)
        reach = half @ np.abs(axes)
        low, high = centres.min(axis=0) - reach - _CLEAR, centres.max(axis=0) + reach + _CLEAR
        dots = np.vstack([each[_inside(each, low, high)] for each in (self.ink, self.texts)])
        free = _gaps(centres, dots, half, axes).min(axis=1, initial=np.inf) >= _CLEAR
        if self.within is not None:
            free &= ((centres - reach > self.within[0]) & (centres + reach < self.within[1])).all(1)
        return free

    def _write(
        self, value: Value, at: Array, centre: Array, way: Array, leader: Array | None = None
    ) -> None:
        label = Label(value.text, at, value.side, value.colour, way=way, leader=leader)
        self.lettering.put(label, centre)
        self.texts = np.vstack([self.texts, _filled(centre, _half(value.text) + (2, 0), way)])


def _places_beside(value: Value, half: Array, axes: Array) -> tuple[Array, Array]:
    """Centres outside the diagram, across the member from it and round its point, with costs."""
    reach = (np.abs(axes @ value.side) @ half + value.girth + _GAPS)[:, None, None] * value.side
    cost = _GAP_COSTS + 0.3 * length(value.track - value.track[0])
    centres = [value.track + reach, value.feet - reach]
    costs = [cost, cost + 3 + 0.5 * length(value.track - value.feet)]
    if not value.level and axes[0, 0] == 1:
        hanging = _hanging(_COMPASS, half)
        centres.append(value.track[0] + hanging + _GAPS[:2, None, None] * _COMPASS)
        costs.append(_GAP_COSTS[:2] + 7 - 5 * _COMPASS @ value.side)
    return np.vstack([c.reshape(-1, 2) for c in centres]), np.hstack([c.ravel() for c in costs])


def _hanging(leaving: Array, half: Array) -> Array:
    """From a point to the centre of a box that lies beyond it, in each of these ways."""
    return half * np.clip(leaving * (1.5, 3), -1, 1)


def _gaps(centres: Array, dots: Array, half: Array, axes: Array) -> Array:
    """The distance from each box to each dot."""
    centres, dots = centres @ axes.T, dots @ axes.T
    x, y = (np.maximum(np.abs(dots[:, i] - centres[:, i, None]) - half[i], 0) for i in (0, 1))
    return np.sqrt(x * x + y * y)


def _nearer(gaps: Array, dots: _Dots, value: Value, factor: float, margin: float) -> Array:
    """Which boxes are nearer to the value's own dots than to any others, and by enough."""
    own = value.owners[dots.numbers]
    mine, others = (gaps[:, each].min(axis=1, initial=np.inf) for each in (own, ~own))
    return factor * mine + margin < others


def _met(starts: Array, ends: Array, dots: Array, width: float) -> Array:
    """How many dots each leader runs over, once it has left its own line."""
    both = np.vstack([starts, ends])
    dots = dots[_inside(dots, both.min(axis=0) - width, both.max(axis=0) + width)]
    way, offsets = unit(ends - starts)[:, None], dots - starts[:, None]
    along, aside = (offsets * way).sum(axis=2), (offsets * across(way)).sum(axis=2)
    return ((along > 3) & (along < length(ends - starts)[:, None]) & (np.abs(aside) < width)).sum(1)


def _reading_way(side: Array) -> Array:
    """Along a member, from left to right, or upwards."""
    way = across(side)
    return way if way @ (1, 0.05) > 0 else -way


def _half(text: str) -> Array:
    return np.array(size_of(text)) / 2


def _filled(centre: Array, half: Array, way: Array) -> Array:
    """Dots all over a box."""
    x, y = np.linspace(-half[0], half[0], int(half[0] / 2) + 2), half[1] * np.array([-1, 0, 1])
    return (centre + x[:, None, None] * way + y[:, None] * across(way)).reshape(-1, 2)


def _inside(dots: Array, low: Array, high: Array) -> Array:
    x, y = dots.T
    return (x > low[0]) & (x < high[0]) & (y > low[1]) & (y < high[1])


def _thinned(dots: Array) -> Array:
    """Without those of lines that are drawn over each other."""
    return dots[np.unique(np.round(dots / 2) @ (1, 1e5), return_index=True)[1]]


def _owned(lines: list[Lines]) -> _Dots:
    points, numbers = [np.zeros((0, 2))], [np.zeros(0, dtype=int)]
    for each in lines:
        dots, sources = dotted(broken(each.points))
        points.append(dots)
        numbers.append(each.numbers[sources // (each.points.shape[1] + 1)])
    return _Dots(np.vstack(points), np.concatenate(numbers))
