"""The numbers of the hand calculation: what each element adds, and the sum of it all."""

import functools
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from femkit.analysis.static import equilibrium
from femkit.arithmetic.arrays import Array, Matrix, rows_of
from femkit.assembly.batch import Batch
from femkit.assembly.equations import Term, element_matrices, scatter
from femkit.assembly.loads import Loads
from femkit.assembly.numbering import stiffened_columns
from femkit.assembly.state import State
from femkit.display.steps.conditions import Conditions
from femkit.notation.formulas import total, value
from femkit.notation.page import COLOURS, Math, bold, math
from femkit.notation.typeset import node_latex
from femkit.notation.users_text import text_latex
from femkit.results.displaced import Equilibrium
from femkit.results.reactions import unbalanced

ROUNDING = 1e-11  # a float this small beside its like is shown as 0, the same on every machine


@dataclass(eq=False)
class Share:
    """What one element, or one surface with convection, adds to K and F."""

    tag: str  # its superscript
    colour: str | None
    batch: Batch
    row: Array  # of the batch, as an array of one
    K: Array  # over all the columns of its definition
    F: Array
    stiff: Array  # the columns that it stiffens
    slots: Array  # of all its columns
    dofs: Array  # the rows of the structure's K that it adds to
    is_film: bool = False

    @property
    def stiff_K(self) -> Array:
        """K in the columns that it stiffens. It has a row for each of `dofs`."""
        return self.K[np.ix_(self.stiff, self.stiff)]

    @property
    def title(self) -> Math:
        words = f"Convection {self.tag}" if self.is_film else f"Element {self.tag}"
        return math(rf"\textbf{{{words}}}", words).coloured(self.colour)

    @property
    def name(self) -> Math:
        nodes = (str(self.batch.labels[node]) for node in self.batch.nodes[self.row[0]])
        return label(f"{self.batch.definition.name} ({', '.join(nodes)})")


