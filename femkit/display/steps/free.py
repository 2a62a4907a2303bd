"""As by hand: the supports go in first, and only the free unknowns are numbered and assembled."""

from dataclasses import replace

import numpy as np

from femkit.display.steps.calculation import Calculation, Share


class Reduced(Calculation):
    """The `whole` calculation in its free unknowns, where a = C a_f + a₀. It is not solved."""

    index = "f"

    def __init__(self, whole: Calculation):
        self.whole, self.applied, self.structure = whole, whole.applied, whole.structure
        self.kind = whole.kind
        free, self.arithmetic = whole.structure.supports.free, whole.arithmetic
        self.slots, self.unknowns = whole.slots[free], whole.names(free)
        self.spread = self.arithmetic.zeros((len(whole.spread), len(free)))
        self.spread[whole.slots] = whole.C
        self.shares, self.F = [self._part(s) for s in whole.shares], self.product(whole.F, whole.C)

    def keeps(self, share: Share) -> bool:
        """Whether all unknowns of an element of the whole are free."""
        return bool(np.isin(share.dofs, self.structure.supports.free).all())

    def _part(self, share: Share) -> Share:
        C = self.whole.C[share.dofs]
        dofs = np.flatnonzero(C.astype(bool).any(axis=0))
        K = self.product(C[:, dofs].T, share.stiff_K, C[:, dofs])
        return replace(share, K=K, stiff=np.arange(len(dofs)), dofs=dofs)
