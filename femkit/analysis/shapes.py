"""The list of shapes that vibration and buckling both give."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from femkit.arithmetic.arrays import Array
from femkit.assembly.sparse import transformation
from femkit.assembly.structure import Structure
from femkit.errors import ModelError
from femkit.names import TRANSLATIONS
from femkit.results.displaced import Displaced
from femkit.results.motion import Motion


class Shapes(Sequence[Motion]):
    """`shapes[0]` is the first mode, with `displacement` and `approximation` like a solution."""

    def __init__(self, structure: Structure, vectors: Array):
        vectors = transformation(structure.supports) @ vectors
        self._motions = [
            Motion(Displaced(structure, _normalised(structure, each))) for each in vectors.T
        ]

    def __getitem__(self, index: Any) -> Any:
        return self._motions[index]

    def __len__(self) -> int:
        return len(self._motions)


def check_request(structure: Structure, count: Any) -> None:
    if not isinstance(count, int | np.integer) or count < 1:
        raise ModelError(f"The number of modes must be a whole number from 1 up, not {count!r}.")
    if not structure.symmetric:
        raise ModelError(
            "The virtual work of this model is not symmetric, so it has no real modes."
        )


def check_count(count: int, available: int, what: str) -> None:
    if count > available:
        raise ModelError(f"This model has only {available} {what}, not {count}. Use more elements.")


def _normalised(structure: Structure, u: Array) -> Array:
    """The largest translation becomes 1, or the largest rotation if nothing else moves."""
    numbering, sizes = structure.numbering, np.abs(u)
    kinds = np.array(numbering.names)[numbering.slots % len(numbering.names)]
    moves = np.isin(kinds, TRANSLATIONS) & (numbering.slots < numbering.shared)
    if (sizes * moves).max() > 1e-9 * sizes.max() * np.ptp(structure.points, axis=0).max():
        sizes = sizes * moves
    return u / u[np.argmax(sizes > (1 - 1e-6) * sizes.max())]  # the first of equals, on any machine