class Calculation:
    """Arrays hold the structure's own numbers. `shown` turns them into floats or formulas."""

    kind, index = "K", ""  # the matrix that is added up, and the index on its name and on F

    def __init__(self, applied: Loads):
        self.applied, self.structure = applied, applied.structure
        self.arithmetic, self.slots = self.structure.arithmetic, self.structure.numbering.slots
        self.unknowns = [self.unknown(slot) for slot in self.slots]
        self.shares = list(self._shares())
        self.F = applied.F
        # What a unit load on each slot adds to F.
        self.spread = self.arithmetic.zeros((self.structure.numbering.size, len(self.slots)))
        self.spread[self.slots, range(len(self.slots))] = self.arithmetic.array([1])[0]

    @property
    def quality(self) -> str:
        return {"M": "mass", "Kg": "geometric stiffness"}.get(self.kind, "stiffness")

    def name(self, tag: str = "") -> Math:
        """That of the matrix, or of one element's part in it."""
        return bold(self.kind[0], tag, self.kind[1:] + self.index)

    def unknown(self, slot: int) -> Math:
        unknown = self.structure.numbering.unknown(slot)
        return math(unknown.latex, f"{unknown.name}_{unknown.node}{unknown.owner_nodes}")

    def names(self, dofs: Iterable[int]) -> list[Math]:
        return [self.unknowns[dof] for dof in dofs]

    def shape_function(self, share: Share, place: int) -> Math:
        """The name of that of one of an element's nodes."""
        node = share.batch.node_labels(share.row[0])[place]
        return math(f"N_{{{node_latex(node)}}}", f"N_{node}")

    def dense(self, matrix: Matrix) -> Array:
        return matrix if self.arithmetic.exact else matrix.toarray()

    def shown(self, values: Any, scale: Any = None) -> Array:
        """A float that is only rounding beside `scale`, by default the largest, becomes zero."""
        values = self.arithmetic.result(np.asarray(values))
        if values.dtype == object:
            return values
        scale = np.abs(values).max(initial=0) if scale is None else scale
        return np.where(np.abs(values) <= ROUNDING * scale, 0.0, values)

    def alike(self, a: Array, b: Array) -> bool:
        """Whether they are the same but for rounding."""
        if self.arithmetic.exact:
            return not (a - b).astype(bool).any()
        return not self.shown(a - b, np.abs(a).max(initial=0)).any()

    def product(self, *factors: Array) -> Array:
        """Of matrices, with 0 for a float that is only the rounding of terms that cancel."""
        found = functools.reduce(np.matmul, factors)
        if self.arithmetic.exact:
            return self.arithmetic.array(found)
        return self.shown(found, functools.reduce(np.matmul, map(np.abs, factors)))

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

    def assembled(self, shares: list[Share]) -> Array:
        def added(of: Callable) -> Array:
            elements = [(of(s.stiff_K)[None], s.dofs[None]) for s in shares]
            return self.dense(scatter(elements, len(self.slots), self.arithmetic))

        return self.arithmetic.cleaned(added(np.asarray), lambda: added(np.abs))

    @cached_property
    def K(self) -> Array:
        return self.assembled(self.shares)

    @cached_property
    def shown_K(self) -> Array:
        return self.stiffness(self.K)

    @cached_property
    def C(self) -> Array:
        """How all unknowns follow from the free ones."""
        supports = self.structure.supports
        C = self.spread[np.ix_(self.slots, supports.free)]
        C[supports.dependent] = self.dense(supports.ties)[:, supports.free]
        return C

    @cached_property
    def solved(self) -> Equilibrium:
        return equilibrium(self.applied)

    @property
    def state(self) -> State:
        return self.solved.state

    @cached_property
    def solution(self) -> Array:
        known = self.structure.supports.known
        if self.structure.supports.dependent.size and not self.arithmetic.exact:
            # Constraints may carry all of the load, and then all that moves is rounding.
            parts = np.hstack([self.F[:, None], -self.K * known])
            if not self.product(self.C.T, parts, np.ones(len(parts.T))).any():
                return self.displacements(known)
        return self.displacements(self.state.u)

    def displacements(self, u: Array) -> Array:
        if u.dtype == object:
            return self.shown(u)
        # Weighted by stiffness, since a stiff part moves little and that is no rounding.
        roots = np.sqrt(np.abs(self.K.diagonal()))
        scale = np.abs(u * roots).max(initial=0) / np.where(roots, roots, 1)
        return self.shown(u, np.where(roots, scale, 1e-3 * np.abs(u).max(initial=0)))

    @cached_property
    def conditions(self) -> Conditions:
        return Conditions(self.structure)

    @cached_property
    def multiples(self) -> Array:
        """The λ of K a + Gᵀλ = F, for all rows of the conditions."""
        return self.conditions.multiples(-unbalanced(self.solved, self.slots))

    @cached_property
    def multipliers(self) -> Array:
        """The same as they are shown, for the rows that are kept."""
        kept, scale = self.conditions.kept, self.force_scale
        if scale is not None:
            scale = scale / np.abs(self.conditions.G[kept]).max(axis=1)
        return self.shown(self.multiples[kept], scale)

    def letter(self, *choices: str) -> str:
        """The first of these that is no symbol of the model, with or without an index."""
        taken = {re.split(r"[_\d]", each.name)[0] for each in self.structure.problem.symbols()}
        return next((each for each in choices if each not in taken), choices[-1])

    def sum_of(self, numbers: Array, names: list[Math]) -> list[Math]:
        """Σ number · name, with a positive term first if there is one: u₂ - u₁."""
        terms = [
            (n, name, None) for n, name in zip(self.shown(numbers, 0), names, strict=True) if n
        ]
        first = next((t for t in terms if not value(t[0]).text.startswith("-")), None)
        return total(sorted(terms, key=lambda term: term is not first))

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
        return max(np.abs(self.applied.total).max(), 1e-3 * cancelling)

    def _shares(self) -> Iterator[Share]:
        structure = self.structure
        found = [(n, b, row) for b in structure.batches for row, n in enumerate(b.numbers.tolist())]
        for number, batch, index in sorted(found, key=lambda each: each[0]):
            row = np.array([index])
            term, F = structure.terms[batch].part(row), self.applied.on_elements(batch, row)[0]
            yield self._share(str(number + 1), number, batch, row, term, F)
        surfaces = [
            (film, np.array([i])) for film in structure.films for i in range(len(film.rows))
        ]
        for number, (film, i) in enumerate(surfaces):
            tag, term, F = f"c{number + 1}", film.term.part(i), rows_of(film.loads, i)[0]
            if not self.arithmetic.exact:  # off a sloping face, N is zero but for rounding
                term = replace(term, B=self.shown(term.B))
            share = self._share(tag, len(found) + number, film.batch, film.rows[i], term, F)
            yield replace(share, is_film=True)

    def _share(
        self, tag: str, number: int, batch: Batch, row: Array, term: Term, F: Array
    ) -> Share:
        K, stiff = self.arithmetic.zeros((len(F), len(F))), np.zeros(0, dtype=int)
        if term.B.size:  # a point mass has no strains
            K = element_matrices(term, self.arithmetic)[0]
            stiff = stiff_columns(term.B, batch.definition.held_strain)
        slots = self.structure.numbering.slots_of[batch][row[0]]
        colour = COLOURS[number % len(COLOURS)]
        return Share(tag, colour, batch, row, K, F, stiff, slots, term.dofs[0, stiff])


def stiff_columns(B: Array, held_strain: int | None) -> Array:
    """Of one element. A strain that a constraint holds at zero gives no stiffness."""
    if held_strain is not None:
        B = np.delete(B, held_strain, axis=2)
    return np.flatnonzero(stiffened_columns(B)[0]) if B.size else np.zeros(0, dtype=int)


def label(text: Any) -> Math:
    """A user's own words, inside a formula."""
    return Math(text_latex(text), str(text), 0.55 * len(str(text)))
