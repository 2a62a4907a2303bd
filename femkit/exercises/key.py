"""A key as the checker sees it: no formula, only questions that can be answered yes or no.

That is what lets a released notebook give the same diagnoses from hashes alone.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from flint import arb

from femkit.exercises.answer import Answer
from femkit.exercises.evaluating import Point, draw

EXACT_DIGITS = 90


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
        for value, aim, rtol, atol in zip(values, self.values, self.rtols, self.atols, strict=True):
            rtol, atol = (10.0**-EXACT_DIGITS, 0) if exactly else (rtol, atol)
            miss, allowed = value - aim, rtol * aim
            if not miss * miss <= allowed * allowed + arb(atol) * atol:
                return False
        return True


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


def text_value(answer: Answer) -> list[arb]:
    """Words as a number, without regard to case, spacing or a full stop."""
    return [arb(draw(" ".join(answer.text.casefold().split()).rstrip(".")))]


def split_work(work: Answer, unknowns: Sequence[str]) -> dict[str, Answer]:
    """The internal and external parts of a virtual work; the latter remains when a = 0."""
    size = len(work.steps)
    at_rest = tuple(
        ("fraction", 0, 1) if step[0] == "symbol" and step[1] in unknowns else step
        for step in work.steps
    )
    shifted = tuple(
        (step[0], *(each + size for each in step[1:]))
        if step[0] not in ("symbol", "fraction", "decimal")
        else step
        for step in work.steps
    )
    (last,), end = work.entries, 2 * size
    difference = (("fraction", -1, 1), ("mul", end, last), ("add", end + 1, last + size))
    return {
        "internal": Answer("formula", steps=at_rest + shifted + difference, entries=(end + 2,)),
        "external": Answer("formula", steps=at_rest, entries=(last,)),
    }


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
