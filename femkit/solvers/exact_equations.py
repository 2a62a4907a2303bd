"""Assembling and solving in exact numbers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from femkit.arithmetic.arithmetic import (
    Arithmetic,
    Array,
    Reduction,
    State,
    Term,
    gather,
    times,
    transposed,
)
from femkit.arithmetic.elimination import Row, solve_equations


@dataclass
class ExactState(State):
    u: Array
    stiffness: Callable[[Term], Array]

    def forces(self, term: Term, rows: Array) -> Array:
        return times(self.stiffness(term)[rows], gather(self.u, term.dofs[rows]))


class ExactEquations:
    def __init__(self, arithmetic: Arithmetic):
        self.arithmetic = arithmetic
        self._stiffness: dict[Term, Array] = {}

    def stiffness(self, term: Term) -> Array:
        if term not in self._stiffness:
            self._stiffness[term] = self.arithmetic.total(transposed(term.B) @ (term.D @ term.B))
        return self._stiffness[term]

    def matrices(self, terms: list[Term], loads: Array, supports: Reduction) -> tuple[Any, Any]:
        rows, F = self._assembled(terms, loads, supports)
        K = sp.zeros(len(F))
        for i, row in enumerate(rows):
            for j, entry in row.items():
                K[i, j] = self.arithmetic.result(np.array([entry]))[0]
        return K, self.arithmetic.vector(F)

    def solve(self, terms: list[Term], loads: Array, supports: Reduction) -> State:
        rows, F = self._assembled(terms, loads, supports)
        a, u = np.array(solve_equations(rows, list(F)), dtype=object), supports.offset.copy()
        np.add.at(u, supports.rows, supports.entries * a[supports.columns])
        return ExactState(u, self.stiffness)

    def _assembled(
        self, terms: list[Term], loads: Array, supports: Reduction
    ) -> tuple[list[Row], Array]:
        """Tᵀ K T, row by row, and Tᵀ (F - K offset)."""
        T: dict[int, list[tuple[int, Any]]] = {}
        for dof, column, entry in zip(
            supports.rows, supports.columns, supports.entries, strict=True
        ):
            T.setdefault(dof, []).append((int(column), entry))
        rows: list[Row] = [{} for _ in supports.free]
        loads = loads.copy()
        for term in terms:
            for K, dofs in zip(self.stiffness(term), term.dofs, strict=True):
                for i, j in np.argwhere(K.astype(bool)):
                    loads[dofs[i]] -= K[i, j] * supports.offset[dofs[j]]
                    for row, left in T.get(dofs[i], ()):
                        for column, right in T.get(dofs[j], ()):
                            rows[row][column] = rows[row].get(column, 0) + left * K[i, j] * right
        F = self.arithmetic.zeros(len(rows))
        np.add.at(F, supports.columns, supports.entries * loads[supports.rows])
        return [{j: entry for j, entry in row.items() if entry} for row in rows], F
