"""The equations K a = F, as users see them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from femkit.arithmetic.arithmetic import Matrix
from femkit.arithmetic.arrays import Array
from femkit.assembly.batch import Batch
from femkit.assembly.equations import element_matrices, reduce, scatter
from femkit.assembly.loads import Loads
from femkit.assembly.terms import Term, stiffened_columns
from femkit.elements.element import is_one
from femkit.errors import ModelError
from femkit.symbolic.typeset import equations_latex


@dataclass(frozen=True, repr=False, eq=False)
class Equations:
    """`K`, `F`, the mass `M`, the heat capacity `C`, and `dofs`, the (node, name) of each row."""

    K: Any
    F: Any
    _loads: Loads
    _lump: bool
    _slots: Array
    _matrix_of: Callable[[dict[Batch, Term]], Matrix]  # with the same rows and columns as K

    @cached_property
    def M(self) -> Any:
        structure = self._loads.structure
        return structure.arithmetic.result_matrix(self._matrix_of(structure.mass(self._lump)))

    @cached_property
    def C(self) -> Any:
        structure = self._loads.structure
        return structure.arithmetic.result_matrix(self._matrix_of(structure.capacity(self._lump)))

    @cached_property
    def dofs(self) -> list[tuple[Any, str]]:
        return [self._loads.structure.numbering.unknown(slot).pair for slot in self._slots]

    def __repr__(self) -> str:
        return f"<K a = F, with {len(self._slots):,} unknowns>"

    def _repr_latex_(self) -> str | None:
        structure = self._loads.structure
        if not 0 < len(self._slots) <= 12:
            return None
        K = self.K if structure.arithmetic.exact else self.K.toarray()
        unknowns = [structure.numbering.unknown(slot).latex for slot in self._slots]
        return rf"$\displaystyle {equations_latex(K, unknowns, self.F)}$"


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
        """The matrices and the loads of one element, in structural axes."""
        loads, structure = self._loads, self._loads.structure
        (batch, rows, _, _), *_ = structure.find(element)
        if not is_one(element):
            raise ModelError("Give one element. For an element of a block, write block[i].")
        kept = np.flatnonzero(stiffened_columns(structure.terms[batch].B[rows])[0])

        def matrix_of(terms: dict[Batch, Term]) -> Matrix:
            own = [terms[batch].part(rows)] if batch in terms else []
            own = [Term(term.B[..., kept], term.D, np.arange(len(kept))[None]) for term in own]
            return _added(loads, own, len(kept))

        K, F = matrix_of(structure.terms), loads.on_elements(batch, rows)[0, kept]
        return self._part(K, F, structure.numbering.slots_of[batch][rows[0], kept], matrix_of)

    def reduced(self) -> Equations:
        """The equations of the unknowns that the supports leave free."""
        loads, structure, size = self._loads, self._loads.structure, len(self._slots)
        loads.refuse_unresisted()

        def matrix_of(terms: dict[Batch, Term]) -> Matrix:
            return reduce(self._matrix_of(terms), loads.F, structure.supports)[0]

        K, F = reduce(_added(loads, structure.stiffness, size), loads.F, structure.supports)
        return self._part(K, F, self._slots[structure.supports.free], matrix_of)

    def _part(self, K: Matrix, F: Array, slots: Array, matrix_of: Callable) -> Equations:
        shown = self._loads.structure.arithmetic.result_matrix
        return Equations(shown(K), shown(F), self._loads, self._lump, slots, matrix_of)


def assemble(loads: Loads, lump: bool) -> Assembly:
    structure = loads.structure
    slots, shown = structure.numbering.slots, structure.arithmetic.result_matrix

    def matrix_of(terms: dict[Batch, Term]) -> Matrix:
        return _added(loads, terms.values(), len(slots))

    K = _added(loads, structure.stiffness, len(slots))
    return Assembly(shown(K), shown(loads.F), loads, lump, slots, matrix_of)


def _added(loads: Loads, terms: Iterable[Term], size: int) -> Matrix:
    arithmetic = loads.structure.arithmetic
    elements = [(element_matrices(term, arithmetic), term.dofs) for term in terms]
    return scatter(elements, size, arithmetic)
