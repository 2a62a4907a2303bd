"""The equations K a = F, as users see them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from femkit.arithmetic.arithmetic import Array, Reduction, Term
from femkit.assembly import checks
from femkit.assembly.numbering import stiffened_columns
from femkit.assembly.system import System
from femkit.errors import ModelError
from femkit.problem.problem import is_one
from femkit.symbolic.typeset import equations_latex


@dataclass(frozen=True, repr=False, eq=False)
class Equations:
    """`K`, `F`, and `dofs`, the (node, name) of each row."""

    K: Any
    F: Any
    _system: System
    _slots: Array

    @cached_property
    def dofs(self) -> list[tuple[Any, str]]:
        return [self._system.numbering.label(slot) for slot in self._slots]

    def __repr__(self) -> str:
        return f"<K a = F, with {len(self._slots):,} unknowns>"

    def _repr_latex_(self) -> str | None:
        if not 0 < len(self._slots) <= 12:
            return None
        K = self.K if isinstance(self.K, sp.MatrixBase) else self.K.toarray()
        return rf"$\displaystyle {equations_latex(K, self.dofs, self.F)}$"


class Assembly(Equations):
    """The equations before the supports are applied.

    >>> import femkit as fk
    >>> k = fk.symbols("k")
    >>> model = fk.Model({1: 0, 2: 1, 3: 2})
    >>> first, second = model.add([fk.Spring((1, 2), k=k), fk.Spring((2, 3), k=2 * k)])
    >>> model.fix(1)
    >>> system = model.assemble()
    >>> system.element(second).dofs
    [(2, 'ux'), (3, 'ux')]
    >>> system.reduced().K.tolist()
    [[3*k, -2*k], [-2*k, 2*k]]
    """

    def element(self, element: Any) -> Equations:
        """The matrix and the loads of one element, in structural axes."""
        system = self._system
        ((batch, rows, _), *_) = system.find(element)
        if not is_one(element):
            raise ModelError("Give one element. For an element of a block, write block[i].")
        kept = np.flatnonzero(stiffened_columns(batch.B[rows])[0])
        term = Term(batch.B[rows][..., kept], batch.D[rows], np.arange(len(kept))[None])
        loads = system.element_loads(batch, rows)[0, kept]
        K, F = system.arithmetic.equations([term], loads, _unsupported(system, len(kept)))
        return Equations(K, F, system, batch.slots[rows[0], kept])

    def reduced(self) -> Equations:
        """The equations of the unknowns that the supports leave free."""
        system, slots = self._system, self._slots
        checks.loads(system)
        K, F = system.arithmetic.equations(system.terms, system.loads[slots], system.reduction)
        return Equations(K, F, system, slots[system.reduction.free])


def assemble(system: System) -> Assembly:
    slots = system.numbering.slots
    K, F = system.arithmetic.equations(
        system.terms, system.loads[slots], _unsupported(system, len(slots))
    )
    return Assembly(K, F, system, slots)


def _unsupported(system: System, size: int) -> Reduction:
    every, arithmetic = np.arange(size), system.arithmetic
    return Reduction(
        every, every, every, np.broadcast_to(arithmetic.array(1), size), arithmetic.zeros(size)
    )
