"""The terms of a formula, and points at which each of them matters."""

from collections.abc import Sequence

import numpy as np

from femkit.exercises.answers.answer import FUNCTIONS, Answer, inputs_of
from femkit.exercises.answers.domain import Domain
from femkit.exercises.answers.estimating import Estimate, Part, cloud_of
from femkit.exercises.answers.evaluating import Point

NOISE = 1e-13  # a float this much smaller than its fellows is what rounding left of a zero
_MOST_SEARCHES = 6


def terms_of(formula: Answer) -> list[Part]:
    """The terms of each sum, and the argument of each function, unless these are mere numbers."""
    return [
        (position, number)
        for position, (step, varies) in enumerate(zip(formula.steps, formula.varying, strict=True))
        if varies and step[0] in ("add", *FUNCTIONS)
        for number in range(len(inputs_of(step)))
    ]


def is_noise(formula: Answer, term: Part) -> bool:
    """Whether its decimal coefficient is tiny beside another in the same sum."""
    position, number = term
    sizes = [_coefficient(formula, each) for each in inputs_of(formula.steps[position])]
    return 0 < sizes[number] < NOISE * max(sizes)


def points_for_terms(
    formula: Answer, domain: Domain, points: Sequence[Point], rtol: float, atol: float
) -> list[Point]:
    """Further points, for each term that hardly matters at those which there are."""
    terms, names = terms_of(formula), domain.names(formula)
    if not domain.ranges:  # at some extreme, even noise would matter
        terms = [term for term in terms if not is_noise(formula, term)]
    if not terms:
        return []
    enough = [max(0.1 if formula.steps[step][0] == "add" else 0.3, 5 * rtol) for step, _ in terms]

    def shares_at(cloud: dict[str, np.ndarray]) -> np.ndarray:
        return np.array(list(Estimate(formula, cloud).shares(terms, atol / rtol).values()))

    found = list(points)
    shares = shares_at(dict(cloud_of(found, names)))
    searches = np.zeros(len(terms))
    for _ in range(_MOST_SEARCHES):
        best = shares.max(axis=1)
        weak = np.flatnonzero((best < enough) & (searches < 2))
        if not len(weak):
            break
        # From the point that is best so far for one of them, try every size of every symbol.
        first = weak[np.argmin(searches[weak])]
        searches[weak[shares[weak].argmax(axis=1) == shares[first].argmax()]] += 1
        start = found[shares[first].argmax()]
        moves, cloud = _moves(domain, start, names)
        reached = shares_at(cloud)
        chosen = _choose(reached[weak], best[weak])
        found += [domain.moved(start, *moves[each]) for each in chosen]
        shares = np.hstack([shares, reached[:, chosen]])
    return found[len(points) :]


def _coefficient(formula: Answer, position: int) -> float:
    step = formula.steps[position]
    factors = [formula.steps[each] for each in step[1:]] if step[0] == "mul" else [step]
    return next((abs(factor[1]) for factor in factors if factor[0] == "decimal"), 0)


def _moves(
    domain: Domain, start: Point, names: list[str]
) -> tuple[list[tuple[str, float]], dict[str, np.ndarray]]:
    """Each way to move one symbol, the smallest moves first, and all the values after each."""
    values = start.floats(names)
    moves, distances, lines = [], [], []
    for name in names:
        grid = domain.grid(values, name)
        moves += [(name, float(place)) for place in grid]
        distances.append(np.abs(np.arange(len(grid)) - np.searchsorted(grid, values[name] * 1.001)))
        line = domain.along(values, name, grid)
        lines.append([np.broadcast_to(line[each], grid.shape) for each in names])
    order = np.argsort(np.concatenate(distances), kind="stable")
    return [moves[each] for each in order], dict(
        zip(names, np.hstack(lines)[:, order], strict=True)
    )


def _choose(reached: np.ndarray, best: np.ndarray) -> list[int]:
    """For each term that can do better, the first moves that give it much and most of that."""
    chosen: list[int] = []
    for shares, so_far in zip(reached, best, strict=True):
        top = min(shares.max(), 1)
        if top > 1.5 * max([so_far, *shares[chosen]]) and top > 1e-9:
            chosen += [int(np.argmax(shares >= level * top)) for level in (0.4, 0.8)]
    return list(dict.fromkeys(chosen))
