"""The equations K a = F, as users see them."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from femkit.arithmetic import Arithmetic
from femkit.arithmetic.arrays import Array, Matrix
from femkit.assembly.equations import Term, element_matrices, reduce, scatter
from femkit.assembly.loads import Loads
from femkit.assembly.numbering import stiffened_columns
from femkit.assembly.sparse import in_parts
from femkit.assembly.structure import Structure
from femkit.elements.element import Element, is_one
from femkit.errors import ModelError
from femkit.notation.equations import equations_latex
from femkit.solvers import memory

_SCATTERED = 70  # bytes for each entry of an element matrix, on its way into K
System = Callable[[str], tuple[Matrix, Array]]  # gives the matrix "K", "M" or "C", and F


def assembled(terms: Sequence[Term], size: int, arithmetic: Arithmetic) -> Matrix:
    """The matrix that some terms add up to. Their elements are taken a few at a time."""
    memory.require(_SCATTERED * sum(term.dofs.size * term.dofs.shape[1] for term in terms))
    matrices = ((element_matrices(each, arithmetic), each.dofs) for each in in_parts(terms))
    return scatter(matrices, size, arithmetic)


class Equations:
    """`K`, `F`, the mass `M`, the heat capacity `C`, and `dofs`, the (node, name) of each row."""

    K: Any
    F: Any

    def __init__(self, structure: Structure, slots: Array, system: System):
        self._structure, self._slots, self._system = structure, slots, system
        self._shown = structure.arithmetic.result_matrix
        self.K, self.F = map(self._shown, system("K"))

    @cached_property
    def M(self) -> Any:
        return self._shown(self._system("M")[0])

    @cached_property
    def C(self) -> Any:
        return self._shown(self._system("C")[0])

    @cached_property
    def dofs(self) -> list[tuple[Any, str]]:
        return [self._structure.numbering.unknown(slot).pair for slot in self._slots]

    def __repr__(self) -> str:
        count = len(self._slots)
        return f"<K a = F, with {count:,} unknown{'' if count == 1 else 's'}>"

    def _repr_latex_(self) -> str | None:
        if not 0 < len(self._slots) <= 12:
            return None
        K = self.K if self._structure.arithmetic.exact else self.K.toarray()
        unknowns = [self._structure.numbering.unknown(slot).latex for slot in self._slots]
        return equations_latex(K, unknowns, self.F)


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

    def __init__(self, loads: Loads, lump: bool):
        self._loads, self._lump = loads, lump
        self._matrices: dict[str, Matrix] = {}
        super().__init__(loads.structure, loads.structure.numbering.slots, self._whole)

    def element(self, element: Element) -> Equations:
        """The matrices and the loads of one element, in structural axes."""
        (batch, rows, _, _), *_ = self._structure.find(element)
        if not is_one(element):
            raise ModelError("Give one element. For an element of a block, write block[i].")
        dofs = self._structure.numbering.dofs_of[batch]
        kept = np.flatnonzero(stiffened_columns(self._structure.terms[batch].B[rows])[0])
        if not batch.definition.strains:  # a point mass has whatever unknowns its node has
            kept = np.flatnonzero(dofs[rows[0]] >= 0)

        def own(name: str) -> tuple[Matrix, Array]:
            terms = [term.part(rows) for term in self._terms(name) if term.dofs is dofs]
            terms = [Term(t.B[..., kept], t.D, np.arange(len(kept))[None]) for t in terms]
            F = self._loads.on_elements(batch, rows)[0, kept]
            return assembled(terms, len(kept), batch.arithmetic), F

        slots = self._structure.numbering.slots_of[batch][rows[0], kept]
        return Equations(self._structure, slots, own)

    def reduced(self) -> Equations:
        """The equations of the unknowns that the supports leave free."""
        self._loads.refuse_unresisted()
        supports = self._structure.supports
        free = self._slots[supports.free]
        return Equations(self._structure, free, lambda name: reduce(*self._whole(name), supports))

    def _whole(self, name: str) -> tuple[Matrix, Array]:
        if name not in self._matrices:
            size, arithmetic = len(self._slots), self._structure.arithmetic
            self._matrices[name] = assembled(self._terms(name), size, arithmetic)
        return self._matrices[name], self._loads.F

    def _terms(self, name: str) -> list[Term]:
        if name == "K":
            return self._structure.stiffness_terms
        return self._structure.stored("inertia" if name == "M" else "capacity", self._lump)
