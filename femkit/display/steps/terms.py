"""Another matrix of the same unknowns, such as the mass, added up from its elements like K."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array
from femkit.assembly.equations import Term, element_matrices
from femkit.display.steps.calculation import Calculation, Share, label
from femkit.display.steps.elements import MOST_PRINTED_ASIDE, free_part
from femkit.display.steps.free import Reduced
from femkit.notation.matrices import matrix, named
from femkit.notation.page import GREY, Math, Page, math
from femkit.notation.typeset import common_factor
from femkit.results.prestress import Geometric


@dataclass(eq=False)
class BodyShare(Share):
    """What the forces on a rigid body add. Its batch means nothing."""

    node: int | str = ""

    @property
    def title(self) -> Math:
        return math(rf"\textbf{{Body {self.tag}}}", f"Body {self.tag}").coloured(self.colour)

    @property
    def name(self) -> Math:
        return label(f"the rigid body of node {self.node}")


class Summed(Calculation):
    """The matrix that `terms` add up to. `kind` is its letter, and then any index."""

    def __init__(self, work: Calculation, kind: str, terms: Sequence[Term]):
        self.kind, self._elements, self._terms = kind, work.shares, terms
        super().__init__(work.applied)

    def _shares(self) -> Iterator[Share]:
        for share in self._elements:
            if not share.is_film and (own := self._own(share)):
                K, kept, dofs = self._matrix(own)
                yield replace(share, K=K, stiff=kept, dofs=dofs)
        bodies = [
            term for term in self._terms if isinstance(term, Geometric) and term.batch is None
        ]
        for number, term in enumerate(bodies, 1):
            (K, kept, dofs), slots = self._matrix([term]), term.slots[0]
            node, place = self.structure.numbering.unknown(slots[0]).node, (share.batch, share.row)
            yield BodyShare(f"r{number}", GREY, *place, K, 0 * K[0], kept, slots, dofs, node=node)

    def _own(self, share: Share) -> list[Term]:
        """One element's parts of the terms."""
        own = []
        for term in self._terms:
            if isinstance(term, Geometric) and term.batch is share.batch:
                own += [term.part(i) for i in np.argwhere(term.rows == share.row)]
            elif term.dofs is self.structure.numbering.dofs_of[share.batch]:
                own.append(term.part(share.row))
        return own

    def _matrix(self, own: Sequence[Term]) -> tuple[Array, Array, Array]:
        """Their sum, with the columns in which it acts on an unknown, and the dofs of those."""
        K = np.sum([element_matrices(term, self.arithmetic)[0] for term in own], axis=0)
        dofs = own[0].dofs[0]
        acts = K.astype(bool) & (dofs >= 0) & (dofs >= 0)[:, None]
        kept = np.flatnonzero(acts.any(axis=0) | acts.any(axis=1))
        return K, kept, dofs[kept]


def own_matrix(page: Page, work: Reduced, share: Share) -> None:
    """One element's matrix, and what is left of it in the free unknowns."""
    whole, is_printed = work.whole, share.stiff.size <= MOST_PRINTED_ASIDE
    if is_printed:
        labels = whole.names(share.dofs)
        K = whole.stiffness(share.stiff_K)
        # Books write N/(30L) in front, and so leave no fraction inside.
        factor = common_factor(sp.Matrix(K))[0] if K.dtype == object and len(K) > 1 else None
        page.show(*named(whole.name(share.tag), matrix(K, labels, labels, factor), share.colour))
    if not (is_printed and work.keeps(share)):
        free_part(page, work, share, full_size=False)
