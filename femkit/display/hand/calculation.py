"""The numbers of the hand calculation: what each element adds, and the sum of it all."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from femkit.arithmetic.arithmetic import Array, State, rows_of, transposed
from femkit.assembly.batch import Batch
from femkit.assembly.numbering import stiffened_columns
from femkit.assembly.system import System
from femkit.display.hand.page import COLOURS, Math, math
from femkit.results.analysis import equilibrium
from femkit.symbolic.typeset import text_latex, unknown_latex

ROUNDING = 1e-11  # a float this small beside its like is shown as 0, the same on every machine


@dataclass(eq=False)
class Share:
    """What one element, or one surface with convection, adds to K and F."""

    tag: str  # its superscript
    colour: str
    batch: Batch
    row: Array  # of the batch, as an array of one
    K: Array  # over all the columns of its definition
    F: Array
    stiff: Array  # the columns that it stiffens
    is_film: bool = False

    @property
    def slots(self) -> Array:
        return self.batch.slots[self.row[0]]

    @property
    def dofs(self) -> Array:
        """The rows of the structure's K that it adds to."""
        return self.batch.dofs[self.row[0], self.stiff]

    @property
    def title(self) -> Math:
        words = f"Convection {self.tag}" if self.is_film else f"Element {self.tag}"
        return math(rf"\textbf{{{words}}}", words).coloured(self.colour)

    @property
    def name(self) -> Math:
        nodes = (str(self.batch.labels[node]) for node in self.batch.nodes[self.row[0]])
        return label(f"{self.batch.definition.name} ({', '.join(nodes)})")


class Calculation:
    """Arrays hold the system's own numbers. `shown` turns them into floats or formulas."""

    def __init__(self, system: System):
        self.system, self.arithmetic = system, system.arithmetic
        self.slots = system.numbering.slots
        self.unknowns = [self.unknown(slot) for slot in self.slots]
        self.shares = list(self._shares())
        self.F = system.loads[self.slots]

    def unknown(self, slot: int) -> Math:
        node, name = self.system.numbering.label(slot)
        kind, _, member = name.partition(" of ")
        return math(unknown_latex(node, name), f"{kind}_{node}{member.partition(' ')[2]}")

    def shown(self, values: Any, scale: Any = None) -> Array:
        """A float that is only rounding beside `scale`, by default the largest, becomes zero."""
        values = self.arithmetic.result(np.asarray(values))
        if values.dtype == object:
            return values
        scale = np.abs(values).max(initial=0) if scale is None else scale
        return np.where(np.abs(values) <= ROUNDING * scale, 0.0, values)

    def stiffness(self, K: Array) -> Array:
        """Each entry is measured by its two diagonals, so that a soft spring is never lost."""
        if K.dtype == object:
            return self.shown(K)
        roots = np.sqrt(np.abs(K.diagonal()))
        return self.shown(K, np.outer(roots, roots))

    def loads(self, F: Array, *parts: Array) -> Array:
        """Without the rounding that is left where the elements' loads, or these parts, cancel."""
        if F.dtype == object:
            return self.shown(F)
        sizes = (np.abs(each).max(initial=0) for each in (*parts, *(s.F for s in self.shares)))
        return self.shown(F, max(sizes))

    def integrated(self, B: Array, D: Array) -> Array:
        """∫ BᵀDB of one element. D holds the integration weights."""
        return self.arithmetic.total(transposed(B) @ D @ B)[0]

    def full_size(self, share: Share) -> Array:
        K = self.arithmetic.zeros((len(self.slots),) * 2)
        K[np.ix_(share.dofs, share.dofs)] = share.K[np.ix_(share.stiff, share.stiff)]
        return K

    def assembled(self, shares: list[Share]) -> Array:
        return sum(map(self.full_size, shares), self.arithmetic.zeros((len(self.slots),) * 2))

    @cached_property
    def K(self) -> Array:
        return self.assembled(self.shares)

    @cached_property
    def state(self) -> State:
        return equilibrium(self.system)

    @cached_property
    def solution(self) -> Array:
        u = self.state.u
        if u.dtype == object:
            return self.shown(u)
        # Weighted by stiffness, since a stiff part moves little and that is no rounding.
        roots = np.sqrt(np.abs(self.K.diagonal()))
        return self.shown(u, np.abs(u * roots).max(initial=0) / np.where(roots, roots, np.inf))

    def reach(self, rows: Array) -> Any:
        """The scale of rounding in rows · a, which is left where a part only moves rigidly."""
        if rows.dtype == object:
            return None
        return 1e-3 * np.abs(rows).max() * np.abs(self.state.u).max()

    @cached_property
    def force_scale(self) -> Any:
        if self.K.dtype == object:
            return None
        cancelling = (np.abs(self.K) @ np.abs(self.state.u)).max()
        return max(np.abs(self.system.loads).max(), 1e-3 * cancelling)

    def _shares(self) -> Iterator[Share]:
        system = self.system
        found = [(n, b, row) for b in system.batches for row, n in enumerate(b.numbers.tolist())]
        for number, batch, index in sorted(found, key=lambda each: each[0]):
            row = np.array([index])
            F = system.element_loads(batch, row)[0]
            K, stiff = self._stiffness_of(batch.B, batch.D, row)
            yield Share(str(number + 1), COLOURS[number % len(COLOURS)], batch, row, K, F, stiff)
        surfaces = [(film, i) for film in system.films for i in range(len(film.rows))]
        for number, (film, i) in enumerate(surfaces):
            K, stiff = self._stiffness_of(film.term.B, film.term.D, np.array([i]))
            colour, F = COLOURS[(len(found) + number) % len(COLOURS)], rows_of(film.loads, [i])[0]
            yield Share(f"c{number + 1}", colour, film.batch, film.rows[[i]], K, F, stiff, True)

    def _stiffness_of(self, B: Array, D: Array, row: Array) -> tuple[Array, Array]:
        B, D = rows_of(B, row), rows_of(D, row)
        if not B.size:  # a point mass
            return self.arithmetic.zeros((B.shape[-1],) * 2), np.zeros(0, dtype=int)
        return self.integrated(B, D), np.flatnonzero(stiffened_columns(B)[0])


def label(text: Any) -> Math:
    """A user's own words, inside a formula."""
    return Math(text_latex(text), str(text), 0.55 * len(str(text)))
