"""Mass and heat capacity, which come from the same shape functions as the stiffness."""

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import ALL, Array
from femkit.assembly.batch import Batch
from femkit.assembly.equations import Term
from femkit.names import TRANSLATIONS


def stored(batch: Batch, densities: dict[str, sp.Expr], lump: bool, dofs: Array) -> Term:
    """∫ Nᵀ ρ N, given the density ρ that goes with each field."""
    if lump:
        return Term(*_lumped(batch, densities), dofs)
    N = sp.ImmutableMatrix([batch.definition.N[name] for name in densities])
    return Term(*batch.operators(N, sp.ImmutableMatrix(sp.diag(*densities.values()))), dofs)


def _lumped(batch: Batch, densities: dict[str, sp.Expr]) -> tuple[Array, Array]:
    """Each element's mass, shared among its nodes like the diagonal of the consistent matrix.

    An element that has mass loses its rotary inertia.
    """
    definition, arithmetic = batch.definition, batch.arithmetic
    names = [name for name in TRANSLATIONS if name in densities] or list(densities)
    kept = [i for i, column in enumerate(definition.local) if column.name in names]
    # All fields take their shares from the first, so that a node is as heavy in every direction.
    first = [i for i in kept if definition.local[i].name == names[0]]
    N = definition.local_N[names[0]][:, first]
    N, density = batch.operators(N, sp.ImmutableMatrix([densities[names[0]]]))
    diagonal = arithmetic.total(N[:, :, 0] ** 2 * density[:, :, 0])
    whole = diagonal.sum(axis=1, keepdims=True)
    shares = diagonal / np.where(whole.astype(bool), whole, 1)
    totals = {}
    for name in names:
        sample = batch.rule(ALL, [sp.ImmutableMatrix([densities[name]])])
        totals[name] = sample.integral(sample.scalar(densities[name]))
    masses = arithmetic.zeros((len(batch), 1, len(kept), len(kept)))
    for i, (node, name, _) in enumerate(definition.local[each] for each in kept):
        masses[:, 0, i, i] = shares[:, node] * totals[name]
    return batch.centre(ALL).evaluate(definition.rotation[kept, :]), masses
