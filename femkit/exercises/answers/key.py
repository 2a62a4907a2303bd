"""A key as the checker sees it: no formula, only questions that can be answered yes or no.

That is what lets a released notebook give the same diagnoses from hashes alone.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np
from flint import arb

from femkit.exercises.answers.answer import Answer
from femkit.exercises.answers.domain import Domain
from femkit.exercises.answers.evaluating import Point, draw, evaluate

EXACT_DIGITS = 90
NEAR = (0.015, 0.05)  # how far off a close answer may be: any such, and one of only two digits


class Target(Protocol):
    def holds(self, values: Sequence[arb], exactly: bool = False) -> bool: ...


@dataclass(frozen=True)
class Numbers:
    """Values to be met, each to its relative tolerance or, near zero, its absolute one."""

    values: Sequence[arb]
    rtols: Sequence[float]
    atols: Sequence[float]

    def margins(self) -> list[arb]:
        return [
            ((rtol * value) ** 2 + arb(atol) ** 2).sqrt()
            for value, rtol, atol in zip(self.values, self.rtols, self.atols, strict=True)
        ]

    def holds(self, values: Sequence[arb], exactly: bool = False) -> bool:
        numbered = zip(range(len(self.values)), values, strict=True)
        return all(self.holds_at(i, value, exactly) for i, value in numbered)

    def holds_at(self, i: int, value: arb, exactly: bool = False) -> bool:
        rtol, atol = (10.0**-EXACT_DIGITS, 0) if exactly else (self.rtols[i], self.atols[i])
        miss, allowed = value - self.values[i], rtol * self.values[i]
        return bool(miss * miss <= allowed * allowed + arb(atol) * atol)


class Stretch(NamedTuple):
    """One piece of a key, such as "x > L/2"."""

    name: str
    points: Sequence[int]  # the numbers of those that lie in it
    target: Target  # each entry at these points


class Anchor(NamedTuple):
    """Where the scale is free, the values at a point are divided by this entry at this point."""

    entry: int
    point: Point


class Source(NamedTuple):
    """What the grader knows about a key, and a released notebook does not."""

    formula: Answer
    domain: Domain
    entries: Sequence[Numbers]
    refined: Callable[[Answer], "Key | None"]  # with points in an answer's own pieces, if any


@dataclass(frozen=True)
class Key:
    """`form` is that of the right answer, or "work" for a virtual work."""

    form: str
    shape: Sequence[int] = ()
    symbols: Sequence[str] = ()
    points: Sequence[Point] = ()
    entries: Sequence[Target] = ()  # each entry at all the points
    exact: bool = False  # an answer without decimals must be exact
    whole: bool = False  # the key is whole numbers, so a whole number is not a rounded one
    pivot: int = 0
    pattern: Target | None = None  # all values over the one at `pivot`: free of a common factor
    symmetric: bool = False
    motions: int = 0  # how many ways a stiffness matrix moves as a rigid body
    motion: Target | None = None
    parts: dict[str, "Key"] = field(default_factory=dict)
    up_to: str | None = None
    anchors: Sequence[Anchor] = ()  # one for each point
    near: Sequence[Target] = ()  # all values, to each of the looser tolerances in `NEAR`
    stretches: Sequence[Stretch] = ()
    source: Source | None = None

    def sample(self, formula: Answer, number: int) -> list[arb]:
        """A formula's entries at one of the points."""
        values = evaluate(formula, self.points[number])
        if not self.anchors:
            return values
        entry, point = self.anchors[number]
        scale = (values if point == self.points[number] else evaluate(formula, point))[entry]
        return [value / scale for value in values]


def text_value(answer: Answer) -> list[arb]:
    """Words as a number, without regard to case, spacing or a full stop."""
    return [arb(draw(" ".join(answer.text.casefold().split()).rstrip(".")))]


def as_matrix(table: Sequence[Sequence[arb]], shape: Sequence[int]) -> Any:
    """A square matrix at the first point, in floats. None for any other shape."""
    if len(shape) != 2 or shape[0] != shape[1]:
        return None
    matrix = np.array([float(entry[0]) for entry in table]).reshape(shape)
    return matrix if np.isfinite(matrix).all() else None


def is_symmetric(matrix: Any, rtol: float) -> bool:
    return bool(np.allclose(matrix, matrix.T, rtol, 1e-12 * np.abs(matrix).max()))


def softest_motions(matrix: Any) -> tuple[Any, Any]:
    """Eigenvalues by size, and their motions, scaled so that the units do not matter."""
    diagonal = np.abs(matrix.diagonal())
    scale = 1 / np.sqrt(np.where(diagonal > 1e-30 * np.abs(matrix).max(), diagonal, 1))
    energies, motions = np.linalg.eigh(scale[:, None] * matrix * scale)
    order = np.argsort(np.abs(energies))
    return energies[order], scale[:, None] * motions[:, order]


def span_value(motions: Any) -> list[arb]:
    """Two numbers that depend on the space which the motions span, and not on its basis."""
    probes = np.cos(np.outer(np.arange(1, len(motions) + 1) ** 2, [1, 2]))
    shadows = np.linalg.qr(motions)[0].T @ probes
    return [arb(float(each)) for each in 1 + (shadows**2).sum(axis=0)]
